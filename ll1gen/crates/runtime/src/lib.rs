//! What generated files contain, as real Rust that compiles and is tested here.
//!
//! `emit` pastes each module but `host` into the file, and writes a `host` of its own with the same
//! names. So this code keeps to `core`, `alloc` and what editions 2021 and 2024 share. A part
//! marked `#[cfg(not(without = ".."))]` is left out of parsers that do not need it.
//!
//! `tokens` and `step` are the types in `host`'s tables, and hold its kinds. From there imports flow
//! one way: `lexer`, `input`, `brackets`, `driver`, `edits`, `expected`, `describe`, `repair`,
//! `machine`, `builder`.

// Part of this is the API of generated parsers, which the interpreter has no use for.
#![allow(dead_code, unused_imports, unused_macros)]
// Edition 2021 has no `if let` chains.
#![allow(clippy::collapsible_if)]

extern crate alloc;

#[cfg(feature = "compiled")]
pub mod brackets;
#[cfg(feature = "compiled")]
pub mod builder;
#[cfg(feature = "compiled")]
pub mod describe;
#[cfg(feature = "compiled")]
pub mod driver;
#[cfg(feature = "compiled")]
pub mod edits;
#[cfg(feature = "compiled")]
pub mod error;
#[cfg(feature = "compiled")]
pub mod expected;
#[cfg(feature = "compiled")]
pub mod host;
#[cfg(feature = "compiled")]
pub mod input;
#[cfg(feature = "compiled")]
pub mod lexer;
#[cfg(feature = "compiled")]
pub mod machine;
#[cfg(feature = "compiled")]
pub mod repair;
#[cfg(feature = "compiled")]
pub mod runs;
#[cfg(feature = "compiled")]
pub mod snippet;
#[cfg(feature = "compiled")]
pub mod step;
#[cfg(feature = "compiled")]
pub mod tokens;
#[cfg(feature = "compiled")]
pub mod tree;

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!($name, ".rs")))),*] };
}

/// The name and text of each module that a lexer needs.
pub const LEXING: &[(&str, &str)] = files!("tokens", "lexer", "runs");
/// Those that a parser needs besides.
pub const PARSING: &[(&str, &str)] = files!(
    "machine", "input", "step", "brackets", "driver", "edits", "expected", "describe", "error",
    "snippet"
);
/// Those that only trees need.
pub const TREES: &[(&str, &str)] = files!("tree", "builder", "repair");
