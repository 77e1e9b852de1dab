//! Which tokens can go on with a call that could also end.
//!
//! After the `n` of `e -> n | e + n` the call may end, so `+` *extends* `e`. A caller that wants `+`
//! next cannot call `e`, and must open it. But where `%greedy` would give the token to the rule
//! anyway, it is not *disputed*, and the call stays. That keeps statements that end in a greedy phrase
//! from being opened wherever they stand.

use ll1gen_grammar::analysis::graph;
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{IdVec, Occurrence, TerminalSet};

use super::automaton::{Automaton, Builder, ItemSet};
use super::fork::below;
use super::lookaheads::SetId;
use super::{ANY_OTHER, Bnf, StateId};

impl Builder<'_> {
    pub fn learn_extenders(&mut self) {
        let (bnf, automaton) = (self.bnf, &self.automaton);
        let ends = |set: SetId| bnf.marks.tokens(&automaton.sets[set]).contains(ANY_OTHER);
        let all = automaton.going_on(bnf, &ends, &|_| TerminalSet::new());
        let disputed = bnf.has_context().then(|| {
            let ends_plainly = |set: SetId| automaton.sets[set].contains(ANY_OTHER);
            let greedy = |state: &ItemSet| {
                automaton.greedy_tokens(bnf, state).iter().flat_map(|it| it.1.iter()).collect()
            };
            automaton.going_on(bnf, &ends_plainly, &greedy)
        });
        self.steps += self.size / 4;
        for (&rule, &start) in self.automaton.starts.iter() {
            self.automaton.extenders[rule].insert_all(&all[start]);
            self.automaton.disputed[rule].insert_all(&disputed.as_ref().unwrap_or(&all)[start]);
        }
    }
}

impl Automaton {
    /// For each state of a call: the tokens that go on from it or a later one in which the call `may_end`.
    fn going_on(
        &self,
        bnf: &Bnf,
        may_end: &dyn Fn(SetId) -> bool,
        left_out: &dyn Fn(&ItemSet) -> TerminalSet,
    ) -> IdVec<StateId, TerminalSet> {
        let is_within: IdVec<StateId, _> =
            self.states.iter().map(|state| state.kernel.iter().any(|key| may_end(key.1))).collect();
        let within_call = |state: &ItemSet| {
            let next = state.moves.iter().map(|it| it.1).chain(state.fork.targets());
            let last_calls = state.calls.iter().filter(|call| may_end(call.1));
            next.filter(|&it| is_within[it])
                .chain(last_calls.map(|call| self.starts[&call.0]))
                .collect()
        };
        let own = |state: &ItemSet| {
            if !state.complete.iter().any(|it| may_end(it.1)) {
                return TerminalSet::new();
            }
            let mut tokens = state.shifts();
            state.calls.iter().for_each(|call| _ = tokens.insert_all(bnf.first(call.0)));
            tokens = tokens.difference(&left_out(state));
            for &(_, lookaheads) in state.complete.iter().filter(|it| !may_end(it.1)) {
                tokens.insert_all(&bnf.marks.tokens(&self.sets[lookaheads]));
            }
            state.case.as_ref().map_or(tokens.clone(), |case| tokens.intersection(&case.tokens))
        };
        graph::gather(
            &self.states.iter().map(within_call).collect(),
            self.states.iter().map(own).collect(),
        )
    }

    /// Each `%greedy` at a dot, with the tokens that it takes whatever would end instead.
    pub fn greedy_tokens(&self, bnf: &Bnf, state: &ItemSet) -> Vec<(Span, TerminalSet)> {
        let (grammar, items) = (&bnf.grammar, state.items(bnf, self));
        let first = |symbol: &Occurrence| bnf.firsts.of_sequence(std::slice::from_ref(symbol));
        let is_called = |it: &&Occurrence| state.calls.iter().any(|call| Some(call.0) == it.rule());
        let taken = items.iter().filter_map(|&it| bnf.next(it));
        let mut ungreedy = TerminalSet::new();
        for symbol in taken.filter(|it| it.rule().is_none() || is_called(it)) {
            ungreedy.insert_all(&first(symbol).ungreedy);
        }
        // Levels come first.
        let has_levels = state.complete.iter().any(|it| bnf.has_level(it.0));
        let mut found = Vec::new();
        for &item in &items {
            let Some(symbol) = bnf.next(item) else { continue };
            let own = first(symbol).terminals;
            if symbol.reading.greedy && symbol.rule().is_some() {
                let ways = below(bnf, &items, [item], |_| true);
                let is_plain = ways.iter().all(|&it| bnf.next(it).is_some());
                found.extend(is_plain.then_some((symbol.span, own)));
            } else if symbol.reading.greedy {
                found.push((symbol.span, own.difference(&ungreedy)));
            } else if let Some(rule) = Some(symbol).filter(is_called).and_then(Occurrence::rule)
                && !bnf.openings[rule].starts_with_test
            {
                let marks = grammar.productions_of(rule).filter_map(|it| it.rhs.first());
                let marks = marks.filter(|it| it.reading.greedy);
                found.extend(marks.map(|it| match it.rule() {
                    Some(_) => (it.span, first(it).terminals.intersection(&own)),
                    None => (it.span, first(it).terminals.difference(&ungreedy)),
                }));
            }
        }
        let is_free = |&token: &_| !has_levels || grammar.terminals[token].level.is_none();
        found
            .into_iter()
            .map(|(span, tokens)| (span, tokens.iter().filter(is_free).collect()))
            .collect()
    }
}
