//! LR(1) states in which a rule is *called* wherever that is safe, and *opened* only where not.
//!
//! ```text
//! cond -> sum < sum | ( cond )        sum -> n | ( sum )
//! ```
//!
//! In the state `cond -> sum < • sum` nothing but `sum` wants `n` or `(`, so `sum` is called: the
//! parser enters `sum`'s own start state, which all callers share. In `cond -> ( • cond )` both
//! `sum` and `cond` may start with `(`, so they are opened: their productions join the state, as in
//! an LR closure. Calls cut the context off, which keeps the states few.
//!
//! [`States::new`] builds the `automaton` and has `settle` apply the levels and `%greedy`. Where a
//! conflict stems from the user's shorthand, `shorthand` changes the grammar's form, and all is done
//! again. Last, [`States::look_further`] tries more tokens and the priority of keywords.
//!
//! Tests become `guards` of items and `marks` on lookaheads. A state with any will `fork` into `cases`,
//! in which `priority` settles what is left.
//!
//! The ancestors are generalised left-corner parsing (Demers 1977) and recursive ascent-descent
//! (Horspool 1993).

mod automaton;
mod bnf;
mod cases;
mod closure;
mod extenders;
mod fork;
mod guards;
mod lookaheads;
mod marks;
mod merge;
mod peek;
mod priority;
mod settle;
mod shorthand;
mod stacks;
#[cfg(test)]
mod tests;

pub use automaton::{MAX_STATES, TooLarge};
pub use bnf::{Bnf, Item};
pub use fork::Decisive;
pub use peek::{MAX_TOKENS, Peek, PeekBudget};
pub use settle::Decision;
pub use stacks::{StackId, Stacks, Taken};

use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Grammar, IdVec, ProductionId, Question, RuleId, Symbol, TerminalId, TerminalSet, id_type,
};

use crate::rewrite::KeywordWin;
use shorthand::Form;

/// The lookahead on which a called rule ends. It borrows the id of a token that no parser sees.
pub const ANY_OTHER: TerminalId = TerminalId::SKIPPED;

id_type!(StateId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Action {
    Shift,
    Call(RuleId),
    Reduce(ProductionId),
    /// This state takes the place of the one on top.
    Become(StateId),
}

/// How a state with tests gets to the case that acts for it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub enum Fork {
    #[default]
    None,
    /// Covers every token.
    ByToken(Vec<(TerminalSet, StateId)>),
    /// With the states for yes and for no.
    Ask(Question, [StateId; 2]),
}

impl Fork {
    pub fn targets(&self) -> Vec<StateId> {
        match self {
            Self::None => Vec::new(),
            Self::ByToken(all) => all.iter().map(|it| it.1).collect(),
            Self::Ask(_, both) => both.to_vec(),
        }
    }

    fn with_targets(&self, new: impl Fn(StateId) -> StateId) -> Self {
        match self {
            Self::None => Self::None,
            Self::ByToken(all) => {
                Self::ByToken(all.iter().map(|it| (it.0.clone(), new(it.1))).collect())
            }
            Self::Ask(question, both) => Self::Ask(*question, both.map(new)),
        }
    }
}

#[derive(Clone, Default)]
pub struct State {
    pub kernel: Vec<Item>,
    pub opened: Vec<RuleId>,
    pub calls: Vec<RuleId>,
    /// The state after each symbol, in the order of the symbols. A shift that lost is not here.
    pub moves: Vec<(Symbol, StateId)>,
    pub reductions: Vec<(ProductionId, TerminalSet)>,
    /// The tokens that `%nonassoc` refuses.
    pub errors: TerminalSet,
    /// The tokens on which later ones must choose among several actions.
    pub peeks: Vec<(TerminalId, Peek)>,
    /// A state that forks has no other action.
    pub fork: Fork,
    /// For a case: the tokens that go elsewhere.
    pub elsewhere: TerminalSet,
}

impl State {
    pub fn after(&self, symbol: Symbol) -> Option<StateId> {
        Some(self.moves[self.moves.binary_search_by_key(&symbol, |it| it.0).ok()?].1)
    }

    /// Several if there is a conflict, a peek or a question.
    pub fn actions(&self, bnf: &Bnf, token: TerminalId) -> Vec<Action> {
        match &self.fork {
            _ if self.errors.contains(token) || self.elsewhere.contains(token) => {
                return Vec::new();
            }
            Fork::None => {}
            Fork::ByToken(all) => {
                return all
                    .iter()
                    .filter(|it| it.0.contains(token))
                    .map(|it| Action::Become(it.1))
                    .collect();
            }
            Fork::Ask(_, both) => return both.map(Action::Become).to_vec(),
        }
        let reductions = |token| {
            self.reductions
                .iter()
                .filter(move |it| it.1.contains(token))
                .map(|it| Action::Reduce(it.0))
        };
        let mut actions =
            Vec::from_iter(self.after(Symbol::Terminal(token)).map(|_| Action::Shift));
        actions.extend(
            self.calls
                .iter()
                .find(|&&it| bnf.first(it).contains(token))
                .map(|&it| Action::Call(it)),
        );
        actions.extend(reductions(token));
        if actions.is_empty() {
            actions.extend(reductions(ANY_OTHER));
        }
        actions
    }

    /// The production of a state that does nothing but reduce it.
    pub fn only_reduction(&self) -> Option<ProductionId> {
        let &[(only, _)] = &self.reductions[..] else { return None };
        (self.moves.is_empty() && self.errors.is_empty()).then_some(only)
    }
}

/// A token on which a state has several actions.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub state: StateId,
    pub token: TerminalId,
    pub actions: Vec<Action>,
}

pub struct States {
    pub bnf: Bnf,
    /// One that no parser can reach is empty.
    pub states: IdVec<StateId, State>,
    /// The start state of each called rule and entry.
    pub starts: Map<RuleId, StateId>,
    pub conflicts: Vec<Conflict>,
    /// What levels decided.
    pub decisions: Vec<Decision>,
    /// Whether it took more than yacc's rules, `%greedy` and writing groups out to get this far.
    pub is_beyond_yacc: bool,
    /// The `%greedy` marks and the tests that settled something.
    pub used_marks: Set<Span>,
    /// Where making a test decisive would change something.
    pub contenders: Decisive,
    pub keyword_wins: Vec<KeywordWin>,
    /// The most that a peek has needed.
    pub hardest_peek: PeekBudget,
}

impl States {
    /// `written` has its `%inline` rules written out, with their markers in place.
    pub fn new(written: &Grammar) -> Result<Self, TooLarge> {
        Self::with_decisive(written, Decisive::new(), &mut 0)
    }

    pub fn with_decisive(
        written: &Grammar,
        decisive: Decisive,
        steps: &mut usize,
    ) -> Result<Self, TooLarge> {
        let mut base = Form { decisive, ..Form::new(written) };
        let first = Self::written_out(&base, steps)?;
        let mut turned: Option<Self> = None;
        // If turning lists round does not help, the conflicts are those from before.
        while let Some(form) = base.with_lists_turned(turned.as_ref().unwrap_or(&first))
            && let Ok(states) = Self::written_out(&form, steps)
        {
            (base, turned) = (form, Some(states));
        }
        Ok(turned.filter(|it| it.conflicts.is_empty()).unwrap_or(first))
    }

    fn written_out(base: &Form, steps: &mut usize) -> Result<Self, TooLarge> {
        let (mut form, mut states) = (base.clone(), Self::of(base, steps)?);
        while let Some(changed) = form.written_out(&states)
            && let Ok(next) = Self::of(&changed, steps)
        {
            (form, states) = (changed, next);
        }
        Ok(states)
    }

    fn of(form: &Form, steps: &mut usize) -> Result<Self, TooLarge> {
        let bnf = Bnf::new(form);
        let automaton = automaton::build(&bnf, steps)?;
        let mut states = settle::settle(bnf, automaton);
        states.is_beyond_yacc |= form.is_beyond_yacc;
        Ok(states)
    }

    /// Whether yacc, given the grammar with its groups written out, finds no conflict.
    pub fn are_yaccs(&self) -> bool {
        self.conflicts.is_empty() && !self.is_beyond_yacc
    }

    /// The items of a state that have `token` after the dot.
    pub fn shifting(&self, id: StateId, token: TerminalId) -> impl Iterator<Item = Item> + Clone {
        let next = self.states[id].after(Symbol::Terminal(token));
        next.into_iter().flat_map(|it| &self.states[it].kernel).map(|it| it.retreated())
    }

    /// The state, and all that can take its place.
    pub fn cases(&self, id: StateId) -> Vec<StateId> {
        let (mut cases, mut done) = (vec![id], 0);
        while let Some(&case) = cases.get(done) {
            done += 1;
            cases.extend(self.states[case].fork.targets());
        }
        cases
    }

    /// The states that can lie right above this one.
    pub fn successors(&self, state: &State) -> Vec<StateId> {
        let calls = state.calls.iter().map(|it| self.starts[it]);
        let mut next = Vec::from_iter(state.moves.iter().map(|it| it.1).chain(calls));
        if self.bnf.has_context() {
            next = next.into_iter().flat_map(|it| self.cases(it)).collect();
        }
        next
    }

    /// For each state: those that move to it or call it.
    pub fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let successors = self.states.iter().map(|it| self.successors(it));
        ll1gen_grammar::analysis::graph::reversed(&successors.collect())
    }
}
