//! All the derivations of one text, smallest first.
//!
//! The chart's links give a shared packed forest: a node for each rule and stretch of tokens, and
//! under it a packed node for each split. Under `E -> E + E | a`, the node for `a + a + a` has two,
//! one for each `+`. A derivation picks one packed node wherever there are several.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::chart::{Chart, Link, SetId};
use crate::augmented::{Augmented, DotId};
use crate::parse::{Derivation, Ending, Lexeme};
use crate::{Budget, Limit, Progress};
use ll1gen_grammar::analysis::{Firsts, follow_sets};
use ll1gen_grammar::{
    Grammar, Id, IdVec, ProductionId, RuleId, Slot, TerminalId, TerminalSet, id_type,
};

const STEPS: usize = 20_000_000;

/// Up to `wanted` derivations from the first entry, or else why there is none.
pub fn all_parses(
    grammar: &Grammar,
    tokens: &[Lexeme<'_>],
    wanted: usize,
    progress: &dyn Progress,
) -> Result<Vec<Derivation>, Ending> {
    let budget = &mut Budget::new("parsing", STEPS, progress);
    let mut recognition = Recognition::new(grammar);
    for position in 0..=tokens.len() {
        let next = Lexeme::terminal_at(tokens, position);
        let set = recognition.advance(tokens, position, budget).map_err(Ending::Stopped)?;
        if !recognition.chart.expected(set).any(|terminal| terminal == next) {
            return Err(Ending::Stuck(position));
        }
    }
    let root = Extent::Rule(grammar.entries[0], SetId::new(0), SetId::new(tokens.len()));
    let forest = Forest::new(&recognition, root, budget);
    forest.and_then(|forest| forest.derivations(wanted, budget)).map_err(Ending::Stopped)
}

/// Exactly the tokens that could stand at `position`, after those before it.
pub fn expected_after(
    grammar: &Grammar,
    tokens: &[Lexeme<'_>],
    position: usize,
    progress: &dyn Progress,
) -> Result<TerminalSet, Limit> {
    let budget = &mut Budget::new("finding the expected tokens", STEPS, progress);
    let mut recognition = Recognition::new(grammar);
    for before in 0..position {
        recognition.advance(tokens, before, budget)?;
    }
    let chart = &mut recognition.chart;
    let mut expected = TerminalSet::new();
    for class in chart.classes.ids() {
        let set = chart.scan(token_before(tokens, position), class, |_| true, budget);
        let set = chart.add(set?, budget)?;
        expected.insert_all(&chart.expected(set).collect());
    }
    Ok(expected)
}

/// The token before `position`, with the set in which it was next.
fn token_before(tokens: &[Lexeme<'_>], position: usize) -> Option<(SetId, TerminalId)> {
    position.checked_sub(1).map(|last| (SetId::new(last), tokens[last].terminal))
}

/// A chart with one set for each position, in order.
struct Recognition {
    chart: Chart,
    follow: IdVec<RuleId, TerminalSet>,
    /// Sorted.
    links: IdVec<SetId, Vec<Link>>,
}

impl Recognition {
    fn new(grammar: &Grammar) -> Self {
        Self {
            chart: Chart::new(Augmented::new(grammar)),
            follow: follow_sets(grammar, &Firsts::new(grammar)),
            links: IdVec::new(),
        }
    }

    fn advance(
        &mut self,
        tokens: &[Lexeme<'_>],
        position: usize,
        budget: &mut Budget<'_>,
    ) -> Result<SetId, Limit> {
        let chart = &mut self.chart;
        let next = Lexeme::terminal_at(tokens, position);
        let class = chart.class_of[next];
        // Looking ahead keeps right-recursive lists linear.
        let may_end = |rule: RuleId| self.follow[rule].contains(next);
        let set = chart.scan(token_before(tokens, position), class, may_end, budget)?;
        chart.links.sort_unstable();
        chart.links.dedup();
        self.links.push(chart.links.clone());
        chart.add(set, budget)
    }

    /// Where the symbol before the dot can start.
    fn splits(&self, dot: DotId, from: SetId, to: SetId) -> impl Iterator<Item = SetId> + '_ {
        let (links, key) = (&self.links[to], (dot, Some(from)));
        let start = links.partition_point(|link| (link.dot, link.origin) < key);
        let links = links[start..].iter().take_while(move |link| (link.dot, link.origin) == key);
        links.map(move |link| link.split.unwrap_or(to))
    }

    /// How an extent can be matched: each a production if the extent is a rule, and the parts.
    fn packed(&self, extent: Extent) -> Vec<(Option<ProductionId>, [Option<Extent>; 2])> {
        let augmented = &self.chart.augmented;
        let head = |dot: DotId, from, to| {
            (augmented.dots[dot].position > 0).then_some(Extent::Head(dot, from, to))
        };
        match extent {
            Extent::Rule(rule, from, to) => {
                let class = &self.chart.classes[self.chart.set(from).class];
                let productions = augmented.grammar.rules[rule].productions.iter();
                let pack = |&production: &ProductionId| {
                    let dot = augmented.last_dot(production);
                    let matches = if from == to {
                        class.empty_trees(augmented, production) > 0
                    } else {
                        self.splits(dot, from, to).next().is_some()
                    };
                    matches.then(|| (Some(production), [head(dot, from, to), None]))
                };
                productions.filter_map(pack).collect()
            }
            Extent::Head(dot, from, to) => {
                let pack = |split| {
                    let last = match augmented.dots[dot.retreated()].next {
                        Some(Slot::Rule(rule)) => Some(Extent::Rule(rule, split, to)),
                        _ => None,
                    };
                    (None, [head(dot.retreated(), from, split), last])
                };
                let splits = self.splits(dot, from, to);
                splits.chain((from == to).then_some(to)).map(pack).collect()
            }
        }
    }
}

/// What matches the tokens between two sets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    Rule(RuleId, SetId, SetId),
    /// The symbols before the dot.
    Head(DotId, SetId, SetId),
}

id_type!(NodeId);

/// One derivation step that a node of the forest may take.
struct PackedNode {
    production: Option<ProductionId>,
    parts: [Option<NodeId>; 2],
    /// Of its smallest derivation.
    size: usize,
}

/// The packed nodes of each extent, smallest first. The root is the first node.
struct Forest {
    nodes: IdVec<NodeId, Vec<PackedNode>>,
}

impl Forest {
    fn new(
        recognition: &Recognition,
        root: Extent,
        budget: &mut Budget<'_>,
    ) -> Result<Self, Limit> {
        let mut extents = vec![root];
        let mut ids = FxHashMap::from_iter([(root, NodeId::new(0))]);
        let mut forest = Self { nodes: IdVec::new() };
        while let Some(&extent) = extents.get(forest.nodes.len()) {
            let mut id_of = |extent| {
                *ids.entry(extent).or_insert_with(|| {
                    extents.push(extent);
                    NodeId::new(extents.len() - 1)
                })
            };
            let packed = recognition.packed(extent).into_iter().map(|(production, parts)| {
                PackedNode { production, parts: parts.map(|part| part.map(&mut id_of)), size: 1 }
            });
            let packed: Vec<_> = packed.collect();
            // A packed node takes far more memory than an item.
            budget.spend(4 * packed.len())?;
            forest.nodes.push(packed);
        }
        forest.measure();
        Ok(forest)
    }

    /// Knuth's generalisation of Dijkstra's algorithm, since a cyclic grammar gives a cyclic forest.
    fn measure(&mut self) {
        let mut users = IdVec::filled(Vec::new(), self.nodes.len());
        let mut ready = BinaryHeap::new();
        for (id, packed) in self.nodes.enumerate() {
            for (index, choice) in packed.iter().enumerate() {
                let parts = choice.parts.iter().flatten();
                parts.for_each(|&part| users[part].push((id, index)));
                ready.extend((choice.parts == [None, None]).then_some(Reverse((choice.size, id))));
            }
        }
        let mut measured = IdVec::filled(false, self.nodes.len());
        while let Some(Reverse((size, id))) = ready.pop() {
            if std::mem::replace(&mut measured[id], true) {
                continue;
            }
            for &(user, index) in &users[id] {
                self.nodes[user][index].size = self.nodes[user][index].size.saturating_add(size);
            }
            for &(user, index) in &users[id] {
                let choice = &self.nodes[user][index];
                if choice.parts.iter().flatten().all(|&part| measured[part]) {
                    ready.push(Reverse((choice.size, user)));
                }
            }
        }
        for packed in self.nodes.iter_mut() {
            packed.sort_by_key(|choice| choice.size);
        }
    }

    /// Lawler's method: a derivation is the choices at the nodes with several packed nodes, and
    /// each but the smallest departs from an earlier one at its last choice that is not the best.
    fn derivations(
        &self,
        wanted: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Derivation>, Limit> {
        let mut found: Vec<(Derivation, Vec<usize>)> = Vec::new();
        let mut departures = BinaryHeap::from([Reverse((0usize, None::<(usize, usize)>))]);
        while let Some(Reverse((excess, departure))) =
            departures.pop().filter(|_| found.len() < wanted)
        {
            let mut choices = Vec::new();
            if let Some((earlier, place)) = departure {
                choices.extend(&found[earlier].1[..=place]);
                choices[place] += 1;
            }
            let first_free = choices.len().saturating_sub(1);
            let (mut productions, mut place) = (Vec::new(), 0);
            let mut pending = vec![NodeId::new(0)];
            while let Some(node) = pending.pop() {
                budget.spend(1)?;
                let packed = &self.nodes[node];
                let mut choice = &packed[0];
                if packed.len() > 1 {
                    choices.resize(choices.len().max(place + 1), 0);
                    choice = &packed[choices[place]];
                    if let Some(next) =
                        packed.get(choices[place] + 1).filter(|_| place >= first_free)
                    {
                        let excess = excess.saturating_add(next.size - choice.size);
                        departures.push(Reverse((excess, Some((found.len(), place)))));
                    }
                    place += 1;
                }
                productions.extend(choice.production);
                pending.extend(choice.parts.iter().rev().flatten());
            }
            found.push((Derivation(productions), choices));
        }
        Ok(found.into_iter().map(|(derivation, _)| derivation).collect())
    }
}
