//! The lifetimes and type parameters that every function with the user's types has.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Lifetime;

use super::Emitter;
use super::actions::{Scope, type_text};
use super::names::ident;
use ll1gen_grammar::Generic;

pub(super) struct Generics {
    /// As in `fn f<'input, T>`, for each [`Scope`].
    declared: [TokenStream; 2],
    /// The `where` clause, for each.
    bounds: [TokenStream; 2],
    /// As in `f::<T>(..)`.
    pub passed: TokenStream,
}

impl Generics {
    pub fn within(&self, scope: Scope) -> [&TokenStream; 2] {
        [&self.declared[scope as usize - 1], &self.bounds[scope as usize - 1]]
    }
}

impl Emitter<'_> {
    pub fn generics(&self) -> Generics {
        let (grammar, generics) = (self.grammar, self.grammar.code.generics.iter());
        let lifetime = |name| Lifetime::new(&format!("'{name}"), proc_macro2::Span::call_site());
        // A type such as `&'ast Expr<'input>` is only well formed if the input outlives the arena.
        let outlived = grammar.code.lifetimes.iter().filter(|name| {
            let mut types = grammar.rules.iter().map(|rule| type_text(&rule.ty));
            types.any(|ty| ty.contains(&format!("'{name}")) && ty.contains("'input"))
        });
        let outlived: Vec<_> = outlived.map(lifetime).collect();
        let bound = (!outlived.is_empty()).then(|| quote!(: #(#outlived)+*));
        let declared = |scope| {
            let lifetimes = grammar.code.lifetimes.iter().map(lifetime);
            let others = generics.clone().filter_map(|generic| match generic {
                Generic::Type(name) => Some(ident(name)).map(|it| quote!(#it)),
                Generic::Constant { code, .. } => Some(self.rust(code, scope)),
                Generic::Bound(_) => None,
            });
            quote!(<'input #bound #(, #lifetimes)* #(, #others)*>)
        };
        let bounds = |scope| {
            let bounds = generics.clone().filter_map(|generic| match generic {
                Generic::Bound(code) => Some(self.printer.predicate(self.rust(code, scope))),
                _ => None,
            });
            let bounds = Vec::from_iter(bounds);
            if bounds.is_empty() { quote!() } else { quote!(where #(#bounds),*) }
        };
        let names = Vec::from_iter(generics.clone().filter_map(Generic::name)).join(", ");
        let passed = (!names.is_empty()).then(|| self.printer.code(vec![(names, None)]));
        let scopes = [Scope::Actions, Scope::Entries];
        Generics {
            declared: scopes.map(declared),
            bounds: scopes.map(bounds),
            passed: passed.map(|it| quote!(::<#it>)).unwrap_or_default(),
        }
    }

    /// The type of an action's error.
    pub fn action_error(&self, scope: Scope) -> TokenStream {
        let generic =
            self.grammar.code.error.as_ref().filter(|_| self.grammar.code.has_generic_error);
        generic.map_or(quote!(ll1::ActionError), |it| self.rust(it, scope))
    }

    /// What follows `Error` and the runtime's other types that hold one.
    pub fn error_argument(&self) -> Option<TokenStream> {
        let error = self.action_error(Scope::Entries);
        self.grammar.code.has_generic_error.then(|| quote!(<#error>))
    }
}
