//! A grammar with the files that it includes, as they lie on disk.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::{identity, read_grammar};
use crate::generate::{self, Decoded, Generated};
use crate::pipeline::Rewriting;
use ll1gen_syntax::{Loader, names_entry, with_includes};

/// A grammar's whole text.
pub struct Whole {
    pub(crate) decoded: Decoded,
    /// Each file that it names, be that missing.
    pub included: Vec<PathBuf>,
    /// Those of all the files.
    pub bytes: Vec<u8>,
}

/// Reading a pipe or a device might never end.
pub(crate) fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    match fs::metadata(path)?.is_file() {
        true => File::open(path).and_then(read_grammar),
        false => Err(io::Error::other("it is not a file")),
    }
}

impl Whole {
    /// `own` is what the file at `path` holds.
    pub fn new(path: &Path, own: &[u8]) -> Self {
        let (mut included, mut bytes) = (Vec::new(), own.to_vec());
        let mut load = |path: &Path| {
            included.push(path.to_owned());
            read_file(path)
                .inspect(|more| bytes.extend([&more.len().to_le_bytes(), &more[..]].concat()))
        };
        let decoded = with_includes(path, own, Loader { load: &mut load, identity });
        Self { decoded, included, bytes }
    }

    pub fn generate(self) -> Generated {
        Generated::new(self.decoded, Rewriting::Automatic)
    }
}

/// Leaves out of `grammars` those that are only parts of others, or of `others`. One that names an
/// entry and can be read by itself is a grammar too.
pub fn without_parts(grammars: Vec<PathBuf>, others: &[PathBuf]) -> Vec<PathBuf> {
    let whole = |path: &PathBuf| read_file(path).ok().map(|bytes| Whole::new(path, &bytes));
    let mut includes = Vec::new();
    for path in grammars.iter().chain(others) {
        let parts = whole(path).into_iter().flat_map(|it| it.included);
        includes.extend(parts.map(|part| (identity(path), identity(&part))));
    }
    let has_entry = |path: &PathBuf| whole(path).is_some_and(|it| names_entry(&it.decoded.0));
    let is_part = |path: &PathBuf| {
        let own = identity(path);
        // In a circle, neither is a part unless the other has an entry.
        let owns = |(user, part): &(PathBuf, PathBuf)| {
            *part == own && (!includes.contains(&(own.clone(), user.clone())) || has_entry(user))
        };
        let is_sound = || whole(path).is_some_and(|it| generate::read(it.decoded).1.is_some());
        let is_in_circle = || {
            includes.iter().any(|it| it.1 == own && includes.contains(&(own.clone(), it.0.clone())))
        };
        includes.iter().any(owns) && !(has_entry(path) && (is_in_circle() || is_sound()))
    };
    grammars.iter().filter(|it| !is_part(it)).cloned().collect()
}
