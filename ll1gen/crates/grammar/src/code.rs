//! The user's Rust, and the settings that only generated code needs.

use super::{Action, Depth, IdVec, RuleId, RustCode, RustTestId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Unit,
    /// A token's text, `&'input str`.
    Text,
    /// The same under `%input bytes`, `&'input [u8]`.
    Bytes,
    Option(Box<Type>),
    List(Box<Type>),
    Tuple(Vec<Type>),
    /// A type that the user wrote. In a rule with parameters, each range of `code.text` in
    /// `arguments`, in order, stands for that argument's type.
    Rust {
        code: RustCode,
        arguments: Vec<(std::ops::Range<usize>, Type)>,
    },
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    pub ty: RustCode,
}

/// What a parser reads. The lexer takes a byte for the character with its number, as Latin-1 does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Input {
    #[default]
    Text,
    Bytes,
}

impl Input {
    pub fn token_type(self) -> &'static Type {
        match self {
            Self::Text => &Type::Text,
            Self::Bytes => &Type::Bytes,
        }
    }
}

/// A `%generic` line.
#[derive(Clone, Debug)]
pub enum Generic {
    Type(String),
    Constant {
        name: String,
        code: RustCode,
    },
    /// For a `where` clause.
    Bound(RustCode),
}

impl Generic {
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Type(name) | Self::Constant { name, .. } => Some(name),
            Self::Bound(_) => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The insides of each `%{ %}`.
    pub items: Vec<RustCode>,
    pub params: Vec<Param>,
    pub generics: Vec<Generic>,
    /// The named lifetimes of the params and the generics, without the quote, but for `input` and `static`.
    pub lifetimes: Vec<String>,
    pub error: Option<RustCode>,
    /// Whether `error` mentions a generic.
    pub has_generic_error: bool,
    /// Whether an item is called `input`, and so hides the whole input from actions.
    pub has_input_item: bool,
    pub input: Input,
    /// The `%recover` block of each rule that has one.
    pub recoveries: crate::ordered::Map<RuleId, Action>,
    /// The entries that `%prefix` names.
    pub prefixes: Vec<RuleId>,
    /// Equal blocks are one test.
    pub tests: IdVec<RustTestId, Action>,
    pub depth: Depth,
    /// Set by `%trees off`: no tree functions, views or repair are generated.
    pub omit_trees: bool,
}

/// Whether Rust refuses `name` for a variable, in any edition.
pub fn is_keyword(name: &str) -> bool {
    const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn \
        else enum extern false final fn for gen if impl in let loop macro match mod move mut \
        override priv pub ref return self Self static struct super trait true try type typeof \
        unsafe unsized use virtual where while yield";
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}
