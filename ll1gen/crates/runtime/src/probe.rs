//! Finds out whether a stack would take a token, and changes nothing.
//!
//! The stack may be the driver's, a test's or a compiled loop's, so it is seen through a function.
//! Most probes end in the first row.

use super::alloc::vec::Vec;
use super::host::{Rule, Tables, TokenKind};
use super::reader::Need;
use super::shortcuts::{Place, Shortcuts, Walk};
use super::step::{Question, Step};

#[derive(PartialEq, Eq)]
pub enum Fit {
    Taken,
    Refused,
    /// The stack runs out before the token.
    Passed,
}

#[derive(Default)]
pub struct Prober {
    top: Vec<Step>,
    known: Vec<(TokenKind, Shortcuts)>,
}

/// The steps for a row: by the outcome, by the answer to its question, or by the token.
pub fn expansion<'a, E>(
    tables: &'a Tables,
    (rule, kind): (Rule, TokenKind),
    _outcome: &mut Option<Rule>,
    ask: impl FnOnce(Question) -> Result<bool, E>,
) -> Result<Option<&'a [Step]>, E> {
    #[cfg(not(without = "outcomes"))]
    if let Some(steps) = tables.by_outcome(rule, _outcome) {
        return Ok(Some(steps));
    }
    if let Some((question, steps)) = tables.question(rule) {
        if ask(question)? {
            return Ok(Some(steps));
        }
    }
    Ok(tables.predict(rule, kind))
}

impl Prober {
    /// `below` gives the steps that lie just below a height, the next first.
    pub fn probe<'s>(
        &mut self,
        (tables, kind): (&Tables, TokenKind),
        mut place: Place,
        mut below: impl FnMut(Place) -> Option<&'s [Step]>,
        mut ask: impl FnMut(Question) -> Result<bool, Need>,
    ) -> Result<Fit, Need> {
        let index = self.known.iter().position(|it| it.0 == kind).unwrap_or_else(|| {
            self.known.push((kind, Shortcuts::default()));
            self.known.len() - 1
        });
        let (shortcuts, mut walk) = (&mut self.known[index].1, Walk::default());
        self.top.clear();
        let fit = loop {
            match self.top.pop() {
                None => {
                    place = shortcuts.follow(&mut walk, place);
                    let Some(steps) = below(place) else { break Fit::Passed };
                    place.height -= 1;
                    self.top.extend(steps.iter().rev());
                }
                Some(Step::Take(wanted)) if wanted == kind => break Fit::Taken,
                Some(Step::Take(_)) => break Fit::Refused,
                Some(Step::Reduce(_)) => {}
                Some(Step::Expand(rule)) => {
                    // Elsewhere the answer may differ, so no shortcut leads past a question.
                    let ask = |question| {
                        shortcuts.remember(core::mem::take(&mut walk));
                        ask(question)
                    };
                    let Some(steps) = expansion(tables, (rule, kind), &mut place.outcome, ask)?
                    else {
                        break Fit::Refused;
                    };
                    self.top.extend(steps.iter().rev());
                }
            }
        };
        shortcuts.remember(walk);
        Ok(fit)
    }

    /// The stack has changed above this height.
    pub fn forget_above(&mut self, height: usize) {
        self.known.iter_mut().for_each(|it| it.1.forget_above(height));
    }
}
