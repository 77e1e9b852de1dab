//! An LL(1) parser generator that rewrites your grammar and keeps your actions and your tree.

#![forbid(unsafe_code)]
#![deny(missing_docs)]
#![allow(dead_code, unused_imports)]

mod analysis;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod emit;
mod explain;
mod files;
mod grammar;
#[cfg(feature = "cli")]
mod interpret;
mod lexer;
mod pipeline;
mod plan;
mod rewrite;
#[cfg(feature = "cli")]
mod runtime;
mod syntax;
#[cfg(feature = "cli")]
mod workbench;
