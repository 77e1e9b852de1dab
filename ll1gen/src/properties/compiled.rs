//! Generated code, against brute force and the interpreter.

use ll1gen_tests::proof::{Batch, Written, seeds};

use super::Case;

/// Compiling is slow, so most of the cases are those that are easiest to get wrong.
fn hard_seeds() -> Vec<u64> {
    let mut room = [10, 5, 2].map(|count| seeds(count).count());
    let accepted = (seeds(5000).start..)
        .filter_map(Case::new)
        .filter(|it| it.parser.is_some() && it.keeps_language());
    let mut chosen = Vec::new();
    for case in accepted.filter(|case| case.written.productions.len() >= 5) {
        let kind = match &case {
            case if case.has_delayed_marker() && case.source.text.contains("span") => 0,
            case if case.is_rewritten() => 1,
            _ => 2,
        };
        if room[kind] > 0 {
            room[kind] -= 1;
            chosen.push(case.seed);
        } else if room == [0; 3] {
            break;
        }
    }
    chosen
}

#[test]
fn compiled_loops_agree_with_the_table_driver_and_run_the_written_actions() {
    let mut batch = Batch::default();
    let chosen = hard_seeds();
    let cases = || chosen.iter().copied().filter_map(Case::new);
    for case in cases() {
        batch.add(&case.source.text, &Written::probe());
    }
    let probes = batch.build();
    for (number, case) in cases().enumerate() {
        let texts: Vec<_> = (0..3).flat_map(|round| case.oracle.texts(round)).collect();
        let answers = probes.ask(number, &texts);
        for ((text, answer), interpreted) in texts.iter().zip(answers).zip(case.interpret(&texts)) {
            let (transcript, actions) = answer.rsplit_once('=').expect("a tree, then actions");
            assert!(
                transcript == interpreted,
                "on {text:?}\n{transcript}\nis not\n{interpreted}"
            );
            assert_eq!(
                case.oracle.judge_tree(text, transcript),
                Ok(()),
                "on {text:?}"
            );
            assert_eq!(
                case.oracle.judge_language(text, transcript),
                Ok(()),
                "on {text:?}"
            );
            if !transcript.starts_with('!') {
                assert_eq!(
                    Some(actions),
                    case.oracle.actions(text).as_deref(),
                    "on {text:?}"
                );
            }
        }
    }
}
