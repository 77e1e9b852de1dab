//! `classify`, `words` and `compare`.

use ll1gen_tests::{Folder, Output, textbook};
use serde_json::{Value, json};

use super::{book, items, lua, on, strings};

fn compare(first: &str, second: &str, args: &[&str]) -> Output {
    let folder = Folder::new();
    folder.write("g.ll1", first).write("h.ll1", second);
    folder.ll1gen(&[&["compare", "g.ll1", "h.ll1"], args].concat())
}

#[test]
fn a_classification_shows_its_evidence() {
    insta::assert_snapshot!(book("dangling_else", "classify", &[]).succeeds().stdout);
}

#[test]
fn faulty_rules_are_named() {
    let grammar = "S -> S a | A | D\nA -> B | b\nB -> A\nD -> d D\nU -> u";
    let classes = on(grammar, "classify", &["--json"]).succeeds().json();
    assert_eq!(classes["left_recursive"], json!(["S", "A", "B"]));
    assert_eq!(classes["cyclic"], json!(["A", "B"]));
    assert_eq!(classes["unreachable"], json!(["U"]));
    assert_eq!(classes["unproductive"], json!(["D"]));
    assert_eq!(classes["ambiguous"]["sentence"], json!(["b"]));
}

#[test]
fn unambiguous_is_said_only_with_a_proof() {
    let palindromes = on("S -> a S a | b S b | ε", "classify", &[]).succeeds();
    assert!(!palindromes.stdout.contains("unambiguous"));
    palindromes.prints("The search stopped at the limit of");
    book("more_as", "classify", &[]).prints("unambiguous, since it is SLR(1)");
}

#[test]
fn a_witness_is_one_that_the_declarations_leave() {
    let classes = on("%left +\nE -> E + E | E * E | n", "classify", &["--json"]).json();
    assert!(strings(&classes["ambiguous"]["sentence"]).contains(&"*"), "{classes}");
}

#[test]
fn trees_that_would_look_alike_show_where_they_differ() {
    for grammar in ["S -> a | a", r#"s = "a"* "a"? ;"#, r#"s = _x | "a" ; _x = "a" ;"#] {
        let witness = &on(grammar, "classify", &["--json"]).json()["ambiguous"];
        assert_eq!(witness["sentence"], json!(["a"]));
        assert_ne!(witness["trees"][0], witness["trees"][1]);
    }
}

#[test]
fn any_entry_may_be_the_ambiguous_one() {
    let classes = on(r#"pub a = "x" ; pub b = b b | "y" ;"#, "classify", &["--json"]).json();
    assert_eq!(classes["ambiguous"]["sentence"], json!(["y", "y", "y"]));
}

#[test]
fn lua_is_unambiguous_with_its_declarations() {
    let classes = on(&lua(), "classify", &["--json"]).succeeds().json();
    assert_eq!((&classes["rewrites_to_ll1"], &classes["ambiguous"]), (&json!(true), &Value::Null));
}

#[test]
fn words_end_with_the_language_or_at_a_stated_limit() {
    let finite = on("S -> b | a c | ε", "words", &["--max-len", &usize::MAX.to_string()]);
    assert_eq!(finite.succeeds().text(), "ε\nb\na c\n");
    let cut = book("boolean", "words", &["--max-len", "99", "--limit", "5", "--json"]).succeeds();
    assert_eq!((items(&cut.json()["words"]).len(), &cut.json()["complete"]), (5, &json!(false)));
    cut.says("stopped at the limit of 5 sentences; the list is complete below 3 tokens");
    on("S -> a S", "words", &["--max-len", "9"]).succeeds().says("there is no sentence");
}

#[test]
fn words_of_a_rule_in_full_notation() {
    let words = on(&lua(), "words", &["--max-len", "3", "--start", "parlist"]).succeeds();
    assert_eq!(words.stdout, "\"...\"\nNAME\nNAME \",\" \"...\"\nNAME \",\" NAME\n");
}

#[test]
fn nonassoc_removes_sentences() {
    let declared = "%nonassoc <\nE -> E < E | n";
    assert_eq!(on(declared, "words", &["--max-len", "7"]).stdout, "n\nn < n\n");
    compare(declared, "E -> n | n < n", &["--max-len", "7"]).succeeds();
}

#[test]
fn rewritten_grammars_have_the_same_sentences() {
    for (first, second) in [
        ("brackets_cyclic", "brackets_ll1"),
        ("expr", "expr_ll1"),
        ("digits", "digits_ll1"),
        ("dangling_else", "dangling_else_factored"),
    ] {
        let same = book(first, "compare", &[&textbook::path(second), "--max-len", "10"]);
        assert_eq!(
            same.succeeds().text(),
            "The grammars have the same sentences of at most 10 tokens.\n"
        );
    }
}

#[test]
fn compare_names_the_grammar_that_has_the_sentence() {
    let (nested, all) = ("S -> ( S ) | ε", "S -> ( S ) S | ε");
    compare(nested, all, &["--max-len", "3"]).succeeds();
    compare(nested, all, &["--max-len", "4"])
        .exits(1)
        .prints("In h.ll1 but not in g.ll1: ( ) ( )\n");
    compare("S -> a | ε", "S -> a", &["--max-len", "0"])
        .exits(1)
        .prints("In g.ll1 but not in h.ll1: ε\n");
}

#[test]
fn compare_matches_tokens_across_notations() {
    let full = "%token PLUS \"+\"\n%token id /[a-z]+/\nsum = id ++ PLUS ;";
    compare(full, "E -> E + id | id", &["--max-len", "9"]).succeeds();
}

#[test]
fn compare_finds_a_slip_in_a_large_grammar() {
    let slip = lua().replace(r#""goto" target:NAME"#, r#""goto" target:namelist"#);
    let found = compare(&lua(), &slip, &["--max-len", "8", "--json"]).exits(1).json();
    let sentence = strings(&found["difference"]["sentence"]);
    assert_eq!(sentence, ["goto", "NAME", ",", "NAME"]);
}
