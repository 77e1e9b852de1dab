//! Rewriting towards LL(1): grammar in, grammar out.
//!
//! Every production ends with a reduce marker, here `@1` and `@2`. The steps treat markers as
//! ordinary symbols and never reorder them, so actions and trees stay those of the grammar as written:
//!
//! ```text
//! E -> E + T @1 | T @2      becomes      E  -> T @2 E'
//!                                        E' -> + T @1 E' | ε
//! ```
//!
//! [`rewrite`] runs them in order: `precedence`, `left_recursion`, `greedy`, then `factor` and `open`
//! under `determinise`. Nothing here has to be right about LL(1): the table of the result decides.

mod determinise;
mod draft;
mod factor;
mod greedy;
mod left_recursion;
mod open;
mod precedence;
#[cfg(test)]
mod tests;
mod yacc;

pub use determinise::{Failure, KeywordPriority, KeywordWin};
pub use left_recursion::Obstacle;

use crate::states::Bnf;
use determinise::{Budget, Determiniser, Priorities};
use draft::Draft;
use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::Span;
use precedence::Delimiting;
use yacc::Yacc;

#[derive(Debug)]
pub struct Rewritten {
    /// Rule ids are kept. A rule that nothing reaches has no productions.
    pub grammar: Grammar,
    /// If there is any, rewriting stopped at it.
    pub obstacles: Vec<Obstacle>,
    /// The choices that rewriting tried and failed to settle, one for each cause.
    pub failures: Vec<Failure>,
    pub keyword_wins: Vec<KeywordWin>,
    /// Each `%greedy` that settled nothing.
    pub idle_greedy: Vec<Span>,
}

impl Rewritten {
    fn new(draft: Draft) -> Self {
        Self {
            idle_greedy: draft.greedy.idle(),
            grammar: draft.finish(),
            obstacles: Vec::new(),
            failures: Vec::new(),
            keyword_wins: Vec::new(),
        }
    }
}

/// Applies each step only where a conflict calls for it.
pub fn rewrite(written: &Grammar) -> Rewritten {
    let mut draft = Draft::new(written);
    let mut obstacles = left_recursion::obstacles(&draft);
    // Now an operator rule is an operand and a loop, and is no longer left-recursive.
    if written.has_levels() {
        let bnf = Bnf::new(written);
        let yacc = Yacc::new(&bnf);
        let delimiting = yacc.as_ref().map_or(Delimiting::Always, |_| Delimiting::WhereYaccDoes);
        let bounds = precedence::apply(&mut draft, delimiting);
        if let Some(mismatch) = yacc.and_then(|yacc| yacc.first_mismatch(&draft, &bounds)) {
            (draft, obstacles) = (Draft::new(written), vec![Obstacle::Levels(mismatch)]);
        }
    }
    if obstacles.is_empty() {
        // Now no rule is left-recursive, so expanding a leading rule always ends.
        obstacles = left_recursion::remove(&mut draft);
    }
    draft.apply_greedy();
    if !obstacles.is_empty() {
        return Rewritten { obstacles, ..Rewritten::new(draft) };
    }
    // A failure may turn out to stem from a soft keyword factored long before: then start over.
    let (mut budget, mut priorities) = (Budget::new(written), Priorities::default());
    loop {
        let mut determiniser = Determiniser::new(draft.clone(), &mut budget, &mut priorities);
        determiniser.run();
        if let Some((draft, failures, keyword_wins)) = determiniser.finish() {
            return Rewritten { failures, keyword_wins, ..Rewritten::new(draft) };
        }
    }
}

/// The grammar as written, with no more than its `%greedy` marks applied.
pub fn only_greedy(written: &Grammar) -> Rewritten {
    let mut draft = Draft::new(written);
    draft.apply_greedy();
    Rewritten::new(draft)
}
