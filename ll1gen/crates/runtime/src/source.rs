//! Where the compiled loops get their tokens and answers, in a grammar with context.

use super::alloc::vec::Vec;
use super::answers::Answers;
use super::context::Context;
#[cfg(not(without = "contextual"))]
use super::host::{Rule, State};
use super::host::{Tables, TokenKind};
use super::input::Tokens;
#[cfg(not(without = "packed_contextual"))]
use super::machine::Above;
#[cfg(not(without = "looped_contextual"))]
use super::machine::Returns;
use super::machine::{Lexed, Skips, Source, Stream};
use super::reader::{Cursor, Lookahead};
#[cfg(not(without = "contextual"))]
use super::shortcuts::Place;
use super::step::Question;
use super::text::*;
use super::tokens::{Span, Token};

pub struct InContext<'a> {
    context: Context<'a>,
    stream: Option<Stream<'a>>,
    /// Where the skipped text before the lookahead starts.
    gap: usize,
    /// That of the cursor after the lookahead.
    state: usize,
    /// What the tests in Rust have said, as in [`Tokens::answers`] but in order.
    answers: Vec<(usize, u32, bool)>,
    /// The token that they were last asked about, and where its answers start.
    asked_about: ((usize, usize), usize),
}

impl<'a> InContext<'a> {
    pub fn text(tables: &'a Tables) -> Self {
        let (stream, gap, state, answers, asked_about) = Default::default();
        Self { context: Context::new(tables, None), stream, gap, state, answers, asked_about }
    }

    pub fn stream(
        tables: &'a Tables,
        input: &Text,
        tokens: impl IntoIterator<Item = Token>,
    ) -> Self {
        let stream = Stream::new(tables, input, tokens);
        let context = Context::new(tables, Some(stream.tokens.significant.clone()));
        Self { context, stream: Some(stream), ..Self::text(tables) }
    }

    fn cursor(&self, at: usize) -> Cursor {
        Cursor { at, state: self.state, is_past_edit: false }
    }

    /// What the compiled lexer can read, or else where it had to stop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn quick(&mut self, input: &Text, at: usize, skips: &mut impl Skips) -> Result<Lexed, usize> {
        let (lexer, mut start) = (&self.context.reader.lexer, at);
        self.gap = at;
        let is_contested = |_at: usize| {
            #[cfg(not(without = "contextual"))]
            if input.as_bytes().get(_at).is_some_and(|&it| lexer.tables.is_contested(it)) {
                return true;
            }
            false
        };
        while self.stream.is_none() && !is_contested(start) {
            if let Some((kind, end)) = lexer.blank(input, start) {
                skips.skip(kind, start..end, at);
                start = end;
                if is_contested(start) {
                    break;
                }
            }
            let Some((kind, end)) = lexer.quick_token(input, start) else { break };
            if !lexer.tables.is_skipped(kind) {
                return Ok((kind, start, end));
            }
            skips.skip(kind, start..end, at);
            start = end;
        }
        Err(start)
    }

    /// The next token of the stream, or else the one that `read` finds from `start` on.
    #[inline(never)]
    fn slow(
        &mut self,
        input: &Text,
        start: usize,
        skips: &mut impl Skips,
        read: impl FnOnce(&mut Context<'a>, (Cursor, Cursor)) -> Lookahead,
    ) -> Lexed {
        if let Some(stream) = &mut self.stream {
            self.state += 1;
            return stream.next(input, self.gap, skips);
        }
        let cursors = (self.cursor(self.gap), self.cursor(start));
        let token = read(&mut self.context, cursors);
        for skipped in self.context.reader.skipped.drain(..) {
            skips.skip(skipped.kind, skipped.span, self.gap);
        }
        self.state = token.after.state;
        self.context.reader.go_to(token.after);
        (token.kind, token.start, token.after.at)
    }
}

impl Source for InContext<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self, input: &Text, at: usize, skips: &mut impl Skips) -> Lexed {
        self.quick(input, at, skips).unwrap_or_else(|start| {
            self.slow(input, start, skips, |context, cursors| context.read_plainly(input, cursors))
        })
    }

    #[cfg(not(without = "packed_contextual"))]
    #[inline(always)]
    fn next_above(
        &mut self,
        (stack, top, lowest): Above<'_, '_>,
        input: &Text,
        at: usize,
        skips: &mut impl Skips,
    ) -> Lexed {
        self.quick(input, at, skips).unwrap_or_else(|start| {
            self.slow(input, start, skips, |context, cursors| {
                let below =
                    |place: Place| Some(*stack.get(place.height.checked_sub(1)?).unwrap_or(&top));
                context.prober.forget_above(core::mem::replace(lowest, stack.len()));
                context.read(
                    input,
                    cursors,
                    Place { height: stack.len() + 1, outcome: None },
                    below,
                )
            })
        })
    }

    #[inline(never)]
    fn ask(&mut self, question: Question, input: &Text, kind: TokenKind, span: Span) -> bool {
        let (before, after) = (self.cursor(self.gap), self.cursor(span.end));
        // The loop never goes back.
        if matches!(question, Question::Phrase(_)) && self.context.phrases.furthest < self.gap {
            self.context.answers = Answers::default();
            self.context.phrases.forget_all();
        }
        let answer = self.context.answer(
            input,
            question,
            &Lookahead { kind, before, start: span.start, after },
        );
        self.context.reader.go_to(after);
        answer
    }

    #[cfg(not(without = "looped_contextual"))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_for(
        &mut self,
        (state, outcome, returns): (State, Option<Rule>, &mut Returns),
        input: &Text,
        at: usize,
        skips: &mut impl Skips,
    ) -> Lexed {
        self.quick(input, at, skips).unwrap_or_else(|start| {
            self.slow(input, start, skips, |context, cursors| {
                let (tables, height) = (context.reader.lexer.tables, returns.height());
                let below = |place: Place| {
                    let index = place.height.checked_sub(1)?;
                    Some(tables.steps(if index == height { state } else { returns.at(index) }))
                };
                context.prober.forget_above(returns.lowest);
                let token =
                    context.read(input, cursors, Place { height: height + 1, outcome }, below);
                returns.lowest = height;
                token
            })
        })
    }

    #[cfg(not(without = "rust"))]
    fn answer(&mut self, test: u32, start: usize, ask: impl FnOnce() -> bool) -> bool {
        if self.asked_about.0 != (start, self.state) {
            self.asked_about = ((start, self.state), self.answers.len());
        }
        let known = self.answers[self.asked_about.1..].iter().find(|it| it.1 == test);
        known.map(|it| it.2).unwrap_or_else(|| {
            let answer = ask();
            self.answers.push((start, test, answer));
            answer
        })
    }

    #[cfg(not(without = "recovery"))]
    fn restart(&mut self) {
        self.stream.iter_mut().for_each(Source::restart);
        self.context =
            Context::new(self.context.reader.lexer.tables, self.context.reader.stream.take());
        (self.gap, self.state) = (0, 0);
    }

    fn rewind(self, input: &Text, until: usize) -> Tokens {
        let tables = self.context.reader.lexer.tables;
        let mut tokens =
            self.stream.map_or_else(|| Tokens::unread(tables), |it| it.rewind(input, until));
        tokens.answers.extend(self.answers.into_iter().rev());
        tokens
    }
}
