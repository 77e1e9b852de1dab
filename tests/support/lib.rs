//! What the tests share: the real command, real Cargo projects, compiled parsers, and grammars with
//! known answers. No test lives here; `tests/README.md` says where one goes.

mod batch;
mod bnf;
mod command;
mod folder;
mod oracle;
mod project;
pub mod random;
pub mod textbook;

use std::ops::Range;
use std::path::Path;

pub use batch::{Batch, Probes};
pub use bnf::Bnf;
pub use command::{Output, command, ll1gen, ll1gen_with_input, run, run_with_input};
pub use folder::Folder;
pub use oracle::{Oracle, Written};
pub use project::{Project, cargo};

/// The root of the repository.
pub fn workspace_root() -> &'static Path {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    tests.parent().expect("`tests` lies in the workspace")
}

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
