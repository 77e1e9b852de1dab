//! Looks for a sentence that both actions of a state's conflict can parse.
//!
//! The shortest ways to the state give some prefixes. After each, two parsers take one action each,
//! and then read the same tokens, shortest sentence first. If both reach the end, the grammar is
//! ambiguous. They run on the settled states, so they never show a tree that levels rule out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ll1gen_grammar::analysis::Shortest;
use ll1gen_grammar::{IdVec, Occurrence, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::example::{Example, READS_SHOWN, complete};
use crate::states::{ANY_OTHER, Action, Conflict, StackId, Stacks, StateId, States, Taken};

const STEPS_FOR_ONE: usize = 150_000;
const STEPS_FOR_ALL: usize = 600_000;
/// Once those are spent, so many still find the two ways on.
const STEPS_AT_LEAST: usize = 20_000;
const MAX_PREFIXES: usize = 24;
/// The length of a completion that cannot be told, in tokens.
const UNKNOWN: usize = 50;

/// One parser.
#[derive(Clone, Copy)]
struct Side {
    /// `None` once it has accepted.
    stack: Option<StackId>,
    /// The last of its tokens and markers in [`Search::trail`].
    last: Option<usize>,
}

#[derive(Clone, Copy)]
struct Node {
    sides: [Side; 2],
    point: usize,
    /// Since the conflict point.
    reads: usize,
}

pub(super) struct Search<'a> {
    states: &'a States,
    stacks: Stacks<'a>,
    shortest: Shortest,
    predecessors: IdVec<StateId, Vec<StateId>>,
    /// The fewest tokens that lead to each state.
    distances: IdVec<StateId, usize>,
    /// Each token or marker, and the one before it.
    trail: Vec<(Occurrence, Option<usize>)>,
    completions: FxHashMap<StackId, usize>,
    steps_left: usize,
}

impl<'a> Search<'a> {
    pub fn new(states: &'a States) -> Self {
        let mut search = Self {
            states,
            stacks: Stacks::new(states, None, 0),
            shortest: Shortest::new(&states.bnf.grammar),
            predecessors: states.predecessors(),
            distances: IdVec::filled(usize::MAX, states.states.len()),
            trail: Vec::new(),
            completions: FxHashMap::default(),
            steps_left: STEPS_FOR_ALL,
        };
        let starts = entry_states(states);
        let mut queue = BinaryHeap::from_iter(starts.iter().map(|&it| Reverse((0, it))));
        while let Some(Reverse((distance, id))) = queue.pop() {
            if distance < search.distances[id] {
                search.distances[id] = distance;
                let next = states.successors(&states.states[id]).into_iter();
                queue.extend(
                    next.map(|next| {
                        Reverse((distance + search.len(search.entered_by(next)), next))
                    }),
                );
            }
        }
        search
    }

    /// The symbol before the dots; none in a start state.
    fn entered_by(&self, state: StateId) -> &'a [Occurrence] {
        let item = self.states.states[state].kernel[0];
        &self.states.bnf.symbols(item.production)
            [usize::from(item.dot.saturating_sub(1))..item.dot.into()]
    }

    fn len(&self, symbols: &[Occurrence]) -> usize {
        self.shortest.of_sequence(symbols).unwrap_or(0)
    }

    /// An example for any of the conflicts, each with the two of its actions that are meant.
    pub fn example(&mut self, conflicts: &[(&Conflict, [Action; 2])]) -> Option<Example> {
        let allowed = self.steps_left.clamp(STEPS_AT_LEAST, STEPS_FOR_ONE);
        let starts = Vec::from_iter(conflicts.iter().flat_map(|&(conflict, actions)| {
            self.stacks.steps_left = STEPS_AT_LEAST;
            self.starts(conflict, actions)
        }));
        self.stacks.steps_left = allowed;
        let found = self.explore(starts, |_| true);
        self.steps_left = self.steps_left.saturating_sub(allowed - self.stacks.steps_left);
        let (Ok(node) | Err(Some(node))) = found else { return None };
        let [first, second] = node.sides.map(|side| {
            self.stacks.steps_left = STEPS_FOR_ONE;
            let end = self.explore(vec![Node { sides: [side; 2], ..node }], |_| true).ok()?;
            Some(self.derivation(end.sides[0]))
        });
        Some(Example {
            derivations: [first?, second?],
            point: node.point,
            ambiguous: found.is_ok(),
        })
    }

    /// The shortest sentence that starts with `prefix` and is wanted.
    pub fn sentence(
        &mut self,
        prefix: &[TerminalId],
        mut is_wanted: impl FnMut(&[TerminalId]) -> bool,
    ) -> Option<Vec<TerminalId>> {
        self.stacks.steps_left = STEPS_AT_LEAST;
        let entries = self.states.bnf.grammar.entries.iter();
        let mut sides = Vec::from_iter(entries.map(|it| Side {
            stack: Some(self.stacks.push(None, self.states.starts[it])),
            last: None,
        }));
        for &token in prefix {
            sides = sides
                .into_iter()
                .flat_map(|side| self.take(side, token, None))
                .take(MAX_PREFIXES)
                .collect();
        }
        let starts =
            sides.into_iter().map(|side| Node { sides: [side; 2], point: 0, reads: 0 }).collect();
        let tokens = |derivation: &[Occurrence]| {
            Vec::from_iter(derivation.iter().filter_map(Occurrence::terminal))
        };
        let end = self.explore(starts, |derivation| is_wanted(&tokens(derivation))).ok()?;
        Some(tokens(&self.derivation(end.sides[0])))
    }

    /// The two parsers just after the conflict's token, for the shortest prefixes.
    fn starts(&mut self, conflict: &Conflict, actions: [Action; 2]) -> Vec<Node> {
        let (states, mut starts) = (self.states, Vec::new());
        let stands_for_it = |&token: &TerminalId| match conflict.token {
            ANY_OTHER => {
                states.states[conflict.state].actions(&states.bnf, token) == conflict.actions
            }
            own => token == own,
        };
        let tokens = Vec::from_iter(states.bnf.grammar.parser_terminals().filter(stands_for_it));
        for path in self.paths_to(conflict.state) {
            let (mut before, mut stack) = (Vec::new(), None);
            for &state in &path {
                complete(
                    &states.bnf.grammar,
                    &self.shortest,
                    self.entered_by(state).to_vec(),
                    &mut before,
                );
                stack = Some(self.stacks.push(stack, state));
            }
            let side =
                Side { stack, last: before.iter().fold(None, |last, &it| self.note(last, it)) };
            let prefix = Vec::from_iter(before.iter().filter_map(Occurrence::terminal));
            // Levels may group the prefix otherwise than its shortest phrases do.
            let start = vec![Some(self.stacks.push(None, path[0]))];
            let real =
                prefix.iter().fold(start, |stacks, &token| self.stacks.take_any(&stacks, token));
            for &token in &tokens {
                let passes = |&real: &StackId| {
                    self.stacks.take(real, token, None);
                    stack.is_some_and(|it| self.stacks.passed.contains(&it))
                };
                if real.iter().flatten().any(passes) {
                    let [first, second] =
                        actions.map(|action| self.take(side, token, Some(action)));
                    starts.extend(pairs(&first, &second).map(|sides| Node {
                        sides,
                        point: prefix.len(),
                        reads: 1,
                    }));
                }
            }
        }
        starts
    }

    /// The stacks with this state on top that the fewest tokens lead to.
    fn paths_to(&self, state: StateId) -> Vec<Vec<StateId>> {
        let (states, mut paths) = (self.states, Vec::new());
        let entries = entry_states(states);
        // Each is a state, the link above it, and the tokens from there up.
        let mut links = vec![(state, None, 0)];
        let mut queue = BinaryHeap::from([(Reverse(0), 0)]);
        while let Some((_, link)) =
            queue.pop().filter(|_| paths.len() < MAX_PREFIXES && links.len() < STEPS_AT_LEAST)
        {
            let (state, _, above) = links[link];
            if entries.contains(&state) {
                paths.push(
                    std::iter::successors(Some(link), |&it| links[it].1)
                        .map(|it| links[it].0)
                        .collect(),
                );
            }
            let tokens = above + self.len(self.entered_by(state));
            for &below in
                self.predecessors[state].iter().filter(|&&it| self.distances[it] < usize::MAX)
            {
                // Of equals the one nearest to the start goes first.
                queue.push((
                    Reverse(
                        (tokens + self.distances[below]) * 1024 + self.distances[below].min(1023),
                    ),
                    links.len(),
                ));
                links.push((below, Some(link), tokens));
            }
        }
        paths
    }

    /// Reads on until both sides accept a sentence that is wanted. Failing that, gives a node at
    /// which they have agreed for a while.
    fn explore(
        &mut self,
        mut nodes: Vec<Node>,
        mut is_wanted: impl FnMut(&[Occurrence]) -> bool,
    ) -> Result<Node, Option<Node>> {
        let (mut queue, mut seen, mut queued, mut shown) =
            (BinaryHeap::new(), FxHashSet::default(), 0, None::<Node>);
        loop {
            for (index, node) in nodes.iter().enumerate().skip(queued) {
                let [a, b] =
                    node.sides.map(|side| side.stack.map_or(0, |it| 1 + self.completion(it, 0)));
                // Of equals the one that has read most goes first, which is nearest to its end.
                queue.push((
                    Reverse(node.point + node.reads + a.max(b)),
                    node.reads,
                    Reverse(index),
                ));
            }
            queued = nodes.len();
            ll1gen_grammar::cancel::check();
            let Some(node) = queue.pop().map(|it| nodes[it.2.0]) else { return Err(shown) };
            if node.sides[0].stack.is_none() {
                match is_wanted(&self.derivation(node.sides[0])) {
                    true => return Ok(node),
                    false => continue,
                }
            }
            shown = shown.filter(|it| it.reads >= node.reads.min(READS_SHOWN)).or(Some(node));
            if self.stacks.steps_left == 0 {
                return Err(shown);
            } else if !seen.insert(node.sides.map(|side| self.class(side))) {
                continue;
            }
            for token in self.states.bnf.grammar.parser_terminals() {
                let first = self.take(node.sides[0], token, None);
                let next = |sides| Node { sides, reads: node.reads + 1, ..node };
                if node.sides[0].stack == node.sides[1].stack
                    && node.sides[0].last == node.sides[1].last
                {
                    nodes.extend(first.into_iter().map(|side| next([side; 2])));
                } else if !first.is_empty() {
                    nodes.extend(pairs(&first, &self.take(node.sides[1], token, None)).map(next));
                }
            }
        }
    }

    /// Stacks of one class have the same future, as after any of a rule's many keywords.
    fn class(&mut self, side: Side) -> Option<StackId> {
        let (stack, bnf) = (side.stack?, &self.states.bnf);
        let only = self.states.states[self.stacks.top(stack)]
            .only_reduction()
            .filter(|&it| !bnf.is_call(it));
        only.and_then(|it| self.stacks.reduce(stack, it, bnf.symbols(it).len()).pop()?)
            .or(side.stack)
    }

    /// About how many tokens the stack still needs.
    fn completion(&mut self, stack: StackId, depth: usize) -> usize {
        if let Some(&known) = self.completions.get(&stack).or((depth > 200).then_some(&0)) {
            return known;
        }
        self.completions.insert(stack, UNKNOWN);
        let (states, mut least) = (self.states, usize::MAX);
        for &item in &states.states[self.stacks.top(stack)].kernel {
            for next in self.stacks.reduce(stack, item.production, item.dot.into()) {
                least = least.min(
                    self.len(states.bnf.rest(item))
                        + next.map_or(0, |it| self.completion(it, depth + 1)),
                );
            }
        }
        let least = if least == usize::MAX { UNKNOWN } else { least };
        self.completions.insert(stack, least);
        least
    }

    fn take(&mut self, side: Side, token: TerminalId, first: Option<Action>) -> Vec<Side> {
        let taken =
            side.stack.map(|stack| self.stacks.take(stack, token, first)).unwrap_or_default();
        let after = |Taken { stack, reduced }| {
            let markers = reduced.into_iter().flat_map(|it| self.states.bnf.markers(it));
            let token = stack.map_or(&[][..], |it| self.entered_by(self.stacks.top(it)));
            Side {
                stack,
                last: markers.chain(token).fold(side.last, |last, &it| self.note(last, it)),
            }
        };
        taken.into_iter().map(after).collect()
    }

    fn note(&mut self, last: Option<usize>, next: Occurrence) -> Option<usize> {
        self.trail.push((next, last));
        Some(self.trail.len() - 1)
    }

    fn derivation(&self, side: Side) -> Vec<Occurrence> {
        let backwards = std::iter::successors(side.last, |&it| self.trail[it].1);
        let mut derivation = Vec::from_iter(backwards.map(|it| self.trail[it].0));
        derivation.reverse();
        derivation
    }
}

/// Those that can lie at the bottom of the stack.
fn entry_states(states: &States) -> Vec<StateId> {
    states.bnf.grammar.entries.iter().flat_map(|it| states.cases(states.starts[it])).collect()
}

fn pairs<'a>(first: &'a [Side], second: &'a [Side]) -> impl Iterator<Item = [Side; 2]> + 'a {
    first.iter().flat_map(move |&a| second.iter().map(move |&b| [a, b]))
}
