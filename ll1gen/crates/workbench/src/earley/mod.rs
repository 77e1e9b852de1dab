//! Earley's algorithm, for the questions that must be answered under any grammar.

mod chart;
mod forest;
mod prefixes;

pub use forest::{Parses, all_parses, expected_after};
pub use prefixes::{PrefixId, Prefixes};
