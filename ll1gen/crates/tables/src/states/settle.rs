//! Settles conflicts by levels, as yacc does, and then by `%greedy`.
//!
//! In the state `e -> e * e •` with `e -> e • + e`, the level of `*` beats that of `+`, so the shift
//! of `+` goes. The states that only such shifts lead to are never looked at.

use ll1gen_grammar::{
    IdVec, Level, Origin, ProductionId, Question, Resolution, Symbol, TerminalId, TerminalSet,
    resolve,
};

use super::automaton::{Automaton, ItemSet};
use super::{Action, Bnf, Conflict, Fork, Item, PeekBudget, State, StateId, States};

/// A conflict that two levels settled.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub state: StateId,
    pub complete: ProductionId,
    pub token: TerminalId,
    pub resolution: Resolution,
}

pub(super) fn settle(bnf: Bnf, automaton: Automaton) -> States {
    let mut pending =
        Vec::from_iter(bnf.grammar.entries.iter().map(|entry| automaton.starts[entry]));
    let mut states = States {
        bnf,
        states: IdVec::filled(State::default(), automaton.states.len()),
        starts: automaton.starts.clone(),
        conflicts: Vec::new(),
        decisions: Vec::new(),
        is_beyond_yacc: false,
        used_marks: automaton.used_tests.clone(),
        contenders: automaton.contenders.clone(),
        keyword_wins: Vec::new(),
        hardest_peek: PeekBudget::NONE,
    };
    // In order of distance, so that the first conflict of a kind has the shortest example.
    let mut done = 0;
    while let Some(&id) = pending.get(done) {
        done += 1;
        if states.states[id].kernel.is_empty() {
            states.settle_state(&automaton, id);
            let state = &states.states[id];
            let next = state
                .moves
                .iter()
                .map(|it| it.1)
                .chain(state.calls.iter().map(|it| states.starts[it]))
                .chain(state.fork.targets())
                .chain(match state.fork {
                    Fork::Ask(Question::Phrase(sought), _) => Some(states.starts[&sought]),
                    _ => None,
                });
            pending.extend(next.filter(|&it| states.states[it].kernel.is_empty()));
        }
    }
    if states.bnf.has_context() {
        states.credit_calls(&automaton);
    }
    states.starts.retain(|_, start| !states.states[*start].kernel.is_empty());
    states
}

impl States {
    fn settle_state(&mut self, automaton: &Automaton, id: StateId) {
        let items = &automaton.states[id];
        let (mut shifts, mut errors, mut reductions) =
            (items.shifts(), TerminalSet::new(), Vec::new());
        let mut ended = self.ends_of_trial(automaton, id);
        let all_ended: TerminalSet = ended.iter().flat_map(TerminalSet::iter).collect();
        shifts = shifts.difference(&all_ended);
        ended.resize(items.complete.len(), TerminalSet::new());
        for (&(complete, lookaheads), ended) in items.complete.iter().zip(ended) {
            let mut lookaheads =
                self.bnf.marks.tokens(&automaton.sets[lookaheads]).difference(&all_ended);
            lookaheads.insert_all(&ended);
            for token in lookaheads.intersection(&shifts).iter() {
                let resolution = self.resolution(automaton, id, complete, token);
                if matches!(resolution, Some(Resolution::Shift | Resolution::Error)) {
                    lookaheads.remove(token);
                }
                if matches!(resolution, Some(Resolution::Reduce | Resolution::Error)) {
                    shifts.remove(token);
                }
                if resolution == Some(Resolution::Error) {
                    errors.insert(token);
                }
            }
            reductions.push((complete, lookaheads));
        }
        let (mut wanted, mut contested) = (shifts.clone(), TerminalSet::new());
        for (_, lookaheads) in &mut reductions {
            *lookaheads = lookaheads.difference(&errors);
            contested.insert_all(&wanted.intersection(lookaheads));
            wanted.insert_all(lookaheads);
        }
        if self.bnf.has_context() {
            for token in contested.clone().iter() {
                let wanting = reductions.iter().filter(|it| it.1.contains(token));
                let mut actions = Vec::from_iter(shifts.contains(token).then_some(Action::Shift));
                actions.extend(wanting.map(|it| Action::Reduce(it.0)));
                self.prefer(automaton, id, token, &mut actions);
                let losers =
                    reductions.iter_mut().filter(|it| !actions.contains(&Action::Reduce(it.0)));
                losers.for_each(|it| it.1.remove(token));
                if actions[0] != Action::Shift {
                    shifts.remove(token);
                }
                if actions.len() == 1 {
                    contested.remove(token);
                }
            }
        }
        reductions.retain(|it| !it.1.is_empty());
        let is_kept = |it: &(Symbol, StateId)| !matches!(it.0, Symbol::Terminal(token) if !shifts.contains(token));
        let state = State {
            kernel: items.kernel().collect(),
            opened: items.opened.clone(),
            calls: items.calls.iter().map(|it| it.0).collect(),
            moves: items.moves.iter().copied().filter(is_kept).collect(),
            reductions,
            errors,
            peeks: Vec::new(),
            fork: items.fork.clone(),
            elsewhere: (items.case.iter())
                .flat_map(|case| {
                    self.bnf.grammar.parser_terminals().filter(|&it| !case.tokens.contains(it))
                })
                .collect(),
        };
        let conflict =
            |token| Conflict { state: id, token, actions: state.actions(&self.bnf, token) };
        self.conflicts.extend(contested.iter().map(conflict));
        self.states[id] = state;
    }

    fn resolution(
        &mut self,
        automaton: &Automaton,
        state: StateId,
        complete: ProductionId,
        token: TerminalId,
    ) -> Option<Resolution> {
        let (bnf, grammar) = (&self.bnf, &self.bnf.grammar);
        let production = &grammar.productions[complete];
        // A group is no phrase, and has no level. If it must, it is written out.
        let is_group = matches!(grammar.rules[production.lhs].origin, Origin::Helper { .. })
            && !bnf.is_list(production.lhs);
        let token_level = grammar.terminals[token].level;
        let as_in_yacc =
            resolve(grammar.yacc_level_of(production.level, &production.rhs), token_level);
        if let Some(resolution) = as_in_yacc.filter(|_| !is_group) {
            self.decisions.push(Decision { state, complete, token, resolution });
            return Some(resolution);
        }

        let items = &automaton.states[state];
        let next = items.moves.iter().find(|it| it.0 == Symbol::Terminal(token))?.1;
        let uses = automaton.states[next].kernel().filter_map(|it| bnf.next(it.retreated()));
        // To be exactly yacc's shift, the mark must not beat a reduction that yacc would not have.
        if uses.clone().all(|it| it.reading.greedy) && !(is_group && grammar.omit_rewriting) {
            self.used_marks.extend(uses.map(|it| it.span));
            return Some(Resolution::Shift);
        }

        // Beyond yacc, an earlier token may give the level, and `%prec` may give the operator one.
        let own = grammar.level_of(production.level, &production.rhs);
        let resolution = resolve(own, token_level.or_else(|| level_by_prec(bnf, items, token)));
        let has_operand = bnf.symbols(complete).last().is_some_and(|it| it.rule().is_some());
        let resolution =
            resolution.filter(|&it| !is_group && (has_operand || it == Resolution::Shift));
        self.is_beyond_yacc |= resolution.is_some();
        resolution
    }
}

/// The one `%prec` of all the alternatives that go on with `token` after their left operand.
fn level_by_prec(bnf: &Bnf, items: &ItemSet, token: TerminalId) -> Option<Level> {
    let goes_on = |item: &Item| bnf.firsts.of_sequence(bnf.rest(*item)).terminals.contains(token);
    let level =
        |item: Item| bnf.grammar.productions[item.production].level.filter(|_| item.dot == 1);
    let mut levels = items.kernel().filter(goes_on).map(level);
    levels.next()?.filter(|&first| levels.all(|it| it == Some(first)))
}
