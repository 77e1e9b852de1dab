//! Moves what rustc says about a generated file onto its grammar.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cargo_metadata::Package;
use cargo_metadata::diagnostic::{Diagnostic as RustcMessage, DiagnosticLevel};

use super::build::{Build, Features};
use super::rustc;
use super::workspace::{self, Workspace, same_file};
use crate::cli::cargo::messages;
use crate::cli::io::generate_from;
use crate::cli::{Console, Failure, Fallible};
use crate::files::{Existing, identity, shown};
use crate::generate::Generated;
use crate::pipeline::Rewriting;
use ll1gen_emit::own_part;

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
    pub fn all_grammars(workspace: &Workspace) -> Fallible<Vec<PathBuf>> {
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
    pub fn new(workspace: &'a Workspace, grammars: &[PathBuf]) -> Fallible<Self> {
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
        Ok(Self { workspace, packages, texts: BTreeMap::new() })
    }

    /// Adds rustc's messages to `grammars`, all of which have generated. Other grammars of the
    /// same packages join them if their Rust has errors.
    pub fn run(
        mut self,
        grammars: &mut Vec<Generated>,
        features: &Features,
        console: &mut Console,
    ) -> Fallible<Leftovers> {
        if self.report_stale_outputs(grammars)? {
            return Ok(Leftovers { errors: Vec::new(), compiled: false });
        }
        let build = Build::check(self.workspace, &self.packages, features, console)?;
        if build.succeeded {
            self.report_uncompiled(grammars, &build.files);
        }
        let errors = self.distribute(build.messages, grammars);
        let mut others =
            if errors.is_empty() { Vec::new() } else { self.other_grammars(grammars)? };
        let errors = self.distribute(errors, &mut others);
        grammars.extend(others.into_iter().filter(|other| !other.diagnostics.is_empty()));
        Ok(Leftovers { errors, compiled: build.succeeded })
    }

    /// rustc would judge the old code, so a stale file ends the check.
    fn report_stale_outputs(&self, grammars: &mut [Generated]) -> Fallible<bool> {
        let mut any = false;
        for package in &self.packages {
            let entries = workspace::committed_in(package)?;
            self.workspace.check_runtimes(&entries)?;
            for entry in entries {
                let mut listed = grammars.iter_mut();
                let Some(grammar) = listed.find(|grammar| is_from(grammar, &entry.source)) else {
                    continue;
                };
                for (path, text) in entry.files(grammar.code().unwrap_or_default())? {
                    if generated_text(path) != Some(text) {
                        grammar.diagnostics.push(messages::stale_output(&shown(path)));
                        any = true;
                    }
                }
            }
        }
        Ok(any)
    }

    /// Silence about code that rustc never saw must not pass for approval.
    fn report_uncompiled(&self, grammars: &mut [Generated], files: &BTreeSet<String>) {
        let root = self.workspace.root();
        let compiled: Vec<_> =
            files.iter().filter_map(|file| generated_text(&root.join(file))).collect();
        for grammar in grammars {
            if !compiled.iter().any(|text| is_code_of(grammar, text)) {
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
                for grammar in grammars.iter_mut().filter(|grammar| is_code_of(grammar, text)) {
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
    fn other_grammars(&self, asked: &[Generated]) -> Fallible<Vec<Generated>> {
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
}

fn grammars_of(package: &Package, folder: &str) -> Fallible<Vec<PathBuf>> {
    let listed = workspace::committed_in(package)?.into_iter().map(|entry| entry.source);
    Ok(listed.chain(workspace::built_in(package, folder)).collect())
}

fn is_from(grammar: &Generated, path: &Path) -> bool {
    same_file(Path::new(&grammar.source.name), path)
}

/// Wherever its runtime lies.
fn is_code_of(grammar: &Generated, text: &str) -> bool {
    grammar.code().map(own_part) == Some(own_part(text))
}

fn generated_text(path: &Path) -> Option<String> {
    match Existing::at(path) {
        Ok(Existing::Generated(text)) => Some(text),
        _ => None,
    }
}
