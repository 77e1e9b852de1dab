//! The paths through the NFA that are still open after some text.
//!
//! Most choices in a pattern are free: every branch goes on, and the longest match wins. A lazy
//! repetition, and each choice inside it, is ordered as in the `regex` crate: a later branch counts only
//! if no earlier one ever matches. So a thread carries its *rivals*, the places that the earlier branches
//! have reached, and ends when one of them accepts.
//!
//! In `<.*?>!?`, after `<`, one thread waits for `>`, and one waits for any character with the first
//! as its rival. On `>` the rival accepts, which ends the second thread. The first goes on to `!`.
//!
//! A thread may accept while it has rivals: if one accepts later, that match is longer and wins.

use std::collections::HashMap;

use super::ClassId;
use super::nfa::{CharSetId, Choice, Nfa, Node, NodeId};
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{IdVec, id_type};

id_type!(
    /// A set of nodes that read.
    RivalsId
);

impl RivalsId {
    const NONE: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Thread {
    pub node: NodeId,
    rivals: RivalsId,
}

impl Thread {
    pub fn new(node: NodeId) -> Self {
        Self { node, rivals: RivalsId::NONE }
    }
}

pub(super) struct Threads<'a> {
    nfa: &'a Nfa,
    classes: IdVec<CharSetId, Vec<ClassId>>,
    rivals: IdVec<RivalsId, Vec<NodeId>>,
    ids: HashMap<Vec<NodeId>, RivalsId>,
    /// The rivals with which `close` has entered each node. Here and in `met`, the number of the last
    /// search to come by spares clearing a set for each.
    entered: IdVec<NodeId, (usize, Vec<RivalsId>)>,
    met: IdVec<NodeId, usize>,
    /// The forks that `close` is inside. A path that comes back to one has read nothing, and ends.
    is_open: IdVec<NodeId, bool>,
    searches: usize,
    work: usize,
    /// Past this much work, results are cut short and must not be used.
    max_work: usize,
}

impl<'a> Threads<'a> {
    pub fn new(nfa: &'a Nfa, classes: IdVec<CharSetId, Vec<ClassId>>, max_work: usize) -> Self {
        Self {
            nfa,
            classes,
            rivals: vec![Vec::new()].into(),
            ids: HashMap::from([(Vec::new(), RivalsId::NONE)]),
            entered: IdVec::filled((0, Vec::new()), nfa.nodes.len()),
            met: IdVec::filled(0, nfa.nodes.len()),
            is_open: IdVec::filled(false, nfa.nodes.len()),
            searches: 0,
            work: 0,
            max_work,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > self.max_work
    }

    fn new_search(&mut self) -> usize {
        self.searches += 1;
        self.searches
    }

    /// Where each class of characters takes `threads`.
    pub fn moves(&mut self, threads: &[Thread]) -> Map<ClassId, Vec<Thread>> {
        let mut moves: Map<_, Vec<_>> = Map::new();
        for thread in threads {
            let Node::Read(set, node) = self.nfa.nodes[thread.node].1 else {
                continue;
            };
            for index in 0..self.classes[set].len() {
                let class = self.classes[set][index];
                if let Some(rivals) = self.advance(thread.rivals, class) {
                    moves.get_or_default(class).push(Thread { node, rivals });
                }
            }
        }
        moves
    }

    /// `None` if a rival accepts.
    fn advance(&mut self, rivals: RivalsId, class: ClassId) -> Option<RivalsId> {
        self.work += 1 + self.rivals[rivals].len();
        if rivals == RivalsId::NONE {
            return Some(rivals);
        } else if self.is_exhausted() {
            return None;
        }
        let after = |&rival: &NodeId| match self.nfa.nodes[rival].1 {
            Node::Read(set, next) => self.classes[set].binary_search(&class).ok().map(|_| next),
            _ => None,
        };
        let moved = self.rivals[rivals].iter().filter_map(after).collect();
        self.add_rivals(RivalsId::NONE, moved)
    }

    /// Adds all that `pending` reaches without reading. `None` if that accepts.
    fn add_rivals(&mut self, rivals: RivalsId, mut pending: Vec<NodeId>) -> Option<RivalsId> {
        let mut nodes = self.rivals[rivals].clone();
        self.work += 1 + nodes.len();
        let search = self.new_search();
        while let Some(id) = pending.pop() {
            self.work += 1;
            if self.is_open[id] || std::mem::replace(&mut self.met[id], search) == search {
                continue;
            }
            match &self.nfa.nodes[id].1 {
                Node::Fork(_, branches) => pending.extend(branches),
                Node::Read(..) => nodes.push(id),
                Node::Accept => return None,
            }
        }
        nodes.order();
        nodes.dedup();
        let entry = self.ids.entry(nodes);
        Some(*entry.or_insert_with_key(|nodes| self.rivals.push(nodes.clone())))
    }

    /// Follows every fork. The threads that result read or accept, and are in order.
    pub fn close(&mut self, threads: &[Thread]) -> Vec<Thread> {
        self.work += 1;
        let (search, nfa) = (self.new_search(), self.nfa);
        let (mut ends, mut forks) = (Vec::new(), Vec::new());
        for &thread in threads {
            let own_search = self.new_search();
            let mut next = Some(thread);
            loop {
                if let Some(thread) = next.take() {
                    match &nfa.nodes[thread.node].1 {
                        Node::Fork(choice, branches) => {
                            // In a loop, the order of the branches depends on where a thread came in.
                            let is_free = *choice == Choice::Free;
                            if self.enter(thread, if is_free { search } else { own_search }) {
                                self.is_open[thread.node] = true;
                                forks.push((thread, *choice, branches, 0));
                            }
                        }
                        _ => ends.extend(self.enter(thread, search).then_some(thread)),
                    }
                }
                let Some((fork, choice, branches, taken)) = forks.pop() else {
                    break;
                };
                let rivals = match choice {
                    _ if taken == branches.len() || self.is_exhausted() => None,
                    Choice::Ordered if taken > 0 => {
                        self.add_rivals(fork.rivals, vec![branches[taken - 1]])
                    }
                    _ => Some(fork.rivals),
                };
                self.is_open[fork.node] = rivals.is_some();
                if let Some(rivals) = rivals {
                    forks.push((Thread { rivals, ..fork }, choice, branches, taken + 1));
                    next = Some(Thread { node: branches[taken], rivals });
                }
            }
        }
        ends.retain(|end| self.entered[end.node].1.contains(&end.rivals));
        ends.order();
        ends
    }

    /// Whether `thread` adds anything. It does not if it is its own rival, or if another came here
    /// with only some of its rivals.
    fn enter(&mut self, thread: Thread, search: usize) -> bool {
        let (last_search, others) = &mut self.entered[thread.node];
        if std::mem::replace(last_search, search) != search {
            others.clear();
        }
        let own = &self.rivals[thread.rivals];
        self.work += 1 + others.len() * own.len();
        let covers = |all: &[NodeId], some: &[NodeId]| {
            some.iter().all(|node| all.binary_search(node).is_ok())
        };
        let adds = !self.is_open[thread.node]
            && !covers(own, &[thread.node])
            && !others.iter().any(|&it| covers(own, &self.rivals[it]));
        if adds {
            others.retain(|&other| !covers(&self.rivals[other], own));
            others.push(thread.rivals);
        }
        adds
    }
}

#[cfg(test)]
mod tests {
    use crate::Dfa;

    fn longest_match(pattern: &str, text: &'static str) -> &'static str {
        let dfa = Dfa::from_regex(pattern).unwrap();
        let next = |state, letter| dfa.states[state].next(dfa.alphabet.class_of(letter));
        let matches = |prefix: &&str| {
            let end = prefix.chars().try_fold(dfa.starts[0], next);
            end.is_some_and(|state| dfa.states[state].accepts.is_some())
        };
        (0..=text.len()).map(|len| &text[..len]).rfind(matches).unwrap()
    }

    #[test]
    fn a_lazy_repetition_ends_when_its_rival_accepts() {
        assert_eq!(longest_match("<.*?>!?", "<a>!<b>!"), "<a>!");
        assert_eq!(longest_match("<.*>!?", "<a>!<b>!"), "<a>!<b>!");
    }
}
