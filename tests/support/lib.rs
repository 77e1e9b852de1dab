//! What the tests share: the real command, real Cargo projects, and grammars with known answers.

mod command;
mod folder;
mod project;
pub mod proof;
pub mod random;
pub mod textbook;

use std::path::Path;

pub use command::{Output, command, ll1gen, ll1gen_with_input, run, run_with_input};
pub use folder::Folder;
pub use project::{Project, cargo};

/// The root of the repository.
pub fn workspace_root() -> &'static Path {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    tests.parent().expect("`tests` lies in the workspace")
}
