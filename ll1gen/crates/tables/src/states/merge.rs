//! Gives each state a default reduction, and merges those that then act alike.
//!
//! `e -> n •` before `)` and `e -> n •` before `;` become one state that reduces on any token. A wrong
//! token is still never taken: the error shows a few reductions later.

use ll1gen_grammar::analysis::{cyclic_rules, left_recursive_groups};
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{Id, IdVec, Question, Symbol, TerminalId, TerminalSet};
use rustc_hash::FxHashMap;

use super::{ANY_OTHER, Action, Fork, State, StateId, States};

impl States {
    /// There is no conflict left.
    pub fn merge(&mut self) {
        self.states.iter_mut().for_each(give_default);
        let behaviours = self.states.iter().map(|state| {
            let symbols = Vec::from_iter(state.moves.iter().map(|it| it.0));
            let fork = (state.fork.with_targets(|_| StateId::new(0)), &state.elsewhere);
            (
                &state.kernel,
                symbols,
                &state.calls,
                &state.reductions,
                &state.errors,
                &state.peeks,
                fork,
            )
        });
        let (mut classes, mut count) = numbered(behaviours);
        // Moore's algorithm: split each class by where its states move, until none splits.
        loop {
            let moves = self.states.enumerate().map(|(id, state)| {
                let next = state.moves.iter().map(|it| it.1).chain(state.fork.targets());
                (classes[id], Vec::from_iter(next.map(|it| classes[it])))
            });
            let (finer, finer_count) = numbered(moves);
            if finer_count == count {
                break;
            }
            (classes, count) = (finer, finer_count);
        }
        let mut merged: IdVec<StateId, State> = IdVec::new();
        for (id, state) in self.states.ids().zip(self.states.iter_mut()) {
            if classes[id].index() == merged.len() {
                state.moves.iter_mut().for_each(|it| it.1 = classes[it.1]);
                state.fork = state.fork.with_targets(|it| classes[it]);
                merged.push(std::mem::take(state));
            }
        }
        self.starts.iter_mut().for_each(|(_, start)| *start = classes[*start]);
        self.states = merged;
        self.forbid_endless_reductions();
    }

    /// Levels can make a state reduce for ever before some token, as with `s -> a s b` and `a -> ε`.
    /// yacc's parser then runs out of memory. Here the token is an error.
    fn forbid_endless_reductions(&mut self) {
        let (grammar, firsts) = (&self.bnf.grammar, &self.bnf.firsts);
        let has_empty_start = |&rule: &_| {
            grammar.productions_of(rule).any(|it| {
                firsts.leading(&it.rhs).iter().filter(|it| it.rule().is_some()).count() > 1
            })
        };
        let mut suspects = Set::from_iter(cyclic_rules(grammar, firsts));
        for group in left_recursive_groups(grammar, firsts)
            .iter()
            .filter(|it| it.iter().any(has_empty_start))
        {
            let own = group.iter().flat_map(|&rule| grammar.productions_of(rule));
            let leading = own.flat_map(|it| firsts.leading(&it.rhs)).filter_map(|it| it.rule());
            suspects.extend(leading.filter(|&it| firsts.rules[it].is_nullable()));
        }
        let tokens = Vec::from_iter(grammar.terminals.ids());
        for base in self.states.ids() {
            // A run that never ends comes back to a rule that it has already been through.
            let gotos = self.states[base]
                .moves
                .iter()
                .filter(|it| matches!(it.0, Symbol::Rule(rule) if suspects.contains(&rule)));
            for stack in Vec::from_iter(gotos.map(|it| vec![base, it.1])) {
                for &token in &tokens {
                    for state in self.states_in_endless_runs(stack.clone(), token, &[]) {
                        self.states[state].errors.insert(token);
                        self.states[state]
                            .reductions
                            .iter_mut()
                            .filter(|_| token != ANY_OTHER)
                            .for_each(|it| it.1.remove(token));
                    }
                }
            }
        }
    }

    /// One for each run that never ends, whatever it is told besides `answers`.
    fn states_in_endless_runs(
        &self,
        mut stack: Vec<StateId>,
        token: TerminalId,
        answers: &[(Question, bool)],
    ) -> Vec<StateId> {
        let mut reducing = None;
        for _ in 0..4 * self.states.len() + 256 {
            let Some(&top) = stack.last() else { return Vec::new() };
            let mut actions = self.states[top].actions(&self.bnf, token);
            if let Fork::Ask(question, _) = self.states[top].fork {
                let Some(&(_, answer)) = answers.iter().find(|it| it.0 == question) else {
                    let told = [true, false].map(|it| [answers, &[(question, it)]].concat());
                    let runs =
                        told.map(|it| self.states_in_endless_runs(stack.clone(), token, &it));
                    return runs.concat();
                };
                actions.remove(usize::from(answer));
            }
            let next = match actions[..] {
                [Action::Reduce(production)] if !self.bnf.is_call(production) => {
                    reducing = Some(top);
                    stack.truncate(stack.len().saturating_sub(self.bnf.symbols(production).len()));
                    let lhs = Symbol::Rule(self.bnf.lhs(production));
                    stack.last().and_then(|&base| self.states[base].after(lhs))
                }
                [Action::Call(rule)] => Some(self.starts[&rule]),
                [Action::Become(case)] => stack.pop().map(|_| case),
                _ => None,
            };
            let Some(next) = next else { return Vec::new() };
            stack.push(next);
        }
        // Deep in a stack that grows lies a state that is never popped, whatever is below it.
        Vec::from_iter(if stack.len() > 32 { Some(stack[stack.len() / 2]) } else { reducing })
    }
}

/// The reduction that ends a call, or else the one with the most lookaheads.
fn give_default(state: &mut State) {
    let peeked: TerminalSet = state.peeks.iter().map(|it| it.0).collect();
    let widest =
        state.reductions.iter_mut().max_by_key(|it| (it.1.contains(ANY_OTHER), it.1.len()));
    if let Some((_, lookaheads)) = widest {
        *lookaheads = lookaheads.intersection(&peeked);
        lookaheads.insert(ANY_OTHER);
    }
}

/// Equal keys get one number, in order of their first appearance. Also returns how many there are.
fn numbered<K: std::hash::Hash + Eq>(
    keys: impl Iterator<Item = K>,
) -> (IdVec<StateId, StateId>, usize) {
    let mut known = FxHashMap::default();
    let number = |key| {
        let next = StateId::new(known.len());
        *known.entry(key).or_insert(next)
    };
    (keys.map(number).collect(), known.len())
}
