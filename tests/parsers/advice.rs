//! What is said about grammars as people first write them.

use super::codes;

const TOKENS: &str = "%skip / +/\n%token ID /[a-z]+/\n";

fn messages(rules: &str) -> String {
    ll1gen::generate("g.ll1", format!("{TOKENS}{rules}")).render_diagnostics()
}

#[test]
fn greedy_is_suggested_only_where_a_phrase_may_end() {
    let same_text = r#"block = "{" stmt* e? "}" ; stmt = e ";" | block ; e = ID | block ;"#;
    let unbounded = r#"s = x* y ; x = w+ ";" ; y = v+ "!" ; w = ID ; v = ID ;"#;
    for rules in [same_text, unbounded] {
        let said = messages(rules);
        assert!(said.contains("help: merge") && !said.contains("%greedy"), "{said}");
    }
}

#[test]
fn an_inner_ambiguity_is_blamed_and_not_the_choice_that_it_blocks() {
    let said = messages(
        r#"block = "{" stmt* e? "}" ; stmt = e ";" | "while" e block ; e = ID | ID "{" "}" | block ;"#,
    );
    assert_eq!(said.matches("error[").count(), 1, "{said}");
    assert!(said.contains("{ while ID • { } { } }"), "{said}");
}

#[test]
fn two_sentences_agree_past_the_choice() {
    let said = messages(r#"e = "(" ID ** "," ")" "=>" e | "(" e ")" | ID ;"#);
    assert!(said.contains("• ( ID ) => ID\n") && said.contains("• ( ID )\n"), "{said}");
}

#[test]
fn a_soft_keyword_wins_over_what_follows_its_rule() {
    let rules = r#"%soft ID "on"
        q = sel* ; sel = ID | "..." ID | "..." "on" ID ;"#;
    assert_eq!(codes(&format!("{TOKENS}{rules}")), ["N0410"]);
    let ambiguous = messages("%soft ID \"on\"\ns = l l ; l = ID | l ID ;");
    assert!(ambiguous.contains("l -> l ID") && !ambiguous.contains("soft"), "{ambiguous}");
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
fn a_literal_that_its_mode_lacks_is_a_warning() {
    let modes = |more: &str| {
        format!(
            "%token OPEN \"<\" push(code)\n%mode code {{\n%token N /[a-z]+/\n%token CLOSE \">\" pop\n{more}}}\n\
             t = \"<\" N ++ \"|\" \">\" \"!\" ;"
        )
    };
    assert_eq!(codes(&modes("")), ["W0310"]);
    assert_eq!(codes(&modes("%token BAR \"|\"\n")), [""; 0]);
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
