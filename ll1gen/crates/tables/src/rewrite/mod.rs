//! Rewriting towards LL(1): grammar in, grammar out.
//!
//! Every step treats reduce markers as ordinary symbols and never reorders them, so actions and
//! trees stay those of the grammar as written. Nothing here has to be right about LL(1): the table
//! of the result decides.

mod draft;
mod factor;
mod greedy;
mod left_recursion;
mod open;
mod precedence;
mod settle;
mod yacc;

pub use left_recursion::Knot;
pub use settle::{Failure, Hardness, KeywordWin};

use crate::states::Bnf;
use draft::Draft;
use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::Span;
use precedence::Delimiting;
use settle::{Memory, Settler};
use yacc::Yacc;

#[derive(Debug)]
pub struct Rewritten {
    /// Rule ids are kept. A rule that nothing reaches has no productions.
    pub grammar: Grammar,
    /// Left recursion that cannot be removed. If there is any, rewriting stopped at it.
    pub knots: Vec<Knot>,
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
            knots: Vec::new(),
            failures: Vec::new(),
            keyword_wins: Vec::new(),
        }
    }
}

/// Applies each step only where a conflict calls for it.
pub fn rewrite(written: &Grammar) -> Rewritten {
    let mut draft = Draft::new(written);
    let mut knots = left_recursion::knots(&draft);
    // Now an operator rule is an operand and a loop, and is no longer left-recursive.
    if written.has_levels() {
        let bnf = Bnf::new(written);
        let yacc = Yacc::new(&bnf);
        let delimiting = yacc.as_ref().map_or(Delimiting::Always, |_| Delimiting::WhereYaccDoes);
        let bounds = precedence::apply(&mut draft, delimiting);
        if let Some(mismatch) = yacc.and_then(|yacc| yacc.first_mismatch(&draft, &bounds)) {
            (draft, knots) = (Draft::new(written), vec![Knot::Levels(mismatch)]);
        }
    }
    if knots.is_empty() {
        // Now no rule is left-recursive, so expanding a leading rule always ends.
        knots = left_recursion::remove(&mut draft);
    }
    draft.apply_greedy();
    if !knots.is_empty() {
        return Rewritten { knots, ..Rewritten::new(draft) };
    }
    // A failure may turn out to stem from a soft keyword factored long before: then start over.
    let mut memory = Memory::new(written);
    loop {
        let mut settler = Settler::new(draft.clone(), &mut memory);
        settler.run();
        if let Some((draft, failures, keyword_wins)) = settler.finish() {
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
