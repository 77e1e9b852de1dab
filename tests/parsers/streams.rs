//! Token streams and scanners that misbehave, and actions on broken input.

use super::{assert_answers, compile};

#[test]
fn spans_that_overlap_go_back_or_miss_the_input_are_errors() {
    let probe = r#"
    fn probe(spans: &str) -> String {
        let input = "ab é cd";
        let offsets: Vec<usize> = spans.split(' ').map(|it| it.parse().unwrap()).collect();
        let tokens = || offsets.chunks(2).map(|it| Token { kind: TokenKind::Word, span: it[0]..it[1] });
        let tree = parse_s_tree_from(input, tokens());
        check_structure(&tree, input);
        match parse_s_from(input, tokens()) {
            Ok(words) => format!("{words:?} {}", tree.errors().len()),
            Err(Error::Syntax(error)) => format!("{:?} {}", error.kind(), tree.errors().len()),
            Err(error) => error.to_string(),
        }
    }"#;
    let probes = compile("%token WORD\npub s: Vec<&'input str> = WORD* ;", probe);
    let cases = [
        ("0 2 3 5 6 8", r#"["ab", "é", "cd"] 0"#),
        ("0 1 1 1 8 8", r#"["a", "", ""] 0"#),
        ("0 2 1 3", "InvalidSpan 1"),
        ("6 8 0 2", "InvalidSpan 1"),
        ("2 1", "InvalidSpan 1"),
        ("3 4", "InvalidSpan 1"),
        ("6 9", "InvalidSpan 1"),
    ];
    assert_answers(&probes, 0, &cases);
}

#[test]
fn a_scanner_that_gives_a_bad_length_is_a_lexing_error() {
    let grammar = r#"
        %{ fn counted(rest: &str) -> Option<usize> { rest[1..2].parse().ok().filter(|&len| len != 8) } %}
        %token TEXT /#[0-9]/ scan(counted)
        pub s: Vec<&'input str> = (TEXT | "é")* ;"#;
    let probe = r#"
    fn probe(input: &str) -> String {
        check_structure(&parse_s_tree(input), input);
        match parse_s(input) {
            Ok(texts) => texts.join(" "),
            Err(Error::Syntax(error)) => format!("{:?} {:?}", error.kind(), error.span()),
            Err(error) => error.to_string(),
        }
    }"#;
    let cases = [
        ("#4ab#2é", "#4ab #2 é"),
        ("#0", "InvalidText 0..2"),
        ("#1", "InvalidText 0..2"),
        ("é#9", "InvalidText 2..4"),
        ("#3é", "InvalidText 0..2"),
        ("#8ééé", "Unclosed 0..2"),
    ];
    assert_answers(&compile(grammar, probe), 0, &cases);
}

#[test]
fn no_action_sees_an_invented_token() {
    let grammar = r#"
        %param seen: &mut String
        pub s = pair* ;
        pair = l:"(" x:"x" r:")" { seen.extend([l, x, r]); } ;"#;
    let probe = r#"
    fn probe(input: &str) -> String {
        let mut seen = String::new();
        let is_valid = parse_s(input, &mut seen).is_ok();
        format!("{seen} {is_valid} {}", parse_s_tree(input).errors().len())
    }"#;
    let cases = [("(x)(x)", "(x)(x) true 0"), ("(x)()(x)", "(x) false 1"), ("(x(x)", " false 1")];
    assert_answers(&compile(grammar, probe), 0, &cases);
}

#[test]
fn a_byte_order_mark_that_a_custom_lexer_calls_invalid_is_skipped() {
    let probe = r#"
    fn probe(input: &str) -> String {
        let tokens = || input.char_indices().map(|(at, letter)| Token {
            kind: if letter == 'w' { TokenKind::Word } else { TokenKind::Invalid },
            span: at..at + letter.len_utf8(),
        });
        let tree = parse_s_tree_from(input, tokens());
        check_structure(&tree, input);
        let result = parse_s_from(input, tokens()).map_err(|error| error.span());
        format!("{result:?} {}", tree.errors().len())
    }"#;
    let probes = compile("%token WORD\npub s: std::ops::Range<usize> = WORD { span } ;", probe);
    let cases = [
        ("\u{FEFF}w", "Ok(3..4) 0"),
        ("w\u{FEFF}", "Err(1..4) 1"),
        ("\u{FEFF}\u{FEFF}w", "Err(3..6) 1"),
        ("€w", "Err(0..3) 1"),
    ];
    assert_answers(&probes, 0, &cases);
}
