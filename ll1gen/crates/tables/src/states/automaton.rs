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
use super::fork::{Case, Decisive};
use super::lookaheads::{Lookaheads, SetId};
use super::marks::{Claim, Mark};
use super::{ANY_OTHER, Fork, StateId};
use ll1gen_grammar::analysis::graph::{self, Worklist};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::{Map, Set, Sort};
use ll1gen_grammar::{IdVec, ProductionId, Question, RuleId, Symbol, TerminalId, TerminalSet};

/// A step is one item or rule looked at. PostgreSQL's grammar takes 3 million.
const MAX_STEPS: usize = 60_000_000;
/// In words of memory, roughly.
const MAX_SIZE: usize = 40_000_000;
pub const MAX_STATES: usize = 100_000;

/// Building the states went past a limit.
#[derive(Debug)]
pub struct TooLarge;

/// An item with its contested lookaheads. A state is known by those of its kernel.
pub(super) type Key = (Item, SetId);

#[derive(Default)]
pub(super) struct ItemSet {
    pub kernel: Vec<Key>,
    /// All the lookaheads of each kernel item.
    pub lookaheads: Vec<SetId>,
    pub opened: Vec<RuleId>,
    /// Each called rule, and what may follow it here.
    pub(super) calls: Vec<(RuleId, SetId)>,
    /// The state after each symbol, in the order of the symbols.
    pub moves: Vec<(Symbol, StateId)>,
    /// The complete productions in order, with their lookaheads.
    pub(super) complete: Vec<(ProductionId, SetId)>,
    /// A state that forks has nothing else.
    pub fork: Fork,
    pub case: Option<Case>,
}

impl ItemSet {
    pub fn kernel(&self) -> impl Iterator<Item = Item> + Clone + '_ {
        self.kernel.iter().map(|key| key.0)
    }

    /// Those that are not closed, in order.
    pub fn items(&self, bnf: &Bnf, automaton: &Automaton) -> Vec<Item> {
        let moved = self.moves.iter().flat_map(|it| automaton.states[it.1].kernel());
        let mut items = Vec::from_iter(moved.map(Item::retreated));
        items.extend(self.complete.iter().map(|it| bnf.end_of(it.0)));
        items.order();
        items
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
    /// For each rule: the tokens that can go on with a call of it that could also end.
    pub extenders: IdVec<RuleId, TerminalSet>,
    /// Those of them that `%greedy` does not give to the rule anyway.
    pub disputed: IdVec<RuleId, TerminalSet>,
    pub contenders: Decisive,
    /// The tests that closed a rival way.
    pub used_tests: Set<Span>,
}

impl Automaton {
    /// The greedy phrase that the marked token follows, if that could take it too.
    pub fn yields_to(&self, mark: &Mark, token: TerminalId) -> Option<RuleId> {
        match mark.claim {
            Claim::Yields(phrase) if self.extenders[phrase].contains(token) => Some(phrase),
            _ => None,
        }
    }
}

/// Adds to `steps`, so that several builds for one grammar share the limit.
pub(super) fn build(bnf: &Bnf, steps: &mut usize) -> Result<Automaton, TooLarge> {
    let rules = bnf.grammar.rules.len();
    let mut builder = Builder {
        bnf,
        automaton: Automaton {
            states: IdVec::new(),
            starts: Map::new(),
            sets: Lookaheads::default(),
            extenders: IdVec::filled(TerminalSet::new(), rules),
            disputed: IdVec::filled(TerminalSet::new(), rules),
            contenders: Decisive::new(),
            used_tests: Set::new(),
        },
        ids: FxHashMap::default(),
        cases: FxHashMap::default(),
        questions: FxHashMap::default(),
        work: Worklist::new([]),
        contested: IdVec::filled(TerminalSet::of(ANY_OTHER), rules),
        steps: *steps + 20 * bnf.grammar.productions.len(),
        size: 0,
    };
    // A rule that derives just itself can go on before any token, so it is never called.
    for rule in ll1gen_grammar::analysis::cyclic_rules(&bnf.grammar, &bnf.firsts) {
        builder.automaton.disputed[rule] = bnf.grammar.terminals.ids().collect();
    }
    loop {
        builder.build()?;
        if !builder.learn_contested() {
            *steps = builder.steps;
            return Ok(builder.automaton);
        }
        (builder.automaton.states, builder.automaton.starts, builder.ids, builder.size) =
            Default::default();
        (builder.cases, builder.questions) = Default::default();
    }
}

pub(super) struct Builder<'a> {
    pub bnf: &'a Bnf,
    pub automaton: Automaton,
    ids: FxHashMap<Vec<Key>, StateId>,
    /// By the state that forks.
    pub cases: FxHashMap<(StateId, Case), StateId>,
    pub questions: FxHashMap<(Question, [StateId; 2]), StateId>,
    pub work: Worklist<StateId>,
    /// For each rule: the contested lookaheads of its items.
    contested: IdVec<RuleId, TerminalSet>,
    pub steps: usize,
    pub size: usize,
}

impl Builder<'_> {
    /// Which tokens extend a rule is known only once its states exist. So learn them, and go over
    /// the states again whose calls they spoil. The sets only grow, so this ends.
    fn build(&mut self) -> Result<(), TooLarge> {
        let mut closure = Closure::new(self.bnf);
        for &entry in &self.bnf.grammar.entries {
            self.start(entry);
        }
        // What extends a greedy phrase must be known even if it is never called.
        self.bnf.greedy.keys().for_each(|&phrase| self.start(phrase));
        loop {
            while let Some(id) = self.work.pop() {
                self.expand(id, &mut closure)?;
                if self.bnf.marks.are_too_many()
                    || self.steps > MAX_STEPS
                    || self.automaton.states.len() > MAX_STATES
                    || self.size + self.automaton.sets.size() > MAX_SIZE
                {
                    return Err(TooLarge);
                }
            }
            self.learn_extenders();
            let is_spoilt = |&id: &StateId| {
                let Automaton { states, sets, disputed, .. } = &self.automaton;
                let mut calls = states[id].calls.iter();
                calls.any(|&(rule, follow)| {
                    self.bnf.marks.claims_any(&sets[follow], &disputed[rule])
                })
            };
            let spoilt: Vec<_> = self.automaton.states.ids().filter(is_spoilt).collect();
            if spoilt.is_empty() {
                return Ok(());
            }
            // A case opens no rule that the state which forks has not looked into.
            let forks = self.cases.iter().filter(|it| spoilt.binary_search(it.1).is_ok());
            let forks = Set::from_iter(forks.map(|it| it.0.0));
            self.work = Worklist::new(forks.into_iter().chain(spoilt));
        }
    }

    fn start(&mut self, rule: RuleId) {
        self.start_before(rule, &TerminalSet::of(ANY_OTHER));
    }

    pub fn start_before(&mut self, rule: RuleId, lookaheads: &TerminalSet) {
        if !self.automaton.starts.contains_key(&rule) {
            let lookaheads = self.automaton.sets.intern(lookaheads);
            let item = Item::start(self.bnf.call_of(rule));
            let id = self.reach(&[(item, lookaheads)], &[lookaheads]);
            self.automaton.states[id].opened.push(rule);
            self.automaton.starts.insert(rule, id);
        }
    }

    /// The state with this kernel, which now has at least these lookaheads.
    fn reach(&mut self, kernel: &[Key], lookaheads: &[SetId]) -> StateId {
        let Some(&id) = self.ids.get(kernel) else {
            let id = self.add_state(ItemSet {
                kernel: kernel.to_vec(),
                lookaheads: lookaheads.to_vec(),
                ..ItemSet::default()
            });
            self.ids.insert(kernel.to_vec(), id);
            self.work.push(id);
            return id;
        };
        self.add_lookaheads(id, lookaheads);
        id
    }

    pub fn add_state(&mut self, state: ItemSet) -> StateId {
        self.size += 4 * state.kernel.len() + 24;
        self.automaton.states.push(state)
    }

    pub fn add_lookaheads(&mut self, id: StateId, lookaheads: &[SetId]) {
        for (known, &more) in self.automaton.states[id].lookaheads.iter_mut().zip(lookaheads) {
            let both = self.automaton.sets.union(*known, more);
            if std::mem::replace(known, both) != both {
                self.work.push(id);
            }
        }
    }

    /// Works out all else about a state from its kernel.
    fn expand(&mut self, id: StateId, closure: &mut Closure) -> Result<(), TooLarge> {
        let (bnf, Automaton { states, sets, disputed, .. }) = (self.bnf, &mut self.automaton);
        let (state, case) = (&states[id], states[id].case.clone());
        let is_open = |item| case.as_ref().is_none_or(|case| case.is_open(bnf, item));
        let kernel = state.kernel.iter().copied().zip(state.lookaheads.clone());
        let mut items: Vec<(Key, SetId)> = kernel.filter(|it| is_open(it.0.0)).collect();
        let kernel = items.iter().map(|&((item, _), lookaheads)| (item, &sets[lookaheads]));
        closure.close(bnf, kernel, &state.opened, case.as_ref(), disputed);

        for rule in closure.opened() {
            let follow = &closure.follow[rule];
            let contested = sets.intern(&bnf.marks.among(follow, &self.contested[rule]));
            let all = sets.intern(follow);
            let own = bnf.grammar.rules[rule].productions.iter().map(|&it| Item::start(it));
            items.extend(own.filter(|&it| is_open(it)).map(|it| ((it, contested), all)));
        }
        ll1gen_grammar::cancel::check();
        self.steps += items.len() + std::mem::take(&mut closure.steps);
        self.automaton.states[id].opened = closure.opened().collect();
        if !bnf.grammar.tests.is_empty() && case.is_none() && self.fork(id, &items)? {
            return Ok(());
        }

        let mut complete = Vec::new();
        let mut advanced = Vec::with_capacity(items.len());
        for ((item, contested), all) in items {
            match bnf.next(item) {
                Some(next) => advanced.push((next.symbol, (item.advanced(), contested), all)),
                None => complete.push((item.production, self.within(case.as_ref(), all))),
            }
        }
        for delimiter in self.automaton.states[id].kernel().filter_map(|item| bnf.delimiter(item)) {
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
        let call = |rule: RuleId| (rule, self.automaton.sets.intern(&closure.follow[rule]));
        let mut calls: Vec<_> = closure.called().map(call).collect();
        calls.order();
        let state = &mut self.automaton.states[id];
        self.size += 2 * moves.len().saturating_sub(state.moves.len());
        (state.calls, state.moves, state.complete) = (calls, moves, complete);
        state.fork = Fork::None;
        Ok(())
    }

    /// Returns whether there are new ones.
    fn learn_contested(&mut self) -> bool {
        let bnf = self.bnf;
        let mut contested = self.contested.clone();
        for state in self.automaton.states.iter().filter(|it| !it.complete.is_empty()) {
            let (mut wanted, mut twice) = (state.shifts(), TerminalSet::new());
            let tokens = |lookaheads| bnf.marks.tokens(&self.automaton.sets[lookaheads]);
            for &(_, lookaheads) in &state.complete {
                twice.insert_all(&wanted.intersection(&tokens(lookaheads)));
                wanted.insert_all(&tokens(lookaheads));
            }
            for &(production, lookaheads) in &state.complete {
                let own = twice.intersection(&tokens(lookaheads));
                contested[bnf.lhs(production)].insert_all(&own);
            }
        }
        // A rule has its lookaheads from those that it can end.
        let ends = ll1gen_grammar::analysis::right_corners(&bnf.grammar, &bnf.firsts);
        let contested = graph::gather(&ends, contested);
        std::mem::replace(&mut self.contested, contested) != self.contested
    }
}
