//! The subset construction: a state of the DFA is the set of NFA threads that some text leaves open.
//!
//! For `ab|ac`, the start holds two threads that wait for `a`. Reading it leads to one state whose
//! threads wait for `b` and for `c`. Each new set becomes a state, until no new one turns up.

use std::collections::HashMap;

use super::dfa::State;
use super::nfa::{Nfa, Node};
use super::threads::{Thread, Threads};
use super::{Alphabet, ClassId, Dfa, StateId, TokenRuleId, TooLarge};
use ll1gen_grammar::{Id, IdVec};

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
    members: IdVec<StateId, Vec<Thread>>,
    ids: HashMap<Vec<Thread>, StateId>,
    threads: Threads<'a>,
}

impl Subsets {
    /// An error names the rule most to blame.
    pub fn new(nfa: &Nfa) -> Result<Self, (TokenRuleId, TooLarge)> {
        let (alphabet, classes) =
            Alphabet::new(&nfa.sets).map_err(|limit| (TokenRuleId::new(0), limit))?;
        let dfa = Dfa { alphabet, states: IdVec::new(), starts: Vec::new() };
        let mut construction = Construction {
            nfa,
            subsets: Self { dfa, matches: IdVec::new(), reached_by: IdVec::new() },
            members: IdVec::new(),
            ids: HashMap::new(),
            threads: Threads::new(nfa, classes, MAX_WORK),
        };
        for nodes in nfa.starts.iter() {
            let threads: Vec<_> = nodes.iter().copied().map(Thread::new).collect();
            let start = construction.state(&threads, None);
            construction.subsets.dfa.starts.push(start);
        }
        // Many moves are alike, such as those that end the words of `(a|b|..)*`.
        let mut targets = HashMap::new();
        let mut done = 0;
        while done < construction.members.len() {
            ll1gen_grammar::cancel::check();
            let state = StateId::new(done);
            let moves = construction.threads.moves(&construction.members[state]);
            construction.check_limits(state)?;
            for (class, threads) in moves {
                let target = *targets.entry(threads).or_insert_with_key(|threads| {
                    construction.state(threads, Some((state, class)))
                });
                construction.subsets.dfa.states[state].edges.push((class, target));
                construction.check_limits(target)?;
            }
            done += 1;
        }
        Ok(construction.subsets)
    }

    /// The start state and the classes of a shortest text that leads to `state`, unless it is longer
    /// than `max_len`.
    pub fn path(&self, mut state: StateId, max_len: usize) -> Option<(StateId, Vec<ClassId>)> {
        let mut classes = Vec::new();
        while let Some((from, class)) = self.reached_by[state] {
            if classes.len() == max_len {
                return None;
            }
            classes.push(class);
            state = from;
        }
        classes.reverse();
        Some((state, classes))
    }

    /// A shortest text that leads to `state`.
    pub fn example(&self, state: StateId) -> String {
        let classes = self.path(state, usize::MAX).into_iter().flat_map(|it| it.1);
        classes.map(|class| self.dfa.alphabet.example(class)).collect()
    }
}

impl Construction<'_> {
    fn check_limits(&self, newest: StateId) -> Result<(), (TokenRuleId, TooLarge)> {
        let limit = if self.members.len() > MAX_STATES {
            TooLarge("50,000 lexer states")
        } else if self.threads.is_exhausted() {
            TooLarge("20 million steps to build the lexer")
        } else {
            return Ok(());
        };
        let rules: Vec<_> =
            self.members[newest].iter().map(|thread| self.nfa.nodes[thread.node].0).collect();
        let busiest = rules.chunk_by(|a, b| a == b).max_by_key(|nodes| nodes.len());
        Err((busiest.map_or(TokenRuleId::new(0), |nodes| nodes[0]), limit))
    }

    fn state(&mut self, threads: &[Thread], reached_by: Option<(StateId, ClassId)>) -> StateId {
        let members = self.threads.close(threads);
        let nodes = members.iter().map(|thread| &self.nfa.nodes[thread.node]);
        let accepting = nodes.filter(|(_, node)| matches!(node, Node::Accept));
        // Nodes are numbered in the order of their rules.
        let mut matched: Vec<_> = accepting.map(|&(rule, _)| rule).collect();
        matched.dedup();
        *self.ids.entry(members).or_insert_with_key(|members| {
            let accepts = matched.first().copied();
            self.subsets.dfa.states.push(State { edges: Vec::new(), accepts });
            self.subsets.matches.push(matched);
            self.subsets.reached_by.push(reached_by);
            self.members.push(members.clone())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn branches_that_start_alike_share_a_state() {
        let mut nfa = Nfa::new(1);
        let pattern = regex_syntax::parse("ab|ac").unwrap();
        let start = nfa.add(TokenRuleId::new(0), &pattern).unwrap();
        nfa.starts[ll1gen_grammar::ModeId::MAIN].push(start);
        let subsets = Subsets::new(&nfa).unwrap();
        let examples = subsets.dfa.states.ids().map(|state| subsets.example(state));
        assert_eq!(Vec::from_iter(examples), ["", "a", "ab"]);
    }
}
