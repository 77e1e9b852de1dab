//! The textbook driver: a stack of steps, and the table to expand them by.
//!
//! A token is taken only once a trial has shown that it fits. So at an error the stack says exactly
//! what could have come next.

use super::alloc::{borrow::Cow, vec, vec::Vec};
use super::brackets::Openers;
#[cfg(not(without = "context"))]
use super::context::Context;
use super::host::{Reduction, Rule, Tables, TokenKind};
use super::input::Tokens;
#[cfg(not(without = "context"))]
use super::reader::{Cursor, Lookahead};
use super::shortcuts::{Place, Shortcuts, Walk};
use super::step::Step;
use super::text::*;
use super::tokens::{Span, Token};

/// How many tokens the stack lags behind, so that a repair can still change them.
pub const LAG: usize = 8;
/// How many tokens one trial runs ahead.
pub const STRIDE: usize = 1024;

/// Is told each move of the driver.
pub trait Listener {
    /// Without a lookahead, the rule is completed by its shortest sentence.
    fn expand(&mut self, _rule: Rule, _lookahead: Option<TokenKind>, _outcome: Option<Rule>) {}
    #[cfg(not(without = "context"))]
    /// The rule just expanded has asked, and the answer was yes.
    fn answered_yes(&mut self, _rule: Rule) {}
    /// Without a span, the token is missing.
    fn take(&mut self, _kind: TokenKind, _span: Option<Span>) {}
    fn reduce(&mut self, _reduction: Reduction) {}
    fn discard(&mut self, _token: &Token) {}
    #[cfg(not(without = "recovery"))]
    /// The moves that follow are for this token.
    fn look(&mut self, _kind: TokenKind, _span: Option<Span>) {}
    #[cfg(not(without = "rust"))]
    /// What a test in Rust says of that token.
    fn ask(&mut self, _test: u32) -> bool {
        false
    }
    /// The repair of an error starts here.
    fn recover(&mut self) {}
    #[cfg(not(without = "repair"))]
    /// Last of all: the tokens that the parser has passed over.
    fn skipped(&mut self, _tokens: &[Token]) {}
}

impl Listener for () {}

/// A stack that shares its lower `base` steps with the driver's, and changes nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct Trial {
    pub base: usize,
    pub top: Vec<Step>,
    #[cfg(not(without = "context"))]
    /// Where it reads on, once its tokens are no longer the driver's.
    pub detour: Option<Cursor>,
}

impl Trial {
    pub fn new(base: usize, top: Vec<Step>) -> Self {
        Self {
            base,
            top,
            #[cfg(not(without = "context"))]
            detour: None,
        }
    }

    #[cfg(not(without = "context"))]
    /// Whether it has taken the end of input.
    pub fn is_finished(&self) -> bool {
        self.base == 0 && self.top.is_empty()
    }
}

/// What is known of the stack for one kind of token.
#[derive(Clone, Default)]
struct Known {
    /// Past the steps that are empty before it.
    to_take: Shortcuts,
    #[cfg(not(without = "repair"))]
    /// Past those that repair would complete before it.
    to_resume: Shortcuts,
}

pub struct Driver<'a> {
    pub tables: &'a Tables,
    pub input: &'a Text,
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
    #[cfg(not(without = "context"))]
    pub context: core::cell::RefCell<Context<'a>>,
    #[cfg(not(without = "context"))]
    /// The token that questions are about, and its index.
    pub ahead: Option<(usize, Lookahead)>,
    #[cfg(not(without = "context"))]
    /// The index of the error, if an edit up to there may change the answer to an earlier test.
    pub in_doubt: Option<usize>,
    #[cfg(not(without = "rust"))]
    /// Whether the token in hand is to go no further than a test that has not been asked.
    pub awaits_rust: bool,
}

impl<'a> Driver<'a> {
    pub fn new(tables: &'a Tables, entry: Rule, input: &'a Text, tokens: Tokens) -> Self {
        #[cfg(not(without = "context"))]
        let is_stream = tables.has_context() && tokens.readings.is_none();
        Self {
            #[cfg(not(without = "context"))]
            context: Context::new(tables, is_stream.then(|| tokens.significant.clone())).into(),
            #[cfg(not(without = "context"))]
            ahead: None,
            #[cfg(not(without = "context"))]
            in_doubt: None,
            #[cfg(not(without = "rust"))]
            awaits_rust: false,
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
        let stuck = self.next_error(listener)?;
        #[cfg(not(without = "overrun"))]
        let stuck = self.tokens.blame_opener(self.position, stuck, self.input.len());
        let mut trials = vec![self.trial()];
        for index in self.position..stuck {
            let mut trial = trials[trials.len() - 1].clone();
            self.try_tokens(&mut trial, index, index + 1);
            trials.push(trial);
        }
        Some(trials)
    }

    fn next_error(&mut self, listener: &mut impl Listener) -> Option<usize> {
        #[cfg(not(without = "context"))]
        if self.tables.has_context() {
            return self.find_error(listener);
        }
        let len = self.tokens.significant.len();
        loop {
            let limit = len.min(self.position + STRIDE);
            let reached = self.try_tokens(&mut self.trial(), self.position, limit);
            let lag = if reached == len { 0 } else { LAG };
            self.take_up_to(reached.saturating_sub(lag), listener);
            if reached == len || reached < limit {
                return (reached < len).then_some(reached);
            }
        }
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

    pub fn text_at(&self, index: usize) -> Cow<'a, str> {
        shown(&self.input[self.span_at(index)])
    }

    pub fn take_up_to(&mut self, end: usize, listener: &mut impl Listener) {
        while self.position < end {
            let Token { kind, span } = self.tokens.significant[self.position].clone();
            #[cfg(not(without = "context"))]
            {
                self.ahead = Some((self.position, self.lookahead(self.position)));
            }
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
        #[cfg(not(without = "recovery"))]
        listener.look(kind, span.clone());
        #[cfg(not(without = "rust"))]
        self.assume_answers(&self.trial(), kind);
        let mut outcome = None;
        while let Some(&step) = self.stack.last() {
            #[cfg(not(without = "rust"))]
            if self.awaits_rust && self.open_test().is_some() {
                break;
            }
            self.pop();
            match step {
                Step::Reduce(reduction) => listener.reduce(reduction),
                Step::Expand(rule) => {
                    let Some(steps) = self.predict(rule, kind, &mut outcome) else {
                        break;
                    };
                    listener.expand(rule, Some(kind), outcome);
                    #[cfg(not(without = "context"))]
                    if self.tables.question(rule).is_some_and(|it| it.1 == steps) {
                        listener.answered_yes(rule);
                    }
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
        #[cfg(not(without = "context"))]
        if let Some(((question, steps), (_, token))) = self.tables.question(rule).zip(self.ahead) {
            if self.context.borrow_mut().answer(self.input, question, &Lookahead { kind, ..token })
            {
                return Some(steps);
            }
        }
        self.tables.predict(rule, kind)
    }

    #[cfg(not(without = "repair"))]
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
        Trial::new(self.stack.len(), Vec::new())
    }

    /// Returns the index of the first token from `start` that does not fit, or else `limit`.
    pub fn try_tokens(&mut self, trial: &mut Trial, start: usize, limit: usize) -> usize {
        #[cfg(not(without = "context"))]
        if self.tables.has_context() {
            return self.try_in_context(trial, start, limit);
        }
        let limit = limit.min(self.tokens.significant.len()).max(start);
        (start..limit)
            .find(|&index| !self.try_take(trial, self.tokens.significant[index].kind))
            .unwrap_or(limit)
    }

    /// As `take`, on a trial, which is spoilt if the token does not fit.
    pub fn try_take(&mut self, trial: &mut Trial, kind: TokenKind) -> bool {
        #[cfg(not(without = "rust"))]
        self.assume_answers(trial, kind);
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
                    #[cfg(not(without = "context"))]
                    // Elsewhere the answer may differ, so no shortcut leads past a question.
                    if self.tables.question(rule).is_some() {
                        self.known[kind.index()].to_take.remember(core::mem::take(&mut walk));
                    }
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
        #[cfg(not(without = "context"))]
        if let Some((index, _)) = self.ahead.filter(|_| self.tables.has_context()) {
            return self.continuations_in_context(trial, index);
        }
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
                    && self.try_take(&mut Trial::new(0, vec![step]), kind)
            }
        }
    }

    #[cfg(not(without = "repair"))]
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

    #[cfg(not(without = "repair"))]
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

    pub fn forget_popped(&mut self) {
        let lowest = core::mem::replace(&mut self.lowest, usize::MAX);
        if lowest == usize::MAX {
            return;
        }
        #[cfg(not(without = "context"))]
        self.context.get_mut().prober.forget_above(lowest);
        for known in &mut self.known {
            known.to_take.forget_above(lowest);
            #[cfg(not(without = "repair"))]
            known.to_resume.forget_above(lowest);
        }
    }
}
