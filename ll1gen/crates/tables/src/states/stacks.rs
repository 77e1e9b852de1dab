//! Runs the states on a token, and follows every action where there are several.
//!
//! Equal stacks are one [`StackId`], so two parses that have come together are seen to at once. A
//! stack may stand for any that ends so: popping its lowest state then gives each state that leads
//! there.

use std::collections::VecDeque;

use ll1gen_grammar::{IdVec, ProductionId, Symbol, TerminalId, id_type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Fork, StateId, States};

id_type!(StackId);

/// How many empty phrases may pile up before a token. Hidden left recursion has no end of them.
const MAX_GROWTH: usize = 40;
/// Nor need one token look at more stacks, where the bottom of the stack is known.
const MAX_PASSED: usize = 300;

#[derive(Clone, Copy)]
struct Stack {
    top: StateId,
    below: Option<StackId>,
    height: usize,
}

/// One way to take a token.
pub struct Taken {
    /// `None` after the end of input.
    pub stack: Option<StackId>,
    /// What was reduced on the way, in order.
    pub reduced: Vec<ProductionId>,
}

pub struct Stacks<'a> {
    pub states: &'a States,
    stacks: IdVec<StackId, Stack>,
    ids: FxHashMap<(StateId, Option<StackId>), StackId>,
    /// What may lie below a lowest state. `None` if that is the start of the input.
    predecessors: Option<&'a IdVec<StateId, Vec<StateId>>>,
    /// The stacks that the last [`take`](Self::take) went through.
    pub passed: FxHashSet<StackId>,
    pub steps_left: usize,
    /// Whether a limit has cut some way short.
    pub is_partial: bool,
}

impl<'a> Stacks<'a> {
    pub fn new(
        states: &'a States,
        predecessors: Option<&'a IdVec<StateId, Vec<StateId>>>,
        steps: usize,
    ) -> Self {
        ll1gen_grammar::cancel::check();
        let (stacks, ids, passed) = Default::default();
        Self { states, stacks, ids, predecessors, passed, steps_left: steps, is_partial: false }
    }

    pub fn push(&mut self, below: Option<StackId>, top: StateId) -> StackId {
        let height = below.map_or(0, |it| self.stacks[it].height) + 1;
        *self
            .ids
            .entry((top, below))
            .or_insert_with(|| self.stacks.push(Stack { top, below, height }))
    }

    pub fn top(&self, stack: StackId) -> StateId {
        self.stacks[stack].top
    }

    pub fn pop(&mut self, stack: StackId, count: usize) -> Vec<StackId> {
        let mut stacks = vec![stack];
        for _ in 0..count {
            let mut seen = FxHashSet::default();
            for Stack { top, below, .. } in
                Vec::from_iter(stacks.drain(..).map(|it| self.stacks[it]))
            {
                let unknown = self
                    .predecessors
                    .filter(|_| below.is_none())
                    .into_iter()
                    .flat_map(|all| &all[top]);
                stacks.extend(
                    below
                        .into_iter()
                        .chain(unknown.map(|&it| self.push(None, it)))
                        .filter(|&it| seen.insert(it)),
                );
            }
            self.steps_left = self.steps_left.saturating_sub(stacks.len() / 4);
        }
        stacks
    }

    /// The stacks after `read` symbols on top have become the left side of `production`. `None`
    /// stands for a whole entry rule.
    pub fn reduce(
        &mut self,
        stack: StackId,
        production: ProductionId,
        read: usize,
    ) -> Vec<Option<StackId>> {
        let (bnf, states) = (&self.states.bnf, &self.states.states);
        let (rule, mut bases, mut after) = (bnf.lhs(production), self.pop(stack, read), Vec::new());
        if bnf.is_call(production) {
            self.is_partial |= bnf.is_sought(rule);
            let is_whole = bases.iter().any(|&it| self.stacks[it].below.is_none());
            after.extend((is_whole && bnf.grammar.entries.contains(&rule)).then_some(None));
            bases = bases.into_iter().flat_map(|start| self.pop(start, 1)).collect();
        }
        for base in bases {
            let next = states[self.top(base)].after(Symbol::Rule(rule));
            after.extend(next.map(|next| Some(self.push(Some(base), next))));
        }
        after
    }

    /// Every way to take the token. With `first`, only those that begin with that action.
    pub fn take(
        &mut self,
        stack: StackId,
        token: TerminalId,
        mut first: Option<Action>,
    ) -> Vec<Taken> {
        let (states, highest) = (self.states, self.stacks[stack].height + MAX_GROWTH);
        let (mut pending, mut taken) = (VecDeque::from([(stack, Vec::new())]), Vec::new());
        self.passed.clear();
        while let Some((stack, reduced)) = pending.pop_front() {
            let is_crowded = self.predecessors.is_none() && self.passed.len() > MAX_PASSED;
            if self.steps_left == 0 || is_crowded || self.stacks[stack].height > highest {
                self.is_partial = true;
                continue;
            } else if first.is_none() && !self.passed.insert(stack) {
                continue;
            }
            self.steps_left -= 1;
            let (state, only) = (&states.states[self.top(stack)], first.take());
            for action in state
                .actions(&states.bnf, token)
                .into_iter()
                .filter(|&it| only.is_none_or(|only| it == only))
            {
                match action {
                    Action::Shift => {
                        let next = state
                            .after(Symbol::Terminal(token))
                            .map(|it| self.push(Some(stack), it));
                        taken.push(Taken { stack: next, reduced: reduced.clone() });
                    }
                    Action::Become(case) => {
                        // Tokens that are taken ahead leave no way to ask about them.
                        self.is_partial |=
                            self.predecessors.is_some() && matches!(state.fork, Fork::Ask(..));
                        pending.push_back((
                            self.push(self.stacks[stack].below, case),
                            reduced.clone(),
                        ));
                    }
                    Action::Call(rule) => pending
                        .push_back((self.push(Some(stack), states.starts[&rule]), reduced.clone())),
                    Action::Reduce(production) => {
                        let reduced = [&reduced[..], &[production]].concat();
                        for next in
                            self.reduce(stack, production, states.bnf.symbols(production).len())
                        {
                            match next {
                                Some(next) => pending.push_back((next, reduced.clone())),
                                None if token == TerminalId::END => {
                                    taken.push(Taken { stack: None, reduced: reduced.clone() })
                                }
                                None => {}
                            }
                        }
                    }
                }
            }
        }
        taken
    }

    /// The different stacks that any of `stacks` can become by taking the token.
    pub fn take_any(
        &mut self,
        stacks: &[Option<StackId>],
        token: TerminalId,
    ) -> Vec<Option<StackId>> {
        let mut seen = FxHashSet::default();
        let taken = stacks.iter().flatten().flat_map(|&stack| self.take(stack, token, None));
        taken.map(|it| it.stack).filter(|&it| seen.insert(it)).collect()
    }
}
