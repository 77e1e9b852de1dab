//! Lookaheads that say how they come to follow.
//!
//! After the `e` of `s -> %greedy e end s`, with `end -> &%newline`, a `(` may follow. But it does so
//! only past a line break, and only if `e` cannot take it. That is a *mark* on the lookahead. A marked
//! token is numbered after the real ones, so sets of lookaheads stay sets of terminals, and a
//! grammar with no test and no greedy phrase has no marks at all.

use std::borrow::Cow;
use std::cell::RefCell;

use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{Id, IdVec, RuleId, TerminalId, TerminalSet, id_type};
use rustc_hash::FxHashMap;

use super::ANY_OTHER;
use crate::context::Bounds;

/// Tests in a row, each with a choice, have exponentially many ways through.
const MAX_MARKS: usize = 5_000;

id_type!(MarkId);

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Claim {
    #[default]
    Plain,
    /// The token follows this greedy phrase, which has the first claim to it.
    Yields(RuleId),
    /// The token follows all that a test looks for, so the answer is yes.
    EndsTrial,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Mark {
    /// Those that stand before the token.
    pub tests: Vec<RuleId>,
    pub claim: Claim,
}

#[derive(Default)]
struct Interned {
    marks: IdVec<MarkId, Mark>,
    mark_ids: FxHashMap<Mark, MarkId>,
    pairs: Vec<(TerminalId, MarkId)>,
    pair_ids: FxHashMap<(TerminalId, MarkId), TerminalId>,
    marked: FxHashMap<(TerminalSet, MarkId), TerminalSet>,
}

#[derive(Default)]
pub struct Marks {
    tokens: usize,
    /// For each test: where it holds, and whether it is a `&`.
    pub tests: Map<RuleId, (Bounds, bool)>,
    interned: RefCell<Interned>,
}

impl Marks {
    pub fn new(tokens: usize, tests: Map<RuleId, (Bounds, bool)>) -> Self {
        Self { tokens, tests, interned: RefCell::default() }
    }

    pub fn is_unused(&self) -> bool {
        self.interned.borrow().pairs.is_empty()
    }

    pub fn are_too_many(&self) -> bool {
        self.interned.borrow().marks.len() > MAX_MARKS
    }

    pub fn id(&self, mark: Mark) -> MarkId {
        let Interned { marks, mark_ids, .. } = &mut *self.interned.borrow_mut();
        // The build is then given up, and only has to end.
        if marks.len() > MAX_MARKS {
            return MarkId::new(0);
        }
        *mark_ids.entry(mark).or_insert_with_key(|mark| marks.push(mark.clone()))
    }

    fn mark(&self, id: MarkId) -> Mark {
        self.interned.borrow().marks[id].clone()
    }

    /// For what has `outer`, as seen from behind `inner` too.
    pub fn both(&self, inner: MarkId, outer: MarkId) -> MarkId {
        self.id(joined(self.mark(inner), self.mark(outer)))
    }

    pub fn token(&self, lookahead: TerminalId) -> TerminalId {
        let pair = lookahead.index().checked_sub(self.tokens);
        pair.map_or(lookahead, |it| self.interned.borrow().pairs[it].0)
    }

    pub fn split(&self, lookahead: TerminalId) -> (TerminalId, Mark) {
        let Some(pair) = lookahead.index().checked_sub(self.tokens) else {
            return (lookahead, Mark::default());
        };
        let (token, mark) = self.interned.borrow().pairs[pair];
        (token, self.mark(mark))
    }

    fn lookahead(&self, token: TerminalId, mark: Mark) -> TerminalId {
        // What a caller wants is not known, so there is nothing to test.
        let mark = if token == ANY_OTHER { Mark { tests: Vec::new(), ..mark } } else { mark };
        if mark == Mark::default() {
            return token;
        }
        let pair = (token, self.id(mark));
        let Interned { pairs, pair_ids, .. } = &mut *self.interned.borrow_mut();
        *pair_ids.entry(pair).or_insert_with(|| {
            pairs.push(pair);
            TerminalId::new(self.tokens + pairs.len() - 1)
        })
    }

    /// The lookaheads as seen from behind the mark. A `!` that the token passes anyway says nothing
    /// for it, and is left out.
    pub fn marked(&self, lookaheads: &TerminalSet, id: MarkId) -> TerminalSet {
        let key = (lookaheads.clone(), id);
        if let Some(known) = self.interned.borrow().marked.get(&key) {
            return known.clone();
        }
        let mark = self.mark(id);
        let pass = |(token, outer): (TerminalId, Mark)| {
            let mut own = mark.clone();
            let holds = |test: &RuleId| self.tests[test].0.at(token);
            if token != ANY_OTHER && own.tests.iter().any(|it| holds(it) == Some(false)) {
                return None;
            }
            own.tests.retain(|it| self.tests[it].1 || holds(it).is_none());
            Some(self.lookahead(token, joined(own, outer)))
        };
        let marked: TerminalSet =
            lookaheads.iter().map(|it| self.split(it)).filter_map(pass).collect();
        self.interned.borrow_mut().marked.insert(key, marked.clone());
        marked
    }

    /// Without their marks.
    pub fn tokens<'a>(&self, lookaheads: &'a TerminalSet) -> Cow<'a, TerminalSet> {
        match self.is_unused() {
            true => Cow::Borrowed(lookaheads),
            false => Cow::Owned(lookaheads.iter().map(|it| self.token(it)).collect()),
        }
    }

    /// The lookaheads that are one of `tokens`, with any mark.
    pub fn among(&self, lookaheads: &TerminalSet, tokens: &TerminalSet) -> TerminalSet {
        match self.is_unused() {
            true => lookaheads.intersection(tokens),
            false => lookaheads.iter().filter(|&it| tokens.contains(self.token(it))).collect(),
        }
    }

    /// The greedy phrase that the lookahead yields to.
    pub fn yields(&self, lookahead: TerminalId) -> Option<RuleId> {
        let interned = self.interned.borrow();
        match interned.marks[interned.pairs[lookahead.index().checked_sub(self.tokens)?].1].claim {
            Claim::Yields(phrase) => Some(phrase),
            _ => None,
        }
    }

    /// Whether one of `tokens` is among the lookaheads, and does not yield.
    pub fn claims_any(&self, lookaheads: &TerminalSet, tokens: &TerminalSet) -> bool {
        let claims = |it| tokens.contains(self.token(it)) && self.yields(it).is_none();
        lookaheads.intersects(tokens)
            || !self.is_unused() && !tokens.is_empty() && lookaheads.iter().any(claims)
    }
}

fn joined(inner: Mark, outer: Mark) -> Mark {
    let tests = Vec::from_iter(Set::from_iter(inner.tests.into_iter().chain(outer.tests)));
    let is_outer = inner.claim == Claim::Plain || outer.claim == Claim::EndsTrial;
    Mark { tests, claim: if is_outer { outer.claim } else { inner.claim } }
}
