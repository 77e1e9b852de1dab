use javascript::parser::{NodeKind, parse_script};
use javascript::{Goal, parse};

/// The text of each node of that kind.
#[track_caller]
fn find(text: &str, kind: NodeKind) -> Vec<&str> {
    let tree = parse(text, Goal::Script);
    assert_eq!(tree.errors(), [], "{text}");
    tree.root().walk().filter(|it| it.kind() == kind).map(|it| &text[it.span()]).collect()
}

#[test]
fn a_semicolon_is_inserted_only_where_the_next_token_cannot_go_on() {
    let statements = |text| find(text, NodeKind::ExpressionStatement);
    assert_eq!(statements("a\n(b)\n[c]\n`d`\n/e/g"), ["a\n(b)\n[c]\n`d`\n/e/g"]);
    assert_eq!(statements("a + b\n++c\nd\u{2028}e /*\n*/ f"), ["a + b", "++c", "d", "e", "f"]);
    assert_eq!(statements("x = () => {}\n/a/.test(b)"), ["x = () => {}", "/a/.test(b)"]);
    assert_eq!(statements("function f() { return\na }"), ["a"]);
    assert_eq!(statements("async\nfunction f() {}\ndo a; while (b) c"), ["async", "a;", "c"]);
    assert_eq!(find("class A { get\na() {}\nb\n*c() {} }", NodeKind::Field), ["b"]);
}

#[test]
fn a_slash_starts_a_regex_only_where_an_operand_can_come() {
    let literals = |text| find(text, NodeKind::Literal);
    assert_eq!(literals("if (a) /b/g; (a) /b/g; {} /c/; x = {} /c/ d"), ["/b/g", "/c/"]);
    assert_eq!(literals("function* f() { yield /a/g } yield /b/g"), ["/a/g"]);
    assert_eq!(literals("a /= /=[/]/"), ["/=[/]/"]);
}

#[test]
fn brackets_are_parameters_only_before_an_arrow() {
    let text = "(a, { b = (c) => d }) => e; (a, b); async (f) => g; async (f)";
    let arrows = ["(a, { b = (c) => d }) => e", "(c) => d", "async (f) => g"];
    assert_eq!(find(text, NodeKind::ArrowFunction), arrows);
    assert_eq!(find(text, NodeKind::Call), ["async (f)"]);
}

#[test]
fn a_template_goes_on_after_its_own_brace() {
    let text = "`a${ { b: `${c}` } }d${e}$`";
    assert_eq!(find(text, NodeKind::Template), [text, "`${c}`"]);
}

#[test]
fn words_are_keywords_only_in_their_places() {
    for text in [
        "let let_, of, async, yield, await; let\nx; for (let of of of); for (async of => 1;;);",
        "a = { get, set: 1, get get() {}, async *async() {}, if: b.class, \\u{61}é: 1 }",
        "async: await: for (let in {}) break async",
        "a?.5:1..toString()",
    ] {
        assert!(parse_script(text).is_ok(), "{text}");
    }
}

#[test]
fn what_the_grammar_forbids_is_refused() {
    for text in [
        "a b",
        "throw\na",
        "(a)\n=> b",
        "(a.b) => c",
        "a ?? b || c",
        "-a ** b",
        "3in a",
        "for (a in b; c; d);",
        "for (let of x);",
        "if (a) const b = 1",
        "function* f() { var yield }",
        "function f() { await a }",
        "new a?.b()",
        "import a from 'b'",
    ] {
        let tree = parse(text, Goal::Script);
        assert!(!tree.errors().is_empty() && parse_script(text).is_err(), "{text}");
    }
}

#[test]
fn a_slip_among_parameters_is_blamed_where_it_is() {
    let text = "f((a, ...[b = ]) => c)";
    let tree = parse(text, Goal::Script);
    let errors = Vec::from_iter(tree.errors().iter().map(|it| (&text[it.span()], it.to_string())));
    assert_eq!(errors, [("]", "expected an expression, found `]`".to_owned())]);
}

#[test]
fn deep_nesting_overflows_nothing() {
    let open = "(".repeat(1_000_000);
    assert!(parse_script(&open).unwrap_err().to_string().starts_with("nesting is too deep"));
    let nested = format!("{}1{}", "(a = ".repeat(10_000), ")".repeat(10_000));
    assert_eq!(parse(&nested, Goal::Script).errors(), []);
    assert_eq!(parse(&nested[..50_000], Goal::Script).errors().len(), 1);
}
