//! The formatter keeps the comments and the meaning, and has one result for all spacings.

use std::path::PathBuf;

use fastrand::Rng;
use ll1gen_editor::{Kind, Outline, format};
use ll1gen_grammar::diagnostic::Source;
use ll1gen_tests::{Folder, Project, ll1gen_with_input, seeds, workspace_root};

const UNTIDY: &str = r#"// Above.
%token   NAME/[a-z]+  /as "a name"   // Beside.
%mode m{ %token X "x"pop }


/// Docs.
pub  list (x) as"a list":Vec<x> =mut  all : x**"," {all}| ( "a"|%empty ) ?  !NAME  %prec X#other
  // Why.
  |_ : x /* here */ &{  true } {
        vec![]
    };  a=list(NAME)list (NAME) ;
"#;

const TIDY: &str = r#"// Above.
%token NAME /[a-z]+  / as "a name"  // Beside.
%mode m {
    %token X "x" pop
}

/// Docs.
pub list(x) as "a list": Vec<x>
    = mut all:x ** ","                       {all}
    | ("a" | %empty)? !NAME %prec X  #other
    // Why.
    | _:x /* here */ &{  true } {
        vec![]
    }
    ;
a = list(NAME) list (NAME) ;
"#;

#[test]
fn the_style_is_the_manuals() {
    assert_eq!(format(UNTIDY).unwrap(), TIDY);
    let textbook = format("1. S->aSb|  ε // Why.\n|c\n<long name>  ::=  'x'S\n   | y\n").unwrap();
    assert_eq!(
        textbook,
        "1. S -> aSb | ε  // Why.\n      | c\n<long name> ::= 'x'S\n              | y\n"
    );
}

fn grammars() -> Vec<(PathBuf, String)> {
    let paths = ll1gen::files::find_grammars(workspace_root()).unwrap();
    let read = |path: PathBuf| (Source::decode("", &std::fs::read(&path).unwrap()).0.text, path);
    paths
        .into_iter()
        .map(read)
        .map(|it| (it.1, it.0))
        .chain([("untidy".into(), UNTIDY.to_owned())])
        .collect()
}

/// All that the reader makes of the text, less the places.
fn meaning(text: &str) -> String {
    let (grammar, diagnostics) = ll1gen_syntax::read(&Source::new("", text));
    let errors = Vec::from_iter(diagnostics.iter().filter(|it| it.is_error()).map(|it| it.code));
    let places =
        regex::Regex::new(r"Span \{[^}]*\}|span: \d+\.\.\d+|(used_at: |Some\()\d+\.\.\d+").unwrap();
    places.replace_all(&format!("{errors:?} {grammar:?}"), "").into_owned()
}

fn solid(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Changes the space between lexemes, and within a rule with no comment the line breaks too.
fn respaced(text: &str, rng: &mut Rng) -> String {
    let outline = Outline::new(text);
    let is_full = !outline.lexemes.iter().any(|it| it.kind == Kind::Opener);
    let mut result = String::new();
    for pair in outline.lexemes.windows(2) {
        let ([before, after], gap) = (
            [0, 1].map(|at| &text[pair[at].span.range()]),
            &text[pair[0].span.end()..pair[1].span.start()],
        );
        let part =
            outline.part_at(pair[1].span.start()).filter(|it| it.start() <= pair[0].span.start());
        let is_in_body = part.is_some_and(|it| {
            !text[it.range()].starts_with('%') && text[it.start()..pair[1].span.end()].contains('=')
        });
        let is_free = is_full
            && is_in_body
            && pair.iter().all(|it| it.kind != Kind::Comment)
            && ["|", ";", "="].iter().any(|it| [before, after].contains(it));
        result += before;
        result += &match gap {
            _ if is_free => ["\n", " ", "\t \n  ", "   "][rng.usize(..4)].to_owned(),
            "" => String::new(),
            _ => gap
                .split('\n')
                .map(|_| [" ", "\t", "    "][rng.usize(..3)])
                .collect::<Vec<_>>()
                .join("\n"),
        };
    }
    result + outline.lexemes.last().map_or("", |it| &text[it.span.range()])
}

#[test]
fn every_grammar_keeps_its_meaning_and_has_one_form() {
    let mut formatted = 0;
    for (path, text) in grammars() {
        let once = match format(&text) {
            Ok(once) => once,
            Err(diagnostics) => {
                assert!(
                    ll1gen_syntax::read_tree(&text).1.iter().any(|it| it.is_error()),
                    "{path:?}: {diagnostics:?}"
                );
                continue;
            }
        };
        formatted += 1;
        assert_eq!(solid(&once), solid(&text), "{path:?}");
        assert!(meaning(&once) == meaning(&text), "{path:?}:\n{once}");
        assert_eq!(format(&once).unwrap(), once, "{path:?}");
        for seed in seeds(2) {
            let other = respaced(&text, &mut Rng::with_seed(seed));
            assert_eq!(
                format(&other).ok().as_ref(),
                Some(&once),
                "{path:?}, seed {seed}:\n{other}"
            );
        }
    }
    assert!(formatted > 100, "{formatted}");
}

#[test]
fn a_comment_may_stand_anywhere() {
    let (lexemes, mut formatted) = (Outline::new(TIDY).lexemes, 0);
    for comment in [" /* a */ ", " // a\n", "\n// a\n", "\n/* a\n b */\n", "\n/// a\n"] {
        for text in lexemes
            .iter()
            .map(|it| [&TIDY[..it.span.end()], comment, &TIDY[it.span.end()..]].concat())
        {
            if !ll1gen_syntax::read_tree(&text).1.iter().any(|it| it.is_error()) {
                let once = format(&text).unwrap_or_else(|_| panic!("{text}"));
                assert_eq!(
                    (solid(&once), meaning(&once)),
                    (solid(&text), meaning(&text)),
                    "{text}"
                );
                assert_eq!(format(&once).unwrap(), once, "{text}");
                formatted += 1;
            }
        }
    }
    assert!(formatted > 200, "{formatted}");
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |it| it.replace('\n', "\r\n").into(),
        |it| format!("\u{FEFF}{it}").into(),
        |it| format!("\u{FEFF}{it}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |it| it.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |it| it.chars().map(|it| if it == '€' { 0x80 } else { it as u8 }).collect(),
    ];
    let folder = Folder::new();
    for saved in forms {
        folder.write("g.ll1", saved("a=\"é€\";\nb=a;"));
        folder.ll1gen(&["fmt", "--check", "g.ll1"]).exits(1).prints("+b = a ;");
        folder.ll1gen(&["fmt", "g.ll1"]).succeeds();
        assert_eq!(std::fs::read(folder.path("g.ll1")).unwrap(), saved("a = \"é€\" ;\nb = a ;\n"));
        folder.ll1gen(&["fmt", "--check", "g.ll1"]).succeeds();
    }
    assert_eq!(ll1gen_with_input(&["fmt", "-"], "a=b;").succeeds().stdout, "a = b ;\n");
}

#[test]
fn the_workspace_is_the_default_and_a_broken_file_is_left_alone() {
    let project = Project::new("formatted");
    project
        .write("src/lib.rs", "")
        .write("src/a.ll1", "a=( ;")
        .write("src/b.ll1", "%include \"../c.ll1\"\nb=c;")
        .write("c.ll1", "c=\"x\";");
    project.ll1gen(&["fmt"]).exits(1).says("a.ll1:1:");
    assert_eq!([project.read("src/a.ll1"), project.read("c.ll1")], ["a=( ;", "c = \"x\" ;\n"]);
}
