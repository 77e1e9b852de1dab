//! The public functions, and the loop that builds trees.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::ParserEmitter;
use super::actions::{Scope, type_text};
use super::names::{ident, snake_case};
use super::print::in_backticks;
use super::walk::Backend;
use crate::messages;
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{Grammar, MarkerId, Param, RuleId, TerminalId, Type};
use ll1gen_plan::machine::EmptyAt;

/// A larger machine calls one function for all reductions, which compiles much faster.
const MAX_SIZE_FOR_INLINE_REDUCTIONS: usize = 600;

fn function(grammar: &Grammar, entry: RuleId, suffix: &str) -> Ident {
    format_ident!("parse_{}{suffix}", snake_case(&grammar.rules[entry].name))
}

fn value_functions(grammar: &Grammar, entry: RuleId) -> [Ident; 2] {
    ["", "_from"].map(|suffix| function(grammar, entry, suffix))
}

fn tree_functions(grammar: &Grammar, entry: RuleId) -> [Ident; 2] {
    ["_tree", "_tree_from"].map(|suffix| function(grammar, entry, suffix))
}

pub(super) fn clashes(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut owners = Map::new();
    let clash = |&entry: &RuleId| {
        let trees = tree_functions(grammar, entry).into_iter().filter(|_| !grammar.code.omit_trees);
        let functions = value_functions(grammar, entry).into_iter().chain(trees);
        let mut taken = functions
            .filter_map(|function| Some((owners.insert(function.clone(), entry)?, function)));
        let (first, function) = taken.next()?;
        let [second, first] = [entry, first].map(|rule| grammar.rules[rule].span);
        Some(messages::function_clash(&function.to_string(), second, first))
    };
    grammar.entries.iter().filter_map(clash).collect()
}

impl ParserEmitter<'_> {
    /// Each entry rule, its row, and where a loop starts for it.
    fn entries(&self) -> impl Iterator<Item = (RuleId, TokenStream, TokenStream)> {
        self.grammar.entries.iter().enumerate().map(|(at, &entry)| {
            let rule = self.rule_after(quote!(ll1::Rule), entry);
            let state = self.machine.entries.get(at).map(|&it| &self.states[it]);
            (entry, rule.clone(), state.map_or(rule, |it| quote!(ll1::State::#it)))
        })
    }

    /// The parameter of a loop for where it starts.
    pub fn start_parameter(&self) -> TokenStream {
        if self.features.packed { quote!(entry: ll1::Rule) } else { quote!(mut state: ll1::State) }
    }

    /// The parse functions in short, for a comment.
    pub fn signatures(&self) -> Vec<String> {
        let params = self.grammar.code.params.iter();
        let params = String::from_iter(params.map(|it| format!(", {}: {}", it.name, it.ty.text)));
        let mut lines = Vec::new();
        for &entry in &self.grammar.entries {
            let (name, ty) = (function(self.grammar, entry, ""), &self.grammar.rules[entry].ty);
            lines.push(format!("{name}(input: &str{params}) -> Result<{}, Error>", type_text(ty)));
            lines.extend(self.features.trees.then(|| format!("{name}_tree(input: &str) -> Tree")));
        }
        lines.push("Each has a twin, ending in `_from`, for tokens from any lexer.".into());
        lines
    }

    pub fn exports(&self) -> TokenStream {
        let (grammar, entries) = (self.grammar, self.grammar.entries.iter());
        let values = entries.clone().flat_map(|&entry| value_functions(grammar, entry));
        let trees = entries.flat_map(|&entry| tree_functions(grammar, entry));
        let trees = quote!(ll1::{prelude::{Node, NodeKind, Tree}, trees::{#(#trees),*}, view},);
        let trees = self.features.trees.then_some(trees);
        let users = (!grammar.code.items.is_empty()).then(|| quote!(ll1_actions::*,));
        quote! {
            pub use self::{
                ll1_actions::ll1_entries::{#(#values),*},
                ll1::prelude::{Error, ErrorKind, Span, SyntaxError, Token, TokenKind, tokenize},
                #trees #users
            };
        }
    }

    pub fn value_entries(&self) -> TokenStream {
        let (grammar, generics) = (self.grammar, &self.generics);
        let param = |param: &Param| {
            let suffix = if ["input", "tokens"].contains(&&*param.name) { "_" } else { "" };
            (ident(&format!("{}{suffix}", param.name)), self.rust(&param.ty, Scope::Entries))
        };
        let (names, types): (Vec<_>, Vec<_>) = grammar.code.params.iter().map(param).unzip();
        let results: Vec<_> = self.result_types().into_iter().map(type_text).collect();
        let [text, stream] = self.sources();
        let functions = self.entries().map(|(entry, rule, state)| {
            let definition = &grammar.rules[entry];
            let [plain, from] = value_functions(grammar, entry);
            let summary = format!("Parses {} and runs its actions.", in_backticks(&definition.name));
            let doc = self.printer.doc(&definition.doc, &summary);
            let from_doc = self.printer.doc(&[], &format!("As [`{plain}`], over tokens from any lexer."));
            let ty = self.ty(&definition.ty, Scope::Entries);
            let result = results.iter().position(|text| *text == type_text(&definition.ty));
            let value = match result.filter(|_| definition.ty != Type::Unit).map(syn::Index::from) {
                Some(index) => quote!(|mut stacks| stacks.#index.pop()),
                None => quote!(|_| ()),
            };
            let body = quote! {
                ll1_run(#state, input, &mut tokens #(, #names)*)
                    .map(#value)
                    .map_err(|stop| stop.into_error(&ll1::Tables, #rule, input, tokens))
            };
            quote! {
                #doc
                pub fn #plain #generics(input: &'input ll1::str #(, #names: #types)*) -> ll1::Result<#ty, ll1::Error> {
                    let mut tokens = #text;
                    #body
                }

                #from_doc
                pub fn #from #generics(
                    input: &'input ll1::str,
                    tokens: impl ll1::IntoIterator<Item = ll1::Token>
                    #(, #names: #types)*
                ) -> ll1::Result<#ty, ll1::Error> {
                    let mut tokens = #stream;
                    #body
                }
            }
        });
        let error = match &grammar.code.error {
            Some(error) => self.rust(error, Scope::Entries),
            None => quote!(ll1::BoxedError),
        };
        quote! {
            use super::*;

            pub type Ll1ActionError = #error;

            #(#functions)*
        }
    }

    pub fn tree_entries(&self) -> TokenStream {
        let [text, stream] = self.sources();
        let functions = self.entries().map(|(entry, rule, state)| {
            let [plain, from] = tree_functions(self.grammar, entry);
            let name = in_backticks(&self.grammar.rules[entry].name);
            let doc = self.printer.doc(&[], &format!("The tree of {name}, for any input: it repairs errors and runs no action."));
            let from_doc = self.printer.doc(&[], &format!("As [`{plain}`], over tokens from any lexer."));
            // Inline, so that a library compiles the loop only for those who call it.
            quote! {
                #doc
                #[inline]
                pub fn #plain(input: &str) -> Tree<'_> {
                    tree(#rule, #state, input, #text)
                }

                #from_doc
                pub fn #from(input: &str, tokens: impl IntoIterator<Item = ll1::Token>) -> Tree<'_> {
                    tree(#rule, #state, input, #stream)
                }
            }
        });
        let source = self.source_type();
        let (start, body) = match self.features.packed {
            true => (
                quote!(ll1::Rule),
                quote! {
                    let outcome = ll1::PACKED.run(entry, (input, tokens), tree, |tree, event, (kind, start, end)| {
                        match event {
                            ll1::Event::Take => tree.token(kind, start, end),
                            ll1::Event::Reduce(reduction) => tree.reduce(reduction),
                        }
                        Ok(())
                    });
                    outcome.is_ok()
                },
            ),
            false => {
                let body = self.compiled_loop(&mut Trees(self), quote!(tree), quote!(false));
                (quote!(ll1::State), quote!(#body true))
            }
        };
        let parameter = self.start_parameter();
        quote! {
            use super::builder::{Builder, parse_tree};
            use super::prelude as ll1;
            use super::tree::Tree;

            #(#functions)*

            fn tree(rule: ll1::Rule, state: #start, input: &str, tokens: #source) -> Tree<'_> {
                parse_tree(&ll1::Tables, rule, input, tokens, |tokens, tree| run(state, input, tokens, tree))
            }

            /// The same loop as `ll1_run`, building the tree. Gives up at the first error.
            fn run(#parameter, input: &str, tokens: &mut #source, tree: &mut Builder<'_>) -> bool {
                #body
            }
        }
    }
}

struct Trees<'a>(&'a ParserEmitter<'a>);

impl Backend for Trees<'_> {
    type Pending = ();
    const HAS_COMMENTS: bool = false;

    fn is_idle(&self, marker: MarkerId, _: EmptyAt) -> bool {
        self.0.shape(&self.0.grammar.markers[marker]).is_none()
    }

    fn take(&mut self, _: TerminalId, (): &mut ()) -> TokenStream {
        quote!(tree.token(kind, start, end);)
    }

    fn reduce(&mut self, marker: MarkerId, _: EmptyAt, (): &mut ()) -> TokenStream {
        let Self(emitter) = self;
        let is_small = emitter.machine.size <= MAX_SIZE_FOR_INLINE_REDUCTIONS;
        let method = if is_small { quote!(close) } else { quote!(reduce) };
        let marker = emitter.marker(marker);
        quote!(tree.#method(#marker);)
    }
}
