//! The shift-reduce parser, and its trace.
//!
//! Under `S -> a S | b`, on `a b`: shift `a`, shift `b`, reduce `S -> b`, reduce `S -> a S`,
//! accept.

use super::Table;
use super::automaton::StateId;
use super::table::Action;
use crate::budget::PARSING_STEPS;
use crate::format::{Block, Cell};
use crate::parse::{Derivation, Ending, Lexeme, View};
use crate::{Budget, Progress};
use ll1gen_grammar::{Id, Slot};

/// The states above the first, each with the symbol that led to it.
#[derive(Default)]
struct Machine {
    stack: Vec<(Slot, StateId)>,
    position: usize,
}

impl Machine {
    fn state(&self) -> StateId {
        self.stack.last().map_or(StateId::new(0), |top| top.1)
    }

    fn actions(&self, table: &Table, tokens: &[Lexeme<'_>]) -> Vec<Action> {
        table.actions(self.state(), Lexeme::terminal_at(tokens, self.position))
    }

    fn make(&mut self, action: Action, table: &Table, tokens: &[Lexeme<'_>]) {
        match action {
            Action::Shift(state) => {
                self.stack.push((Slot::Terminal(tokens[self.position].terminal), state));
                self.position += 1;
            }
            Action::Reduce(id) => {
                let production = &table.automaton.augmented.grammar.productions[id];
                self.stack.truncate(self.stack.len() - production.symbols().count());
                let lhs = Slot::Rule(production.lhs);
                let state = table.target(self.state(), lhs);
                self.stack.push((lhs, state.expect("the state below a handle expects its rule")));
            }
            Action::Accept => {}
        }
    }
}

impl Table {
    /// Parses from the first entry. Also returns the number of steps.
    pub fn run(&self, view: View<'_>, progress: &dyn Progress) -> (usize, Ending) {
        let mut budget = Budget::new("parsing", PARSING_STEPS, progress);
        let (mut machine, mut reductions) = (Machine::default(), Vec::new());
        // The least height of the stack since the last shift.
        let mut floor = 0;
        let ending = loop {
            if let Err(limit) = budget.spend(1) {
                break Ending::Stopped(limit);
            }
            let position = machine.position;
            let action = match machine.actions(self, view.tokens)[..] {
                [] => break Ending::Stuck(position),
                [action] => action,
                ref actions => {
                    let next = Lexeme::terminal_at(view.tokens, position);
                    let cell = Self::cell_name(view.spelling, machine.state(), next);
                    let entries = actions.iter().map(|action| action.text(view.spelling)).collect();
                    break Ending::Conflict { position, cell, entries };
                }
            };
            machine.make(action, self, view.tokens);
            match action {
                Action::Accept => {
                    let grammar = view.spelling.grammar;
                    break Ending::Accepted(Derivation::from_reductions(grammar, &reductions));
                }
                Action::Shift(_) => floor = machine.stack.len(),
                Action::Reduce(production) => reductions.push(production),
            }
            floor = floor.min(machine.stack.len());
            // A state has come back above itself, so empty rules would be reduced for ever.
            if machine.stack.len() - floor > self.state_count() {
                break Ending::Stuck(position);
            }
        };
        (machine.position + reductions.len() + 1, ending)
    }

    pub fn trace<'a>(&'a self, view: View<'a>, steps: usize) -> Block<'a> {
        let (spelling, mut machine) = (view.spelling, Machine::default());
        let rows = (0..steps).map(move |_| {
            let frames = machine.stack.iter().rev().map(|&(symbol, state)| {
                format!("{} {}", spelling.symbol(symbol.into()), state.index())
            });
            let stack = view.stack(frames.chain(["0".to_owned()]));
            let (state, position) = (machine.state(), machine.position);
            let action = match machine.actions(self, view.tokens)[..] {
                [] => Cell::marked(format!("error: unexpected {}", view.token(position))),
                [action] => {
                    machine.make(action, self, view.tokens);
                    action.text(spelling).into()
                }
                _ => {
                    let next = Lexeme::terminal_at(view.tokens, position);
                    Cell::marked(format!("conflict in {}", Self::cell_name(spelling, state, next)))
                }
            };
            vec![stack, view.input(position), action]
        });
        View::table(["stack", "input", "output"], rows)
    }
}
