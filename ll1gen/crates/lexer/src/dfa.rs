//! The automaton itself.

use super::{Alphabet, ClassId, TokenRuleId};
use ll1gen_grammar::analysis::graph::{self, Graph};
use ll1gen_grammar::{IdVec, id_type};

id_type!(StateId);

#[derive(Clone, Debug)]
pub struct Dfa {
    pub alphabet: Alphabet,
    pub states: IdVec<StateId, State>,
    /// One for each mode, and then those of the rivals.
    pub starts: Vec<StateId>,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// In the order of the classes. A class with no edge ends the match.
    pub edges: Vec<(ClassId, StateId)>,
    pub accepts: Option<TokenRuleId>,
}

impl State {
    pub fn next(&self, class: ClassId) -> Option<StateId> {
        let edge = self.edges.binary_search_by_key(&class, |edge| edge.0).ok()?;
        Some(self.edges[edge].1)
    }
}

impl Dfa {
    pub fn graph(&self) -> Graph<StateId> {
        self.states.iter().map(|state| state.edges.iter().map(|edge| edge.1).collect()).collect()
    }

    /// For each state, the nearest rule that can still match; `None` for a dead end.
    pub(super) fn prospects(&self) -> IdVec<StateId, Option<TokenRuleId>> {
        let sources = graph::reversed(&self.graph());
        let mut prospects: IdVec<StateId, _> =
            self.states.iter().map(|state| state.accepts).collect();
        let mut work =
            graph::Worklist::new(self.states.ids().filter(|&id| prospects[id].is_some()));
        while let Some(state) = work.pop() {
            for &source in &sources[state] {
                if prospects[source].is_none() {
                    prospects[source] = prospects[state];
                    work.push(source);
                }
            }
        }
        prospects
    }

    /// The prospects of enough states to break every cycle on which nothing is accepted: those
    /// that a cycle leads back to.
    pub(super) fn open_loops(&self) -> IdVec<StateId, Option<TokenRuleId>> {
        let mut unaccepting = self.graph();
        for (id, state) in self.states.enumerate() {
            if state.accepts.is_some() {
                unaccepting[id].clear();
            }
        }
        let prospects = self.prospects();
        let mut loops = IdVec::filled(None, self.states.len());
        for cycle in graph::cycles(&unaccepting) {
            for &state in &cycle {
                let back = unaccepting[state].iter().filter(|&&next| next <= state);
                for &next in back.filter(|next| cycle.binary_search(next).is_ok()) {
                    loops[next] = prospects[next];
                }
            }
        }
        loops
    }
}
