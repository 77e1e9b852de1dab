//! Runs `cargo check`, and moves what rustc says about a generated file onto its grammar.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use cargo_metadata::diagnostic::{Diagnostic as RustcMessage, DiagnosticLevel};
use cargo_metadata::{Artifact, Message, Package};

use super::rustc;
use super::workspace::{self, Workspace, identity, same_file};
use crate::cli::io::generate_from;
use crate::cli::{Failure, Outcome};
use crate::diagnostic::messages::cargo as messages;
use crate::files::{Existing, shown};
use crate::generate::Generated;
use crate::pipeline::Rewriting;

#[derive(clap::Args)]
pub(in crate::cli) struct Features {
    /// With --types, turn on these Cargo features
    #[arg(short = 'F', long, value_name = "FEATURES", requires = "types")]
    features: Vec<String>,
    /// With --types, turn on every Cargo feature
    #[arg(long, requires = "types")]
    all_features: bool,
}

/// The packages that `cargo check` is to compile.
pub(in crate::cli) struct TypeCheck<'a> {
    workspace: &'a Workspace,
    packages: Vec<&'a Package>,
    /// Compiled files by the names that rustc gives them, each with its text if it is generated.
    texts: BTreeMap<String, Option<String>>,
}

/// What is left once the grammars have their share of the messages.
pub(in crate::cli) struct Leftovers {
    /// Errors in the rest of the crate.
    pub errors: Vec<RustcMessage>,
    /// Whether Cargo succeeded. It can fail without a word from rustc, as when `build.rs` does.
    pub compiled: bool,
}

impl<'a> TypeCheck<'a> {
    /// The listed grammars, and those that `ll1gen_build::generate()` would find.
    pub fn all_grammars(workspace: &Workspace) -> Outcome<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for package in workspace.packages() {
            paths.extend(grammars_of(package, "src")?);
        }
        let mut seen = BTreeSet::new();
        paths.retain(|path| seen.insert(identity(path)));
        if paths.is_empty() {
            return Err(Failure::usage(
                "no package lists a grammar or builds one from `src`; name the `.ll1` files",
            ));
        }
        Ok(paths)
    }

    /// Chooses the packages that hold or list these grammars, or all if one lies outside them.
    pub fn new(workspace: &'a Workspace, grammars: &[PathBuf]) -> Outcome<Self> {
        let mut packages = Vec::new();
        let mut homeless: BTreeSet<_> = grammars.iter().collect();
        for package in workspace.packages() {
            let folder = identity(workspace::folder_of(package));
            let listed = workspace::committed_in(package)?;
            for grammar in grammars {
                let is_listed = listed.iter().any(|entry| same_file(&entry.source, grammar));
                if is_listed || identity(grammar).starts_with(&folder) {
                    homeless.remove(grammar);
                    packages.push(package);
                }
            }
        }
        packages.dedup_by_key(|package| &package.id);
        if !homeless.is_empty() {
            packages = workspace.packages().collect();
        }
        Ok(Self {
            workspace,
            packages,
            texts: BTreeMap::new(),
        })
    }

    /// Adds rustc's messages to `grammars`, all of which have generated. Other grammars of the
    /// same packages join them if their Rust has errors.
    pub fn run(mut self, grammars: &mut Vec<Generated>, features: &Features) -> Outcome<Leftovers> {
        if self.report_stale_outputs(grammars)? {
            return Ok(Leftovers {
                errors: Vec::new(),
                compiled: false,
            });
        }
        let build = self.cargo_check(features)?;
        if build.succeeded {
            self.report_uncompiled(grammars, &build.artifacts);
        }
        let asked = grammars.len();
        let errors = self.distribute(build.messages, grammars);
        let mut others = if errors.is_empty() {
            Vec::new()
        } else {
            self.other_grammars(&grammars[..asked])?
        };
        let errors = self.distribute(errors, &mut others);
        grammars.extend(
            others
                .into_iter()
                .filter(|other| !other.diagnostics.is_empty()),
        );
        Ok(Leftovers {
            errors,
            compiled: build.succeeded,
        })
    }

    /// rustc would judge the old code, so a stale file ends the check.
    fn report_stale_outputs(&self, grammars: &mut [Generated]) -> Outcome<bool> {
        let mut any = false;
        for package in &self.packages {
            for entry in workspace::committed_in(package)? {
                let mut listed = grammars.iter_mut();
                let Some(grammar) = listed.find(|grammar| is_from(grammar, &entry.source)) else {
                    continue;
                };
                if generated_text(&entry.output).as_deref() != grammar.code() {
                    let output = shown(&entry.output);
                    grammar.diagnostics.push(messages::stale_output(&output));
                    any = true;
                }
            }
        }
        Ok(any)
    }

    /// Silence about code that rustc never saw must not pass for approval.
    fn report_uncompiled(&self, grammars: &mut [Generated], artifacts: &[Artifact]) {
        let mut files = BTreeSet::new();
        for artifact in artifacts {
            if self
                .workspace
                .packages()
                .any(|package| package.id == artifact.package_id)
            {
                files.extend(files_read_for(artifact));
            }
        }
        let root = self.workspace.root();
        let compiled: Vec<_> = files
            .iter()
            .filter_map(|file| generated_text(&root.join(file)))
            .collect();
        for grammar in grammars {
            if !compiled
                .iter()
                .any(|text| Some(text.as_str()) == grammar.code())
            {
                grammar.diagnostics.push(messages::not_compiled());
            }
        }
    }

    /// Gives each message to the grammar whose Rust it points at, and returns the other errors.
    fn distribute(
        &mut self,
        mut messages: Vec<RustcMessage>,
        grammars: &mut [Generated],
    ) -> Vec<RustcMessage> {
        messages.retain(|message| {
            for file in rustc::files_in(message) {
                let text = self.texts.entry(file.to_owned());
                let text =
                    text.or_insert_with(|| generated_text(&self.workspace.root().join(file)));
                // Whichever workflow wrote a file, its text tells which grammar it is from.
                let Some(text) = text.as_deref() else {
                    continue;
                };
                for grammar in grammars
                    .iter_mut()
                    .filter(|grammar| grammar.code() == Some(text))
                {
                    let module = grammar.module.as_ref();
                    if let Some(moved) =
                        module.and_then(|module| rustc::translate(message, file, module))
                    {
                        // An action or a type may be pasted more than once.
                        if !grammar.diagnostics.contains(&moved) {
                            grammar.diagnostics.push(moved);
                        }
                        return false;
                    }
                }
            }
            matches!(message.level, DiagnosticLevel::Error | DiagnosticLevel::Ice)
        });
        messages
    }

    /// The rest of the packages' grammars, without their own diagnostics: nobody asked for those.
    fn other_grammars(&self, asked: &[Generated]) -> Outcome<Vec<Generated>> {
        let mut others = Vec::new();
        for package in &self.packages {
            for path in grammars_of(package, "")? {
                if !asked.iter().any(|grammar| is_from(grammar, &path))
                    && let Ok(mut other) = generate_from(&path, Rewriting::Automatic)
                {
                    other.diagnostics.clear();
                    others.push(other);
                }
            }
        }
        Ok(others)
    }

    fn cargo_check(&self, features: &Features) -> Outcome<Build> {
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo
            .args([
                "check",
                "--all-targets",
                "--keep-going",
                "--message-format=json",
            ])
            .args(
                self.packages
                    .iter()
                    .map(|package| format!("--package={}", package.id)),
            )
            .args(
                features
                    .features
                    .iter()
                    .map(|names| format!("--features={names}")),
            )
            .args(features.all_features.then_some("--all-features"))
            .arg("--quiet")
            .current_dir(self.workspace.root())
            .stdin(Stdio::null())
            .stdout(Stdio::piped());
        let failed = |error| Failure::usage(format!("cannot run `cargo check`: {error}"));
        let output = cargo
            .spawn()
            .and_then(|cargo| cargo.wait_with_output())
            .map_err(failed)?;
        let mut build = Build {
            succeeded: output.status.success(),
            messages: Vec::new(),
            artifacts: Vec::new(),
        };
        for message in Message::parse_stream(BufReader::new(&output.stdout[..])) {
            match message.map_err(failed)? {
                // A crate and its unit tests are compiled apart, and say the same.
                Message::CompilerMessage(said) if !build.messages.contains(&said.message) => {
                    build.messages.push(said.message);
                }
                Message::CompilerArtifact(artifact) => build.artifacts.push(artifact),
                _ => {}
            }
        }
        Ok(build)
    }
}

struct Build {
    succeeded: bool,
    messages: Vec<RustcMessage>,
    artifacts: Vec<Artifact>,
}

fn grammars_of(package: &Package, folder: &str) -> Outcome<Vec<PathBuf>> {
    let listed = workspace::committed_in(package)?
        .into_iter()
        .map(|entry| entry.source);
    Ok(listed.chain(workspace::built_in(package, folder)).collect())
}

fn is_from(grammar: &Generated, path: &Path) -> bool {
    same_file(Path::new(&grammar.source.name), path)
}

fn generated_text(path: &Path) -> Option<String> {
    match Existing::at(path) {
        Ok(Existing::Generated(text)) => Some(text),
        _ => None,
    }
}

/// The source files of an artifact, from the Makefile rules that rustc leaves beside it. Each file
/// has a rule of its own there, with nothing after the colon.
fn files_read_for(artifact: &Artifact) -> Vec<String> {
    let found = artifact.filenames.iter().filter_map(|file| {
        let stem = file.file_stem()?;
        let rules = match stem.strip_prefix("lib") {
            Some(name) => file.with_file_name(format!("{name}.d")),
            None => file.with_extension("d"),
        };
        fs::read_to_string(rules).ok()
    });
    let rules: String = found.collect();
    let files = rules.lines().filter_map(|line| line.strip_suffix(':'));
    files.map(|file| file.replace("\\ ", " ")).collect()
}
