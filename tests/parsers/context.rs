//! Parsers with tests and contextual tokens, beside the other features.

use super::{assert_answers, compile};

const VALUE_AND_ERRORS: &str = r#"
fn probe(input: &str) -> String {
    let tree = parse_s_tree(input);
    check_structure(&tree, input);
    let value = parse_s(input).unwrap_or_else(|it| format!("{it} at {:?}", it.span()));
    format!("{value}; {} errors", tree.errors().len())
}"#;

#[test]
fn tests_nest_to_any_depth_and_run_no_action() {
    let grammar = r#"
        %depth unlimited
        %param calls: &mut usize
        %skip / +/
        %token NAME /[a-z]/
        pub s: () = &(params "=>") params "=>" s | "(" s ")" | NAME ("=" s)? ;
        params: () = "(" NAME ("=" s)? ")" { *calls += 1 } ;
    "#;
    let probe = r#"fn probe(input: &str) -> String {
        let mut calls = 0;
        let is_valid = parse_s(input, &mut calls).is_ok();
        format!("{is_valid} {calls} {}", parse_s_tree(input).errors().len())
    }"#;
    const DEEP: usize = 5_000;
    let nested = |closer: &str| format!("{}x{}", "(a = ".repeat(DEEP), closer.repeat(DEEP));
    let cases = [
        ("(a = (b) => c)", "true 1 0"),
        (&nested(")"), "true 0 0"),
        (&nested(") => y"), "true 5000 0"),
        (&"(".repeat(100_000), "false 0 1"),
    ];
    assert_answers(&compile(grammar, probe), 0, &cases);
}

#[test]
fn a_test_looks_through_modes_and_leaves_the_lexer_as_it_was() {
    let grammar = r#"
        %skip / +/
        %token NAME /[a-z]+/
        %token QUOTE "'" push(string)
        %token CLOSE "}" pop
        %contextual "!!"
        %mode string {
            %token TEXT /[^'{]+/
            %token OPEN "{" push(main)
            %token QUOTE pop
        }
        pub s: String = &(key ":") k:key ":" v:s { format!("{k}={v}") } | v:value "!"* { v } ;
        key: String = v:text { format!("key {v}") } ;
        value: String = text | n:NAME { n.into() } | "!!" v:value { format!("not {v}") } ;
        text: String = QUOTE all:part* QUOTE { all.join("+") } ;
        part: String = t:TEXT { t.into() } | "{" s "}" ;
    "#;
    let cases = [
        ("'a {'b': c!!} d': !!'e'!!", "key a +key b=c+ d=not e; 0 errors"),
        ("'a {'b'} :'", "a +b+ :; 0 errors"),
        ("'a {'b' c} d': e", "missing `:` at 8..9; 1 errors"),
    ];
    assert_answers(&compile(grammar, VALUE_AND_ERRORS), 0, &cases);
}

const SLASHES: &str = r#"
    %skip /\s+/
    %token NAME /[a-z]+/ as "a name"
    %token REGEX /\/[^\/\n]+\// as "a regex"
    %token FLOAT /[0-9]+\.[0-9]*/ unless_before(".")
    %token INT /[0-9]+/
    %contextual REGEX
    %left "/"
    pub s: String = all:(NAME "=" e ";")* { Vec::from_iter(all.into_iter().map(|it| it.1)).join(" ") } ;
    e: String
        = l:e "/" r:e { format!("({l} by {r})") }
        | a:INT ".." b:INT { format!("{a} to {b}") }
        | t:(NAME | REGEX | FLOAT) { t.into() }
        ;
"#;

#[test]
fn repair_reads_a_contextual_token_again() {
    let many = format!("x = a{};", "/a".repeat(20_000));
    let cases = [
        ("x = a / b / c; y = /b/ / /c/;", "((a by b) by c) (/b/ by /c/); 0 errors"),
        ("x = 1..2; y = 1.;", "1 to 2 1.; 0 errors"),
        ("x /#?;/; y = b;", "missing `=` at 2..3; 1 errors"),
        (&many[..many.len() - 1], "missing `;` at 40005..40005; 1 errors"),
    ];
    assert_answers(&compile(SLASHES, VALUE_AND_ERRORS), 0, &cases);
}

#[test]
fn tokenize_yields_no_contextual_token_and_a_stream_is_taken_as_it_comes() {
    let probe = r#"fn probe(input: &str) -> String {
        let kinds = Vec::from_iter(tokenize(input).map(|it| it.kind));
        format!("{kinds:?} {} {}", parse_s(input).is_ok(), parse_s_from(input, tokenize(input)).is_ok())
    }"#;
    let mut batch = ll1gen_tests::Batch::default();
    batch.add(&format!("%trees off\n{SLASHES}"), probe);
    batch.expect("x=/b/;", "[Name, Eq, Slash, Name, Slash, Semi] true false");
    batch.expect("x=1..2;", "[Name, Eq, Int, DotDot, Int, Semi] true true");
    batch.build();
}
