//! Factoring and opening together are a subset construction, run one conflict at a time.
//!
//! ```text
//! S -> V = id | C      V -> id | V . id      C -> id ( )
//! ```
//!
//! Both alternatives of `S` start with `id`. So `V` and `C` are written out, the `id` is shared, and
//! a new rule stands for the set of what remains: `S -> id S'` and `S' -> V' = id | ( )`. That rule
//! may have a conflict of its own, and so on until every set has been met before.
//!
//! On an ambiguous grammar that never happens. So each conflict is an *attempt* with a budget of
//! steps; past it, the new rules are dropped and the conflict stays.
//!
//! A soft keyword can be at fault too. If an attempt fails while both of its readings are alive,
//! the keyword's [`KeywordPriority`] in that rule is raised, and the attempt is made again.

use std::collections::HashMap;

use super::Effort;
use super::draft::{Alternative, Draft};
use ll1gen_grammar::analysis::{graph, left_corners};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{Grammar, Id, IdVec, Occurrence, RuleId, TerminalId, TerminalSet};

/// A step is one symbol looked at or copied.
const STEPS_FOR_ONE_CONFLICT: usize = 120_000;
const STEPS_FOR_ALL: usize = 1_000_000;
const STEPS_FOR_EACH_SYMBOL: usize = 300;

/// When a soft keyword is not read as a name. Each is tried once the one before has failed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum KeywordPriority {
    #[default]
    Never,
    /// If the token after it can go on with the keyword's phrase: `match (`, but not `match =`.
    IfNextFits,
    Always,
}

/// A place where a soft keyword has lost some of its readings as a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeywordWin {
    pub place: Span,
    pub keyword: TerminalId,
    pub priority: KeywordPriority,
}

/// A soft keyword whose two readings met.
#[derive(Clone, Copy)]
pub(super) struct SoftChoice {
    /// The written rule in which they did.
    rule: RuleId,
    keyword: TerminalId,
    pub priority: KeywordPriority,
}

/// The priority of each soft keyword in each written rule. It outlasts starting over.
#[derive(Default)]
pub(super) struct Priorities(Map<(RuleId, TerminalId), KeywordPriority>);

/// In steps. It outlasts starting over too.
pub(super) struct Budget {
    steps_left: usize,
    steps_for_one: usize,
}

impl Budget {
    pub fn new(written: &Grammar) -> Self {
        let size: usize =
            written.productions.iter().map(|production| production.rhs.len() + 1).sum();
        let soft_keywords =
            written.terminals.iter().filter(|terminal| terminal.stands_for.is_some());
        Self {
            steps_left: (STEPS_FOR_ALL + STEPS_FOR_EACH_SYMBOL * size)
                * (1 + soft_keywords.count().min(3)),
            steps_for_one: STEPS_FOR_ONE_CONFLICT + 20 * size,
        }
    }
}

impl Priorities {
    /// After `failed` has failed. Returns whether that leaves something new to try.
    fn raise(&mut self, failed: SoftChoice) -> bool {
        let next = match failed.priority {
            KeywordPriority::Never => KeywordPriority::IfNextFits,
            KeywordPriority::IfNextFits | KeywordPriority::Always => KeywordPriority::Always,
        };
        let known = self.0.get_or_default((failed.rule, failed.keyword));
        std::mem::replace(known, next.max(*known)) < next
    }
}

/// The attempt under way cannot succeed.
pub(super) struct Stuck;

#[derive(Clone, Default)]
pub(super) struct RuleInfo {
    /// Greater than that of every rule that can start this one.
    pub height: usize,
    /// The tokens that can extend a complete phrase of this rule.
    pub extenders: TerminalSet,
    /// Tokens on which a choice here has been given up.
    pub given_up: TerminalSet,
    /// The first soft keyword on the way here whose two readings are still both alive.
    pub undecided: Option<SoftChoice>,
}

pub(super) struct Determiniser<'a> {
    pub draft: Draft,
    pub info: IdVec<RuleId, RuleInfo>,
    /// A new rule stands for a set of alternatives. Meeting the set again closes a loop.
    pub sets: HashMap<Vec<Alternative>, RuleId>,
    pub opened: HashMap<Vec<Occurrence>, RuleId>,
    /// The rule whose conflict is being attempted.
    pub root: RuleId,
    /// What `RuleInfo::undecided` says of the rule being worked on.
    pub undecided: Option<SoftChoice>,
    pub unfactored: Vec<RuleId>,
    pub keyword_wins: Vec<KeywordWin>,
    has_failed: bool,
    effort: Effort,
    /// Of the attempt under way.
    steps_left: usize,
    budget: &'a mut Budget,
    priorities: &'a mut Priorities,
    must_start_over: bool,
}

impl<'a> Determiniser<'a> {
    pub fn new(
        draft: Draft,
        budget: &'a mut Budget,
        priorities: &'a mut Priorities,
        effort: Effort,
    ) -> Self {
        Self {
            info: IdVec::filled(RuleInfo::default(), draft.alternatives.len()),
            root: draft.grammar.entries[0],
            draft,
            sets: HashMap::new(),
            opened: HashMap::new(),
            undecided: None,
            unfactored: Vec::new(),
            keyword_wins: Vec::new(),
            has_failed: false,
            effort,
            steps_left: 0,
            budget,
            priorities,
            must_start_over: false,
        }
    }

    pub fn run(&mut self) {
        // Inner rules first, so that expanding one brings in alternatives that no longer collide.
        let order =
            graph::components(&left_corners(&self.draft.grammar, &self.draft.firsts)).concat();
        for &rule in &order {
            self.info[rule].height = self.height_of(&self.draft.alternatives[rule]);
        }
        order.into_iter().for_each(|rule| self.factor_written_rule(rule));
        loop {
            self.draft.refresh();
            self.draft.credit_greedy();
            let alternatives = &self.draft.alternatives;
            self.sets.retain(|_, rule| !alternatives[*rule].is_empty());
            self.opened.retain(|_, rule| !alternatives[*rule].is_empty());
            let size = self.draft.grammar.productions.len();
            self.budget.steps_left = self.budget.steps_left.saturating_sub(4 * size);
            if self.is_exhausted() || !self.open_everywhere() {
                return;
            }
        }
    }

    /// `None` if a keyword has just been made to win, and all must be done again.
    pub fn finish(mut self) -> Option<(Draft, Vec<KeywordWin>)> {
        if self.must_start_over && !self.is_exhausted() {
            return None;
        }
        self.keyword_wins.order();
        self.keyword_wins.dedup();
        Some((self.draft, self.keyword_wins))
    }

    pub fn is_exhausted(&self) -> bool {
        self.budget.steps_left == 0
            || (self.has_failed
                && !self.must_start_over
                && self.effort == Effort::UntilFirstFailure)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Stuck> {
        ll1gen_grammar::cancel::check();
        self.budget.steps_left = self.budget.steps_left.saturating_sub(steps);
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stuck)?;
        Ok(())
    }

    pub fn height_of(&self, alternatives: &[Alternative]) -> usize {
        let leading = alternatives.iter().flat_map(|a| self.draft.firsts.leading(&a.rhs));
        1 + leading
            .filter_map(Occurrence::rule)
            .map(|rule| self.info[rule].height)
            .max()
            .unwrap_or(0)
    }

    pub fn soft_choice(&self, keyword: TerminalId) -> SoftChoice {
        let rule = self.draft.grammar.written_rule(self.root);
        let priority = self.priorities.0.get(&(rule, keyword));
        SoftChoice { rule, keyword, priority: priority.copied().unwrap_or_default() }
    }

    /// Runs `work` for a conflict in `root`. If it fails, nothing has changed.
    pub fn attempt<T>(
        &mut self,
        root: RuleId,
        work: impl Fn(&mut Self) -> Result<T, Stuck>,
    ) -> Option<T> {
        let (rules, wins) = (self.info.len(), self.keyword_wins.len());
        loop {
            self.root = root;
            self.undecided = None;
            self.steps_left = self.budget.steps_for_one;
            if let Ok(result) = work(self) {
                return Some(result);
            }
            self.draft.truncate(rules);
            self.info.truncate(rules);
            self.keyword_wins.truncate(wins);
            self.sets.retain(|_, rule| rule.index() < rules);
            self.opened.retain(|_, rule| rule.index() < rules);
            self.unfactored.clear();
            if self.is_exhausted()
                || !self.undecided.is_some_and(|soft| self.priorities.raise(soft))
            {
                return None;
            }
        }
    }

    pub fn give_up(&mut self, rule: RuleId, terminals: TerminalSet) {
        self.info[rule].given_up.insert_all(&terminals);
        if let Some(soft) = self.info[rule].undecided {
            // The failed attempt may have raised it already, too late for this rule.
            self.priorities.raise(soft);
            self.must_start_over |= soft.priority != KeywordPriority::Always;
        }
        self.has_failed = true;
    }
}
