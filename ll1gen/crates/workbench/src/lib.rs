//! The procedures of a parsing course, and an interpreter, on the generator's own grammar and analysis.
//!
//! This crate is a part of `ll1gen` and not an interface: any release may change it. The command is
//! its user; a build script never compiles it.
//!
//! | Where | What |
//! | --- | --- |
//! | [`mod@format`] | Results as blocks, and blocks as text, Markdown, LaTeX or CSV |
//! | [`interpret`] | The runtime of generated parsers, on tables that are not compiled |
//! | [`parse`] | What all methods share: derivations, trees and the rows of a trace |
//! | [`ll`], [`lr`], [`general`] | Top-down, bottom-up and Earley's methods |
//! | [`transform`] | The textbook's rewrites, and regular expressions as grammars |
//! | [`input`], [`Classification`], [`report`] | Answers that draw on several of those |
//!
//! # Invariants
//!
//! - A row of that table uses only the rows above it.
//! - Nothing here reads a file, prints, or runs any of a grammar's Rust.
//! - Work that can explode has a [`Limit`]. It counts steps, never time, so a result is the same on
//!   every machine.
//! - A tree is one of the grammar as written, whichever grammar the method ran.
//! - A block holds plain text, and each format escapes it.
//!
//! # Example
//!
//! A left-recursive grammar has a conflict in its LL(1) table. It is SLR(1), and the textbook's
//! rewriting makes it LL(1).
//!
//! ```
//! use ll1gen_grammar::analysis::Analysis;
//! use ll1gen_grammar::diagnostic::Source;
//! use ll1gen_workbench::format::Format;
//! use ll1gen_workbench::transform::Transformed;
//! use ll1gen_workbench::{Spelling, ll, lr};
//!
//! let grammar = ll1gen_syntax::read(&Source::new("sum.ll1", "E -> E + a | a")).0.unwrap();
//! let spelling = Spelling::text(&grammar);
//! let slr = lr::Table::new(&grammar, lr::Kind::Slr, &()).unwrap();
//! let verdicts = vec![ll::verdict(&spelling, &Analysis::new(&grammar)), slr.verdict(&spelling)];
//!
//! let mut text = String::new();
//! Format::Markdown.write(verdicts, &mut text).unwrap();
//! assert!(text.starts_with("### 1 conflict: the grammar is not LL(1)"));
//! assert!(text.ends_with("No conflicts: the grammar is SLR(1) (5 states).\n"));
//!
//! assert_eq!(Transformed::towards_ll1(&grammar).file(), "E -> a E'\nE' -> + a E' | ε\n");
//! ```

mod augmented;
mod budget;
mod classify;
pub mod format;
pub mod general;
pub mod input;
pub mod interpret;
pub mod ll;
pub mod lr;
mod outcome_free;
pub mod parse;
pub mod report;
mod spelling;
pub mod transform;
pub mod variant;

use budget::Budget;
pub use budget::{Limit, Progress};
pub use classify::Classification;
pub use spelling::{Spelling, spaced};
