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

pub use determinise::{KeywordPriority, KeywordWin};
pub use draft::number_names;
pub use left_recursion::{Obstacle, obstacles};

use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::Span;

use crate::states::States;
use determinise::{Budget, Determiniser, Priorities};
use draft::Draft;
use precedence::Delimiting;

#[derive(Debug)]
pub struct Rewritten {
    /// Rule ids are kept. A rule that nothing reaches has no productions.
    pub grammar: Grammar,
    /// Whether no `Obstacle` stopped it, and levels mean what they do in yacc.
    pub is_faithful: bool,
    pub keyword_wins: Vec<KeywordWin>,
    /// Each `%greedy` that settled nothing.
    pub idle_greedy: Vec<Span>,
}

impl Rewritten {
    fn new(draft: Draft, is_faithful: bool, keyword_wins: Vec<KeywordWin>) -> Self {
        Self {
            idle_greedy: draft.greedy.idle(),
            grammar: draft.finish(),
            is_faithful,
            keyword_wins,
        }
    }
}

/// When to give up. A conflict that fails nearly always stays, and each costs its whole budget.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    UntilFirstFailure,
    Everything,
}

/// Applies each step only where a conflict calls for it. `states` are the grammar's, if it has levels.
pub fn rewrite(written: &Grammar, states: Option<&States>, effort: Effort) -> Rewritten {
    let mut draft = Draft::new(written);
    let mut is_faithful = obstacles(&draft.grammar, &draft.firsts).is_empty();
    // Now an operator rule is an operand and a loop, and is no longer left-recursive.
    if written.has_levels() {
        let yacc = states.filter(|it| it.are_yaccs());
        let bounds = precedence::apply(
            &mut draft,
            yacc.map_or(Delimiting::Always, |_| Delimiting::WhereYaccDoes),
        );
        if yacc.is_some_and(|yacc| !yacc::agrees(yacc, &draft, &bounds)) {
            (draft, is_faithful) = (Draft::new(written), false);
        }
    }
    // Now no rule is left-recursive, so expanding a leading rule always ends.
    is_faithful = is_faithful && left_recursion::remove(&mut draft);
    draft.apply_greedy();
    if !is_faithful {
        return Rewritten::new(draft, false, Vec::new());
    }
    // A failure may turn out to stem from a soft keyword factored long before: then start over.
    let (mut budget, mut priorities) = (Budget::new(written), Priorities::default());
    loop {
        let mut determiniser =
            Determiniser::new(draft.clone(), &mut budget, &mut priorities, effort);
        determiniser.run();
        if let Some((draft, keyword_wins)) = determiniser.finish() {
            return Rewritten::new(draft, true, keyword_wins);
        }
    }
}

/// The grammar as written, with no more than its `%greedy` marks applied.
pub fn only_greedy(written: &Grammar) -> Rewritten {
    let mut draft = Draft::new(written);
    draft.apply_greedy();
    Rewritten::new(draft, true, Vec::new())
}
