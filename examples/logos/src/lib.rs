//! Search filters, parsed by ll1gen from the tokens of a [`logos`] lexer.
//!
//! ```
//! assert!(logos_example::passes("rust and not draft", "notes on rust")?);
//! # Ok::<(), logos_example::Error>(())
//! ```

mod lexer;

mod filter {
    include!(concat!(env!("OUT_DIR"), "/filter.rs"));
}

pub use filter::{Error, SyntaxError};

/// Whether `text` passes `filter`.
pub fn passes(filter: &str, text: &str) -> Result<bool, Error> {
    filter::parse_filter_from(filter, lexer::tokens(filter), text)
}

/// Every error in `filter`, not just the first.
pub fn errors(filter: &str) -> Vec<SyntaxError> {
    let tree = filter::parse_filter_tree_from(filter, lexer::tokens(filter));
    tree.errors().to_vec()
}
