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

pub mod brackets;
pub mod builder;
pub mod describe;
pub mod driver;
pub mod edits;
pub mod error;
pub mod expected;
pub mod host;
pub mod input;
pub mod lexer;
pub mod machine;
pub mod repair;
pub mod runs;
pub mod snippet;
pub mod step;
pub mod tokens;
pub mod tree;
