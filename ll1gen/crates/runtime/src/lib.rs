//! What generated files contain, as Rust that compiles and is tested here. A part of ll1gen, and
//! not an interface.
//!
//! A compiled loop (`machine`), or for a large table `packed`, reads valid input. At the first error the table `driver` reads it
//! again, tries `edits`, and has the error put into words (`describe`); for a tree it also
//! `repair`s the input and goes on. Where the grammar has tests or contextual tokens, both read
//! through a `context`.
//!
//! # Invariants
//!
//! - `emit` pastes each module but `host` into the file, and writes a `host` of its own with the
//!   same names. So this code keeps to `core`, `alloc` and what editions 2021 and 2024 share, and
//!   its tests lie in `tests.rs`. `prelude` compiles only in a generated file.
//! - A part marked `#[cfg(not(without = ".."))]` is left out of parsers that do not need it. The
//!   mark comes first, and the part is formatted by rustfmt.
//! - A type parameter called `ActionError` is left out where the grammar has one such type.
//! - A module imports only `host` and those before it in [`LEXING`], [`PARSING`] and [`TREES`].
//!   `host` is the grammar's side: it names the kinds, and fills in the types of `tokens` and `step`.
//!   `prelude` passes on names from all, and none imports it.
//!
//! # Example
//!
//! A compiled lexer passes over `[a-z]+` with `run_while`, which `emit` has pasted from here:
//!
//! ```
//! let (_, text) = ll1gen_runtime::LEXING.iter().find(|file| file.0 == "runs").unwrap();
//! assert!(text.contains("pub fn run_while"));
//! # #[cfg(feature = "compiled")]
//! assert_eq!(ll1gen_runtime::runs::run_while(b"let x", 0, [b"a-z"]), 3);
//! ```

// Part of this is the API of generated parsers, which the interpreter has no use for.
#![allow(dead_code, unused_imports, unused_macros)]
// Its types are public for the interpreter, but private in a generated file.
#![allow(clippy::new_without_default)]
// Edition 2021 has no `if let` chains.
#![allow(clippy::collapsible_if)]

/// Stands for a generated file's `mod runtime`.
#[cfg(any(feature = "compiled", test))]
#[path = "."]
mod runtime {
    extern crate alloc;

    pub mod answers;
    pub mod asking;
    pub mod brackets;
    pub mod builder;
    pub mod bytes;
    pub mod context;
    pub mod describe;
    pub mod doubt;
    pub mod driver;
    pub mod edits;
    pub mod error;
    pub mod expected;
    pub mod host;
    pub mod input;
    pub mod kept;
    pub mod lexer;
    pub mod machine;
    pub mod packed;
    pub mod phrases;
    pub mod prefix;
    pub mod probe;
    pub mod reader;
    pub mod reading;
    pub mod recovery;
    pub mod repair;
    pub mod runs;
    pub mod shortcuts;
    pub mod snippet;
    pub mod source;
    pub mod step;
    pub mod text;
    pub mod tokens;
    pub mod tree;
}
#[cfg(any(feature = "compiled", test))]
pub use runtime::*;

macro_rules! files {
    ($($name:ident)*) => { &[$((stringify!($name), include_str!(concat!(stringify!($name), ".rs")))),*] };
}

/// The name and text of each module that a lexer needs.
pub const LEXING: &[(&str, &str)] = files!(text bytes tokens runs lexer);
/// Those that a parser needs besides.
pub const PARSING: &[(&str, &str)] = files!(step snippet error input brackets shortcuts reader kept answers probe phrases context driver edits reading asking doubt expected describe repair machine source packed prefix recovery prelude);
/// Those that only one feature needs. `bytes` is pasted under the name of `text`.
pub const OPTIONAL: &[(&str, &[&str])] = &[
    (
        "context",
        &["reader", "answers", "probe", "phrases", "context", "reading", "doubt", "source"],
    ),
    ("bytes", &["bytes"]),
    ("packed", &["packed"]),
    ("prefix", &["prefix"]),
    ("recovery", &["recovery"]),
    ("repair", &["repair"]),
    ("rust", &["kept", "asking"]),
    ("text", &["text"]),
];
/// Those that only trees need.
pub const TREES: &[(&str, &str)] = files!(tree builder);

#[cfg(test)]
mod tests;
