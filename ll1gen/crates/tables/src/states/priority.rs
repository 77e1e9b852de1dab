//! Settles by greedy phrases and by tests what levels have left of a state's conflicts.
//!
//! Each step keeps only the actions that it favours, if there are any:
//!
//! 1. those that do not end a greedy phrase which could take the token;
//! 2. those that start a greedy phrase;
//! 3. for each test in the order written, those that lie behind it. All of a case's tests hold.

use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{RuleId, TerminalId, TerminalSet};

use super::automaton::Automaton;
use super::fork::below;
use super::marks::{Claim, Mark};
use super::{ANY_OTHER, Action, Item, StateId, States};

impl States {
    /// Leaves one action, or those that are still in conflict.
    pub(super) fn prefer(
        &mut self,
        automaton: &Automaton,
        id: StateId,
        token: TerminalId,
        actions: &mut Vec<Action>,
    ) {
        let (bnf, state) = (&self.bnf, &automaton.states[id]);
        let items = state.items(bnf, automaton);
        let marks = |action: Action| -> Vec<Mark> {
            let own = state.complete.iter().filter(|it| Action::Reduce(it.0) == action);
            let lookaheads = own.flat_map(|it| automaton.sets[it.1].iter());
            lookaheads
                .filter(|&it| bnf.marks.token(it) == token)
                .map(|it| bnf.marks.split(it).1)
                .collect()
        };
        let is_behind = |roots: &dyn Fn(Item) -> bool, action: Action| {
            let ways = below(bnf, &items, items.iter().copied().filter(|&it| roots(it)), |_| true);
            ways.into_iter().any(|item| match bnf.next(item) {
                Some(next) => action == Action::Shift && next.terminal() == Some(token),
                None => action == Action::Reduce(item.production),
            })
        };
        let mut favour = |is_favoured: &dyn Fn(Action) -> bool| {
            let favoured = Vec::from_iter(actions.iter().copied().filter(|&it| is_favoured(it)));
            let settles = !favoured.is_empty() && favoured.len() < actions.len();
            if settles {
                *actions = favoured;
            }
            settles
        };

        let (mut phrases, mut tests) = (Set::new(), Set::<(Span, RuleId)>::new());
        let reduced = state.complete.iter().flat_map(|it| marks(Action::Reduce(it.0)));
        let reduced = Vec::from_iter(reduced);
        let yields_to = |mark: &Mark| automaton.yields_to(mark, token);
        if favour(&|it| it == Action::Shift || marks(it).iter().any(|it| yields_to(it).is_none())) {
            phrases.extend(reduced.iter().filter_map(yields_to));
        }
        for &phrase in bnf.greedy.keys().filter(|&&it| bnf.first(it).contains(token)) {
            let starts = |item| bnf.next(item).is_some_and(|it| it.rule() == Some(phrase));
            phrases.extend(favour(&|it| is_behind(&starts, it)).then_some(phrase));
        }
        let guards = items.iter().flat_map(|&it| bnf.guards(it));
        let all = guards.chain(reduced.iter().flat_map(|it| &it.tests));
        tests.extend(all.map(|it| (bnf.grammar.tests[it].span, *it)));
        let can_take = |item| {
            let first = bnf.firsts.of_sequence(bnf.rest(item));
            first.is_nullable() || first.terminals.contains(token)
        };
        for (span, test) in tests {
            let is_tested = |action| {
                let marks =
                    Vec::from_iter(marks(action).into_iter().filter(|it| yields_to(it).is_none()));
                is_behind(&|it| bnf.guards(it).contains(&test) && can_take(it), action)
                    || marks.iter().all(|it| !it.tests.is_empty())
                        && marks.iter().any(|it| it.tests.contains(&test))
            };
            self.used_marks.extend(favour(&is_tested).then_some(span));
        }
        phrases.iter().for_each(|&it| self.credit_greedy(it));
    }

    /// For each reduction: the tokens on which it completes what a test looks for. Nothing beats that,
    /// and of two such reductions either will do.
    pub(super) fn ends_of_trial(&self, automaton: &Automaton, id: StateId) -> Vec<TerminalSet> {
        let (marks, mut taken) = (&self.bnf.marks, TerminalSet::new());
        let complete = automaton.states[id].complete.iter().filter(|_| !marks.is_unused());
        let ends = complete.map(|&(_, lookaheads)| {
            let marked = automaton.sets[lookaheads].iter().map(|it| marks.split(it));
            let ends = marked.filter(|it| it.1.claim == Claim::EndsTrial && taken.insert(it.0));
            ends.map(|it| it.0).collect()
        });
        ends.collect()
    }

    /// A call takes all that it can, and so no conflict shows where `%greedy` let it stay a call.
    pub(super) fn credit_calls(&mut self, automaton: &Automaton) {
        let (bnf, mut taken, mut phrases) = (&self.bnf, TerminalSet::new(), Set::new());
        let is_reached = |it: &(StateId, _)| !self.states[it.0].kernel.is_empty();
        let reached =
            Vec::from_iter(automaton.states.enumerate().filter(is_reached).map(|it| it.1));
        for &(rule, follow) in Set::from_iter(reached.iter().flat_map(|it| &it.calls)) {
            let both = bnf.marks.among(&automaton.sets[follow], &automaton.extenders[rule]);
            phrases.extend(both.iter().filter_map(|it| bnf.marks.yields(it)));
            taken.insert_all(&bnf.marks.tokens(&both).difference(&automaton.disputed[rule]));
        }
        for state in reached.into_iter().filter(|_| !taken.is_empty()) {
            let sets =
                state.complete.iter().map(|it| it.1).chain(state.calls.iter().map(|it| it.1));
            let ends =
                sets.map(|it| bnf.marks.among(&automaton.sets[it], &TerminalSet::of(ANY_OTHER)));
            let ends: TerminalSet = ends.flat_map(|it| Vec::from_iter(it.iter())).collect();
            let yielded_to = ends.iter().filter_map(|it| bnf.marks.yields(it));
            phrases.extend(yielded_to.filter(|&it| automaton.extenders[it].intersects(&taken)));
            if !ends.is_empty() && !state.complete.is_empty() {
                let greedy = automaton.greedy_tokens(bnf, state).into_iter();
                self.used_marks.extend(greedy.filter(|it| it.1.intersects(&taken)).map(|it| it.0));
            }
        }
        phrases.iter().for_each(|&it| self.credit_greedy(it));
    }

    fn credit_greedy(&mut self, phrase: RuleId) {
        self.used_marks.extend(self.bnf.greedy[&phrase].iter().copied());
    }
}
