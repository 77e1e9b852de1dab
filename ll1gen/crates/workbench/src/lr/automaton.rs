//! The item sets, numbered as the textbook's construction meets them.
//!
//! Under `S -> a S | b`, the kernel `S' -> • S` closes with `S -> • a S` and `S -> • b`. Moving the
//! dots over `a` gives the next kernel, `S -> a • S`.

use rustc_hash::FxHashMap;

use super::Kind;
use crate::augmented::{Augmented, DotId};
use crate::{Budget, Limit, Progress};
use ll1gen_grammar::analysis::graph::Worklist;
use ll1gen_grammar::analysis::{First, Firsts};
use ll1gen_grammar::{IdVec, RuleId, Slot, TerminalId, TerminalSet, id_type};

const STATES: usize = 50_000;
const STEPS: usize = 50_000_000;

id_type!(StateId);

/// LR(0) and SLR(1) items have no lookaheads.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Item {
    pub dot: DotId,
    pub lookaheads: TerminalSet,
}

pub(super) struct State {
    /// Sorted.
    pub kernel: Vec<Item>,
    pub edges: Vec<(Slot, StateId)>,
}

pub(super) struct Automaton {
    pub kind: Kind,
    pub augmented: Augmented,
    /// The first ones are the starts of the entries.
    pub states: IdVec<StateId, State>,
    /// For each dot, FIRST of what stands after the next symbol.
    beyond: IdVec<DotId, First>,
}

impl Automaton {
    pub fn new(
        augmented: Augmented,
        firsts: &Firsts,
        kind: Kind,
        progress: &dyn Progress,
    ) -> Result<Self, Limit> {
        let mut beyond = IdVec::new();
        for production in augmented.grammar.productions.iter() {
            let symbols = production.rhs.iter().enumerate().filter(|(_, it)| !it.is_marker());
            for (index, _) in symbols {
                beyond.push(firsts.of_sequence(&production.rhs[index + 1..]));
            }
            beyond.push(First::default());
        }
        let mut automaton = Self { kind, augmented, states: IdVec::new(), beyond };
        automaton.build(&mut Budget::new("building item sets", STEPS, progress))?;
        Ok(automaton)
    }

    pub fn has_lookaheads(&self) -> bool {
        matches!(self.kind, Kind::Lalr | Kind::Lr1)
    }

    fn build(&mut self, budget: &mut Budget<'_>) -> Result<(), Limit> {
        let mut known = FxHashMap::default();
        let mut work = Worklist::new([]);
        for dot in self.augmented.start_dots() {
            let lookaheads = self.has_lookaheads().then_some(TerminalId::END).into_iter().collect();
            self.intern(vec![Item { dot, lookaheads }], &mut known, &mut work)?;
        }
        while let Some(state) = work.pop() {
            let items = self.closure(state);
            budget.spend(items.len())?;
            let mut kernels: Vec<(Slot, Vec<Item>)> = Vec::new();
            let mut places = FxHashMap::default();
            for mut item in items {
                let Some(next) = self.augmented.dots[item.dot].next else {
                    continue;
                };
                let place = *places.entry(next).or_insert(kernels.len());
                kernels.extend((place == kernels.len()).then(|| (next, Vec::new())));
                item.dot = item.dot.advanced();
                kernels[place].1.push(item);
            }
            let edges = kernels
                .into_iter()
                .map(|(symbol, kernel)| Ok((symbol, self.intern(kernel, &mut known, &mut work)?)));
            self.states[state].edges = edges.collect::<Result<_, _>>()?;
        }
        Ok(())
    }

    /// LALR(1) merges states with equal cores as it goes, and revisits one whose lookaheads grew.
    fn intern(
        &mut self,
        mut kernel: Vec<Item>,
        known: &mut FxHashMap<Vec<Item>, StateId>,
        work: &mut Worklist<StateId>,
    ) -> Result<StateId, Limit> {
        kernel.sort_unstable();
        let mut key = kernel.clone();
        if self.kind == Kind::Lalr {
            key.iter_mut().for_each(|item| item.lookaheads = TerminalSet::new());
        }
        if let Some(&id) = known.get(&key) {
            for (old, new) in self.states[id].kernel.iter_mut().zip(&kernel) {
                if old.lookaheads.insert_all(&new.lookaheads) {
                    work.push(id);
                }
            }
            return Ok(id);
        }
        if self.states.len() == STATES {
            return Err(Limit { amount: STATES, unit: "state" });
        }
        let edges = Vec::new();
        let id = self.states.push(State { kernel, edges });
        known.insert(key, id);
        work.push(id);
        Ok(id)
    }

    /// The kernel, then the productions of each rule in the order in which the rules are met.
    pub fn closure(&self, state: StateId) -> Vec<Item> {
        let augmented = &self.augmented;
        let first_dots = |rule: RuleId| {
            let productions = augmented.grammar.rules[rule].productions.iter();
            productions.map(|&production| augmented.first_dots[production])
        };
        let mut items = self.states[state].kernel.clone();
        items.sort_by_key(|item| !augmented.is_added(augmented.dots[item.dot].production));
        let (rules, lookaheads) = Default::default();
        let mut wanted = Wanted { rules, lookaheads, grown: Worklist::new([]) };
        for item in &items {
            self.want(item.dot, &item.lookaheads, &mut wanted);
        }
        while let Some(rule) = wanted.grown.pop() {
            let lookaheads = wanted.lookaheads[&rule].clone();
            first_dots(rule).for_each(|dot| self.want(dot, &lookaheads, &mut wanted));
        }
        for rule in wanted.rules {
            let item = |dot| Item { dot, lookaheads: wanted.lookaheads[&rule].clone() };
            items.extend(first_dots(rule).map(item));
        }
        items
    }

    fn want(&self, dot: DotId, lookaheads: &TerminalSet, wanted: &mut Wanted) {
        let Some(Slot::Rule(rule)) = self.augmented.dots[dot].next else {
            return;
        };
        let mut passed = TerminalSet::new();
        if !lookaheads.is_empty() {
            passed = self.beyond[dot].lets_through(lookaheads);
            passed.insert_all(&self.beyond[dot].terminals);
        }
        // Before a rule that derives nothing, there is no LR(1) item to add.
        if self.kind == Kind::Lr1 && passed.is_empty() {
            return;
        }
        let known = wanted.lookaheads.entry(rule).or_insert_with(|| {
            wanted.rules.push(rule);
            wanted.grown.push(rule);
            TerminalSet::new()
        });
        if known.insert_all(&passed) {
            wanted.grown.push(rule);
        }
    }
}

/// The rules that a closure adds.
struct Wanted {
    rules: Vec<RuleId>,
    lookaheads: FxHashMap<RuleId, TerminalSet>,
    grown: Worklist<RuleId>,
}
