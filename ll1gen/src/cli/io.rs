//! The files that commands read and write, where `-` is the standard stream.

use std::io::Read;
use std::path::Path;

use super::{Console, Failure, Outcome};
use crate::diagnostic::{Diagnostic, Source};
use crate::files;
use crate::grammar::Grammar;

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the file.
pub(super) fn display_name(path: &Path) -> String {
    if is_standard_stream(path) {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    }
}

pub(super) fn read_input(path: &Path) -> Outcome<Vec<u8>> {
    let bytes = if is_standard_stream(path) {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    bytes.map_err(|error| Failure::io("read", path, &error))
}

pub(super) fn write_output(path: &Path, text: &str, console: &mut Console) -> Outcome {
    if is_standard_stream(path) {
        return console.print(text);
    }
    files::write_atomically(path, text.as_bytes())
        .map_err(|error| Failure::io("write", path, &error))
}

/// A well-formed grammar as written; it may have conflicts.
pub(super) struct Loaded {
    pub source: Source,
    pub grammar: Grammar,
}

/// Reads a grammar and prints its diagnostics; an error among them rejects it.
pub(super) fn load_grammar(path: &Path, console: &mut Console) -> Outcome<Loaded> {
    let (source, diagnostics) = Source::decode(display_name(path), &read_input(path)?);
    console.diagnostics(&source, &diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(Failure::Rejected);
    }
    let (grammar, diagnostics) = crate::grammar::read(&source);
    console.diagnostics(&source, &diagnostics);
    let grammar = grammar.ok_or(Failure::Rejected)?;
    Ok(Loaded { source, grammar })
}
