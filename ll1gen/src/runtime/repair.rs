//! Repair, from the table and the stack alone.
//!
//! At an error, try deleting, inserting and replacing one token, there and a few tokens back, and
//! keep the edit that parses furthest. If none gets far, skip to a token that something on the
//! stack accepts, and complete the open rules by their shortest sentences.

use super::alloc::vec::Vec;
use super::describe::CONVINCING;
use super::driver::{Driver, Listener, Step, Trial};
use super::error::SyntaxError;
use super::host::TokenKind;
use super::tokens::Problem;

/// Edits that still tie are compared over these many tokens, in turn.
const HORIZONS: [usize; 5] = [CONVINCING + 2, 16, 128, 1024, 8192];
/// The steps that trials may take before repair keeps to cheap guesses, which keeps it linear.
const STEPS_AT_FIRST: usize = 4_000_000;
const STEPS_FOR_EACH_TOKEN: usize = 64;

/// At `index`, put in a token and go on at `resume`.
#[derive(Clone, Copy)]
struct Edit {
    index: usize,
    inserted: Option<TokenKind>,
    resume: usize,
}

struct Candidate {
    edit: Edit,
    trial: Trial,
    reached: usize,
}

impl Driver<'_> {
    /// Parses to the end, whatever the tokens are.
    pub fn parse_and_repair(&mut self, listener: &mut impl Listener) -> Vec<SyntaxError> {
        let mut errors: Vec<SyntaxError> = Vec::new();
        while let Some(trials) = self.advance(listener) {
            let stuck = self.position + trials.len() - 1;
            let is_news = !errors
                .last()
                .is_some_and(|last| self.follows_from(last, stuck));
            if is_news {
                errors.push(self.describe(&trials));
            }
            let edit = self.best_edit(&trials);
            self.take_up_to(edit.map_or(stuck, |edit| edit.index), listener);
            if is_news {
                listener.recover();
            }
            match edit {
                Some(edit) => {
                    self.discard_up_to(edit.resume, listener);
                    if let Some(kind) = edit.inserted {
                        self.take(kind, None, listener);
                    }
                }
                None => self.resynchronise(listener),
            }
        }
        errors
    }

    /// Whether an error at `stuck` would only repeat `last`: what is unclosed leaves all around it
    /// open at the end of input.
    fn follows_from(&self, last: &SyntaxError, stuck: usize) -> bool {
        #[cfg(not(without = "modes"))]
        if let Some(fault) = self
            .tokens
            .fault(stuck)
            .filter(|fault| fault.problem == Problem::OpenMode)
        {
            return last.span().start >= fault.place.start;
        }
        let is_unclosed = |index: usize| {
            self.kind_at(index) == TokenKind::Invalid
                && self
                    .tokens
                    .fault(index)
                    .is_some_and(|fault| match fault.problem {
                        Problem::Unclosed(_) => true,
                        #[cfg(not(without = "modes"))]
                        Problem::OpenMode => true,
                        _ => false,
                    })
        };
        self.kind_at(stuck) == TokenKind::EndOfInput && stuck > 0 && is_unclosed(stuck - 1)
    }

    fn has_steps_left(&self) -> bool {
        self.work
            < STEPS_AT_FIRST.saturating_add(self.position.saturating_mul(STEPS_FOR_EACH_TOKEN))
    }

    fn best_edit(&mut self, trials: &[Trial]) -> Option<Edit> {
        let stuck = self.position + trials.len() - 1;
        let after_stuck = self.tokens.after_bad_run(stuck);
        let mut candidates = self.candidates(trials);
        for horizon in HORIZONS {
            let limit = after_stuck + horizon;
            for candidate in &mut candidates {
                candidate.reached = self.try_tokens(&mut candidate.trial, candidate.reached, limit);
            }
            let furthest = candidates.iter().map(|candidate| candidate.reached).max()?;
            let mut best: Vec<Candidate> = Vec::new();
            for candidate in candidates
                .into_iter()
                .filter(|candidate| candidate.reached == furthest)
            {
                // Edits that have led to the same stack have the same future.
                if best.len() < 64 && best.iter().all(|better| better.trial != candidate.trial) {
                    best.push(candidate);
                }
            }
            candidates = best;
            if furthest < limit || candidates.len() == 1 || !self.has_steps_left() {
                break;
            }
        }
        let Candidate { edit, reached, .. } = candidates.swap_remove(0);
        let is_bad_text = self.kind_at(stuck) == TokenKind::Invalid;
        (self.is_convincing(stuck.max(edit.resume), reached)
            || (is_bad_text && reached > after_stuck))
            .then_some(edit)
    }

    /// The likeliest come first, and so win a tie.
    fn candidates(&mut self, trials: &[Trial]) -> Vec<Candidate> {
        let stuck = self.position + trials.len() - 1;
        let is_bad_text = self.kind_at(stuck) == TokenKind::Invalid;
        let places = if is_bad_text || !self.has_steps_left() {
            1
        } else {
            trials.len()
        };
        let mut candidates = Vec::new();
        for (offset, trial) in trials.iter().enumerate().rev().take(places) {
            let index = self.position + offset;
            let mut next = self.continuations(trial);
            next.retain(|next| next.0 != TokenKind::EndOfInput);
            next.sort_by_key(|next| {
                (
                    !self.is_punctuation(next.0),
                    self.tables.literal(next.0).is_some(),
                )
            });
            let mut add = |inserted, resume, trial| {
                candidates.push(Candidate {
                    edit: Edit {
                        index,
                        inserted,
                        resume,
                    },
                    trial,
                    reached: resume,
                });
            };
            next.iter()
                .for_each(|(kind, trial)| add(Some(*kind), index, trial.clone()));
            if self.kind_at(index) != TokenKind::EndOfInput {
                let after = self.tokens.after_bad_run(index);
                add(None, after, trial.clone());
                next.into_iter()
                    .for_each(|(kind, trial)| add(Some(kind), after, trial));
            }
        }
        if let Some((index, keyword)) = self.misspelt_keyword(trials) {
            let is_respelling = |edit: Edit| {
                (edit.index, edit.inserted) == (index, Some(keyword)) && edit.resume > index
            };
            candidates.sort_by_key(|candidate| !is_respelling(candidate.edit));
        }
        candidates
    }

    fn discard_up_to(&mut self, end: usize, listener: &mut impl Listener) {
        self.tokens.significant[self.position..end]
            .iter()
            .for_each(|token| listener.discard(token));
        self.position = end;
    }

    /// Ends at the end of input at the latest, which the bottom of the stack accepts.
    fn resynchronise(&mut self, listener: &mut impl Listener) {
        let height = loop {
            let start = self.position;
            if let Some(height) = self.height_for(self.kind_at(start)) {
                // The search for a height is only paid for by going down to it.
                let is_costly = self.stack.len() - height > 64 && !self.has_steps_left();
                let reached = self.try_tokens(
                    &mut Trial {
                        base: height,
                        top: Vec::new(),
                    },
                    start,
                    start + CONVINCING,
                );
                if is_costly || self.is_convincing(start, reached) {
                    break height;
                }
            }
            self.discard_up_to(start + 1, listener);
        };
        while self.stack.len() > height {
            match self.pop() {
                Some(Step::Expand(rule)) => {
                    listener.expand(rule, None);
                    self.stack.extend(self.tables.shortest(rule).iter().rev());
                }
                Some(Step::Take(kind)) => {
                    self.openers.note(self.tables, kind, None);
                    listener.take(kind, None);
                }
                Some(Step::Reduce(reduction)) => listener.reduce(reduction),
                None => break,
            }
        }
    }
}
