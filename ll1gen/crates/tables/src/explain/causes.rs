//! Groups conflicts by what the user would have to change.
//!
//! One slip in a grammar shows in many states and on many tokens. Those are one *cause* if the same
//! written alternatives compete in them.

use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{ReductionId, TerminalId};

use crate::states::{ANY_OTHER, Action, Conflict, States};

pub(super) struct Cause<'a> {
    /// Each with the two of its actions that compete, the nearest to the start first.
    pub conflicts: Vec<(&'a Conflict, [Action; 2])>,
    /// The alternatives behind each of the two. The end of a whole call has none.
    pub alternatives: [Set<ReductionId>; 2],
}

/// Two rival actions and their token, in words that outlast an edit of the grammar.
pub(super) type Signature = (Vec<String>, String);

impl Cause<'_> {
    pub fn tokens(&self) -> Set<TerminalId> {
        self.conflicts.iter().map(|it| it.0.token).filter(|&it| it != ANY_OTHER).collect()
    }

    pub fn signatures(&self, states: &States) -> Set<Signature> {
        let grammar = &states.bnf.grammar;
        let text = |&id: &ReductionId| {
            grammar
                .reduction_text(&grammar.reductions[id])
                .replace("%greedy ", "")
                .replace(['(', ')'], "")
        };
        let reduced = self.alternatives[1].iter().map(text);
        let tokens = Set::from_iter(self.conflicts.iter().map(|it| it.0.token));
        let rivals = Vec::from_iter(self.alternatives[0].iter().map(text).chain(reduced));
        tokens.iter().map(|&token| (rivals.clone(), grammar.terminal_text(token))).collect()
    }
}

pub(super) fn causes(states: &States) -> Vec<Cause<'_>> {
    let bnf = &states.bnf;
    let alternatives = |conflict: &Conflict, action| -> Set<ReductionId> {
        let Action::Reduce(production) = action else {
            let kernel = states.states[conflict.state].kernel.iter().copied();
            let goes_on = kernel.filter(|&it| {
                bnf.firsts.of_sequence(bnf.rest(it)).terminals.contains(conflict.token)
            });
            let own: Set<_> = goes_on.filter_map(|it| bnf.reduction(it.production)).collect();
            // Against an empty phrase, the rival is what takes the token, wherever both are wanted.
            let is_empty =
                |it: &Action| matches!(*it, Action::Reduce(it) if bnf.symbols(it).is_empty());
            return match own.is_empty() || conflict.actions.iter().any(is_empty) {
                true => states
                    .shifting(conflict.state, conflict.token)
                    .filter_map(|it| bnf.reduction(it.production))
                    .collect(),
                false => own,
            };
        };
        bnf.reduction(production).into_iter().collect()
    };
    let (mut causes, mut places) = (Vec::new(), Map::new());
    for conflict in &states.conflicts {
        for &second in &conflict.actions[1..] {
            let actions = [conflict.actions[0], second];
            let alternatives = actions.map(|it| alternatives(conflict, it));
            let place = *places.get_or(alternatives.clone(), || causes.len());
            causes.extend(
                (place == causes.len()).then(|| Cause { conflicts: Vec::new(), alternatives }),
            );
            causes[place].conflicts.push((conflict, actions));
        }
    }
    causes
}
