//! What the parser's tables are made of.

#[cfg(not(without = "trees"))]
use super::host::NodeKind;
use super::host::{Reduction, Rule, TokenKind};

/// One symbol of a production.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Take(TokenKind),
    Expand(Rule),
    /// The end of an alternative as written.
    Reduce(Reduction),
}

#[cfg(not(without = "trees"))]
/// What one symbol of an alternative has left in the tree, and the number of its binding or 0.
#[derive(Clone, Copy)]
pub enum Operand {
    Token(u8),
    /// One token or one node.
    One(u8),
    /// Any number of them: a group, a repetition or a hidden rule.
    Many(u8),
}

#[cfg(not(without = "trees"))]
/// What a reduction does to the tree.
#[derive(Clone, Copy)]
pub enum Closing {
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

#[cfg(not(without = "trees"))]
/// A reduction's closing, its operands, and the later symbols that lie above them.
#[derive(Clone, Copy)]
pub struct Shape<'a>(pub Closing, pub &'a [Operand], pub &'a [Operand]);

#[cfg(not(without = "context"))]
/// What a row may ask of the input, besides the lookahead's kind.
#[derive(Clone, Copy)]
pub enum Question {
    Newline,
    Adjacent,
    /// Whether it starts with what this row reads.
    Phrase(Rule),
    #[cfg(not(without = "rust"))]
    /// What the test with this number says.
    Rust(u32),
}
