//! The procedures of a parsing course, on the generator's own grammar and analysis.

mod augmented;
pub(crate) mod backtrack;
mod budget;
pub(crate) mod classify;
mod derivation;
pub(crate) mod descent;
pub(crate) mod earley;
pub(crate) mod format;
pub(crate) mod input;
pub(crate) mod interpreted;
pub(crate) mod ll1;
pub(crate) mod lr;
pub(crate) mod predictive;
pub(crate) mod reasons;
pub(crate) mod regular;
pub(crate) mod report;
pub(crate) mod sentences;
pub(crate) mod spelling;
pub(crate) mod trace;
pub(crate) mod transform;
pub(crate) mod tree;
pub(crate) mod variant;

pub(crate) use budget::{Budget, Limit, Progress};
pub(crate) use derivation::{Derivation, Ending, Lexeme, distinct_trees};
pub(crate) use spelling::Spelling;
