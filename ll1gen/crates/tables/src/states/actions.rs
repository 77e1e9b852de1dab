//! Settles the conflicts of the states: by levels as yacc does, and then by `%greedy`.

use super::automaton::{Automaton, StateId};
use ll1gen_grammar::{IdVec, ProductionId, Resolution, Symbol, TerminalId, TerminalSet, resolve};

/// A conflict that two levels settled.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub state: StateId,
    pub complete: ProductionId,
    pub token: TerminalId,
    pub resolution: Resolution,
}

pub struct Actions {
    pub decisions: Vec<Decision>,
    pub has_conflicts: bool,
}

impl Actions {
    /// Looks only at the states that a parser can still reach.
    pub fn new(automaton: &Automaton<'_>) -> Self {
        let mut actions = Self { decisions: Vec::new(), has_conflicts: false };
        let entries = automaton.bnf.grammar.entries.iter();
        let mut pending: Vec<_> = entries.map(|entry| automaton.starts[entry]).collect();
        let mut seen = IdVec::filled(false, automaton.states.len());
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut seen[id], true) {
                continue;
            }
            let (state, shifts) = (&automaton.states[id], actions.settle(automaton, id));
            let moves = state.moves.iter().filter(|it| match it.0 {
                Symbol::Terminal(token) => shifts.contains(token),
                _ => true,
            });
            pending.extend(moves.map(|it| it.1));
            pending.extend(state.calls.iter().map(|it| automaton.starts[&it.0]));
        }
        actions
    }

    /// Returns the tokens that are still shifted.
    fn settle(&mut self, automaton: &Automaton<'_>, id: StateId) -> TerminalSet {
        let (bnf, state) = (automaton.bnf, &automaton.states[id]);
        let mut shifts = state.shifts();
        let mut reductions = Vec::new();
        for &(complete, lookaheads) in &state.complete {
            let mut lookaheads = automaton.sets[lookaheads].clone();
            let production = &bnf.grammar.productions[complete];
            let level = bnf.grammar.yacc_level_of(production.level, &production.rhs);
            for token in lookaheads.intersection(&shifts).iter() {
                let is_greedy = |item| bnf.next(item).is_some_and(|it| it.reading.greedy);
                let resolution = resolve(level, bnf.grammar.terminals[token].level);
                self.decisions.extend(resolution.map(|resolution| Decision {
                    state: id,
                    complete,
                    token,
                    resolution,
                }));
                match resolution {
                    Some(Resolution::Shift) => lookaheads.remove(token),
                    Some(Resolution::Reduce) => shifts.remove(token),
                    Some(Resolution::Error) => {
                        lookaheads.remove(token);
                        shifts.remove(token);
                    }
                    None if automaton.shifting(id, token).all(is_greedy) => {
                        lookaheads.remove(token)
                    }
                    None => {}
                }
            }
            reductions.push(lookaheads);
        }
        let mut wanted = shifts.clone();
        for lookaheads in &reductions {
            self.has_conflicts |= wanted.intersects(lookaheads);
            wanted.insert_all(lookaheads);
        }
        shifts
    }
}
