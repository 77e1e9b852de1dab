//! Puts a syntax error into the words that a person would use.
//!
//! Text that is no token is explained by the lexer's fault. Otherwise the headline is the best guess
//! at the slip: "missing `)`" for `f(1;`, "unexpected `)`" for `f(1));`, and where no guess
//! convinces, "expected a name, found `=`". Notes point at a misspelt keyword and an open bracket.

use super::alloc::{format, string::String, vec::Vec};
use super::brackets::Opener;
use super::driver::{Driver, Trial};
use super::edits::HORIZON;
use super::error::{ErrorKind, SyntaxError};
use super::host::TokenKind;
use super::lexer::QUOTES;
use super::snippet::{is_visible, quoted};
use super::text::*;
use super::tokens::{Fault, Problem, Span};

/// What seems to be wrong at the token that does not fit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    /// The token is one too many.
    Surplus,
    /// This one should come before it.
    Missing(TokenKind),
    Unclear,
}

impl Driver<'_> {
    /// `trials` come from `advance`.
    pub fn describe(&mut self, trials: &[Trial]) -> SyntaxError {
        let (stuck, trial) = (self.stuck(trials), &trials[trials.len() - 1]);
        let (found, span) = (self.kind_at(stuck), self.span_at(stuck));
        #[cfg(not(without = "context"))]
        self.look_at(stuck);
        let expected = Vec::from_iter(self.continuations(trial).iter().map(|next| next.0));
        if let (TokenKind::Invalid, Some(fault)) = (found, self.tokens.fault(stuck)) {
            let (kind, message) = self.explain_fault(fault);
            return SyntaxError::new(kind, fault.place.clone(), expected, message);
        }

        let recent = &self.tokens.significant[self.position..stuck];
        let opener = self.openers.innermost(self.tables, recent);
        let due = opener.as_ref().map(|it| it.closer).filter(|it| expected.contains(it));
        let verdict = self.verdict(stuck, trial, due);
        let misspelt = self.misspelt_keyword(trials);
        #[cfg(not(without = "context"))]
        self.look_at(stuck);
        let expectations = self.expectations(trial, &expected);
        let label = format!("expected {}", self.in_words(&expectations));

        let seen = match &*self.text_at(stuck) {
            text if text.trim().is_empty() => self.tables.token_name(found).into(),
            text => quoted(text),
        };
        let mut message = match verdict {
            _ if found == TokenKind::Invalid => self.bad_text(&span),
            _ if verdict == Verdict::Surplus || misspelt.is_some_and(|it| it.0 == stuck) => {
                format!("unexpected {}", without_article(&seen))
            }
            #[cfg(not(without = "words"))]
            Verdict::Missing(kind) if self.has_rule_words(kind, &expectations) => {
                format!("{label}, found {seen}")
            }
            Verdict::Missing(kind) if misspelt.is_none() => {
                format!("missing {}", self.tables.token_name(kind))
            }
            _ => format!("{label}, found {seen}"),
        };
        let mut notes = Vec::new();
        if let Some((index, keyword)) = misspelt {
            let keyword = self.tables.token_name(keyword);
            message += &format!("; did you mean {keyword}");
            if index != stuck {
                message += &format!(" for {}", quoted(&self.text_at(index)));
                notes.push((self.span_at(index), format!("this may be a misspelt {keyword}")));
            }
            message.push('?');
        }
        let lacks_closer = match verdict {
            Verdict::Surplus => false,
            Verdict::Missing(kind) => Some(kind) == due,
            Verdict::Unclear => {
                due.is_some() || found == TokenKind::EndOfInput || self.is_closer(found)
            }
        };
        if lacks_closer && found != TokenKind::Invalid {
            notes.extend(opener.and_then(|opener| self.note_if_unclosed(opener, verdict)));
        }

        let kind = match found {
            TokenKind::EndOfInput => ErrorKind::UnexpectedEnd,
            TokenKind::Invalid => ErrorKind::InvalidText,
            _ => ErrorKind::UnexpectedToken,
        };
        SyntaxError::new(kind, span, expected, message).with_remarks(label, notes)
    }

    /// `due` closes the innermost bracket, and would fit here.
    fn verdict(&mut self, stuck: usize, trial: &Trial, due: Option<TokenKind>) -> Verdict {
        let mut guesses = self.guesses(stuck, trial);
        // A replacement says no more than "expected this, found that" does.
        guesses.retain(|guess| guess.edit.inserted.is_none() || guess.edit.is_omission());
        self.keep_furthest(&mut guesses, stuck + HORIZON);
        if !guesses.iter().any(|it| self.is_convincing(it.edit.resume, it.reached)) {
            let is_at_end = self.kind_at(stuck) == TokenKind::EndOfInput;
            return due.filter(|_| is_at_end).map_or(Verdict::Unclear, Verdict::Missing);
        }
        let insertions = guesses.iter().filter(|it| it.edit.inserted.is_some());
        let is_only_choice = insertions.count() == 1;
        match guesses[0].edit.inserted {
            None => Verdict::Surplus,
            Some(kind) if self.is_punctuation(kind) => Verdict::Missing(kind),
            Some(kind) if is_only_choice && self.tables.literal(kind).is_some() => {
                Verdict::Missing(kind)
            }
            Some(_) => Verdict::Unclear,
        }
    }

    fn note_if_unclosed(&mut self, opener: Opener, verdict: Verdict) -> Option<(Span, String)> {
        let span = opener.span?;
        let unclosed = self.openers.unclosed(self.tables, self.input, &self.tokens, opener.closer);
        let is_unclosed = match verdict {
            // In `f([g(1], 2)` the last `)` is not the inner bracket's, though counting says so.
            Verdict::Missing(_) => unclosed.first().is_some_and(|&first| first <= span.start),
            _ => unclosed.binary_search(&span.start).is_ok(),
        };
        let note = format!("this {} is not closed", quoted(&shown(&self.input[span.clone()])));
        is_unclosed.then_some((span, note))
    }

    fn bad_text(&self, span: &Span) -> String {
        let text = &*shown(&self.input[span.clone()]);
        match text.chars().next() {
            None => "invalid token".into(),
            Some(first) if !is_visible(first) => {
                format!("unexpected character U+{:04X}", u32::from(first))
            }
            Some(first) if text.len() == first.len_utf8() => {
                format!("unexpected character `{first}`")
            }
            Some(_) => format!("unexpected {}", quoted(text)),
        }
    }

    fn explain_fault(&self, fault: &Fault) -> (ErrorKind, String) {
        let text = &*shown(&self.input[fault.place.clone()]);
        let noun = |kind: TokenKind| {
            let name = self.tables.token_name(kind).to_ascii_lowercase();
            if self.tables.is_skipped(kind) || name.contains("comment") {
                Some("comment")
            } else {
                let mut opener = self.input[fault.token.clone()].chars().take(3);
                (name.contains("str") || opener.any(|c| QUOTES.contains(&c))).then_some("string")
            }
        };
        let (unclosed, invalid) = (ErrorKind::Unclosed, ErrorKind::InvalidText);
        match &fault.problem {
            Problem::Unclosed(kind) => {
                let what = noun(*kind).map_or_else(|| quoted(text), String::from);
                (unclosed, format!("unclosed {what}"))
            }
            Problem::BadPart(kind) => {
                let escape =
                    text.starts_with('\\').then(|| format!("invalid escape {}", quoted(text)));
                let what = escape.unwrap_or_else(|| self.bad_text(&fault.place));
                (invalid, format!("{what} in this {}", noun(*kind).unwrap_or("token")))
            }
            Problem::BadSpan(span) => {
                let why = "is out of order, outside the input or inside a character";
                (ErrorKind::InvalidSpan, format!("the token span {span:?} {why}"))
            }
            #[cfg(not(without = "scan"))]
            Problem::ScanLength(len) => {
                let why = "is too short, past the end or inside a character";
                (invalid, format!("the scanner gave the length {len}, which {why}"))
            }
            #[cfg(not(without = "modes"))]
            Problem::OpenMode if text.ends_with(QUOTES) => (unclosed, "unclosed string".into()),
            #[cfg(not(without = "modes"))]
            Problem::OpenMode => (unclosed, format!("unclosed {}", quoted(text))),
            #[cfg(not(without = "modes"))]
            Problem::NothingToClose => (
                ErrorKind::UnexpectedToken,
                format!("unexpected {}: there is nothing to close", quoted(text)),
            ),
        }
    }
}

fn without_article(words: &str) -> &str {
    let mut articles = ["a ", "an ", "the "].into_iter();
    articles.find_map(|article| words.strip_prefix(article)).unwrap_or(words)
}
