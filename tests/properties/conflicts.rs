//! What refused grammars are told.

use ll1gen_tests::seeds;

use super::Case;
use ll1gen::pipeline::{self, Rewriting};
use ll1gen_grammar::Production;
use ll1gen_grammar::analysis::{Firsts, cyclic_rules};
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::ordered::Set;
use ll1gen_workbench::interpret::Interpreter;

/// The tokens of an example, one letter each; `None` if it is cut short.
fn example(note: &str) -> Option<String> {
    let line = note.lines().nth(1).filter(|line| !line.contains('…'))?;
    Some(line.replace("NAME", "n").replace([' ', '•'], ""))
}

fn check_examples(case: &Case, error: &Diagnostic) {
    let oracle = &case.oracle;
    let starting =
        |start: &'static str| error.notes.iter().filter(move |note| note.starts_with(start));
    match error.code {
        "E0401" => {
            let note = starting("this input has two trees").next().expect("an example");
            assert!(example(note).is_none_or(|it| oracle.is_ambiguous(&it)), "{note}");
        }
        "E0405" => {
            let sentences = oracle.random_sentences(&mut fastrand::Rng::with_seed(0), 3000);
            assert!(sentences.iter().any(|it| oracle.is_ambiguous(it)), "no cycle shows");
        }
        _ => {
            assert!(!error.message.contains("ambiguous"));
            for note in starting("one way").chain(starting("the other way")) {
                assert!(example(note).is_none_or(|it| oracle.bnf.accepts(&it)), "{note}");
            }
        }
    }
}

#[test]
fn a_conflict_is_told_truly_and_in_the_written_rules() {
    let (mut ambiguities, mut edits) = (0, 0);
    for case in seeds(160).filter_map(Case::new).filter(|case| case.parser.is_none()) {
        let rewritten = ll1gen_tables::rewritten(&case.written).grammar;
        let made_up = rewritten.rules.iter().skip(case.written.rules.len());
        let errors: Vec<_> = case.diagnostics.iter().filter(|it| it.is_error()).collect();
        assert!(!errors.is_empty());
        for error in errors {
            assert_ne!(error.code, "E0406", "a small grammar needs no more than the limit");
            check_examples(&case, error);
            edits += usize::from(check_fix(&case, error));
            ambiguities += usize::from(error.code == "E0401");
            let text = error.render(&case.source, false);
            let leaked = made_up.clone().find(|rule| text.contains(&rule.name));
            assert_eq!(leaked.map(|rule| &rule.name), None);
        }
    }
    assert!(ambiguities >= 30 && edits >= 10, "only {ambiguities} ambiguities, {edits} edits");
}

/// The grammar's text after doing what the message says, if that is a plain edit.
fn with_fix(case: &Case, error: &Diagnostic) -> Option<String> {
    let (mut text, help) = (case.source.text.clone(), error.help.as_ref()?);
    if let Some(place) = error.secondary.iter().find(|it| it.text.contains("%greedy")) {
        text.insert_str(place.span.start(), "%greedy ");
        return Some(text);
    }
    let quoted = help.strip_prefix("declare how tightly")?.lines().next()?;
    for words in quoted.split('`').skip(1).step_by(2) {
        if words.starts_with("%left") || words.starts_with("%right") {
            text += &format!("{words}\n");
        } else if !words.starts_with('%') {
            let productions = case.written.productions.iter().rev();
            let begins_so =
                |it: &&Production| case.written.sequence_text(it.symbols().take(2)) == words;
            for production in productions.filter(begins_so) {
                text.insert_str(production.span.end(), " %prec APPLY");
            }
        }
    }
    Some(text)
}

/// A suggested edit must remove its conflict, and own up to what it loses. Returns whether there is one.
fn check_fix(case: &Case, error: &Diagnostic) -> bool {
    // With a cycle, so many causes read alike that the words cannot tell which one went.
    let has_cycle = !cyclic_rules(&case.written, &Firsts::new(&case.written)).is_empty();
    let Some(text) = with_fix(case, error).filter(|_| !has_cycle) else {
        return false;
    };
    let (source, fixed) = super::read(&text);
    let (parser, diagnostics) = pipeline::compile(&source, &fixed, Rewriting::Automatic);
    let ways = |it: &Diagnostic| {
        let heads = it.notes.iter().filter_map(|note| note.lines().next());
        let ways = heads.filter_map(|head| head.split_once("way, with "));
        let examples = Vec::from_iter(it.notes.iter().filter_map(|note| example(note)).take(1));
        (it.message.clone(), examples, Set::from_iter(ways.map(|it| it.1.replace("%greedy ", ""))))
    };
    assert!(diagnostics.iter().all(|it| ways(it) != ways(error)), "{text}");

    let lost = error.notes.iter().find(|it| it.contains("also refuses"));
    if let Some((lost, parser)) = lost.and_then(|it| example(it)).zip(parser) {
        let tree = Interpreter::new(&parser).parse(fixed.entries[0], &lost);
        assert!(case.oracle.bnf.accepts(&lost) && !tree.unwrap().errors().is_empty(), "{lost}");
    }
    true
}
