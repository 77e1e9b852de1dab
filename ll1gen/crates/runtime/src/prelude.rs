//! What code beside the user's names reaches through `ll1::`, so that none can clash.

pub use super::super::sets;
pub use super::alloc::vec::Vec;
pub use super::error::{Error, ErrorKind, SyntaxError};
#[cfg(not(without = "packed"))]
pub use super::host::PACKED;
pub use super::host::{ActionError, Reduction, Rule, State, Tables, TokenKind, tokenize};
#[cfg(not(without = "context"))]
pub use super::step::Question;
#[cfg(not(without = "prefix"))]
pub use super::prefix::Until;
#[cfg(not(without = "recovery"))]
pub use super::{driver::Listener, input::Tokens, recovery::*};
pub use super::tokens::{Span, Token};
#[cfg(not(without = "trees"))]
pub use super::{builder::tree_by, host::NodeKind, tree::Node, tree::Tree, tree::bound};
#[cfg(not(without = "loops"))]
pub use super::machine::Fit::{Is, Starts};
pub use super::{lexer::Lexer, machine::*};
pub use core::iter::{IntoIterator, Iterator};
pub use core::option::Option::{self, None, Some};
pub use core::result::Result::{self, Err, Ok};
pub use core::{clone::Clone, primitive::str};

pub type BoxedError = super::alloc::boxed::Box<dyn core::error::Error + Send + Sync>;
#[cfg(not(without = "context"))]
pub use super::source::InContext;
pub struct Actions;

/// What `std` would bring, so that actions read the same without it.
pub mod alloc_prelude {
    pub use super::super::alloc::string::{String, ToString};
    pub use super::super::alloc::{borrow::ToOwned, boxed::Box, format, vec, vec::Vec};
}
