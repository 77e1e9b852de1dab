//! Repair, from the table and the stack alone.
//!
//! At an error, try deleting, inserting and replacing one token, there and a few tokens back, and
//! keep the edit that parses furthest. If none gets far, another slip may be near: in
//! `let a = ; let = 2;` an operand gets two tokens on, and a name then gets to the end. Failing that,
//! skip to a token that something on the stack accepts, and complete the open rules by their
//! shortest sentences.

use super::alloc::{vec, vec::Vec};
use super::driver::{Driver, Listener, Trial};
use super::edits::{CONVINCING, Edit, Guess};
use super::error::SyntaxError;
use super::host::TokenKind;
use super::step::Step;
use super::tokens::Problem;

/// Edits that still tie are compared over these many tokens, in turn.
const HORIZONS: [usize; 5] = [CONVINCING + 2, 16, 128, 1024, 8192];
const MAX_TIES: usize = 64;
/// How many more slips repair looks past, and with how many guesses at each.
const NEARBY_SLIPS: usize = 3;
const MAX_FOLLOWED: usize = 8;
/// The steps of the stack that it may complete at one of those slips.
const MAX_COMPLETED: usize = 32;
/// So many surplus tokens in a row are rather one slip than several.
const MAX_JUNK: usize = 3;
/// The steps that trials may take before repair keeps to cheap guesses, which keeps it linear.
const STEPS_AT_FIRST: u64 = 4_000_000;
const STEPS_FOR_EACH_TOKEN: u64 = 64;

impl Driver<'_> {
    /// Parses to the end, whatever the tokens are.
    pub fn parse_and_repair(&mut self, listener: &mut impl Listener) -> Vec<SyntaxError> {
        let mut errors: Vec<SyntaxError> = Vec::new();
        while let Some(trials) = self.advance(listener) {
            let stuck = self.stuck(&trials);
            let is_news = !errors.last().is_some_and(|last| self.follows_from(last, stuck));
            if is_news {
                errors.push(self.describe(&trials));
            }
            let edit = self.best_edit(&trials);
            #[cfg(not(without = "context"))]
            self.patch(edit, false);
            self.take_up_to(edit.map_or(stuck, |edit| edit.index), listener);
            if is_news {
                listener.recover();
            }
            match edit.or_else(|| self.first_of_several_edits()) {
                Some(edit) => {
                    self.discard_up_to(edit.resume, listener);
                    #[cfg(not(without = "context"))]
                    self.patch(Some(edit), false);
                    if let Some(kind) = edit.inserted {
                        self.take(kind, None, listener);
                    }
                    #[cfg(not(without = "context"))]
                    self.patch(None, false);
                }
                None => self.resynchronise(listener),
            }
        }
        listener.skipped(&self.tokens.skipped);
        errors
    }

    /// Whether an error at `stuck` would only repeat the last one: what is unclosed leaves all around it
    /// open at the end of input.
    fn follows_from(&self, _last: &SyntaxError, stuck: usize) -> bool {
        #[cfg(not(without = "modes"))]
        if let Some(fault) =
            self.tokens.fault(stuck).filter(|fault| fault.problem == Problem::OpenMode)
        {
            return _last.span().start >= fault.place.start;
        }
        let is_unclosed = |index: usize| {
            self.kind_at(index) == TokenKind::Invalid
                && self.tokens.fault(index).is_some_and(|fault| match fault.problem {
                    Problem::Unclosed(_) => true,
                    #[cfg(not(without = "modes"))]
                    Problem::OpenMode => true,
                    _ => false,
                })
        };
        self.kind_at(stuck) == TokenKind::EndOfInput && stuck > 0 && is_unclosed(stuck - 1)
    }

    fn has_steps_left(&self) -> bool {
        self.work < STEPS_AT_FIRST + self.position as u64 * STEPS_FOR_EACH_TOKEN
    }

    /// The one edit that gets well past the error, if there is any.
    fn best_edit(&mut self, trials: &[Trial]) -> Option<Edit> {
        let stuck = self.stuck(trials);
        let is_bad_text = self.kind_at(stuck) == TokenKind::Invalid;
        let places = if is_bad_text || !self.has_steps_left() { 1 } else { trials.len() };
        #[cfg(not(without = "context"))]
        let places = places.min(super::driver::LAG + 1);
        let mut guesses = Vec::new();
        for (offset, trial) in trials.iter().enumerate().rev().take(places) {
            guesses.extend(self.guesses(self.position + offset, trial));
        }
        let misspelt = self.misspelt_keyword(trials);
        let is_replacement = |edit: Edit| edit.inserted.is_some() && !edit.is_omission();
        let is_respelling = |edit: Edit| {
            is_replacement(edit) && misspelt == edit.inserted.map(|kind| (edit.index, kind))
        };
        guesses.sort_by_key(|guess| !is_respelling(guess.edit));
        // `{ b` is rather cut short than a slip for `{ }`.
        if self.kind_at(stuck) == TokenKind::EndOfInput {
            guesses.retain(|guess| !is_replacement(guess.edit) || is_respelling(guess.edit));
        }
        let after_stuck = self.tokens.after_bad_run(stuck);
        let best = self.race(guesses, after_stuck);
        let convinces = |guess: &Guess| {
            self.is_convincing(stuck.max(guess.edit.resume), guess.reached)
                || (is_bad_text && guess.reached > after_stuck)
        };
        best.iter().any(convinces).then(|| best[0].edit)
    }

    /// The guesses that get furthest past `start`, still in their order.
    fn race(&mut self, mut guesses: Vec<Guess>, start: usize) -> Vec<Guess> {
        for horizon in HORIZONS {
            self.keep_furthest(&mut guesses, start + horizon);
            if guesses.first().is_none_or(|it| it.reached < start + horizon) {
                break;
            }
            guesses = distinct(guesses, MAX_TIES, |guess| guess);
            if guesses.len() == 1 || !self.has_steps_left() {
                break;
            }
        }
        guesses
    }

    /// An edit at the next token, for when other slips follow too closely for it to get far.
    fn first_of_several_edits(&mut self) -> Option<Edit> {
        // Completing the open rules drops nothing, and makes one error of what is left out here.
        if self.sound_resumption(self.position).is_some() {
            return None;
        }
        let mut guesses = self.guesses(self.position, &self.trial());
        if self.is_at_junk() {
            guesses.retain(|guess| guess.edit.is_omission());
            return self.past_nearby_slips(guesses, 1);
        }
        self.past_nearby_slips(guesses, NEARBY_SLIPS)
    }

    /// Whether all is well without the next few tokens, which lie within one statement.
    fn is_at_junk(&mut self) -> bool {
        for last in self.position..self.position + MAX_JUNK {
            if self.kind_at(last) == TokenKind::EndOfInput || self.ends_statement(last) {
                break;
            }
            let reached = self.reach(&self.trial(), last + 1);
            if self.is_convincing(last + 1, reached) {
                return true;
            }
        }
        false
    }

    /// Follows each guess to the next slip, and on through every edit there, until one gets far.
    /// Returns the edit with which that one began.
    fn past_nearby_slips(&mut self, guesses: Vec<Guess>, most: usize) -> Option<Edit> {
        // A chain is its latest edit, and a guess that keeps its first.
        let mut chains = Vec::from_iter(guesses.into_iter().map(|guess| (guess.edit, guess)));
        for _ in 0..most {
            let mut stalled = Vec::new();
            for (latest, mut guess) in chains {
                let slip = self.reach(&guess.trial, guess.reached);
                if guess.reached < slip && slip < self.tokens.significant.len() {
                    guess.reached = self.try_tokens(&mut guess.trial, guess.reached, slip);
                    #[cfg(not(without = "context"))]
                    if guess.trial.detour.is_some() {
                        continue;
                    }
                    stalled.push((latest, guess));
                }
            }
            stalled.sort_by_key(|chain| usize::MAX - chain.1.reached);
            chains = Vec::new();
            let mut convincing = Vec::new();
            for (latest, guess) in distinct(stalled, MAX_FOLLOWED, |chain| &chain.1) {
                let (edit, slip) = (guess.edit, guess.reached);
                let mut further = self.guesses(slip, &guess.trial);
                #[cfg(not(without = "context"))]
                self.look_at(slip);
                let completed = self.resumption(guess.trial, self.kind_at(slip), MAX_COMPLETED);
                further.extend(completed.map(|trial| unedited(slip, trial)));
                further.retain(|next| self.are_two_slips(latest, next.edit));
                for next in further {
                    let (latest, guess) = (next.edit, Guess { edit, ..next });
                    let reached = self.reach(&guess.trial, guess.reached);
                    match self.is_convincing(guess.reached, reached) {
                        true => convincing.push(guess),
                        false => chains.push((latest, guess)),
                    }
                }
            }
            if let Some(start) = convincing.iter().map(|guess| guess.reached).max() {
                return self.race(convincing, start).first().map(|guess| guess.edit);
            }
        }
        None
    }

    /// Where the trial would stop, if that is too soon to convince.
    fn reach(&mut self, trial: &Trial, start: usize) -> usize {
        self.try_tokens(&mut trial.clone(), start, start + CONVINCING)
    }

    /// Whether the text between two edits is sound. Almost any one token of junk can be made to fit,
    /// so one counts only at the end of a statement or between two omissions, and never in a run.
    fn are_two_slips(&self, first: Edit, second: Edit) -> bool {
        let between = self.kind_at(first.resume);
        let is_telling = self.ends_statement(first.resume)
            || first.inserted.is_some_and(|kind| self.tables.literal(kind) == Some(";"))
            || (first.is_omission() && second.is_omission());
        second.index > first.resume + 1 || (is_telling && between != self.kind_at(second.index))
    }

    fn ends_statement(&self, index: usize) -> bool {
        let text = self.text_at(index);
        text == ";" || text.starts_with(['\n', '\r'])
    }

    fn discard_up_to(&mut self, end: usize, listener: &mut impl Listener) {
        self.tokens.significant[self.position..end]
            .iter()
            .for_each(|token| listener.discard(token));
        self.position = end;
        #[cfg(not(without = "context"))]
        self.has_token(end);
    }

    /// The stack from which parsing can go on at the next token, and get far. The tokens from
    /// `stuck` up to that one have been dropped.
    fn sound_resumption(&mut self, stuck: usize) -> Option<Trial> {
        let start = self.position;
        #[cfg(not(without = "context"))]
        self.look_at(start);
        let trial = self.resumption(self.trial(), self.kind_at(start), usize::MAX)?;
        // The search is only paid for by going down to what it found.
        let is_costly = self.stack.len() - trial.base > 65 && !self.has_steps_left();
        let reached = self.reach(&trial, start);
        if is_costly || self.is_convincing(start, reached) {
            return Some(trial);
        }
        // Within junk, two tokens often fit by chance.
        let is_sound = start == stuck || self.ends_statement(start);
        if !is_sound || !self.has_steps_left() {
            return None;
        }
        self.past_nearby_slips(vec![unedited(start, trial.clone())], NEARBY_SLIPS).map(|_| trial)
    }

    /// Ends at the end of input at the latest, which the bottom of the stack accepts.
    fn resynchronise(&mut self, listener: &mut impl Listener) {
        let stuck = self.position;
        let (base, top) = loop {
            match self.sound_resumption(stuck) {
                Some(trial) => break (trial.base, trial.top),
                None => self.discard_up_to(self.position + 1, listener),
            }
        };
        // The lowest step of `top` is the stack's own, or has come of it.
        let (mut lowest, mut outcome) = (self.stack.len(), None);
        while lowest > base + 1 || self.stack.get(base..) != Some(&top) {
            let step = self.pop();
            lowest = lowest.min(self.stack.len());
            match step {
                Some(Step::Expand(rule)) => {
                    self.stack.extend(self.completion(rule, &mut outcome).iter().rev());
                    listener.expand(rule, None, outcome);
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

/// The guess that nothing is wrong with the token at `index`, only with the stack.
fn unedited(index: usize, trial: Trial) -> Guess {
    let edit = Edit { index, inserted: None, resume: index };
    Guess { edit, trial, reached: index }
}

/// The first few that differ: guesses that have led to the same stack have the same future.
fn distinct<T>(all: Vec<T>, most: usize, guess: fn(&T) -> &Guess) -> Vec<T> {
    let mut kept = Vec::new();
    for item in all {
        let new = guess(&item);
        let is_same = |old: &Guess| old.reached == new.reached && old.trial == new.trial;
        if kept.len() < most && !kept.iter().map(guess).any(is_same) {
            kept.push(item);
        }
    }
    kept
}
