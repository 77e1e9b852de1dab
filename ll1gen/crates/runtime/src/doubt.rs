//! Errors that a test has looked at before the parser got there.
//!
//! In `(a, b = ) => c`, the test for an arrow function fails at `)`, and the other way then fails at
//! the comma. So the driver takes no token for good while a failed test reaches beyond it. At an
//! error it *pins* such a test to yes, and keeps that if the parse gets further.
//!
//! What could come next, and which edit mends the slip, may also change a recent answer. So each
//! token and each edit is tried from before the tests that reach it.

use super::alloc::vec::Vec;
use super::answers::{Asked, Pin};
use super::driver::{Driver, LAG, Listener, STRIDE, Trial};
use super::edits::{Edit, Guess};
use super::host::TokenKind;

/// A test that starts more tokens before the error keeps its answer, whatever the edit.
const WINDOW: usize = 64;
/// So many ways to answer the open questions are tried for each token.
const MAX_READINGS: usize = 16;
/// The steps after which no more tests are pinned, which keeps that linear.
const STEPS_AT_FIRST: u64 = 4_000_000;
const STEPS_FOR_EACH_TOKEN: u64 = 256;

impl Driver<'_> {
    /// Parses up to a few tokens before the next error, and returns the index of that.
    pub fn find_error(&mut self, listener: &mut impl Listener) -> Option<usize> {
        let mut stride = STRIDE;
        let (stuck, asked) = loop {
            let limit = self.position + stride;
            let (reached, asked) = self.run_ahead(limit);
            let Some(reached) = reached else {
                self.take_up_to(self.tokens.significant.len(), listener);
                return None;
            };
            #[cfg(not(without = "rust"))]
            if core::mem::take(&mut self.awaits_rust) {
                self.ask_rust(reached, listener);
                continue;
            }
            if reached == limit {
                let failed = asked.iter().filter(|it| self.is_open_no(it));
                let safe = self.first_reaching(&mut { failed }, limit - WINDOW, self.position);
                stride *= if safe < self.position + stride / 2 { 2 } else { 1 };
                self.take_up_to(safe, listener);
            } else if !self.reconsider(reached, &asked) {
                break (reached, asked);
            }
        };
        let recent = stuck.saturating_sub(LAG).max(self.position);
        self.take_up_to(
            self.first_reaching(&mut asked.iter(), recent, stuck.saturating_sub(WINDOW)),
            listener,
        );
        let here = self.cursor(self.position);
        self.in_doubt = asked.iter().any(|it| it.before >= here).then_some(stuck);
        let pins = &mut self.context.get_mut().answers.pins;
        pins.retain(|key, _| key.0 >= here.at);
        pins.values_mut().filter(|it| **it == Pin::YesUpToSlip).for_each(|it| *it = Pin::Yes);
        self.has_token(stuck);
        Some(stuck)
    }

    /// The first token that does not fit, or `limit`; `None` if all do. Also what was asked on the way.
    fn run_ahead(&mut self, limit: usize) -> (Option<usize>, Vec<Asked>) {
        let answers = &mut self.context.get_mut().answers;
        (answers.asked, answers.slip) = (Some(Vec::new()), None);
        let (mut trial, mut index) = (self.trial(), self.position);
        while index < limit && !trial.is_finished() {
            self.settle(&trial, index);
            let is_slip =
                self.context.borrow().answers.slip.is_some_and(|it| it <= self.cursor(index));
            if is_slip || !self.try_take(&mut trial, self.kind_at(index)) {
                trial = self.trial();
                break;
            }
            #[cfg(not(without = "rust"))]
            if !self.context.get_mut().answers.kept.assumed.is_empty() {
                // No action may run on the word of a pinned test.
                self.awaits_rust = self.context.get_mut().answers.slip.is_none();
                trial = self.trial();
                break;
            }
            index += 1;
        }
        let asked = self.context.get_mut().answers.asked.take().unwrap_or_default();
        ((!trial.is_finished()).then_some(index), asked)
    }

    fn is_open_no(&self, asked: &Asked) -> bool {
        asked.verdict.answer == Some(false)
            && !self.context.borrow().answers.pins.contains_key(&asked.key)
    }

    /// The first token from `earliest` on where a test starts that reaches `index`; or else `index`.
    fn first_reaching(
        &self,
        asked: &mut dyn Iterator<Item = &Asked>,
        index: usize,
        earliest: usize,
    ) -> usize {
        let (place, earliest) = (self.cursor(index), earliest.max(self.position));
        let reaching =
            asked.filter(|it| it.verdict.reach >= place && it.before >= self.cursor(earliest));
        let first = reaching.map(|it| it.before).min().unwrap_or(place);
        (earliest..index).find(|&it| self.cursor(it) >= first).unwrap_or(index)
    }

    /// Pins the latest failed test that got past the error, if any did.
    fn reconsider(&mut self, stuck: usize, asked: &[Asked]) -> bool {
        let place = self.cursor(stuck);
        let Some(test) = asked.iter().rfind(|it| it.verdict.reach > place && self.is_open_no(it))
        else {
            return false;
        };
        if self.work > STEPS_AT_FIRST + stuck as u64 * STEPS_FOR_EACH_TOKEN {
            return false;
        }
        self.context.get_mut().answers.pins.insert(test.key, Pin::YesUpToSlip);
        let (reached, _) = self.run_ahead(usize::MAX);
        #[cfg(not(without = "rust"))]
        {
            self.awaits_rust = false;
        }
        if reached.is_none_or(|it| self.cursor(it) <= place) {
            self.context.get_mut().answers.pins.insert(test.key, Pin::No);
        }
        true
    }

    /// `trial`, which stands before the edit, once that is made.
    fn edited(&mut self, trial: &Trial, edit: Edit, is_blind: bool) -> Option<Trial> {
        self.patch(Some(edit), is_blind);
        let (inserted, is_in_doubt) =
            (self.ahead, self.in_doubt.is_some_and(|it| edit.index <= it));
        let (mut trial, from) = match is_in_doubt {
            true => (self.trial(), self.position),
            false => (trial.clone(), edit.index),
        };
        let gets_there = (from..edit.index).all(|index| {
            self.ahead = Some((index, self.lookahead(index)));
            self.try_take(&mut trial, self.kind_at(index))
        });
        self.ahead = inserted;
        let fits = gets_there && edit.inserted.is_none_or(|kind| self.try_take(&mut trial, kind));
        self.patch(None, false);
        fits.then_some(trial)
    }

    /// As `continuations`, at the token that is looked at, whatever may come after.
    pub fn continuations_in_context(
        &mut self,
        trial: &Trial,
        index: usize,
    ) -> Vec<(TokenKind, Trial)> {
        let (mut fitting, work) = (Vec::new(), self.work);
        for &kind in self.tables.token_kinds() {
            let edit = Edit { index, inserted: Some(kind), resume: index };
            for _ in 0..MAX_READINGS {
                let next = self.edited(trial, edit, true);
                if next.is_some() || !self.context.get_mut().answers.assume_otherwise() {
                    fitting.extend(next.map(|next| (kind, next)));
                    break;
                }
            }
            self.context.get_mut().answers.assumed.clear();
        }
        // The window bounds what was done again.
        self.work = self.work.min(work + 8 * self.tables.token_kinds().len() as u64);
        self.look_at(index);
        fitting
    }

    /// Makes each guess again, now that the tokens after its edit are known.
    pub fn remake<T>(&mut self, trial: &Trial, guesses: &mut Vec<(T, Guess)>) {
        let work = self.work + 8 * guesses.len() as u64;
        guesses.retain_mut(|(_, guess)| {
            self.edited(trial, guess.edit, false).map(|edited| guess.trial = edited).is_some()
        });
        self.work = self.work.min(work);
    }
}
