//! Precedence and `%greedy`: the trees that they choose, and the conflicts that they leave.

use std::sync::LazyLock;

use ll1gen_tests::{Batch, Probes};

use super::{assert_answers, codes};

const FULL: &str = r#"
%skip / +/
%token NAME /[a-z0-9]/
%right "?" ":"
%nonassoc "<"
%left "+" "-"
%left "*"
%right NEG
%right "^"
%left "[" "!"
pub e = e "?" e ":" e | e "<" e | e ("+" | "-") e | e _times e | "-" e %prec NEG | e "^" e
    | e "[" e "]" | e "!" | NAME ;
_times = "*" ;
"#;

const TEXTBOOK: &str = "
%token id /[a-z0-9]/
%right ? :
%nonassoc <
%left + -
%left *
%right NEG
%right ^
%left [ !
E -> E ? E : E | E < E | E + E | E - E | E * E | - E %prec NEG | E ^ E | E [ E ] | E ! | id
";

const FIVE_OPERATORS: &str = concat!(
    "%left * -\n%left ^\n%right / +\n",
    include_str!("../textbook/expr_five_operators.ll1")
);

const DANGLING_ELSE: [&str; 3] = [
    "%skip / +/\npub e = \"if\" e (%greedy \"else\" e)? | \"x\" ;",
    "%skip / +/\npub e = \"if\" e | \"if\" e %greedy \"else\" e | \"x\" ;",
    "E -> if E | if E %greedy else E | x",
];

/// Brackets each phrase of several tokens.
const PROBE: &str = r#"
fn show(node: Node<'_>) -> String {
    let parts: Vec<_> = node.children().filter(|it| !it.is_skipped()).map(show).collect();
    if parts.len() < 2 { node.text().trim().into() } else { format!("({})", parts.join(" ")) }
}

fn probe(input: &str) -> String {
    match parse_e(input) {
        Ok(()) => show(parse_e_tree(input).root()),
        Err(error) => format!("error at {}", error.span().start),
    }
}"#;

static PROBES: LazyLock<Probes> = LazyLock::new(|| {
    let mut batch = Batch::default();
    for grammar in [FULL, TEXTBOOK, FIVE_OPERATORS].iter().chain(&DANGLING_ELSE) {
        batch.add(grammar, PROBE);
    }
    batch.build()
});

#[test]
fn operators_bind_as_in_yacc_in_both_notations() {
    let cases = [
        ("1 - 2 - 3 * 4", "((1 - 2) - (3 * 4))"),
        ("2 ^ 3 ^ 4", "(2 ^ (3 ^ 4))"),
        ("2 ^ -3", "(2 ^ (- 3))"),
        ("-2 ^ 2", "(- (2 ^ 2))"),
        ("2 ^ -3 * 4", "((2 ^ (- 3)) * 4)"),
        ("2 ^ -3 ^ 4", "(2 ^ (- (3 ^ 4)))"),
        ("-2 * 3", "((- 2) * 3)"),
        ("a < b + c", "(a < (b + c))"),
        ("a < b < c", "error at 6"),
        ("a < -b + c < d", "error at 11"),
        ("a ? b : c ? d : e", "(a ? b : (c ? d : e))"),
        ("a < b ? c ? d : e : f < g", "((a < b) ? (c ? d : e) : (f < g))"),
        ("-a[i]", "(- (a [ i ]))"),
        ("a[b < c]![d] ^ e!", "((((a [ (b < c) ]) !) [ d ]) ^ (e !))"),
    ];
    assert_answers(&PROBES, 0, &cases);
    assert_answers(&PROBES, 1, &cases);
    let tree = "((id - (id ^ (id + (id / id)))) * id)";
    assert_answers(&PROBES, 2, &[("id - id ^ id + id / id * id", tree)]);
}

#[test]
fn greedy_gives_an_else_to_the_nearest_if() {
    let cases = [
        ("if if x else x", "(if (if x else x))"),
        ("if if x else x else x", "(if (if x else x) else x)"),
        ("if x else x else x", "error at 12"),
    ];
    for (index, grammar) in DANGLING_ELSE.iter().enumerate() {
        assert_answers(&PROBES, 3 + index, &cases);
        assert!(codes(grammar).is_empty());
        let unmarked = ll1gen::generate("g.ll1", grammar.replace("%greedy ", ""));
        assert!(
            unmarked.code().is_none() && unmarked.render_diagnostics().contains("write `%greedy")
        );
    }
}

#[test]
fn greedy_settles_only_the_choice_that_it_marks() {
    let two = r#"s = "if" s (%greedy "else" s)? | "try" s ("catch" s)? | "x" ;"#;
    assert_eq!(codes(two), ["E0401"]);
    let same_token = r#"s = "if" s (%greedy "else" s)? | "for" s ("else" s)? | "x" ;"#;
    assert_eq!(codes(same_token), ["E0401"]);
    assert_eq!(codes(r#"s = "if" s (%greedy "else" s)? "end" | "x" ;"#), ["W0409"]);
    assert!(codes(r#"s = a | b ; a = %greedy "x" ; b = "x" ;"#).contains(&"E0401".to_owned()));
}

#[test]
fn an_operator_with_no_level_is_told_to_declare_one() {
    let generated = ll1gen::generate("g.ll1", "%left \"+\"\ne = e \"+\" e | e \"*\" e | \"x\" ;");
    assert_eq!(generated.diagnostics().len(), 1);
    assert!(generated.render_diagnostics().contains("`%left \"*\"`"));
}

#[test]
fn two_equal_alternatives_are_a_conflict() {
    for grammar in [
        r#"e = e "+" "x" | e "+" "x" | "x" ;"#,
        r#"e = e "+" "x" | "x" | "x" ;"#,
        "%left \"+\"\ne = e \"+\" e | e \"+\" e | \"x\" ;",
        "%left \"+\"\ne = e \"+\" e | e (\"+\" | \"+\") \"!\" | \"x\" ;",
        "%left \"+\"\ne = e (\"+\" | \"+\") e | \"x\" ;",
        "%left \"+\" \"-\"\ne = e \"+\" e | \"-\" e | \"-\" e | \"x\" ;",
        "%left \"+\" \"!\"\ne = e \"+\" e | e \"!\" | e \"!\" | \"x\" ;",
        "%left +\nE -> E + E | x | x",
    ] {
        assert!(codes(grammar).contains(&"E0401".to_owned()), "{grammar}: {:?}", codes(grammar));
    }
}

#[test]
fn levels_reach_a_rule_that_only_starts_differently() {
    let grammar = r#"%skip / +/
        %token N /[a-z]/
        %left "+"
        %left "*"
        %right "^"
        pub e = e ("+" | "*" | "^") any | N ;
        any = any ("+" | "*" | "^") any | N | "[" "]" ;"#;
    let cases = [
        ("a * b + c", "((a * b) + c)"),
        ("a + b * c + d", "((a + (b * c)) + d)"),
        ("a ^ b ^ c * []", "((a ^ (b ^ c)) * ([ ]))"),
        ("[] + a", "error at 0"),
    ];
    assert_answers(&super::compile(grammar, PROBE), 0, &cases);
}

#[test]
fn greedy_beats_the_loop_of_a_left_recursive_rule() {
    let grammar = r#"%token N /[a-z]/
        pub e = e "." N %greedy "(" ")" | e "." N | e "(" ")" | N ;"#;
    assert_eq!(codes(grammar), [""; 0]);
    let cases = [("a.b()", "(a . b ( ))"), ("a.b.c()()", "(((a . b) . c ( )) ( ))")];
    assert_answers(&super::compile(grammar, PROBE), 0, &cases);
}

#[test]
fn no_level_applies_to_a_middle_operand() {
    let grammar = "%left \"!\"\n%left \"<\"\npub e = \"n\" | e \"!\" | e \"<\" e \"<\" e ;";
    let cases = [
        ("n<n!<n", "(n < (n !) < n)"),
        ("n<n<n!", "((n < n < n) !)"),
        ("n<n<n<n<n", "((n < n < n) < n < n)"),
    ];
    assert_answers(&super::compile(grammar, PROBE), 0, &cases);
}

#[test]
fn a_table_that_climbing_would_get_wrong_parses_as_in_yacc() {
    // In yacc the level of `e "<" e` keeps the second `<` out, and the last alternative never ends.
    let grammar = "%left \"<\"\ne = \"n\" | e \"<\" e | e \"<\" e \"<\" \"!\" ;";
    let probes =
        super::compile(grammar, "fn probe(it: &str) -> String { parse_e(it).is_ok().to_string() }");
    super::assert_answers(&probes, 0, &[("n<n<n", "true"), ("n<n<!", "false")]);
}

/// `levels` operators `o0`, `o1`, .., ever tighter; the odd ones group to the right.
fn many_levels(levels: usize) -> String {
    let line = |it| format!("%{} \"o{it}\"\n", ["left", "right"][it % 2]);
    let alternative = |it| format!("| l:e \"o{it}\" r:e {{ format!(\"({{l}} {it} {{r}})\") }}\n");
    let (lines, alternatives) = ((0..levels).map(line), (0..levels).map(alternative));
    let (lines, alternatives) = (String::from_iter(lines), String::from_iter(alternatives));
    format!("%skip / +/\n{lines}pub e: String = \"x\" {{ \"x\".into() }}\n{alternatives};")
}

#[test]
fn two_hundred_levels_take_linear_code_and_still_parse_and_repair() {
    let size = |levels| ll1gen::generate("g.ll1", many_levels(levels)).code().unwrap().len();
    let [none, few, many] = [2, 20, 200].map(size);
    assert!(many - none < 13 * (few - none), "{none} {few} {many}");
    let probe = r#"fn probe(input: &str) -> String {
        let tree = parse_e_tree(input);
        check_structure(&tree, input);
        let errors = tree.errors().iter().map(|it| it.span().start);
        parse_e(input).unwrap_or_else(|_| format!("errors at {:?}", Vec::from_iter(errors)))
    }"#;
    let cases = [
        ("x o0 x o199 x o0 x", "((x 0 (x 199 x)) 0 x)"),
        ("x o199 x o199 x o198 x o198 x", "(((x 199 (x 199 x)) 198 x) 198 x)"),
        ("x o101 x o100 x o101 x o150 x o101 x", "((x 101 x) 100 (x 101 ((x 150 x) 101 x)))"),
        ("x o7 o150 x o3 x o9 x o9 x x", "errors at [5, 27]"),
    ];
    assert_answers(&super::compile(&many_levels(200), probe), 0, &cases);
}
