//! A table with outcome rows as a plain grammar, for the procedures that know nothing of outcomes.
//!
//! Each row is copied for each outcome that a branch asks of it, and its lookaheads become guards:
//!
//! ```text
//! s -> x b     b -> p  after ⇒1  |  q  after ⇒2        s -> x[⇒1] p | x[⇒2] q
//! ```
//!
//! The result is no longer deterministic, but has just the parser's sentences and trees. Only a
//! question to the input goes both ways.

use std::collections::HashMap;

use ll1gen_grammar::analysis::{Shortest, Table};
use ll1gen_grammar::{
    Condition, Grammar, Occurrence, Origin, Production, Rule, RuleId, Symbol, TerminalSet,
};

/// A row, the outcome that it finds if it is a branch, and the one that it must leave, if any.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Version {
    row: RuleId,
    finds: Option<RuleId>,
    leaves: Option<RuleId>,
}

struct Copier<'a> {
    rows: &'a Grammar,
    plain: Grammar,
    copies: HashMap<Version, RuleId>,
    unfilled: Vec<(Version, RuleId)>,
}

pub(crate) fn outcome_free(rows: &Grammar, table: &Table) -> Grammar {
    let (copies, unfilled) = Default::default();
    let mut copier = Copier { rows, plain: rows.with_productions([]), copies, unfilled };
    for &row in &rows.entries {
        copier.copy(Version { row, finds: None, leaves: None });
    }
    let all = TerminalSet::from_iter(rows.parser_terminals());
    while let Some((copy, rule)) = copier.unfilled.pop() {
        for &id in &rows.rules[copy.row].productions {
            let production = &rows.productions[id];
            let unless = match &production.condition {
                Condition::Repair => continue,
                Condition::Answer(_) => TerminalSet::new(),
                Condition::Outcomes(it) if it.iter().any(|&it| Some(it) == copy.finds) => {
                    TerminalSet::new()
                }
                Condition::Outcomes(_) => continue,
                _ => all.difference(&table.predict[id]),
            };
            for rhs in copier.ways(&production.rhs, copy.finds, copy.leaves) {
                let unless = unless.clone();
                copier.plain.add_production(Production {
                    unless,
                    ..Production::new(rule, rhs, production.span)
                });
            }
        }
    }
    let mut plain = copier.plain;
    for rule in plain.rules.ids().collect::<Vec<_>>() {
        if let Origin::State { from, .. } | Origin::Branch { from } | Origin::Outcome { from } =
            plain.rules[rule].origin
        {
            plain.rules[rule].origin = Origin::Rewritten { from };
        }
    }
    let shortest = Shortest::new(&plain);
    let is_possible = |it: &&Production| it.rules().all(|rule| shortest.production(rule).is_some());
    plain.with_productions(plain.productions.iter().filter(is_possible).cloned())
}

impl Copier<'_> {
    fn copy(&mut self, copy: Version) -> RuleId {
        *self.copies.entry(copy).or_insert_with(|| {
            let name = |it: RuleId| &*self.rows.rules[it].name;
            let marks =
                String::from_iter([copy.finds, copy.leaves].into_iter().flatten().map(name));
            let rule = match &*marks {
                "" => copy.row,
                _ => self.plain.rules.push(Rule::new(
                    format!(
                        "{}[{}{marks}]",
                        name(copy.row),
                        if copy.finds.is_some() { "after " } else { "" }
                    ),
                    Origin::Rewritten { from: self.rows.written_rule(copy.row) },
                    self.rows.rules[copy.row].span,
                )),
            };
            self.unfilled.push((copy, rule));
            rule
        })
    }

    /// The ways to get through `rhs` from the outcome `finds` to `leaves`.
    fn ways(
        &mut self,
        rhs: &[Occurrence],
        finds: Option<RuleId>,
        leaves: Option<RuleId>,
    ) -> Vec<Vec<Occurrence>> {
        let (rows, mut done) = (self.rows, Vec::new());
        // How much of `rhs` is left, the outcome that it must leave, and what follows it, last first.
        let mut pending = vec![(rhs.len(), leaves, Vec::new())];
        while let Some((len, leaves, mut after)) = pending.pop() {
            let Some(&last) = rhs[..len].last() else {
                after.reverse();
                done.extend((leaves.is_none() || leaves == finds).then_some(after));
                continue;
            };
            let mut then = |needs, last: &[Occurrence]| {
                pending.push((len - 1, needs, [&after[..], last].concat()))
            };
            match last.symbol {
                Symbol::Reduce(_) => then(leaves, &[last]),
                Symbol::Terminal(_) if leaves.is_none() => then(None, &[last]),
                Symbol::Terminal(_) => {}
                Symbol::Rule(row) if matches!(rows.rules[row].origin, Origin::Outcome { .. }) => {
                    if leaves.is_none_or(|it| it == row) {
                        then(None, &[]);
                    }
                }
                Symbol::Rule(row) => {
                    let arms = rows.productions_of(row).filter_map(|it| match &it.condition {
                        Condition::Outcomes(outcomes) => Some(outcomes.iter().copied().map(Some)),
                        _ => None,
                    });
                    for finds in arms.flatten().chain((!rows.is_branch(row)).then_some(None)) {
                        let symbol = Symbol::Rule(self.copy(Version { row, finds, leaves }));
                        then(finds, &[Occurrence { symbol, ..last }]);
                    }
                }
            }
        }
        done
    }
}
