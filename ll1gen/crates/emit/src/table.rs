//! The LL(1) table, row by row, and what else the driver asks about a rule.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::ParserEmitter;
use super::names::{Numbered, camel_case, private};
use super::runtime::Feature;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{Grammar, Marker, MarkerId, Meaning, Production, RuleId, Symbol};
use ll1gen_plan::{Closing, Width};

/// A name for each marker in use.
pub(super) fn marker_names(grammar: &Grammar) -> Map<MarkerId, Ident> {
    let items = grammar.productions.iter().flat_map(|production| &production.rhs);
    let used = items.filter_map(|item| {
        if let Symbol::Reduce(marker) = item.symbol { Some(marker) } else { None }
    });
    let mut names = Numbered::default();
    let name = |id: MarkerId| {
        let reduction = grammar.reduction_of(id);
        let label =
            reduction.node.as_ref().filter(|_| reduction.labelled).map(|label| camel_case(label));
        let variant = label.unwrap_or_else(|| {
            let variant = match reduction.meaning {
                Meaning::Absent | Meaning::NoItems => "None",
                Meaning::FirstItem => "First",
                Meaning::NextItem => "Next",
                _ => "",
            };
            variant.to_owned()
        });
        let late = if grammar.markers[id].past.is_empty() { "" } else { "Late" };
        (
            id,
            names.next(&format!("{}{variant}{late}", private(&grammar.rules[reduction.rule].name))),
        )
    };
    Set::from_iter(used).into_iter().map(name).collect()
}

impl ParserEmitter<'_> {
    pub fn rule(&self, rule: RuleId) -> TokenStream {
        let name = &self.names.rules[rule];
        quote!(R::#name)
    }

    pub fn marker(&self, marker: MarkerId) -> TokenStream {
        let name = &self.markers[&marker];
        quote!(A::#name)
    }

    fn live_rules(&self) -> impl Iterator<Item = RuleId> + Clone {
        self.grammar.rules.ids().filter(|&rule| !self.grammar.rules[rule].productions.is_empty())
    }

    fn steps(&self, production: &Production) -> TokenStream {
        let steps = production.rhs.iter().map(|item| {
            let (step, argument) = match item.symbol {
                Symbol::Terminal(terminal) => (quote!(Take), self.token(terminal)),
                Symbol::Rule(rule) => (quote!(Expand), self.rule(rule)),
                Symbol::Reduce(marker) => (quote!(Reduce), self.marker(marker)),
            };
            quote!(#step(#argument))
        });
        quote!(&[#(#steps),*])
    }

    pub fn table(&self) -> TokenStream {
        let (grammar, gap) = (self.grammar, self.printer.gap());
        let rules = self.live_rules().map(|rule| &self.names.rules[rule]);
        let markers = self.markers.values();
        let rows = self.live_rules().map(|rule| {
            let cells = grammar.rules[rule].productions.iter().filter_map(|&id| {
                let lookaheads =
                    Some(&self.parser.analysis.table.predict[id]).filter(|set| !set.is_empty())?;
                let production = &grammar.productions[id];
                let comment = self.printer.comment(&grammar.production_text(production));
                let (lookaheads, steps) =
                    (self.lookaheads(lookaheads, rule), self.steps(production));
                Some(quote!(#comment #lookaheads => #steps,))
            });
            let rule = self.rule(rule);
            quote!(#rule => match lookahead { #(#cells)* _ => return None, },)
        });
        let mut phrases: Map<_, Vec<_>> = Map::new();
        for rule in self.live_rules() {
            if let Some(phrase) = &self.parser.phrases[rule] {
                phrases.get_or_default((phrase.starts_like, &phrase.words)).push(self.rule(rule));
            }
        }
        let phrases = phrases.into_iter().map(|((starts_like, words), rules)| {
            let starts_like = self.rule(starts_like);
            quote!(#(#rules)|* => Some((#words, #starts_like)),)
        });
        let no_phrase = self
            .live_rules()
            .any(|it| self.parser.phrases[it].is_none())
            .then(|| quote!(_ => None,));
        let rule_words = self.features.has(Feature::Words).then(|| self.rule_words());
        let for_trees = self.features.has(Feature::Trees).then(|| self.tree_tables());
        quote! {
            #gap
            use self::{Reduction as A, Rule as R};
            use super::step::Step::{self, Expand, Reduce, Take};
            use super::sets::*;

            #gap
            #[derive(Clone, Copy, PartialEq, Eq)]
            pub enum Rule { #(#rules,)* }

            #gap
            /// The end of an alternative as written. A late one lies a few symbols past that end.
            #[derive(Clone, Copy, PartialEq, Eq)]
            pub enum Reduction { #(#markers,)* }

            #gap
            impl Tables {
                /// The LL(1) table.
                pub fn predict(&self, rule: Rule, lookahead: T) -> Option<&'static [Step]> {
                    let steps: &[Step] = match rule { #(#rows)* };
                    Some(steps)
                }

                #gap
                /// What errors call the tokens that start a rule, and the rule with just those tokens.
                pub fn phrase(&self, rule: Rule) -> Option<(&'static str, Rule)> {
                    match rule { #(#phrases)* #no_phrase }
                }

                #rule_words
                #for_trees
            }
        }
    }

    fn rule_words(&self) -> TokenStream {
        let mut rules: Map<_, Vec<_>> = Map::new();
        for rule in self.live_rules() {
            for named in &self.parser.rule_words[rule] {
                let tokens: Vec<_> = named.tokens.iter().collect();
                rules.get_or_default((&named.words, tokens)).push((rule, &named.tokens));
            }
        }
        let arms = rules.iter().map(|((words, _), rules)| {
            let lookaheads = self.lookaheads(rules[0].1, rules[0].0);
            let rules = rules.iter().map(|&(rule, _)| self.rule(rule));
            quote!((#(#rules)|*, #lookaheads) => Some([#(#words),*].into()),)
        });
        let gap = self.printer.gap();
        quote! {
            #gap
            /// What errors call a token that starts a rule, by the grammar's `as` words.
            pub fn rule_words(&self, rule: Rule, lookahead: T) -> Option<super::alloc::vec::Vec<&'static str>> {
                match (rule, lookahead) { #(#arms)* _ => None, }
            }
        }
    }

    fn tree_tables(&self) -> TokenStream {
        let (grammar, gap) = (self.grammar, self.printer.gap());
        let shortest = self.live_rules().filter_map(|rule| {
            let production = &grammar.productions[self.parser.shortest.production(rule)?];
            let (rule, steps) = (self.rule(rule), self.steps(production));
            (!production.rhs.is_empty()).then(|| quote!(#rule => #steps,))
        });
        let shapes = self.markers.keys().filter_map(|&id| {
            let (marker, shape) = (self.marker(id), self.shape(&grammar.markers[id])?);
            Some(quote!(#marker => #shape,))
        });
        let (shortest, shapes): (Vec<_>, Vec<_>) = (shortest.collect(), shapes.collect());
        let empty = (shortest.len() < self.live_rules().count()).then(|| quote!(_ => &[],));
        let unchanged =
            (shapes.len() < self.markers.len()).then(|| quote!(_ => Shape(Keep, &[], &[]),));
        quote! {
            #gap
            /// The production with which repair completes a rule.
            pub fn shortest(&self, rule: Rule) -> &'static [Step] {
                match rule { #(#shortest)* #empty }
            }

            #gap
            #[inline(always)]
            pub fn shape(&self, reduction: Reduction) -> super::step::Shape<'static> {
                use super::step::{Operand::*, Outcome::*, Shape};
                use NodeKind as N;
                match reduction { #(#shapes)* #unchanged }
            }
        }
    }

    /// `None` if the tree stays as it is.
    pub fn shape(&self, marker: &Marker) -> Option<TokenStream> {
        let (shapes, reduction) = (&self.parser.shapes, &self.grammar.reductions[marker.reduction]);
        let outcome = match shapes.closing(reduction) {
            Closing::Keep => return None,
            Closing::Gather => quote!(Gather),
            Closing::Rename(name) => {
                let name = self.token(name);
                quote!(Rename(#name))
            }
            Closing::Node(kind, width) => {
                let kind = &self.names.nodes[kind];
                if width == Width::One {
                    quote!(Node(N::#kind))
                } else {
                    quote!(NodeInMany(N::#kind))
                }
            }
        };
        let operand = |(width, field): (Width, u8)| {
            let field = proc_macro2::Literal::u8_unsuffixed(field);
            match width {
                Width::Token => quote!(Token(#field)),
                Width::One => quote!(One(#field)),
                Width::Many => quote!(Many(#field)),
            }
        };
        let operands = shapes.operands(reduction).map(operand);
        let later = marker.past.iter().map(|&slot| operand((shapes.width(slot), 0)));
        Some(quote!(Shape(#outcome, &[#(#operands),*], &[#(#later),*])))
    }
}
