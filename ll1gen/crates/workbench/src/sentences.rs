//! Listing a language, and searching it for a difference or an ambiguity.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::earley::{PrefixId, Prefixes};
use super::{Budget, Limit, Progress};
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
    let mut lister = Lister {
        grammar,
        prefixes: Prefixes::new(grammar),
        budget: Budget::new("listing sentences", LISTING_STEPS, progress),
        sentences: Vec::new(),
        max_count,
    };
    let (mut length, mut stopped) = (0, None);
    while length <= max_len && length < usize::MAX && stopped.is_none() {
        match lister.add_all_of(length) {
            Ok(longer) => length = longer,
            Err(limit) => stopped = Some(Stopped { limit, length }),
        }
    }
    let sentences = lister.sentences;
    Listing { sentences, stopped }
}

struct Lister<'a> {
    grammar: &'a Grammar,
    prefixes: Prefixes,
    budget: Budget<'a>,
    sentences: Vec<Vec<TerminalId>>,
    max_count: usize,
}

impl Lister<'_> {
    /// Returns the next length that may have sentences, or `usize::MAX`.
    fn add_all_of(&mut self, length: usize) -> Result<usize, Limit> {
        let mut longer = usize::MAX;
        let mut sentence = Vec::new();
        let mut pending = vec![(0, None, self.prefixes.start(&mut self.budget)?)];
        while let Some((kept, last, prefix)) = pending.pop() {
            sentence.truncate(kept);
            sentence.extend(last);
            let least = self.prefixes.distance(prefix).saturating_add(sentence.len());
            if least > length {
                longer = longer.min(least);
            } else if sentence.len() == length {
                // Looking at its edges would cost a whole level of sets.
                if self.prefixes.can_go_on(prefix) {
                    longer = length + 1;
                }
                if self.prefixes.is_sentence(prefix) {
                    self.add(&sentence)?;
                }
            } else {
                let mut edges = self.prefixes.edges(prefix, &mut self.budget)?.to_vec();
                self.budget.spend(edges.len())?;
                edges.sort_by_key(|&(next, _)| Reverse(&self.grammar.terminals[next].name));
                pending.extend(edges.iter().map(|&(next, to)| (sentence.len(), Some(next), to)));
            }
        }
        Ok(longer)
    }

    fn add(&mut self, sentence: &[TerminalId]) -> Result<(), Limit> {
        if self.sentences.len() == self.max_count {
            return Err(Limit { amount: self.max_count, unit: "sentence" });
        }
        self.budget.spend(sentence.len())?;
        self.sentences.push(sentence.to_vec());
        Ok(())
    }
}

/// An automaton whose shortest path to a goal is wanted.
trait Space {
    type State: Copy + Eq + Hash;
    type Token: Copy;

    fn start(&mut self, budget: &mut Budget<'_>) -> Result<Self::State, Limit>;
    fn is_goal(&self, state: Self::State) -> bool;
    /// No goal is nearer than this.
    fn distance(&self, state: Self::State) -> usize;
    fn edges(&mut self, state: Self::State, budget: &mut Budget<'_>) -> Result<Edges<Self>, Limit>;
}

type Edges<S> = Vec<(<S as Space>::Token, <S as Space>::State)>;
type Path<S> = (Vec<<S as Space>::Token>, <S as Space>::State);

/// A*. `Ok(None)` if there is no path of at most `max_len` tokens.
fn search<S: Space>(
    space: &mut S,
    max_len: usize,
    budget: &mut Budget<'_>,
) -> Result<Option<Path<S>>, Stopped> {
    let start = space.start(budget).map_err(|limit| Stopped { limit, length: 0 })?;
    // Each state that was met, with the visit before it and the token between.
    let mut visits = vec![(start, None::<(usize, S::Token)>)];
    let mut nearest = BinaryHeap::from([Reverse((space.distance(start), 0, 0))]);
    let mut done = FxHashSet::default();
    while let Some(Reverse((length, depth, visit))) = nearest.pop() {
        let state = visits[visit].0;
        if length > max_len || length == usize::MAX {
            break;
        }
        if !done.insert(state) {
            continue;
        }
        if space.is_goal(state) {
            let steps = std::iter::successors(visits[visit].1, |&(before, _)| visits[before].1);
            let mut tokens: Vec<_> = steps.map(|(_, token)| token).collect();
            tokens.reverse();
            return Ok(Some((tokens, state)));
        }
        if depth == max_len {
            continue;
        }
        let stopped = |limit| Stopped { limit, length };
        let edges = space.edges(state, budget).map_err(stopped)?;
        budget.spend(4 * edges.len()).map_err(stopped)?;
        for (token, next) in edges.into_iter().filter(|(_, next)| !done.contains(next)) {
            let least = space.distance(next).saturating_add(depth + 1);
            nearest.push(Reverse((least, depth + 1, visits.len())));
            visits.push((next, Some((visit, token))));
        }
    }
    Ok(None)
}

impl Space for Prefixes {
    type State = PrefixId;
    type Token = TerminalId;

    fn start(&mut self, budget: &mut Budget<'_>) -> Result<PrefixId, Limit> {
        self.start(budget)
    }

    fn is_goal(&self, state: PrefixId) -> bool {
        self.is_ambiguous(state)
    }

    fn distance(&self, state: PrefixId) -> usize {
        self.distance(state)
    }

    fn edges(&mut self, state: PrefixId, budget: &mut Budget<'_>) -> Result<Edges<Self>, Limit> {
        Ok(self.edges(state, budget)?.to_vec())
    }
}

/// The shortest sentence of the first entry with two trees, or how far the search got. The steps
/// are shared among so many `searches`.
pub fn shortest_ambiguous(
    grammar: &Grammar,
    searches: usize,
    progress: &dyn Progress,
) -> Result<Vec<TerminalId>, Stopped> {
    let mut budget =
        Budget::new("searching for an ambiguity", AMBIGUITY_STEPS / searches, progress);
    let found = search(&mut Prefixes::new(grammar), AMBIGUITY_LENGTH, &mut budget)?;
    found.map(|(sentence, _)| sentence).ok_or(Stopped {
        limit: Limit { amount: AMBIGUITY_LENGTH, unit: "token" },
        length: AMBIGUITY_LENGTH + 1,
    })
}

/// A sentence that only one of two grammars has.
pub struct Difference {
    /// The index of that grammar.
    pub owner: usize,
    /// In that grammar's terminals.
    pub sentence: Vec<TerminalId>,
}

/// Two languages walked in step. `None` stands where one has no such prefix or terminal.
struct Pair {
    sides: [Prefixes; 2],
    /// For each terminal of the second grammar, the same one in the first.
    counterparts: IdVec<TerminalId, Option<TerminalId>>,
}

impl Pair {
    fn accepts(&self, state: [Option<PrefixId>; 2], side: usize) -> bool {
        state[side].is_some_and(|prefix| self.sides[side].is_sentence(prefix))
    }
}

impl Space for Pair {
    type State = [Option<PrefixId>; 2];
    type Token = [Option<TerminalId>; 2];

    fn start(&mut self, budget: &mut Budget<'_>) -> Result<Self::State, Limit> {
        let [first, second] = &mut self.sides;
        Ok([Some(first.start(budget)?), Some(second.start(budget)?)])
    }

    fn is_goal(&self, state: Self::State) -> bool {
        self.accepts(state, 0) != self.accepts(state, 1)
    }

    fn distance(&self, state: Self::State) -> usize {
        let sides = self.sides.iter().zip(state);
        let distances = sides.filter_map(|(side, prefix)| Some(side.distance(prefix?)));
        distances.fold(usize::MAX, usize::min)
    }

    fn edges(&mut self, state: Self::State, budget: &mut Budget<'_>) -> Result<Edges<Self>, Limit> {
        let mut edges_of = |side: usize| match state[side] {
            Some(prefix) => self.sides[side].edges(prefix, budget),
            None => Ok(Default::default()),
        };
        let (first, second) = (edges_of(0)?, edges_of(1)?);
        let alone = |&(terminal, to)| ([Some(terminal), None], [Some(to), None]);
        let mut edges: Edges<Self> = first.iter().map(alone).collect();
        for &(terminal, to) in second.iter() {
            let shared = self.counterparts[terminal]
                .and_then(|same| first.binary_search_by_key(&same, |&(t, _)| t).ok());
            match shared {
                Some(index) => (edges[index].0[1], edges[index].1[1]) = (Some(terminal), Some(to)),
                None => edges.push(([None, Some(terminal)], [None, Some(to)])),
            }
        }
        Ok(edges)
    }
}

/// Terminals are the same if they have the same fixed text, or failing that the same name.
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
    let mut pair =
        Pair { sides: grammars.map(Prefixes::new), counterparts: counterparts(grammars) };
    let mut budget = Budget::new("comparing sentences", COMPARING_STEPS, progress);
    let found = search(&mut pair, max_len, &mut budget)?;
    Ok(found.map(|(tokens, state)| {
        let owner = usize::from(pair.accepts(state, 1));
        let sentence = tokens.iter().filter_map(|token| token[owner]).collect();
        Difference { owner, sentence }
    }))
}
