//! ACTION and GOTO, with precedence applied as in yacc.
//!
//! Under `%left +`, the state with `E -> E + E •` and `E -> E • + E` could both reduce and shift on
//! `+`. The two levels are equal and group to the left, so the shift goes.

use super::Kind;
use super::automaton::{Automaton, Item, StateId};
use crate::augmented::Augmented;
use crate::spelling::columns;
use crate::{Limit, Progress};
use ll1gen_grammar::analysis::{Firsts, follow_sets};
use ll1gen_grammar::{
    Grammar, IdVec, ProductionId, Resolution, RuleId, Slot, TerminalId, TerminalSet, resolve,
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
    pub(crate) settled: usize,
}

impl Table {
    pub fn has_conflicts(&self) -> bool {
        !self.conflicts.is_empty()
    }

    pub fn new(grammar: &Grammar, kind: Kind, progress: &dyn Progress) -> Result<Self, Limit> {
        let augmented = Augmented::new(grammar);
        let firsts = Firsts::new(&augmented.grammar);
        let follow = follow_sets(&augmented.grammar, &firsts);
        let every_terminal: TerminalSet = columns(grammar).into_iter().collect();
        let automaton = Automaton::new(augmented, &firsts, kind, progress)?;
        let augmented = &automaton.augmented;
        let reduced_on = |rule: RuleId, lookaheads| match kind {
            // `S -> E • $` is no complete item: it waits for the end of input.
            Kind::Lr0 if grammar.end_marked == Some(rule) => TerminalSet::of(TerminalId::END),
            Kind::Lr0 => every_terminal.clone(),
            Kind::Slr => follow[rule].clone(),
            Kind::Lalr | Kind::Lr1 => lookaheads,
        };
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
                        let next = rhs.filter(|it| !it.is_marker()).nth(dot.position);
                        if next.is_some_and(|it| !it.reading.greedy) {
                            ungreedy.insert(terminal);
                        }
                        row.shifts.insert(terminal);
                        continue;
                    }
                    None if augmented.is_added(dot.production) => {
                        (Action::Accept, TerminalSet::of(TerminalId::END))
                    }
                    None => (Action::Reduce(dot.production), reduced_on(dot.lhs, lookaheads)),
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

    pub(crate) fn state_count(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn conflict_count(&self) -> usize {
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

    /// Decides between shifting and reducing where two levels or `%greedy` do. As in Bison, a shift
    /// that has lost to one reduction no longer competes with the next, and an error beats what is left.
    fn settle(&mut self, grammar: &Grammar, ungreedy: &TerminalSet) {
        let mut errors = TerminalSet::new();
        for (action, lookaheads) in &mut self.reductions {
            let Action::Reduce(id) = *action else { continue };
            let production = &grammar.productions[id];
            let level = grammar.level_of(production.level, &production.rhs);
            for terminal in lookaheads.intersection(&self.shifts).iter() {
                let greedy = (!ungreedy.contains(terminal)).then_some(Resolution::Shift);
                let resolution = resolve(level, grammar.terminals[terminal].level).or(greedy);
                if matches!(resolution, Some(Resolution::Shift | Resolution::Error)) {
                    lookaheads.remove(terminal);
                }
                if matches!(resolution, Some(Resolution::Reduce | Resolution::Error)) {
                    self.shifts.remove(terminal);
                }
                if resolution == Some(Resolution::Error) {
                    errors.insert(terminal);
                }
            }
        }
        let errors = errors.difference(&self.contested());
        self.reductions.iter_mut().for_each(|it| it.1 = it.1.difference(&errors));
    }
}
