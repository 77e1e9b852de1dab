//! What ll1gen says about a grammar: places, codes and messages.
//!
//! Each crate words its own, with one constructor for each. A code is `E`, `W` or `N` and four
//! digits, and the hundreds name the stage: 01 syntax, 02 names and types, 03 lexer, 04 conflicts,
//! 05 generated code, 06 workbench, 07 import, 08 editors.

mod encoding;
mod excerpt;
pub mod file;
mod nearest;
mod render;
mod source;
mod span;

pub use encoding::{Encoding, decode};
pub use nearest::nearest;
pub use render::{is_hazard, render_all};
pub use source::{Source, Stretch};
pub use span::Span;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// No parser can be generated.
    Error,
    /// The grammar works, but probably not as meant.
    Warning,
    /// How the grammar was read.
    Note,
}

/// A remark on one place in the grammar file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// One error, warning or note about a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    pub primary: Label,
    pub secondary: Vec<Label>,
    /// Printed as `= note:`; may have several lines.
    pub notes: Vec<String>,
    /// Printed as `= help:`: what to change.
    pub help: Option<String>,
    pub fixes: Vec<Fix>,
}

/// An edit of the grammar's text that does what the help says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// What takes the place of each span. One past the end of the text adds lines.
    pub edits: Vec<(Span, String)>,
    /// Whether some valid input is known to become an error.
    pub may_lose: bool,
}

impl Diagnostic {
    fn new(severity: Severity, code: &'static str, span: Span, message: String) -> Self {
        Self {
            severity,
            code,
            message,
            primary: Label { span, text: String::new() },
            secondary: Vec::new(),
            notes: Vec::new(),
            help: None,
            fixes: Vec::new(),
        }
    }

    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, span, message.into())
    }

    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, span, message.into())
    }

    pub fn remark(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, span, message.into())
    }

    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.primary.text = text.into();
        self
    }

    pub fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.secondary.push(Label { span, text: text.into() });
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// With the fix of writing `near` at the start of the primary span, in place of `written`.
    pub fn respelt(self, written: &str, near: Option<&str>) -> Self {
        let Some(near) = near else { return self };
        let Label { span, .. } = self.primary;
        let word = Span::new(span.start(), span.end().min(span.start() + written.len()));
        self.fix(format!("Change to `{near}`"), word, near)
    }

    /// With an edit that loses nothing.
    pub fn fix(mut self, title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        self.fixes.push(Fix {
            title: title.into(),
            edits: vec![(span, text.into())],
            may_lose: false,
        });
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
