//! Generated code, against brute force and the interpreter.

use ll1gen_tests::{Batch, Written, seeds};

use super::Case;
use ll1gen_grammar::{Grammar, Meaning, Reduction, Slot};

/// Compiling is slow, so most of the cases are those that are easiest to get wrong. Those are rare, so
/// the search first tries seeds that are known to give one.
fn hard_seeds() -> Vec<u64> {
    let choose =
        |known: &[u64], is_worth_compiling: fn(&Grammar) -> bool, is_hard: fn(&Case) -> bool| {
            let wanted = seeds(known.len() as u64);
            let first = known.iter().copied().filter(|_| wanted.start == 0);
            let cases = first
                .chain(seeds(5000).start..)
                .filter_map(|seed| Case::accepted(seed, is_worth_compiling));
            let accepted = cases.filter(|it| it.keeps_language());
            let hard = accepted.filter(|it| it.written.productions.len() >= 5 && is_hard(it));
            Vec::from_iter(hard.map(|it| it.seed).take(wanted.clone().count()))
        };
    let sees_spans = |it: &Grammar| seeing_spans(it).next().is_some();
    [
        choose(&[30, 31, 53, 61], sees_spans, Case::has_delayed_marker),
        choose(&[30, 1211, 1477], sees_an_empty_start, |_| true),
        choose(&[1139, 2367, 4370, 4974], sees_spans, Case::has_outcome_rows),
        choose(&[179, 287], |_| true, Case::is_rewritten),
        choose(&[175], |_| true, |it| !it.is_rewritten()),
    ]
    .concat()
}

fn seeing_spans(grammar: &Grammar) -> impl Iterator<Item = &Reduction> {
    let reductions = grammar.reductions.iter();
    reductions.filter(|it| matches!(&it.meaning, Meaning::Action(action) if action.uses_span))
}

/// Whether an action sees the span of an empty phrase that can start another.
fn sees_an_empty_start(grammar: &Grammar) -> bool {
    let starts_another = |rule| {
        let mut reductions = grammar.reductions.iter();
        reductions.any(|it| it.operands.len() > 1 && it.operands[0].slot == Slot::Rule(rule))
    };
    seeing_spans(grammar).any(|it| it.operands.is_empty() && starts_another(it.rule))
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
            assert!(transcript == interpreted, "on {text:?}\n{transcript}\nis not\n{interpreted}");
            assert_eq!(case.oracle.judge_tree(text, transcript), Ok(()), "on {text:?}");
            assert_eq!(case.oracle.judge_language(text, transcript), Ok(()), "on {text:?}");
            if !transcript.starts_with('!') {
                assert_eq!(Some(actions), case.oracle.actions(text).as_deref(), "on {text:?}");
            }
        }
    }
}
