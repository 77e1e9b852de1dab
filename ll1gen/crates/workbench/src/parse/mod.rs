//! What all parsing methods share: tokens in, and a derivation, a tree or a trace out.

mod derivation;
mod tree;
mod view;

pub use derivation::{Derivation, Ending, Lexeme, distinct_trees};
pub use tree::{ParseTree, write_dot};
pub use view::{Side, View, sentential_forms};
