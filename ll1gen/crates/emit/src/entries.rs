//! The public functions that run actions.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::ParserEmitter;
use super::actions::{Scope, type_text};
use super::names::{ident, snake_case};
use super::print::in_backticks;
use crate::messages;
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{Grammar, Param, RuleId};
use ll1gen_plan::layout::Failure;

/// The names that the functions have for their own variables.
const LOCALS: [&str; 6] = ["input", "tokens", "report", "result", "stop", "tree"];

pub(super) struct Entry {
    pub id: RuleId,
    /// Its row, and where a loop starts for it.
    pub rule: TokenStream,
    pub state: TokenStream,
}

fn function(grammar: &Grammar, entry: RuleId, suffix: &str) -> Ident {
    format_ident!("parse_{}{suffix}", snake_case(&grammar.rules[entry].name))
}

/// All but the tree functions.
fn value_functions(grammar: &Grammar, entry: RuleId) -> Vec<Ident> {
    let mut suffixes = vec!["", "_from"];
    suffixes.extend(
        ["_recovering", "_recovering_from"].iter().filter(|_| !grammar.code.recoveries.is_empty()),
    );
    suffixes.extend(grammar.code.prefixes.contains(&entry).then_some("_prefix"));
    suffixes.into_iter().map(|suffix| function(grammar, entry, suffix)).collect()
}

pub(super) fn tree_functions(grammar: &Grammar, entry: RuleId) -> [Ident; 2] {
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
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.grammar.entries.iter().enumerate().map(|(at, &id)| {
            let rule = self.rule_after(quote!(ll1::Rule), id);
            let state = self.machine.entries.get(at).map(|&it| &self.states[it]);
            Entry { id, state: state.map_or(rule.clone(), |it| quote!(ll1::State::#it)), rule }
        })
    }

    /// The parse functions in short, for a comment.
    pub fn signatures(&self) -> Vec<String> {
        let code = &self.grammar.code;
        let input = if self.features.bytes { "input: &[u8]" } else { "input: &str" };
        let params = String::from_iter(
            code.params.iter().map(|it| format!(", {}: {}", it.name, it.ty.text)),
        );
        let tree_params = if self.features.rust { &params } else { "" };
        let (mut lines, mut prefixes) = (Vec::new(), Vec::new());
        for &entry in &self.grammar.entries {
            let (name, ty) =
                (function(self.grammar, entry, ""), type_text(&self.grammar.rules[entry].ty));
            lines.push(format!("{name}({input}{params}) -> Result<{ty}, Error>"));
            if !code.recoveries.is_empty() {
                lines.push(format!(
                    "{name}_recovering({input}{params}) -> (Option<{ty}>, Vec<Error>)"
                ));
            }
            lines.extend(
                self.features.trees.then(|| format!("{name}_tree({input}{tree_params}) -> Tree")),
            );
            if code.prefixes.contains(&entry) {
                prefixes.push(format!(
                    "{name}_prefix({input}{params}) -> Result<({ty}, usize), Error>"
                ));
            }
        }
        lines.push("Each has a twin, ending in `_from`, for tokens from any lexer.".into());
        [lines, prefixes].concat()
    }

    pub fn exports(&self) -> TokenStream {
        let (grammar, entries) = (self.grammar, self.grammar.entries.iter());
        let values = entries.clone().flat_map(|&entry| value_functions(grammar, entry));
        let trees = entries.flat_map(|&entry| tree_functions(grammar, entry));
        let trees = match self.features.rust {
            true => {
                quote!(ll1_actions::ll1_entries::{#(#trees),*}, ll1::{prelude::{Node, NodeKind, Tree}, view},)
            }
            false => quote!(ll1::{prelude::{Node, NodeKind, Tree}, trees::{#(#trees),*}, view},),
        };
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
        let code = &self.grammar.code;
        let functions = self.entries().map(|entry| {
            let recovering = (!code.recoveries.is_empty()).then(|| self.recovering(&entry));
            let prefix = code.prefixes.contains(&entry.id).then(|| self.prefix(&entry));
            let trees =
                (self.features.rust && self.features.trees).then(|| self.tree_with_actions(&entry));
            let plain = self.plain(&entry);
            quote!(#plain #recovering #prefix #trees)
        });
        let error = match code.error.as_ref().filter(|_| !code.has_generic_error) {
            Some(error) => self.rust(error, Scope::Entries),
            None => quote!(ll1::BoxedError),
        };
        let shadow = code.has_input_item.then(|| {
            quote! {
                /// Hides the grammar's own, as no variable may have the name of a constant.
                fn input() {}
            }
        });
        quote! {
            use super::*;

            pub type Ll1ActionError = #error;

            #shadow
            #(#functions)*
        }
    }

    fn param_names(&self) -> Vec<Ident> {
        let name = |param: &Param| {
            let suffix = if LOCALS.contains(&&*param.name) { "_" } else { "" };
            ident(&format!("{}{suffix}", param.name))
        };
        self.grammar.code.params.iter().map(name).collect()
    }

    /// `tokens` is the built-in lexer, or with `is_custom` a stream.
    fn entry_function(
        &self,
        name: &Ident,
        doc: TokenStream,
        is_custom: bool,
        result: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let (names, text) = (self.param_names(), self.text_type());
        let types = self.grammar.code.params.iter().map(|it| self.rust(&it.ty, Scope::Entries));
        let tokens = is_custom.then(|| quote!(, tokens: impl ll1::IntoIterator<Item = ll1::Token>));
        let ([generics, bounds], source) =
            (self.generics.within(Scope::Entries), &self.sources()[usize::from(is_custom)]);
        // A body that starts by wrapping the tokens never borrows them as they are.
        let code = body.to_string();
        let mutable = (code.contains("& mut tokens") && !code.starts_with("let mut tokens"))
            .then(|| quote!(mut));
        quote! {
            #doc
            pub fn #name #generics(input: &'input #text #tokens #(, #names: #types)*) -> #result #bounds {
                let #mutable tokens = #source;
                #body
            }
        }
    }

    fn twins(
        &self,
        (entry, suffix): (&Entry, &str),
        doc: TokenStream,
        result: TokenStream,
        body: TokenStream,
    ) -> TokenStream {
        let [plain, from] =
            [suffix, &format!("{suffix}_from")].map(|it| function(self.grammar, entry.id, it));
        let from_doc =
            self.printer.doc(&[], &format!("As [`{plain}`], over tokens from any lexer."));
        let twins = [(&plain, doc, false), (&from, from_doc, true)];
        twins
            .into_iter()
            .map(|(name, doc, is_custom)| self.entry_function(name, doc, is_custom, &result, &body))
            .collect()
    }

    /// A call of one of the `loops`.
    fn run(&self, name: &str, arguments: TokenStream) -> TokenStream {
        let (name, generics, params) =
            (format_ident!("{name}"), &self.generics.passed, self.param_names());
        quote!(#name #generics(#arguments #(, #params)*))
    }

    /// A closure from what a loop gives to the entry's value.
    fn value_of(&self, entry: &Entry, failure: Failure) -> TokenStream {
        let own = type_text(&self.grammar.rules[entry.id].ty);
        let index = self.result_types(failure).iter().position(|it| type_text(it) == own);
        index
            .map(syn::Index::from)
            .map_or(quote!(|_| ()), |index| quote!(|mut stacks| stacks.#index.pop()))
    }

    fn summary(&self, entry: &Entry, words: &str) -> String {
        words.replace("{}", &in_backticks(&self.grammar.rules[entry.id].name))
    }

    /// The value's type, and that of an error.
    fn types(&self, entry: &Entry) -> [TokenStream; 2] {
        let argument = self.error_argument();
        [self.ty(&self.grammar.rules[entry.id].ty, Scope::Entries), quote!(ll1::Error #argument)]
    }

    /// Gives a `Result`, with the value passed through `then`.
    fn until_error(&self, entry: &Entry, then: Option<TokenStream>) -> TokenStream {
        let Entry { rule, state, .. } = entry;
        let (run, value) = (
            self.run("ll1_run", quote!(#state, input, &mut tokens)),
            self.value_of(entry, Failure::Stops),
        );
        quote!(#run.map(#value) #then.map_err(|stop| stop.into_error(&ll1::Tables, #rule, input, tokens)))
    }

    fn plain(&self, entry: &Entry) -> TokenStream {
        let doc = self.printer.doc(
            &self.grammar.rules[entry.id].doc,
            &self.summary(entry, "Parses {} and runs its actions."),
        );
        let [ty, error] = self.types(entry);
        self.twins(
            (entry, ""),
            doc,
            quote!(ll1::Result<#ty, #error>),
            self.until_error(entry, None),
        )
    }

    fn prefix(&self, entry: &Entry) -> TokenStream {
        let words =
            "Parses as much of the input as is a {}, and also gives the end of its last token.";
        let (doc, state) = (self.printer.doc(&[], &self.summary(entry, words)), &entry.state);
        let [lexer, _] = self.sources();
        let stop = match self.features.rust {
            true => quote!(ll1::None),
            false => quote!(ll1_check(#state, input, &mut #lexer)),
        };
        let run = self.until_error(entry, Some(quote!(.map(|value| (value, tokens.end)))));
        let (name, [ty, error]) = (function(self.grammar, entry.id, "_prefix"), self.types(entry));
        let body = quote!(let mut tokens = ll1::Until::new(tokens, #stop); #run);
        self.entry_function(&name, doc, false, &quote!(ll1::Result<(#ty, usize), #error>), &body)
    }

    fn repair(&self, entry: &Entry, tree: TokenStream) -> TokenStream {
        let rule = &entry.rule;
        self.run("ll1_repair", quote!(#rule, input, ll1::Source::rewind(tokens, input, input.len()), #tree, &mut report))
    }

    /// Repair may edit a few tokens back, so no action can run before it is known that none is needed.
    fn recovering(&self, entry: &Entry) -> TokenStream {
        let words = "Parses {}, repairs errors, and runs the actions of all that is sound.";
        let (doc, state) = (self.printer.doc(&[], &self.summary(entry, words)), &entry.state);
        let (mut result, value) =
            (self.repair(entry, quote!(&mut ())), self.value_of(entry, Failure::Spoils));
        result = quote!(#result.map(#value));
        if !self.features.rust {
            let valid = match self.can_fail() {
                true => {
                    let run =
                        self.run("ll1_run_on", quote!(#state, input, &mut tokens, &mut report));
                    quote!(#run.map(#value))
                }
                false => {
                    let (run, value) = (
                        self.run("ll1_run", quote!(#state, input, &mut tokens)),
                        self.value_of(entry, Failure::Stops),
                    );
                    quote!(#run.map(#value).map(ll1::Some))
                }
            };
            result = quote! {
                match ll1_check(#state, input, &mut tokens) {
                    ll1::Some(_) => #result,
                    ll1::None => {
                        ll1::Source::restart(&mut tokens);
                        #valid
                    }
                }
            };
        }
        let [ty, error] = self.types(entry);
        let body = quote! {
            let mut report = ll1::Report::new();
            let result = #result;
            (report.unless_stopped(result).flatten(), report.errors())
        };
        self.twins((entry, "_recovering"), doc, quote!((ll1::Option<#ty>, ll1::Vec<#error>)), body)
    }

    fn tree_with_actions(&self, entry: &Entry) -> TokenStream {
        let words = "The tree of {}, for any input. It repairs errors, and runs the actions for the tests' sake.";
        let (doc, repair) =
            (self.printer.doc(&[], &self.summary(entry, words)), self.repair(entry, quote!(tree)));
        let body = quote! {
            ll1::tree_by(&ll1::Tables, input, |tree| {
                let mut report = ll1::Report::new();
                let result = #repair;
                let _values = report.unless_stopped(result);
                report.slips
            })
        };
        self.twins((entry, "_tree"), doc, quote!(ll1::Tree<'input>), body)
    }
}
