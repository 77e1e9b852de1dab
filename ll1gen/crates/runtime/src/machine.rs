//! What the compiled loops run on. They only find that the input is wrong; the driver says how.

use super::alloc::{format, vec::Vec};
use super::driver::Driver;
use super::error::{Error, ErrorKind, SyntaxError};
#[cfg(not(without = "events"))]
use super::host::Reduction;
use super::host::{ActionError, Rule, State, Tables, TokenKind};
use super::input::Tokens;
use super::lexer::Lexer;
#[cfg(not(without = "context"))]
use super::step::Question;
#[cfg(not(without = "no_loops"))]
use super::step::Step;
use super::text::*;
use super::tokens::{Span, Token};

/// A token's kind, start and end.
pub type Lexed = (TokenKind, usize, usize);

#[cfg(not(without = "no_loops"))]
/// The steps that wait, those above them, and the least height since the last token.
pub type Above<'s, 'a> = (&'s [&'a [Step]], &'a [Step], &'s mut usize);

#[cfg(not(without = "events"))]
/// What a table that is run as data does at the lookahead.
#[derive(Clone, Copy)]
pub enum Event {
    Take,
    Reduce(Reduction),
    #[cfg(not(without = "recovery"))]
    /// Repair has made the token up.
    Invent,
    #[cfg(not(without = "rust"))]
    /// The handler returns what this test says.
    Ask(u32),
}

#[cfg(not(without = "loops"))]
/// What a byte is to the tokens that can come next.
pub enum Fit {
    Is(TokenKind),
    Starts,
    Not,
}

/// Where the loops get their tokens.
pub trait Source {
    /// The next token that is not skipped; the last ended at `at`.
    fn next(&mut self, input: &Text, at: usize, skips: &mut impl Skips) -> Lexed;

    #[cfg(not(without = "loops"))]
    /// The same, where only a few bytes can start a token that fits.
    #[inline(always)]
    fn next_among(
        &mut self,
        _fit: impl Fn(u8) -> Fit,
        input: &Text,
        at: usize,
        skips: &mut impl Skips,
    ) -> Lexed {
        self.next(input, at, skips)
    }

    /// The same, for loops too large to have a copy of the lexer at every turn.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(&mut self, input: &Text, mut at: usize, skips: &mut impl Skips) -> Lexed {
        let (kind, end) = self.next_apart(input, &mut at, skips);
        (kind, at, end)
    }

    /// Moves `at` to the token's start. A pair comes back in registers; a triple would come in
    /// memory, and so would the tokens of the inlined paths that meet it.
    #[inline(never)]
    fn next_apart(
        &mut self,
        input: &Text,
        at: &mut usize,
        skips: &mut impl Skips,
    ) -> (TokenKind, usize) {
        let (kind, start, end) = self.next(input, *at, skips);
        *at = start;
        (kind, end)
    }

    #[cfg(not(without = "no_loops"))]
    /// The same, for a parser with this stack.
    #[inline(always)]
    fn next_above(
        &mut self,
        _: Above<'_, '_>,
        input: &Text,
        at: usize,
        skips: &mut impl Skips,
    ) -> Lexed {
        self.next(input, at, skips)
    }

    #[cfg(not(without = "context"))]
    /// Whether the answer is yes, for this lookahead.
    fn ask(&mut self, _: Question, _input: &Text, _: TokenKind, _: Span) -> bool {
        false
    }

    #[cfg(not(without = "looped_contextual"))]
    /// The same, for a loop that is in this state, with this outcome and these returns.
    fn next_for(
        &mut self,
        _: (State, Option<Rule>, &mut Returns),
        input: &Text,
        at: usize,
        skips: &mut impl Skips,
    ) -> Lexed {
        self.next(input, at, skips)
    }

    #[cfg(not(without = "rust"))]
    /// What a test in Rust says of the token at `_start`. It is asked only once there.
    fn answer(&mut self, _test: u32, _start: usize, ask: impl FnOnce() -> bool) -> bool {
        ask()
    }

    #[cfg(not(without = "prefix"))]
    /// Whether a token that does not fit stands for the end of input.
    fn may_end_early(&self) -> bool {
        false
    }

    #[cfg(not(without = "recovery"))]
    /// Goes back to the start.
    fn restart(&mut self);

    /// The tokens from the start, up to a few past the offset `until`.
    fn rewind(self, input: &Text, until: usize) -> Tokens;
}

/// Is told of skipped tokens.
pub trait Skips {
    /// `gap_start` is where the last token that was not skipped ended.
    fn skip(&mut self, _kind: TokenKind, _span: Span, _gap_start: usize) {}
}

impl Skips for () {}

impl Source for Lexer<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self, input: &Text, at: usize, skips: &mut impl Skips) -> Lexed {
        let mut start = at;
        loop {
            if let Some((kind, end)) = self.blank(input, start) {
                skips.skip(kind, start..end, at);
                start = end;
            }
            let Some((kind, end)) = self.quick_token(input, start) else {
                // A copy is lent, so that `start` can stay in a register.
                let mut lent = start;
                let (kind, end) = self.next_by_table(input, &mut lent, at, skips);
                return (kind, lent, end);
            };
            if !self.tables.is_skipped(kind) {
                return (kind, start, end);
            }
            skips.skip(kind, start..end, at);
            start = end;
        }
    }

    #[cfg(not(without = "loops"))]
    /// The compiler keeps only the part of the lexer that those bytes lead to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_among(
        &mut self,
        fit: impl Fn(u8) -> Fit,
        input: &Text,
        at: usize,
        skips: &mut impl Skips,
    ) -> Lexed {
        let fit_at = |at: usize| input.as_bytes().get(at).map_or(Fit::Not, |&it| fit(it));
        let start = match fit_at(at) {
            Fit::Is(kind) => return (kind, at, at + 1),
            Fit::Starts => at,
            // Plain whitespace right after a token needs no note.
            Fit::Not => match self.blank(input, at).map(|(kind, end)| (kind, end, fit_at(end))) {
                Some((TokenKind::Skipped, end, Fit::Is(kind))) => return (kind, end, end + 1),
                Some((TokenKind::Skipped, end, Fit::Starts)) => end,
                _ => return self.fetch(input, at, skips),
            },
        };
        match self.quick_token(input, start) {
            Some((kind, end)) if !self.tables.is_skipped(kind) => (kind, start, end),
            _ => self.fetch(input, at, skips),
        }
    }

    #[cfg(not(without = "recovery"))]
    fn restart(&mut self) {
        *self = Self::new(self.tables);
    }

    fn rewind(self, input: &Text, until: usize) -> Tokens {
        Tokens::lex(self.tables, input, until)
    }
}

impl Lexer<'_> {
    /// Apart from `next`, where each way out then has a kind that is known at compile time.
    #[cold]
    #[inline(never)]
    fn next_by_table(
        &mut self,
        input: &Text,
        start: &mut usize,
        gap_start: usize,
        skips: &mut impl Skips,
    ) -> (TokenKind, usize) {
        let (mut kind, mut end) = self.token_by_table(input, *start);
        while self.tables.is_skipped(kind) {
            skips.skip(kind, *start..end, gap_start);
            *start = end;
            (kind, end) = self.token(input, end);
        }
        (kind, end)
    }
}

/// A custom token stream, buffered.
pub struct Stream<'a> {
    tables: &'a Tables,
    pub tokens: Tokens,
    taken: usize,
    skips_told: usize,
}

impl<'a> Stream<'a> {
    pub fn new(tables: &'a Tables, input: &Text, tokens: impl IntoIterator<Item = Token>) -> Self {
        Self { tables, tokens: Tokens::new(tables, input, tokens), taken: 0, skips_told: 0 }
    }
}

impl Source for Stream<'_> {
    fn next(&mut self, _: &Text, at: usize, skips: &mut impl Skips) -> Lexed {
        let token = &self.tokens.significant[self.taken];
        self.taken += usize::from(token.kind != TokenKind::EndOfInput);
        let untold = self.tokens.skipped[self.skips_told..].iter();
        for skipped in untold.take_while(|skipped| skipped.span.end <= token.span.start) {
            skips.skip(skipped.kind, skipped.span.clone(), at);
            self.skips_told += 1;
        }
        (token.kind, token.span.start, token.span.end)
    }

    #[cfg(not(without = "recovery"))]
    fn restart(&mut self) {
        (self.taken, self.skips_told) = (0, 0);
    }

    fn rewind(mut self, input: &Text, _: usize) -> Tokens {
        self.tokens.ask_lexer(self.tables, input);
        self.tokens
    }
}

/// Why the loop with actions stopped early.
pub enum Stop<E = ActionError> {
    /// At the token that starts here.
    Syntax(usize),
    Depth(Span, u32),
    Action(E, Span),
}

/// Where the nesting passes a limit, and that limit.
pub struct TooDeep(Span, u32);

impl<E> From<TooDeep> for Stop<E> {
    fn from(TooDeep(span, limit): TooDeep) -> Self {
        Self::Depth(span, limit)
    }
}

pub fn too_deep(span: Span, limit: u32) -> SyntaxError {
    let message = format!("nesting is too deep: the depth limit is {limit}");
    SyntaxError::new(ErrorKind::TooDeep, span, Vec::new(), message)
}

impl<ActionError> Stop<ActionError> {
    #[cold]
    #[inline(never)]
    pub fn into_error(
        self,
        tables: &Tables,
        entry: Rule,
        input: &Text,
        source: impl Source,
    ) -> Error<ActionError> {
        match self {
            Self::Action(error, span) => Error::Action { error, span },
            Self::Depth(span, limit) => Error::Syntax(too_deep(span, limit)),
            Self::Syntax(offset) => {
                Error::Syntax(first_error(tables, entry, input, source.rewind(input, offset)))
            }
        }
    }
}

fn first_error(tables: &Tables, entry: Rule, input: &Text, tokens: Tokens) -> SyntaxError {
    let mut driver = Driver::new(tables, entry, input, tokens);
    match driver.advance(&mut ()) {
        Some(trials) => driver.describe(&trials),
        // Only a `scan` function that changes its mind makes the second reading differ.
        None => SyntaxError::new(
            ErrorKind::InvalidText,
            0..0,
            Vec::new(),
            "the input reads differently each time".into(),
        ),
    }
}

/// The span of a phrase. An empty one lies at the end of the token before it.
#[inline(always)]
pub fn phrase(start: usize, end: usize) -> Span {
    start.min(end)..end
}

/// The values of one type. The newest needs no allocation, and nor do the oldest `FEW`.
pub struct Stack<T, const FEW: usize = 0> {
    newest: Option<T>,
    older: Vec<T>,
    oldest: [Option<T>; FEW],
    oldest_len: usize,
}

impl<T, const FEW: usize> Stack<T, FEW> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { newest: None, older: Vec::new(), oldest: [const { None }; FEW], oldest_len: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) {
        let Some(older) = self.newest.replace(value) else { return };
        match self.oldest.get_mut(self.oldest_len) {
            Some(slot) => (*slot, self.oldest_len) = (Some(older), self.oldest_len + 1),
            None => self.older.push(older),
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> T {
        match self.newest.take() {
            Some(value) => value,
            None if FEW > 0 && self.older.is_empty() => {
                self.oldest_len -= 1;
                self.oldest[self.oldest_len].take().expect("a value for each symbol")
            }
            None => self.older.pop().expect("a value for each symbol"),
        }
    }

    /// For a list, and so with no `FEW`.
    #[inline(always)]
    pub fn top(&mut self) -> &mut T {
        match &mut self.newest {
            Some(value) => value,
            None => self.older.last_mut().expect("a value for each symbol"),
        }
    }
}

/// A list of one item, with room for a few more.
#[inline(always)]
pub fn list_of<T>(item: T) -> Vec<T> {
    let mut list = Vec::with_capacity(4);
    list.push(item);
    list
}

#[inline(always)]
pub fn appended<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

#[cfg(not(without = "outcomes"))]
/// A list that was read with its last item first.
pub fn reversed<T>(mut list: Vec<T>) -> Vec<T> {
    list.reverse();
    list
}

/// Gives an action's error the span of its phrase.
#[inline(always)]
pub fn at<T, E>(result: Result<T, E>, span: Span) -> Result<T, Stop<E>> {
    result.map_err(|error| Stop::Action(error, span))
}

#[cfg(not(without = "loops"))]
/// The states to go back to. The first few need no allocation.
pub struct Returns {
    len: usize,
    shallow: [State; 32],
    deep: Vec<State>,
    #[cfg(not(without = "contextual"))]
    /// The least height since this was set.
    pub lowest: usize,
}

#[cfg(not(without = "loops"))]
impl Returns {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            len: 0,
            shallow: [State::Accept; 32],
            deep: Vec::new(),
            #[cfg(not(without = "contextual"))]
            lowest: 0,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, then: State) {
        self.len += 1;
        match self.shallow.get_mut(self.len) {
            Some(slot) => *slot = then,
            None => self.push_deep(then),
        }
    }

    #[cold]
    #[inline(never)]
    fn push_deep(&mut self, then: State) {
        self.deep.push(then);
    }

    #[cold]
    #[inline(never)]
    fn pop_deep(&mut self) -> State {
        self.deep.pop().unwrap_or(State::Accept)
    }

    #[inline(always)]
    pub fn call(&mut self, callee: State, then: State) -> State {
        self.push(then);
        callee
    }

    #[cfg(not(without = "contextual"))]
    pub fn height(&self) -> usize {
        self.len.wrapping_add(1)
    }

    #[cfg(not(without = "contextual"))]
    pub fn at(&self, index: usize) -> State {
        self.shallow.get(index).copied().unwrap_or_else(|| self.deep[index - self.shallow.len()])
    }

    /// The first slot always holds `Accept`, after which nothing is called.
    #[inline(always)]
    pub fn back(&mut self) -> State {
        let state = match self.shallow.get(self.len) {
            Some(&state) => state,
            None => self.pop_deep(),
        };
        #[cfg(not(without = "contextual"))]
        {
            self.lowest = self.lowest.min(self.len);
        }
        self.len = self.len.wrapping_sub(1);
        state
    }
}

/// Counts the nested phrases that still await a token.
pub struct Depth<const LIMIT: u32>(usize);

impl<const LIMIT: u32> Depth<LIMIT> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(0)
    }

    #[inline(always)]
    pub fn enter(&mut self, lookahead: Span) -> Result<(), TooDeep> {
        self.0 += 1;
        if self.0 as u64 > u64::from(LIMIT) { Err(TooDeep(lookahead, LIMIT)) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.0 -= 1;
    }
}
