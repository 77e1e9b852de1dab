//! Hopcroft's algorithm, for an automaton whose missing edges all mean failure.
//!
//! States start in one block for each rule that they accept. A block is split when a class takes only
//! some of its states into another block, and the blocks that remain are the new states. In `ax|bx`,
//! nothing parts the states after `a` and after `b`. They merge, and then so do those two classes.

use std::collections::HashMap;
use std::ops::Range;

use super::dfa::State;
use super::{Alphabet, ClassId, Dfa, StateId};
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{Id, IdVec, id_type};

id_type!(BlockId);

/// Each block is a range of `order`, with its marked states at the front.
struct Partition {
    order: Vec<StateId>,
    position: IdVec<StateId, usize>,
    block_of: IdVec<StateId, BlockId>,
    blocks: IdVec<BlockId, Range<usize>>,
    marked: IdVec<BlockId, usize>,
}

impl Partition {
    fn by_acceptance(dfa: &Dfa) -> Self {
        let mut order: Vec<_> = dfa.states.ids().collect();
        order.order_by_key(|&id| dfa.states[id].accepts);
        let mut position = IdVec::filled(0, order.len());
        let mut block_of = IdVec::filled(BlockId::new(0), order.len());
        let mut blocks = IdVec::new();
        let mut start = 0;
        for alike in order.chunk_by(|&a, &b| dfa.states[a].accepts == dfa.states[b].accepts) {
            let block = blocks.push(start..start + alike.len());
            for &state in alike {
                (position[state], block_of[state]) = (start, block);
                start += 1;
            }
        }
        Self { marked: IdVec::filled(0, blocks.len()), order, position, block_of, blocks }
    }

    /// Parts `states` from the rest of their blocks. The smaller half of each is the new block.
    fn split(&mut self, states: impl Iterator<Item = StateId>) {
        let mut touched = Vec::new();
        for state in states {
            let block = self.block_of[state];
            let (from, to) = (self.position[state], self.blocks[block].start + self.marked[block]);
            self.order.swap(from, to);
            self.position[self.order[from]] = from;
            self.position[state] = to;
            touched.extend((self.marked[block] == 0).then_some(block));
            self.marked[block] += 1;
        }
        for block in touched {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            if middle == end {
                continue;
            }
            let (smaller, larger) = if middle - start <= end - middle {
                (start..middle, middle..end)
            } else {
                (middle..end, start..middle)
            };
            self.blocks[block] = larger;
            let fresh = self.blocks.push(smaller.clone());
            self.marked.push(0);
            self.order[smaller].iter().for_each(|&state| self.block_of[state] = fresh);
        }
    }
}

/// The result has no dead ends, no two classes that act alike, and its states in breadth-first order.
pub(super) fn minimize(dfa: &Dfa) -> Dfa {
    let prospects = dfa.prospects();
    let live_edges =
        |state: StateId| dfa.states[state].edges.iter().filter(|edge| prospects[edge.1].is_some());
    let mut incoming = IdVec::filled(Vec::new(), dfa.states.len());
    for state in dfa.states.ids() {
        live_edges(state).for_each(|&(class, target)| incoming[target].push((class, state)));
    }
    let mut partition = Partition::by_acceptance(dfa);
    let mut done = 0;
    while done < partition.blocks.len() {
        let splitter = &partition.order[partition.blocks[BlockId::new(done)].clone()];
        let mut edges: Vec<_> = splitter.iter().flat_map(|&state| &incoming[state]).collect();
        edges.order_by_key(|edge| edge.0);
        for alike in edges.chunk_by(|a, b| a.0 == b.0) {
            partition.split(alike.iter().map(|edge| edge.1));
        }
        done += 1;
    }

    let mut ids = IdVec::filled(None, partition.blocks.len());
    let mut representatives: IdVec<StateId, StateId> = IdVec::new();
    let mut id_of = |state: StateId, representatives: &mut IdVec<StateId, StateId>| {
        *ids[partition.block_of[state]].get_or_insert_with(|| representatives.push(state))
    };
    let starts = dfa.starts.iter().map(|&start| id_of(start, &mut representatives)).collect();
    let mut states: IdVec<StateId, State> = IdVec::new();
    while states.len() < representatives.len() {
        let representative = representatives[StateId::new(states.len())];
        let edges = live_edges(representative)
            .map(|&(class, target)| (class, id_of(target, &mut representatives)));
        states.push(State { edges: edges.collect(), accepts: dfa.states[representative].accepts });
    }
    let alphabet = merge_classes(&dfa.alphabet, &mut states);
    Dfa { alphabet, states, starts }
}

fn merge_classes(old: &Alphabet, states: &mut IdVec<StateId, State>) -> Alphabet {
    let mut columns: IdVec<ClassId, Vec<_>> = IdVec::filled(Vec::new(), old.len());
    for (id, state) in states.enumerate() {
        state.edges.iter().for_each(|&(class, target)| columns[class].push((id, target)));
    }
    let mut groups = HashMap::new();
    let group_of: IdVec<ClassId, usize> = columns
        .enumerate()
        .map(|(class, column)| *groups.entry(column).or_insert(class.index()))
        .collect();
    let new = Alphabet::numbered(old.ranges().map(|(start, _, class)| (start, group_of[class])));
    let renamed: Map<_, _> =
        old.ranges().map(|(start, _, class)| (class, new.class_of(start))).collect();
    for state in states.iter_mut() {
        state.edges.iter_mut().for_each(|edge| edge.0 = renamed[&edge.0]);
        state.edges.order();
        state.edges.dedup();
    }
    new
}

#[cfg(test)]
mod tests {
    use crate::Dfa;

    #[test]
    fn states_with_one_future_merge_and_then_their_classes_do() {
        let dfa = Dfa::from_regex("ax|bx").unwrap();
        assert_eq!(dfa.states.len(), 3);
        assert_eq!(dfa.alphabet.class_of('a'), dfa.alphabet.class_of('b'));
    }

    #[test]
    fn a_dead_end_is_dropped() {
        assert_eq!(Dfa::from_regex("a|bc[x&&y]").unwrap().states.len(), 2);
    }
}
