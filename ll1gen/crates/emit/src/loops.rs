//! The private functions that the parse functions call, each a whole parse.
//!
//! | Function | For |
//! | --- | --- |
//! | `ll1_run` | Every grammar. It runs the actions, and stops at the first error |
//! | `ll1_check` | `%prefix` and `%recover`. It only finds the first error |
//! | `ll1_run_on` | `%recover`, on valid input, if an action can fail |
//! | `ll1_repair` | `%recover`, on broken input, and trees with tests in Rust |

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::ParserEmitter;
use super::actions::{Scope, param_local, type_text};
use super::lexer_table::number;
use super::values::Values;
use super::walk::{Backend, names_in};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{MarkerId, Meaning, TerminalId, Type};
use ll1gen_plan::layout::Failure;
use ll1gen_plan::machine::EmptyAt;

impl<'a> ParserEmitter<'a> {
    /// The types of the entry rules that have a value, each once. A loop gives a stack for each.
    pub fn result_types(&self, failure: Failure) -> Vec<&'a Type> {
        let types = self.grammar.entries.iter().map(|&entry| &self.grammar.rules[entry].ty);
        let kept = types.filter(|ty| **ty != Type::Unit || failure == Failure::Spoils);
        Map::from_iter(kept.map(|ty| (type_text(ty), ty))).into_values().collect()
    }

    pub fn can_fail(&self) -> bool {
        self.grammar
            .reductions
            .iter()
            .any(|it| matches!(&it.meaning, Meaning::Action(it) if it.fallible))
    }

    /// The parameter of a loop for where it starts.
    pub fn start_parameter(&self) -> TokenStream {
        if self.features.loops { quote!(mut state: ll1::State) } else { quote!(entry: ll1::Rule) }
    }

    /// The same for a function that may only pass it on.
    pub fn passed_start(&self) -> TokenStream {
        if self.features.one_loop { quote!(state: ll1::State) } else { self.start_parameter() }
    }

    pub fn loops(&self) -> TokenStream {
        let code = &self.grammar.code;
        // With tests in Rust, no pass can go without the actions.
        let recovers = !code.recoveries.is_empty() && !self.features.rust;
        let checks = recovers || (!code.prefixes.is_empty() && !self.features.rust);
        let run = self.value_loop(
            "ll1_run",
            Failure::Stops,
            "The table compiled to a loop that runs the actions.",
        );
        let run_on = (recovers && self.can_fail()).then(|| {
            self.value_loop(
                "ll1_run_on",
                Failure::Spoils,
                "The same, going on after an action has failed.",
            )
        });
        let check = checks.then(|| self.check_loop());
        let repair = self.features.recovery.then(|| self.repair_loop());
        quote!(#run #run_on #check #repair)
    }

    fn value_loop(&self, name: &str, failure: Failure, doc: &str) -> TokenStream {
        let (mut values, error) = (Values::new(self, failure), self.action_error(Scope::Entries));
        let body = match !self.features.loops {
            true => {
                let handler = self.event_handler(&mut values);
                quote!(ll1::PACKED.run::<_, #error>(entry, (input, tokens), &mut (), #handler)?;)
            }
            false if self.features.one_loop => {
                let limit = number(self.machine.depth_limit.unwrap_or(0));
                quote!(super::super::ll1::trees::follow(state, input, tokens, &mut ll1::Depth::<#limit>::new())?;)
            }
            false => self.compiled_loop(
                &mut values,
                quote!(&mut ()),
                quote!(Err(ll1::Stop::Syntax(start))),
            ),
        };
        let (start, text) = (self.passed_start(), self.text_type());
        let parameters = quote!(#start, input: &'input #text, tokens: &mut impl ll1::Source,);
        self.with_values(format_ident!("{name}"), doc, parameters, failure, values.around(body))
    }

    fn repair_loop(&self) -> TokenStream {
        let mut values = Values::new(self, Failure::Spoils);
        values.is_repaired = true;
        let (handler, error, text) =
            (self.event_handler(&mut values), self.action_error(Scope::Entries), self.text_type());
        let body = quote!(ll1::with_repair::<#error>((&ll1::Tables, entry), (input, tokens), (tree, &mut report.slips), #handler)?;);
        let parameters = quote!(entry: ll1::Rule, input: &'input #text, tokens: ll1::Tokens, tree: &mut dyn ll1::Listener,);
        let doc = "Runs the actions as the driver repairs the input.";
        self.with_values(
            format_ident!("ll1_repair"),
            doc,
            parameters,
            Failure::Spoils,
            values.around(body),
        )
    }

    fn with_values(
        &self,
        name: Ident,
        doc: &str,
        parameters: TokenStream,
        failure: Failure,
        (body, stacks): (TokenStream, TokenStream),
    ) -> TokenStream {
        let (used, error) = (names_in(body.clone()), self.error_argument());
        let parameter = |name: Ident, ty: TokenStream| {
            if used.contains(&name) { quote!(#name: #ty,) } else { quote!(_: #ty,) }
        };
        let report = (failure == Failure::Spoils)
            .then(|| parameter(format_ident!("report"), quote!(&mut ll1::Report #error)));
        let params = self
            .grammar
            .code
            .params
            .iter()
            .map(|it| parameter(param_local(it), self.rust(&it.ty, Scope::Entries)));
        let (doc, [generics, bounds]) =
            (self.printer.doc(&[], doc), self.generics.within(Scope::Entries));
        quote!(#doc fn #name #generics(#parameters #report #(#params)*) -> ll1::Result<#stacks, ll1::Stop #error> #bounds { #body })
    }

    fn check_loop(&self) -> TokenStream {
        let body = match !self.features.loops {
            true => quote! {
                match ll1::PACKED.run::<_, ()>(entry, (input, tokens), &mut (), |_, _, _| ll1::Ok(false)) {
                    ll1::Err(ll1::Stop::Syntax(start)) => ll1::Some(start),
                    _ => ll1::None,
                }
            },
            false => {
                let body =
                    self.compiled_loop(&mut Check, quote!(&mut ()), quote!(ll1::Some(start)));
                quote!(#body ll1::None)
            }
        };
        let (start, text) = (self.start_parameter(), self.text_type());
        quote! {
            /// The same loop with no actions. Gives the start of the first token that does not fit.
            fn ll1_check(#start, input: &#text, tokens: &mut impl ll1::Source) -> ll1::Option<usize> { #body }
        }
    }
}

struct Check;

impl Backend for Check {
    type Pending = ();
    const HAS_COMMENTS: bool = false;

    fn is_idle(&self, _: MarkerId, _: EmptyAt) -> bool {
        true
    }

    fn take(&mut self, _: TerminalId, (): &mut ()) -> TokenStream {
        quote!()
    }

    fn reduce(&mut self, _: MarkerId, _: EmptyAt, (): &mut ()) -> TokenStream {
        quote!()
    }
}
