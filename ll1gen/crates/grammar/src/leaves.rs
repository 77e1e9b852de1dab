//! The parts of a grammar file that the model keeps as they are written.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::diagnostic::Span;

/// Which of the two notations a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Full,
    Textbook,
}

/// Rust that `syn` accepts, exactly as it stands in the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RustCode {
    pub text: String,
    pub span: Span,
    /// Offsets in `text` of each `super` that starts a path out of the parser's module. Generated
    /// code nests the text deeper, and lengthens these to match.
    pub supers: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Action {
    /// The block, braces included.
    pub block: RustCode,
    /// Whether it mentions `span`, in a format string too.
    pub uses_span: bool,
    /// Whether it may mean the variable `input`.
    pub uses_input: bool,
    /// All the names in it that may be variables from outside.
    pub variables: crate::ordered::Set<String>,
    /// Whether it ends in `return` on every path, by the look of it.
    pub always_returns: bool,
    /// Whether it may stop the parse: it has `?`, `return`, or a macro that could hide one.
    pub fallible: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Depth {
    #[default]
    Default,
    Limit(u32),
    Unlimited,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    pub text: String,
    pub case: Case,
}

impl Literal {
    /// What may stand for each character. Case is ignored by Unicode's simple folding, as with `(?i)`.
    pub fn letters(&self) -> impl Iterator<Item = ClassUnicode> {
        self.text.chars().map(|letter| {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
            if self.case == Case::Ignored {
                class.case_fold_simple();
            }
            class
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Case {
    Exact,
    Ignored,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Literal(Literal),
    /// The text between the slashes exactly as written, `\/` included, and where it stands.
    Regex {
        source: String,
        span: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Associativity {
    Left,
    Right,
    None,
    /// From `%precedence`: two of this level stay a conflict.
    Unspecified,
}
