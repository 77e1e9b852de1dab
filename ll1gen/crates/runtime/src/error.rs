//! The errors of a parse.

use super::alloc::{format, string::String, vec::Vec};
use super::host::{ActionError, TokenKind};
use super::snippet;
use super::text::*;
use super::tokens::Span;
use core::fmt;

/// What sort of slip a [`SyntaxError`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot come here.
    UnexpectedToken,
    /// The input ends too soon.
    UnexpectedEnd,
    /// Text that is no token.
    InvalidText,
    /// A string, a comment or a lexer mode that never ends.
    Unclosed,
    /// A custom token whose span does not fit the input.
    InvalidSpan,
    /// Nesting beyond the grammar's `%depth`.
    TooDeep,
    /// An input too long for a tree.
    TooLong,
}

/// A place where the input leaves the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    kind: ErrorKind,
    span: Span,
    expected: Vec<TokenKind>,
    message: String,
    /// The text under the caret, then other places worth a look.
    remarks: Vec<(Span, String)>,
}

impl SyntaxError {
    pub(super) fn new(
        kind: ErrorKind,
        span: Span,
        expected: Vec<TokenKind>,
        message: String,
    ) -> Self {
        Self { kind, span, expected, message, remarks: Vec::new() }
    }

    pub(super) fn with_remarks(mut self, label: String, notes: Vec<(Span, String)>) -> Self {
        self.remarks = core::iter::once((self.span(), label)).chain(notes).collect();
        self
    }

    /// What sort of slip it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The text at fault; empty at the end of input.
    pub fn span(&self) -> Span {
        self.span.clone()
    }

    /// Exactly the tokens that could have come here.
    pub fn expected(&self) -> &[TokenKind] {
        &self.expected
    }

    /// The line and the column, in characters, where it starts. Both count from 1.
    pub fn line_col(&self, input: &Text) -> (usize, usize) {
        line_col(input, self.span.start)
    }

    /// The message, with the line of `input` and a caret.
    pub fn render(&self, input: &Text) -> String {
        self.render_file("", input)
    }

    /// As [`render`](Self::render), with the name of the file before the line number.
    pub fn render_file(&self, name: &str, input: &Text) -> String {
        let label = self.remarks.first().map_or("", |remark| &remark.1);
        let mut text = format!("error: {self}\n{}", show(name, input, &self.span, label));
        for (span, note) in self.remarks.iter().skip(1) {
            text += &format!("\nnote: {note}\n{}", show(name, input, span, ""));
        }
        text
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl core::error::Error for SyntaxError {}

fn line_col(input: &Text, offset: usize) -> (usize, usize) {
    snippet::line_col(&shown(input), shown_at(input, offset))
}

fn show(name: &str, input: &Text, span: &Span, label: &str) -> String {
    snippet::show(
        name,
        &shown(input),
        &(shown_at(input, span.start)..shown_at(input, span.end)),
        label,
    )
}

/// Why a parse with actions stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error<ActionError> {
    /// The input leaves the grammar.
    Syntax(SyntaxError),
    /// An action failed.
    Action {
        /// What the action returned.
        error: ActionError,
        /// The text of the action's alternative.
        span: Span,
    },
}

impl<ActionError: fmt::Display> Error<ActionError> {
    /// The text at fault.
    pub fn span(&self) -> Span {
        match self {
            Self::Syntax(error) => error.span(),
            Self::Action { span, .. } => span.clone(),
        }
    }

    /// Exactly the tokens that could have come here; none if an action failed.
    pub fn expected(&self) -> &[TokenKind] {
        match self {
            Self::Syntax(error) => error.expected(),
            Self::Action { .. } => &[],
        }
    }

    /// The line and the column, in characters, where it starts. Both count from 1.
    pub fn line_col(&self, input: &Text) -> (usize, usize) {
        line_col(input, self.span().start)
    }

    /// The message, with the line of `input` and a caret.
    pub fn render(&self, input: &Text) -> String {
        self.render_file("", input)
    }

    /// As [`render`](Self::render), with the name of the file before the line number.
    pub fn render_file(&self, name: &str, input: &Text) -> String {
        match self {
            Self::Syntax(error) => error.render_file(name, input),
            Self::Action { span, .. } => {
                format!("error: {self}\n{}", show(name, input, span, ""))
            }
        }
    }
}

impl<ActionError> From<SyntaxError> for Error<ActionError> {
    fn from(error: SyntaxError) -> Self {
        Self::Syntax(error)
    }
}

impl<ActionError: fmt::Display> fmt::Display for Error<ActionError> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(error) => fmt::Display::fmt(error, f),
            Self::Action { error, .. } => fmt::Display::fmt(error, f),
        }
    }
}

impl<ActionError: fmt::Debug + fmt::Display> core::error::Error for Error<ActionError> {}
