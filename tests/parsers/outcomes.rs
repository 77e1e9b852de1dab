//! Parsers whose tables have outcome rows.

use ll1gen_tests::{Batch, Folder};

use super::{assert_answers, codes, compile};

const GRAMMAR: &str = r#"
%skip / +/
%token N /[0-9]+/ as "a number"
%left "+"
%right "^"
pub all: usize = tests:test ++ ";" { tests.len() } ;
test = sum "<" sum | "(" test ")" | "[" test ++ "," "]" ;
sum as "a sum" = sum "+" sum | sum "^" sum | N | "(" sum ")" | "[" sum ++ "," "]" ;
"#;

const PROBE: &str = r#"
fn probe(input: &str) -> String {
    let tree = parse_all_tree(input);
    check_structure(&tree, input);
    let value = parse_all(input).map_or_else(|error| error.to_string(), |it| it.to_string());
    format!("{value}; {} errors", tree.errors().len())
}"#;

#[test]
fn messages_depth_and_repair_are_as_in_any_parser() {
    const MANY: usize = 50_000;
    let nested = |depth| format!("{}1{}<2", "(".repeat(depth), ")".repeat(depth));
    let (deep, too_deep) = (nested(500), nested(MANY));
    let chains = format!("(1{}{}<2)", "+1".repeat(MANY), "^1".repeat(MANY));
    let lists =
        format!("[1<2{}];[1{}]<2{}", ",1<2".repeat(MANY), ",1".repeat(MANY), ";1<2".repeat(MANY));
    // Each error looks down the whole chain, unless the driver remembers the way.
    let slips = format!("(1{}<2)", "^1^1^1^1^1 1".repeat(MANY / 5));
    let probes = compile(GRAMMAR, PROBE);
    assert_answers(
        &probes,
        0,
        &[
            ("((1) < 2); ((1 < 2))", "2; 0 errors"),
            ("((1 < ", "expected a sum, found end of input; 1 errors"),
            ("((1 < 2); 3 < 4", "missing `)`; 1 errors"),
            (&deep, "1; 0 errors"),
            (&chains, "1; 0 errors"),
            (&lists, "50002; 0 errors"),
        ],
    );
    assert!(probes.ask_one(0, &too_deep).starts_with("nesting is too deep"));
    assert!(probes.ask_one(0, &slips).ends_with("; 10000 errors"));
}

#[test]
fn an_inline_rule_runs_its_action_just_before_that_of_its_user() {
    let grammar = r#"
        %param log: &mut String
        %inline sign
        pub s: String = a:sign b:n "!" { *log += "s"; format!("{a}{b}@{span:?}") } | n "?" { "?".into() } ;
        sign: String = %empty { *log += "e"; format!("{span:?}") } | "-" { *log += "-"; format!("{span:?}") } ;
        n: u8 = "1" { *log += "n"; 1 } | "(" n ")" ;
    "#;
    let probe = r#"fn probe(input: &str) -> String {
        let mut log = String::new();
        parse_s(input, &mut log).unwrap() + " " + &log
    }"#;
    let cases = [("(1)!", "0..01@0..4 nes"), ("-1!", "0..11@0..3 n-s"), ("(1)?", "? n")];
    assert_answers(&compile(grammar, probe), 0, &cases);
}

#[test]
fn a_list_keeps_its_order_when_its_end_decides_what_it_is() {
    let grammar = r#"
        %token N /[0-9]/
        pub s: String = all:N+ "!" { all.concat() } | rest "?" { "?".into() } ;
        rest = N rest | N "." ;
    "#;
    let probe = "fn probe(input: &str) -> String { parse_s(input).unwrap() }";
    assert_answers(&compile(grammar, probe), 0, &[("123!", "123"), ("123.?", "?")]);
}

#[test]
fn a_recursive_descent_recogniser_returns_outcomes() {
    let folder = Folder::new();
    let code = folder
        .write("g.ll1", GRAMMAR)
        .ll1gen(&["generate", "g.ll1", "--descent"])
        .succeeds()
        .stdout;
    let mut batch = Batch::default();
    batch.add_recogniser(&code, "parse_all");
    batch.expect("(((1)) < [2, 3]); [(1 < 2)]", "Ok");
    batch.expect("((1 < 2)) < 3", "at byte 10");
    batch.build();
}

/// A state must know which of the letters have not come yet, so there is one for each set of them.
#[test]
fn exponentially_many_states_are_refused() {
    let family = |count: usize| {
        let any = |own, rule: &str| {
            let others = (0..count).filter(|&it| it != own);
            String::from_iter(others.map(|it| format!(r#""a{it}" {rule}{own} | "#)))
        };
        let rules = (0..count).map(|it| format!("x{it} = {}\"b{it}\" ;\n", any(it, "x")));
        let all = Vec::from_iter((0..count).map(|it| format!("x{it}")));
        format!("s = {} ;\n{}", all.join(" | "), String::from_iter(rules))
    };
    assert_eq!(codes(&family(5)), [""; 0]);
    assert_eq!(codes(&family(24)), ["E0406"]);
}
