//! The loops call `TokenKind` `T`, `State` `S` and so on. Where the grammar has a type or a generic of
//! such a name, ours gives way.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::format_ident;

use super::actions::type_text;
use ll1gen_grammar::{Generic, Grammar};

const LETTERS: [&str; 5] = ["A", "E", "R", "S", "T"];

/// The letters that are the user's.
pub(super) struct Aliases(Vec<&'static str>);

impl Aliases {
    pub fn new(grammar: &Grammar) -> Self {
        let generics = grammar.code.generics.iter().filter_map(Generic::name).map(str::to_owned);
        let texts =
            Vec::from_iter(grammar.rules.iter().map(|it| type_text(&it.ty)).chain(generics));
        let words = || texts.iter().flat_map(|it| it.split(|it: char| !it.is_alphanumeric()));
        Self(LETTERS.into_iter().filter(|&letter| words().any(|it| it == letter)).collect())
    }

    /// The user's Rust stands in `code` as placeholders, so each such letter that starts a path is ours.
    pub fn apply(&self, code: TokenStream) -> TokenStream {
        if self.0.is_empty() {
            return code;
        }
        let mut is_in_path = false;
        let renamed = |token: TokenTree| {
            let goes_on = matches!(&token, TokenTree::Punct(it) if it.as_char() == ':');
            match (std::mem::replace(&mut is_in_path, goes_on), token) {
                (false, TokenTree::Ident(name)) if self.0.iter().any(|it| name == it) => {
                    format_ident!("Ll1{name}").into()
                }
                (_, TokenTree::Group(group)) => {
                    Group::new(group.delimiter(), self.apply(group.stream())).into()
                }
                (_, token) => token,
            }
        };
        code.into_iter().map(renamed).collect()
    }

    /// For a module that says `T` itself, and uses the sets of tokens.
    pub fn for_sets(&self) -> Option<TokenStream> {
        self.0.contains(&"T").then(|| {
            quote::quote!(
                use self::TokenKind as Ll1T;
            )
        })
    }
}
