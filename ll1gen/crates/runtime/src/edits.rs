//! The one-token edits that may undo a slip, for the message and the repair.
//!
//! The edit after which parsing gets furthest wins, and among equals the likeliest. In `f(1));`,
//! putting in `(` and dropping `)` both get to the end, but nobody forgets half of an empty pair.

use super::alloc::vec::Vec;
use super::driver::{Driver, Trial};
use super::host::TokenKind;
use super::step::Step;

/// A guess at the slip must get this many tokens past it.
pub const CONVINCING: usize = 3;
/// A message compares guesses over this many tokens.
pub const HORIZON: usize = 8;

/// At `index`, put in a token and go on at `resume`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Edit {
    pub index: usize,
    pub inserted: Option<TokenKind>,
    pub resume: usize,
}

impl Edit {
    /// Whether it puts in a token and drops none.
    pub fn is_omission(self) -> bool {
        self.inserted.is_some() && self.resume == self.index
    }
}

/// An edit, and a trial that has made it and stands before the token at `reached`.
#[derive(Clone)]
pub struct Guess {
    pub edit: Edit,
    pub trial: Trial,
    pub reached: usize,
}

/// What a person did, the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    OmittedPunctuation,
    Doubled,
    OmittedOperand,
    OmittedLiteral,
    Added,
    /// Of a phrase that the very next token closes, as in `()` or `do end`.
    OmittedOpener,
    Replaced,
}

impl Driver<'_> {
    /// Every edit at the token `index`, before which `trial` stands; the likeliest first.
    pub fn guesses(&mut self, index: usize, trial: &Trial) -> Vec<Guess> {
        #[cfg(not(without = "context"))]
        self.look_at(index);
        let (found, after) = (self.kind_at(index), self.tokens.after_bad_run(index));
        let mut guesses = Vec::new();
        let mut add = |slips: (Slip, Slip), inserted, resume, trial| {
            let edit = Edit { index, inserted, resume };
            guesses.push((slips, Guess { edit, trial, reached: resume }));
        };
        let awaiting =
            |trial: &Trial| trial.top.iter().filter(|&&it| it == Step::Take(found)).count();
        for (kind, next) in self.continuations(trial) {
            if kind == TokenKind::EndOfInput {
                continue;
            }
            let omitted = match self.tables.literal(kind) {
                _ if self.is_punctuation(kind) => Slip::OmittedPunctuation,
                None => Slip::OmittedOperand,
                Some(_) => Slip::OmittedLiteral,
            };
            if found != TokenKind::EndOfInput {
                add((Slip::Replaced, omitted), Some(kind), after, next.clone());
            }
            let opens =
                self.tables.closer(kind) == Some(found) || awaiting(&next) > awaiting(trial);
            let slip =
                if opens && !self.is_punctuation(kind) { Slip::OmittedOpener } else { omitted };
            add((slip, omitted), Some(kind), index, next);
        }
        if found != TokenKind::EndOfInput {
            let slip = if self.is_doubled(index) { Slip::Doubled } else { Slip::Added };
            add((slip, slip), None, after, trial.clone());
        }
        #[cfg(not(without = "context"))]
        if self.tables.has_context() {
            self.remake(trial, &mut guesses);
        }
        guesses.sort_by_key(|guess| guess.0);
        guesses.into_iter().map(|guess| guess.1).collect()
    }

    /// Parses on after each guess, up to `limit`, and keeps those that get furthest.
    pub fn keep_furthest(&mut self, guesses: &mut Vec<Guess>, limit: usize) {
        let mut furthest = 0;
        for guess in guesses.iter_mut() {
            guess.reached = self.try_tokens(&mut guess.trial, guess.reached, limit);
            furthest = furthest.max(guess.reached);
        }
        guesses.retain(|guess| guess.reached == furthest);
    }

    /// Whether a parse that resumed at `start` and stopped at `reached` has left the slip behind.
    pub fn is_convincing(&self, start: usize, reached: usize) -> bool {
        let next = self.tokens.significant.get(reached);
        reached >= start + CONVINCING
            || next.is_none_or(|next| reached > start && next.kind == TokenKind::Invalid)
    }

    /// The tokens that people leave out most.
    pub fn is_punctuation(&self, kind: TokenKind) -> bool {
        matches!(self.tables.literal(kind), Some("," | ";")) || self.is_closer(kind)
    }

    pub fn is_closer(&self, kind: TokenKind) -> bool {
        matches!(self.tables.literal(kind), Some(")" | "]" | "}"))
    }

    fn is_doubled(&self, index: usize) -> bool {
        index > 0
            && self.kind_at(index - 1) == self.kind_at(index)
            && self.text_at(index - 1) == self.text_at(index)
    }

    /// The index of a recent word, and the keyword that it resembles and that would have fitted.
    pub fn misspelt_keyword(&mut self, trials: &[Trial]) -> Option<(usize, TokenKind)> {
        let stuck = self.stuck(trials);
        for (offset, trial) in trials.iter().enumerate().rev() {
            let index = self.position + offset;
            let word = &*self.text_at(index);
            let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
            let is_word = word.len() > 1 && word.bytes().all(is_letter);
            if !is_word || self.tables.literal(self.kind_at(index)).is_some() {
                continue;
            }
            for &kind in self.tables.token_kinds() {
                if !self.tables.literal(kind).is_some_and(|it| resembles(word, it)) {
                    continue;
                }
                let mut trial = trial.clone();
                #[cfg(not(without = "context"))]
                self.look_at(index);
                if self.try_take(&mut trial, kind) {
                    let next = self.tokens.after_bad_run(index);
                    let reached = self.try_tokens(&mut trial, next, stuck + HORIZON);
                    if index == stuck || self.is_convincing(stuck, reached) {
                        return Some((index, kind));
                    }
                }
            }
        }
        None
    }
}

/// Whether the two differ in case, or by a letter added, lost, changed or swapped; two if long.
fn resembles(word: &str, keyword: &str) -> bool {
    fn within(a: &[u8], b: &[u8], slips: usize) -> bool {
        let same = a.iter().zip(b).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
        let (a, b) = (&a[same..], &b[same..]);
        let ([_, a_rest @ ..], [_, b_rest @ ..]) = (a, b) else {
            return a.len() + b.len() <= slips;
        };
        let Some(slips) = slips.checked_sub(1) else {
            return false;
        };
        let is_swap = a_rest.first() == b.first() && b_rest.first() == a.first();
        within(a_rest, b, slips)
            || within(a, b_rest, slips)
            || within(a_rest, b_rest, slips)
            || (is_swap && within(&a[2..], &b[2..], slips))
    }
    keyword.len() > 1
        && keyword.starts_with(|first: char| first.is_ascii_alphabetic())
        && within(word.as_bytes(), keyword.as_bytes(), if keyword.len() > 5 { 2 } else { 1 })
}
