//! Generated parsers, compiled and run.

mod advice;
mod context;
mod depth;
mod fixes;
mod limits;
mod messages;
mod names;
mod outcomes;
mod precedence;
mod spans;
mod streams;
mod textbook;
mod values;
mod views;

use ll1gen_tests::{Batch, Probes};

/// Parser 0 is that of `grammar`, and its probe may use the tree checks.
#[track_caller]
fn compile(grammar: &str, probe: &str) -> Probes {
    let mut batch = Batch::default();
    batch.add(grammar, &[Batch::TREE_CHECKS, probe].concat());
    batch.build()
}

/// Compares all the answers at once, so that a failure shows every one that is wrong.
#[track_caller]
fn assert_answers(probes: &Probes, parser: usize, cases: &[(&str, &str)]) {
    let inputs: Vec<_> = cases.iter().map(|case| case.0).collect();
    let answers = cases.iter().zip(probes.ask(parser, &inputs));
    let wrong: String = answers
        .filter(|((_, wanted), answer)| answer != wanted)
        .map(|((input, wanted), answer)| {
            format!("on {input:.100}\n  wanted {wanted}\n  got    {answer:.600}\n")
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// The codes of all that ll1gen says about a grammar.
fn codes(grammar: &str) -> Vec<String> {
    let generated = ll1gen::generate("g.ll1", grammar);
    generated.diagnostics().map(|it| it.code().to_owned()).collect()
}
