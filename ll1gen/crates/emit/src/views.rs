//! Typed views of the tree, from rule names, labels and bindings.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::ParserEmitter;
use super::names::{distinct, ident, spellings};
use super::print::in_backticks;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Grammar, IdVec, Meaning, Origin, Reduction, RuleId, Slot, TerminalId, TerminalKind,
};

/// What a child in the tree can be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Child<'a> {
    Token(TerminalId),
    /// Any node of the rule with this name.
    Rule(&'a str),
    /// A labelled alternative of a hidden rule.
    Label(&'a str),
}

/// What a binding stands for among a node's children.
#[derive(Clone, Default)]
struct Target<'a> {
    children: Set<Child<'a>>,
    /// Literals or separators lie between them, and are not part of it.
    has_padding: bool,
    is_many: bool,
}

struct Views<'a> {
    emitter: &'a ParserEmitter<'a>,
    reductions: IdVec<RuleId, Vec<&'a Reduction>>,
    /// The kinds of node of each rule that always leaves one; the rule's own name if unlabelled.
    kinds_of: Map<&'a str, Set<&'a str>>,
    structs: Map<&'a str, Ident>,
    enums: Map<&'a str, Ident>,
}

fn rule_name(grammar: &Grammar, rule: RuleId) -> &str {
    match &grammar.rules[rule].origin {
        Origin::Instance { template, .. } => template,
        _ => &grammar.rules[rule].name,
    }
}

impl ParserEmitter<'_> {
    pub fn views(&self) -> TokenStream {
        let views = Views::new(self);
        let structs = views.structs.iter().map(|(kind, name)| views.structure(kind, name));
        let enums = views.enums.iter().map(|(rule, name)| views.enumeration(rule, name));
        quote! {
            use super::{prelude as ll1, tree::wraps_node};

            #(#structs)*
            #(#enums)*
        }
    }
}

impl<'a> Views<'a> {
    fn new(emitter: &'a ParserEmitter<'a>) -> Self {
        let grammar = emitter.grammar;
        let mut reductions: IdVec<RuleId, Vec<&Reduction>> =
            IdVec::filled(Vec::new(), grammar.rules.len());
        grammar.reductions.iter().for_each(|reduction| reductions[reduction.rule].push(reduction));
        let mut kinds_of: Map<&str, Set<&str>> = Map::new();
        let mut labelled = Set::new();
        for (rule, alternatives) in reductions.enumerate() {
            let kinds: Option<Vec<_>> = alternatives.iter().map(|it| it.node.as_deref()).collect();
            if let Some(kinds) = kinds.filter(|kinds| !kinds.is_empty()) {
                kinds_of.get_or_default(rule_name(grammar, rule)).extend(kinds);
                labelled.extend(
                    alternatives.iter().any(|it| it.labelled).then(|| rule_name(grammar, rule)),
                );
            }
        }
        // The unlabelled alternatives of a rule with labels are `Other`, and need no struct.
        let has_struct = |kind: &&str| {
            !labelled.contains(kind)
                || emitter.alternatives_of[kind].iter().any(|&id| grammar.reductions[id].labelled)
        };
        let kinds: Vec<_> = emitter.alternatives_of.keys().copied().filter(has_struct).collect();
        let struct_spellings = kinds.iter().map(|kind| match labelled.contains(kind) {
            true => spellings(&format!("{kind} node")),
            false => spellings(kind),
        });
        let names = distinct(
            struct_spellings.chain(labelled.iter().map(|rule| spellings(rule))).collect(),
            &["ll1"],
        );
        let mut names = names.into_iter();
        let structs = kinds.into_iter().zip(names.by_ref()).collect();
        let enums = labelled.into_iter().zip(names).collect();
        Self { emitter, reductions, kinds_of, structs, enums }
    }

    /// Whether a symbol holds only literals, which drop out of a binding as they do of a value.
    fn is_padding(&self, slot: Slot) -> bool {
        let grammar = self.emitter.grammar;
        match slot {
            Slot::Terminal(terminal) => grammar.terminals[terminal].kind == TerminalKind::Literal,
            Slot::Rule(rule) => {
                let mut operands =
                    self.reductions[rule].iter().flat_map(|reduction| &reduction.operands);
                matches!(grammar.rules[rule].origin, Origin::Helper { .. })
                    && operands.all(|operand| operand.slot == slot || self.is_padding(operand.slot))
            }
        }
    }

    fn add_target(&self, slot: Slot, target: &mut Target<'a>) {
        let mut seen = Set::from_iter([slot]);
        let mut pending = vec![slot];
        while let Some(slot) = pending.pop() {
            let rule = match slot {
                Slot::Terminal(terminal) => {
                    target.children.insert(Child::Token(terminal));
                    continue;
                }
                Slot::Rule(rule) => rule,
            };
            if self.reductions[rule].iter().all(|reduction| reduction.node.is_some()) {
                target.children.insert(Child::Rule(rule_name(self.emitter.grammar, rule)));
                continue;
            }
            for reduction in &self.reductions[rule] {
                let mut slots: Vec<_> =
                    reduction.operands.iter().map(|operand| operand.slot).collect();
                match (&reduction.node, &reduction.meaning) {
                    (Some(label), _) => {
                        target.children.insert(Child::Label(label));
                        continue;
                    }
                    (None, Meaning::SoftName(_)) => continue,
                    (None, Meaning::NextItem | Meaning::PreviousItem) => {
                        slots = vec![slots[0], slots[slots.len() - 1]]
                    }
                    _ if slots.iter().all(|&slot| self.is_padding(slot)) => {}
                    _ => slots.retain(|&slot| !self.is_padding(slot)),
                }
                target.has_padding |= slots.len() < reduction.operands.len();
                target.is_many |= slots.len() > 1;
                pending.extend(slots.into_iter().filter(|&slot| seen.insert(slot)));
            }
        }
    }

    fn structure(&self, kind: &'a str, name: &Ident) -> TokenStream {
        let emitter = self.emitter;
        let mut targets: Map<&str, Target<'a>> = Map::new();
        let alternatives = emitter.alternatives_of[kind].iter();
        for operand in alternatives.flat_map(|&id| &emitter.grammar.reductions[id].operands) {
            if let Some(binding) = &operand.binding {
                self.add_target(operand.slot, targets.get_or_default(&binding.name));
            }
        }
        let accessors: Vec<_> =
            targets.iter().map(|(binding, target)| self.accessor(kind, binding, target)).collect();
        let accessors =
            (!accessors.is_empty()).then(|| quote!(impl<'tree> #name<'tree> { #(#accessors)* }));
        let (doc, node_kind) = (emitter.node_doc(kind), &emitter.names.nodes[kind]);
        let [cast, node] = ["cast", "node"].map(|method| self.method(kind, method));
        quote! {
            #doc
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub struct #name<'tree> { node: ll1::Node<'tree> }
            wraps_node!(#name, #node_kind, #cast, #node);
            #accessors
        }
    }

    /// A binding keeps its name, and a method of ours gives way.
    fn method(&self, kind: &str, name: &str) -> Ident {
        let bindings = &self.emitter.parser.shapes.bindings[kind];
        let mut name = name.to_owned();
        while bindings.contains(&name) {
            name.push('_');
        }
        format_ident!("{name}")
    }

    fn accessor(&self, kind: &str, binding: &str, target: &Target<'a>) -> TokenStream {
        let emitter = self.emitter;
        let field = Literal::u8_unsuffixed(emitter.parser.shapes.field(kind, binding));
        let view = match &target.children[..] {
            [Child::Rule(rule)] if self.enums.contains_key(rule) => {
                Some((&self.enums[rule], format_ident!("cast")))
            }
            [Child::Rule(kind) | Child::Label(kind)] => {
                Some((&self.structs[kind], self.method(kind, "cast")))
            }
            _ => None,
        };
        let (item, filter) = match view {
            Some((view, cast)) => (quote!(#view<'tree>), quote!(.filter_map(#view::#cast))),
            None if target.has_padding => {
                let kinds = target.children.iter().flat_map(|child| self.patterns(*child));
                let filter = quote!(.filter(|node| matches!(node.kind(), #(#kinds)|*)));
                (quote!(ll1::Node<'tree>), filter)
            }
            None => (quote!(ll1::Node<'tree>), TokenStream::new()),
        };
        let doc = emitter.printer.doc(&[], &format!("The binding {}.", in_backticks(binding)));
        let (ty, first) = match target.is_many {
            true => (quote!(impl ll1::Iterator<Item = #item> + ll1::Clone), quote!()),
            false => (quote!(ll1::Option<#item>), quote!(.next())),
        };
        let name = ident(binding);
        quote!(#doc pub fn #name(self) -> #ty { ll1::bound(self.node, #field) #filter #first })
    }

    fn patterns(&self, child: Child<'a>) -> Vec<TokenStream> {
        let names = &self.emitter.names;
        let node = |kind: &str| {
            let kind = &names.nodes[kind];
            quote!(ll1::NodeKind::#kind)
        };
        match child {
            Child::Token(terminal) => {
                let token = &names.tokens[terminal];
                vec![quote!(ll1::NodeKind::Token(ll1::TokenKind::#token))]
            }
            Child::Rule(rule) => self.kinds_of[rule].iter().map(|kind| node(kind)).collect(),
            Child::Label(kind) => vec![node(kind)],
        }
    }

    fn enumeration(&self, rule: &str, name: &Ident) -> TokenStream {
        let emitter = self.emitter;
        let (labels, others): (Vec<&str>, Vec<&str>) =
            self.kinds_of[rule].iter().partition(|kind| self.structs.contains_key(**kind));
        let reserved: &[&str] = if others.is_empty() { &[] } else { &["Other"] };
        let variants = distinct(labels.iter().map(|label| spellings(label)).collect(), reserved);
        let docs = labels.iter().map(|label| emitter.node_doc(label));
        let views: Vec<_> = labels.iter().map(|label| &self.structs[label]).collect();
        let kinds = labels.iter().map(|label| &emitter.names.nodes[*label]);
        let other_kind: Vec<_> = others.iter().map(|kind| &emitter.names.nodes[*kind]).collect();
        let other: Vec<_> = others.iter().map(|_| quote!(Other)).collect();
        let definition =
            emitter.grammar.rules.ids().find(|&id| rule_name(emitter.grammar, id) == rule);
        let written = definition.map_or(&[][..], |id| &emitter.grammar.rules[id].doc);
        let doc =
            emitter.printer.doc(written, &format!("Any alternative of {}.", in_backticks(rule)));
        quote! {
            #doc
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum #name<'tree> {
                #(#docs #variants(#views<'tree>),)*
                #(#[doc = " An alternative with no label."] #other(ll1::Node<'tree>),)*
            }

            impl<'tree> #name<'tree> {
                /// The view of `node`, if it is of one of these kinds.
                pub fn cast(node: ll1::Node<'tree>) -> ll1::Option<Self> {
                    match node.kind() {
                        #(ll1::NodeKind::#kinds => Some(Self::#variants(#views { node })),)*
                        #(ll1::NodeKind::#other_kind => Some(Self::Other(node)),)*
                        _ => None,
                    }
                }

                /// The node itself.
                pub fn node(self) -> ll1::Node<'tree> {
                    match self {
                        #(Self::#variants(view) => view.node,)*
                        #(Self::#other(node) => node,)*
                    }
                }
            }
        }
    }
}
