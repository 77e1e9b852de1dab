//! The LL(1) table, by the textbook's algorithm: a production is chosen on FIRST of its right side
//! and, if that can be empty, on FOLLOW of its rule.

use super::{Firsts, left_recursive_groups};
use crate::{Condition, Grammar, IdVec, Origin, ProductionId, RuleId, TerminalId, TerminalSet};

/// Kept by production rather than by cell, so that its size follows the grammar's.
#[derive(Clone, Debug)]
pub struct Table {
    /// The lookaheads on which each production is chosen.
    pub predict: IdVec<ProductionId, TerminalSet>,
    /// One for each cell with several productions, by rule and then by terminal.
    pub conflicts: Vec<Conflict>,
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub rule: RuleId,
    pub terminal: TerminalId,
    pub productions: Vec<ProductionId>,
    pub kind: ConflictKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ConflictKind {
    FirstFirst,
    FirstFollow,
    LeftRecursion,
}

impl std::fmt::Display for ConflictKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::FirstFirst => "FIRST/FIRST",
            Self::FirstFollow => "FIRST/FOLLOW",
            Self::LeftRecursion => "left recursion",
        })
    }
}

impl Table {
    pub fn new(grammar: &Grammar, firsts: &Firsts, follow: &IdVec<RuleId, TerminalSet>) -> Self {
        let predict = grammar.productions.iter().map(|production| match &production.condition {
            Condition::Predicted => {
                let first = firsts.of_production(production);
                let mut lookaheads = first.lets_through(&follow[production.lhs]);
                lookaheads.insert_all(&first.terminals);
                lookaheads
            }
            Condition::Tokens(tokens) => tokens.clone(),
            _ => TerminalSet::new(),
        });
        let mut table = Self { predict: predict.collect(), conflicts: Vec::new() };
        let all = TerminalSet::from_iter(grammar.parser_terminals());
        for (id, production) in grammar.productions.enumerate() {
            if let Condition::Otherwise { errors } = &production.condition {
                let others = grammar.rules[production.lhs].productions.iter();
                table.predict[id] = others
                    .fold(all.difference(errors), |left, &it| left.difference(&table.predict[it]));
            }
        }
        table.conflicts = table.find_conflicts(grammar, firsts);
        table
    }

    pub fn cell<'a>(
        &'a self,
        grammar: &'a Grammar,
        rule: RuleId,
        terminal: TerminalId,
    ) -> impl Iterator<Item = ProductionId> + 'a {
        let productions = grammar.rules[rule].productions.iter().copied();
        productions.filter(move |&id| self.predict[id].contains(terminal))
    }

    /// The production that a parser takes. A row that sets an outcome leaves itself in `outcome`.
    pub fn choose(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        terminal: TerminalId,
        outcome: &mut Option<RuleId>,
    ) -> Option<ProductionId> {
        let mut productions = grammar.rules[rule].productions.iter().copied();
        if matches!(grammar.rules[rule].origin, Origin::Outcome { .. }) {
            *outcome = Some(rule);
            return productions.next();
        }
        productions.find(|&id| match &grammar.productions[id].condition {
            Condition::Outcomes(outcomes) => outcome.is_some_and(|it| outcomes.contains(&it)),
            _ => self.predict[id].contains(terminal),
        })
    }

    fn find_conflicts(&self, grammar: &Grammar, firsts: &Firsts) -> Vec<Conflict> {
        let mut group_of = IdVec::filled(None, grammar.rules.len());
        for group in left_recursive_groups(grammar, firsts) {
            group.iter().for_each(|&rule| group_of[rule] = Some(group[0]));
        }
        let is_left_recursive = |&id: &ProductionId| {
            let production = &grammar.productions[id];
            let group = group_of[production.lhs];
            let mut corners = firsts.leading(&production.rhs).iter().filter_map(|item| item.rule());
            group.is_some() && corners.any(|corner| group_of[corner] == group)
        };
        let mut conflicts = Vec::new();
        for (rule, definition) in grammar.rules.enumerate() {
            let (mut taken, mut contested) = (TerminalSet::new(), TerminalSet::new());
            for &id in &definition.productions {
                contested.insert_all(&taken.intersection(&self.predict[id]));
                taken.insert_all(&self.predict[id]);
            }
            for terminal in contested.iter() {
                let productions: Vec<_> = self.cell(grammar, rule, terminal).collect();
                let starters = productions.iter().filter(|&&id| {
                    firsts.of_production(&grammar.productions[id]).terminals.contains(terminal)
                });
                // Two empty alternatives both have ε in FIRST, so only one starter is FIRST/FOLLOW.
                let kind = match starters.count() {
                    _ if productions.iter().any(is_left_recursive) => ConflictKind::LeftRecursion,
                    1 => ConflictKind::FirstFollow,
                    _ => ConflictKind::FirstFirst,
                };
                conflicts.push(Conflict { rule, terminal, productions, kind });
            }
        }
        conflicts
    }
}
