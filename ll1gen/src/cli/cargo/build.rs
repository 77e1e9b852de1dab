//! One run of `cargo check`.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use cargo_metadata::diagnostic::Diagnostic as RustcMessage;
use cargo_metadata::{Artifact, Message, Package};

use super::Workspace;
use crate::cli::{Console, Failure, Outcome};

#[derive(clap::Args)]
pub(in crate::cli) struct Features {
    /// With --types, turn on these Cargo features
    #[arg(short = 'F', long, value_name = "FEATURES", requires = "types")]
    features: Vec<String>,
    /// With --types, turn on every Cargo feature
    #[arg(long, requires = "types")]
    all_features: bool,
}

pub(super) struct Build {
    pub succeeded: bool,
    pub messages: Vec<RustcMessage>,
    /// The source files that rustc read for the workspace's packages, from the workspace's root.
    pub files: BTreeSet<String>,
}

impl Build {
    /// Prints what Cargo itself has to say, such as the errors of a build script.
    pub fn check(
        workspace: &Workspace,
        packages: &[&Package],
        features: &Features,
        console: &mut Console,
    ) -> Outcome<Self> {
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.current_dir(workspace.root());
        cargo.args(["check", "--quiet", "--all-targets", "--keep-going"]);
        cargo.args(["--message-format=json", "--color=never"]);
        for package in packages {
            cargo.arg(format!("--package={}", package.id));
        }
        for names in &features.features {
            cargo.arg(format!("--features={names}"));
        }
        cargo.args(features.all_features.then_some("--all-features"));
        let failed = |error| Failure::usage(format!("cannot run `cargo check`: {error}"));
        let output = cargo.output().map_err(failed)?;

        let mut build = Self {
            succeeded: output.status.success(),
            messages: Vec::new(),
            files: BTreeSet::new(),
        };
        let is_ours = |id| workspace.packages().any(|package| package.id == id);
        for message in Message::parse_stream(&output.stdout[..]) {
            match message.map_err(failed)? {
                // A crate and its unit tests are compiled apart, and say the same.
                Message::CompilerMessage(said) if !build.messages.contains(&said.message) => {
                    build.messages.push(said.message);
                }
                Message::CompilerArtifact(artifact) if is_ours(artifact.package_id.clone()) => {
                    build.files.extend(files_read_for(&artifact));
                }
                _ => {}
            }
        }
        for line in String::from_utf8_lossy(&output.stderr).lines() {
            // These only count rustc's errors, which have yet to be shown.
            if !(line.starts_with("error: could not compile") && line.contains(" due to ")) {
                console.eprintln(line);
            }
        }
        Ok(build)
    }
}

/// The source files of an artifact, from the Makefile rules that rustc leaves beside it. Each file
/// has a rule of its own there, with nothing after the colon.
fn files_read_for(artifact: &Artifact) -> Vec<String> {
    let found = artifact.filenames.iter().filter_map(|file| {
        let name = file.file_stem()?.strip_prefix("lib")?;
        fs::read_to_string(file.with_file_name(format!("{name}.d"))).ok()
    });
    let rules: String = found.collect();
    let files = rules.lines().filter_map(|line| line.strip_suffix(':'));
    files.map(|file| file.replace("\\ ", " ")).collect()
}
