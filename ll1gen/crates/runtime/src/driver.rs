//! The textbook driver: a stack of steps, and the table to expand them by.
//!
//! A token is only ever taken after a trial has shown that it fits. So at an error the stack is as
//! the last good token left it, and says exactly what could have come next.

use super::alloc::{vec, vec::Vec};
use super::brackets::Openers;
use super::host::{Reduction, Rule, Tables, TokenKind};
use super::input::Tokens;
use super::shortcuts::{Place, Shortcuts, Walk};
use super::step::Step;
use super::tokens::{Span, Token};

/// How many tokens the stack lags behind, so that a repair can still change them.
const LAG: usize = 8;
/// How many tokens one trial runs ahead.
const STRIDE: usize = 1024;

/// Is told each move of the driver.
pub trait Listener {
    /// Without a lookahead, the rule is completed by its shortest sentence.
    fn expand(&mut self, _rule: Rule, _lookahead: Option<TokenKind>, _outcome: Option<Rule>) {}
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
    /// Past the steps that are empty before it.
    to_take: Shortcuts,
    #[cfg(not(without = "trees"))]
    /// Past those that repair would complete before it.
    to_resume: Shortcuts,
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
        let mut outcome = None;
        while let Some(step) = self.pop() {
            match step {
                Step::Reduce(reduction) => listener.reduce(reduction),
                Step::Expand(rule) => {
                    let Some(steps) = self.predict(rule, kind, &mut outcome) else {
                        break;
                    };
                    listener.expand(rule, Some(kind), outcome);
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

    /// An outcome is set and tested between two tokens, so `_outcome` starts afresh for each.
    pub fn predict(
        &self,
        rule: Rule,
        kind: TokenKind,
        _outcome: &mut Option<Rule>,
    ) -> Option<&'a [Step]> {
        #[cfg(not(without = "outcomes"))]
        if let Some(steps) = self.tables.by_outcome(rule, _outcome) {
            return Some(steps);
        }
        self.tables.predict(rule, kind)
    }

    #[cfg(not(without = "trees"))]
    /// The steps with which repair completes a rule.
    pub fn completion(&self, rule: Rule, _outcome: &mut Option<Rule>) -> &'a [Step] {
        #[cfg(not(without = "outcomes"))]
        if let Some(steps) = self.tables.by_outcome(rule, _outcome) {
            return steps;
        }
        self.tables.shortest(rule)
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
        let (mut walk, mut outcome) = (Walk::default(), None);
        let fits = loop {
            self.work += 1;
            let shortcuts = &self.known[kind.index()].to_take;
            match self.next_step(trial, &mut outcome, shortcuts, &mut walk) {
                None => break false,
                Some(Step::Take(wanted)) => break wanted == kind,
                Some(Step::Reduce(_)) => {}
                Some(Step::Expand(rule)) => {
                    let Some(steps) = self.predict(rule, kind, &mut outcome) else {
                        break false;
                    };
                    let steps = steps.iter().filter(|step| !matches!(step, Step::Reduce(_)));
                    trial.top.extend(steps.rev());
                }
            }
        };
        self.known[kind.index()].to_take.remember(walk);
        fits
    }

    /// Pops a step from the trial.
    pub fn next_step(
        &self,
        trial: &mut Trial,
        outcome: &mut Option<Rule>,
        shortcuts: &Shortcuts,
        walk: &mut Walk,
    ) -> Option<Step> {
        trial.top.pop().or_else(|| {
            let place = shortcuts.follow(walk, Place { height: trial.base, outcome: *outcome });
            (trial.base, *outcome) = (place.height.checked_sub(1)?, place.outcome);
            Some(self.stack[trial.base])
        })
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
    /// The trial less its topmost steps, down to one that can start with the token. It gives up
    /// after `most`.
    pub fn resumption(&mut self, mut trial: Trial, kind: TokenKind, most: usize) -> Option<Trial> {
        self.forget_popped();
        let (mut walk, mut outcome) = (Walk::default(), None);
        let mut found = None;
        for _ in 0..most {
            self.work += 1;
            let shortcuts = &self.known[kind.index()].to_resume;
            let Some(step) = self.next_step(&mut trial, &mut outcome, shortcuts, &mut walk) else {
                break;
            };
            trial.top.push(step);
            if self.resumes(&trial, step, kind) {
                found = Some(trial);
                break;
            }
            trial.top.pop();
            // What lies below a row depends on the outcome with which it is completed.
            #[cfg(not(without = "outcomes"))]
            if let (Step::Expand(rule), true) = (step, self.tables.has_outcomes()) {
                trial.top.extend(self.completion(rule, &mut outcome).iter().rev());
            }
        }
        self.known[kind.index()].to_resume.remember(walk);
        found
    }

    #[cfg(not(without = "trees"))]
    /// `step` is the top of `_trial`.
    fn resumes(&mut self, _trial: &Trial, step: Step, kind: TokenKind) -> bool {
        // The row that takes the token may be one that this returns to.
        #[cfg(not(without = "outcomes"))]
        if let (Step::Expand(rule), true) = (step, self.tables.has_outcomes()) {
            let is_by_token = self.tables.by_outcome(rule, &mut None).is_none();
            return is_by_token && self.try_take(&mut _trial.clone(), kind);
        }
        self.can_start(step, kind)
    }

    fn forget_popped(&mut self) {
        let lowest = core::mem::replace(&mut self.lowest, usize::MAX);
        if lowest == usize::MAX {
            return;
        }
        for known in &mut self.known {
            known.to_take.forget_above(lowest);
            #[cfg(not(without = "trees"))]
            known.to_resume.forget_above(lowest);
        }
    }
}
