//! What is said about a grammar that cannot be read.

pub use ll1gen_grammar::diagnostic::file;

pub mod names;
pub mod rust;
pub mod syntax;
pub mod textbook;
