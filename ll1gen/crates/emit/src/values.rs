//! The loop that runs actions, with one stack for each type.
//!
//! Within a block the stacks are followed on paper: a value stays in a local until the block is
//! left, so most never touch a stack.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::ParserEmitter;
use super::actions::{Scope, params_of, slot_type, type_text};
use super::lexer_table::number;
use super::names::{Numbered, snake_case};
use super::walk::{Backend, names_in};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{MarkerId, Meaning, Param, Reduction, Slot, TerminalId, Type};
use ll1gen_plan::layout::{self, Layout, Part};
use ll1gen_plan::machine::EmptyAt;

/// The locals that hold the parts of one slot.
type Locals = Map<Part, Ident>;

#[derive(Clone, Default)]
pub(super) struct Pending {
    /// Locals that belong on top of a stack, oldest first.
    unpushed: Vec<(Ident, Ident)>,
    /// A token has been taken, and the next not yet read.
    is_behind: bool,
    locals: usize,
}

struct Values<'a> {
    emitter: &'a ParserEmitter<'a>,
    layout: Layout,
    /// By the text of the type.
    stacks: Map<String, (Ident, &'a Type)>,
    stack_names: Numbered,
    uses_last_end: bool,
    uses_depth: bool,
}

pub(super) fn param_local(param: &Param) -> Ident {
    format_ident!("param_{}", param.name.trim_start_matches("r#"))
}

impl ParserEmitter<'_> {
    /// The types of the entry rules, each once, but for `()`.
    pub fn result_types(&self) -> Vec<&Type> {
        let types = self.grammar.entries.iter().map(|&entry| &self.grammar.rules[entry].ty);
        let by_text: Map<_, _> =
            types.filter(|ty| **ty != Type::Unit).map(|ty| (type_text(ty), ty)).collect();
        by_text.into_values().collect()
    }

    /// `ll1_run`, which gives the stacks of `result_types`.
    pub fn value_loop(&self) -> TokenStream {
        let layout =
            Layout::new(self.grammar, self.markers.keys().copied(), &self.machine.late_starts);
        let (stacks, stack_names) = Default::default();
        let mut values = Values {
            emitter: self,
            layout,
            stacks,
            stack_names,
            uses_last_end: false,
            uses_depth: false,
        };
        let body =
            self.compiled_loop(&mut values, quote!(&mut ()), quote!(Err(ll1::Stop::Syntax(start))));

        let results = self.result_types();
        let result_stacks: Vec<_> =
            results.iter().map(|ty| values.stack_for(ty, "result")).collect();
        let result_types = results.iter().map(|ty| self.ty(ty, Scope::Entries));
        // Some values never leave their locals.
        let used = names_in(quote!(#body #(#result_stacks)*));
        let stacks = values.stacks.values().filter(|it| used.contains(&it.0)).map(|(name, ty)| {
            let ty = self.ty(ty, Scope::Entries);
            quote!(let mut #name = ll1::Stack::<#ty>::new();)
        });
        let offsets = used
            .contains(&format_ident!("offsets"))
            .then(|| quote!(let mut offsets = ll1::Stack::<usize>::new();));
        // Behind a reference, as not every value that it takes is read.
        let last_end = values.uses_last_end.then(|| quote!(let last_end = &mut 0;));
        let depth = self.machine.depth_limit.filter(|_| values.uses_depth).map(|limit| {
            let limit = number(limit);
            quote!(let mut depth = ll1::Depth::<#limit>::new();)
        });
        let params = self.grammar.code.params.iter().map(|param| {
            let (name, ty) = (param_local(param), self.rust(&param.ty, Scope::Entries));
            let mut reductions = self.functions.keys().map(|&id| &self.grammar.reductions[id]);
            match reductions.any(|it| params_of(self.grammar, it).any(|it| it.name == param.name)) {
                true => quote!(#name: #ty),
                false => quote!(_: #ty),
            }
        });
        let (gap, generics) = (self.printer.gap(), &self.generics);
        quote! {
            #gap
            /// The table compiled to a loop that runs the actions.
            fn ll1_run #generics(
                mut state: ll1::State,
                input: &'input ll1::str,
                tokens: &mut impl ll1::Source,
                #(#params,)*
            ) -> ll1::Result<(#(ll1::Stack<#result_types>,)*), ll1::Stop> {
                #(#stacks)*
                #offsets
                #last_end
                #depth
                #body
                ll1::Ok((#(#result_stacks,)*))
            }
        }
    }
}

impl<'a> Values<'a> {
    fn stack_for(&mut self, ty: &'a Type, after: &str) -> Ident {
        let names = &mut self.stack_names;
        self.stacks.get_or(type_text(ty), || (names.next(&format!("{after}_stack")), ty)).0.clone()
    }

    fn stack(&mut self, slot: Slot, part: Part) -> Ident {
        let emitter = self.emitter;
        match (part, slot) {
            (Part::Value, Slot::Terminal(_)) => self.stack_for(&Type::Text, "text"),
            (Part::Value, Slot::Rule(rule)) => self.stack_for(
                slot_type(emitter.grammar, slot),
                &snake_case(&emitter.names.rules[rule].to_string()),
            ),
            (Part::Before | Part::Start, _) => {
                format_ident!("offsets")
            }
        }
    }

    fn local(slot: Slot, part: Part, pending: &mut Pending) -> Ident {
        pending.locals += 1;
        let name = match (part, slot) {
            (Part::Before, _) => "before",
            (Part::Start, _) => "start",
            (Part::Value, Slot::Terminal(_)) => "text",
            (Part::Value, Slot::Rule(_)) => "value",
        };
        format_ident!("{name}_{}", pending.locals)
    }

    fn push(&mut self, slot: Slot, locals: Locals, pending: &mut Pending) {
        for (part, local) in locals {
            pending.unpushed.push((self.stack(slot, part), local));
        }
    }

    fn pop_part(
        &mut self,
        slot: Slot,
        part: Part,
        pending: &mut Pending,
        code: &mut TokenStream,
    ) -> Ident {
        let stack = self.stack(slot, part);
        match pending.unpushed.iter().rposition(|(its_stack, _)| *its_stack == stack) {
            Some(position) => pending.unpushed.remove(position).1,
            None => {
                let local = Self::local(slot, part, pending);
                code.extend(quote!(let #local = #stack.pop();));
                local
            }
        }
    }

    fn pop(&mut self, slot: Slot, pending: &mut Pending, code: &mut TokenStream) -> Locals {
        self.layout
            .parts(slot)
            .rev()
            .map(|part| (part, self.pop_part(slot, part, pending, code)))
            .collect()
    }

    /// The expression for the reduction's value.
    fn value(
        &self,
        marker: MarkerId,
        inputs: &[TokenStream],
        span: Option<TokenStream>,
    ) -> TokenStream {
        let grammar = self.emitter.grammar;
        let reduction = grammar.reduction_of(marker);
        if let Some(function) = self.emitter.functions.get(&grammar.markers[marker].reduction) {
            let (sees_span, fallible) = match &reduction.meaning {
                Meaning::Action(action) => (action.uses_span, action.fallible),
                _ => (false, false),
            };
            let params = params_of(grammar, reduction).map(param_local).map(|local| quote!(#local));
            let arguments =
                inputs.iter().cloned().chain(params).chain(span.clone().filter(|_| sees_span));
            let call = quote!(ll1::Actions::#function(#(#arguments),*));
            return if fallible { quote!(ll1::at(#call, #span)?) } else { call };
        }
        match (&reduction.meaning, inputs) {
            (Meaning::Present, _) => quote!(ll1::Some(#(#inputs)*)),
            (Meaning::Absent, _) => quote!(ll1::None),
            (Meaning::NoItems, _) => quote!(ll1::Vec::new()),
            (Meaning::FirstItem, _) => quote!(ll1::list_of(#(#inputs)*)),
            (Meaning::NextItem, _) => quote!(ll1::appended(#(#inputs),*)),
            (_, [only]) => only.clone(),
            _ => quote!((#(#inputs),*)),
        }
    }

    /// Adds to a list that stays on its stack. Its offsets stay as they are too.
    fn append_in_place(
        &mut self,
        reduction: &Reduction,
        operands: &[Locals],
        pending: &Pending,
    ) -> Option<TokenStream> {
        let list = Slot::Rule(reduction.rule);
        if !self.layout.keeps(list, Part::Value) {
            return Some(TokenStream::new());
        }
        let stack = self.stack(list, Part::Value);
        let item = value_of(operands.first()?);
        pending
            .unpushed
            .iter()
            .all(|(its_stack, _)| *its_stack != stack)
            .then(|| quote!(#stack.top().push(#item);))
    }
}

fn value_of(locals: &Locals) -> TokenStream {
    locals.get(&Part::Value).map_or(quote!(()), |local| quote!(#local))
}

impl Backend for Values<'_> {
    type Pending = Pending;
    const HAS_COMMENTS: bool = true;

    fn advance(&mut self, pending: &mut Pending) {
        pending.is_behind = false;
    }

    fn take(&mut self, terminal: TerminalId, pending: &mut Pending) -> TokenStream {
        let slot = Slot::Terminal(terminal);
        let locals: Locals =
            self.layout.parts(slot).map(|part| (part, Self::local(slot, part, pending))).collect();
        let code = locals.iter().map(|(part, local)| match part {
            Part::Before => quote!(let #local = *last_end;),
            Part::Start => quote!(let #local = start;),
            Part::Value => quote!(let #local = &input[start..end];),
        });
        let code = code.collect();
        self.uses_last_end |= locals.contains_key(&Part::Before);
        self.push(slot, locals, pending);
        pending.is_behind = true;
        code
    }

    fn reduce(&mut self, id: MarkerId, empty_at: EmptyAt, pending: &mut Pending) -> TokenStream {
        let grammar = self.emitter.grammar;
        let (marker, reduction) = (&grammar.markers[id], grammar.reduction_of(id));
        let mut code = TokenStream::new();
        let mut later: Vec<_> =
            marker.past.iter().rev().map(|&slot| self.pop(slot, pending, &mut code)).collect();
        later.reverse();

        // From the last, so that a list can be left where it is.
        let mut operands = Vec::new();
        let mut appended = None;
        for (index, operand) in reduction.operands.iter().enumerate().rev() {
            if index == 0 && matches!(reduction.meaning, Meaning::NextItem) {
                appended = self.append_in_place(reduction, &operands, pending);
            }
            if appended.is_none() {
                operands.push(self.pop(operand.slot, pending, &mut code));
            }
        }
        operands.reverse();

        if empty_at == EmptyAt::NextToken && appended.is_none() {
            // Only an empty phrase starts after the end of the token before the later symbol.
            let start = &operands.first().unwrap_or(&later[0])[&Part::Start];
            let (old, new) =
                (&later[0][&Part::Before], Self::local(marker.past[0], Part::Before, pending));
            code.extend(quote!(let #new = usize::max(#old, #start);));
            later[0].insert(Part::Before, new);
        }

        if let Some(append) = appended {
            code.extend(append);
        } else {
            let slot = Slot::Rule(reduction.rule);
            let last_end = if pending.is_behind { quote!(end) } else { quote!(*last_end) };
            self.uses_last_end |= self.layout.keeps(slot, Part::Before)
                || (layout::needs_span(reduction) && !pending.is_behind && later.is_empty());
            let span = layout::needs_span(reduction).then(|| {
                let end = later
                    .first()
                    .map(|later| &later[&Part::Before])
                    .map_or(last_end, |local| quote!(#local));
                let start = operands.first().map(|first| &first[&Part::Start]);
                start.map_or(quote!(#end..#end), |start| quote!(ll1::phrase(#start, #end)))
            });
            let inputs: Vec<_> = layout::inputs(grammar, reduction)
                .iter()
                .map(|&at| value_of(&operands[at]))
                .collect();
            let mut locals = Locals::new();
            for part in self.layout.parts(slot) {
                let inherited = operands.first().or(later.first()).filter(|_| part != Part::Value);
                let value = match (part, inherited) {
                    (_, Some(leader)) => leader[&part].to_token_stream(),
                    (Part::Before, None) => quote!(*last_end),
                    (Part::Start, None) => quote!(start),
                    (Part::Value, None) => self.value(id, &inputs, span.clone()),
                };
                let is_local = inherited.is_some()
                    || (part == Part::Value
                        && inputs.iter().any(|it| it.to_string() == value.to_string()));
                let local =
                    syn::parse2(value.clone()).ok().filter(|_| is_local).unwrap_or_else(|| {
                        let local = Self::local(slot, part, pending);
                        // Nothing else may say what an empty value that no action takes is empty of.
                        let is_empty =
                            matches!(reduction.meaning, Meaning::Absent | Meaning::NoItems);
                        let ty = (is_empty && part == Part::Value)
                            .then(|| self.emitter.ty(slot_type(grammar, slot), Scope::Entries));
                        let ty = ty.map(|ty| quote!(: #ty));
                        code.extend(quote!(let #local #ty = #value;));
                        local
                    });
                locals.insert(part, local);
            }
            if !locals.contains_key(&Part::Value) && matches!(reduction.meaning, Meaning::Action(_))
            {
                let call = self.value(id, &inputs, span);
                code.extend(quote!(#call;));
            }
            self.push(slot, locals, pending);
        }
        marker.past.iter().zip(later).for_each(|(&slot, locals)| self.push(slot, locals, pending));
        code
    }

    fn on_advance(&self) -> Option<TokenStream> {
        self.uses_last_end.then(|| quote!(*last_end = end;))
    }

    fn anchor(&mut self) -> Option<TokenStream> {
        self.uses_last_end = true;
        Some(quote!(*last_end = start;))
    }

    fn nest(&mut self) -> Option<TokenStream> {
        self.uses_depth = true;
        Some(quote!(depth.enter(start..end)?;))
    }

    fn unnest(&self) -> Option<TokenStream> {
        Some(quote!(depth.leave();))
    }

    fn flush(&mut self, pending: Pending) -> TokenStream {
        pending.unpushed.into_iter().map(|(stack, local)| quote!(#stack.push(#local);)).collect()
    }
}
