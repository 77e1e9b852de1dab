//! What the commands learn from Cargo.

mod rustc;
mod types;
mod workspace;

pub(super) use rustc::code_of;
pub(super) use types::{Features, TypeCheck};
pub(super) use workspace::{Committed, Selection, Workspace};
