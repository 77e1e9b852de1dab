//! Tokens, and what can be wrong with one.

use super::host::TokenKind;

/// A range of the input, in bytes.
pub type Span = core::ops::Range<usize>;

/// A piece of the input, and its kind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is.
    pub span: Span,
}

#[cfg(not(without = "modes"))]
#[derive(Clone, Copy)]
pub enum ModeChange {
    Push(super::host::Mode),
    Switch(super::host::Mode),
    Pop,
}

/// What a text that the table accepts stands for.
pub struct Lexeme {
    pub kind: TokenKind,
    #[cfg(not(without = "modes"))]
    pub change: Option<ModeChange>,
    #[cfg(not(without = "scan"))]
    pub scan: Option<super::host::Scanner>,
}

#[cfg(not(without = "rivals"))]
/// A token that does not always compete, and so has a start state of its own.
pub struct Rival {
    pub kind: TokenKind,
    pub start: super::host::LexState,
    pub is_contextual: bool,
    /// The start of that pattern.
    pub unless_before: Option<super::host::LexState>,
}

/// Why a token is invalid, or why a valid one may be the start of something unclosed.
#[derive(Clone)]
pub struct Fault {
    pub token: Span,
    /// What the error points at.
    pub place: Span,
    pub problem: Problem,
}

#[derive(Clone, PartialEq)]
pub enum Problem {
    Unclosed(TokenKind),
    BadPart(TokenKind),
    BadSpan(Span),
    #[cfg(not(without = "scan"))]
    ScanLength(usize),
    #[cfg(not(without = "modes"))]
    OpenMode,
    #[cfg(not(without = "modes"))]
    NothingToClose,
}
