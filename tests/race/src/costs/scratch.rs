//! Folders and crates made for one measurement, under the race's own `target`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::repository;

pub const BUILD_SCRIPT: &str = include_str!("../../../../examples/lua/build.rs");
pub const LUA_GRAMMAR: &str = include_str!("../../../../examples/lua/src/lua.ll1");
pub const JAVASCRIPT_GRAMMAR: &str =
    include_str!("../../../../examples/javascript/src/javascript.ll1");

pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new(name: &str) -> Scratch {
        Scratch(repository().join("tests/race/target/scratch").join(name))
    }

    /// A binary crate, locked to the versions that the race uses.
    pub fn package(name: &str, dependency_tables: &str) -> Result<Scratch> {
        let scratch = Scratch::new(name);
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n");
        scratch.write("Cargo.toml", &(package + dependency_tables))?;
        scratch.write("Cargo.lock", include_str!("../../Cargo.lock"))?;
        Ok(scratch)
    }

    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.0.join(relative)
    }

    pub fn write(&self, relative: &str, text: &str) -> Result<()> {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap_or(&self.0))?;
        Ok(fs::write(path, text)?)
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(&self.0).env("CARGO_TARGET_DIR", self.path("target"));
        command
    }
}

/// The line of a scratch crate's manifest that depends on this checkout.
pub const LL1GEN_BUILD: &str = "ll1gen-build.path = \"../../../../../ll1gen-build\"\n";
