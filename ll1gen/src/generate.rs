//! The library's interface: from a grammar file to Rust source and diagnostics.

use std::fmt;
use std::path::Path;

use crate::pipeline::{self, Rewriting};
use ll1gen_emit::{self as emit, Module};
use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::{self, Severity, Source};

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
    Generated::new(path.as_ref(), grammar.as_ref(), Rewriting::Automatic)
}

/// Decodes and reads a grammar file, which gives a grammar unless there is an error.
pub(crate) fn read(
    path: &Path,
    bytes: &[u8],
) -> (Source, Option<Grammar>, Vec<diagnostic::Diagnostic>) {
    let (source, mut diagnostics) = Source::decode(path.to_string_lossy(), bytes);
    if diagnostics.iter().any(diagnostic::Diagnostic::is_error) {
        return (source, None, diagnostics);
    }
    let (grammar, more) = ll1gen_syntax::read(&source);
    diagnostics.extend(more);
    (source, grammar, diagnostics)
}

/// The source under the name that generated comments use: the file's own, without its folders.
pub(crate) fn without_folders(source: &Source) -> Source {
    let name = Path::new(&source.name).file_name().unwrap_or_default();
    Source::new(name.to_string_lossy(), &source.text)
}

/// What [`generate`] made of a grammar.
#[must_use]
pub struct Generated {
    pub(crate) source: Source,
    pub(crate) module: Option<Module>,
    pub(crate) diagnostics: Vec<diagnostic::Diagnostic>,
}

impl Generated {
    pub(crate) fn new(path: &Path, bytes: &[u8], rewriting: Rewriting) -> Self {
        let (source, grammar, mut diagnostics) = read(path, bytes);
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

    /// The path that [`generate`] was given.
    pub fn file(&self) -> &'a str {
        &self.source.name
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
