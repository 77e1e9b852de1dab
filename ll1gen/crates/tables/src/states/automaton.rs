//! Builds the states, with every shift and every lookahead, before any conflict is settled.
//!
//! Canonical LR(1) tells two states apart by any lookahead, and LALR by none. Here only *contested*
//! lookaheads count: those on which a reduction competes with another action somewhere. The others
//! are united, which cannot change a decision. Which they are shows only in the finished states, so
//! the build starts with none and is repeated until it finds no more. The result decides as
//! canonical LR(1) does, and has about as few states as IELR.

use rustc_hash::FxHashMap;

use super::bnf::{Bnf, Item};
use super::closure::Closure;
use super::lookaheads::{Lookaheads, SetId};
use super::{ANY_OTHER, StateId};
use ll1gen_grammar::analysis::graph::{self, Worklist};
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{IdVec, ProductionId, RuleId, Symbol, TerminalSet};

/// A step is one item or rule looked at. PostgreSQL's grammar takes 3 million.
const MAX_STEPS: usize = 60_000_000;
/// In words of memory, roughly.
const MAX_SIZE: usize = 40_000_000;
pub const MAX_STATES: usize = 100_000;

/// Building the states went past a limit.
#[derive(Debug)]
pub struct TooLarge;

/// An item with its contested lookaheads. A state is known by those of its kernel.
type Key = (Item, SetId);

#[derive(Default)]
pub(super) struct ItemSet {
    kernel: Vec<Key>,
    /// All the lookaheads of each kernel item.
    lookaheads: Vec<SetId>,
    pub opened: Vec<RuleId>,
    /// Each called rule, and what may follow it here.
    pub(super) calls: Vec<(RuleId, SetId)>,
    /// The state after each symbol, in the order of the symbols.
    pub moves: Vec<(Symbol, StateId)>,
    /// The complete productions in order, with their lookaheads.
    pub(super) complete: Vec<(ProductionId, SetId)>,
}

impl ItemSet {
    pub fn kernel(&self) -> impl Iterator<Item = Item> + Clone + '_ {
        self.kernel.iter().map(|key| key.0)
    }

    /// The tokens that it shifts itself, rather than through a call.
    pub fn shifts(&self) -> TerminalSet {
        let token = |&(symbol, _): &(Symbol, StateId)| match symbol {
            Symbol::Terminal(token) => Some(token),
            _ => None,
        };
        self.moves.iter().filter_map(token).collect()
    }
}

pub(super) struct Automaton {
    /// Some are left over from before a rule was opened, and cannot be reached.
    pub states: IdVec<StateId, ItemSet>,
    /// The start state of each called rule and entry.
    pub starts: Map<RuleId, StateId>,
    pub sets: Lookaheads,
}

/// Adds to `steps`, so that several builds for one grammar share the limit.
pub(super) fn build(bnf: &Bnf, steps: &mut usize) -> Result<Automaton, TooLarge> {
    let rules = bnf.grammar.rules.len();
    let mut builder = Builder {
        bnf,
        states: IdVec::new(),
        starts: Map::new(),
        sets: Lookaheads::default(),
        ids: FxHashMap::default(),
        work: Worklist::new([]),
        contested: IdVec::filled(TerminalSet::of(ANY_OTHER), rules),
        extenders: IdVec::filled(TerminalSet::new(), rules),
        steps: *steps + 20 * bnf.grammar.productions.len(),
        size: 0,
    };
    // A rule that derives just itself can go on before any token, so it is never called.
    for rule in ll1gen_grammar::analysis::cyclic_rules(&bnf.grammar, &bnf.firsts) {
        builder.extenders[rule] = bnf.grammar.terminals.ids().collect();
    }
    loop {
        builder.build()?;
        if !builder.learn_contested() {
            *steps = builder.steps;
            return Ok(Automaton {
                states: builder.states,
                starts: builder.starts,
                sets: builder.sets,
            });
        }
        (builder.states, builder.starts, builder.ids, builder.size) = Default::default();
    }
}

struct Builder<'a> {
    bnf: &'a Bnf,
    states: IdVec<StateId, ItemSet>,
    starts: Map<RuleId, StateId>,
    sets: Lookaheads,
    ids: FxHashMap<Vec<Key>, StateId>,
    work: Worklist<StateId>,
    /// For each rule: the contested lookaheads of its items.
    contested: IdVec<RuleId, TerminalSet>,
    /// For each rule: the tokens that can go on with a call of it that could also end.
    extenders: IdVec<RuleId, TerminalSet>,
    steps: usize,
    size: usize,
}

impl Builder<'_> {
    /// Which tokens extend a rule is known only once its states exist. So learn them, and go over
    /// the states again whose calls they spoil. The sets only grow, so this ends.
    fn build(&mut self) -> Result<(), TooLarge> {
        let mut closure = Closure::new(self.bnf);
        for &entry in &self.bnf.grammar.entries {
            self.start(entry);
        }
        loop {
            while let Some(id) = self.work.pop() {
                self.expand(id, &mut closure);
                if self.steps > MAX_STEPS
                    || self.states.len() > MAX_STATES
                    || self.size + self.sets.size() > MAX_SIZE
                {
                    return Err(TooLarge);
                }
            }
            self.learn_extenders();
            let is_spoilt = |&id: &StateId| {
                let mut calls = self.states[id].calls.iter();
                calls.any(|&(rule, follow)| self.sets[follow].intersects(&self.extenders[rule]))
            };
            let spoilt: Vec<_> = self.states.ids().filter(is_spoilt).collect();
            if spoilt.is_empty() {
                return Ok(());
            }
            self.work = Worklist::new(spoilt);
        }
    }

    fn start(&mut self, rule: RuleId) {
        if !self.starts.contains_key(&rule) {
            let any_other = self.sets.intern(&TerminalSet::of(ANY_OTHER));
            let item = Item::start(self.bnf.call_of(rule));
            let id = self.reach(&[(item, any_other)], &[any_other]);
            self.states[id].opened.push(rule);
            self.starts.insert(rule, id);
        }
    }

    /// The state with this kernel, which now has at least these lookaheads.
    fn reach(&mut self, kernel: &[Key], lookaheads: &[SetId]) -> StateId {
        let Some(&id) = self.ids.get(kernel) else {
            let id = self.states.push(ItemSet {
                kernel: kernel.to_vec(),
                lookaheads: lookaheads.to_vec(),
                ..ItemSet::default()
            });
            self.ids.insert(kernel.to_vec(), id);
            self.size += 4 * kernel.len() + 24;
            self.work.push(id);
            return id;
        };
        for (known, &more) in self.states[id].lookaheads.iter_mut().zip(lookaheads) {
            let both = self.sets.union(*known, more);
            if std::mem::replace(known, both) != both {
                self.work.push(id);
            }
        }
        id
    }

    /// Works out all else about a state from its kernel.
    fn expand(&mut self, id: StateId, closure: &mut Closure) {
        let (bnf, state) = (self.bnf, &self.states[id]);
        let lookaheads = state.lookaheads.iter().map(|&set| &self.sets[set]);
        let kernel = state.kernel().zip(lookaheads);
        closure.close(bnf, kernel, &state.opened, &self.extenders);

        let kernel = state.kernel.iter().copied();
        let mut items: Vec<(Key, SetId)> = kernel.zip(state.lookaheads.clone()).collect();
        for rule in closure.opened() {
            let follow = &closure.follow[rule];
            let contested = self.sets.intern(&follow.intersection(&self.contested[rule]));
            let all = self.sets.intern(follow);
            let productions = bnf.grammar.rules[rule].productions.iter();
            items.extend(productions.map(|&it| ((Item::start(it), contested), all)));
        }
        self.steps += items.len() + std::mem::take(&mut closure.steps);

        let mut complete = Vec::new();
        let mut advanced = Vec::with_capacity(items.len());
        for ((item, contested), all) in items {
            match bnf.next(item) {
                Some(next) => advanced.push((next.symbol, (item.advanced(), contested), all)),
                None => complete.push((item.production, all)),
            }
        }
        for delimiter in self.states[id].kernel().filter_map(|item| bnf.delimiter(item)) {
            advanced.retain(|(symbol, (item, _), _)| *symbol != delimiter || item.dot != 2);
        }
        complete.order();
        // This sort is hot enough to be worth an instance of its own.
        advanced.sort_unstable();
        let mut moves = Vec::new();
        let (mut kernel, mut lookaheads) = (Vec::new(), Vec::new());
        for (index, &(symbol, key, all)) in advanced.iter().enumerate() {
            kernel.push(key);
            lookaheads.push(all);
            if advanced.get(index + 1).is_none_or(|next| next.0 != symbol) {
                moves.push((symbol, self.reach(&kernel, &lookaheads)));
                kernel.clear();
                lookaheads.clear();
            }
        }

        closure.called().for_each(|rule| self.start(rule));
        let call = |rule: RuleId| (rule, self.sets.intern(&closure.follow[rule]));
        let mut calls: Vec<_> = closure.called().map(call).collect();
        calls.order();
        let state = &mut self.states[id];
        self.size += 2 * moves.len().saturating_sub(state.moves.len());
        state.opened = closure.opened().collect();
        (state.calls, state.moves, state.complete) = (calls, moves, complete);
    }

    fn learn_extenders(&mut self) {
        let may_end = |set: SetId| self.sets[set].contains(ANY_OTHER);
        // The states of a call in which it may end are those with the lookahead "any other".
        let within_call = |state: &ItemSet| {
            let next = state.moves.iter().map(|it| it.1);
            let may_end = |id: &StateId| self.states[*id].kernel.iter().any(|key| may_end(key.1));
            let last_calls =
                state.calls.iter().filter(|call| self.sets[call.1].contains(ANY_OTHER));
            let last_calls = last_calls.map(|call| self.starts[&call.0]);
            next.filter(may_end).chain(last_calls).collect()
        };
        let graph = self.states.iter().map(within_call).collect();
        let own = |state: &ItemSet| {
            let mut tokens = TerminalSet::new();
            if state.complete.iter().any(|it| may_end(it.1)) {
                tokens = state.shifts();
                for &(rule, _) in &state.calls {
                    tokens.insert_all(self.bnf.first(rule));
                }
                for &(_, lookaheads) in state.complete.iter().filter(|it| !may_end(it.1)) {
                    tokens.insert_all(&self.sets[lookaheads]);
                }
            }
            tokens
        };
        let extenders = graph::gather(&graph, self.states.iter().map(own).collect());
        self.steps += self.size / 4;
        for (&rule, &start) in self.starts.iter() {
            self.extenders[rule].insert_all(&extenders[start]);
        }
    }

    /// Returns whether there are new ones.
    fn learn_contested(&mut self) -> bool {
        let bnf = self.bnf;
        let mut contested = self.contested.clone();
        for state in self.states.iter().filter(|it| !it.complete.is_empty()) {
            let (mut wanted, mut twice) = (state.shifts(), TerminalSet::new());
            for &(_, lookaheads) in &state.complete {
                twice.insert_all(&wanted.intersection(&self.sets[lookaheads]));
                wanted.insert_all(&self.sets[lookaheads]);
            }
            for &(production, lookaheads) in &state.complete {
                let own = twice.intersection(&self.sets[lookaheads]);
                contested[bnf.lhs(production)].insert_all(&own);
            }
        }
        // A rule has its lookaheads from those that it can end.
        let ends = ll1gen_grammar::analysis::right_corners(&bnf.grammar, &bnf.firsts);
        let contested = graph::gather(&ends, contested);
        std::mem::replace(&mut self.contested, contested) != self.contested
    }
}
