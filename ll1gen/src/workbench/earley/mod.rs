//! Earley's algorithm, for the questions that must be answered under any grammar.

mod chart;
mod forest;
mod prefixes;

pub(crate) use forest::{Parses, all_parses, expected_after};
pub(crate) use prefixes::{PrefixId, Prefixes};
