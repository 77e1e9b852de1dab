//! The prefixes of a language as a deterministic automaton, built as far as it is walked.
//!
//! Prefixes that leave equal Earley sets are one state, so a search visits `x = 1` and `x = nil`
//! once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::chart::{Chart, EarleyItem, MANY, Set, SetId, Trees};
use crate::augmented::{Augmented, DotId};
use crate::{Budget, Limit};
use ll1gen_grammar::{Grammar, IdVec, RuleId, Slot, TerminalId, TerminalSet, id_type};

id_type!(PrefixId);

/// The tokens that can come next, in the order of their ids, and where each leads.
type Edges = Rc<[(TerminalId, PrefixId)]>;

struct Prefix {
    /// One for each class of tokens that can come next.
    sets: Rc<[SetId]>,
    distance: usize,
    edges: Option<Edges>,
}

pub struct Prefixes {
    chart: Chart,
    /// For each dot, the fewest tokens that the symbols after it take.
    rest_lengths: IdVec<DotId, usize>,
    known_sets: FxHashMap<Set, SetId>,
    /// The fewest tokens that must follow a rule that starts in a set.
    lengths_after: FxHashMap<(SetId, RuleId), usize>,
    prefixes: IdVec<PrefixId, Prefix>,
    known_prefixes: FxHashMap<Rc<[SetId]>, PrefixId>,
    /// Where the items that a token moves lead. Tokens with one role, like `+` and `-`, move the same.
    known_shifts: FxHashMap<Vec<(DotId, Option<SetId>, Trees)>, PrefixId>,
}

impl Prefixes {
    pub fn new(grammar: &Grammar) -> Self {
        let mut chart = Chart::new(Augmented::new(grammar));
        chart.forget_pasts();
        let dots = &chart.augmented.dots;
        let mut rest_lengths = IdVec::filled(0usize, dots.len());
        for (id, dot) in dots.enumerate().rev() {
            let length = match dot.next {
                None => continue,
                Some(Slot::Terminal(_)) => 1,
                Some(Slot::Rule(rule)) => chart.shortest.len(rule).unwrap_or(usize::MAX),
            };
            rest_lengths[id] = length.saturating_add(rest_lengths[id.advanced()]);
        }
        Self {
            chart,
            rest_lengths,
            known_sets: FxHashMap::default(),
            lengths_after: FxHashMap::default(),
            prefixes: IdVec::new(),
            known_prefixes: FxHashMap::default(),
            known_shifts: FxHashMap::default(),
        }
    }

    /// The empty prefix of the first entry.
    pub fn start(&mut self, budget: &mut Budget<'_>) -> Result<PrefixId, Limit> {
        let classes = self.chart.classes.ids();
        let sets = classes.map(|class| self.chart.scan(None, class, |_| true, budget));
        let sets = sets.collect::<Result<_, _>>()?;
        self.prefix(sets, budget)
    }

    pub fn is_sentence(&self, id: PrefixId) -> bool {
        self.sets(id).any(|set| set.accepted > 0)
    }

    pub fn can_go_on(&self, id: PrefixId) -> bool {
        self.sets(id).any(|set| !set.kernel.is_empty())
    }

    pub fn is_ambiguous(&self, id: PrefixId) -> bool {
        self.sets(id).any(|set| set.accepted == MANY)
    }

    /// A sentence needs at least so many more tokens; `usize::MAX` if there is none.
    pub fn distance(&self, id: PrefixId) -> usize {
        self.prefixes[id].distance
    }

    pub fn edges(&mut self, id: PrefixId, budget: &mut Budget<'_>) -> Result<Edges, Limit> {
        if let Some(edges) = &self.prefixes[id].edges {
            return Ok(edges.clone());
        }
        let mut edges = Vec::new();
        for &from in self.prefixes[id].sets.clone().iter() {
            self.measure(from, budget)?;
            let expected: TerminalSet = self.chart.expected(from).collect();
            for terminal in expected.iter().filter(|&next| next != TerminalId::END) {
                edges.push((terminal, self.shift(from, terminal, budget)?));
            }
        }
        edges.sort();
        Ok(self.prefixes[id].edges.insert(edges.into()).clone())
    }

    fn shift(
        &mut self,
        from: SetId,
        terminal: TerminalId,
        budget: &mut Budget<'_>,
    ) -> Result<PrefixId, Limit> {
        let moved = self.chart.passing(from, Slot::Terminal(terminal));
        let moved: Vec<_> = moved.map(|(link, trees)| (link.dot, link.origin, trees)).collect();
        budget.spend(moved.len())?;
        if let Some(&known) = self.known_shifts.get(&moved) {
            return Ok(known);
        }
        let classes = self.chart.classes.ids();
        let sets =
            classes.map(|class| self.chart.scan(Some((from, terminal)), class, |_| true, budget));
        let sets = sets.collect::<Result<_, _>>()?;
        let prefix = self.prefix(sets, budget)?;
        self.known_shifts.insert(moved, prefix);
        Ok(prefix)
    }

    fn sets(&self, id: PrefixId) -> impl Iterator<Item = &Set> {
        self.prefixes[id].sets.iter().map(|&set| self.chart.set(set))
    }

    fn prefix(&mut self, sets: Vec<Set>, budget: &mut Budget<'_>) -> Result<PrefixId, Limit> {
        let mut ids = Vec::new();
        let mut distance = usize::MAX;
        for set in sets {
            let id = match self.known_sets.get(&set) {
                Some(&id) => id,
                None => {
                    let id = self.chart.add(set.clone(), budget)?;
                    *self.known_sets.entry(set).or_insert(id)
                }
            };
            if self.chart.expected(id).next().is_some() {
                let set = self.chart.set(id);
                let lengths = set.kernel.iter().map(|item| self.length_from(item, item.dot));
                distance =
                    lengths.chain((set.accepted > 0).then_some(0)).fold(distance, usize::min);
                ids.push(id);
            }
        }
        let sets: Rc<[SetId]> = ids.into();
        Ok(*self
            .known_prefixes
            .entry(sets.clone())
            .or_insert_with(|| self.prefixes.push(Prefix { sets, distance, edges: None })))
    }

    /// The fewest tokens from a dot of a kernel item to the end of a sentence.
    fn length_from(&self, item: &EarleyItem, dot: DotId) -> usize {
        let lhs = self.chart.augmented.dots[dot].lhs;
        let after = item.origin.map_or(0, |origin| self.lengths_after[&(origin, lhs)]);
        self.rest_lengths[dot].saturating_add(after)
    }

    /// Fills `lengths_after` for a set that others are about to start from.
    fn measure(&mut self, id: SetId, budget: &mut Budget<'_>) -> Result<(), Limit> {
        let set = self.chart.set(id);
        let class = &self.chart.classes[set.class];
        let augmented = &self.chart.augmented;
        let seed = |item: &EarleyItem| {
            let length = self.length_from(item, item.dot.advanced());
            Some(Reverse((length, item.wanted_rule()?)))
        };
        let mut nearest: BinaryHeap<_> = set.kernel.iter().filter_map(seed).collect();
        while let Some(Reverse((length, rule))) = nearest.pop() {
            if self.lengths_after.contains_key(&(id, rule)) {
                continue;
            }
            self.lengths_after.insert((id, rule), length);
            let productions = &augmented.grammar.rules[rule].productions;
            budget.spend(productions.len())?;
            for &production in productions.iter().filter(|&&p| class.allowed[p]) {
                let mut dot = augmented.first_dots[production];
                while let Some(Slot::Rule(inner)) = augmented.dots[dot].next {
                    dot = dot.advanced();
                    nearest.push(Reverse((length.saturating_add(self.rest_lengths[dot]), inner)));
                    if class.empty[inner] == 0 {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
