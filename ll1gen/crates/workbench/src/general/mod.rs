//! The questions that must be answered under any grammar, by Earley's algorithm.
//!
//! `chart` builds the sets. `forest` runs it along one text, and `prefixes` along all texts at
//! once, for the searches of `sentences`.

mod chart;
mod forest;
mod prefixes;
mod sentences;

pub use forest::all_parses;
pub(crate) use forest::expected_after;
pub(crate) use sentences::shortest_ambiguous;
pub use sentences::{Difference, Stopped, compare, list};
