//! One constructor for each message. A code is `E`, `W` or `N` and four digits, and the hundreds
//! name the stage: 01 syntax, 02 names and types, 03 lexer, 04 conflicts, 05 generated code,
//! 06 workbench.

#[cfg(feature = "cli")]
pub(crate) mod cargo;
pub(crate) mod conflict;
pub(crate) mod file;
pub(crate) mod generated;
pub(crate) mod lexer;
pub(crate) mod names;
pub(crate) mod rust;
pub(crate) mod syntax;
pub(crate) mod textbook;
