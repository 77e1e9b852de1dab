//! An LL(1) parser generator that rewrites your grammar and keeps your actions and your tree.
//!
//! This is the generator as a library. Most projects use it through `ll1gen-build` in `build.rs`, or
//! through the `ll1gen` command; turn off the default `cli` feature to leave the command out.
//!
//! [`generate()`] takes a `.ll1` file. It removes left recursion, factors common prefixes and applies
//! the precedence table where the grammar needs it, and gives Rust source and [`Diagnostic`]s:
//!
//! ```
//! let grammar = r#"
//!     %token NUMBER /[0-9]+/
//!
//!     pub sum: i64
//!         = l:sum "+" r:NUMBER  { l + r.parse::<i64>()? }
//!         | n:NUMBER            { n.parse()? }
//!         ;
//! "#;
//! let generated = ll1gen::generate("sum.ll1", grammar);
//! for diagnostic in generated.diagnostics() {
//!     eprintln!("{diagnostic}");
//! }
//! let code = generated.code().expect("no diagnostic is an error");
//! assert!(code.contains("pub fn parse_sum"));
//! ```
//!
//! # Guarantees
//!
//! - The code is one module of safe Rust that needs only `core` and `alloc`.
//! - The same file name and grammar give the same bytes, whatever the folder and the line ends.
//! - A conflict is an error; nothing is settled by default or by the order of alternatives.
//! - A bad or oversized grammar gives a located error, not a panic.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod files;
mod generate;
#[doc(hidden)]
pub mod pipeline;

pub use generate::{Diagnostic, Generated, generate, generate_with_loader};
pub use ll1gen_grammar::diagnostic::Severity;
