//! The LL(1) table, row by row, and what else the driver asks about a rule.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::ParserEmitter;
use super::events::Arms;
use super::lexer_table::number;
use super::names::{Numbered, camel_case, private};
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Condition, Grammar, Marker, MarkerId, Meaning, Origin, Production, ProductionId, RuleId, Symbol,
};
use ll1gen_plan::machine::{Chore, EmptyAt, Listed};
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
        let variant = match (&reduction.node, &reduction.meaning) {
            (Some(label), _) if reduction.labelled => &camel_case(label),
            (_, Meaning::Absent | Meaning::NoItems) => "None",
            (_, Meaning::FirstItem) => "First",
            (_, Meaning::NextItem | Meaning::PreviousItem) => "Next",
            _ => "",
        };
        let late = if grammar.markers[id].past.is_empty() { "" } else { "Late" };
        let rule = private(&grammar.rules[reduction.rule].name);
        (id, names.next(&format!("{rule}{variant}{late}")))
    };
    Set::from_iter(used).into_iter().map(name).collect()
}

impl ParserEmitter<'_> {
    /// For a driver that runs actions: a name for each chore that is more than a marker.
    pub fn other_chore_names(&self) -> Map<Chore, Ident> {
        let mut names = Numbered::default();
        self.markers.values().for_each(|it| _ = names.next(&it.to_string()));
        let named = self.chores().into_iter().filter_map(|chore| {
            let name = match &chore {
                Chore::Reduce(_, EmptyAt::LastToken) => return None,
                Chore::Reduce(marker, _) => &format!("{}AtNext", self.markers[marker]),
                Chore::Anchor(_) => "Anchor",
                Chore::Nest => "Nest",
                Chore::Unnest => "Unnest",
            };
            let name = names.next(name);
            Some((chore, name))
        });
        named.collect()
    }

    pub fn rule(&self, rule: RuleId) -> TokenStream {
        self.rule_after(quote!(R), rule)
    }

    pub fn rule_after(&self, ty: TokenStream, rule: RuleId) -> TokenStream {
        let name = &self.names.rules[rule];
        let numbered = self.numbers.as_ref().map(|it| number(it.rules[rule]));
        numbered.map_or_else(|| quote!(#ty::#name), |it| quote!(#ty(#it)))
    }

    pub fn marker(&self, marker: MarkerId) -> TokenStream {
        let name = &self.markers[&marker];
        let chore = Chore::Reduce(marker, EmptyAt::LastToken);
        let numbered =
            self.numbers.as_ref().and_then(|it| it.chores.get(&chore)).map(|&it| number(it));
        numbered.map_or_else(|| quote!(A::#name), |it| quote!(A(#it)))
    }

    /// `None` if the table leaves it out.
    pub fn chore(&self, chore: &Chore) -> Option<TokenStream> {
        match (&self.numbers, chore) {
            (Some(numbers), _) => {
                numbers.chores.get(chore).map(|&it| number(it)).map(|it| quote!(A(#it)))
            }
            (None, _) if self.other_chores.contains_key(chore) => {
                self.other_chores.get(chore).map(|it| quote!(A::#it))
            }
            (None, &Chore::Reduce(marker, _)) => Some(self.marker(marker)),
            (None, _) => None,
        }
    }

    pub fn live_rules(&self) -> impl Iterator<Item = RuleId> + Clone {
        self.grammar.rules.ids().filter(|&rule| !self.grammar.rules[rule].productions.is_empty())
    }

    pub fn steps(&self, production: ProductionId) -> TokenStream {
        let steps = self.machine.listing[production].iter().filter_map(|listed| {
            let (step, argument) = match listed {
                Listed::Take(terminal) => (quote!(Take), self.token(*terminal)),
                Listed::Expand(rule) => (quote!(Expand), self.rule(*rule)),
                Listed::Do(chore) => (quote!(Reduce), self.chore(chore)?),
            };
            Some(quote!(#step(#argument)))
        });
        quote!(&[#(#steps),*])
    }

    pub fn table(&self) -> TokenStream {
        let (items, rows) =
            self.numbers.as_ref().map_or_else(|| self.named_table(), |it| self.packed_table(it));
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
        let lacks_phrase = self.live_rules().any(|it| self.parser.phrases[it].is_none());
        let no_phrase = (lacks_phrase || self.features.packed).then(|| quote!(_ => None,));
        let rule_words = self.features.words.then(|| self.rule_words());
        let shapes = self.features.trees.then(|| self.shapes());
        quote! {
            use self::{Reduction as A, Rule as R};
            use super::step::Step::{self, Expand, Reduce, Take};
            use super::sets::*;

            #items

            impl Tables {
                #rows

                /// What errors call the tokens that start a rule, and the rule with just those tokens.
                pub fn phrase(&self, rule: Rule) -> Option<(&'static str, Rule)> {
                    match rule { #(#phrases)* #no_phrase }
                }

                #rule_words
                #shapes
            }
        }
    }

    /// Its types, and its methods.
    fn named_table(&self) -> (TokenStream, TokenStream) {
        let rules = self.live_rules().map(|rule| &self.names.rules[rule]);
        let markers = self.markers.values().chain(self.other_chores.values());
        let rows = Vec::from_iter(self.live_rules().filter_map(|rule| self.row(rule)));
        let other_rows =
            (rows.len() < self.live_rules().count()).then(|| quote!(_ => return None,));
        let by_outcome = self.features.outcomes.then(|| self.by_outcome());
        let shortest = self.features.repairs().then(|| self.shortest());
        let items = quote! {
            #[derive(Clone, Copy, PartialEq, Eq)]
            pub enum Rule { #(#rules,)* }

            /// The end of an alternative as written. A late one lies a few symbols past that end.
            #[derive(Clone, Copy, PartialEq, Eq)]
            pub enum Reduction { #(#markers,)* }
        };
        let methods = quote! {
            /// The table, with the reductions that run the actions.
            pub fn predict(&self, rule: Rule, lookahead: T) -> Option<&'static [Step]> {
                let steps: &[Step] = match rule { #(#rows)* #other_rows };
                Some(steps)
            }

            #by_outcome
            #shortest
        };
        (items, methods)
    }

    /// `None` for a rule that no token chooses for.
    fn row(&self, rule: RuleId) -> Option<TokenStream> {
        let (mut cells, mut otherwise) = (Vec::new(), None);
        for &id in &self.grammar.rules[rule].productions {
            let (production, tokens) =
                (&self.grammar.productions[id], &self.parser.analysis.table.predict[id]);
            let (tokens, steps) = match &production.condition {
                Condition::Otherwise { errors } => {
                    otherwise = Some(self.steps(id));
                    (errors, quote!(return None))
                }
                _ => (tokens, self.steps(id)),
            };
            if !tokens.is_empty() {
                let lookaheads = self.lookaheads(tokens, rule);
                cells.push(quote!(#lookaheads => #steps,));
            }
        }
        let name = self.rule(rule);
        match otherwise {
            _ if self.is_outcome(rule) => None,
            None if cells.is_empty() => None,
            Some(steps) if cells.is_empty() => Some(quote!(#name => #steps,)),
            _ => {
                let otherwise = otherwise.unwrap_or(quote!(return None));
                Some(quote!(#name => match lookahead { #(#cells)* _ => #otherwise, },))
            }
        }
    }

    pub fn is_outcome(&self, rule: RuleId) -> bool {
        matches!(self.grammar.rules[rule].origin, Origin::Outcome { .. })
    }

    /// The pattern for an arm of a branch. The last arm takes what is left.
    pub fn outcomes(&self, production: &Production, is_last: bool) -> TokenStream {
        match &production.condition {
            Condition::Outcomes(outcomes) if !is_last => {
                let outcomes = outcomes.iter().map(|&it| self.rule(it));
                quote!(#(#outcomes)|*)
            }
            _ => quote!(_),
        }
    }

    fn by_outcome(&self) -> TokenStream {
        let branches = self.live_rules().filter(|&it| self.grammar.is_branch(it)).map(|rule| {
            let count = self.grammar.rules[rule].productions.len();
            let arms = (1..).zip(&self.grammar.rules[rule].productions).map(|(number, &id)| {
                let outcomes = self.outcomes(&self.grammar.productions[id], number == count);
                let steps = self.steps(id);
                quote!(#outcomes => #steps,)
            });
            let rule = self.rule(rule);
            quote!(#rule => match outcome.unwrap_or(rule) { #(#arms)* },)
        });
        let outcomes = Vec::from_iter(
            self.live_rules().filter(|&it| self.is_outcome(it)).map(|it| self.rule(it)),
        );
        let body = match outcomes[..] {
            [] => quote!(let _ = (rule, outcome); None),
            _ => quote! {
                let steps: &[Step] = match rule {
                    #(#outcomes)|* => { *outcome = Some(rule); &[] }
                    #(#branches)*
                    _ => return None,
                };
                Some(steps)
            },
        };
        quote! {
            pub fn has_outcomes(&self) -> bool { true }

            /// The rows that set an outcome, and those that branch on it.
            pub fn by_outcome(&self, rule: Rule, outcome: &mut Option<Rule>) -> Option<&'static [Step]> { #body }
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
        quote! {
            /// What errors call a token that starts a rule, by the grammar's `as` words.
            pub fn rule_words(&self, rule: Rule, lookahead: T) -> Option<super::alloc::vec::Vec<&'static str>> {
                match (rule, lookahead) { #(#arms)* _ => None, }
            }
        }
    }

    fn shortest(&self) -> TokenStream {
        let shortest = Vec::from_iter(self.live_rules().filter_map(|rule| {
            let production = self.parser.completions[rule]?;
            let (rule, steps) = (self.rule(rule), self.steps(production));
            (!self.grammar.productions[production].rhs.is_empty()).then(|| quote!(#rule => #steps,))
        }));
        let empty = (shortest.len() < self.live_rules().count()).then(|| quote!(_ => &[],));
        quote! {
            /// The production with which repair completes a rule.
            pub fn shortest(&self, rule: Rule) -> &'static [Step] {
                match rule { #(#shortest)* #empty }
            }
        }
    }

    fn shapes(&self) -> TokenStream {
        let (mut shapes, mut is_whole) = (Arms::default(), !self.features.packed);
        for (name, chore) in self.named_chores() {
            let shape = self.chore_shape(&chore);
            is_whole &= shape.is_some();
            shapes.add(name, shape.unwrap_or_default());
        }
        let shapes = shapes.written();
        let unchanged = (!is_whole).then(|| quote!(_ => Shape(Keep, &[], &[]),));
        quote! {
            #[inline(always)]
            pub fn shape(&self, reduction: Reduction) -> super::step::Shape<'static> {
                use super::step::{Closing::*, Operand::*, Shape};
                use NodeKind as N;
                match reduction { #(#shapes)* #unchanged }
            }
        }
    }

    pub fn chore_shape(&self, chore: &Chore) -> Option<TokenStream> {
        let Chore::Reduce(marker, _) = chore else { return None };
        self.shape(&self.grammar.markers[*marker])
    }

    /// `None` if the tree stays as it is.
    pub fn shape(&self, marker: &Marker) -> Option<TokenStream> {
        let (shapes, reduction) = (&self.parser.shapes, &self.grammar.reductions[marker.reduction]);
        let closing = match shapes.closing(reduction) {
            Closing::Keep => return None,
            Closing::Gather => quote!(Gather),
            Closing::Rename(name) => {
                let name = self.token(name);
                quote!(Rename(#name))
            }
            Closing::Node(kind, width) => {
                let variant = if width == Width::One { quote!(Node) } else { quote!(NodeInMany) };
                let kind = &self.names.nodes[kind];
                quote!(#variant(N::#kind))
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
        Some(quote!(Shape(#closing, &[#(#operands),*], &[#(#later),*])))
    }
}
