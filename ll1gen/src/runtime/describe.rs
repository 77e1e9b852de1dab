//! Puts a syntax error into the words that a person would use.

use super::alloc::{format, string::String, vec, vec::Vec};
use super::driver::{Driver, Openers, Step, Trial};
use super::error::{ErrorKind, SyntaxError};
use super::host::TokenKind;
use super::lexer::QUOTES;
use super::snippet::{is_visible, quoted};
use super::tokens::{Fault, Problem, Span};

/// A guess at the slip must get this many tokens past it.
pub const CONVINCING: usize = 3;
/// Guesses are compared over this many tokens.
const HORIZON: usize = 8;
/// This many tokens are better called by the rule that they start.
const PHRASE_TOKENS: usize = 3;
const MAX_LISTED: usize = 6;

impl Driver<'_> {
    /// `trials` come from `advance`.
    pub fn describe(&mut self, trials: &[Trial]) -> SyntaxError {
        let stuck = self.position + trials.len() - 1;
        let trial = &trials[trials.len() - 1];
        let mut next: Vec<(TokenKind, Trial)> = self.continuations(trial);
        let expected: Vec<_> = next.iter().map(|next| next.0).collect();
        if let Some(fault) = self
            .tokens
            .fault(stuck)
            .filter(|_| self.kind_at(stuck) == TokenKind::Invalid)
        {
            let (kind, message) = self.explain_fault(fault);
            return SyntaxError::new(kind, fault.place.clone(), expected, message);
        }

        let found = self.kind_at(stuck);
        let span = self.span_at(stuck);
        let wanted = self.wanted(trial, &expected);
        let opener = self.innermost_opener(stuck);
        let closer = opener
            .as_ref()
            .and_then(|opener| self.tables.closer(opener.0));
        let misspelt = self.misspelt_keyword(trials);
        let shown = match &self.input[span.clone()] {
            text if text.trim().is_empty() => self.tables.token_name(found).into(),
            text => quoted(text),
        };

        let mut insertions = Vec::new();
        for (kind, trial) in next
            .iter_mut()
            .filter(|next| next.0 != TokenKind::EndOfInput)
        {
            insertions.push((self.try_tokens(trial, stuck, stuck + HORIZON), *kind));
        }
        let furthest = insertions
            .iter()
            .map(|insertion| insertion.0)
            .max()
            .unwrap_or(stuck);
        insertions
            .retain(|insertion| insertion.0 == furthest && self.is_convincing(stuck, furthest));
        let missing = match insertions[..] {
            [(_, only)] => self.tables.literal(only).map(|_| only),
            [] => {
                closer.filter(|closer| found == TokenKind::EndOfInput && expected.contains(closer))
            }
            _ => insertions
                .iter()
                .map(|insertion| insertion.1)
                .find(|&kind| self.is_punctuation(kind)),
        };
        let without = self.try_tokens(&mut trial.clone(), stuck + 1, stuck + HORIZON);
        let is_surplus = found != TokenKind::EndOfInput
            && without > furthest
            && self.is_convincing(stuck + 1, without);

        let mut message = match missing {
            _ if found == TokenKind::Invalid => self.bad_text(&span),
            _ if is_surplus || misspelt.is_some_and(|misspelt| misspelt.0 == stuck) => {
                format!("unexpected {}", without_article(&shown))
            }
            Some(kind) if misspelt.is_none() => format!("missing {}", self.tables.token_name(kind)),
            _ => format!("expected {wanted}, found {shown}"),
        };
        let mut notes = Vec::new();
        if let Some((index, keyword)) = misspelt {
            let keyword = self.tables.token_name(keyword);
            message += &format!("; did you mean {keyword}");
            if index != stuck {
                message += &format!(" for {}", quoted(&self.input[self.span_at(index)]));
                notes.push((
                    self.span_at(index),
                    format!("this may be a misspelt {keyword}"),
                ));
            }
            message.push('?');
        }
        let ends_something = found == TokenKind::EndOfInput || self.is_closer(found);
        let lacks_closer = missing == closer
            || (missing.is_none() && closer.is_some_and(|it| expected.contains(&it)));
        if let Some((_, Some(place))) = opener.filter(|_| Some(found) != closer && !is_surplus) {
            if found != TokenKind::Invalid
                && (lacks_closer || (ends_something && missing.is_none()))
            {
                notes.push((
                    place.clone(),
                    format!("this {} is not closed", quoted(&self.input[place])),
                ));
            }
        }
        let kind = match found {
            TokenKind::EndOfInput => ErrorKind::UnexpectedEnd,
            TokenKind::Invalid => ErrorKind::InvalidText,
            _ => ErrorKind::UnexpectedToken,
        };
        SyntaxError::new(kind, span, expected, message)
            .with_remarks(format!("expected {wanted}"), notes)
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

    /// Whether a parse that resumed at `start` and stopped at `reached` has left the slip behind.
    pub fn is_convincing(&self, start: usize, reached: usize) -> bool {
        let next = self.tokens.significant.get(reached);
        reached >= start + CONVINCING
            || next.is_none_or(|next| reached > start && next.kind == TokenKind::Invalid)
    }

    pub fn kind_at(&self, index: usize) -> TokenKind {
        self.tokens.significant[index].kind
    }

    fn span_at(&self, index: usize) -> Span {
        let tokens = &self.tokens.significant;
        tokens[index].span.start..tokens[self.tokens.after_bad_run(index) - 1].span.end
    }

    /// The tokens that people leave out most.
    pub fn is_punctuation(&self, kind: TokenKind) -> bool {
        matches!(self.tables.literal(kind), Some("," | ";")) || self.is_closer(kind)
    }

    fn is_closer(&self, kind: TokenKind) -> bool {
        matches!(self.tables.literal(kind), Some(")" | "]" | "}"))
    }

    fn innermost_opener(&self, stuck: usize) -> Option<(TokenKind, Option<Span>)> {
        let recent = &self.tokens.significant[self.position..stuck];
        let older = &self.openers.0;
        let mut openers = Openers(older[older.len().saturating_sub(recent.len() + 1)..].to_vec());
        for token in recent {
            openers.note(self.tables, token.kind, Some(token.span.clone()));
        }
        openers.0.pop()
    }

    /// A recent word, and the keyword that it resembles and that would have fitted.
    pub fn misspelt_keyword(&mut self, trials: &[Trial]) -> Option<(usize, TokenKind)> {
        let stuck = self.position + trials.len() - 1;
        for (offset, trial) in trials.iter().enumerate().rev() {
            let index = self.position + offset;
            let word = &self.input[self.span_at(index)];
            if word.len() < 2
                || !word
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                || self.tables.literal(self.kind_at(index)).is_some()
            {
                continue;
            }
            for &kind in self.tables.token_kinds() {
                if self
                    .tables
                    .literal(kind)
                    .is_some_and(|keyword| resembles(word, keyword))
                {
                    let mut trial = trial.clone();
                    if self.try_take(&mut trial, kind) {
                        let next = self.tokens.after_bad_run(index);
                        let reached = self.try_tokens(&mut trial, next, stuck + HORIZON);
                        if index == stuck || self.is_convincing(stuck, reached) {
                            return Some((index, kind));
                        }
                    }
                }
            }
        }
        None
    }

    /// The expected tokens in words: by the rule that they start, where there are many.
    fn wanted(&mut self, trial: &Trial, expected: &[TokenKind]) -> String {
        let mut unplaced = expected.to_vec();
        #[cfg(not(without = "soft"))]
        unplaced.retain(|&kind| {
            !self
                .tables
                .stands_for(kind)
                .is_some_and(|name| expected.contains(&name))
        });
        let mut groups: Vec<(Option<&str>, Vec<TokenKind>)> = Vec::new();
        let steps = trial
            .top
            .iter()
            .rev()
            .chain(self.stack[..trial.base].iter().rev());
        for step in steps.take(64).copied().collect::<Vec<_>>() {
            let (started, rest): (Vec<_>, Vec<_>) = unplaced
                .iter()
                .partition(|&&kind| self.can_start(step, kind));
            unplaced = rest;
            for kind in started {
                let phrase = if let Step::Expand(rule) = step {
                    self.tables.phrase(rule)
                } else {
                    None
                };
                let name = phrase
                    .filter(|phrase| self.can_start(Step::Expand(phrase.1), kind))
                    .map(|phrase| phrase.0);
                match groups
                    .iter_mut()
                    .find(|group| name.is_some() && group.0 == name)
                {
                    Some(group) => group.1.push(kind),
                    None => groups.push((name, vec![kind])),
                }
            }
        }
        groups.push((None, unplaced));
        let mut names = Vec::new();
        for (name, kinds) in groups {
            match name.filter(|_| kinds.len() >= PHRASE_TOKENS) {
                Some(name) => names.push(name),
                None => names.extend(kinds.iter().map(|&kind| self.tables.token_name(kind))),
            }
        }
        // Words say more than signs, and signs from deep in the stack must come in the end.
        let mut surplus = names.len().saturating_sub(MAX_LISTED - 1);
        if surplus > 1 {
            names.retain(|name| {
                let is_dropped = surplus > 0 && name.starts_with('`');
                surplus -= usize::from(is_dropped);
                !is_dropped
            });
            return format!("{} or another token", names[surplus..].join(", "));
        }
        match &names[..] {
            [] => "nothing".into(),
            [only] => (*only).into(),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        }
    }

    fn bad_text(&self, span: &Span) -> String {
        let text = &self.input[span.clone()];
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
        let text = &self.input[fault.place.clone()];
        let noun = |kind: TokenKind| {
            let name = self.tables.token_name(kind).to_ascii_lowercase();
            if self.tables.is_skipped(kind) || name.contains("comment") {
                Some("comment")
            } else {
                let mut opener = self.input[fault.token.clone()].chars().take(3);
                (name.contains("str") || opener.any(|c| QUOTES.contains(&c))).then_some("string")
            }
        };
        match &fault.problem {
            Problem::Unclosed(kind) => (
                ErrorKind::Unclosed,
                format!(
                    "unclosed {}",
                    noun(*kind).map_or_else(|| quoted(text), String::from)
                ),
            ),
            Problem::BadPart(kind) => {
                let what = if text.starts_with('\\') {
                    format!("invalid escape {}", quoted(text))
                } else {
                    self.bad_text(&fault.place)
                };
                (
                    ErrorKind::InvalidText,
                    format!("{what} in this {}", noun(*kind).unwrap_or("token")),
                )
            }
            Problem::BadSpan(span) => (
                ErrorKind::InvalidSpan,
                format!(
                    "the token span {span:?} is out of order, outside the input or inside a character"
                ),
            ),
            #[cfg(not(without = "scan"))]
            Problem::ScanLength(len) => (
                ErrorKind::InvalidText,
                format!(
                    "the scanner gave the length {len}, which is too short, past the end or inside a character"
                ),
            ),
            #[cfg(not(without = "modes"))]
            Problem::OpenMode if text.ends_with(QUOTES) => {
                (ErrorKind::Unclosed, "unclosed string".into())
            }
            #[cfg(not(without = "modes"))]
            Problem::OpenMode => (ErrorKind::Unclosed, format!("unclosed {}", quoted(text))),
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
    articles
        .find_map(|article| words.strip_prefix(article))
        .unwrap_or(words)
}

/// Whether the two differ in case, or by a letter added, lost, changed or swapped; two if long.
fn resembles(word: &str, keyword: &str) -> bool {
    fn within(a: &[u8], b: &[u8], slips: usize) -> bool {
        let same = a
            .iter()
            .zip(b)
            .take_while(|(a, b)| a.eq_ignore_ascii_case(b))
            .count();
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
        && within(
            word.as_bytes(),
            keyword.as_bytes(),
            if keyword.len() > 5 { 2 } else { 1 },
        )
}
