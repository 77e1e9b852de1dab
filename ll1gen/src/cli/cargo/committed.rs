//! The files of a parser that is kept in the repository.

use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use crate::cli::{Failure, Fallible};
use crate::files::atomic::{folder_of, follow_links};
use crate::files::{identity, shown};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `source` and `output`")]
pub(in crate::cli) struct Committed {
    pub source: PathBuf,
    pub output: PathBuf,
    /// With none, the runtime is part of the output.
    pub runtime: Option<PathBuf>,
}

impl Committed {
    /// Each file to write, with its text.
    pub fn files(&self, code: &str) -> Fallible<Vec<(&Path, String)>> {
        let Some(runtime) = &self.runtime else {
            return Ok(vec![(&self.output, code.to_owned())]);
        };
        let path = relative(&self.output, runtime).ok_or_else(|| {
            let (output, runtime) = (shown(&self.output), shown(runtime));
            Failure::usage(format!(
                "`{output}` cannot include `{runtime}`: no relative path in UTF-8 names that file"
            ))
        })?;
        let [own, shared] = ll1gen_emit::split(code, &path);
        Ok(vec![(&self.output, own), (runtime, shared)])
    }

    /// Fails if this runtime would take the place of the other's grammar or output.
    pub fn keep_runtime_from(&self, other: &Self) -> Fallible {
        let Some(runtime) = &self.runtime else { return Ok(()) };
        let place = |path: &Path| identity(&follow_links(path).unwrap_or(path.to_owned()));
        for (role, path) in [("grammar", &other.source), ("output", &other.output)] {
            // Nor can one be a folder of the other.
            if place(runtime).starts_with(place(path)) || place(path).starts_with(place(runtime)) {
                let (runtime, path) = (shown(runtime), shown(path));
                return Err(Failure::usage(format!(
                    "the runtime `{runtime}` clashes with the {role} `{path}`; give it a file of its own"
                )));
            }
        }
        Ok(())
    }
}

/// What `include!` in the file `from` must say to reach the file `to`, on any system.
fn relative(from: &Path, to: &Path) -> Option<String> {
    let (from, to) = (identity(folder_of(from)), identity(folder_of(to)).join(to.file_name()?));
    let common = from.ancestors().find(|folder| to.starts_with(folder))?;
    let up = from.strip_prefix(common).ok()?.components().map(|_| Component::ParentDir);
    let parts = up.chain(to.strip_prefix(common).ok()?.components());
    Some(parts.map(|part| part.as_os_str().to_str()).collect::<Option<Vec<_>>>()?.join("/"))
}
