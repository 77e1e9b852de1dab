//! Finding grammars and writing parsers, for the command line and `ll1gen-build` alike.
//!
//! This is not public API: `ll1gen-build` depends on the exact version.

pub(crate) mod atomic;
mod find;
pub(crate) mod includes;

use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

pub use atomic::write_atomically;
pub use find::find_grammars;
pub use includes::{Whole, without_parts};

use ll1gen_emit::HEADER;
use ll1gen_grammar::diagnostic::{Source, is_hazard};

/// Reads a grammar, or just enough of an oversized one to refuse it.
pub fn read_grammar(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(Source::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A path for a message: on one line, and harmless to a terminal.
pub fn shown(path: &Path) -> String {
    let mut text = String::new();
    for character in path.to_string_lossy().chars() {
        if is_hazard(character) {
            text.extend(character.escape_default());
        } else {
            text.push(character);
        }
    }
    text
}

/// One spelling for each file, which need not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let mut real = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_default().components() {
        if part == Component::ParentDir {
            real.pop();
        } else {
            real.push(part);
            real = fs::canonicalize(&real).unwrap_or(real);
        }
    }
    real
}

/// What lies where a parser is to be written.
pub(crate) enum Existing {
    /// No file, an empty one, or a device.
    Nothing,
    /// Its text, with `\n` for each line end, whatever the checkout made of them.
    Generated(String),
    Foreign,
}

impl Existing {
    pub(crate) fn at(path: &Path) -> io::Result<Self> {
        let bytes = match fs::metadata(path) {
            Ok(found) if found.is_file() => fs::read(path)?,
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => return Ok(Self::Nothing),
        };
        let text = String::from_utf8_lossy(&bytes);
        let text = text.trim_start_matches('\u{FEFF}');
        Ok(if text.trim().is_empty() {
            Self::Nothing
        } else if text.starts_with(HEADER) {
            Self::Generated(text.replace("\r\n", "\n"))
        } else {
            Self::Foreign
        })
    }
}

/// What [`write_parser`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    /// The file was missing or stale.
    Changed,
    /// The file held this code already, and keeps its modification time.
    Unchanged,
}

/// Writes generated code, but never over a file that ll1gen did not generate.
pub fn write_parser(path: &Path, code: &str) -> io::Result<Written> {
    write_all(&[(path, code)]).map(|written| written[0]).map_err(|(_, error)| error)
}

/// As [`write_parser`] for each file, but if one is refused, none is written.
pub(crate) fn write_all<'a>(
    files: &[(&'a Path, &str)],
) -> Result<Vec<Written>, (&'a Path, io::Error)> {
    let due = |path, code| match Existing::at(path)? {
        Existing::Generated(old) if old == code => Ok(Written::Unchanged),
        Existing::Foreign => Err(io::Error::new(
            io::ErrorKind::AlreadyExists,
            "ll1gen did not generate this file; move it away or choose another output",
        )),
        _ => atomic::check_writable(path).map(|()| Written::Changed),
    };
    let written = files.iter().map(|&(path, code)| due(path, code).map_err(|error| (path, error)));
    let written = written.collect::<Result<Vec<_>, _>>()?;
    let mut staged = Vec::new();
    for (&(path, code), _) in files.iter().zip(&written).filter(|it| *it.1 == Written::Changed) {
        staged.push((path, atomic::Staged::new(path, code.as_bytes()).map_err(|it| (path, it))?));
    }
    for (path, file) in staged {
        file.commit().map_err(|error| (path, error))?;
    }
    Ok(written)
}

/// Removes the file if ll1gen generated it.
pub fn remove_parser(path: &Path) -> io::Result<()> {
    match Existing::at(path)? {
        Existing::Generated(_) => fs::remove_file(path),
        Existing::Nothing | Existing::Foreign => Ok(()),
    }
}
