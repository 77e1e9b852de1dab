//! Looks for a sentence that both productions in a cell of the table can parse.
//!
//! Two parsers start at the choice, one on each production, and read the same tokens. When one runs
//! out of symbols, both are placed in a rule that uses the one they are in. If both run out at
//! once, the grammar is ambiguous. The shortest sentence is tried first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::example::{Example, READS_SHOWN, complete};
use ll1gen_grammar::analysis::{Analysis, Shortest, graph, left_corners};
use ll1gen_grammar::{Grammar, IdVec, Occurrence, ProductionId, RuleId, TerminalSet};

const STEPS_FOR_ONE: usize = 25_000;
const STEPS_FOR_ALL: usize = 100_000;
const MAX_STACK: usize = 64;
/// How many moves are worth one more token, so that endless empty rules cannot hog the search.
const MOVES_PER_TOKEN: usize = 32;

/// A position in a production.
type Use = (ProductionId, usize);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    /// Without markers; the next symbol is first.
    symbols: Vec<Occurrence>,
    unless: TerminalSet,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    sides: [Side; 2],
    outermost: RuleId,
    started: bool,
}

#[derive(Clone, Copy)]
enum Move {
    Start([ProductionId; 2]),
    Expand {
        side: usize,
        production: ProductionId,
    },
    /// Both read the same token, or the shortest sentence of the same rule.
    Read,
    Enclose(Use),
}

struct Node {
    state: State,
    came_from: Option<usize>,
    by: Move,
    tokens: usize,
    moves: usize,
    reads: usize,
}

#[derive(Default)]
struct Frontier {
    nodes: Vec<Node>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    /// The fewest tokens with which each state has been reached.
    seen: HashMap<State, usize>,
    steps: usize,
}

pub(super) struct Search<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    shortest: Shortest,
    uses: IdVec<RuleId, Vec<Use>>,
    /// The fewest tokens around each rule in a sentence, and the use that needs no more.
    context: IdVec<RuleId, Option<(usize, Option<Use>)>>,
    height: IdVec<RuleId, usize>,
    steps_left: usize,
}

impl<'a> Search<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        let rules = grammar.rules.len();
        let mut search = Self {
            grammar,
            analysis,
            shortest: Shortest::new(grammar),
            uses: IdVec::filled(Vec::new(), rules),
            context: IdVec::filled(None, rules),
            height: IdVec::filled(0, rules),
            steps_left: STEPS_FOR_ALL,
        };
        let innermost_first = graph::components(&left_corners(grammar, &analysis.firsts)).concat();
        innermost_first
            .into_iter()
            .enumerate()
            .for_each(|(height, rule)| search.height[rule] = height);
        let mut queue: BinaryHeap<_> =
            grammar.entries.iter().map(|&entry| Reverse((0, entry, None))).collect();
        while let Some(Reverse((around, rule, by))) = queue.pop() {
            if search.context[rule].is_some() {
                continue;
            }
            search.context[rule] = Some((around, by));
            for &id in &grammar.rules[rule].productions {
                let rhs = &grammar.productions[id].rhs;
                let whole = search.len(rhs);
                for (position, item) in rhs.iter().enumerate() {
                    let Some(inner) = item.rule() else { continue };
                    search.uses[inner].push((id, position));
                    queue.push(Reverse((
                        around + whole - search.len(&[*item]),
                        inner,
                        Some((id, position)),
                    )));
                }
            }
        }
        search
    }

    fn len(&self, items: &[Occurrence]) -> usize {
        self.shortest.of_sequence(items).unwrap_or(0)
    }

    /// An example for a choice among `productions`, which have one rule, on one of `tokens`.
    pub fn example(
        &mut self,
        productions: &[ProductionId],
        tokens: &TerminalSet,
    ) -> Option<Example> {
        let mut frontier = Frontier::default();
        let other_tokens =
            TerminalSet::from_iter(self.grammar.parser_terminals()).difference(tokens);
        let predict = &self.analysis.table.predict;
        let pairs = productions.iter().enumerate().flat_map(|(index, &first)| {
            productions[index + 1..].iter().map(move |&second| [first, second])
        });
        let colliding =
            pairs.filter(|&[a, b]| predict[a].intersection(tokens).intersects(&predict[b]));
        for pair in colliding.take(200) {
            let blank = Side { symbols: Vec::new(), unless: other_tokens.clone() };
            let sides = pair.map(|production| self.entered(&blank, production, &[]));
            let state =
                State { sides, outermost: self.grammar.productions[pair[0]].lhs, started: false };
            self.offer(
                &mut frontier,
                Node {
                    state,
                    came_from: None,
                    by: Move::Start(pair),
                    tokens: 0,
                    moves: 0,
                    reads: 0,
                },
            );
        }
        // Once the steps for all are spent, a few still find the two ways on.
        let allowed = self.steps_left.clamp(500, STEPS_FOR_ONE);
        let (mut started, mut finished) = (None, None);
        let mut most_reads = 0;
        while frontier.steps < allowed
            && let Some(Reverse((_, index))) = frontier.queue.pop()
        {
            let state = &frontier.nodes[index].state;
            if state.sides.iter().all(|side| side.symbols.is_empty()) {
                finished = Some(index);
                break;
            }
            let reads = frontier.nodes[index].reads.min(READS_SHOWN);
            if reads > most_reads {
                (started, most_reads) = (Some(index), reads);
            }
            for (state, by, tokens) in self.successors(state) {
                let from = &frontier.nodes[index];
                let (tokens, moves) = (from.tokens + tokens, from.moves + 1);
                let reads = from.reads + usize::from(matches!(by, Move::Read));
                self.offer(
                    &mut frontier,
                    Node { state, came_from: Some(index), by, tokens, moves, reads },
                );
            }
        }
        self.steps_left = self.steps_left.saturating_sub(frontier.steps);
        let started = started.or_else(|| frontier.nodes.iter().position(|node| node.state.started));
        let example = self.replay(&frontier.nodes, finished.or(started)?, finished.is_some());
        // Guards can leave a rule with no sentence at all.
        let is_whole = example.derivations.iter().flatten().all(|item| item.rule().is_none());
        is_whole.then_some(example)
    }

    fn offer(&self, frontier: &mut Frontier, node: Node) {
        frontier.steps += 1;
        let [left, right] = &node.state.sides;
        let [a, b] =
            [left, right].map(|side| self.analysis.firsts.of_guarded(&side.symbols, &side.unless));
        let can_agree = a.terminals.intersects(&b.terminals)
            || (a.is_nullable() && b.is_nullable())
            || !a.lets_through(&b.terminals).is_empty()
            || !b.lets_through(&a.terminals).is_empty();
        let fits = left.symbols.len().max(right.symbols.len()) <= MAX_STACK;
        let is_shorter =
            || frontier.seen.get(&node.state).is_none_or(|&tokens| node.tokens < tokens);
        if can_agree && fits && is_shorter() {
            frontier.seen.insert(node.state.clone(), node.tokens);
            let around = self.context[node.state.outermost].map_or(0, |context| context.0);
            let least =
                node.tokens + around + self.len(&left.symbols).max(self.len(&right.symbols));
            frontier
                .queue
                .push(Reverse((least * MOVES_PER_TOKEN + node.moves, frontier.nodes.len())));
            frontier.nodes.push(node);
        }
    }

    /// `side` with the symbols of `production` and then `rest`.
    fn entered(&self, side: &Side, production: ProductionId, rest: &[Occurrence]) -> Side {
        let production = &self.grammar.productions[production];
        let mut unless = side.unless.clone();
        unless.insert_all(&production.unless);
        let symbols = production.rhs.iter().filter(|item| !item.is_marker()).chain(rest);
        Side { symbols: symbols.copied().collect(), unless }
    }

    /// Each comes with the number of tokens that the move adds to the sentence.
    fn successors(&self, state: &State) -> Vec<(State, Move, usize)> {
        let mut successors = Vec::new();
        let heads = state.sides.each_ref().map(|side| side.symbols.first().copied());
        if let [Some(head), Some(other)] = heads
            && head.symbol == other.symbol
        {
            let first = self.analysis.firsts.of_sequence(&[head]);
            if !first.is_nullable()
                && !state.sides.iter().any(|side| side.unless.intersects(&first.terminals))
            {
                let past_head = |side: &Side| Side {
                    symbols: side.symbols[1..].to_vec(),
                    unless: TerminalSet::new(),
                };
                let sides = state.sides.each_ref().map(past_head);
                let read = State { sides, outermost: state.outermost, started: true };
                successors.push((read, Move::Read, self.len(&[head])));
            }
        }
        let one_has_ended = heads.contains(&None);
        for &(production, position) in self.uses[state.outermost].iter().filter(|_| one_has_ended) {
            let enclosing = &self.grammar.productions[production];
            let mut enclosed = State { outermost: enclosing.lhs, ..state.clone() };
            for side in &mut enclosed.sides {
                side.symbols
                    .extend(enclosing.rhs[position + 1..].iter().filter(|item| !item.is_marker()));
            }
            let before = self.len(&enclosing.rhs[..position]);
            successors.push((enclosed, Move::Enclose((production, position)), before));
        }
        let rules = (0..2).filter_map(|side| Some((side, heads[side]?.rule()?)));
        if let Some((side, rule)) = rules.max_by_key(|&(_, rule)| self.height[rule]) {
            for &production in &self.grammar.rules[rule].productions {
                if !one_has_ended || self.len(&self.grammar.productions[production].rhs) == 0 {
                    let mut expanded = state.clone();
                    let old = &state.sides[side];
                    expanded.sides[side] = self.entered(old, production, &old.symbols[1..]);
                    successors.push((expanded, Move::Expand { side, production }, 0));
                }
            }
        }
        successors
    }

    fn replay(&self, nodes: &[Node], last: usize, ambiguous: bool) -> Example {
        let path = std::iter::successors(Some(last), |&index| nodes[index].came_from);
        let mut moves: Vec<_> = path.map(|index| nodes[index].by).collect();
        moves.reverse();
        let mut enclosures: Vec<Use> = moves
            .iter()
            .filter_map(|by| if let Move::Enclose(by) = by { Some(*by) } else { None })
            .collect();
        let mut outermost = nodes[last].state.outermost;
        while let Some((_, Some(by))) = self.context[outermost] {
            enclosures.push(by);
            outermost = self.grammar.productions[by.0].lhs;
        }
        let rhs = |production: ProductionId| &self.grammar.productions[production].rhs;
        let (mut before, mut after) = (Vec::new(), Vec::<Occurrence>::new());
        for &(production, position) in enclosures.iter().rev() {
            self.complete(rhs(production)[..position].iter().rev().copied().collect(), &mut before);
            after.extend(rhs(production)[position + 1..].iter().rev());
        }
        let derivations = [0, 1].map(|this_side| {
            let (mut taken, mut stack) = (before.clone(), after.clone());
            for &by in &moves {
                while let Some(marker) =
                    stack.pop_if(|item| !matches!(by, Move::Start(_)) && item.is_marker())
                {
                    taken.push(marker);
                }
                match by {
                    Move::Start(pair) => stack.extend(rhs(pair[this_side]).iter().rev()),
                    Move::Expand { side, production } if side == this_side => {
                        stack.pop();
                        stack.extend(rhs(production).iter().rev());
                    }
                    Move::Read => self.complete(Vec::from_iter(stack.pop()), &mut taken),
                    Move::Expand { .. } | Move::Enclose(_) => {}
                }
            }
            self.complete(stack, &mut taken);
            taken
        });
        Example {
            derivations,
            point: before.iter().filter(|item| !item.is_marker()).count(),
            ambiguous,
        }
    }

    fn complete(&self, stack: Vec<Occurrence>, taken: &mut Vec<Occurrence>) {
        complete(self.grammar, &self.shortest, stack, taken);
    }
}
