//! Long sets of tokens get a name, as the table and both loops match on the same ones.

use std::cell::RefCell;
use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::ParserEmitter;
use super::names::{Numbered, snake_case};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{RuleId, TerminalSet};

const MAX_SPELT_OUT: usize = 4;

#[derive(Default)]
pub(super) struct Sets {
    names: RefCell<(HashMap<TerminalSet, Ident>, Numbered)>,
}

impl ParserEmitter<'_> {
    /// A pattern for the tokens, on which `rule` makes a choice.
    pub fn lookaheads(&self, tokens: &TerminalSet, rule: RuleId) -> TokenStream {
        if tokens.len() <= MAX_SPELT_OUT {
            return self.any_token(tokens.iter());
        }
        let (names, taken) = &mut *self.sets.names.borrow_mut();
        let name = names.entry(tokens.clone()).or_insert_with(|| {
            let firsts = &self.parser.analysis.firsts.rules;
            let starting = firsts.enumerate().find(|(_, first)| first.terminals == *tokens);
            let (relation, rule) = match starting {
                Some((starting, _)) => ("starts", starting),
                None if tokens.is_subset(&firsts[rule].terminals) => ("in", rule),
                None => ("ends", rule),
            };
            taken.next(&format!("{relation}_{}", snake_case(&self.names.rules[rule].to_string())))
        });
        quote!(#name!())
    }

    /// The macros for all the sets that `lookaheads` has named.
    pub fn set_macros(&self) -> TokenStream {
        let names = self.sets.names.borrow();
        let sets: Map<_, _> = names.0.iter().map(|(tokens, name)| (name, tokens)).collect();
        let patterns = sets.values().map(|tokens| self.any_token(tokens.iter()));
        let names: Vec<_> = sets.keys().collect();
        let exports = (!names.is_empty()).then(|| quote!(pub(crate) use {#(#names),*};));
        quote! {
            #(macro_rules! #names { () => { #patterns } })*
            #exports
        }
    }
}
