//! Builds a tree in post-order, from tokens and reductions.

use super::alloc::{vec, vec::Vec};
use super::driver::{Driver, Listener};
use super::error::{ErrorKind, SyntaxError};
use super::host::{NodeKind, Reduction, Rule, Tables, TokenKind};
use super::input::Tokens;
#[cfg(not(without = "one_loop"))]
use super::machine::{Depth, TooDeep};
use super::machine::{Skips, Source};
use super::step::{Closing, Operand, Shape};
use super::text::*;
use super::tokens::{Span, Token};
use super::tree::{Entry, Role, Skip, Tree};

pub struct Builder<'a> {
    tables: &'a Tables,
    input_len: usize,
    entries: Vec<Entry>,
    /// Where each open `Many` starts.
    starts: Vec<u32>,
    skips: Vec<Skip>,
    discarded: Vec<Token>,
}

impl<'a> Builder<'a> {
    pub fn new(tables: &'a Tables, input: &Text) -> Self {
        Self {
            tables,
            input_len: input.len(),
            entries: Vec::new(),
            starts: Vec::new(),
            skips: Vec::new(),
            discarded: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn token(&mut self, kind: TokenKind, start: usize, end: usize) {
        self.push(Entry::new(NodeKind::Token(kind), Role::Token, start, end as u32));
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        if self.entries.len() == self.entries.capacity() {
            self.grow(entry.end as usize);
            // Knowing this, `push` needs no check of its own.
            assert!(self.entries.len() != self.entries.capacity(), "the entries have room");
        }
        self.entries.push(entry);
    }

    /// Expects the rest of the input to be as dense as the `read` bytes were, which takes fewer
    /// moves than doubling and leaves little unused.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, read: usize) {
        let len = self.entries.len();
        let expected = len.saturating_mul(self.input_len.saturating_sub(read)) / read.max(1);
        let first = (self.input_len / 2).min(1024) + 8;
        self.entries.reserve_exact(if len == 0 {
            first
        } else {
            expected.min(8 * len) + len / 32 + 8
        });
    }

    /// As `close`, for loops too large to have a copy of it for every reduction. Each common kind of
    /// shape has one, less the tests that its constants decide.
    #[inline(never)]
    pub fn reduce(&mut self, reduction: Reduction) {
        let Shape(closing, operands, later) = self.tables.shape(reduction);
        match (closing, operands, later) {
            (Closing::Node(_), &[Operand::Token(field) | Operand::One(field)], []) => {
                self.close_among::<false>(Shape(closing, &[Operand::One(field)], &[]));
            }
            (Closing::Node(_), _, []) => self.close_among::<false>(Shape(closing, operands, &[])),
            (Closing::Gather, [], []) => self.close_among::<false>(Shape(closing, &[], &[])),
            (Closing::Gather, _, []) => self.close_among::<false>(Shape(closing, operands, &[])),
            _ => self.close_among::<false>(Shape(closing, operands, later)),
        }
    }

    /// A reduction in a tree that has no error node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self, reduction: Reduction) {
        self.close_among::<false>(self.tables.shape(reduction));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_among<const ERRORS: bool>(&mut self, Shape(closing, operands, later): Shape<'_>) {
        let kind = match (closing, operands) {
            (Closing::Keep, _) => return,
            // A list that grows starts where it did.
            (Closing::Gather, [Operand::Many(_), rest @ ..]) if later.is_empty() => {
                let ended = rest.iter().filter(|it| matches!(it, Operand::Many(_)));
                return ended.for_each(|_| _ = self.starts.pop());
            }
            (Closing::Node(kind) | Closing::NodeInMany(kind), _) => Some(kind),
            _ => None,
        };
        let mut cursor =
            Cursor { at: self.entries.len(), entries: &mut self.entries, starts: &self.starts };
        for &operand in later.iter().rev() {
            cursor.pass(operand);
            if ERRORS {
                cursor.pass_error();
            }
        }
        let (top, open_at_top) = (cursor.at, cursor.starts.len());
        #[cfg(not(without = "soft"))]
        if let Closing::Rename(kind) = closing {
            return cursor.entries[top - 1].kind = NodeKind::Token(kind);
        }
        let end = end_before(cursor.entries, top);
        for (position, &operand) in operands.iter().enumerate().rev() {
            let after = cursor.at;
            cursor.pass(operand);
            match operand {
                _ if kind.is_none() => {}
                Operand::Token(field) | Operand::One(field) => {
                    cursor.entries[after - 1].adopt(top - (after - 1), field)
                }
                Operand::Many(field) => adopt_all(cursor.entries, cursor.at..after, top, field),
            }
            if ERRORS && position > 0 {
                let after = cursor.at;
                cursor.pass_error();
                adopt_all(cursor.entries, cursor.at..after, top, 0);
            }
        }
        let (first, open) = (cursor.at, cursor.starts.len());
        let node = kind.map(|kind| Entry::new(kind, Role::Node, top - first + 1, end));
        let start = (!matches!(closing, Closing::Node(_))).then_some(first as u32);
        if later.is_empty() {
            if open < open_at_top {
                self.starts.truncate(open);
            }
            if let Some(start) = start {
                self.starts.push(start);
            }
            if let Some(node) = node {
                self.push(node);
            }
        } else {
            if let Some(node) = node {
                self.push(node);
                self.entries[top..].rotate_right(1);
                self.starts[open_at_top..].iter_mut().for_each(|start| *start += 1);
            }
            self.starts.splice(open..open_at_top, start);
        }
    }

    fn flush_discarded(&mut self) {
        let start = self.entries.len();
        for token in core::mem::take(&mut self.discarded) {
            self.token(token.kind, token.span.start, token.span.end);
        }
        let end = self.entries.len();
        if start < end {
            adopt_all(&mut self.entries, start..end, end, 0);
            self.entries.push(Entry::new(
                NodeKind::Error,
                Role::Error,
                end - start + 1,
                end_before(&self.entries, end),
            ));
        }
    }

    /// The last node is the root. It takes in the errors before its first token and after its last.
    fn finish(mut self, input: &Text, errors: Vec<SyntaxError>) -> Tree<'_> {
        if !errors.is_empty() {
            let kind = self.entries.pop().map_or(NodeKind::Error, |root| root.kind);
            self.flush_discarded();
            let (root, mut end) = (self.entries.len(), self.entries.len());
            while end > 0 {
                let child = &mut self.entries[end - 1];
                child.adopt(root - (end - 1), child.field);
                end -= child.size();
            }
            self.entries.push(Entry::new(kind, Role::Node, root + 1, 0));
        }
        if self.entries.capacity() > self.entries.len() + self.entries.len() / 8 + 64 {
            self.entries.shrink_to_fit();
        }
        Tree::new(input, self.entries, self.skips, errors)
    }
}

/// Walks back over the operands of a reduction.
struct Cursor<'a> {
    entries: &'a mut [Entry],
    /// Those of the lists that it has not passed yet.
    starts: &'a [u32],
    at: usize,
}

impl Cursor<'_> {
    #[inline(always)]
    fn pass(&mut self, operand: Operand) {
        match (operand, self.starts) {
            (Operand::Many(_), [earlier @ .., start]) => {
                (self.starts, self.at) = (earlier, *start as usize)
            }
            (Operand::Token(_), _) => self.at -= 1,
            _ => self.at -= self.entries[self.at - 1].size(),
        }
    }

    /// An error node lies just before a token, and is no operand of any alternative.
    fn pass_error(&mut self) {
        let before = self.entries.get(self.at.wrapping_sub(1));
        self.at -= before.filter(|entry| entry.role == Role::Error).map_or(0, Entry::size);
    }
}

#[inline(always)]
fn end_before(entries: &[Entry], index: usize) -> u32 {
    entries.get(index.wrapping_sub(1)).map_or(0, |entry| entry.end)
}

#[inline]
fn adopt_all(entries: &mut [Entry], mut range: Span, parent: usize, field: u8) {
    while range.start < range.end {
        let child = &mut entries[range.end - 1];
        child.adopt(parent - (range.end - 1), field);
        range.end -= child.size();
    }
}

impl Skips for Builder<'_> {
    /// Whatever lies in a gap and is not noted counts as one plain skipped token, so most need no
    /// memory.
    #[inline(always)]
    fn skip(&mut self, kind: TokenKind, span: Span, gap_start: usize) {
        let follows_noted =
            || self.skips.last().is_some_and(|last| last.end as usize == span.start);
        if !span.is_empty()
            && (kind != TokenKind::Skipped || (span.start != gap_start && !follows_noted()))
        {
            self.skips.push(Skip { kind, start: span.start as u32, end: span.end as u32 });
        }
    }
}

#[cfg(not(without = "one_loop"))]
/// What the one loop of a grammar with no values tells of: a tree, or just the depth.
pub trait Follower: Skips {
    fn token(&mut self, _: TokenKind, _start: usize, _end: usize) {}
    fn reduce(&mut self, _: Reduction) {}
    fn leave(&mut self) {}
    fn enter(&mut self, _lookahead: Span) -> Result<(), TooDeep> {
        Ok(())
    }
}

#[cfg(not(without = "one_loop"))]
impl Follower for Builder<'_> {
    #[inline(always)]
    fn token(&mut self, kind: TokenKind, start: usize, end: usize) {
        Self::token(self, kind, start, end);
    }

    #[inline(always)]
    fn reduce(&mut self, reduction: Reduction) {
        Self::reduce(self, reduction);
    }
}

#[cfg(not(without = "one_loop"))]
impl<const LIMIT: u32> Skips for Depth<LIMIT> {}

#[cfg(not(without = "one_loop"))]
impl<const LIMIT: u32> Follower for Depth<LIMIT> {
    fn leave(&mut self) {
        Self::leave(self);
    }

    fn enter(&mut self, lookahead: Span) -> Result<(), TooDeep> {
        Self::enter(self, lookahead)
    }
}

impl Listener for Builder<'_> {
    fn take(&mut self, kind: TokenKind, span: Option<Span>) {
        match span {
            _ if kind == TokenKind::EndOfInput => {}
            Some(span) => {
                self.flush_discarded();
                self.token(kind, span.start, span.end);
            }
            None => {
                let end = end_before(&self.entries, self.entries.len());
                self.entries.push(Entry::new(
                    NodeKind::Token(kind),
                    Role::Missing,
                    end as usize,
                    end,
                ));
            }
        }
    }

    fn reduce(&mut self, reduction: Reduction) {
        self.close_among::<true>(self.tables.shape(reduction));
    }

    fn discard(&mut self, token: &Token) {
        if token.kind != TokenKind::Invalid || !token.span.is_empty() {
            self.discarded.push(token.clone());
        }
    }

    fn skipped(&mut self, tokens: &[Token]) {
        for Token { kind, span } in tokens.iter().filter(|it| !it.span.is_empty()) {
            self.skips.push(Skip { kind: *kind, start: span.start as u32, end: span.end as u32 });
        }
    }
}

/// Runs the compiled loop, and if that finds an error, the table driver with repair.
pub fn parse_tree<'input, 'a, S: Source>(
    tables: &'a Tables,
    entry: Rule,
    input: &'input Text,
    mut source: S,
    compiled: impl FnOnce(&mut S, &mut Builder<'a>) -> bool,
) -> Tree<'input> {
    tree_by(tables, input, |builder| {
        if compiled(&mut source, builder) {
            return Vec::new();
        }
        *builder = Builder::new(tables, input);
        repair(builder, entry, input, source.rewind(input, input.len()))
    })
}

#[cold]
pub fn repair(
    builder: &mut Builder<'_>,
    entry: Rule,
    input: &Text,
    tokens: Tokens,
) -> Vec<SyntaxError> {
    Driver::new(builder.tables, entry, input, tokens).parse_and_repair(builder)
}

/// `parse` returns the errors.
#[inline(always)]
pub fn tree_by<'input, 'a>(
    tables: &'a Tables,
    input: &'input Text,
    parse: impl FnOnce(&mut Builder<'a>) -> Vec<SyntaxError>,
) -> Tree<'input> {
    let mut builder = Builder::new(tables, input);
    let errors = match u32::try_from(input.len()) {
        Ok(_) => parse(&mut builder),
        Err(_) => {
            let message = "the input is too long for a tree: the limit is 4 GiB".into();
            vec![SyntaxError::new(ErrorKind::TooLong, 0..0, Vec::new(), message)]
        }
    };
    builder.finish(input, errors)
}
