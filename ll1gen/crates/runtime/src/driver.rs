//! The textbook driver: a stack of steps, and the table to expand them by.
//!
//! A token is only ever taken after a trial has shown that it fits. So at an error the stack is as
//! the last good token left it, and says exactly what could have come next.

use super::alloc::{vec, vec::Vec};
use super::brackets::Openers;
use super::host::{Reduction, Rule, Tables, TokenKind};
use super::input::Tokens;
use super::step::Step;
use super::tokens::{Span, Token};

/// How many tokens the stack lags behind, so that a repair can still change them.
const LAG: usize = 8;
/// How many tokens one trial runs ahead.
const STRIDE: usize = 1024;
/// Fewer steps than this are quicker to pass again than to remember.
const LONG_DESCENT: usize = 32;

/// Is told each move of the driver.
pub trait Listener {
    /// Without a lookahead, the rule is completed by its shortest sentence.
    fn expand(&mut self, _rule: Rule, _lookahead: Option<TokenKind>) {}
    /// Without a span, the token is missing.
    fn take(&mut self, _kind: TokenKind, _span: Option<Span>) {}
    fn reduce(&mut self, _reduction: Reduction) {}
    fn discard(&mut self, _token: &Token) {}
    /// The repair of an error starts here.
    fn recover(&mut self) {}
}

impl Listener for () {}

/// A stack that shares its lower `base` steps with the driver's, and changes nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct Trial {
    pub base: usize,
    pub top: Vec<Step>,
}

/// What is known of the stack for one kind of token.
#[derive(Clone, Default)]
struct Known {
    /// Long ranges of steps that are all empty before this token, in order.
    passes: Vec<Span>,
    /// No step below this can start with the token.
    absent_below: usize,
}

pub struct Driver<'a> {
    pub tables: &'a Tables,
    pub input: &'a str,
    pub tokens: Tokens,
    /// The index of the next token to take.
    pub position: usize,
    pub stack: Vec<Step>,
    pub openers: Openers,
    /// The steps that trials have taken.
    pub work: u64,
    known: Vec<Known>,
    /// The stack's least height since `known` was brought up to date.
    lowest: usize,
}

impl<'a> Driver<'a> {
    pub fn new(tables: &'a Tables, entry: Rule, input: &'a str, tokens: Tokens) -> Self {
        Self {
            tables,
            input,
            tokens,
            position: 0,
            stack: vec![Step::Take(TokenKind::EndOfInput), Step::Expand(entry)],
            openers: Openers::default(),
            work: 0,
            known: vec![Known::default(); tables.token_kinds().len()],
            lowest: usize::MAX,
        }
    }

    /// Parses up to a few tokens before the next error. Returns a trial for each of those tokens,
    /// the one in error last, that has taken all before it; `None` at the end of input.
    pub fn advance(&mut self, listener: &mut impl Listener) -> Option<Vec<Trial>> {
        let len = self.tokens.significant.len();
        let stuck = loop {
            let limit = len.min(self.position + STRIDE);
            let reached = self.try_tokens(&mut self.trial(), self.position, limit);
            self.take_up_to(
                if reached == len { len } else { reached.saturating_sub(LAG) },
                listener,
            );
            if reached == len {
                return None;
            } else if reached < limit {
                break reached;
            }
        };
        #[cfg(not(without = "overrun"))]
        let stuck = self.tokens.blame_opener(self.position, stuck);
        let mut trials = vec![self.trial()];
        for index in self.position..stuck {
            let mut trial = trials[trials.len() - 1].clone();
            self.try_tokens(&mut trial, index, index + 1);
            trials.push(trial);
        }
        Some(trials)
    }

    /// The index of the token in error, given the trials from `advance`.
    pub fn stuck(&self, trials: &[Trial]) -> usize {
        self.position + trials.len() - 1
    }

    pub fn kind_at(&self, index: usize) -> TokenKind {
        self.tokens.significant[index].kind
    }

    /// With any bad characters that run on from the token.
    pub fn span_at(&self, index: usize) -> Span {
        let tokens = &self.tokens.significant;
        tokens[index].span.start..tokens[self.tokens.after_bad_run(index) - 1].span.end
    }

    pub fn text_at(&self, index: usize) -> &'a str {
        &self.input[self.span_at(index)]
    }

    pub fn take_up_to(&mut self, end: usize, listener: &mut impl Listener) {
        while self.position < end {
            let Token { kind, span } = self.tokens.significant[self.position].clone();
            self.take(kind, Some(span), listener);
            self.position += 1;
        }
    }

    /// Expands the stack until it takes the token. Stops, with `false`, where it cannot.
    pub fn take(
        &mut self,
        kind: TokenKind,
        span: Option<Span>,
        listener: &mut impl Listener,
    ) -> bool {
        while let Some(step) = self.pop() {
            match step {
                Step::Reduce(reduction) => listener.reduce(reduction),
                Step::Expand(rule) => {
                    let Some(steps) = self.tables.predict(rule, kind) else {
                        break;
                    };
                    listener.expand(rule, Some(kind));
                    self.stack.extend(steps.iter().rev());
                }
                Step::Take(wanted) if wanted != kind => break,
                Step::Take(_) => {
                    self.openers.note(self.tables, kind, span.clone());
                    listener.take(kind, span);
                    return true;
                }
            }
        }
        false
    }

    pub fn pop(&mut self) -> Option<Step> {
        let step = self.stack.pop();
        self.lowest = self.lowest.min(self.stack.len());
        step
    }

    pub fn trial(&self) -> Trial {
        Trial { base: self.stack.len(), top: Vec::new() }
    }

    /// Returns the index of the first token from `start` that does not fit, or else `limit`.
    pub fn try_tokens(&mut self, trial: &mut Trial, start: usize, limit: usize) -> usize {
        let limit = limit.min(self.tokens.significant.len()).max(start);
        (start..limit)
            .find(|&index| !self.try_take(trial, self.tokens.significant[index].kind))
            .unwrap_or(limit)
    }

    /// As `take`, on a trial, which is spoilt if the token does not fit.
    pub fn try_take(&mut self, trial: &mut Trial, kind: TokenKind) -> bool {
        self.forget_popped();
        let passes = &mut self.known[kind.index()].passes;
        let entered = trial.base;
        let fits = loop {
            self.work += 1;
            let step = match trial.top.pop() {
                Some(step) => step,
                None => {
                    let below = passes.partition_point(|range| range.end < trial.base);
                    trial.base =
                        passes.get(below).map_or(trial.base, |range| range.start.min(trial.base));
                    let Some(base) = trial.base.checked_sub(1) else {
                        break false;
                    };
                    trial.base = base;
                    self.stack[base]
                }
            };
            match step {
                Step::Take(wanted) => break wanted == kind,
                Step::Reduce(_) => {}
                Step::Expand(rule) => {
                    let Some(steps) = self.tables.predict(rule, kind) else {
                        break false;
                    };
                    trial
                        .top
                        .extend(steps.iter().rev().filter(|step| !matches!(step, Step::Reduce(_))));
                }
            }
        };
        // A chain of a million operators must not be walked again at each error.
        if entered > trial.base + LONG_DESCENT {
            let first = passes.partition_point(|range| range.end <= trial.base);
            let after = passes.partition_point(|range| range.start <= entered);
            let end = passes[first..after].last().map_or(entered, |range| range.end.max(entered));
            passes.splice(first..after, Some(trial.base + 1..end));
        }
        fits
    }

    /// Each kind of token that fits next, with the trial that has taken it.
    pub fn continuations(&mut self, trial: &Trial) -> Vec<(TokenKind, Trial)> {
        let mut fitting = Vec::new();
        let mut next = trial.clone();
        for &kind in self.tables.token_kinds() {
            if self.try_take(&mut next, kind) {
                fitting.push((kind, next.clone()));
            }
            next.base = trial.base;
            next.top.clone_from(&trial.top);
        }
        fitting
    }

    pub fn can_start(&mut self, step: Step, kind: TokenKind) -> bool {
        match step {
            Step::Take(wanted) => wanted == kind,
            Step::Reduce(_) => false,
            Step::Expand(rule) => {
                self.tables.predict(rule, kind).is_some()
                    && self.try_take(&mut Trial { base: 0, top: vec![step] }, kind)
            }
        }
    }

    #[cfg(not(without = "trees"))]
    /// The height of the topmost step that can start with the token.
    pub fn height_for(&mut self, kind: TokenKind) -> Option<usize> {
        self.forget_popped();
        let unsearched = self.known[kind.index()].absent_below..self.stack.len();
        let found = unsearched.rev().find(|&index| {
            self.work += 1;
            self.can_start(self.stack[index], kind)
        });
        if found.is_none() {
            self.known[kind.index()].absent_below = self.stack.len();
        }
        found.map(|index| index + 1)
    }

    fn forget_popped(&mut self) {
        let lowest = core::mem::replace(&mut self.lowest, usize::MAX);
        if lowest == usize::MAX {
            return;
        }
        for known in &mut self.known {
            known.absent_below = known.absent_below.min(lowest);
            known.passes.truncate(known.passes.partition_point(|range| range.start < lowest));
            if let Some(last) = known.passes.last_mut() {
                last.end = last.end.min(lowest);
            }
        }
    }
}
