//! Terminals, and the token rules that tell the lexer how to find them.

use super::{Level, Literal, Pattern, RustCode, id_type};
use crate::diagnostic::Span;

id_type!(TerminalId);
id_type!(ModeId);

impl TerminalId {
    pub const END: Self = Self(0);
    /// Text that no token rule matches.
    pub const INVALID: Self = Self(1);
    /// What every `%skip` without a name yields.
    pub const SKIPPED: Self = Self(2);
}

impl ModeId {
    pub const MAIN: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Terminal {
    /// The declared name, a literal's text, or `$`.
    pub name: String,
    pub kind: TerminalKind,
    /// The fixed text of a literal or of `%token NAME "text"`.
    pub literal: Option<Literal>,
    /// From `as "words"`.
    pub description: Option<String>,
    /// For a soft keyword, the token that it may stand for.
    pub stands_for: Option<TerminalId>,
    pub level: Option<Level>,
    /// Whether the lexer looks for it only where the parser can take it.
    pub is_contextual: bool,
    /// The lines of its `///` comment, without the slashes.
    pub doc: Vec<String>,
    /// The declaration, or else the first use.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TerminalKind {
    End,
    Invalid,
    /// Declared by `%skip`; the parser never sees it.
    Skip,
    /// Declared by `%token`.
    Named,
    /// Known only by its text.
    Literal,
}

/// A set of token rules that compete for the longest match.
#[derive(Clone, Debug)]
pub struct Mode {
    pub name: String,
    /// In file order. `main` also has a rule for each undeclared literal, and in textbook notation
    /// a last one that skips whitespace.
    pub rules: Vec<TokenRule>,
}

#[derive(Clone, Debug)]
pub struct TokenRule {
    pub terminal: TerminalId,
    pub pattern: Pattern,
    /// The path in `scan(path)`.
    pub scan: Option<RustCode>,
    pub change: Option<ModeChange>,
    pub unless_before: Option<Pattern>,
    /// `None` for a rule that the user did not write, which therefore gets no warning.
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Push(ModeId),
    Switch(ModeId),
    Pop,
}
