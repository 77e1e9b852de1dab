//! Symbols stay text in every format.

use super::{book, on};

const AWKWARD: &str = r#"
    a_b = "|" | "$" | "<b>" | "=1+1" | "\"" | "\\" | "&" | "%{" | "@x" | "-" | "," | "\n" ;
"#;
const AWKWARD_TEXTBOOK: &str =
    "S -> = S | + S | - S | @ S | \"|\" S | , S | <a_b> | ε\n<a_b> -> \"$\" ^";

#[test]
fn markdown() {
    insta::assert_snapshot!(
        on(AWKWARD, "sets", &["--format", "markdown"]).succeeds().stdout
            + &book("dangling_else_factored", "table", &["--format", "markdown"]).succeeds().stdout
    );
}

#[test]
fn latex() {
    insta::assert_snapshot!(
        on(AWKWARD, "sets", &["--format", "latex"]).succeeds().stdout
            + &book("dangling_else_factored", "table", &["--format", "latex"]).succeeds().stdout
    );
}

fn csv_rows(text: &str) -> Vec<Vec<String>> {
    let fields = |line: &str| {
        let (mut fields, mut quoted) = (vec![String::new()], false);
        for c in line.chars() {
            quoted ^= c == '"';
            match c {
                ',' if !quoted => fields.push(String::new()),
                _ => fields.last_mut().unwrap().push(c),
            }
        }
        assert!(!quoted, "{line}");
        fields
    };
    text.lines().map(fields).collect()
}

#[test]
fn csv_is_one_table_and_has_no_formula() {
    let runs: [(&str, &[&str]); 5] = [
        ("sets", &[]),
        ("table", &[]),
        ("table", &["--kind=lalr"]),
        ("parse", &["-e", "= + - @ | ,", "--trace"]),
        ("parse", &["-e", "= + - @ | ,", "--derivation=left"]),
    ];
    for (command, args) in runs {
        let output = on(AWKWARD_TEXTBOOK, command, &[args, &["--format=csv"]].concat()).succeeds();
        let rows = csv_rows(&output.stdout);
        assert!(rows.len() > 2 && rows.iter().all(|row| row.len() == rows[0].len()), "{rows:?}");
        for field in rows.concat() {
            let text = field.strip_prefix('"').unwrap_or(&field);
            assert!(!text.starts_with(['=', '+', '-', '@']), "{field}");
        }
    }
}

#[test]
fn dot_escapes_its_labels() {
    let tree = on(AWKWARD, "parse", &["-e", "\\", "--format=dot"]).succeeds();
    tree.prints(r#"t0n1 [label="\"\\\\\"", shape=box];"#).prints("t0n0 -> t0n1;");
    let automaton = on(AWKWARD, "table", &["--kind=lr0", "--format=dot"]).succeeds();
    automaton.prints(r#"[label="\"&amp;\""];"#).prints(r#""a_b' -> • a_b\l""#);
}

#[test]
fn a_format_that_does_not_apply_is_wrong_usage() {
    book("expr", "sets", &["--format=dot"]).exits(2).says("trees and automata");
    book("expr", "table", &["--format=dot"]).exits(2).says("--kind");
    book("expr", "table", &["--format=csv", "--json"]).exits(2);
}
