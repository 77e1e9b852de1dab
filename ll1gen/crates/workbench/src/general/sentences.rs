//! Listing a language, and searching it for a difference or an ambiguity.
//!
//! All three walk the automaton of [`Prefixes`], which knows how far each prefix is from a
//! sentence. Listing goes depth first, once for each length. The searches are A*: under
//! `S -> a S | b` against `S -> a b | b`, the walk ends at `a a b`, the first prefix that one
//! accepts and the other does not.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::prefixes::{PrefixId, Prefixes};
use crate::{Budget, Limit, Progress};
use ll1gen_grammar::{Grammar, IdVec, Terminal, TerminalId};

const LISTING_STEPS: usize = 10_000_000;
const COMPARING_STEPS: usize = 10_000_000;
const AMBIGUITY_STEPS: usize = 2_000_000;
const AMBIGUITY_LENGTH: usize = 30;

/// A search that hit a limit.
#[derive(Clone, Copy, Debug)]
pub struct Stopped {
    pub limit: Limit,
    /// It is complete for the sentences shorter than this.
    pub length: usize,
}

pub struct Listing {
    /// By length, then alphabetically.
    pub sentences: Vec<Vec<TerminalId>>,
    pub stopped: Option<Stopped>,
}

/// The first `max_count` sentences of the first entry with at most `max_len` tokens.
pub fn list(
    grammar: &Grammar,
    max_len: usize,
    max_count: usize,
    progress: &dyn Progress,
) -> Listing {
    let mut prefixes = Prefixes::new(grammar);
    let budget = &mut Budget::new("listing sentences", LISTING_STEPS, progress);
    let mut sentences = Vec::new();
    // Returns the next length that may have sentences, or `usize::MAX`.
    let mut add_all_of = |length: usize| {
        let (mut longer, mut sentence) = (usize::MAX, Vec::new());
        let mut pending = vec![(0, None, prefixes.start(budget)?)];
        while let Some((kept, last, prefix)) = pending.pop() {
            sentence.truncate(kept);
            sentence.extend(last);
            let least = prefixes.distance(prefix).saturating_add(sentence.len());
            if least > length {
                longer = longer.min(least);
            } else if sentence.len() == length {
                // Looking at its edges would cost a whole level of sets.
                if prefixes.can_go_on(prefix) {
                    longer = length + 1;
                }
                if prefixes.is_sentence(prefix) {
                    if sentences.len() == max_count {
                        return Err(Limit { amount: max_count, unit: "sentence" });
                    }
                    budget.spend(length)?;
                    sentences.push(sentence.clone());
                }
            } else {
                let mut edges = prefixes.edges(prefix, budget)?.to_vec();
                budget.spend(edges.len())?;
                edges.sort_by_key(|&(next, _)| Reverse(&grammar.terminals[next].name));
                pending.extend(edges.iter().map(|&(next, to)| (sentence.len(), Some(next), to)));
            }
        }
        Ok(longer)
    };
    let (mut length, mut stopped) = (0, None);
    while length <= max_len && length < usize::MAX && stopped.is_none() {
        match add_all_of(length) {
            Ok(longer) => length = longer,
            Err(limit) => stopped = Some(Stopped { limit, length }),
        }
    }
    Listing { sentences, stopped }
}

/// A state of a search.
#[derive(Clone, Copy)]
struct Reached<S> {
    state: S,
    is_goal: bool,
    /// No goal is nearer than this.
    distance: usize,
}

/// A*: the tokens that lead to the nearest goal, and that goal. `Ok(None)` if it takes more than
/// `max_len`.
fn search<S: Copy + Eq + Hash, T: Copy>(
    start: Result<Reached<S>, Limit>,
    mut edges: impl FnMut(S, &mut Budget<'_>) -> Result<Vec<(T, Reached<S>)>, Limit>,
    max_len: usize,
    budget: &mut Budget<'_>,
) -> Result<Option<(Vec<T>, S)>, Stopped> {
    let start = start.map_err(|limit| Stopped { limit, length: 0 })?;
    // Each state that was met, with the visit before it and the token between.
    let mut visits = vec![(start.state, start.is_goal, None::<(usize, T)>)];
    let mut nearest = BinaryHeap::from([Reverse((start.distance, 0, 0))]);
    let mut done = FxHashSet::default();
    while let Some(Reverse((length, depth, visit))) = nearest.pop() {
        let (state, is_goal, arrival) = visits[visit];
        if length > max_len || length == usize::MAX {
            break;
        }
        if is_goal {
            let path = std::iter::successors(arrival, |&(before, _)| visits[before].2);
            let mut tokens: Vec<_> = path.map(|(_, token)| token).collect();
            tokens.reverse();
            return Ok(Some((tokens, state)));
        }
        if !done.insert(state) || depth == max_len {
            continue;
        }
        let stopped = |limit| Stopped { limit, length };
        let edges = edges(state, budget).map_err(stopped)?;
        budget.spend(4 * edges.len()).map_err(stopped)?;
        for (token, next) in edges.into_iter().filter(|(_, next)| !done.contains(&next.state)) {
            let least = next.distance.saturating_add(depth + 1);
            nearest.push(Reverse((least, depth + 1, visits.len())));
            visits.push((next.state, next.is_goal, Some((visit, token))));
        }
    }
    Ok(None)
}

/// The shortest sentence of the first entry with two trees, or how far the search got. The steps
/// are shared among so many `searches`.
pub fn shortest_ambiguous(
    grammar: &Grammar,
    searches: usize,
    progress: &dyn Progress,
) -> Result<Vec<TerminalId>, Stopped> {
    let (task, steps) = ("searching for an ambiguity", AMBIGUITY_STEPS / searches);
    let (mut prefixes, budget) = (Prefixes::new(grammar), &mut Budget::new(task, steps, progress));
    let reached = |all: &Prefixes, state| Reached {
        state,
        is_goal: all.is_ambiguous(state),
        distance: all.distance(state),
    };
    let start = prefixes.start(budget).map(|state| reached(&prefixes, state));
    let edges = |state, budget: &mut Budget<'_>| {
        let edges = prefixes.edges(state, budget)?;
        Ok(edges.iter().map(|&(token, next)| (token, reached(&prefixes, next))).collect())
    };
    let (sentence, _) = search(start, edges, AMBIGUITY_LENGTH, budget)?.ok_or(Stopped {
        limit: Limit { amount: AMBIGUITY_LENGTH, unit: "token" },
        length: AMBIGUITY_LENGTH + 1,
    })?;
    Ok(sentence)
}

/// A sentence that only one of two grammars has.
pub struct Difference {
    /// The index of that grammar.
    pub owner: usize,
    /// In that grammar's terminals.
    pub sentence: Vec<TerminalId>,
}

/// For each terminal of the second grammar, the same one in the first. They are the same if
/// they have the same fixed text, or failing that the same name.
fn counterparts([first, second]: [&Grammar; 2]) -> IdVec<TerminalId, Option<TerminalId>> {
    let mut counterparts = IdVec::filled(None, second.terminals.len());
    let mut taken = IdVec::filled(false, first.terminals.len());
    let keys: [fn(&Terminal) -> Option<String>; 2] = [
        |terminal| terminal.literal.as_ref().map(|literal| format!("{literal:?}")),
        |terminal| Some(terminal.name.clone()),
    ];
    for key in keys {
        let free = first.parser_terminals().filter(|&id| !taken[id]);
        let keyed = free.filter_map(|id| Some((key(&first.terminals[id])?, id)));
        let mut free: HashMap<_, _> = keyed.collect();
        for id in second.parser_terminals() {
            let key = key(&second.terminals[id]).filter(|_| counterparts[id].is_none());
            if let Some(same) = key.and_then(|key| free.remove(&key)) {
                (counterparts[id], taken[same]) = (Some(same), true);
            }
        }
    }
    counterparts
}

/// The shortest sentence of at most `max_len` tokens that one grammar has and the other lacks.
pub fn compare(
    grammars: [&Grammar; 2],
    max_len: usize,
    progress: &dyn Progress,
) -> Result<Option<Difference>, Stopped> {
    // The two languages are walked in step. `None` stands where one has no such prefix or terminal.
    type Pair = [Option<PrefixId>; 2];
    let (mut sides, counterparts) = (grammars.map(Prefixes::new), counterparts(grammars));
    let budget = &mut Budget::new("comparing sentences", COMPARING_STEPS, progress);
    let accepts = |sides: &[Prefixes; 2], state: Pair, side: usize| {
        state[side].is_some_and(|prefix| sides[side].is_sentence(prefix))
    };
    let reached = |sides: &[Prefixes; 2], state: Pair| {
        let distances = sides.iter().zip(state).filter_map(|(side, at)| Some(side.distance(at?)));
        let is_goal = accepts(sides, state, 0) != accepts(sides, state, 1);
        Reached { state, is_goal, distance: distances.fold(usize::MAX, usize::min) }
    };
    let start = sides[0].start(budget).and_then(|first| Ok([first, sides[1].start(budget)?]));
    let start = start.map(|state| reached(&sides, state.map(Some)));
    let edges = |state: Pair, budget: &mut Budget<'_>| {
        let mut edges_of = |side: usize| match state[side] {
            Some(prefix) => sides[side].edges(prefix, budget),
            None => Ok(Default::default()),
        };
        let (first, second) = (edges_of(0)?, edges_of(1)?);
        let alone = |&(terminal, to)| ([Some(terminal), None], [Some(to), None]);
        let mut edges: Vec<_> = first.iter().map(alone).collect();
        for &(terminal, to) in second.iter() {
            let place = |same| first.binary_search_by_key(&same, |edge| edge.0).ok();
            match counterparts[terminal].and_then(place) {
                Some(index) => (edges[index].0[1], edges[index].1[1]) = (Some(terminal), Some(to)),
                None => edges.push(([None, Some(terminal)], [None, Some(to)])),
            }
        }
        Ok(edges.into_iter().map(|(tokens, next)| (tokens, reached(&sides, next))).collect())
    };
    Ok(search(start, edges, max_len, budget)?.map(|(tokens, state)| {
        let owner = usize::from(accepts(&sides, state, 1));
        Difference { owner, sentence: tokens.iter().filter_map(|token| token[owner]).collect() }
    }))
}
