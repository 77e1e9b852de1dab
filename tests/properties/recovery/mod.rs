//! `%recover` on random grammars, in compiled loops and in packed tables.

use ll1gen_grammar::{Origin, Type};
use ll1gen_tests::{Batch, Written, seeds};

use super::Case;

const COUNTS_DROPS: &str = "%{
thread_local!(pub static DROPPED: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
impl<const TYPE: u8> Drop for V<TYPE> {
    fn drop(&mut self) { DROPPED.set(DROPPED.get() + 1) }
}
%}
";

/// With `%recover` on every other rule.
fn recovering(case: &Case) -> String {
    let rules = case.written.rules.iter().filter(|it| it.origin == Origin::Written);
    let blocks = rules.skip(case.seed as usize % 2).step_by(2).map(|rule| {
        let (note, end) = if rule.ty == Type::Unit { ("note::<0>", ";") } else { ("note", "") };
        format!("%recover {} {{ {note}(log, format!(\"re{{span:?}}\"), &[]){end} }}\n", rule.name)
    });
    format!("{}{COUNTS_DROPS}{}", case.source.text, String::from_iter(blocks))
}

/// A second entry, too long to compile.
fn packed(grammar: &str) -> String {
    let parts = (0..4).map(|it| format!("p{it} = {};\n", "\"a\" ".repeat(240)));
    format!("{grammar}%start S padding\npadding = p0 p1 p2 p3 ;\n{}", String::from_iter(parts))
}

#[test]
fn actions_run_on_what_repair_leaves_sound() {
    let is_rich = |it: &ll1gen_grammar::Grammar| {
        it.productions.len() >= 6
            && it.rules.iter().filter(|it| matches!(it.ty, Type::Rust { .. })).count() >= 2
    };
    let cases = (seeds(5000).start..).filter_map(|seed| Case::accepted(seed, is_rich));
    let cases = Vec::from_iter(cases.filter(Case::keeps_language).take(seeds(4).count()));
    let mut batch = Batch::default();
    for case in &cases {
        batch.add(&recovering(case), include_str!("probe.rs"));
    }
    for case in cases.iter().step_by(3) {
        let grammar = packed(&recovering(case));
        let generated = ll1gen::generate("g.ll1", &grammar);
        assert!(
            generated.code().is_some_and(|it| !it.contains("macro_rules! advance")),
            "{generated:?}"
        );
        let (recovering, plain) = (include_str!("probe.rs"), Written::probe());
        let both = format!(
            "mod recovering {{ use super::*; {recovering} pub fn run(it: &str) {{ probe(it); }} }}
            mod plain {{ use super::*; {plain} pub fn run(it: &str) -> String {{ probe(it) }} }}
            fn probe(input: &str) -> String {{ recovering::run(input); plain::run(input) }}"
        );
        batch.add(&grammar, &both);
    }
    let (probes, mut answers) = (batch.build(), Vec::new());
    let texts = |case: &Case| Vec::from_iter((0..3).flat_map(|round| case.oracle.texts(round)));
    for (number, case) in cases.iter().enumerate() {
        answers.extend(probes.ask(number, &texts(case)));
    }
    for kind in ["valid", "spoiled", "exact"] {
        assert!(answers.iter().filter(|it| *it == kind).count() > 20, "too few are {kind}");
    }
    for (number, case) in (cases.len()..).zip(cases.iter().step_by(3)) {
        for (text, answer) in texts(case).iter().zip(probes.ask(number, &texts(case))) {
            let (transcript, actions) = answer.rsplit_once('=').expect("a tree, then actions");
            assert_eq!(case.oracle.judge_tree(text, transcript), Ok(()), "on {text:?}");
            assert_eq!(case.oracle.judge_language(text, transcript), Ok(()), "on {text:?}");
            if !transcript.starts_with('!') {
                assert_eq!(Some(actions), case.oracle.actions(text).as_deref(), "on {text:?}");
            }
        }
    }
}
