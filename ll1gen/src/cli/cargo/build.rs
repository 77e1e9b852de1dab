//! What `cargo check` makes of some packages.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use std::{env, fs, path};

use cargo_metadata::diagnostic::Diagnostic as RustcMessage;
use cargo_metadata::{Artifact, Message, Package};

use super::Workspace;
use crate::cli::{Console, Failure, Fallible};

const TARGET_DIR: &str = "CARGO_TARGET_DIR";

#[derive(clap::Args)]
pub(in crate::cli) struct Features {
    /// With --types, turn on these Cargo features
    #[arg(short = 'F', long, value_name = "FEATURES", requires = "types")]
    features: Vec<String>,
    /// With --types, turn on every Cargo feature
    #[arg(long, requires = "types")]
    all_features: bool,
}

impl Features {
    /// Cargo refuses a feature that none of its packages has, so a run on `some` of `all` the
    /// packages is spared those that only the others have.
    fn of(&self, some: &[&Package], all: &[&Package]) -> Vec<&str> {
        let lists = self.features.iter();
        let names = lists.flat_map(|list| list.split([',', ' '])).filter(|name| !name.is_empty());
        let any_has =
            |packages: &[&Package], name| packages.iter().any(|package| has_feature(package, name));
        names.filter(|name| any_has(some, name) || !any_has(all, name)).collect()
    }
}

/// `name` is `feature`, `package/feature` or `dependency/feature`.
fn has_feature(package: &Package, name: &str) -> bool {
    let Some((owner, _)) = name.split_once('/') else {
        return package.features.contains_key(name);
    };
    let owner = owner.trim_end_matches('?');
    let mut dependencies = package.dependencies.iter();
    package.name == owner || dependencies.any(|it| it.rename.as_ref().unwrap_or(&it.name) == owner)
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
    ) -> Fallible<Self> {
        let mut runs: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &package in packages {
            runs.entry(workspace.settings_folder(package)).or_default().push(package);
        }
        let mut build = Self { succeeded: true, messages: Vec::new(), files: BTreeSet::new() };
        for (folder, some) in runs {
            let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
            cargo.current_dir(folder);
            // A relative one starts at the user's folder, not at the one that Cargo runs in.
            if let Some(Ok(target)) = env::var_os(TARGET_DIR).map(path::absolute) {
                cargo.env(TARGET_DIR, target);
            }
            cargo.args(["check", "--quiet", "--all-targets", "--keep-going"]);
            cargo.args(["--message-format=json", "--color=never"]);
            cargo.arg("--manifest-path").arg(workspace.root().join("Cargo.toml"));
            for package in &some {
                cargo.arg(format!("--package={}", package.id));
            }
            for name in features.of(&some, packages) {
                cargo.arg(format!("--features={name}"));
            }
            cargo.args(features.all_features.then_some("--all-features"));
            build.run(cargo, workspace, console)?;
        }
        Ok(build)
    }

    fn run(
        &mut self,
        mut cargo: Command,
        workspace: &Workspace,
        console: &mut Console,
    ) -> Fallible {
        let failed = |error| Failure::usage(format!("cannot run `cargo check`: {error}"));
        let output = cargo.output().map_err(failed)?;
        self.succeeded &= output.status.success();
        let is_ours = |id| workspace.packages().any(|package| package.id == id);
        for message in Message::parse_stream(&output.stdout[..]) {
            match message.map_err(failed)? {
                // A crate and its unit tests are compiled apart, and say the same.
                Message::CompilerMessage(said) if !self.messages.contains(&said.message) => {
                    self.messages.push(said.message);
                }
                Message::CompilerArtifact(artifact) if is_ours(artifact.package_id.clone()) => {
                    self.files.extend(files_read_for(&artifact));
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
        Ok(())
    }
}

/// The source files of an artifact, from the Makefile rules that rustc leaves beside it. Each file
/// has a rule of its own there, with nothing after the colon.
fn files_read_for(artifact: &Artifact) -> Vec<String> {
    let crate_name = artifact.target.name.replace('-', "_");
    let found = artifact.filenames.iter().filter_map(|file| {
        // `libname-HASH.rmeta` has `name-HASH.d`, but a build script is `package-HASH/name`.
        let hashed = match artifact.target.is_custom_build() {
            true => file.parent()?.file_name()?,
            false => file.file_stem()?,
        };
        let (_, hash) = hashed.rsplit_once('-')?;
        fs::read_to_string(file.with_file_name(format!("{crate_name}-{hash}.d"))).ok()
    });
    let rules: String = found.collect();
    let files = rules.lines().filter_map(|line| line.strip_suffix(':'));
    files.map(|file| file.replace("\\ ", " ")).collect()
}
