//! The packages of a workspace, and the grammars that they list or build.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use cargo_metadata::{Metadata, MetadataCommand, Package};
use serde::Deserialize;

use super::Committed;
use crate::cli::io::generate_from;
use crate::cli::{Failure, Fallible};
use crate::files::includes::read_file;
use crate::files::{self, identity, shown};
use crate::pipeline::Rewriting;

const TABLE: &str = "[package.metadata.ll1gen]";
const EXAMPLE: &str = r#"grammars = [{ source = "src/calc.ll1", output = "src/calc.rs" }]"#;

/// The files that Cargo and rustup look for from the current folder upwards.
const SETTINGS: [&str; 4] =
    [".cargo/config.toml", ".cargo/config", "rust-toolchain.toml", "rust-toolchain"];

#[derive(clap::Args)]
pub(in crate::cli) struct Selection {
    /// Keep to this package of the workspace; may be repeated
    #[arg(short, long, value_name = "NAME")]
    pub package: Vec<String>,
    /// A Cargo.toml of the workspace [default: the nearest]
    #[arg(long, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `grammars`")]
struct Table {
    grammars: Vec<Committed>,
}

pub(in crate::cli) struct Workspace {
    metadata: Metadata,
    /// The packages asked for; none means all.
    wanted: Vec<String>,
}

impl Workspace {
    /// The workspace of `--manifest-path`, else the one around `folder`.
    pub fn find(selection: &Selection, folder: &Path) -> Fallible<Self> {
        let mut command = MetadataCommand::new();
        match &selection.manifest_path {
            Some(path) => command.manifest_path(path),
            None => command.current_dir(folder),
        };
        let metadata = command.no_deps().exec().map_err(|error| match error {
            cargo_metadata::Error::CargoMetadata { stderr } => {
                let reason = stderr.trim().trim_start_matches("error: ");
                Failure::usage(format!("cannot read the Cargo workspace: {reason}"))
            }
            other => Failure::usage(format!("cannot run `cargo metadata`: {other}")),
        })?;
        let members: Vec<&str> =
            metadata.packages.iter().map(|package| package.name.as_str()).collect();
        if let Some(name) = selection.package.iter().find(|name| !members.contains(&name.as_str()))
        {
            return Err(Failure::usage(format!(
                "the workspace has no package `{name}`; it has `{}`",
                members.join("`, `")
            )));
        }
        if metadata.workspace_metadata.get("ll1gen").is_some() {
            return Err(Failure::usage(format!(
                "`[workspace.metadata.ll1gen]` is not read; move it to `{TABLE}` of a package"
            )));
        }
        Ok(Self { metadata, wanted: selection.package.clone() })
    }

    pub fn root(&self) -> &Path {
        self.metadata.workspace_root.as_std_path()
    }

    /// The folder to run Cargo in, so that it finds the settings that lie around this package.
    pub fn settings_folder<'a>(&'a self, package: &'a Package) -> &'a Path {
        let has_settings = |folder: &&Path| SETTINGS.iter().any(|file| folder.join(file).is_file());
        let mut own =
            folder_of(package).ancestors().take_while(|folder| !self.root().starts_with(folder));
        own.find(has_settings).unwrap_or(self.root())
    }

    pub fn packages(&self) -> impl Iterator<Item = &Package> {
        let packages = self.metadata.packages.iter();
        packages.filter(|package| self.wanted.is_empty() || self.wanted.contains(&package.name))
    }

    /// Every `.ll1` file that a package lists or has in `src`, and those that they include.
    pub fn grammar_files(&self) -> Fallible<Vec<PathBuf>> {
        let mut all = Vec::new();
        for package in self.packages() {
            all.extend(committed_in(package)?.into_iter().map(|it| it.source));
            all.extend(files::find_grammars(&folder_of(package).join("src")).unwrap_or_default());
        }
        let whole = |path: &PathBuf| Some(files::Whole::new(path, &read_file(path).ok()?));
        let parts = Vec::from_iter(all.iter().filter_map(whole).flat_map(|it| it.included));
        let root = identity(self.root());
        all.extend(parts.into_iter().filter(|it| it.is_file() && identity(it).starts_with(&root)));
        let mut seen = BTreeSet::new();
        Ok(all.iter().filter(|it| seen.insert(identity(it))).map(|it| nearby(it)).collect())
    }

    /// Every listed grammar. Having none is an error, or a CI job could pass without checking.
    pub fn committed(&self) -> Fallible<Vec<Committed>> {
        let mut all: Vec<Committed> = Vec::new();
        for package in self.packages() {
            for entry in committed_in(package)? {
                if let Some(other) =
                    all.iter().find(|other| same_file(&other.output, &entry.output))
                {
                    return Err(Failure::usage(format!(
                        "`{}` is the output of both `{}` and `{}`",
                        shown(&entry.output),
                        shown(&other.source),
                        shown(&entry.source)
                    )));
                }
                all.push(entry);
            }
        }
        if all.is_empty() {
            let nowhere = match &self.wanted[..] {
                [] => "no package of this workspace lists a grammar".to_owned(),
                wanted => format!("no grammar is listed in `{}`", wanted.join("`, `")),
            };
            return Err(Failure::usage(format!(
                "{nowhere}; name a `.ll1` file, or add this to Cargo.toml:\n\n{TABLE}\n{EXAMPLE}"
            )));
        }
        self.check_runtimes(&all)?;
        Ok(all)
    }

    /// A runtime file is no other file of any package, and grammars that share it agree on its text.
    pub fn check_runtimes(&self, entries: &[Committed]) -> Fallible {
        // A wrong table matters only in a package that is asked for.
        let tables = self.metadata.packages.iter().filter_map(|it| committed_in(it).ok());
        let all = Vec::from_iter(tables.flatten());
        let mut seen = BTreeSet::new();
        for entry in entries {
            for other in &all {
                entry.keep_runtime_from(other)?;
                other.keep_runtime_from(entry)?;
            }
            let Some(runtime) = entry.runtime.as_ref().filter(|it| seen.insert(identity(it)))
            else {
                continue;
            };
            let shares =
                |it: &&Committed| it.runtime.as_ref().is_some_and(|it| same_file(it, runtime));
            if all.iter().filter(shares).count() < 2 {
                continue;
            }
            // A grammar that does not generate says why in its turn.
            let mut texts = all.iter().filter(shares).filter_map(|it| {
                let generated = generate_from(&it.source, Rewriting::Automatic).ok()?;
                Some((shown(&it.source), it.files(generated.code()?).ok()?.pop()?.1))
            });
            if let Some((first, text)) = texts.next()
                && let Some((second, _)) = texts.find(|other| other.1 != text)
            {
                return Err(Failure::usage(format!(
                    "`{}` is the runtime of both `{first}` and `{second}`, which use different \
                     features of it; give each its own",
                    shown(runtime)
                )));
            }
        }
        Ok(())
    }
}

pub(super) fn committed_in(package: &Package) -> Fallible<Vec<Committed>> {
    let Some(table) = package.metadata.get("ll1gen") else {
        return Ok(Vec::new());
    };
    let table = Table::deserialize(table).map_err(|error| {
        let manifest = shown(&nearby(package.manifest_path.as_std_path()));
        let error = error.to_string().replacen(" field `", " key `", 1);
        Failure::usage(format!("{manifest}: in `{TABLE}`: {error}"))
    })?;
    let folder = folder_of(package);
    let resolve = |entry: Committed| Committed {
        source: nearby(&folder.join(entry.source)),
        output: nearby(&folder.join(entry.output)),
        runtime: entry.runtime.map(|runtime| nearby(&folder.join(runtime))),
    };
    Ok(table.grammars.into_iter().map(resolve).collect())
}

/// The grammars in that folder of the package, if its `build.rs` can generate them.
pub(super) fn built_in(package: &Package, folder: &str) -> Vec<PathBuf> {
    let mut dependencies = package.dependencies.iter();
    if !dependencies.any(|dependency| dependency.name == "ll1gen-build") {
        return Vec::new();
    }
    // If the folder matters and cannot be read, `build.rs` says so.
    let found = files::find_grammars(&folder_of(package).join(folder)).unwrap_or_default();
    files::without_parts(found, &[]).iter().map(|path| nearby(path)).collect()
}

pub(super) fn folder_of(package: &Package) -> &Path {
    let manifest = package.manifest_path.as_std_path();
    manifest.parent().unwrap_or(manifest)
}

/// The path from the current folder if it lies below that, which is shorter in messages.
pub(super) fn nearby(path: &Path) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    match path.strip_prefix(here) {
        Ok(below) if below != Path::new("") && below != Path::new("-") => below.to_owned(),
        _ => path.to_owned(),
    }
}

pub(super) fn same_file(one: &Path, other: &Path) -> bool {
    identity(one) == identity(other)
}
