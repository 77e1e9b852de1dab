//! Real Cargo projects in temporary folders.

use std::ops::Deref;
use std::path::PathBuf;
use std::process::Command;

use crate::{Folder, Output, command, run, workspace_root};

/// A package in a [`Folder`].
///
/// All projects share one target folder, so that dependencies compile once. Cargo tells them apart
/// there by name: **each test needs a name of its own**.
pub struct Project {
    folder: Folder,
    name: String,
}

impl Project {
    /// A package with no dependency and no source yet, in edition 2024.
    pub fn new(name: &str) -> Self {
        let project = Self { folder: Folder::new(), name: name.to_owned() };
        let manifest = format!(
            "[workspace]\n\n[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n"
        );
        project.write("Cargo.toml", manifest);
        project
    }

    /// A package whose `build.rs` calls `ll1gen_build::generate()`.
    pub fn with_build_script(name: &str) -> Self {
        let project = Self::new(name);
        let path = workspace_root().join("ll1gen-build");
        project
            .add_to_manifest(&format!("[build-dependencies]\nll1gen-build = {{ path = {path:?} }}"))
            .write("build.rs", "fn main() {\n    ll1gen_build::generate();\n}\n");
        project.pin_versions();
        project
    }

    /// Takes the versions that were downloaded to build the tests, so the project builds offline.
    pub fn pin_versions(&self) {
        let lock = std::fs::read(workspace_root().join("Cargo.lock")).expect("the lock file");
        self.write("Cargo.lock", lock);
    }

    pub fn add_to_manifest(&self, tables: &str) -> &Self {
        self.write("Cargo.toml", format!("{}\n{tables}\n", self.read("Cargo.toml")));
        self
    }

    pub fn set_edition(&self, edition: &str) -> &Self {
        let manifest = self.read("Cargo.toml");
        let (before, after) = manifest.split_once("edition = \"").expect("an edition");
        let after = after.trim_start_matches(|c: char| c.is_ascii_digit());
        self.write("Cargo.toml", format!("{before}edition = \"{edition}{after}"));
        self
    }

    pub fn cargo(&self, args: &[&str]) -> Output {
        run(self.enter(&mut cargo()).args(args))
    }

    /// `ll1gen` in the project. If that starts Cargo, it uses the shared target folder.
    pub fn command(&self) -> Command {
        let mut command = command();
        self.enter(share_target(&mut command));
        command
    }

    pub fn ll1gen(&self, args: &[&str]) -> Output {
        run(self.command().args(args))
    }

    /// Builds `src/main.rs`, which must compile, and gives the command that starts it.
    #[track_caller]
    pub fn binary(&self) -> Command {
        self.cargo(&["build", "--quiet"]).succeeds();
        self.built(&self.name)
    }

    /// The command that starts a binary that is built already.
    pub fn built(&self, name: &str) -> Command {
        let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
        let mut binary = Command::new(shared_target().join("debug").join(file));
        binary.current_dir(self.root());
        binary
    }

    /// Builds and runs `src/main.rs`.
    #[track_caller]
    pub fn run(&self, args: &[&str]) -> Output {
        run(self.binary().args(args))
    }

    fn enter<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.current_dir(self.root()).env("CARGO_NET_OFFLINE", "true")
    }
}

impl Deref for Project {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.folder
    }
}

/// The Cargo that runs the tests, set to use the projects' shared target folder.
pub fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    share_target(&mut cargo);
    cargo
}

fn share_target(command: &mut Command) -> &mut Command {
    command
        .env("CARGO_TARGET_DIR", shared_target())
        .env("CARGO_TERM_COLOR", "never")
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
}

fn shared_target() -> PathBuf {
    workspace_root().join("target").join("projects")
}
