//! What the commands learn from Cargo.

mod build;
mod messages;
mod rustc;
mod types;
mod workspace;

pub(super) use build::Features;
pub(super) use rustc::code_of;
pub(super) use types::TypeCheck;
pub(super) use workspace::{Committed, Selection, Workspace};
