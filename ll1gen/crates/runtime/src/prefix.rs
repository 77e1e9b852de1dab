//! Parses as much of the input as fits. A first pass with no actions finds the token that does not,
//! and the second takes that for the end of input.

use super::host::TokenKind;
#[cfg(not(without = "looped_contextual"))]
use super::host::{Rule, State};
use super::input::Tokens;
use super::machine::*;
#[cfg(not(without = "context"))]
use super::step::Question;
use super::text::Text;
use super::tokens::Span;

pub struct Until<S> {
    source: S,
    /// Where the token starts that does not fit.
    stop: Option<usize>,
    /// Of the last token before the lookahead.
    pub end: usize,
}

impl<S> Until<S> {
    pub fn new(source: S, stop: Option<usize>) -> Self {
        Self { source, stop, end: 0 }
    }

    #[inline(always)]
    fn cut(&mut self, at: usize, (kind, start, end): Lexed) -> Lexed {
        self.end = at;
        let is_past = self.stop.is_some_and(|stop| start >= stop);
        if is_past { (TokenKind::EndOfInput, start, start) } else { (kind, start, end) }
    }
}

impl<S: Source> Source for Until<S> {
    fn next(&mut self, input: &Text, at: usize, skips: &mut impl Skips) -> Lexed {
        let token = self.source.next(input, at, skips);
        self.cut(at, token)
    }

    #[cfg(not(without = "no_loops"))]
    fn next_above(
        &mut self,
        stack: Above<'_, '_>,
        input: &Text,
        at: usize,
        skips: &mut impl Skips,
    ) -> Lexed {
        let token = self.source.next_above(stack, input, at, skips);
        self.cut(at, token)
    }

    #[cfg(not(without = "looped_contextual"))]
    fn next_for(
        &mut self,
        stack: (State, Option<Rule>, &mut Returns),
        input: &Text,
        at: usize,
        skips: &mut impl Skips,
    ) -> Lexed {
        let token = self.source.next_for(stack, input, at, skips);
        self.cut(at, token)
    }

    #[cfg(not(without = "context"))]
    fn ask(&mut self, question: Question, input: &Text, kind: TokenKind, span: Span) -> bool {
        self.source.ask(question, input, kind, span)
    }

    #[cfg(not(without = "rust"))]
    fn answer(&mut self, test: u32, start: usize, ask: impl FnOnce() -> bool) -> bool {
        self.source.answer(test, start, ask)
    }

    /// So it does where tests in Rust rule a first pass out.
    fn may_end_early(&self) -> bool {
        self.stop.is_none()
    }

    #[cfg(not(without = "recovery"))]
    fn restart(&mut self) {
        self.source.restart();
    }

    fn rewind(self, input: &Text, until: usize) -> Tokens {
        self.source.rewind(input, until)
    }
}
