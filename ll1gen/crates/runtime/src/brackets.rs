//! Which brackets are open, and which of them the input never closes.

use super::alloc::{vec, vec::Vec};
use super::host::{Tables, TokenKind};
use super::input::Tokens;
use super::lexer::Lexer;
use super::text::*;
use super::tokens::{Span, Token};

#[derive(Clone)]
pub struct Opener {
    pub closer: TokenKind,
    /// `None` if repair put it in.
    pub span: Option<Span>,
}

#[derive(Default)]
pub struct Openers {
    /// Those that the parser has taken and not yet closed.
    open: Vec<Opener>,
    /// For each kind of closer, where the openers that get none start. Empty until it is needed.
    unclosed: Vec<Vec<usize>>,
}

impl Openers {
    pub fn note(&mut self, tables: &Tables, kind: TokenKind, span: Option<Span>) {
        if self.open.last().is_some_and(|last| last.closer == kind) {
            self.open.pop();
        } else if let Some(closer) = tables.closer(kind) {
            self.open.push(Opener { closer, span });
        }
    }

    /// The innermost that is open once `recent` have been taken too.
    pub fn innermost(&self, tables: &Tables, recent: &[Token]) -> Option<Opener> {
        let untouched = self.open.len().saturating_sub(recent.len() + 1);
        let mut ahead = Self::default();
        ahead.open.extend_from_slice(&self.open[untouched..]);
        for token in recent {
            ahead.note(tables, token.kind, Some(token.span.clone()));
        }
        ahead.open.pop()
    }

    /// Where the openers that `closer` never closes start, in order.
    pub fn unclosed(
        &mut self,
        tables: &Tables,
        input: &Text,
        tokens: &Tokens,
        closer: TokenKind,
    ) -> &[usize] {
        if self.unclosed.is_empty() {
            self.unclosed = vec![Vec::new(); tables.token_kinds().len()];
            let pair = |token: Token| match tables.closer(token.kind) {
                Some(closer) => self.unclosed[closer.index()].push(token.span.start),
                None => _ = self.unclosed[token.kind.index()].pop(),
            };
            if tokens.is_cut_short {
                let (mut lexer, mut at) = (Lexer::new(tables), 0);
                core::iter::from_fn(|| lexer.next_token(input, &mut at)).for_each(pair);
            } else {
                tokens.significant.iter().cloned().for_each(pair);
            }
        }
        &self.unclosed[closer.index()]
    }
}
