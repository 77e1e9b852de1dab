//! Generates ll1gen parsers from `build.rs`.
//!
//! ```no_run
//! // build.rs: every src/**/*.ll1 becomes $OUT_DIR/<its path under src>.rs
//! ll1gen_build::generate();
//! ```
//!
//! Include each parser in a module of its own:
//!
//! ```text
//! mod calc {
//!     include!(concat!(env!("OUT_DIR"), "/calc.rs"));
//! }
//! ```
//!
//! Editing, adding, renaming or removing a grammar reruns the script. An unchanged grammar is not
//! generated again, and a removed one leaves no parser behind. [`Builder`] has the options.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod builder;
mod directives;
mod error;
mod ledger;
mod place;

pub use builder::Builder;
pub use error::Error;

/// Generates a parser in `OUT_DIR` for every `.ll1` file below `src`.
///
/// Warnings are passed on to Cargo. An error is printed with its source line, and ends the process
/// with status 1, which fails the build.
pub fn generate() {
    if let Err(error) = Builder::new().run() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}
