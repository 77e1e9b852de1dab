//! The files that commands read and write, where `-` is the standard stream.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Console, Failure, Fallible};
use crate::files::{self, Whole};
use crate::generate::{self, Generated};
use crate::pipeline::{self, Rewriting};
use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::Source;
use ll1gen_lexer::Lexer;
use ll1gen_plan::Parser;

/// The limit on a text to parse.
const MAX_INPUT_BYTES: u64 = 256 << 20;

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

fn name(path: &Path) -> &Path {
    if is_standard_stream(path) { Path::new("<stdin>") } else { path }
}

/// What messages call the file.
pub(super) fn display_name(path: &Path) -> String {
    files::shown(name(path))
}

fn read_with(
    path: &Path,
    read: impl FnOnce(Box<dyn Read>) -> io::Result<Vec<u8>>,
) -> Fallible<Vec<u8>> {
    let bytes = if is_standard_stream(path) {
        read(Box::new(io::stdin()))
    } else {
        File::open(path).and_then(|file| read(Box::new(file)))
    };
    bytes.map_err(|error| Failure::io("read", name(path), &error))
}

pub(super) fn read_grammar(path: &Path) -> Fallible<Vec<u8>> {
    read_with(path, files::read_grammar)
}

/// Reads one grammar file of any notation, with what decoding it had to say.
pub(super) fn read_source(path: &Path) -> Fallible<generate::Decoded> {
    Ok(Source::decode(name(path).to_string_lossy(), &read_grammar(path)?))
}

/// Reads a text to parse.
pub(super) fn read_input(path: &Path) -> Fallible<Vec<u8>> {
    read_with(path, |file| {
        let mut bytes = Vec::new();
        let mut file = file.take(MAX_INPUT_BYTES);
        file.read_to_end(&mut bytes)?;
        if file.limit() == 0 && file.into_inner().read(&mut [0])? > 0 {
            let limit = MAX_INPUT_BYTES >> 20;
            return Err(io::Error::other(format!(
                "it passes the limit of {limit} MiB in an input"
            )));
        }
        Ok(bytes)
    })
}

pub(super) fn write_output(path: &Path, text: &str, console: &mut Console) -> Fallible {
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

impl Loaded {
    /// Rewrites the grammar and builds its table and lexer. Prints the diagnostics; an error among
    /// them rejects it.
    pub fn compile(&self, console: &mut Console) -> Fallible<Parser> {
        let (parser, diagnostics) =
            pipeline::compile(&self.source, &self.grammar, Rewriting::Automatic);
        console.diagnostics(&self.source, &diagnostics);
        parser.ok_or(Failure::Rejected)
    }

    /// As `compile`, for the lexer alone.
    pub fn lexer(&self, console: &mut Console) -> Fallible<Lexer> {
        let (lexer, diagnostics) = Lexer::new(&self.grammar);
        console.diagnostics(&self.source, &diagnostics);
        lexer.ok_or(Failure::Rejected)
    }
}

/// Reads a grammar and prints its diagnostics; an error among them rejects it.
pub(super) fn load_grammar(path: &Path, console: &mut Console) -> Fallible<Loaded> {
    let bytes = read_grammar(path)?;
    let (source, grammar, diagnostics) = generate::read(Whole::new(name(path), &bytes).decoded);
    console.diagnostics(&source, &diagnostics);
    let grammar = grammar.ok_or(Failure::Rejected)?;
    Ok(Loaded { source, grammar })
}

/// Takes a grammar file all the way to Rust source, and prints nothing.
pub(super) fn generate_from(path: &Path, rewriting: Rewriting) -> Fallible<Generated> {
    let bytes = read_grammar(path)?;
    Ok(Generated::new(Whole::new(name(path), &bytes).decoded, rewriting))
}
