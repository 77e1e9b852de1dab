//! What is known of the input's answers to tests.

use super::alloc::collections::BTreeMap;
use super::alloc::vec::Vec;
use super::host::Rule;
#[cfg(not(without = "rust"))]
use super::kept::Kept;
use super::reader::{Cursor, Lookahead, Need};
use super::step::Question;
use super::text::*;

const LINE_BREAKS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

/// A row, and the token at which it starts.
pub type Key = (usize, usize, Cursor, usize, usize);

pub fn key(rule: Rule, token: &Lookahead) -> Key {
    (token.before.at, token.start, token.after, token.kind.index(), rule.index())
}

#[derive(Clone, Copy)]
pub struct Verdict {
    /// `None` if it lies past a blind patch.
    pub answer: Option<bool>,
    /// Before the last token that it depends on.
    pub reach: Cursor,
}

/// An edit of the input, as trials see it.
#[derive(Clone, Copy)]
pub struct Patch {
    pub at: Cursor,
    pub inserted: Option<Lookahead>,
    pub resume: Cursor,
    /// Whether nothing is known of what follows the inserted token.
    pub is_blind: bool,
}

/// An answer that the driver has put in place of a no.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pin {
    /// A slip made the trial fail, and is still to be reported.
    YesUpToSlip,
    Yes,
    No,
}

pub struct Asked {
    pub key: Key,
    pub before: Cursor,
    pub verdict: Verdict,
}

#[derive(Default)]
pub struct Answers {
    verdicts: BTreeMap<Key, Verdict>,
    /// Those that start no later than the patch.
    patched: BTreeMap<Key, Verdict>,
    pub patch: Option<Patch>,
    pub pins: BTreeMap<Key, Pin>,
    /// For the questions that a blind patch leaves open.
    pub assumed: Vec<(Key, bool)>,
    /// The parser's own questions about phrases, while they are noted.
    pub asked: Option<Vec<Asked>>,
    /// No token from here on fits: a pinned test got no further.
    pub slip: Option<Cursor>,
    #[cfg(not(without = "rust"))]
    pub kept: Kept,
}

impl Answers {
    pub fn set_patch(&mut self, patch: Option<Patch>) {
        self.patch = patch;
        self.patched.clear();
    }

    pub fn sees_patch(&self, token: &Lookahead) -> bool {
        self.patch.is_some_and(|patch| token.before <= patch.at)
    }

    pub fn remember(&mut self, (rule, token): Need, verdict: Verdict) {
        let is_patched = self.sees_patch(&token);
        let verdicts = if is_patched { &mut self.patched } else { &mut self.verdicts };
        verdicts.insert(key(rule, &token), verdict);
    }

    #[inline]
    pub fn verdict(
        &self,
        input: &Text,
        question: Question,
        token: &Lookahead,
    ) -> Result<Verdict, Need> {
        let gap = || input.get(token.before.at..token.start).unwrap_or_default();
        let answer = match question {
            Question::Newline => gap().chars().any(|it| LINE_BREAKS.contains(&it)),
            Question::Adjacent => gap().is_empty(),
            #[cfg(not(without = "rust"))]
            Question::Rust(_) => false,
            Question::Phrase(rule) => {
                let verdicts = if self.sees_patch(token) { &self.patched } else { &self.verdicts };
                return verdicts.get(&key(rule, token)).copied().ok_or((rule, *token));
            }
        };
        Ok(Verdict { answer: Some(answer), reach: token.before })
    }

    /// What the parser itself goes by.
    #[inline]
    pub fn answer(
        &mut self,
        input: &Text,
        question: Question,
        token: &Lookahead,
    ) -> Result<bool, Need> {
        let verdict = self.verdict(input, question, token)?;
        Ok(match question {
            Question::Phrase(rule) => self.reading_of(verdict, rule, token),
            #[cfg(not(without = "rust"))]
            Question::Rust(test) => self.kept.answer(input, test, token),
            _ => verdict.answer == Some(true),
        })
    }

    fn reading_of(&mut self, verdict: Verdict, rule: Rule, token: &Lookahead) -> bool {
        let key = key(rule, token);
        if let Some(asked) = &mut self.asked {
            asked.push(Asked { key, before: token.before, verdict });
        }
        match (verdict.answer, self.pins.get(&key).filter(|_| !self.sees_patch(token))) {
            (_, Some(Pin::YesUpToSlip)) => {
                self.slip = Some(verdict.reach.min(self.slip.unwrap_or(verdict.reach)));
                true
            }
            (_, Some(&pin)) => pin == Pin::Yes,
            (Some(answer), None) => answer,
            (None, None) => {
                let known = self.assumed.iter().find(|it| it.0 == key).map(|it| it.1);
                self.assumed.extend(known.is_none().then_some((key, true)));
                known.unwrap_or(true)
            }
        }
    }

    /// Goes on to the next way to answer the open questions, if there is one.
    pub fn assume_otherwise(&mut self) -> bool {
        while let Some((key, answer)) = self.assumed.pop() {
            if answer {
                self.assumed.push((key, false));
                return true;
            }
        }
        false
    }
}
