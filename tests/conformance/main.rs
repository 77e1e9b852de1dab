//! Checks that need outside programs or the network, a module for each. A missing program fails
//! its test. `.ci/run` installs them all and then runs:
//!
//! ```text
//! cargo test -p ll1gen-tests --features conformance --test conformance
//! ```

mod bison;
mod editors;
mod javascript;
mod lalrpop;
mod lints;
mod lua;
mod operators;
mod packaging;
mod report;
mod slips;
mod toml_crate;
mod yacc;
