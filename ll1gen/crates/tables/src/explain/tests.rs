//! What the search finds for the classic conflicts.

use ll1gen_grammar::diagnostic::{Diagnostic, Source};

use crate::{Rewriting, Text, build};

fn errors(text: &str) -> Vec<Diagnostic> {
    let source = Source::new("g.ll1", text);
    let text = Text { source: &source, read: |source| ll1gen_syntax::read(source).0 };
    build(text, &(text.read)(&source).expect("a grammar"), Rewriting::Automatic).1
}

fn examples(error: &Diagnostic) -> Vec<&str> {
    let lines = error.notes.iter().filter_map(|note| note.lines().nth(1));
    lines.filter(|line| line.contains('•')).map(str::trim).collect()
}

/// The title of each error's fix.
fn fixes(errors: &[Diagnostic]) -> Vec<Option<&str>> {
    errors.iter().map(|it| it.fixes.first().map(|it| &*it.title)).collect()
}

#[test]
fn an_ambiguity_gets_its_shortest_sentence() {
    for (grammar, shortest) in
        [("E -> E - E | n", "n - n • - n"), ("S -> i S | i S e S | x", "i i x • e x")]
    {
        assert_eq!(examples(&errors(grammar)[0])[0], shortest);
    }
}

#[test]
fn a_choice_that_comes_too_early_gets_a_sentence_for_each_side() {
    let errors = errors("S -> A : | B =\nA -> T | A T\nB -> V | B V\nT -> n\nV -> n");
    let sentences = examples(&errors[0]);
    assert!(sentences[0].ends_with(':') && sentences[1].ends_with('='), "{sentences:?}");
}

#[test]
fn each_cause_is_told_once_and_all_in_one_run() {
    let errors =
        errors("S -> i S | i S e S | E ; | ( E ) !\nE -> E - E | n | A | B\nA -> x\nB -> x");
    assert_eq!(errors.len(), 3, "{errors:?}");
}

#[test]
fn the_level_of_an_arrow_goes_to_the_arrow() {
    let errors = errors("%token ID /x/\n%left \"+\"\ne = e \"+\" e | ID \"=>\" e | ID ;");
    assert_eq!(fixes(&errors), [Some("Add `%right \"=>\"`")]);
}

#[test]
fn a_fix_is_found_beside_a_conflict_that_a_long_peek_settles() {
    let errors = errors(
        "S -> i S | i S e S | A x T T T y | B x T T T z\nA -> n\nB -> n\nT -> a | b | c | d",
    );
    assert_eq!(errors.len(), 1);
    assert!(errors[0].fixes.first().is_some_and(|it| it.title.contains("%greedy")), "{errors:?}");
}

#[test]
fn an_open_end_under_a_tower_of_rules_is_one_cause() {
    for height in [2, 5, 13] {
        let level = |it| format!("e{it} = e{it} \"op{it}\" e{0} | e{0} ;\n", it + 1);
        let tower = String::from_iter((0..height).map(level));
        let errors =
            errors(&format!(r#"{tower}e{height} = "n" | "(" e0 ")" | "if" e0 "then" e0 ;"#));
        assert_eq!(fixes(&errors), [Some("Mark `e0` as `%greedy`")], "{height}");
    }
}

#[test]
fn many_open_ends_under_a_tower_are_one_cause() {
    let errors = errors(
        r#"expr = or ; or = or "|" and | and ; and = and "&" cmp | cmp ; cmp = cmp "<" sum | sum ;
        sum = sum "+" product | product ; product = product "*" app | app ; app = app atom | atom ;
        atom = "n" | "fun" expr | "let" expr "in" expr | "if" expr "then" expr ("else" expr)? ;"#,
    );
    assert_eq!(fixes(&errors), [Some("Mark `or` as `%greedy`")]);
}

#[test]
fn a_call_that_may_go_on_or_end_its_statement_is_made_greedy() {
    let errors = errors(
        r#"block = stat* ; stat = call | ";" ; call = prefix "(" "n"? ")" ;
        prefix = "n" | call | "(" "n" ")" ;"#,
    );
    assert_eq!(fixes(&errors), [Some("Mark `call` as `%greedy`")]);
}
