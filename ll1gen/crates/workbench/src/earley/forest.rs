//! All the derivations of one text, smallest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::chart::{Chart, Link, SetId};
use crate::augmented::{Augmented, DotId};
use crate::{Budget, Derivation, Lexeme, Limit, Progress};
use ll1gen_grammar::analysis::{Firsts, follow_sets};
use ll1gen_grammar::{Grammar, Id, IdVec, ProductionId, RuleId, Slot, TerminalSet, id_type};

const STEPS: usize = 20_000_000;

pub enum Parses {
    /// Never empty.
    Found(Vec<Derivation>),
    /// No sentence goes on with the token at this position.
    Stuck(usize),
}

/// Up to `wanted` derivations from the first entry.
pub fn all_parses(
    grammar: &Grammar,
    tokens: &[Lexeme<'_>],
    wanted: usize,
    progress: &dyn Progress,
) -> Result<Parses, Limit> {
    let budget = &mut Budget::new("parsing", STEPS, progress);
    let mut reading = Reading::new(grammar);
    for position in 0..=tokens.len() {
        let next = Lexeme::terminal_at(tokens, position);
        let set = reading.advance(tokens, position, budget)?;
        if !reading.chart.expected(set).any(|terminal| terminal == next) {
            return Ok(Parses::Stuck(position));
        }
    }
    let root = Span::Rule(grammar.entries[0], SetId::new(0), SetId::new(tokens.len()));
    let forest = Forest::new(&reading, root, budget)?;
    forest.derivations(wanted, budget).map(Parses::Found)
}

/// Exactly the tokens that could stand at `position`, after those before it.
pub fn expected_after(
    grammar: &Grammar,
    tokens: &[Lexeme<'_>],
    position: usize,
    progress: &dyn Progress,
) -> Result<TerminalSet, Limit> {
    let budget = &mut Budget::new("finding the expected tokens", STEPS, progress);
    let mut reading = Reading::new(grammar);
    for before in 0..position {
        reading.advance(tokens, before, budget)?;
    }
    let chart = &mut reading.chart;
    let mut expected = TerminalSet::new();
    for class in chart.classes.ids() {
        let set = match position.checked_sub(1) {
            Some(last) => {
                chart.shift(SetId::new(last), tokens[last].terminal, class, |_| true, budget)
            }
            None => chart.start(class, budget),
        };
        let set = chart.add(set?, budget)?;
        expected.insert_all(&chart.expected(set).collect());
    }
    Ok(expected)
}

/// A chart with one set for each position, in order.
struct Reading {
    chart: Chart,
    follow: IdVec<RuleId, TerminalSet>,
    /// Sorted.
    links: IdVec<SetId, Vec<Link>>,
}

impl Reading {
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
        let set = match position.checked_sub(1) {
            Some(last) => {
                chart.shift(SetId::new(last), tokens[last].terminal, class, may_end, budget)
            }
            None => chart.start(class, budget),
        }?;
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

    /// The ways to match a span: each a production if the span is a rule, and the parts.
    fn ways(&self, span: Span) -> Vec<(Option<ProductionId>, [Option<Span>; 2])> {
        let augmented = &self.chart.augmented;
        let head = |dot: DotId, from, to| {
            (augmented.dots[dot].position > 0).then_some(Span::Head(dot, from, to))
        };
        match span {
            Span::Rule(rule, from, to) => {
                let class = &self.chart.classes[self.chart.set(from).class];
                let productions = augmented.grammar.rules[rule].productions.iter();
                let way = |&production: &ProductionId| {
                    let dot = augmented.last_dot(production);
                    let matches = if from == to {
                        class.empty_trees(augmented, production) > 0
                    } else {
                        self.splits(dot, from, to).next().is_some()
                    };
                    matches.then(|| (Some(production), [head(dot, from, to), None]))
                };
                productions.filter_map(way).collect()
            }
            Span::Head(dot, from, to) => {
                let way = |split| {
                    let last = match augmented.dots[dot.retreated()].next {
                        Some(Slot::Rule(rule)) => Some(Span::Rule(rule, split, to)),
                        _ => None,
                    };
                    (None, [head(dot.retreated(), from, split), last])
                };
                let splits = self.splits(dot, from, to);
                splits.chain((from == to).then_some(to)).map(way).collect()
            }
        }
    }
}

/// What matches the tokens between two sets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Span {
    Rule(RuleId, SetId, SetId),
    /// The symbols before the dot.
    Head(DotId, SetId, SetId),
}

id_type!(NodeId);

struct Way {
    production: Option<ProductionId>,
    parts: [Option<NodeId>; 2],
    /// Of its smallest derivation.
    size: usize,
}

/// The ways to match each span, smallest first. The root is the first node.
struct Forest {
    nodes: IdVec<NodeId, Vec<Way>>,
}

impl Forest {
    fn new(reading: &Reading, root: Span, budget: &mut Budget<'_>) -> Result<Self, Limit> {
        let mut spans = vec![root];
        let mut ids = FxHashMap::from_iter([(root, NodeId::new(0))]);
        let mut forest = Self { nodes: IdVec::new() };
        while let Some(&span) = spans.get(forest.nodes.len()) {
            let mut id_of = |span| {
                *ids.entry(span).or_insert_with(|| {
                    spans.push(span);
                    NodeId::new(spans.len() - 1)
                })
            };
            let ways = reading.ways(span).into_iter().map(|(production, parts)| Way {
                production,
                parts: parts.map(|part| part.map(&mut id_of)),
                size: 1,
            });
            let ways: Vec<_> = ways.collect();
            // A way takes far more memory than an item.
            budget.spend(4 * ways.len())?;
            forest.nodes.push(ways);
        }
        forest.measure();
        Ok(forest)
    }

    /// Knuth's generalisation of Dijkstra's algorithm, since a cyclic grammar gives a cyclic forest.
    fn measure(&mut self) {
        let mut users = IdVec::filled(Vec::new(), self.nodes.len());
        let mut ready = BinaryHeap::new();
        for (id, ways) in self.nodes.enumerate() {
            for (index, way) in ways.iter().enumerate() {
                let parts = way.parts.iter().flatten();
                parts.for_each(|&part| users[part].push((id, index)));
                ready.extend((way.parts == [None, None]).then_some(Reverse((way.size, id))));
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
                let way = &self.nodes[user][index];
                if way.parts.iter().flatten().all(|&part| measured[part]) {
                    ready.push(Reverse((way.size, user)));
                }
            }
        }
        for ways in self.nodes.iter_mut() {
            ways.sort_by_key(|way| way.size);
        }
    }

    /// Lawler's method: a derivation is the choices at the nodes with several ways, and each but
    /// the smallest departs from an earlier one at its last choice that is not the best.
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
                let ways = &self.nodes[node];
                let mut way = &ways[0];
                if ways.len() > 1 {
                    choices.resize(choices.len().max(place + 1), 0);
                    way = &ways[choices[place]];
                    if let Some(next) = ways.get(choices[place] + 1).filter(|_| place >= first_free)
                    {
                        let excess = excess.saturating_add(next.size - way.size);
                        departures.push(Reverse((excess, Some((found.len(), place)))));
                    }
                    place += 1;
                }
                productions.extend(way.production);
                pending.extend(way.parts.iter().rev().flatten());
            }
            found.push((Derivation(productions), choices));
        }
        Ok(found.into_iter().map(|(derivation, _)| derivation).collect())
    }
}
