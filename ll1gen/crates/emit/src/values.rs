//! The loop that runs actions, with one stack for each type.
//!
//! Within a block the stacks are followed on paper: a value stays in a local until the block is
//! left, so most never touch a stack. For `sum = l:sum "+" r:number { l + r }`, where `number` has
//! just been reduced in the same block:
//!
//! ```text
//! let value_2 = sum_stack.pop();           // `l`, from an earlier block
//! let value_3 = on_sum(value_2, value_1);  // `r` is still in its local
//! sum_stack.push(value_3);                 // only as the block is left
//! ```

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::ParserEmitter;
use super::actions::{Block, Scope, slot_type, type_text};
use super::lexer_table::number;
use super::names::{Numbered, snake_case};
use super::walk::{Backend, names_in};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{Action, MarkerId, Meaning, Slot, TerminalId, Type};
use ll1gen_plan::layout::{self, Failure, Layout, Part};
use ll1gen_plan::machine::{EmptyAt, Instruction};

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

pub(super) struct Values<'a> {
    emitter: &'a ParserEmitter<'a>,
    layout: Layout,
    /// By the text of the type.
    stacks: Map<String, (Ident, &'a Type)>,
    stack_names: Numbered,
    uses_last_end: bool,
    uses_depth: bool,
    /// Whether a token may be one that repair has made up, as `event` then says.
    pub is_repaired: bool,
    /// The statements of the instruction in hand.
    code: TokenStream,
}

impl<'a> Values<'a> {
    pub fn new(emitter: &'a ParserEmitter<'a>, failure: Failure) -> Self {
        let markers = emitter.markers.keys().copied();
        let layout = Layout::new(emitter.grammar, markers, &emitter.machine.late_starts, failure);
        let (stacks, stack_names, uses_last_end, uses_depth, code) = Default::default();
        Self {
            emitter,
            layout,
            stacks,
            stack_names,
            uses_last_end,
            uses_depth,
            is_repaired: false,
            code,
        }
    }

    fn spoils(&self) -> bool {
        self.layout.failure == Failure::Spoils
    }

    fn ty(&self, ty: &Type) -> TokenStream {
        let ty = self.emitter.ty(ty, Scope::Entries);
        if self.spoils() { quote!(ll1::Option<#ty>) } else { ty }
    }

    /// The arguments of a stack's type. Slots in place pay only for values that are small and need no drop.
    fn stack_arguments(&self, ty: &Type) -> TokenStream {
        const SCALARS: &str = "bool char f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize";
        let is_scalar = matches!(ty, Type::Text | Type::Bytes)
            || SCALARS.split(' ').any(|it| it == type_text(ty));
        let ty = self.ty(ty);
        if is_scalar { quote!(#ty, 6) } else { ty }
    }

    /// `body` between the variables that it needs and the stacks of the entries' values, and their type.
    pub fn around(mut self, body: TokenStream) -> (TokenStream, TokenStream) {
        let results = self.emitter.result_types(self.layout.failure);
        let result_stacks = Vec::from_iter(results.iter().map(|ty| self.stack_for(ty, "result")));
        let result_types = results.iter().map(|ty| self.stack_arguments(ty));
        // Some values never leave their locals.
        let used = names_in(quote!(#body #(#result_stacks)*));
        let stacks = self.stacks.values().filter(|it| used.contains(&it.0)).map(|(name, ty)| {
            let ty = self.stack_arguments(ty);
            quote!(let mut #name = ll1::Stack::<#ty>::new();)
        });
        let offsets = used
            .contains(&format_ident!("offsets"))
            .then(|| quote!(let mut offsets = ll1::Stack::<usize, 6>::new();));
        // Behind a reference, as not every value that it takes is read.
        let last_end = self.uses_last_end.then(|| quote!(let last_end = &mut 0;));
        let depth = self.emitter.machine.depth_limit.filter(|_| self.uses_depth).map(|limit| {
            let limit = number(limit);
            quote!(let mut depth = ll1::Depth::<#limit>::new();)
        });
        let body =
            quote!(#(#stacks)* #offsets #last_end #depth #body ll1::Ok((#(#result_stacks,)*)));
        (body, quote!((#(ll1::Stack<#result_types>,)*)))
    }

    fn stack_for(&mut self, ty: &'a Type, after: &str) -> Ident {
        let names = &mut self.stack_names;
        self.stacks.get_or(type_text(ty), || (names.next(&format!("{after}_stack")), ty)).0.clone()
    }

    fn stack(&mut self, slot: Slot, part: Part) -> Ident {
        let emitter = self.emitter;
        match (part, slot) {
            (Part::Value, Slot::Terminal(_)) => {
                self.stack_for(slot_type(emitter.grammar, slot), "text")
            }
            (Part::Value, Slot::Rule(rule)) => self.stack_for(
                slot_type(emitter.grammar, slot),
                &snake_case(&emitter.names.rules[rule].to_string()),
            ),
            (Part::Before | Part::Start, _) => format_ident!("offsets"),
        }
    }

    /// Declares a local for one part of a slot. `value` starts with `=`, or with a type.
    fn bind(&mut self, slot: Slot, part: Part, value: TokenStream, pending: &mut Pending) -> Ident {
        pending.locals += 1;
        let name = match (part, slot) {
            (Part::Before, _) => "before",
            (Part::Start, _) => "start",
            (Part::Value, Slot::Terminal(_)) => "text",
            (Part::Value, Slot::Rule(_)) => "value",
        };
        let local = format_ident!("{name}_{}", pending.locals);
        self.code.extend(quote!(let #local #value;));
        local
    }

    fn push(&mut self, slot: Slot, locals: Locals, pending: &mut Pending) {
        for (part, local) in locals {
            pending.unpushed.push((self.stack(slot, part), local));
        }
    }

    /// Takes the topmost slots, which are given and returned from left to right.
    fn pop(&mut self, slots: &[Slot], pending: &mut Pending) -> Vec<Locals> {
        let mut popped = vec![Locals::new(); slots.len()];
        for (&slot, locals) in slots.iter().zip(&mut popped).rev() {
            for part in self.layout.parts(slot).rev() {
                let stack = self.stack(slot, part);
                let local = match pending.unpushed.iter().rposition(|it| it.0 == stack) {
                    Some(position) => pending.unpushed.remove(position).1,
                    None => self.bind(slot, part, quote!(= #stack.pop()), pending),
                };
                locals.insert(part, local);
            }
        }
        popped
    }

    /// The span of a phrase, for its action. `next` is a finished symbol after it.
    fn span(
        &mut self,
        first: Option<&Locals>,
        next: Option<&Locals>,
        pending: &Pending,
    ) -> TokenStream {
        self.uses_last_end |= next.is_none() && !pending.is_behind;
        let end = match next.map(|next| &next[&Part::Before]) {
            Some(before) => quote!(#before),
            None if pending.is_behind => quote!(end),
            None => quote!(*last_end),
        };
        let start = first.map(|first| &first[&Part::Start]);
        start.map_or(quote!(#end..#end), |start| quote!(ll1::phrase(#start, #end)))
    }

    /// Makes one slot of a reduction's operands, and runs its action.
    fn combine(
        &mut self,
        id: MarkerId,
        operands: &[Locals],
        next: Option<&Locals>,
        pending: &mut Pending,
    ) {
        let grammar = self.emitter.grammar;
        let reduction = grammar.reduction_of(id);
        let slot = Slot::Rule(reduction.rule);
        let recovery = self.layout.recovery(grammar, reduction);
        let needs_span =
            layout::needs_span(reduction) || recovery.is_some_and(|it| it.uses_span || it.fallible);
        let span = needs_span.then(|| self.span(operands.first(), next, pending));
        let inputs =
            layout::inputs(grammar, reduction).into_iter().map(|at| value_of(&operands[at]));
        let inputs = Vec::from_iter(inputs);
        let mut value = self.value(id, &inputs, span.as_ref());
        if self.spoils() && !matches!(&inputs[..], [only] if only.to_string() == value.to_string())
        {
            let is_optional = matches!(&reduction.meaning, Meaning::Action(it) if it.fallible);
            value = if is_optional { value } else { quote!(ll1::Some(#value)) };
            if !inputs.is_empty() {
                value = quote!(match (#(#inputs,)*) { (#(ll1::Some(#inputs),)*) => #value, _ => ll1::None });
            }
        }
        if let Some(block) = recovery {
            let name = self.emitter.recovery_function(reduction.rule);
            let call = self.emitter.call(&name, &[], Some(Block::Recovery(block)), span.as_ref());
            let instead = self.unless_failed(block, call, span.as_ref());
            let instead = if block.fallible { instead } else { quote!(ll1::Some(#instead)) };
            value = quote!(#value.or_else(|| #instead));
        }

        // The phrase starts where its first symbol does; an empty one, where the next does.
        let mut locals = Locals::new();
        for part in self.layout.parts(slot).filter(|&part| part != Part::Value) {
            self.uses_last_end |= part == Part::Before;
            let local = match operands.first().or(next) {
                Some(leader) => leader[&part].clone(),
                None if part == Part::Before => self.bind(slot, part, quote!(= *last_end), pending),
                None => self.bind(slot, part, quote!(= start), pending),
            };
            locals.insert(part, local);
        }

        if self.layout.keeps(slot, Part::Value) {
            // A value that is only passed on keeps its local.
            let text = value.to_string();
            let same =
                operands.iter().filter_map(|it| it.get(&Part::Value)).find(|it| **it == text);
            // Nothing else may say what an empty value that no action takes is empty of.
            let is_empty = matches!(reduction.meaning, Meaning::Absent | Meaning::NoItems);
            let ty = is_empty.then(|| self.ty(slot_type(grammar, slot))).into_iter();
            let bind = || self.bind(slot, Part::Value, quote!(#(: #ty)* = #value), pending);
            locals.insert(Part::Value, same.cloned().unwrap_or_else(bind));
        } else if matches!(reduction.meaning, Meaning::Action(_)) {
            self.code.extend(if self.spoils() { quote!(_ = #value;) } else { quote!(#value;) });
        }
        self.push(slot, locals, pending);
    }

    fn unless_failed(
        &self,
        action: &Action,
        call: TokenStream,
        span: Option<&TokenStream>,
    ) -> TokenStream {
        match self.layout.failure {
            _ if !action.fallible => call,
            Failure::Stops => quote!(ll1::at(#call, #span)?),
            Failure::Spoils => quote!(ll1::noted(&mut report.failures, #call, #span)),
        }
    }

    /// The expression for the reduction's value.
    fn value(
        &self,
        marker: MarkerId,
        inputs: &[TokenStream],
        span: Option<&TokenStream>,
    ) -> TokenStream {
        let grammar = self.emitter.grammar;
        let reduction = grammar.reduction_of(marker);
        if let Some(function) = self.emitter.functions.get(&grammar.markers[marker].reduction) {
            let Meaning::Action(action) = &reduction.meaning else {
                return self.emitter.call(function, inputs, None, None);
            };
            let call =
                self.emitter.call(function, inputs, Some(Block::Action(action, reduction)), span);
            return self.unless_failed(action, call, span);
        }
        match (&reduction.meaning, inputs) {
            (Meaning::Present, _) => quote!(ll1::Some(#(#inputs)*)),
            (Meaning::Absent, _) => quote!(ll1::None),
            (Meaning::NoItems, _) => quote!(ll1::Vec::new()),
            (Meaning::FirstItem, _) => quote!(ll1::list_of(#(#inputs)*)),
            (Meaning::NextItem | Meaning::PreviousItem, _) => quote!(ll1::appended(#(#inputs),*)),
            (Meaning::Reversed, _) => quote!(ll1::reversed(#(#inputs)*)),
            (_, [only]) => only.clone(),
            _ => quote!((#(#inputs),*)),
        }
    }

    /// Adds an item to a list that lies on its stack, unless the list is in a local. Its offsets
    /// stay as they are.
    fn append_in_place(&mut self, list: Slot, item: &Locals, pending: &Pending) -> bool {
        if !self.layout.keeps(list, Part::Value) {
            return true;
        }
        let (stack, item) = (self.stack(list, Part::Value), value_of(item));
        let is_on_stack = pending.unpushed.iter().all(|it| it.0 != stack);
        let append = if self.spoils() {
            quote!(ll1::append(#stack.top(), #item);)
        } else {
            quote!(#stack.top().push(#item);)
        };
        self.code.extend(is_on_stack.then_some(append));
        is_on_stack
    }
}

fn value_of(locals: &Locals) -> TokenStream {
    locals.get(&Part::Value).map_or(quote!(()), |local| quote!(#local))
}

impl Backend for Values<'_> {
    type Pending = Pending;
    const HAS_COMMENTS: bool = true;

    /// So it is if it keeps nothing, or only passes on all that is kept of its one operand.
    fn is_idle(&self, id: MarkerId, empty_at: EmptyAt) -> bool {
        let (grammar, layout) = (self.emitter.grammar, &self.layout);
        let (reduction, own) =
            (grammar.reduction_of(id), Slot::Rule(grammar.reduction_of(id).rule));
        let mut slots = reduction.operands.iter().map(|it| it.slot).chain([own]);
        let passes_on = match (&reduction.operands[..], &reduction.meaning) {
            ([only], Meaning::Select(_) | Meaning::SoftName(_)) => {
                layout.parts(only.slot).eq(layout.parts(own))
                    && (!layout.keeps(own, Part::Value)
                        || layout::inputs(grammar, reduction) == [0])
            }
            _ => false,
        };
        empty_at == EmptyAt::LastToken
            && layout.recovery(grammar, reduction).is_none()
            && !self.emitter.functions.contains_key(&grammar.markers[id].reduction)
            && (passes_on || slots.all(|it| layout.parts(it).next().is_none()))
            && (!layout.keeps(own, Part::Value)
                || type_text(slot_type(grammar, own))
                    == type_text(slot_type(grammar, reduction.operands[0].slot)))
    }

    fn advance(&mut self, pending: &mut Pending) {
        pending.is_behind = false;
    }

    fn take(&mut self, terminal: TerminalId, pending: &mut Pending) -> TokenStream {
        let slot = Slot::Terminal(terminal);
        let mut locals = Locals::new();
        for part in self.layout.parts(slot) {
            let value = match part {
                Part::Before => quote!(= *last_end),
                Part::Start => quote!(= start),
                Part::Value if self.is_repaired => {
                    quote!(= matches!(event, E::Take).then(|| &input[start..end]))
                }
                Part::Value if self.spoils() => quote!(= ll1::Some(&input[start..end])),
                Part::Value => quote!(= &input[start..end]),
            };
            locals.insert(part, self.bind(slot, part, value, pending));
        }
        self.uses_last_end |= locals.contains_key(&Part::Before);
        self.push(slot, locals, pending);
        pending.is_behind = true;
        std::mem::take(&mut self.code)
    }

    /// Replaces an alternative's operands with one slot for its rule. After left factoring the
    /// marker may be late, with later symbols already above the operands. They are lifted off, and
    /// put back:
    ///
    /// ```text
    /// .. a b x y   becomes   .. A x y   for `A -> a b`, known only after `x y`
    /// ```
    fn reduce(&mut self, id: MarkerId, empty_at: EmptyAt, pending: &mut Pending) -> TokenStream {
        let grammar = self.emitter.grammar;
        let (past, reduction) = (&grammar.markers[id].past, grammar.reduction_of(id));
        let mut later = self.pop(past, pending);

        // The first operand of `list -> list item` may not have to move.
        let slots = Vec::from_iter(reduction.operands.iter().map(|operand| operand.slot));
        let is_list = matches!(reduction.meaning, Meaning::NextItem);
        let (list, rest) = slots.split_at(usize::from(is_list));
        let rest = self.pop(rest, pending);
        let item = rest.last().filter(|_| is_list);
        if !item.is_some_and(|it| self.append_in_place(Slot::Rule(reduction.rule), it, pending)) {
            let mut operands = self.pop(list, pending);
            operands.extend(rest);
            if empty_at == EmptyAt::NextToken {
                // Only an empty phrase starts after the end of the token before the later symbol.
                let start = &operands.first().unwrap_or(&later[0])[&Part::Start];
                let before = &later[0][&Part::Before];
                let end = quote!(= usize::max(#before, #start));
                later[0].insert(Part::Before, self.bind(past[0], Part::Before, end, pending));
            }
            self.combine(id, &operands, later.first(), pending);
        }

        past.iter().zip(later).for_each(|(&slot, locals)| self.push(slot, locals, pending));
        std::mem::take(&mut self.code)
    }

    fn on_advance(&self) -> Option<TokenStream> {
        self.uses_last_end.then(|| quote!(*last_end = end;))
    }

    fn upkeep(&mut self, instruction: &Instruction) -> Option<TokenStream> {
        let (is_used, code) = match instruction {
            Instruction::Nest => (&mut self.uses_depth, quote!(depth.enter(start..end)?;)),
            Instruction::Unnest => return Some(quote!(depth.leave();)),
            _ => (&mut self.uses_last_end, quote!(*last_end = start;)),
        };
        *is_used = true;
        Some(code)
    }

    fn flush(&mut self, pending: Pending) -> TokenStream {
        pending.unpushed.into_iter().map(|(stack, local)| quote!(#stack.push(#local);)).collect()
    }
}
