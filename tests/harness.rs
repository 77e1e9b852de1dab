//! The helpers that other tests trust.

use std::collections::BTreeSet;

use ll1gen_tests::random::{END, Grammar};
use ll1gen_tests::{textbook, workspace_root};

fn grammar(productions: &[(char, &str)]) -> Grammar {
    let productions = productions.iter().map(|&(lhs, rhs)| (lhs, rhs.to_owned()));
    Grammar { productions: productions.collect() }
}

#[test]
fn brute_force_counts_balanced_brackets_as_catalan_did() {
    let brackets = grammar(&[('S', "SS"), ('S', "aSb"), ('S', "")]);
    assert_eq!(brackets.sentences(8).len(), 1 + 1 + 2 + 5 + 14);
    assert_eq!(brackets.next_tokens("ab"), BTreeSet::from(['a', END]));
    assert_eq!(brackets.next_tokens("aab"), BTreeSet::from(['a', 'b']));
    assert!(!brackets.is_prefix("abb"));
    assert!(brackets.is_reduced());
}

#[test]
fn brute_force_sees_dead_ends() {
    let dead_end = grammar(&[('S', "a"), ('S', "bA"), ('A', "bA")]);
    assert_eq!(dead_end.next_tokens(""), BTreeSet::from(['a']));
    assert!(!dead_end.is_reduced());
    assert!(!grammar(&[('S', "a"), ('A', "b")]).is_reduced());
}

#[test]
fn every_textbook_grammar_has_its_answers() {
    let files = std::fs::read_dir(workspace_root().join("tests/textbook")).unwrap();
    let grammars =
        files.filter(|file| file.as_ref().unwrap().path().extension() == Some("ll1".as_ref()));
    assert_eq!(grammars.count(), textbook::all().len());
}
