//! The procedures of a parsing course, on the generator's own grammar and analysis.

mod augmented;
pub mod backtrack;
mod budget;
pub mod classify;
mod derivation;
pub mod descent;
pub mod earley;
pub mod format;
pub mod input;
pub mod interpret;
pub mod interpreted;
pub mod ll1;
pub mod lr;
pub mod predictive;
pub mod reasons;
pub mod regular;
pub mod report;
pub mod sentences;
pub mod spelling;
pub mod trace;
pub mod transform;
pub mod tree;
pub mod variant;

pub use budget::{Budget, Limit, Progress};
pub use derivation::{Derivation, Ending, Lexeme, distinct_trees};
pub use spelling::Spelling;
