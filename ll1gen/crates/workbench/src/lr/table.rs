//! ACTION and GOTO, with precedence applied as in yacc.

use std::cmp::Ordering;

use super::Kind;
use super::automaton::{Automaton, Item, StateId};
use crate::augmented::Augmented;
use crate::spelling::columns;
use crate::{Limit, Progress};
use ll1gen_grammar::analysis::{Firsts, follow_sets};
use ll1gen_grammar::{
    Associativity, Grammar, IdVec, Level, ProductionId, Slot, TerminalId, TerminalSet,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Shift(StateId),
    Accept,
    Reduce(ProductionId),
}

/// Kept by action rather than by cell, so that its size follows the automaton's.
#[derive(Default)]
struct Row {
    shifts: TerminalSet,
    /// Accepting is among them.
    reductions: Vec<(Action, TerminalSet)>,
}

pub struct Table {
    pub(super) automaton: Automaton,
    rows: IdVec<StateId, Row>,
    /// The cells with several actions.
    pub(super) conflicts: Vec<(StateId, TerminalId)>,
    /// How many more there would be without the declarations.
    pub settled: usize,
}

impl Table {
    pub fn new(grammar: &Grammar, kind: Kind, progress: &dyn Progress) -> Result<Self, Limit> {
        let augmented = Augmented::new(grammar);
        let firsts = Firsts::new(&augmented.grammar);
        let follow = follow_sets(&augmented.grammar, &firsts);
        let every_terminal: TerminalSet = columns(grammar).into_iter().collect();
        let automaton = Automaton::new(augmented, &firsts, kind, progress)?;
        let augmented = &automaton.augmented;
        let (mut rows, mut conflicts, mut settled) = (IdVec::new(), Vec::new(), 0);
        for state in automaton.states.ids() {
            let mut row = Row::default();
            let mut ungreedy = TerminalSet::new();
            for Item { dot, lookaheads } in automaton.closure(state) {
                let dot = augmented.dots[dot];
                let reduction = match dot.next {
                    Some(Slot::Rule(_)) => continue,
                    Some(Slot::Terminal(terminal)) => {
                        let rhs = augmented.grammar.productions[dot.production].rhs.iter();
                        let item = rhs.filter(|item| !item.is_marker()).nth(dot.position);
                        if item.is_some_and(|item| !item.reading.greedy) {
                            ungreedy.insert(terminal);
                        }
                        row.shifts.insert(terminal);
                        continue;
                    }
                    None if augmented.is_added(dot.production) => {
                        (Action::Accept, TerminalSet::of(TerminalId::END))
                    }
                    None => (
                        Action::Reduce(dot.production),
                        match kind {
                            // `S -> E • $` is no complete item: it waits for the end of input.
                            Kind::Lr0 if grammar.end_marked == Some(dot.lhs) => {
                                TerminalSet::of(TerminalId::END)
                            }
                            Kind::Lr0 => every_terminal.clone(),
                            Kind::Slr => follow[dot.lhs].clone(),
                            Kind::Lalr | Kind::Lr1 => lookaheads,
                        },
                    ),
                };
                row.reductions.push(reduction);
            }
            row.reductions.sort();
            let undeclared = row.contested().len();
            row.settle(grammar, &ungreedy);
            let contested = row.contested();
            settled += undeclared - contested.len();
            conflicts.extend(contested.iter().map(|terminal| (state, terminal)));
            rows.push(row);
        }
        Ok(Self { automaton, rows, conflicts, settled })
    }

    pub fn state_count(&self) -> usize {
        self.rows.len()
    }

    pub fn conflict_count(&self) -> usize {
        self.conflicts.len()
    }

    pub(super) fn actions(&self, state: StateId, terminal: TerminalId) -> Vec<Action> {
        let row = &self.rows[state];
        let shifted = row.shifts.contains(terminal).then_some(Slot::Terminal(terminal));
        let shift = shifted.and_then(|symbol| self.target(state, symbol));
        let reductions = row.reductions.iter().filter(|(_, on)| on.contains(terminal));
        let reductions = reductions.map(|&(action, _)| action);
        shift.map(Action::Shift).into_iter().chain(reductions).collect()
    }

    pub(super) fn target(&self, state: StateId, symbol: Slot) -> Option<StateId> {
        let mut edges = self.automaton.states[state].edges.iter();
        edges.find(|edge| edge.0 == symbol).map(|edge| edge.1)
    }
}

impl Row {
    fn contested(&self) -> TerminalSet {
        let (mut taken, mut contested) = (self.shifts.clone(), TerminalSet::new());
        for (_, lookaheads) in &self.reductions {
            contested.insert_all(&taken.intersection(lookaheads));
            taken.insert_all(lookaheads);
        }
        contested
    }

    /// Decides between shifting and reducing where `%greedy` or two precedence levels do.
    fn settle(&mut self, grammar: &Grammar, ungreedy: &TerminalSet) {
        let mut unshifted = TerminalSet::new();
        for (action, lookaheads) in &mut self.reductions {
            let Action::Reduce(production) = *action else {
                continue;
            };
            let mut unreduced = TerminalSet::new();
            for terminal in lookaheads.intersection(&self.shifts).iter() {
                let levels = level(grammar, production).zip(grammar.terminals[terminal].level);
                let (shift, reduce) = match levels {
                    Some((ours, next)) => match (ours.rank.cmp(&next.rank), next.associativity) {
                        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => {
                            (true, false)
                        }
                        (Ordering::Greater, _) | (_, Associativity::Left) => (false, true),
                        (_, Associativity::None) => (false, false),
                    },
                    None => (true, ungreedy.contains(terminal)),
                };
                if !shift {
                    unshifted.insert(terminal);
                }
                if !reduce {
                    unreduced.insert(terminal);
                }
            }
            *lookaheads = lookaheads.difference(&unreduced);
        }
        self.shifts = self.shifts.difference(&unshifted);
    }
}

fn level(grammar: &Grammar, production: ProductionId) -> Option<Level> {
    let production = &grammar.productions[production];
    let mut terminals = production.rhs.iter().rev().filter_map(|item| item.terminal());
    production.level.or_else(|| terminals.find_map(|terminal| grammar.terminals[terminal].level))
}
