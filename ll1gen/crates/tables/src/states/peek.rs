//! Settles a conflict by the tokens after the lookahead, and failing that in favour of a keyword.
//!
//! With `s -> a x y | b x z`, `a -> n` and `b -> n`, both reductions want `x`. Following both from
//! the state in conflict, in every context that it has, shows that they part at the token after:
//! `y` means `a`, and `z` means `b`.

use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{Symbol, TerminalId, TerminalSet};

use super::shorthand::reductions;
use super::{ANY_OTHER, Action, Conflict, StackId, Stacks, States};
use crate::rewrite::{KeywordPriority, KeywordWin};

/// With the lookahead itself.
pub const MAX_TOKENS: usize = 9;
const STEPS_FOR_ONE: usize = 100_000;
const STEPS_FOR_ALL: usize = 10_000_000;
/// A grammar whose peeks fail is mostly refused anyway, and that should be quick.
const COST_OF_FAILING: usize = 10;
const STEPS_AT_LEAST: usize = 500;
/// With the steps spent and so many conflicts certain, the rest are not looked at.
const ENOUGH_CONFLICTS: usize = 100;

/// The steps that peeking may spend on one conflict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PeekBudget(usize);

impl PeekBudget {
    pub const NONE: Self = Self(0);
    pub const FULL: Self = Self(STEPS_FOR_ONE);

    /// For a slightly edited grammar: enough for the peeks that worked, and little for the others.
    pub fn after_edit(self) -> Self {
        Self((4 * self.0.max(STEPS_AT_LEAST)).min(STEPS_FOR_ONE))
    }
}

/// How the next token chooses an action.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Peek {
    pub decided: Vec<(Action, TerminalSet)>,
    /// The tokens that leave the choice to the one after.
    pub undecided: Vec<(TerminalId, Peek)>,
}

/// An action, and the stacks that it has led to.
type Branch = (Action, Vec<Option<StackId>>);

impl States {
    /// With no budget, only lets keywords win.
    pub fn look_further(&mut self, budget: PeekBudget) {
        let predecessors = self.predecessors();
        let (mut steps_left, mut hopeless) = (STEPS_FOR_ALL, Set::new());
        for conflict in std::mem::take(&mut self.conflicts) {
            if steps_left == 0 && self.conflicts.len() >= ENOUGH_CONFLICTS {
                break;
            }
            let steps = steps_left.max(STEPS_AT_LEAST).min(budget.0);
            let mut stacks = Stacks::new(self, Some(&predecessors), steps);
            let is_worth_trying = budget != PeekBudget::NONE
                && conflict.token != ANY_OTHER
                && !hopeless.contains(&(conflict.actions.clone(), conflict.token));
            let peek = is_worth_trying.then(|| first_peek(&mut stacks, &conflict)).flatten();
            let cost = if peek.is_some() { 1 } else { COST_OF_FAILING };
            let spent = steps - stacks.steps_left;
            steps_left = steps_left.saturating_sub(cost * spent);
            if let Some(peek) = peek {
                self.hardest_peek.0 = self.hardest_peek.0.max(spent);
                self.states[conflict.state].peeks.push((conflict.token, peek));
            } else if !self.let_keyword_win(&conflict) {
                hopeless.insert((conflict.actions.clone(), conflict.token));
                self.conflicts.push(conflict);
            }
        }
    }

    /// Takes the token from the actions that need a soft keyword to be a name, if one other remains.
    fn let_keyword_win(&mut self, conflict: &Conflict) -> bool {
        let (bnf, Conflict { state, token, actions }) = (&self.bnf, conflict);
        let as_name = |production| {
            bnf.is_soft_name(bnf.lhs(production)) && bnf.symbols(production)[0].reading.as_name
        };
        let kernel = &self.states[*state].kernel;
        let (losers, keyword_use, priority) = if let Some(name) =
            reductions(conflict).find(|&it| as_name(it))
        {
            // The keyword has just been read, and this token fits its phrase.
            let keyword = kernel
                .iter()
                .find(|it| !as_name(it.production))
                .and_then(|it| bnf.next(it.retreated()));
            (vec![Action::Reduce(name)], keyword.copied(), KeywordPriority::IfNextFits)
        } else if bnf.grammar.terminals[*token].stands_for.is_some() {
            let predecessors = self.predecessors();
            let mut stacks = Stacks::new(self, Some(&predecessors), STEPS_FOR_ONE);
            let (bottom, mut losers, mut keyword) = (stacks.push(None, *state), Vec::new(), None);
            for &action in actions {
                let after =
                    stacks.take(bottom, *token, Some(action)).into_iter().filter_map(|it| it.stack);
                let mut items = after.flat_map(|it| &self.states[stacks.top(it)].kernel);
                match items.find(|it| !as_name(it.production)) {
                    Some(item) => keyword = bnf.next(item.retreated()).copied(),
                    None => losers.push(action),
                }
            }
            (losers, keyword, KeywordPriority::Always)
        } else {
            return false;
        };
        let Some((place, keyword)) = keyword_use.and_then(|it| Some((it.span, it.terminal()?)))
        else {
            return false;
        };
        if losers.len() + 1 != actions.len()
            || *token == ANY_OTHER && priority == KeywordPriority::Always
        {
            return false;
        }
        let state = &mut self.states[*state];
        state
            .moves
            .retain(|it| it.0 != Symbol::Terminal(*token) || !losers.contains(&Action::Shift));
        for (production, lookaheads) in &mut state.reductions {
            if losers.contains(&Action::Reduce(*production)) {
                lookaheads.remove(*token);
            }
        }
        state.reductions.retain(|it| !it.1.is_empty());
        self.keyword_wins.push(KeywordWin { place, keyword, priority });
        true
    }
}

fn first_peek(stacks: &mut Stacks<'_>, conflict: &Conflict) -> Option<Peek> {
    let bottom = stacks.push(None, conflict.state);
    let branch = |&action: &Action| {
        let taken = stacks.take(bottom, conflict.token, Some(action));
        (action, taken.into_iter().map(|it| it.stack).collect())
    };
    let branches: Vec<_> = conflict.actions.iter().map(branch).collect();
    peek(stacks, &branches, 2).filter(|_| !stacks.is_partial)
}

/// Looks at the `nth` token. `None` if the branches may never part.
fn peek(stacks: &mut Stacks<'_>, branches: &[Branch], nth: usize) -> Option<Peek> {
    let mut met = rustc_hash::FxHashMap::default();
    let mut all = branches
        .iter()
        .flat_map(|(action, stacks)| stacks.iter().map(move |stack| (stack, action)));
    if nth > MAX_TOKENS || all.any(|(stack, action)| *met.entry(stack).or_insert(action) != action)
    {
        return None;
    }
    let (mut decided, mut undecided) = (Map::<Action, TerminalSet>::new(), Vec::new());
    for token in stacks.states.bnf.grammar.parser_terminals() {
        let next =
            branches.iter().map(|(action, before)| (*action, stacks.take_any(before, token)));
        let alive: Vec<Branch> = next.filter(|it| !it.1.is_empty()).collect();
        match alive[..] {
            _ if stacks.is_partial => return None,
            [] => {}
            [(only, _)] => _ = decided.get_or_default(only).insert(token),
            _ => undecided.push((token, peek(stacks, &alive, nth + 1)?)),
        }
    }
    (!decided.is_empty() || !undecided.is_empty())
        .then(|| Peek { decided: decided.into_iter().collect(), undecided })
}
