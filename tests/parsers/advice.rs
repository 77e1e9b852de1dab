//! What is said about grammars as people first write them.

use super::codes;

const TOKENS: &str = "%skip / +/\n%token ID /[a-z]+/\n";

fn messages(rules: &str) -> String {
    ll1gen::generate("g.ll1", format!("{TOKENS}{rules}")).render_diagnostics()
}

#[test]
fn habits_from_other_tools_get_their_spelling() {
    for (rules, hint) in [
        ("use crate::ast::*;\ns = ID ;", "Rust items go in `%{ %}`"),
        ("s = { ID ~ ID } ;", "alternatives stand bare"),
        ("s: u8 = ID { 1 }, \"a\" { 2 } ;", "separated by `|`"),
        ("s: u8 = ID { 1 } #one ;", "the order is"),
        ("s: u8 = | ID { 1 } ;", "first alternative is empty"),
        ("s = ID ;\nlist<T> = T ;", "round brackets"),
        ("%token N /[0-9]/;\ns = ID N ;", "without `;`"),
        ("%token N \"[0-9]+\"\ns = ID N ;", "write `/[0-9]+/`"),
        ("%{ enum E {} %}\n%error E\ns = ID ;", "`E` is private"),
        ("s = \"if\"i ID | \"if\" \"x\" ;", "this never matches \"if\""),
    ] {
        let said = messages(rules);
        assert!(said.contains(hint), "{rules}\n{said}");
    }
}

#[test]
fn samples_in_doc_comments_are_no_doctests() {
    let grammar = "/// Sums.\n///\n///     1 + 2\n/// or\n/// ```\n/// 3\n/// ```\npub s = \"a\" ;";
    let generated = ll1gen::generate("g.ll1", grammar);
    let doc = "/// Sums.\n///\n/// ```text\n///     1 + 2\n/// ```\n/// or\n/// ```text\n/// 3\n/// ```\npub fn";
    assert!(generated.code().expect("a parser").contains(doc));
}

#[test]
fn a_file_with_no_rule_is_an_error() {
    for text in ["", "// nothing", TOKENS] {
        assert!(codes(text).iter().any(|code| code.starts_with('E')), "{text}");
    }
}
