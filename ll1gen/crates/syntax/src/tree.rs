//! A grammar file as it is written.

use ll1gen_grammar::diagnostic::Span;
pub use ll1gen_grammar::{
    Action, Associativity, Case, Depth, Generic, Input, Literal, Notation, Pattern, Question,
    RustCode,
};

#[derive(Debug)]
pub struct File {
    pub notation: Notation,
    /// In textbook notation, a name may have several.
    pub rules: Vec<Rule>,
    pub tokens: Vec<Token>,
    /// The name of each `%mode` block.
    pub modes: Vec<Name>,
    pub soft: Vec<Soft>,
    /// Loosest first.
    pub levels: Vec<Level>,
    pub starts: Vec<Name>,
    pub inline: Vec<Name>,
    pub contextual: Vec<Word>,
    pub items: Vec<RustCode>,
    pub params: Vec<Param>,
    pub generics: Vec<Generic>,
    /// Those that `%generic` lines mention.
    pub lifetimes: Vec<Name>,
    pub recoveries: Vec<(Name, Action)>,
    pub prefixes: Vec<Name>,
    pub includes: Vec<Include>,
    pub input: Input,
    pub error: Option<RustType>,
    pub depth: Depth,
    pub omit_trees: bool,
    pub omit_rewriting: bool,
    /// Set by `%skip none`: a textbook grammar skips only what it declares.
    pub keep_whitespace: bool,
    /// Each directive, rule and textbook line.
    pub parts: Vec<Span>,
    /// Where the text has a syntax of its own, in what could not be read too.
    pub islands: Vec<(Span, Island)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Island {
    Rust,
    Regex,
    Quoted,
    /// The arrow or the bar before a textbook alternative.
    Opener,
}

impl Default for File {
    fn default() -> Self {
        Self {
            notation: Notation::Full,
            rules: Vec::new(),
            tokens: Vec::new(),
            modes: Vec::new(),
            soft: Vec::new(),
            levels: Vec::new(),
            starts: Vec::new(),
            inline: Vec::new(),
            contextual: Vec::new(),
            items: Vec::new(),
            params: Vec::new(),
            generics: Vec::new(),
            lifetimes: Vec::new(),
            recoveries: Vec::new(),
            prefixes: Vec::new(),
            includes: Vec::new(),
            input: Input::Text,
            error: None,
            depth: Depth::Default,
            omit_trees: false,
            omit_rewriting: false,
            keep_whitespace: false,
            parts: Vec::new(),
            islands: Vec::new(),
        }
    }
}

#[derive(Debug)]
pub struct Include {
    pub path: Name,
    /// Where its line ends.
    pub end: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Rule {
    pub name: Name,
    pub public: bool,
    /// Whether it comes from another file.
    pub is_included: bool,
    pub params: Vec<Name>,
    /// From `as "words"`.
    pub description: Option<String>,
    pub ty: Option<RustType>,
    pub doc: Vec<String>,
    pub alternatives: Vec<Alternative>,
}

impl Rule {
    /// Every symbol of its alternatives, nested ones included, in file order.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        let mut pending: Vec<_> =
            self.alternatives.iter().flat_map(Alternative::symbols).rev().collect();
        std::iter::from_fn(move || {
            let symbol = pending.pop()?;
            match &symbol.form {
                Form::Name(_) | Form::Literal(_) => {}
                Form::Dropped(inner) | Form::Greedy(inner) | Form::Optional(inner) => {
                    pending.push(inner)
                }
                Form::Test { subject: Subject::Phrase(inner), .. } => pending.push(inner),
                Form::Test { .. } => {}
                Form::Use { arguments, .. } => pending.extend(arguments.iter().rev()),
                Form::Group(group) => {
                    pending.extend(group.iter().flat_map(Alternative::symbols).rev())
                }
                Form::Repeat { inner, separator, .. } => {
                    pending.extend(separator.as_deref().into_iter().chain([&**inner]))
                }
            }
            Some(symbol)
        })
    }
}

#[derive(Debug, Default)]
pub struct Alternative {
    pub elements: Vec<Element>,
    /// From `%prec`.
    pub level: Option<Word>,
    pub label: Option<Name>,
    pub action: Option<Action>,
    /// Without the label and the action.
    pub span: Span,
}

impl Alternative {
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = &Symbol> {
        self.elements.iter().map(|element| &element.symbol)
    }
}

#[derive(Debug)]
pub struct Element {
    pub binding: Option<Binding>,
    pub symbol: Symbol,
}

#[derive(Debug)]
pub struct Binding {
    pub name: Name,
    pub mutable: bool,
}

#[derive(Debug)]
pub struct Symbol {
    pub form: Form,
    pub span: Span,
}

#[derive(Debug)]
pub enum Form {
    Name(String),
    Literal(Literal),
    /// After `_:`.
    Dropped(Box<Symbol>),
    Greedy(Box<Symbol>),
    /// `&` wants the answer yes, and `!` no.
    Test {
        wants: bool,
        subject: Subject,
    },
    /// Of a rule with parameters.
    Use {
        name: Name,
        arguments: Vec<Symbol>,
    },
    /// Its alternatives have only symbols.
    Group(Vec<Alternative>),
    Optional(Box<Symbol>),
    Repeat {
        inner: Box<Symbol>,
        separator: Option<Box<Symbol>>,
        minimum: Minimum,
    },
}

/// What a test looks for.
#[derive(Debug)]
pub enum Subject {
    BuiltIn(Question),
    Phrase(Box<Symbol>),
    Rust(Box<Action>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Minimum {
    Zero,
    One,
}

/// A token or a level, as a directive names it.
#[derive(Clone, Debug)]
pub enum Word {
    /// A name; in textbook notation, any terminal.
    Bare(Name),
    Quoted(Literal, Span),
}

impl Word {
    pub fn span(&self) -> Span {
        match self {
            Self::Bare(name) => name.span,
            Self::Quoted(_, span) => *span,
        }
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Bare(name) => &name.text,
            Self::Quoted(literal, _) => &literal.text,
        }
    }
}

/// A `%token` or `%skip` line.
#[derive(Debug, Default)]
pub struct Token {
    /// Only a skip may have none.
    pub name: Option<Name>,
    pub role: Role,
    /// The `%mode` that it stands in.
    pub mode: Option<String>,
    pub pattern: Option<Pattern>,
    pub description: Option<String>,
    pub scan: Option<RustCode>,
    pub change: Option<ModeChange>,
    pub unless_before: Option<Pattern>,
    /// Whether an error cut the line short.
    pub is_broken: bool,
    pub doc: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Token,
    Skip,
}

#[derive(Debug)]
pub enum ModeChange {
    Push(Name),
    Switch(Name),
    Pop,
}

#[derive(Debug)]
pub struct Soft {
    pub token: Name,
    pub keywords: Vec<Word>,
}

#[derive(Debug)]
pub struct Level {
    pub associativity: Associativity,
    pub members: Vec<Word>,
}

#[derive(Debug)]
pub struct Param {
    pub name: Name,
    pub ty: RustType,
}

#[derive(Debug)]
pub struct RustType {
    pub code: RustCode,
    /// The types in it that are a single name, and so may be a rule's parameter.
    pub names: Vec<Name>,
    /// Without the quote; those bound by `for<..>` are left out.
    pub lifetimes: Vec<Name>,
    /// Each `&` with no lifetime, and each `'_`.
    pub elided: Vec<Span>,
    /// Each `impl` and `_`.
    pub inferred: Vec<Span>,
}
