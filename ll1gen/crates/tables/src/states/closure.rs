//! Decides, for each rule that stands after a dot, whether it is called or opened.
//!
//! A call is safe if the rule cannot be empty, nothing else in the state wants a token that starts
//! it, and no token that can extend it may also follow it here. Of the unsafe rules the outermost
//! are opened first, since an inner one may then be common to all, and safe.

use std::borrow::Cow;

use super::ANY_OTHER;
use super::bnf::{Bnf, Item, Opening, Rest};
use super::fork::Case;
use ll1gen_grammar::{IdVec, RuleId, Symbol, TerminalSet};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Absent,
    Called,
    Opened,
}

/// The closure of one kernel. It is used again for the next, to spare the allocations.
pub(super) struct Closure {
    /// The rules after a dot, in the order in which they came up.
    rules: Vec<RuleId>,
    status: IdVec<RuleId, Status>,
    /// The tokens that may follow each of `rules`.
    pub follow: IdVec<RuleId, TerminalSet>,
    /// The tokens after a dot.
    shifts: TerminalSet,
    /// The lookaheads of the kernel's complete items.
    ends: TerminalSet,
    /// Opened rules whose `follow` has yet to reach their left corners.
    pending: Vec<RuleId>,
    /// Whether an opened rule has an empty production that is not closed.
    can_be_empty: IdVec<RuleId, bool>,
    may_end_greedy_phrase: bool,
    pub steps: usize,
}

impl Closure {
    pub fn new(bnf: &Bnf) -> Self {
        let len = bnf.grammar.rules.len();
        Self {
            rules: Vec::new(),
            status: IdVec::filled(Status::Absent, len),
            follow: IdVec::filled(TerminalSet::new(), len),
            shifts: TerminalSet::new(),
            ends: TerminalSet::new(),
            pending: Vec::new(),
            can_be_empty: IdVec::filled(false, len),
            may_end_greedy_phrase: false,
            steps: 0,
        }
    }

    /// `opened` must be open from the start. In a `case`, the kernel has only its open items.
    pub fn close<'a>(
        &mut self,
        bnf: &Bnf,
        kernel: impl Iterator<Item = (Item, &'a TerminalSet)>,
        opened: &[RuleId],
        case: Option<&Case>,
        extenders: &IdVec<RuleId, TerminalSet>,
    ) {
        for rule in self.rules.drain(..) {
            self.status[rule] = Status::Absent;
            self.follow[rule].clear();
        }
        self.shifts.clear();
        self.ends.clear();
        self.may_end_greedy_phrase = false;
        for (item, lookaheads) in kernel {
            self.may_end_greedy_phrase |= bnf.openings[bnf.lhs(item.production)].ends_greedy_phrase;
            match bnf.next(item).map(|it| it.symbol) {
                Some(Symbol::Rule(rule)) => {
                    self.expect(bnf, rule, bnf.after_next(item), lookaheads)
                }
                Some(Symbol::Terminal(token)) => _ = self.shifts.insert(token),
                _ => _ = self.ends.insert_all(&bnf.marks.tokens(lookaheads)),
            }
        }
        let mut unsafe_rules = opened.to_vec();
        loop {
            self.open(bnf, &unsafe_rules, case);
            unsafe_rules = self.unsafe_calls(bnf, case, extenders);
            let height = |&rule: &RuleId| bnf.openings[rule].height;
            let Some(outermost) = unsafe_rules.iter().map(height).max() else {
                return;
            };
            unsafe_rules.retain(|rule| height(rule) == outermost);
        }
    }

    pub fn opened(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.with_status(Status::Opened)
    }

    pub fn called(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.with_status(Status::Called)
    }

    fn with_status(&self, status: Status) -> impl Iterator<Item = RuleId> + '_ {
        let rules = self.rules.iter().copied();
        rules.filter(move |&rule| self.status[rule] == status)
    }

    /// Notes `rule` after a dot, with `rest` and then `lookaheads` behind it.
    fn expect(&mut self, bnf: &Bnf, rule: RuleId, rest: &Rest, lookaheads: &TerminalSet) {
        self.steps += 1;
        let mut grew = self.follow[rule].insert_all(&rest.first);
        grew |= rest.is_nullable && self.follow[rule].insert_all(lookaheads);
        for &mark in &rest.through {
            grew |= self.follow[rule].insert_all(&bnf.marks.marked(lookaheads, mark));
        }
        match self.status[rule] {
            Status::Absent => {
                self.status[rule] = Status::Called;
                self.rules.push(rule);
            }
            Status::Opened if grew && !self.pending.contains(&rule) => self.pending.push(rule),
            _ => {}
        }
    }

    fn open(&mut self, bnf: &Bnf, rules: &[RuleId], case: Option<&Case>) {
        let opening = |rule: RuleId| -> Cow<'_, Opening> {
            let within = |case: &Case| Cow::Owned(bnf.opening(rule, |it| case.is_open(bnf, it)));
            case.map_or(Cow::Borrowed(&bnf.openings[rule]), within)
        };
        for &rule in rules.iter().rev() {
            if std::mem::replace(&mut self.status[rule], Status::Opened) == Status::Absent {
                self.rules.push(rule);
            }
            let opening = opening(rule);
            self.shifts.insert_all(&opening.tokens);
            self.can_be_empty[rule] = opening.has_empty_production;
            self.pending.push(rule);
        }
        while let Some(rule) = self.pending.pop() {
            let follow = self.follow[rule].clone();
            for (corner, rest) in &opening(rule).corners {
                self.expect(bnf, *corner, rest, &follow);
            }
        }
    }

    fn unsafe_calls(
        &mut self,
        bnf: &Bnf,
        case: Option<&Case>,
        extenders: &IdVec<RuleId, TerminalSet>,
    ) -> Vec<RuleId> {
        self.steps += self.rules.len();
        let mut wanted = self.shifts.clone();
        wanted.insert_all(&self.ends);
        for rule in self.opened() {
            if self.can_be_empty[rule] {
                wanted.insert_all(&bnf.marks.tokens(&self.follow[rule]));
            }
        }
        let mut contested = TerminalSet::new();
        for rule in self.called() {
            if wanted.intersects(bnf.first(rule)) {
                contested.insert_all(&wanted.intersection(bnf.first(rule)));
            }
            wanted.insert_all(bnf.first(rule));
        }
        if let Some(case) = case {
            contested = contested.intersection(&case.tokens);
        }
        let is_greedy = self.may_end_greedy_phrase
            || bnf.greedy.keys().any(|&it| self.status[it] != Status::Absent);
        let is_unsafe = |&rule: &RuleId| {
            bnf.firsts.rules[rule].is_nullable()
                || bnf.first(rule).intersects(&contested)
                || bnf.marks.claims_any(&self.follow[rule], &extenders[rule])
                // If the test fails, the token is for a caller that has left it to `%greedy`.
                || bnf.openings[rule].starts_with_test
                    && wanted.contains(ANY_OTHER)
                    && (is_greedy || bnf.grammar.productions_of(rule).any(|it| it.rhs[0].reading.greedy))
        };
        self.called().filter(is_unsafe).collect()
    }
}
