//! What the actions refuse.

use std::fmt;

use crate::document::MAX_DEPTH;

/// A fault in a file whose syntax is right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// This dotted key has a meaning already.
    DuplicateKey(String),
    /// This number, date or time does not exist, or does not fit in 64 bits.
    OutOfRange(String),
    /// This escape names no Unicode character.
    NoSuchCharacter(String),
    TooDeep,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DuplicateKey(key) => write!(f, "duplicate key `{}`", key.escape_debug()),
            Self::OutOfRange(text) => write!(f, "`{text}` is out of range"),
            Self::NoSuchCharacter(escape) => write!(f, "`{escape}` is not a Unicode character"),
            Self::TooDeep => write!(f, "keys and values nest more than {MAX_DEPTH} deep"),
        }
    }
}

impl std::error::Error for Problem {}
