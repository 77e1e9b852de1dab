//! The kernel item with which repair completes a state.
//!
//! Completing must end, whatever lies below on the stack. An item with two symbols before its dot
//! makes the stack lower. One with a single rule before it only trades that rule for its own left
//! side, which gets somewhere unless the two are left-recursive through each other. Only then does
//! the choice depend on the state below: it is the item whose rule is nearest to that state's kernel.

use std::collections::hash_map::Entry;

use ll1gen_grammar::analysis::Shortest;
use ll1gen_grammar::{IdVec, RuleId, Symbol};
use rustc_hash::FxHashMap;

use crate::states::{Item, StateId, States};

pub(super) struct WaysOut<'a> {
    states: &'a States,
    /// The shortest item that gets somewhere in any context.
    safe: IdVec<StateId, Option<Item>>,
    distances: FxHashMap<StateId, FxHashMap<RuleId, usize>>,
}

impl<'a> WaysOut<'a> {
    pub fn new(states: &'a States, shortest: &Shortest) -> Self {
        let bnf = &states.bnf;
        let is_safe = |item: &&Item| match bnf.symbols(item.production)[0].rule() {
            Some(corner) if item.dot == 1 && !bnf.is_call(item.production) => {
                bnf.openings[bnf.lhs(item.production)].height > bnf.openings[corner].height
            }
            _ => true,
        };
        let cost = |item: &&Item| (shortest.of_sequence(bnf.rest(**item)), u16::MAX - item.dot);
        let safe = states
            .states
            .iter()
            .map(|state| state.kernel.iter().filter(is_safe).min_by_key(cost).copied());
        Self { states, safe: safe.collect(), distances: FxHashMap::default() }
    }

    /// For `state`, on top of `below`.
    pub fn choose(&mut self, below: StateId, state: StateId) -> Item {
        let (bnf, states) = (&self.states.bnf, &self.states.states);
        self.safe[state].unwrap_or_else(|| {
            let distances =
                self.distances.entry(below).or_insert_with(|| distances(self.states, below));
            let nearest =
                states[state].kernel.iter().min_by_key(|it| distances[&bnf.lhs(it.production)]);
            *nearest.expect("a state has an item")
        })
    }
}

/// For each rule after a dot in the state: through how many left corners the kernel leads to it.
fn distances(states: &States, id: StateId) -> FxHashMap<RuleId, usize> {
    let (bnf, state) = (&states.bnf, &states.states[id]);
    // Tests may have closed some of a rule's productions, so only the moves tell which are there.
    let (mut found, mut corners) = (Vec::new(), FxHashMap::<RuleId, Vec<RuleId>>::default());
    for &(symbol, next) in &state.moves {
        let Symbol::Rule(rule) = symbol else { continue };
        for item in &states.states[next].kernel {
            match item.dot > 1 || bnf.is_call(item.production) {
                true => found.push((rule, 0)),
                false => corners.entry(bnf.lhs(item.production)).or_default().push(rule),
            }
        }
    }
    let (mut distances, mut done) = (FxHashMap::default(), 0);
    while let Some(&(rule, distance)) = found.get(done) {
        done += 1;
        if let Entry::Vacant(first) = distances.entry(rule) {
            first.insert(distance);
            found.extend(corners.get(&rule).into_iter().flatten().map(|&it| (it, distance + 1)));
        }
    }
    distances
}
