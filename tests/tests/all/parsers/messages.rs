//! What a generated parser says about broken input.

use std::sync::LazyLock;

use ll1gen_tests::proof::Probes;

use super::{assert_answers, compile};

const GRAMMAR: &str = r#"
%skip /\s+/
%skip COMMENT /\/\*(?s:.)*?\*\//
%token NAME /\p{XID_Start}\p{XID_Continue}*/ as "a name"
%token NUMBER /[0-9]+/ as "a number"
%token STRING /"([^"\\\n]|\\[n"])*"/ as "a string"
%left "+" "-"
%left "*" "/"
pub program = stmt* ;
stmt
    = "let" NAME (":" NAME)? ("=" expr)? ";"
    | "while" expr "do" stmt* "end"
    | "if" expr "then" stmt* "end"
    | "return" expr ";"
    | "print"? "{" stmt* "}" "!"?  #block
    ;
expr = expr ("+" | "-" | "*" | "/") expr | "(" expr ")" | "[" expr ** "," "]" | NAME | NUMBER | STRING ;
"#;

/// The input starts with what to show of its tree.
const PROBE: &str = r#"
fn probe(request: &str) -> String {
    let (what, input) = request.split_once(' ').unwrap();
    let tree = parse_program_tree(input);
    check_structure(&tree, input);
    let first = parse_program(input).err().map(|error| error.render(input));
    assert_eq!(first, tree.errors().first().map(|error| error.render(input)));
    let each = |show: &dyn Fn(&SyntaxError) -> String| Vec::from_iter(tree.errors().iter().map(show)).join(" / ");
    match what {
        "say" => each(&|error| error.to_string()),
        "render" => each(&|error| error.render(input)),
        "place" => each(&|error| format!("{:?}", error.line_col(input))),
        "expect" => each(&|error| {
            let mut names = Vec::from_iter(error.expected().iter().map(|kind| format!("{kind:?}")));
            names.sort();
            names.join(" ")
        }),
        "blocks" => {
            let blocks = tree.root().walk().filter(|node| node.kind() == NodeKind::Block);
            blocks.map(|node| format!("<{}>", node.text())).collect()
        }
        _ => tree.to_string(),
    }
}"#;

static PROBES: LazyLock<Probes> = LazyLock::new(|| compile(GRAMMAR, PROBE));

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    assert_answers(&PROBES, 0, cases);
}

#[test]
fn a_slip_is_put_as_a_person_would() {
    check(&[
        ("say let a = (1 + 2;", "missing `)`"),
        ("say let a = [1 2];", "missing `,`"),
        ("say let a = 1 let b = 2;", "missing `;`"),
        ("say if a then then return 1; end", "unexpected `then`"),
        ("say let a = ;", "expected an expression, found `;`"),
        (
            "say let a = 1 +",
            "expected an expression, found end of input",
        ),
        ("say let = 1;", "expected a name, found `=`"),
        ("say if a return 1; end", "missing `then`"),
        ("say while a do return 1;", "missing `end`"),
    ]);
}

#[test]
fn a_misspelt_keyword_suggests_the_keyword() {
    check(&[
        (
            "say whlie a do end",
            "unexpected `whlie`; did you mean `while`?",
        ),
        (
            "say if a Then end",
            "unexpected `Then`; did you mean `then`?",
        ),
        (
            "say retrun 1;",
            "unexpected `retrun`; did you mean `return`?",
        ),
    ]);
}

#[test]
fn bad_text_is_an_error_like_any_other() {
    check(&[
        (
            "say let a = 1 @; let b = ;",
            "unexpected character `@` / expected an expression, found `;`",
        ),
        ("say let a\u{7} = 1;", "unexpected character U+0007"),
        ("say let a = @@@;", "unexpected `@@@`"),
        (
            "say let a = \"x\\qy\"; let b = 1;",
            "invalid escape `\\q` in this string",
        ),
        ("say let a = \"x;\nlet b = 1;", "unclosed string"),
        ("say let a = 1; { /* let b;", "unclosed comment"),
        ("say let a = 1 /* let b;", "unclosed comment"),
    ]);
}

#[test]
fn an_unclosed_bracket_points_at_its_opener() {
    let rendered = "\
error: missing `)`
 --> 2:6
  |
2 |   + 2;
  |      ^ expected an operator or `)`
note: this `(` is not closed
 --> 1:9
  |
1 | let a = (1
  |         ^";
    check(&[("render let a = (1\n  + 2;", rendered)]);
}

#[test]
fn expected_tokens_stay_exact_after_empty_phrases() {
    check(&[
        ("expect let a ]", "Colon Eq Semi"),
        ("expect let a: b );", "Eq Semi"),
        ("expect let a = (1;", "Minus Plus RParen Slash Star"),
        (
            "expect {} end",
            "Bang EndOfInput KwIf KwLet KwPrint KwReturn KwWhile LBrace",
        ),
    ]);
}

#[test]
fn columns_count_characters_and_carets_count_cells() {
    let caret = |input: &str| {
        let rendered = PROBES.ask_one(0, &format!("render {input}"));
        let lines: Vec<_> = rendered.lines().skip(3).map(|line| &line[4..]).collect();
        (lines[0].to_owned(), lines[1].find('^'))
    };
    assert_eq!(caret("\tlet a = ;"), ("    let a = ;".to_owned(), Some(12)));
    assert_eq!(caret("let 世界 = ;"), ("let 世界 = ;".to_owned(), Some(11)));
    assert_eq!(caret("let a = \"😀\" + ;").1, Some(15));
    assert_eq!(caret("let e\u{301} = ;").1, Some(8));
    assert_eq!(
        caret("let a;\r\nlet b = ;\r\nlet c;"),
        ("let b = ;".to_owned(), Some(8))
    );
    check(&[
        ("place \tlet a = ;", "(1, 10)"),
        ("place let 世界 = \"😀\" + ;", "(1, 16)"),
        ("place let a;\r\n\r\nlet b = ;", "(3, 9)"),
    ]);
}

#[test]
fn an_omitted_optional_pulls_no_whitespace_into_a_span() {
    check(&[(
        "blocks   { }  /* */ print {} !  {}  ",
        "<{ }><print {} !><{}>",
    )]);
}

#[test]
fn the_outline_shows_repairs() {
    let outline = r#"Program 0..19
  Stmt 0..19
    KwReturn 0..6 "return"
    Skipped 6..7 " "
    Expr 7..9
      LParen 7..8 "("
      Expr 8..9
        Number 8..9 "1"
      RParen 9..9 missing
    Skipped 9..10 " "
    Comment 10..18 "/* no */"
    Semi 18..19 ";"
"#;
    check(&[("tree return (1 /* no */;", outline)]);
}
