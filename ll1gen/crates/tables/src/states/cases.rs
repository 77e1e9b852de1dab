//! Adds the states that a [`fork`](super::fork) leads to.
//!
//! A case takes the place of the state that forks on top of the stack, so it has the same kernel.

use ll1gen_grammar::ordered::{Set, Sort};
use ll1gen_grammar::{Question, RuleId, TerminalId, TerminalSet};

use super::automaton::{Builder, ItemSet, Key, TooLarge};
use super::fork::{Case, Choice, Closed, Forker, below};
use super::lookaheads::SetId;
use super::marks::{Claim, Mark};
use super::{ANY_OTHER, Fork, StateId};

impl Builder<'_> {
    /// Returns whether a test makes any difference to the state, which has these items.
    pub fn fork(&mut self, id: StateId, items: &[(Key, SetId)]) -> Result<bool, TooLarge> {
        let (bnf, on_lookaheads) = (self.bnf, self.tests_on_lookaheads(id, items));
        if on_lookaheads.is_empty() && items.iter().all(|it| bnf.guards(it.0.0).is_empty()) {
            return Ok(false);
        }
        let mut items = Vec::from_iter(items.iter().map(|it| it.0.0));
        items.order();
        let mut forker = Forker {
            bnf,
            kernel: self.automaton.states[id].kernel().collect(),
            items,
            on_lookaheads,
            contenders: &mut self.automaton.contenders,
            used: &mut self.automaton.used_tests,
            questions: 0,
            steps: 0,
        };
        let forks = forker.fork().ok_or(TooLarge)?;
        self.steps += forker.steps;
        if matches!(&forks[..], [(_, Choice::Made(closed))] if *closed == Closed::default()) {
            return Ok(false);
        }
        let target = |(tokens, choice)| {
            let state = self.state_for(id, &tokens, choice);
            (tokens, state)
        };
        let fork = Fork::ByToken(forks.into_iter().map(target).collect());
        let state = &mut self.automaton.states[id];
        (state.calls, state.moves, state.complete) = Default::default();
        state.fork = fork;
        Ok(true)
    }

    /// The tests without which a reduction would not want a token that another action wants too.
    fn tests_on_lookaheads(
        &self,
        id: StateId,
        items: &[(Key, SetId)],
    ) -> Set<(TerminalId, RuleId)> {
        let (bnf, sets) = (self.bnf, &self.automaton.sets);
        let complete = Vec::from_iter(items.iter().filter(|it| bnf.next(it.0.0).is_none()));
        if complete.is_empty() || bnf.marks.is_unused() {
            return Set::new();
        }
        // A greedy shift wins whatever the tests say, unless a level comes first.
        let has_levels = complete.iter().any(|it| bnf.has_level(it.0.0.production));
        let is_plain = |item| has_levels || bnf.next(item).is_none_or(|it| !it.reading.greedy);
        let mut all = Vec::from_iter(items.iter().map(|it| it.0.0));
        all.order();
        let plain = below(bnf, &all, self.automaton.states[id].kernel(), is_plain);
        let mut wanted: TerminalSet =
            plain.iter().filter_map(|&it| bnf.next(it)?.terminal()).collect();
        let (mut contested, mut tests) = (TerminalSet::new(), Set::new());
        for (_, lookaheads) in &complete {
            let tokens = bnf.marks.tokens(&sets[*lookaheads]);
            contested.insert_all(&wanted.intersection(&tokens));
            wanted.insert_all(&tokens);
        }
        for (_, lookaheads) in complete {
            let marked = bnf.marks.among(&sets[*lookaheads], &contested);
            let marked = marked.iter().map(|it| bnf.marks.split(it));
            let marked =
                Vec::from_iter(marked.filter(|it| self.automaton.yields_to(&it.1, it.0).is_none()));
            let is_sure = |token| marked.iter().any(|it| it.0 == token && it.1.tests.is_empty());
            for (token, mark) in &marked {
                let matters = mark.claim == Claim::EndsTrial || !is_sure(*token);
                tests.extend(mark.tests.iter().filter(|_| matters).map(|&it| (*token, it)));
            }
        }
        tests
    }

    fn state_for(&mut self, base: StateId, tokens: &TerminalSet, choice: Choice) -> StateId {
        let ItemSet { kernel, lookaheads, .. } = &self.automaton.states[base];
        let mut state = ItemSet {
            kernel: kernel.clone(),
            lookaheads: lookaheads.clone(),
            ..ItemSet::default()
        };
        match choice {
            Choice::Made(closed) => {
                let case = Case { tokens: tokens.clone(), closed };
                if let Some(&id) = self.cases.get(&(base, case.clone())) {
                    self.add_lookaheads(id, &state.lookaheads);
                    return id;
                }
                let calls = state.kernel().filter(|&it| it.dot == 0 && case.is_open(self.bnf, it));
                state.opened = calls.map(|it| self.bnf.lhs(it.production)).collect();
                state.case = Some(case.clone());
                let id = self.add_state(state);
                self.cases.insert((base, case), id);
                self.work.push(id);
                id
            }
            Choice::Ask(question, answers) => {
                let targets = answers.map(|it| self.state_for(base, tokens, it));
                if let Some(&id) = self.questions.get(&(question, targets)) {
                    return id;
                }
                if let Question::Phrase(sought) = question {
                    let marks = &self.bnf.marks;
                    let ends = marks.id(Mark { tests: Vec::new(), claim: Claim::EndsTrial });
                    let any = self.bnf.grammar.parser_terminals().collect();
                    self.start_before(sought, &marks.marked(&any, ends));
                }
                let id = self.add_state(ItemSet { fork: Fork::Ask(question, targets), ..state });
                self.questions.insert((question, targets), id);
                id
            }
        }
    }

    /// The lookaheads that can come in the case.
    pub fn within(&mut self, case: Option<&Case>, lookaheads: SetId) -> SetId {
        let Some(Case { tokens, closed }) = case else { return lookaheads };
        let can_come = |&lookahead: &TerminalId| {
            let marks = &self.bnf.marks;
            let fails =
                || marks.split(lookahead).1.tests.iter().any(|it| closed.tests.contains(it));
            let token = marks.token(lookahead);
            token == ANY_OTHER || tokens.contains(token) && !fails()
        };
        let left = self.automaton.sets[lookaheads].iter().filter(can_come).collect();
        self.automaton.sets.intern(&left)
    }
}
