//! The subset construction.

use std::collections::HashMap;

use super::dfa::State;
use super::nfa::{Nfa, Node, NodeId};
use super::{Alphabet, ClassId, Dfa, StateId, TokenRuleId, TooLarge};
use crate::grammar::{Id, IdVec};
use crate::ordered::{Map, Sort};

const MAX_STATES: usize = 50_000;
const MAX_WORK: usize = 20_000_000;

/// A DFA whose states are numbered breadth first, before it is made minimal.
pub(super) struct Subsets {
    pub dfa: Dfa,
    /// The rules that match in each state, the winner first.
    pub matches: IdVec<StateId, Vec<TokenRuleId>>,
    reached_by: IdVec<StateId, Option<(StateId, ClassId)>>,
}

struct Construction<'a> {
    nfa: &'a Nfa,
    subsets: Subsets,
    members: IdVec<StateId, Vec<NodeId>>,
    ids: HashMap<Vec<NodeId>, StateId>,
    /// The value of `work` when each node was last met, to spare clearing a set for each closure.
    met: IdVec<NodeId, usize>,
    work: usize,
}

impl Subsets {
    /// An error names the rule most to blame.
    pub fn new(nfa: &Nfa) -> Result<Self, (TokenRuleId, TooLarge)> {
        let (alphabet, classes) =
            Alphabet::new(&nfa.sets).map_err(|limit| (TokenRuleId::new(0), limit))?;
        let dfa = Dfa {
            alphabet,
            states: IdVec::new(),
            starts: Vec::new(),
        };
        let mut construction = Construction {
            nfa,
            subsets: Self {
                dfa,
                matches: IdVec::new(),
                reached_by: IdVec::new(),
            },
            members: IdVec::new(),
            ids: HashMap::new(),
            met: IdVec::filled(0, nfa.nodes.len()),
            work: 0,
        };
        for nodes in nfa.starts.iter() {
            let start = construction.state(nodes.clone(), None);
            construction.subsets.dfa.starts.push(start);
        }
        let mut done = 0;
        while done < construction.members.len() {
            let state = StateId::new(done);
            let mut moves: Map<ClassId, Vec<NodeId>> = Map::new();
            for &node in &construction.members[state] {
                if let Node::Read(set, next) = nfa.nodes[node].1 {
                    classes[set]
                        .iter()
                        .for_each(|&class| moves.get_or_default(class).push(next));
                    construction.work += classes[set].len();
                }
            }
            // Most classes of a state lead to the same place as their neighbour.
            let mut last: Option<(Vec<NodeId>, StateId)> = None;
            for (class, nodes) in moves {
                let target = match &last {
                    Some((same, target)) if *same == nodes => *target,
                    _ => construction.state(nodes.clone(), Some((state, class))),
                };
                construction.subsets.dfa.states[state]
                    .edges
                    .push((class, target));
                last = Some((nodes, target));
                construction.check_limits(target)?;
            }
            done += 1;
        }
        Ok(construction.subsets)
    }

    /// A shortest text that leads to `state`.
    pub fn example(&self, state: StateId) -> String {
        let steps =
            std::iter::successors(self.reached_by[state], |&(from, _)| self.reached_by[from]);
        let backwards: Vec<_> = steps
            .map(|(_, class)| self.dfa.alphabet.example(class))
            .collect();
        backwards.into_iter().rev().collect()
    }
}

impl Construction<'_> {
    fn check_limits(&self, newest: StateId) -> Result<(), (TokenRuleId, TooLarge)> {
        let limit = if self.members.len() > MAX_STATES {
            TooLarge("50,000 lexer states")
        } else if self.work > MAX_WORK {
            TooLarge("20 million steps to build the lexer")
        } else {
            return Ok(());
        };
        let rules: Vec<_> = self.members[newest]
            .iter()
            .map(|&node| self.nfa.nodes[node].0)
            .collect();
        let busiest = rules
            .chunk_by(|a, b| a == b)
            .max_by_key(|nodes| nodes.len());
        Err((busiest.map_or(TokenRuleId::new(0), |nodes| nodes[0]), limit))
    }

    fn state(
        &mut self,
        mut pending: Vec<NodeId>,
        reached_by: Option<(StateId, ClassId)>,
    ) -> StateId {
        self.work += 1;
        let stamp = self.work;
        let (mut members, mut matched, mut ended) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(id) = pending.pop() {
            self.work += 1;
            if std::mem::replace(&mut self.met[id], stamp) == stamp {
                continue;
            }
            match &self.nfa.nodes[id] {
                (_, Node::Fork(next)) => pending.extend(next),
                (_, Node::Read(..)) => members.push(id),
                (rule, Node::Accept { lazy }) => {
                    members.push(id);
                    matched.push(*rule);
                    ended.extend(lazy.then_some(*rule));
                }
            }
        }
        members.retain(|&id| {
            let (rule, node) = &self.nfa.nodes[id];
            matches!(node, Node::Accept { .. }) || !ended.contains(rule)
        });
        members.order();
        matched.order();
        *self.ids.entry(members).or_insert_with_key(|members| {
            self.subsets.dfa.states.push(State {
                edges: Vec::new(),
                accepts: matched.first().copied(),
            });
            self.subsets.matches.push(matched);
            self.subsets.reached_by.push(reached_by);
            self.members.push(members.clone())
        })
    }
}
