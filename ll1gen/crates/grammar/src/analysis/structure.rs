//! Which rules reach which, and how short their sentences get.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Firsts;
use super::graph::{self, Graph};
use crate::ordered::Sort;
use crate::{Grammar, IdVec, Occurrence, Production, ProductionId, RuleId, Symbol};

/// An edge from each rule to those that `targets` picks in its productions.
fn rule_graph(grammar: &Grammar, targets: impl Fn(&Production) -> Vec<RuleId>) -> Graph<RuleId> {
    grammar
        .rules
        .ids()
        .map(|rule| grammar.productions_of(rule).flat_map(&targets).collect())
        .collect()
}

/// An edge from each rule to those that it uses.
pub fn uses(grammar: &Grammar) -> Graph<RuleId> {
    rule_graph(grammar, |production| production.rules().collect())
}

/// Which rules an entry rule leads to.
pub fn reachable(grammar: &Grammar) -> IdVec<RuleId, bool> {
    graph::reach(&uses(grammar), grammar.entries.iter().copied())
}

impl Firsts {
    /// The items up to and including the first that cannot be empty.
    pub fn leading<'a>(&self, items: &'a [Occurrence]) -> &'a [Occurrence] {
        let solid = items.iter().position(|item| !self.is_nullable(item.symbol));
        solid.map_or(items, |position| &items[..=position])
    }

    /// The items from the last that cannot be empty.
    pub fn trailing<'a>(&self, items: &'a [Occurrence]) -> &'a [Occurrence] {
        &items[items.iter().rposition(|item| !self.is_nullable(item.symbol)).unwrap_or(0)..]
    }
}

/// An edge from each rule to those that can stand first in it, also behind nullable symbols.
pub fn left_corners(grammar: &Grammar, firsts: &Firsts) -> Graph<RuleId> {
    rule_graph(grammar, |production| {
        firsts.leading(&production.rhs).iter().filter_map(Occurrence::rule).collect()
    })
}

/// An edge from each rule to those that can stand last in it.
pub fn right_corners(grammar: &Grammar, firsts: &Firsts) -> Graph<RuleId> {
    rule_graph(grammar, |production| {
        let last = firsts.trailing(&production.rhs).iter();
        last.filter_map(Occurrence::rule).collect()
    })
}

/// The sets of rules that are left-recursive through each other.
pub fn left_recursive_groups(grammar: &Grammar, firsts: &Firsts) -> Vec<Vec<RuleId>> {
    graph::cycles(&left_corners(grammar, firsts))
}

/// The rules with `A ⇒+ A`.
pub fn cyclic_rules(grammar: &Grammar, firsts: &Firsts) -> Vec<RuleId> {
    let alone = rule_graph(grammar, |production| {
        let mut solid = production.symbols().filter(|&symbol| !firsts.is_nullable(symbol));
        match (solid.next(), solid.next()) {
            (None, _) => production.rules().collect(),
            (Some(Symbol::Rule(rule)), None) => vec![rule],
            _ => Vec::new(),
        }
    });
    let mut rules = graph::cycles(&alone).concat();
    rules.order();
    rules
}

/// The shortest sentence of each rule.
#[derive(Clone, Debug)]
pub struct Shortest {
    /// Its length, which saturates, and the production that it starts with.
    rules: IdVec<RuleId, Option<(usize, ProductionId)>>,
}

impl Shortest {
    /// Knuth's generalisation of Dijkstra's algorithm, so following the productions always ends.
    pub fn new(grammar: &Grammar) -> Self {
        let mut shortest = Self { rules: IdVec::filled(None, grammar.rules.len()) };
        let mut users = IdVec::filled(Vec::new(), grammar.rules.len());
        let mut unknown: IdVec<ProductionId, usize> = IdVec::new();
        let mut ready = BinaryHeap::new();
        for (id, production) in grammar.productions.enumerate() {
            production.rules().for_each(|rule| users[rule].push(id));
            unknown.push(production.rules().count());
            ready.extend(shortest.of_sequence(&production.rhs).map(|len| Reverse((len, id))));
        }
        while let Some(Reverse((len, id))) = ready.pop() {
            let rule = grammar.productions[id].lhs;
            if shortest.rules[rule].is_some() {
                continue;
            }
            shortest.rules[rule] = Some((len, id));
            for &user in &users[rule] {
                unknown[user] -= 1;
                if unknown[user] == 0 {
                    let len = shortest.of_sequence(&grammar.productions[user].rhs);
                    ready.extend(len.map(|len| Reverse((len, user))));
                }
            }
        }
        shortest
    }

    /// `None` if the rule derives no sentence.
    pub fn len(&self, rule: RuleId) -> Option<usize> {
        self.rules[rule].map(|(len, _)| len)
    }

    pub fn production(&self, rule: RuleId) -> Option<ProductionId> {
        self.rules[rule].map(|(_, production)| production)
    }

    pub fn of_sequence(&self, items: &[Occurrence]) -> Option<usize> {
        items.iter().try_fold(0usize, |sum, item| {
            Some(sum.saturating_add(match item.symbol {
                Symbol::Terminal(_) => 1,
                Symbol::Rule(rule) => self.len(rule)?,
                Symbol::Reduce(_) => 0,
            }))
        })
    }
}
