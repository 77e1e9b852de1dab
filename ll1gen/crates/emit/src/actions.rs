//! The user's Rust: `%{ %}`, types, scan paths, and a function for each action.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::names::{Numbered, ident, private, snake_case};
use super::print::{Pieces, Printer};
use super::{Emitter, ParserEmitter};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Action, Grammar, Id, MarkerId, Meaning, Param, Reduction, ReductionId, RuleId, RustCode,
    RustTestId, Slot, Type,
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
        Type::Bytes => enclose("&'input [u8]", &[], ""),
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
        Slot::Terminal(_) => grammar.code.input.token_type(),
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

/// What an action may see besides its bindings.
enum Outside<'a> {
    Param(&'a Param),
    Input,
    Span,
    /// The lookahead's text, in a test.
    Next,
}

/// Where a block of the user's stands.
#[derive(Clone, Copy)]
pub(super) enum Block<'a> {
    Action(&'a Action, &'a Reduction),
    Recovery(&'a Action),
    Test(&'a Action),
}

impl<'a> Block<'a> {
    fn action(self) -> &'a Action {
        let (Self::Action(action, _) | Self::Recovery(action) | Self::Test(action)) = self;
        action
    }

    /// Those that it mentions.
    fn sees(self, grammar: &'a Grammar) -> Vec<Outside<'a>> {
        let (code, action, is_test) = (&grammar.code, self.action(), matches!(self, Self::Test(_)));
        let mentions =
            |name: &str| action.variables.contains(&name.trim_start_matches("r#").to_owned());
        let is_param = |name| code.params.iter().any(|it| it.name == name);
        let is_bound = matches!(self, Self::Action(_, reduction) if reduction.operands.iter().flat_map(|it| &it.binding).any(|it| it.name == "input"));
        let sees_input =
            action.uses_input && !(is_bound || is_param("input") || code.has_input_item);
        let params = code.params.iter().filter(|it| mentions(&it.name)).map(Outside::Param);
        let others = [
            sees_input.then_some(Outside::Input),
            (action.uses_span && !is_test).then_some(Outside::Span),
            (is_test && mentions("next") && !is_param("next")).then_some(Outside::Next),
        ];
        params.chain(others.into_iter().flatten()).collect()
    }
}

pub(super) fn param_local(param: &Param) -> Ident {
    format_ident!("param_{}", param.name.trim_start_matches("r#"))
}

pub(super) fn test_function(test: RustTestId) -> Ident {
    format_ident!("test_{}", test.index() + 1)
}

/// Functions beside the user's items, in a place where their names cannot clash.
fn action_impl(functions: TokenStream) -> TokenStream {
    if functions.is_empty() { functions } else { quote!(impl ll1::Actions { #functions }) }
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

    pub fn text_type(&self) -> TokenStream {
        if self.features.bytes { quote!([u8]) } else { quote!(ll1::str) }
    }

    /// `file:line`, for finding the way back from an error of rustc.
    fn place(&self, span: Span) -> String {
        format!("{}:{}", self.source.file(span.start()), self.source.line_col(span.start()).0)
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
            let text = self.text_type();
            Some(quote!(#comment pub(super) fn #name(__rest: &#text) -> ll1::Option<usize> { #path(__rest) }))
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
        let (grammar, code) = (self.grammar, &self.grammar.code);
        let actions = self.functions.iter().map(|(&id, name)| self.function(id, name));
        let recoveries = code.recoveries.iter().map(|(&rule, action)| {
            let (result, title) = (
                self.result(rule, action.fallible),
                format!("%recover {}", grammar.rules[rule].name),
            );
            self.block_function(
                &self.recovery_function(rule),
                Block::Recovery(action),
                Vec::new(),
                result,
                &title,
            )
        });
        let tests = code.tests.enumerate().map(|(id, action)| {
            self.block_function(
                &test_function(id),
                Block::Test(action),
                Vec::new(),
                quote!(-> bool),
                "a test",
            )
        });
        action_impl(actions.chain(recoveries).chain(tests).collect())
    }

    pub fn recovery_function(&self, rule: RuleId) -> Ident {
        let name = snake_case(&private(&self.grammar.rules[rule].name));
        format_ident!("recover_{name}_{}", rule.index())
    }

    /// A call from a loop, in which the values of bindings come first.
    pub fn call(
        &self,
        name: &Ident,
        inputs: &[TokenStream],
        block: Option<Block<'_>>,
        span: Option<&TokenStream>,
    ) -> TokenStream {
        let outside = block.into_iter().flat_map(|it| it.sees(self.grammar)).map(|it| match it {
            Outside::Param(param) => param_local(param).into_token_stream(),
            Outside::Input => quote!(input),
            Outside::Span => quote!(#span),
            Outside::Next => quote!(&input[start..end]),
        });
        let (arguments, generics) = (inputs.iter().cloned().chain(outside), &self.generics.passed);
        quote!(ll1::Actions::#name #generics(#(#arguments),*))
    }

    fn result(&self, rule: RuleId, is_fallible: bool) -> TokenStream {
        let ty = &self.grammar.rules[rule].ty;
        let (result, error) = (self.ty(ty, Scope::Actions), self.action_error(Scope::Actions));
        match ty {
            _ if is_fallible => quote!(-> ll1::Result<#result, #error>),
            Type::Unit => quote!(),
            _ => quote!(-> #result),
        }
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
        let (result, title) = (
            self.result(reduction.rule, action.is_some_and(|it| it.fallible)),
            grammar.reduction_text(reduction),
        );
        if let Some(action) = action {
            return self.block_function(
                name,
                Block::Action(action, reduction),
                arguments,
                result,
                &title,
            );
        }
        let value = unnamed.join(", ");
        let value = if unnamed.len() == 1 { value } else { format!("({value})") };
        let body = self.printer.code(vec![(value, Some(reduction.span))]);
        self.definition(name, &arguments, result, body, (reduction.span, &title))
    }

    fn block_function(
        &self,
        name: &Ident,
        block: Block<'_>,
        mut arguments: Vec<TokenStream>,
        result: TokenStream,
        title: &str,
    ) -> TokenStream {
        let (action, text, mut doubtful) = (block.action(), self.text_type(), Vec::new());
        for seen in block.sees(self.grammar) {
            let (name, ty) = match seen {
                Outside::Param(param) => (&*param.name, self.rust(&param.ty, Scope::Actions)),
                Outside::Input => ("input", quote!(&'input #text)),
                Outside::Span => ("span", quote!(ll1::Span)),
                Outside::Next => ("next", quote!(&'input #text)),
            };
            // These may be fields or locals of the action's own, and no fault of the user's.
            doubtful.extend(
                (name == "input" || may_be_declared(&action.block.text, name)).then(|| ident(name)),
            );
            let name = ident(name);
            arguments.push(quote!(#name: #ty));
        }
        let is_result =
            action.fallible && !action.always_returns && !matches!(block, Block::Test(_));
        let body = self.statements(&action.block, is_result);
        self.definition(
            name,
            &arguments,
            result,
            quote!(#(let _ = &#doubtful;)* #body),
            (action.block.span, title),
        )
    }

    fn definition(
        &self,
        name: &Ident,
        arguments: &[TokenStream],
        result: TokenStream,
        body: TokenStream,
        (span, title): (Span, &str),
    ) -> TokenStream {
        let comment = self.printer.comment(&format!("{}: {title}", self.place(span)));
        let [generics, bounds] = self.generics.within(Scope::Actions);
        quote!(#comment #[inline] fn #name #generics(#(#arguments),*) #result #bounds { #body })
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
