//! Very deep and very long inputs, on a 2 MiB stack without optimisation.

use std::sync::LazyLock;

use ll1gen_tests::{Batch, Probes};

use super::assert_answers;

const MILLION: usize = 1_000_000;
/// Far more frames than the stack holds. The JSON example's tests build a tree of a million brackets.
const DEEP: usize = 100_000;

const GRAMMAR: &str = r#"
%{ pub struct Nest(pub Vec<Nest>); %}
%left "+"
%right "^"
%right "-"
pub s: Nest
    = "[" items:s ** "," "]"  { Nest(items) }
    | "<" left ">"            { Nest(vec![]) }
    | "{" right "}"           { Nest(vec![]) }
    | "(" sum ")"             { Nest(vec![]) }
    ;
left = left "x" | ;
right = "x" right | ;
sum = sum "+" sum | sum "^" sum | "-" sum | "x" ;
"#;

const VALUE_PROBE: &str = r#"
fn probe(input: &str) -> String {
    match parse_s(input) {
        Ok(nest) => format!("depth {}", std::iter::successors(Some(&nest), |it| it.0.first()).count()),
        Err(Error::Syntax(error)) => format!("{:?}: {error}", error.kind()),
        Err(error) => error.to_string(),
    }
}"#;

const TREE_PROBE: &str = r#"
struct Lines(usize);

impl std::fmt::Write for Lines {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0 += usize::from(text.ends_with('\n'));
        Ok(())
    }
}

fn probe(input: &str) -> String {
    fn shareable<T: Send + Sync>(it: T) -> T { it }
    let tree = shareable(parse_s_tree(input)).clone();
    let mut lines = Lines(0);
    std::fmt::write(&mut lines, format_args!("{tree}")).unwrap();
    let leaf = tree.root().node_at(input.len() / 2).unwrap();
    let depth = std::iter::successors(leaf.parent(), |node| node.parent()).count();
    format!("{} errors, {} nodes, middle at depth {depth}", tree.errors().len(), lines.0)
}"#;

const GARBAGE_PROBE: &str = r#"
fn probe(input: &str) -> String {
    let tree = parse_s_tree(input);
    check_structure(&tree, input);
    (!tree.errors().is_empty() && tree.root().walk().count() < 20 * input.len()).to_string()
}"#;

#[derive(Clone, Copy)]
enum Parser {
    Value,
    Shallow,
    Unlimited,
    Tree,
    Garbage,
}

static PROBES: LazyLock<Probes> = LazyLock::new(|| {
    let mut batch = Batch::default();
    for directive in ["", "%depth 3", "%depth unlimited"] {
        batch.add(&format!("%trees off\n{directive}{GRAMMAR}"), VALUE_PROBE);
    }
    batch.add(GRAMMAR, TREE_PROBE);
    batch.add(GRAMMAR, &[Batch::TREE_CHECKS, GARBAGE_PROBE].concat());
    batch.build()
});

fn ask(parser: Parser, input: &str) -> String {
    PROBES.ask_one(parser as usize, input)
}

fn nested(depth: usize) -> String {
    "[".repeat(depth) + &"]".repeat(depth)
}

#[test]
fn actions_take_500_brackets_and_refuse_a_million() {
    assert_eq!(ask(Parser::Value, &nested(500)), "depth 500");
    for input in ["[".repeat(MILLION), nested(MILLION)] {
        assert!(ask(Parser::Value, &input).starts_with("TooDeep: "));
    }
}

#[test]
fn a_half_built_value_is_dropped_at_an_error() {
    let mut depth = 500;
    // Up to the limit, wherever that is.
    while ask(Parser::Value, &nested(depth + 100)).starts_with("depth") {
        depth += 100;
    }
    let answer = ask(Parser::Value, &format!("[{},x", nested(depth - 1)));
    assert!(answer.starts_with("UnexpectedToken"), "{answer}");
}

#[test]
fn the_depth_directive_sets_the_limit() {
    let too_deep = "TooDeep: nesting is too deep: the depth limit is 3";
    let cases =
        [("[[[]]]", "depth 3"), ("[[],[],[],[[]],[]]", "depth 2"), ("[[[[[]]]]]", too_deep)];
    assert_answers(&PROBES, Parser::Shallow as usize, &cases);
    assert!(ask(Parser::Unlimited, &"[".repeat(MILLION)).starts_with("UnexpectedEnd"));
    assert_eq!(ask(Parser::Unlimited, &nested(3000)), "depth 3000");
}

#[test]
fn lists_and_chains_never_meet_the_limit() {
    let inputs = [
        format!("<{}>", "x".repeat(MILLION)),
        format!("{{{}}}", "x".repeat(MILLION)),
        format!("({}x)", "x+".repeat(MILLION)),
        format!("({}x)", "x^".repeat(MILLION)),
        format!("({}x)", "-".repeat(MILLION)),
    ];
    assert_eq!(PROBES.ask(Parser::Shallow as usize, &inputs), ["depth 1"; 5]);
    assert_eq!(ask(Parser::Value, &format!("[{}[]]", "[],".repeat(MILLION))), "depth 2");
}

#[test]
fn deep_brackets_give_a_tree() {
    assert_eq!(ask(Parser::Tree, &nested(DEEP)), "0 errors, 300000 nodes, middle at depth 100000");
    assert_eq!(
        ask(Parser::Tree, &"[".repeat(DEEP)),
        "1 errors, 300000 nodes, middle at depth 50001"
    );
}

#[test]
fn a_long_chain_gives_a_tree() {
    let chain = "x".repeat(DEEP);
    let answer = "0 errors, 200004 nodes, middle at depth 50001";
    assert_eq!(ask(Parser::Tree, &format!("<{chain}>")), answer);
    assert_eq!(ask(Parser::Tree, &format!("{{{chain}}}")), answer.replace("50001", "50002"));
}

/// If repair were quadratic in any of these, the test would not end.
#[test]
fn repair_gets_through_garbage() {
    const LEN: usize = 15_000;
    let mut rng = fastrand::Rng::with_seed(0);
    let letters: Vec<_> = "[]<>{}(),x+^-?é".chars().collect();
    let inputs = [
        (0..LEN).map(|_| letters[rng.usize(..letters.len())]).collect(),
        "[".repeat(LEN) + &"x".repeat(LEN),
        "[".repeat(LEN) + &">,".repeat(LEN),
        format!("({}", "x^x^x^x^x^x]".repeat(LEN / 4)),
        format!("{{{}", "xxxxxx)?".repeat(LEN / 4)),
        "?".repeat(LEN),
    ];
    assert_eq!(PROBES.ask(Parser::Garbage as usize, &inputs), ["true"; 6]);
}
