//! The driver's tokens, where they depend on the parser.
//!
//! The list of tokens grows as the parser goes. Those beyond it are provisional: they were read with
//! no contextual token competing, and are read again when it gets there. A trial that reads a token
//! otherwise than the list has it makes a *detour*, and counts its own tokens from there on.

use super::answers::Patch;
use super::context::Context;
use super::driver::{Driver, Trial};
use super::edits::Edit;
use super::host::TokenKind;
use super::reader::{Cursor, Lookahead};
use super::shortcuts::Place;
use super::step::Step;
use super::tokens::Token;

/// More tokens than repair and messages look at without a trial.
const MARGIN: usize = 8;

impl Driver<'_> {
    /// Before the token at `index`.
    pub fn cursor(&self, index: usize) -> Cursor {
        let last = index.wrapping_sub(1);
        let state = match &self.tokens.readings {
            Some(readings) => readings.get(last).map_or(0, |it| it.0),
            None => index,
        };
        let at = self.tokens.significant.get(last).map_or(0, |it| it.span.end);
        Cursor { at, state, is_past_edit: false }
    }

    pub fn lookahead(&self, index: usize) -> Lookahead {
        let Token { kind, span } = &self.tokens.significant[index];
        let (before, after) = (self.cursor(index), self.cursor(index + 1));
        Lookahead { kind: *kind, before, start: span.start, after }
    }

    /// Questions are about the token at `index` from now on, or about one in its place.
    pub fn look_at(&mut self, index: usize) {
        if self.tables.has_context() && self.has_token(index) {
            self.ahead = Some((index, self.lookahead(index)));
        }
    }

    /// Reads a few provisional tokens past `index`.
    pub fn has_token(&mut self, index: usize) -> bool {
        while self.tokens.readings.is_some() {
            let (len, last) = (self.tokens.significant.len(), self.tokens.significant.last());
            match last.map(|it| it.kind) {
                Some(TokenKind::EndOfInput) => break,
                Some(kind) if kind != TokenKind::Invalid && len > index + MARGIN => break,
                _ => {}
            }
            let before = self.cursor(len);
            let token = self.context.get_mut().read_plainly(self.input, (before, before));
            self.put(len, token);
        }
        index < self.tokens.significant.len()
    }

    /// The last token read takes the place of all from `index` on.
    fn put(&mut self, index: usize, token: Lookahead) {
        let (tokens, reader) = (&mut self.tokens, &mut self.context.get_mut().reader);
        tokens.truncate(index, token.before.at);
        let span = token.start..token.after.at;
        let fault = reader.lexer.faults.pop().filter(|it| it.token == span);
        tokens.skipped.append(&mut reader.skipped);
        tokens.push(
            Token { kind: token.kind, span },
            fault,
            (token.after.state, reader.was_contested),
        );
    }

    /// Does `work` with the top of the trial's stack, and a view of what lies below.
    pub fn with_stack<T>(
        &mut self,
        trial: &Trial,
        work: impl for<'s> FnOnce(&mut Context<'_>, Place, &'s dyn Fn(Place) -> Option<&'s [Step]>) -> T,
    ) -> T {
        self.forget_popped();
        let (stack, context) = (&self.stack[..trial.base], self.context.get_mut());
        let below = |place: Place| {
            let index = place.height.checked_sub(1)?;
            stack
                .get(index)
                .or_else(|| trial.top.get(index - stack.len()))
                .map(core::slice::from_ref)
        };
        context.prober.forget_above(trial.base);
        let result =
            work(context, Place { height: stack.len() + trial.top.len(), outcome: None }, &below);
        context.prober.forget_above(trial.base);
        result
    }

    fn read_for(&mut self, trial: &Trial, before: Cursor) -> Lookahead {
        let input = self.input;
        self.with_stack(trial, |context, place, below| {
            context.read(input, (before, before), place, below)
        })
    }

    fn is_contested(&self, index: usize) -> bool {
        self.tokens.readings.as_ref().is_some_and(|all| all.get(index).is_none_or(|it| it.1))
    }

    /// Makes the token at `index` the one that `trial` reads there.
    pub fn settle(&mut self, trial: &Trial, index: usize) {
        if self.is_contested(index) {
            let token = self.read_for(trial, self.cursor(index));
            if index == self.tokens.significant.len() || token != self.lookahead(index) {
                self.put(index, token);
            }
        }
        self.ahead = Some((index, self.lookahead(index)));
    }

    /// As `try_tokens`. A trial that accepts counts as having got to `limit`.
    pub fn try_in_context(&mut self, trial: &mut Trial, start: usize, limit: usize) -> usize {
        for index in start..limit {
            if trial.is_finished() {
                break;
            } else if trial.detour.is_none() && !self.has_token(index) {
                return index;
            }
            let token = match trial.detour {
                Some(before) => self.read_for(trial, before),
                None if self.is_contested(index) => self.read_for(trial, self.cursor(index)),
                None => self.lookahead(index),
            };
            if trial.detour.is_some() || token != self.lookahead(index) {
                trial.detour = Some(token.after);
            }
            self.ahead = Some((index, token));
            if !self.try_take(trial, token.kind) {
                return index;
            }
        }
        limit.max(start)
    }

    /// Has tests see the input with the edit made, and questions be about its inserted token.
    pub fn patch(&mut self, edit: Option<Edit>, is_blind: bool) {
        let patch = edit.filter(|_| self.tables.has_context()).map(|edit| {
            let resume = self.cursor(edit.resume);
            let after = Cursor { is_past_edit: true, ..resume };
            let inserted =
                edit.inserted.map(|kind| Lookahead { kind, after, ..self.lookahead(edit.index) });
            self.ahead = inserted.map(|it| (edit.index, it));
            Patch { at: self.cursor(edit.index), inserted, resume, is_blind }
        });
        self.context.get_mut().answers.set_patch(patch);
    }
}
