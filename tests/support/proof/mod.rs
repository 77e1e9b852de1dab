//! What shows that parsers are right: random grammars in full notation, answers found by brute
//! force, and a way to compile many parsers into one program.

mod batch;
mod oracle;
mod verdict;
mod written;

use std::ops::Range;

pub use batch::{Batch, Probes};
pub use oracle::Oracle;
pub use written::Written;

/// The seeds of a property test. `SOAK=20` runs twenty times as many, and others.
pub fn seeds(count: u64) -> Range<u64> {
    match std::env::var("SOAK") {
        Ok(times) => {
            let many = count * times.parse::<u64>().expect("SOAK is a number");
            many..2 * many
        }
        Err(_) => 0..count,
    }
}
