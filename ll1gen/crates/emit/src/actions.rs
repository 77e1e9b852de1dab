//! The user's Rust: `%{ %}`, types, scan paths, and a function for each action.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::names::{Numbered, ident, private, snake_case};
use super::print::{Pieces, Printer};
use super::{Emitter, ParserEmitter};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Grammar, MarkerId, Meaning, Param, Reduction, ReductionId, RustCode, Slot, Type,
};
use ll1gen_plan::layout;

/// How many modules lie between the parser's own and the user's code.
#[derive(Clone, Copy)]
pub(super) enum Scope {
    Actions = 1,
    Entries = 2,
}

fn type_pieces(ty: &Type, scope: Scope, pieces: &mut Pieces) {
    let mut enclose = |open: &str, inner: &[Type], close: &str| {
        pieces.push((open.to_owned(), None));
        for (index, ty) in inner.iter().enumerate() {
            pieces.extend((index > 0).then(|| (", ".to_owned(), None)));
            type_pieces(ty, scope, pieces);
        }
        pieces.push((close.to_owned(), None));
    };
    match ty {
        Type::Unit => enclose("(", &[], ")"),
        Type::Text => enclose("&'input ll1::str", &[], ""),
        Type::Option(inner) => enclose("ll1::Option<", std::slice::from_ref(inner), ">"),
        Type::List(inner) => enclose("ll1::Vec<", std::slice::from_ref(inner), ">"),
        Type::Tuple(parts) => enclose("(", parts, ")"),
        Type::Rust { code, arguments } => {
            let mut start = 0;
            for (range, argument) in arguments {
                pieces.extend(Printer::pieces(code, start..range.start, scope as usize));
                type_pieces(argument, scope, pieces);
                start = range.end;
            }
            pieces.extend(Printer::pieces(code, start..code.text.len(), scope as usize));
        }
    }
}

/// Equal texts are equal types, which can share a stack.
pub(super) fn type_text(ty: &Type) -> String {
    let mut pieces = Vec::new();
    type_pieces(ty, Scope::Actions, &mut pieces);
    pieces.into_iter().map(|piece| piece.0).collect::<String>().replace("ll1::", "")
}

pub(super) fn slot_type(grammar: &Grammar, slot: Slot) -> &Type {
    match slot {
        Slot::Terminal(_) => &Type::Text,
        Slot::Rule(rule) => &grammar.rules[rule].ty,
    }
}

/// An alternative with no action gets a function too where rustc has a type to check.
fn has_function(grammar: &Grammar, reduction: &Reduction) -> bool {
    let ty = &grammar.rules[reduction.rule].ty;
    match &reduction.meaning {
        Meaning::Action(_) => true,
        Meaning::Select(_) if *ty == Type::Unit => false,
        Meaning::Select(chosen) => {
            let type_of = |&at: &usize| slot_type(grammar, reduction.operands[at].slot).clone();
            let mut types = Vec::from_iter(chosen.iter().map(type_of));
            let value = if types.len() == 1 { types.remove(0) } else { Type::Tuple(types) };
            type_text(&value) != type_text(ty)
        }
        _ => false,
    }
}

pub(super) fn function_names(
    grammar: &Grammar,
    markers: impl Iterator<Item = MarkerId>,
) -> Map<ReductionId, Ident> {
    let used: Set<_> = markers.map(|marker| grammar.markers[marker].reduction).collect();
    let mut taken = Numbered::default();
    let name = |id: ReductionId| {
        let reduction = &grammar.reductions[id];
        let rule = snake_case(&private(&grammar.rules[reduction.rule].name));
        let label =
            reduction.node.as_ref().filter(|_| reduction.labelled).map(|label| snake_case(label));
        (id, taken.next(&label.map_or(format!("on_{rule}"), |label| format!("on_{rule}_{label}"))))
    };
    let has_one = |&id: &ReductionId| has_function(grammar, &grammar.reductions[id]);
    used.into_iter().filter(has_one).map(name).collect()
}

/// The `%param`s that an action mentions.
pub(super) fn params_of<'a>(
    grammar: &'a Grammar,
    reduction: &'a Reduction,
) -> impl Iterator<Item = &'a Param> {
    let mentions = |param: &&Param| matches!(&reduction.meaning, Meaning::Action(it) if it.variables.contains(&param.name.trim_start_matches("r#").to_owned()));
    grammar.code.params.iter().filter(mentions)
}

/// Functions beside the user's items, in a place where their names cannot clash.
fn action_impl(functions: TokenStream) -> TokenStream {
    if functions.is_empty() { functions } else { quote!(impl ll1::Actions { #functions }) }
}

/// `'input` and the lifetimes of the params.
pub(super) fn generics(grammar: &Grammar) -> TokenStream {
    let lifetime = |name| Lifetime::new(&format!("'{name}"), proc_macro2::Span::call_site());
    // A type such as `&'ast Expr<'input>` is only well formed if the input outlives the arena.
    let outlived = grammar.code.lifetimes.iter().filter(|name| {
        let mut types = grammar.rules.iter().map(|rule| type_text(&rule.ty));
        types.any(|ty| ty.contains(&format!("'{name}")) && ty.contains("'input"))
    });
    let outlived: Vec<_> = outlived.map(lifetime).collect();
    let bound = (!outlived.is_empty()).then(|| quote!(: #(#outlived)+*));
    let lifetimes = grammar.code.lifetimes.iter().map(lifetime);
    quote!(<'input #bound #(, #lifetimes)*>)
}

impl Emitter<'_> {
    pub fn rust(&self, code: &RustCode, scope: Scope) -> TokenStream {
        self.printer.code(Printer::pieces(code, 0..code.text.len(), scope as usize))
    }

    pub fn ty(&self, ty: &Type, scope: Scope) -> TokenStream {
        let mut pieces = Vec::new();
        type_pieces(ty, scope, &mut pieces);
        self.printer.code(pieces)
    }

    /// `file:line`, for finding the way back from an error of rustc.
    fn place(&self, span: Span) -> String {
        format!("{}:{}", self.source.name, self.source.line_col(span.start()).0)
    }

    /// The user's items, and the start of a module in which nothing of ours can clash with them.
    pub fn user_items(&self) -> TokenStream {
        let items = self.grammar.code.items.iter().map(|code| {
            let start = code.text.len() - code.text.trim_start().len();
            let range = start..start + code.text.trim().len();
            let items = self.printer.items(Printer::pieces(code, range, Scope::Actions as usize));
            let (gap, comment) = (self.printer.gap(), self.printer.comment(&self.place(code.span)));
            quote!(#gap #comment #items)
        });
        let scanners = self.lexer.rules.enumerate().filter_map(|(id, rule)| {
            let path = rule.scan.as_ref()?;
            let (comment, name) = (self.printer.comment(&self.place(path.span)), self.scan_function(id));
            let path = self.rust(path, Scope::Actions);
            Some(quote!(#comment pub(super) fn #name(__rest: &ll1::str) -> ll1::Option<usize> { #path(__rest) }))
        });
        let scanners = action_impl(scanners.collect());
        quote! {
            #[allow(unused_imports)]
            use super::ll1::prelude::{self as ll1, alloc_prelude::*};
            #(#items)*
            #scanners
        }
    }
}

impl ParserEmitter<'_> {
    pub fn action_functions(&self) -> TokenStream {
        action_impl(self.functions.iter().map(|(&id, name)| self.function(id, name)).collect())
    }

    fn function(&self, id: ReductionId, name: &Ident) -> TokenStream {
        let (grammar, reduction) = (self.grammar, &self.grammar.reductions[id]);
        let action = if let Meaning::Action(it) = &reduction.meaning { Some(it) } else { None };
        let (mut arguments, mut unnamed) = (Vec::new(), Vec::new());
        for index in layout::inputs(grammar, reduction) {
            let operand = &reduction.operands[index];
            let ty = self.ty(slot_type(grammar, operand.slot), Scope::Actions);
            let binding = operand.binding.as_ref().filter(|_| action.is_some());
            unnamed.push(format!("symbol_{}", index + 1));
            let name = ident(binding.map_or(&unnamed[unnamed.len() - 1], |it| &it.name));
            let mutable = binding.filter(|it| it.mutable).map(|_| quote!(mut));
            arguments.push(quote!(#mutable #name: #ty));
        }
        for param in params_of(grammar, reduction) {
            let (name, ty) = (ident(&param.name), self.rust(&param.ty, Scope::Actions));
            arguments.push(quote!(#name: #ty));
        }
        let ty = &grammar.rules[reduction.rule].ty;
        let result = self.ty(ty, Scope::Actions);
        let arrow = match action {
            Some(action) if action.fallible => quote!(-> ll1::Result<#result, ll1::ActionError>),
            _ if *ty == Type::Unit => quote!(),
            _ => quote!(-> #result),
        };
        let body = if let Some(action) = action {
            arguments.extend(action.uses_span.then(|| quote!(span: ll1::Span)));
            // These may be fields or locals of the action's own, and no fault of the user's.
            let params = params_of(grammar, reduction).map(|it| it.name.as_str());
            let offered = params.chain(action.uses_span.then_some("span"));
            let doubtful = offered.filter(|it| may_be_declared(&action.block.text, it)).map(ident);
            let body = self.statements(&action.block, action.fallible && !action.always_returns);
            quote!(#(let _ = &#doubtful;)* #body)
        } else {
            let value = unnamed.join(", ");
            let value = if unnamed.len() == 1 { value } else { format!("({value})") };
            self.printer.code(vec![(value, Some(reduction.span))])
        };
        let place = self.place(action.map_or(reduction.span, |action| action.block.span));
        let comment =
            self.printer.comment(&format!("{place}: {}", grammar.reduction_text(reduction)));
        let generics = &self.generics;
        quote!(#comment #[inline] fn #name #generics(#(#arguments),*) #arrow { #body })
    }

    /// The inside of a block, in `Ok` if `is_result`.
    fn statements(&self, block: &RustCode, is_result: bool) -> TokenStream {
        let inside = &block.text[1..block.text.len() - 1];
        let start = 1 + inside.len() - inside.trim_start().len();
        let range = start..start + inside.trim().len();
        let mut pieces = Printer::pieces(block, range, Scope::Actions as usize);
        if inside.trim().is_empty() {
            return self.rust(block, Scope::Actions);
        } else if is_result {
            // On one line, rustc would call the braces needless.
            pieces.insert(0, ("ll1::Ok({\n            ".to_owned(), None));
            pieces.push(("\n        })".to_owned(), None));
        }
        self.printer.code(pieces)
    }
}

/// Whether `name` stands somewhere as it does in `let name`, `name: ..`, `name =>` or `|name|`.
fn may_be_declared(code: &str, name: &str) -> bool {
    code.match_indices(name).any(|(at, _)| {
        let (before, after) = (code[..at].trim_end(), code[at + name.len()..].trim_start());
        ["let", "mut", "for", "|", "::"].iter().any(|it| before.ends_with(it))
            || [":", "|", "=>", ") =", "!("].iter().any(|it| after.starts_with(it))
    })
}
