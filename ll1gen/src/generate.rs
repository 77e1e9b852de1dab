//! The library's interface: from a grammar file to Rust source and diagnostics.

use std::path::{Component, Path, PathBuf};
use std::{fmt, io};

use crate::pipeline::{self, Rewriting};
use ll1gen_emit::{self as emit, Module};
use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::{self, Severity, Source};
use ll1gen_syntax::{Loader, with_includes};

/// Generates a parser from the contents of a grammar file. Nothing is read or written.
///
/// Diagnostics show `path` as it is given. The code's comments hold only its last part, so the code
/// is the same from any folder.
///
/// ```
/// let generated = ll1gen::generate("src/list.ll1", r#"pub list = "[" iten* "]" ; item = "x" ;"#);
/// assert_eq!(generated.code(), None);
///
/// let error = generated.diagnostics().next().unwrap();
/// assert_eq!(error.severity(), ll1gen::Severity::Error);
/// assert_eq!((error.file(), error.line(), error.column()), ("src/list.ll1", 1, 16));
/// assert!(error.to_string().contains("`item`"));
/// ```
pub fn generate(path: impl AsRef<Path>, grammar: impl AsRef<[u8]>) -> Generated {
    let refusal = "`ll1gen::generate` reads no file; `generate_with_loader` does";
    generate_with_loader(path, grammar, |_| Err(io::Error::other(refusal)))
}

/// As [`generate`], for a grammar with `%include`. `load` is asked once for each included file, by its
/// path joined to the folder of the file that names it.
///
/// ```
/// let grammar = "%include \"tokens.ll1\"\npub list = WORD* ;";
/// let generated = ll1gen::generate_with_loader("src/list.ll1", grammar, |path| {
///     assert_eq!(path, std::path::Path::new("src/tokens.ll1"));
///     Ok(b"%token WORD /[a-z]+/".to_vec())
/// });
/// assert!(generated.code().is_some());
/// ```
pub fn generate_with_loader(
    path: impl AsRef<Path>,
    grammar: impl AsRef<[u8]>,
    mut load: impl FnMut(&Path) -> io::Result<Vec<u8>>,
) -> Generated {
    let loader = Loader { load: &mut load, identity: without_dots };
    Generated::new(with_includes(path.as_ref(), grammar.as_ref(), loader), Rewriting::Automatic)
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components().filter(|&it| it != Component::CurDir) {
        match part {
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    plain
}

/// A grammar's whole text, and what decoding and including it had to say.
pub(crate) type Decoded = (Source, Vec<diagnostic::Diagnostic>);

/// Gives a grammar unless there is an error.
pub(crate) fn read(
    (source, mut diagnostics): Decoded,
) -> (Source, Option<Grammar>, Vec<diagnostic::Diagnostic>) {
    if diagnostics.iter().any(diagnostic::Diagnostic::is_error) {
        return (source, None, diagnostics);
    }
    let (grammar, more) = ll1gen_syntax::read(&source);
    diagnostics.extend(more);
    (source, grammar, diagnostics)
}

/// The source under the name that generated comments use: the file's own, without its folders.
pub(crate) fn without_folders(source: &Source) -> Source {
    let mut plain = source.clone();
    let included = plain.stretches.iter_mut().filter_map(|it| it.file.as_mut());
    for name in included.chain([&mut plain.name]) {
        *name = Path::new(name).file_name().unwrap_or_default().to_string_lossy().into_owned();
    }
    plain
}

/// What [`generate`] made of a grammar.
#[must_use]
pub struct Generated {
    pub(crate) source: Source,
    pub(crate) module: Option<Module>,
    pub(crate) diagnostics: Vec<diagnostic::Diagnostic>,
}

impl Generated {
    pub(crate) fn new(decoded: Decoded, rewriting: Rewriting) -> Self {
        let (source, grammar, mut diagnostics) = read(decoded);
        let module = grammar.and_then(|grammar| {
            let (parser, more) = pipeline::compile(&source, &grammar, rewriting);
            diagnostics.extend(more);
            let module = emit::module(&parser?, &without_folders(&source));
            module.map_err(|errors| diagnostics.extend(errors)).ok()
        });
        Self { source, module, diagnostics }
    }

    /// The parser as Rust source, unless a diagnostic is an error.
    pub fn code(&self) -> Option<&str> {
        self.module.as_ref().map(|module| module.text.as_str())
    }

    /// The errors, warnings and notes.
    pub fn diagnostics(&self) -> impl ExactSizeIterator<Item = Diagnostic<'_>> {
        self.diagnostics.iter().map(|inner| Diagnostic { inner, source: &self.source })
    }

    /// The diagnostics as the command prints them, without colour. Of very many, the first are
    /// shown and the rest counted.
    pub fn render_diagnostics(&self) -> String {
        diagnostic::render_all(&self.diagnostics, &self.source, false)
    }
}

impl fmt::Debug for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generated")
            .field("file", &self.source.name)
            .field("diagnostics", &self.diagnostics().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}

/// An error, warning or note about a grammar. It displays in rustc's style, with the source lines.
#[derive(Clone, Copy)]
pub struct Diagnostic<'a> {
    inner: &'a diagnostic::Diagnostic,
    source: &'a Source,
}

impl<'a> Diagnostic<'a> {
    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.inner.severity
    }

    /// Names the kind of message, such as `E0201`.
    pub fn code(&self) -> &'a str {
        self.inner.code
    }

    /// The headline, without the place, the source lines or the hints.
    pub fn message(&self) -> &'a str {
        &self.inner.message
    }

    /// The path that [`generate`] was given, or that of the included file which it is about.
    pub fn file(&self) -> &'a str {
        self.source.file(self.inner.primary.span.start())
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line_col().0
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.line_col().1
    }

    fn line_col(&self) -> (usize, usize) {
        self.source.line_col(self.inner.primary.span.start())
    }
}

impl fmt::Display for Diagnostic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.inner.render(self.source, false))
    }
}

impl fmt::Debug for Diagnostic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_col();
        write!(f, "{}:{line}:{column}: {}: {}", self.file(), self.code(), self.message())
    }
}
