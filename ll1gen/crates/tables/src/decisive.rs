//! Lets a test settle a conflict that shows only later.
//!
//! In `s -> !"x" a | b`, the two ways go on together, and that loses no sentence. But if `a` and `b`
//! cannot be told apart in the end, the test must choose at the start. So each test that had a rival
//! is tried as decisive, and stays so on the tokens where that removes conflicts.

use ll1gen_grammar::{Grammar, TerminalSet};

use crate::states::{Decisive, PeekBudget, States};

/// For one test, so many tokens are each tried without.
const TOKENS_TRIED: usize = 24;

/// `states` have looked further, and so has the result.
pub(crate) fn with_decisive_tests(
    mut states: States,
    written: &Grammar,
    budget: PeekBudget,
    steps: &mut usize,
) -> States {
    let mut decisive = Decisive::new();
    for (span, tokens) in states.contenders.clone() {
        let mut attempt = |tokens: TerminalSet, most: usize| {
            let mut trial = decisive.clone();
            trial.insert(span, tokens);
            let mut states = States::with_decisive(written, trial.clone(), steps).ok()?;
            states.look_further(budget);
            (states.conflicts.len() <= most).then_some((trial, states))
        };
        let Some(fewer) = states.conflicts.len().checked_sub(1) else { break };
        let Some(mut best) = attempt(tokens.clone(), fewer) else { continue };
        for token in tokens.iter().take(TOKENS_TRIED) {
            let narrower = best.0[&span].difference(&TerminalSet::of(token));
            best = attempt(narrower, best.1.conflicts.len()).unwrap_or(best);
        }
        (decisive, states) = best;
    }
    states
}
