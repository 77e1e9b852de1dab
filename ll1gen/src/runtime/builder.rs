//! Builds a tree in post-order, from tokens and reductions.

use super::alloc::{vec, vec::Vec};
use super::driver::{Driver, Listener};
use super::error::{ErrorKind, SyntaxError};
use super::host::{NodeKind, Reduction, Rule, Tables, TokenKind};
use super::machine::{Skips, Source};
use super::tokens::{Span, Token, Tokens};
use super::tree::{Entry, Role, Skip, Tree};

/// What one symbol of an alternative has left in the tree, and the number of its binding or 0.
#[derive(Clone, Copy)]
pub enum Operand {
    /// One token or one node.
    One(u8),
    /// Any number of them: a group, a repetition or a hidden rule.
    Many(u8),
}

#[derive(Clone, Copy)]
pub enum Outcome {
    /// The operands stay as they are, and count as one `Many`.
    Gather,
    Node(NodeKind),
    /// A node of a rule that is otherwise hidden, and so counts as `Many`.
    NodeInMany(NodeKind),
    /// The operand stays as it is, and counts as `One`.
    Keep,
    #[cfg(not(without = "soft"))]
    Rename(TokenKind),
}

/// What a reduction does to the tree, its operands, and the later symbols that lie above them.
#[derive(Clone, Copy)]
pub struct Shape<'a>(pub Outcome, pub &'a [Operand], pub &'a [Operand]);

pub struct Builder<'a> {
    tables: &'a Tables,
    input_len: usize,
    entries: Vec<Entry>,
    /// How many entries each open `Many` has.
    sizes: Vec<u32>,
    skips: Vec<Skip>,
    discarded: Vec<Token>,
}

impl<'a> Builder<'a> {
    pub fn new(tables: &'a Tables, input: &str) -> Self {
        Self {
            tables,
            input_len: input.len(),
            entries: Vec::new(),
            sizes: Vec::new(),
            skips: Vec::new(),
            discarded: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn token(&mut self, kind: TokenKind, start: usize, end: usize) {
        self.push(Entry::new(
            NodeKind::Token(kind),
            Role::Token,
            start,
            end as u32,
        ));
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        if self.entries.len() == self.entries.capacity() {
            self.grow(entry.end as usize);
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

    /// As `close`, for loops too large to have a copy of it for every reduction.
    #[inline(never)]
    pub fn reduce(&mut self, reduction: Reduction) {
        self.close(reduction);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self, reduction: Reduction) {
        let Shape(outcome, operands, later) = self.tables.shape(reduction);
        let (mut at, mut open) = (self.entries.len(), self.sizes.len());
        for &operand in later.iter().rev() {
            at = self.operand_start(at, &mut open, operand);
            at = self.before_errors(at);
        }
        let (top, open_top) = (at, open);
        let kind = match outcome {
            Outcome::Keep => return,
            #[cfg(not(without = "soft"))]
            Outcome::Rename(kind) => return self.entries[top - 1].kind = NodeKind::Token(kind),
            Outcome::Gather => None,
            Outcome::Node(kind) | Outcome::NodeInMany(kind) => Some(kind),
        };
        for (position, &operand) in operands.iter().enumerate().rev() {
            let end = at;
            at = self.operand_start(end, &mut open, operand);
            match operand {
                _ if kind.is_none() => {}
                Operand::One(field) => self.entries[end - 1].adopt(top - (end - 1), field),
                Operand::Many(field) => self.adopt_all(at..end, top, field),
            }
            if position > 0 && self.before_errors(at) < at {
                let errors = self.before_errors(at)..at;
                at = errors.start;
                self.adopt_all(errors, top, 0);
            }
        }
        let mut size = top - at;
        if let Some(kind) = kind {
            size += 1;
            let node = Entry::new(kind, Role::Node, size, self.end_before(top));
            if later.is_empty() {
                self.push(node)
            } else {
                self.entries.insert(top, node)
            }
        }
        let size = (!matches!(outcome, Outcome::Node(_))).then_some(size as u32);
        if later.is_empty() {
            self.sizes.truncate(open);
            if let Some(size) = size {
                self.sizes.push(size);
            }
        } else {
            self.sizes.splice(open..open_top, size);
        }
    }

    #[inline(always)]
    fn operand_start(&self, end: usize, open: &mut usize, operand: Operand) -> usize {
        match operand {
            Operand::One(_) => end - self.entries[end - 1].size(),
            Operand::Many(_) => {
                *open -= 1;
                end - self.sizes[*open] as usize
            }
        }
    }

    /// An error node lies just before a token, and is no operand of any alternative.
    #[inline(always)]
    fn before_errors(&self, at: usize) -> usize {
        match self.entries.get(at.wrapping_sub(1)) {
            Some(entry) if entry.role == Role::Error => at - entry.size(),
            _ => at,
        }
    }

    #[inline(always)]
    fn end_before(&self, index: usize) -> u32 {
        self.entries
            .get(index.wrapping_sub(1))
            .map_or(0, |entry| entry.end)
    }

    fn adopt_all(&mut self, mut range: Span, parent: usize, field: u8) {
        while range.start < range.end {
            let child = &mut self.entries[range.end - 1];
            child.adopt(parent - (range.end - 1), field);
            range.end -= child.size();
        }
    }

    fn flush_discarded(&mut self) {
        let start = self.entries.len();
        for token in core::mem::take(&mut self.discarded) {
            self.token(token.kind, token.span.start, token.span.end);
        }
        let end = self.entries.len();
        if start < end {
            self.adopt_all(start..end, end, 0);
            self.entries.push(Entry::new(
                NodeKind::Error,
                Role::Error,
                end - start + 1,
                self.end_before(end),
            ));
        }
    }

    /// The last node is the root. It takes in the errors before its first token and after its last.
    fn finish(mut self, input: &str, errors: Vec<SyntaxError>) -> Tree<'_> {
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

impl Skips for Builder<'_> {
    /// Whatever lies in a gap and is not noted counts as one plain skipped token, so most need no
    /// memory.
    #[inline(always)]
    fn skip(&mut self, kind: TokenKind, span: Span, gap_start: usize) {
        let follows_noted = || {
            self.skips
                .last()
                .is_some_and(|last| last.end as usize == span.start)
        };
        if !span.is_empty()
            && (kind != TokenKind::Skipped || (span.start != gap_start && !follows_noted()))
        {
            self.skips.push(Skip {
                kind,
                start: span.start as u32,
                end: span.end as u32,
            });
        }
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
                let end = self.end_before(self.entries.len());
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
        Builder::reduce(self, reduction);
    }

    fn discard(&mut self, token: &Token) {
        if token.kind != TokenKind::Invalid || !token.span.is_empty() {
            self.discarded.push(token.clone());
        }
    }
}

/// Runs the compiled loop, and if that finds an error, the table driver with repair.
pub fn parse_tree<'input, 'a, S: Source>(
    tables: &'a Tables,
    entry: Rule,
    input: &'input str,
    mut source: S,
    compiled: impl FnOnce(&mut S, &mut Builder<'a>) -> bool,
) -> Tree<'input> {
    let mut builder = Builder::new(tables, input);
    if u32::try_from(input.len()).is_err() {
        let message = "the input is too long for a tree: the limit is 4 GiB".into();
        return builder.finish(
            input,
            vec![SyntaxError::new(
                ErrorKind::TooLong,
                0..0,
                Vec::new(),
                message,
            )],
        );
    }
    if compiled(&mut source, &mut builder) {
        return builder.finish(input, Vec::new());
    }
    drop(builder);
    repaired_tree(tables, entry, input, source.rewind(input, input.len()))
}

#[cold]
pub fn repaired_tree<'input>(
    tables: &Tables,
    entry: Rule,
    input: &'input str,
    mut tokens: Tokens,
) -> Tree<'input> {
    let mut builder = Builder::new(tables, input);
    for skipped in core::mem::take(&mut tokens.skipped)
        .into_iter()
        .filter(|token| !token.span.is_empty())
    {
        builder.skips.push(Skip {
            kind: skipped.kind,
            start: skipped.span.start as u32,
            end: skipped.span.end as u32,
        });
    }
    let errors = Driver::new(tables, entry, input, tokens).parse_and_repair(&mut builder);
    builder.finish(input, errors)
}
