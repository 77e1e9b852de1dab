//! The user's Rust, and the settings that only generated code needs.

use super::{Depth, RustCode};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Unit,
    /// A token's text, `&'input str`.
    Text,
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

#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The insides of each `%{ %}`.
    pub items: Vec<RustCode>,
    pub params: Vec<Param>,
    /// The named lifetimes of the params, without the quote, but for `input` and `static`.
    pub lifetimes: Vec<String>,
    pub error: Option<RustCode>,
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
