//! Reads a token at any place, as tests look ahead and repair goes back.
//!
//! A contextual token is read in a contest. Each that could start here is offered to the parser, and
//! the lexer looks for it only if it fits. So after `a`, the `/` of `a / b / c` starts no regex.

use super::alloc::vec::Vec;
#[cfg(not(without = "modes"))]
use super::host::Mode;
use super::host::{Rule, Tables, TokenKind};
use super::lexer::Lexer;
use super::text::*;
use super::tokens::Token;

/// A place between two tokens.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    /// Where the token before it ends.
    pub at: usize,
    /// In a custom stream the next token's index, and else the number of the lexer's stack of modes.
    pub state: usize,
    /// Whether the token before it is one that repair has made up.
    pub is_past_edit: bool,
}

/// A token, with all that a test needs to know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Lookahead {
    pub kind: TokenKind,
    pub before: Cursor,
    pub start: usize,
    pub after: Cursor,
}

/// A test's phrase, and the token from which it must be tried before anything can go on.
pub type Need = (Rule, Lookahead);

pub struct Reader<'a> {
    /// Its faults are those of the last read.
    pub lexer: Lexer<'a>,
    /// A custom stream's tokens, which come as they are.
    pub stream: Option<Vec<Token>>,
    /// What the last read passed over.
    pub skipped: Vec<Token>,
    /// Whether another context could change the last read.
    pub was_contested: bool,
    #[cfg(not(without = "modes"))]
    modes: ModeStacks,
}

impl<'a> Reader<'a> {
    pub fn new(tables: &'a Tables, stream: Option<Vec<Token>>) -> Self {
        Self {
            lexer: Lexer::new(tables),
            stream,
            skipped: Vec::new(),
            was_contested: false,
            #[cfg(not(without = "modes"))]
            modes: ModeStacks::default(),
        }
    }

    /// The token after `before`, whose skipped text has been read up to `from`.
    pub fn read(
        &mut self,
        input: &Text,
        (before, mut from): (Cursor, Cursor),
        _fits: &mut dyn FnMut(Lookahead) -> Result<bool, Need>,
    ) -> Result<Lookahead, Need> {
        if let Some(tokens) = &self.stream {
            let Token { kind, span } = &tokens[before.state.min(tokens.len() - 1)];
            let after = Cursor { at: span.end, state: before.state + 1, is_past_edit: false };
            return Ok(Lookahead { kind: *kind, before, start: span.start, after });
        }
        self.skipped.clear();
        self.lexer.faults.clear();
        self.was_contested = false;
        loop {
            let token = None;
            #[cfg(not(without = "contextual"))]
            let token = token.or(self.contextual(input, before, from, _fits)?);
            let token = token.unwrap_or_else(|| self.lex(input, before, from, Lexer::token));
            if !self.lexer.tables.is_skipped(token.kind) {
                return Ok(token);
            }
            self.skipped.push(Token { kind: token.kind, span: from.at..token.after.at });
            from = token.after;
        }
    }

    #[cfg(not(without = "contextual"))]
    /// The longest contextual token that fits, and that no other token beats.
    fn contextual(
        &mut self,
        input: &Text,
        before: Cursor,
        from: Cursor,
        fits: &mut dyn FnMut(Lookahead) -> Result<bool, Need>,
    ) -> Result<Option<Lookahead>, Need> {
        self.go_to(from);
        let (tables, mut best) = (self.lexer.tables, None::<Lookahead>);
        let first = input[from.at..].chars().next();
        let Some((first, (_, rivals, _))) = first.zip(tables.contest(self.lexer.mode)) else {
            return Ok(None);
        };
        for rival in rivals {
            if !rival.is_contextual || tables.next_state(rival.start, first).is_none() {
                continue;
            }
            self.was_contested = true;
            // Asking comes first, as a match may be long. Only a test needs to know its end.
            let unread = Lookahead { kind: rival.kind, before, start: from.at, after: from };
            if matches!(fits(unread), Ok(false)) {
                continue;
            }
            let faults = self.lexer.faults.len();
            self.lexer.allowed = Some(rival.kind);
            let token = self.lex(input, before, from, Lexer::token_by_table);
            self.lexer.allowed = None;
            self.lexer.faults.truncate(faults);
            let is_longer = best.is_none_or(|best| best.after.at < token.after.at);
            if token.kind == rival.kind && is_longer && fits(token)? {
                best = Some(token);
            }
        }
        Ok(best)
    }

    fn lex(
        &mut self,
        input: &Text,
        before: Cursor,
        from: Cursor,
        token: fn(&mut Lexer<'a>, &Text, usize) -> (TokenKind, usize),
    ) -> Lookahead {
        self.go_to(from);
        let (kind, at) = token(&mut self.lexer, input, from.at);
        let state = from.state;
        #[cfg(not(without = "modes"))]
        let state = self.modes.after(&mut self.lexer, (state, from.at, kind.index()), input.len());
        Lookahead { kind, before, start: from.at, after: Cursor { at, state, is_past_edit: false } }
    }

    /// Puts the lexer in the mode of that place.
    pub fn go_to(&mut self, _place: Cursor) {
        #[cfg(not(without = "modes"))]
        self.modes.enter(&mut self.lexer, _place.state);
    }
}

#[cfg(not(without = "modes"))]
/// The mode, the one to return to with its opener, and the number of that stack.
type ModeStack = (Mode, Option<(Mode, Token)>, usize);

#[cfg(not(without = "modes"))]
/// Every stack of modes so far, so that a number stands for each. The lexer holds only the top of one.
#[derive(Default)]
struct ModeStacks {
    /// From number 1.
    stacks: Vec<ModeStack>,
    /// By the stack before, and the start and kind of the token that changed it.
    numbers: super::alloc::collections::BTreeMap<(usize, usize, usize), usize>,
}

#[cfg(not(without = "modes"))]
impl ModeStacks {
    fn get(&self, number: usize) -> (Mode, Option<(Mode, Token)>, usize) {
        self.stacks.get(number.wrapping_sub(1)).cloned().unwrap_or((Mode::Main, None, 0))
    }

    fn enter(&self, lexer: &mut Lexer<'_>, number: usize) {
        let (mode, outer, _) = self.get(number);
        lexer.mode = mode;
        lexer.outer_modes.clear();
        lexer.outer_modes.extend(outer);
    }

    /// The stack with which the lexer has come out of a token.
    fn after(&mut self, lexer: &mut Lexer<'_>, token: (usize, usize, usize), len: usize) -> usize {
        let (mode, outer, below) = self.get(token.0);
        let below = match lexer.outer_modes.len().cmp(&usize::from(outer.is_some())) {
            core::cmp::Ordering::Less if token.1 == len => return 0,
            core::cmp::Ordering::Less => return below,
            core::cmp::Ordering::Equal if lexer.mode == mode => return token.0,
            core::cmp::Ordering::Equal => below,
            core::cmp::Ordering::Greater => token.0,
        };
        *self.numbers.entry(token).or_insert_with(|| {
            self.stacks.push((lexer.mode, lexer.outer_modes.pop(), below));
            self.stacks.len()
        })
    }
}
