//! What the commands learn from Cargo.

mod build;
mod committed;
mod messages;
mod rustc;
mod types;
mod workspace;

pub(super) use build::Features;
pub(super) use committed::Committed;
pub(super) use rustc::code_of;
pub(super) use types::TypeCheck;
pub(super) use workspace::{Selection, Workspace};
