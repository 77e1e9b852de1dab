//! The grammar with `S' -> S` added, and the dotted productions that LR and Earley items are made
//! of.

use std::collections::HashSet;

use crate::Spelling;
use ll1gen_grammar::{
    Grammar, Id, IdVec, Occurrence, Production, ProductionId, RuleId, Slot, Symbol, id_type,
};

id_type!(
    /// A production with a dot in it. Those of one production have consecutive ids.
    DotId
);

impl DotId {
    pub fn advanced(self) -> Self {
        Self::new(self.index() + 1)
    }

    pub fn retreated(self) -> Self {
        Self::new(self.index() - 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Dot {
    pub production: ProductionId,
    pub lhs: RuleId,
    /// How many symbols stand before the dot.
    pub position: usize,
    pub next: Option<Slot>,
}

pub struct Augmented {
    /// The ids of the original hold. The new rules, one for each entry, come last and are the entries.
    pub grammar: Grammar,
    pub dots: IdVec<DotId, Dot>,
    pub first_dots: IdVec<ProductionId, DotId>,
    own_productions: usize,
}

impl Augmented {
    pub fn new(original: &Grammar) -> Self {
        let mut grammar = original.clone();
        let rule_names = original.rules.iter().map(|rule| rule.name.clone());
        let terminal_names = original.terminals.iter().map(|t| t.name.clone());
        let mut names: HashSet<String> = rule_names.chain(terminal_names).collect();
        for (index, &entry) in original.entries.iter().enumerate() {
            let mut rule = original.rules[entry].clone();
            while !names.insert(rule.name.clone()) {
                rule.name.push('\'');
            }
            rule.productions.clear();
            let span = rule.span;
            let start = grammar.rules.push(rule);
            let rhs = vec![Occurrence::new(Symbol::Rule(entry), span)];
            grammar.add_production(Production::new(start, rhs, span));
            grammar.entries[index] = start;
        }
        let (mut dots, mut first_dots) = (IdVec::new(), IdVec::new());
        for (id, production) in grammar.productions.enumerate() {
            first_dots.push(DotId::new(dots.len()));
            let slots = production.rhs.iter().filter_map(|it| {
                let rule = it.rule().map(Slot::Rule);
                rule.or(it.terminal().map(Slot::Terminal))
            });
            for (position, next) in slots.map(Some).chain([None]).enumerate() {
                dots.push(Dot { production: id, lhs: production.lhs, position, next });
            }
        }
        Self { grammar, dots, first_dots, own_productions: original.productions.len() }
    }

    /// `S' -> • S` for each entry.
    pub fn start_dots(&self) -> Vec<DotId> {
        let added = self.first_dots.iter().skip(self.own_productions);
        added.copied().collect()
    }

    pub fn is_added(&self, production: ProductionId) -> bool {
        production.index() >= self.own_productions
    }

    /// The symbols after the dot.
    pub fn rest(&self, dot: DotId) -> impl Iterator<Item = Slot> + '_ {
        (dot.index()..).map_while(|index| self.dots[DotId::new(index)].next)
    }

    pub fn last_dot(&self, production: ProductionId) -> DotId {
        let first = self.first_dots[production];
        DotId::new(first.index() + self.rest(first).count())
    }

    /// `E -> E • + T`
    pub fn dot_text(&self, id: DotId, spelling: &Spelling<'_>) -> String {
        let dot = self.dots[id];
        let mut words = spelling.rhs(&self.grammar.productions[dot.production]);
        words.insert(dot.position, "•");
        format!("{} -> {}", self.grammar.rules[dot.lhs].name, words.join(" "))
    }
}
