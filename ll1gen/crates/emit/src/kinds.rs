//! The public enums of token and node kinds, and what the runtime asks about a token.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::print::in_backticks;
use ll1gen_grammar::{TerminalId, TerminalKind};
use ll1gen_plan as plan;

impl Emitter<'_> {
    pub fn token(&self, terminal: TerminalId) -> TokenStream {
        let name = &self.names.tokens[terminal];
        quote!(T::#name)
    }

    /// A pattern for any of the tokens.
    pub fn any_token(&self, terminals: impl IntoIterator<Item = TerminalId>) -> TokenStream {
        let tokens = terminals.into_iter().map(|terminal| self.token(terminal));
        quote!(#(#tokens)|*)
    }

    /// The body of a function from `kind` to an `Option`.
    fn lookup(&self, value: impl Fn(TerminalId) -> Option<TokenStream>) -> TokenStream {
        let arms = self.grammar.terminals.ids().filter_map(|terminal| {
            let (token, value) = (self.token(terminal), value(terminal)?);
            Some(quote!(#token => Some(#value),))
        });
        quote!(match kind { #(#arms)* _ => None, })
    }

    pub fn token_kinds(&self) -> TokenStream {
        let grammar = self.grammar;
        let variants = grammar.terminals.enumerate().map(|(id, terminal)| {
            let fallback = match id {
                TerminalId::END => "The end of input.".to_owned(),
                TerminalId::INVALID => "Text that matches no token.".to_owned(),
                TerminalId::SKIPPED => "Text that a `%skip` with no name matches.".to_owned(),
                _ => in_backticks(&grammar.terminal_text(id)),
            };
            let (doc, name) = (self.printer.doc(&terminal.doc, &fallback), &self.names.tokens[id]);
            quote!(#doc #name)
        });
        let all: Vec<_> = grammar.terminals.ids().map(|id| self.token(id)).collect();
        let names = grammar.terminals.ids().map(|id| plan::token_name(grammar, id));
        let skipped = self.any_token(
            grammar.terminals.ids().filter(|&id| grammar.terminals[id].kind == TerminalKind::Skip),
        );
        let literals = self.lookup(|id| plan::spelling(grammar, id).map(|text| quote!(#text)));
        let closers = self.lookup(|id| plan::closer(grammar, id).map(|closer| self.token(closer)));
        let soft = self.features.soft.then(|| {
            let names = self.lookup(|id| Some(self.token(grammar.terminals[id].stands_for?)));
            quote! { pub fn stands_for(&self, kind: T) -> Option<T> { #names } }
        });
        quote! {
            use self::TokenKind as T;
            use super::text::*;

            /// The kinds of token. `Display` gives the words that errors use.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum TokenKind { #(#variants,)* }

            impl TokenKind {
                /// Whether the parser passes over it.
                #[inline(always)]
                pub fn is_skipped(self) -> bool { matches!(self, #skipped) }

                pub(super) fn index(self) -> usize { self as usize }
            }

            impl core::fmt::Display for TokenKind {
                fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                    f.pad(Tables.token_name(*self))
                }
            }

            pub struct Tables;

            impl Tables {
                pub fn token_kinds(&self) -> &'static [T] { &[#(#all),*] }

                pub fn token_name(&self, kind: T) -> &'static str { [#(#names),*][kind.index()] }

                pub fn literal(&self, kind: T) -> Option<&'static str> { #literals }

                pub fn closer(&self, kind: T) -> Option<T> { #closers }

                #[inline(always)]
                pub fn is_skipped(&self, kind: T) -> bool { kind.is_skipped() }

                #soft
            }

            /// The tokens of `input`, skipped and invalid ones included.
            pub fn tokenize(input: &Text) -> impl Iterator<Item = super::tokens::Token> + '_ {
                let (mut lexer, mut at) = (super::lexer::Lexer::new(&Tables), 0);
                core::iter::from_fn(move || lexer.next_token(input, &mut at))
            }
        }
    }

    pub fn node_kinds(&self) -> TokenStream {
        let variants = self.names.nodes.iter().map(|(kind, name)| {
            let doc = self.node_doc(kind);
            quote!(#doc #name)
        });
        quote! {
            /// The kinds of node: the label of an alternative, or else its rule.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum NodeKind {
                /// A leaf.
                Token(TokenKind),
                /// Holds the tokens that repair dropped.
                Error,
                #(#variants,)*
            }
        }
    }

    pub fn node_doc(&self, kind: &str) -> TokenStream {
        let first = &self.grammar.reductions[self.alternatives_of[kind][0]];
        match first.labelled {
            true => self.printer.doc(&[], &in_backticks(&self.grammar.reduction_text(first))),
            false => self.printer.doc(
                &self.grammar.rules[first.rule].doc,
                &format!("The rule {}.", in_backticks(kind)),
            ),
        }
    }
}
