//! What refused grammars are told.

use ll1gen_tests::proof::seeds;

use super::Case;
use crate::diagnostic::Diagnostic;
use crate::rewrite;

/// The tokens of an example, one letter each; `None` if it is cut short.
fn example(note: &str) -> Option<String> {
    let line = note.lines().nth(1).filter(|line| !line.contains('…'))?;
    Some(line.replace("NAME", "n").replace([' ', '•'], ""))
}

fn check_examples(case: &Case, error: &Diagnostic) {
    let oracle = &case.oracle;
    let starting = |start: &'static str| {
        error
            .notes
            .iter()
            .filter(move |note| note.starts_with(start))
    };
    match error.code {
        "E0401" => {
            let note = starting("this input has two trees")
                .next()
                .expect("an example");
            assert!(
                example(note).is_none_or(|it| oracle.is_ambiguous(&it)),
                "{note}"
            );
        }
        "E0405" => {
            let sentences = oracle.random_sentences(&mut fastrand::Rng::with_seed(0), 3000);
            assert!(
                sentences.iter().any(|it| oracle.is_ambiguous(it)),
                "no cycle shows"
            );
        }
        _ => {
            assert!(!error.message.contains("ambiguous"));
            for note in starting("one way").chain(starting("the other way")) {
                assert!(
                    example(note).is_none_or(|it| oracle.bnf.accepts(&it)),
                    "{note}"
                );
            }
        }
    }
}

#[test]
fn a_conflict_is_told_truly_and_in_the_written_rules() {
    let mut ambiguities = 0;
    for case in seeds(400)
        .filter_map(Case::new)
        .filter(|case| case.parser.is_none())
    {
        let rewritten = rewrite::rewrite(&case.written).grammar;
        let made_up = rewritten.rules.iter().skip(case.written.rules.len());
        let errors: Vec<_> = case.diagnostics.iter().filter(|it| it.is_error()).collect();
        assert!(!errors.is_empty());
        for error in errors {
            assert_ne!(
                error.code, "E0406",
                "a small grammar needs no more than the limit"
            );
            check_examples(&case, error);
            ambiguities += usize::from(error.code == "E0401");
            let text = error.render(&case.source, false);
            let leaked = made_up.clone().find(|rule| text.contains(&rule.name));
            assert_eq!(leaked.map(|rule| &rule.name), None);
        }
    }
    assert!(ambiguities >= 30, "only {ambiguities} ambiguities");
}
