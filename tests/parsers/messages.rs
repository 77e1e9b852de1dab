//! What a generated parser says about broken input.

use std::sync::LazyLock;

use ll1gen_tests::{Batch, Probes};
use ll1gen_tests::{Folder, ll1gen_with_input};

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
        ("say let a = 1 +", "expected an expression, found end of input"),
        ("say let = 1;", "expected a name, found `=`"),
        ("say if a return 1; end", "missing `then`"),
        ("say while a do return 1;", "missing `end`"),
    ]);
}

#[test]
fn a_misspelt_keyword_suggests_the_keyword() {
    check(&[
        ("say whlie a do end", "unexpected `whlie`; did you mean `while`?"),
        ("say if a Then end", "unexpected `Then`; did you mean `then`?"),
        ("say retrun 1;", "unexpected `retrun`; did you mean `return`?"),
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
        ("say let a = \"x\\qy\"; let b = 1;", "invalid escape `\\q` in this string"),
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
        ("expect {} end", "Bang EndOfInput KwIf KwLet KwPrint KwReturn KwWhile LBrace"),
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
    assert_eq!(caret("let a;\r\nlet b = ;\r\nlet c;"), ("let b = ;".to_owned(), Some(8)));
    check(&[
        ("place \tlet a = ;", "(1, 10)"),
        ("place let 世界 = \"😀\" + ;", "(1, 16)"),
        ("place let a;\r\n\r\nlet b = ;", "(3, 9)"),
    ]);
}

#[test]
fn an_omitted_optional_pulls_no_whitespace_into_a_span() {
    check(&[("blocks   { }  /* */ print {} !  {}  ", "<{ }><print {} !><{}>")]);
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

const CALLS: &str = r#"
%skip /\s+/
%token NAME /[a-z]+/
%token NUM /[0-9]+/
s = statement* ;
statement = "let" NAME "=" e ";" | "{" statement* "}" | "do" statement* "end" ;
e as "an expression" = e "(" e ** "," ")" | "(" e ")" | "[" e ** "," "]" | NAME | NUM ;
"#;

/// Each keyword leads to another way to give words.
const WORDS: &str = r#"
%skip /\s+/
%token NAME /[a-z]+/ as "a name"
%token DECIMAL /[0-9]+/ as "an integer"
%token HEX /0x[0-9a-f]+/ as "an integer"
%left "+"
%left "*"
pub s as "a command"
    = "TWICE" (DECIMAL | HEX | "-") | "ALIKE" (integer | HEX) | "TYPED" typed | "ONE" one ";"
    | "EMPTY" modifiers "fn" | "LIST" commas(NAME) | "SUM" sum | "MUTUAL" primary ";"
    | "SHARED" assignment | "SHARED" call | "OPENED" path "." "*" | "PART" p
    | "WHOLE" statement | "WRAPPED" wrapper | "MANY" typed* ";" | "ITEMS" items ";"
    | "HOSTILE" hostile | "BOTH" b
    ;
integer as "an integer" = DECIMAL ;
typed as "a digit": u8 = DECIMAL { 0 } ;
one as "the answer" = "yes" ;
modifiers as "modifiers" = "pub"? "const"? ;
commas(x) as "a list": () = x ++ "," { } ;
sum as "a sum" = sum "+" sum | sum "*" sum | DECIMAL | "(" sum ")" ;
primary as "a value" = field | NAME ;
field = primary "." NAME ;
assignment as "an assignment" = "@"? NAME "=" DECIMAL ;
call as "a call" = "@"? NAME "(" ")" ;
path as "a path" = NAME ("." NAME)* ;
p = typed | "a" | "b" | "c" | "d" | "e" | "f" ;
statement = typed | "a" | "b" ;
wrapper = sum "!" | one ;
items as "some items" = items typed | typed ;
hostile as "\"); } {0} */ \\ \x5f_q0_" = "h" ;
b = call | NAME "!" ;
"#;

const MARK_AS_TOKEN: &str = r#"
%token MARK "\u{FEFF}"
s = MARK "a" ;
"#;

const GRAMMARS: [&str; 3] = [CALLS, WORDS, MARK_AS_TOKEN];

/// Every entry point must say the same. The first line of the answer is the text that repair drops.
const AGREEMENT: &str = r#"
fn probe(input: &str) -> String {
    let rendered = |tree: &Tree<'_>| Vec::from_iter(tree.errors().iter().map(|it| it.render(input)));
    let tree = parse_s_tree(input);
    let streamed = parse_s_tree_from(input, tokenize(input));
    check_structure(&tree, input);
    check_structure(&streamed, input);
    assert_eq!(rendered(&tree), rendered(&streamed));
    for result in [parse_s(input).map(drop), parse_s_from(input, tokenize(input)).map(drop)] {
        assert_eq!(result.err().map(|it| it.render(input)).as_ref(), rendered(&tree).first());
    }
    assert_eq!(String::from_iter(tokenize(input).map(|token| &input[token.span])), input);
    let dropped = Vec::from_iter(tree.root().walk().filter(|it| it.is_error()).map(Node::text));
    format!("{}\n{}", dropped.join(" "), rendered(&tree).join("\n\n"))
}"#;

static AGREEING: LazyLock<Probes> = LazyLock::new(|| {
    let mut batch = Batch::default();
    for grammar in GRAMMARS {
        batch.add(grammar, &[Batch::TREE_CHECKS, AGREEMENT].concat());
    }
    batch.build()
});

/// What repair drops, and the errors, on which generated code and `ll1gen parse` must agree.
#[track_caller]
fn outcome(grammar: &str, input: &str) -> (String, String) {
    let parser = GRAMMARS.iter().position(|it| *it == grammar).unwrap();
    let answer = AGREEING.ask_one(parser, input);
    let (dropped, errors) = answer.split_once('\n').unwrap();
    let folder = Folder::new();
    let command = folder.write("g.ll1", grammar).ll1gen(&["parse", "g.ll1", "-e", input]);
    assert_eq!(command.stderr.trim(), errors, "on {input}");
    (dropped.to_owned(), errors.to_owned())
}

/// The headlines and notes, and then anything dropped.
#[track_caller]
fn says(grammar: &str, cases: &[(&str, &str)]) {
    let summary = |input| {
        let (dropped, errors) = outcome(grammar, input);
        let lines = errors
            .lines()
            .filter_map(|line| line.strip_prefix("error: ").or(line.strip_prefix("note: ")));
        let dropped = (!dropped.is_empty()).then(|| format!("drops {dropped}"));
        Vec::from_iter(lines.chain(dropped.as_deref())).join(" / ")
    };
    let answers = cases.iter().map(|&(input, wanted)| (input, wanted, summary(input)));
    let wrong = Vec::from_iter(answers.filter(|(_, wanted, answer)| wanted != answer));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_header_names_the_line_shown() {
    for (input, place, line) in [
        ("let a = f(1\n\n\n", "1:12", "1 | let a = f(1"),
        ("let a = f(1\r\n\r\n", "1:12", "1 | let a = f(1"),
        ("\nlet a = f(1 \n\t\n  ", "2:12", "2 | let a = f(1"),
        ("let a =\n", "1:8", "1 | let a ="),
        ("let a = ", "1:9", "1 | let a ="),
        ("let a = 1;\n\nlet;\n\n", "3:4", "3 | let;"),
    ] {
        let errors = outcome(CALLS, input).1;
        let lines: Vec<_> = errors.lines().collect();
        assert_eq!((lines[1], lines[3]), (&*format!(" --> {place}"), line));
    }
}

#[test]
fn among_edits_that_get_equally_far_the_likeliest_wins() {
    says(
        CALLS,
        &[
            ("let a = f(1));", "unexpected `)` / drops )"),
            ("let a = f);", "unexpected `)` / drops )"),
            ("let a = [1]];", "unexpected `]` / drops ]"),
            ("{ let a = 1; } }", "unexpected `}` / drops }"),
            ("do end end", "unexpected `end` / drops end"),
            ("let a = f(1,,2);", "unexpected `,` / drops ,"),
            ("let a = f(1 1);", "missing `,`"),
            ("let a = f 1, 2);", "missing `(`"),
            ("let a = f(1)); let = 2;", "unexpected `)` / expected NAME, found `=` / drops )"),
        ],
    );
}

#[test]
fn nearby_slips_give_an_error_each() {
    let (value, name) = ("expected an expression, found `;`", "expected NAME, found `=`");
    says(
        CALLS,
        &[
            ("let a = ; let = 2;", &format!("{value} / {name}")),
            ("let = ;", &format!("{name} / {value}")),
            ("let a = ; b = 2;", &format!("{value} / missing `let`")),
            ("let a = ; let = ; let = 2;", &format!("{value} / {name} / {value} / {name}")),
            ("let a = ; let ; let b = 2;", &format!("{value} / expected NAME, found `;`")),
            ("let a = ; let", &format!("{value} / expected NAME, found end of input / drops let")),
            ("let a = 1 let = 2;", &format!("expected `(` or `;`, found `let` / {name}")),
            (
                "let a = f(g(1; let = 2;",
                &format!("expected `(`, `,` or `)`, found `;` / this `(` is not closed / {name}"),
            ),
            (
                "let a = = = =; let = 2;",
                &format!("expected an expression, found `=` / {name} / drops = = ="),
            ),
        ],
    );
}

#[test]
fn a_run_of_junk_stays_one_error() {
    says(
        CALLS,
        &[
            ("let a = 1 2 3 4;", "expected `(` or `;`, found `2` / drops 2 3 4"),
            ("let a = 1 x 2 y;", "expected `(` or `;`, found `x` / drops x 2 y"),
            ("let a = f(1)));", "expected `(` or `;`, found `)` / drops )"),
            ("let a = 1;;;;", "expected a statement or end of input, found `;` / drops ;;;"),
        ],
    );
}

/// Every pair of tokens left out of two neighbouring statements.
#[test]
fn no_statement_is_dropped_between_two_omissions() {
    let tokens: Vec<_> = "let a = 1 ; let b = 2 ; let c = 3 ;".split(' ').collect();
    for (first, second) in (0..5).flat_map(|first| (5..10).map(move |second| (first, second))) {
        let kept = (0..tokens.len()).filter(|at| ![first, second].contains(at));
        let input = Vec::from_iter(kept.map(|at| tokens[at])).join(" ");
        // With no token between them, they are one slip.
        if second > first + 1 {
            let (dropped, errors) = outcome(CALLS, &input);
            assert_eq!(
                (&*dropped, errors.matches("error: ").count()),
                ("", 2),
                "{input}\n{errors}"
            );
        }
    }
}

#[test]
fn a_bracket_is_called_not_closed_only_if_it_is_not() {
    let long = "let a = 1; ".repeat(100);
    for (input, unclosed) in [
        ("{ let a = ); }", None),
        ("{ 1 2 let a = 1; }", None),
        ("let a = f(1 = = 2);", None),
        ("{ { 1 2 }", None),
        (&format!("{{ 1 2 {long} }}"), None),
        (&format!("{{ 1 2 {long} {{ }}"), Some("1:1")),
        ("let a = f(1 = = 2;", Some("1:10")),
        ("let a = f(1];", Some("1:10")),
        ("let a = f([g(1], 2);", Some("1:13")),
        ("{ { let a = 1; }", Some("1:1")),
    ] {
        let errors = outcome(CALLS, input).1;
        let first = errors.split("\n\n").next().unwrap();
        let note = first.split_once("is not closed\n --> ");
        assert_eq!(note.and_then(|it| it.1.lines().next()), unclosed, "{errors}");
    }
}

#[test]
fn the_same_words_are_said_once() {
    says(
        WORDS,
        &[
            ("TWICE", "expected an integer or `-`, found end of input"),
            ("ALIKE", "expected an integer, found end of input"),
        ],
    );
}

#[test]
fn a_rule_goes_by_its_words() {
    for (input, wanted) in [
        ("", "a command"),
        ("TYPED", "a digit"),
        ("ONE", "the answer"),
        ("EMPTY", "modifiers or `fn`"),
        ("EMPTY pub", "`const` or `fn`"),
        ("LIST", "a list"),
        ("LIST x,", "a name"),
        ("SUM", "a sum"),
        ("SUM 1 +", "a sum"),
        ("SUM 1 + 2 * (", "a sum"),
        ("MUTUAL", "a value"),
        ("SHARED", "an assignment or a call"),
        ("SHARED @", "a name"),
        ("OPENED", "a path"),
        ("WHOLE", "a statement"),
        ("WRAPPED", "a sum or the answer"),
        ("MANY", "a digit or `;`"),
        ("MANY 1", "a digit or `;`"),
        ("ITEMS", "some items"),
        ("ITEMS 1", "a digit or `;`"),
        ("PART", "a digit, `c`, `d`, `e`, `f` or another token"),
        ("BOTH", "a call or a name"),
        ("HOSTILE", r#""); } {0} */ \ __q0_"#),
    ] {
        let errors = outcome(WORDS, input).1;
        let label = errors.lines().find_map(|line| line.split_once("^ expected "));
        assert_eq!(label.map(|it| it.1), Some(wanted), "{errors}");
    }
    says(WORDS, &[("ONE ;", "expected the answer, found `;`")]);
}

#[test]
fn misplaced_words_are_located() {
    for (grammar, message, place) in [
        (r#"s: u8 as "a byte" = "x" { 0 } ;"#, "goes before the rule's type", ":1:7"),
        (r#"s: Vec<u8> as "bytes" = "x" { vec![] } ;"#, "goes before the rule's type", ":1:12"),
        (r#"s as "" = "x" ;"#, "are empty", ":1:6"),
        (r#"s as thing = "x" ;"#, "expected quoted words", ":1:6"),
        ("s = t\nt as \"a \\\" = t\" = \"x\" ;", "`;`", ":1:6"),
    ] {
        let output = ll1gen_with_input(&["check", "-"], grammar).exits(1).says(message).says(place);
        assert_eq!(output.stderr.matches("error[").count(), 1, "{}", output.stderr);
    }
}

#[test]
fn as_is_still_a_name() {
    let grammar = "pub as as \"an as\" = t\n  as \"x\" | \"y\" ;\nt = \"t\" ;";
    ll1gen_with_input(&["check", "-"], grammar).succeeds();
}

#[test]
fn a_leading_byte_order_mark_is_skipped_unless_it_is_a_token() {
    says(
        CALLS,
        &[
            ("\u{FEFF}", ""),
            ("\u{FEFF}let a = 1;", ""),
            ("\u{FEFF} let a = 1;", ""),
            ("\u{FEFF}\u{FEFF}", "unexpected character U+FEFF / drops \u{FEFF}"),
            (" \u{FEFF}", "unexpected character U+FEFF / drops \u{FEFF}"),
        ],
    );
    assert_eq!(outcome(CALLS, "\u{FEFF}let a = ;"), outcome(CALLS, "let a = ;"));
    says(MARK_AS_TOKEN, &[("\u{FEFF}a", ""), ("a", "missing `\u{FEFF}`")]);
    let outline = "\
Program 0..5
  Skipped 0..3 \"\\u{feff}\"
  Block 3..5
    LBrace 3..4 \"{\"
    RBrace 4..5 \"}\"
";
    check(&[("tree \u{FEFF}{}", outline), ("place \u{FEFF}let a = ;", "(1, 9)")]);
}

/// No such target comes with Rust, so this reads the code: a large number needs a wider type.
#[test]
fn no_constant_overflows_a_16_bit_usize() {
    let generated = ll1gen::generate("g.ll1", format!("%depth 100000\n{GRAMMAR}"));
    let code = generated.code().unwrap();
    let number = regex::Regex::new(r"\b[0-9][0-9_]{4,}\b").unwrap();
    let is_large = |text: &str| text.replace('_', "").parse::<u16>().is_err();
    let mut in_wide_table = false;
    for line in code.lines() {
        in_wide_table |= line.contains(": [u32; ");
        let is_wide = in_wide_table || line.contains(": u64 = ") || line.contains("Depth::<");
        assert!(is_wide || !number.find_iter(line).any(|it| is_large(it.as_str())), "{line}");
        in_wide_table &= !line.ends_with("];");
    }
    assert!(code.contains("Depth::<100000>") && code.contains("Depth<const LIMIT: u32>"));
}

#[test]
fn the_command_leaves_a_files_byte_order_mark_to_the_lexer() {
    let parse = |grammar: &str, input: &str| {
        let folder = Folder::new();
        folder
            .write("g.ll1", grammar)
            .write("in", input)
            .ll1gen(&["parse", "g.ll1", "in", "--json"])
    };
    parse(MARK_AS_TOKEN, "\u{FEFF}a").succeeds();
    let output = parse(CALLS, "\u{FEFF}let a\u{FEFF} = 1; let b = ;").json();
    let errors = output["errors"].as_array().unwrap().iter();
    let places = Vec::from_iter(errors.map(|it| format!("{} {}", it["start"], it["column"])));
    assert_eq!(places, ["8 6", "25 21"]);
}

#[test]
fn other_methods_say_the_same_words_once_too() {
    let folder = Folder::new();
    let args = ["parse", "g.ll1", "--all", "-e", "TWICE"];
    folder.write("g.ll1", WORDS).ll1gen(&args).exits(1).says("expected an integer or `-`,");
}

#[test]
fn a_greedy_mark_does_not_change_what_a_rule_is_called() {
    for (body, wanted) in [("atom", "expected an expression"), ("atom+", "expected an atom")] {
        for mark in ["", "%greedy "] {
            let grammar =
                format!(r#"s = "=" expr ; expr = {mark}{body} ; atom = "a" | "b" | "c" ;"#);
            ll1gen_with_input(&["parse", "-", "-e", "="], &grammar).exits(1).says(wanted);
        }
    }
}
