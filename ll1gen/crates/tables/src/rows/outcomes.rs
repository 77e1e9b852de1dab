//! What each state does on each token, and the outcomes with which it can return.
//!
//! An outcome says which rule is complete, and how many states back it began. `sum -> ( sum ) •`
//! returns "a `sum`, three back". The state before it passes that on as "two back", and the one where
//! it began goes on with the state after `sum`. So the outcomes of all states are a least fixed point.

use ll1gen_grammar::analysis::Shortest;
use ll1gen_grammar::ordered::{Set, Sort};
use ll1gen_grammar::{
    Condition, Id, IdVec, Question, RuleId, Symbol, TerminalId, TerminalSet, id_type,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::way_out::WaysOut;
use crate::states::{ANY_OTHER, Action, Fork, Item, Peek, StateId, States};

id_type!(NodeId);

/// A state as a parser enters it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub state: StateId,
    /// Tokens that a peek has taken from the input, and that no state has shifted yet.
    pub ahead: Vec<TerminalId>,
    /// The kernel item that repair completes.
    pub way_out: Item,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Outcome {
    pub rule: RuleId,
    pub ahead: Vec<TerminalId>,
    /// How many states to pop.
    pub back: usize,
    /// A whole call of the rule is complete, rather than one of its productions.
    pub ends_call: bool,
}

#[derive(Clone)]
pub(super) enum Move {
    /// With no token if that was taken ahead.
    Shift(Option<TerminalId>, NodeId),
    /// Runs the first node, and goes on with the second.
    Call(NodeId, NodeId),
    /// Goes over what is left of the item, which is nothing but in repair, and reduces.
    Reduce(Item),
    /// Takes a token ahead, and stays in the state.
    TakeAhead(TerminalId, NodeId),
    /// Leaves all to a case of the state.
    Become(NodeId),
}

/// In moves and outcomes of all nodes.
const MAX_SIZE: usize = 2_000_000;

pub enum NoRows {
    /// A peek depends on more context than its state has, so some callers could not go on.
    DeadEnd,
    TooLarge,
}

pub(super) struct Outcomes<'a> {
    states: &'a States,
    ways_out: WaysOut<'a>,
    pub nodes: IdVec<NodeId, Node>,
    ids: FxHashMap<Node, NodeId>,
    /// The last is the one that repair takes.
    pub moves: IdVec<NodeId, Vec<(Condition, Move)>>,
    pub outcomes: IdVec<NodeId, Set<Outcome>>,
    /// For each node: those that get its outcomes, with how many states that takes off them.
    callers: IdVec<NodeId, Vec<(NodeId, usize)>>,
    edges: FxHashSet<(NodeId, NodeId)>,
    /// Each outcome that has yet to be dealt with, as counted from this node.
    news: Vec<(NodeId, Outcome)>,
}

impl<'a> Outcomes<'a> {
    pub fn new(states: &'a States, shortest: &'a Shortest) -> Result<Self, NoRows> {
        let (nodes, ids, moves, outcomes, callers, edges, news) = Default::default();
        let mut this = Self {
            states,
            ways_out: WaysOut::new(states, shortest),
            nodes,
            ids,
            moves,
            outcomes,
            callers,
            edges,
            news,
        };
        states.bnf.grammar.entries.iter().for_each(|&entry| _ = this.start(entry, Vec::new()));
        let mut size = 0;
        loop {
            if size + this.edges.len() > MAX_SIZE {
                return Err(NoRows::TooLarge);
            } else if let Some((node, outcome)) = this.news.pop() {
                size += 1;
                this.arrive(node, outcome)?;
            } else if this.moves.len() < this.nodes.len() {
                this.expand(NodeId::new(this.moves.len()))?;
            } else {
                return Ok(this);
            }
        }
    }

    fn node(&mut self, node: Node) -> NodeId {
        *self.ids.entry(node).or_insert_with_key(|node| {
            self.outcomes.push(Set::new());
            self.callers.push(Vec::new());
            self.nodes.push(node.clone())
        })
    }

    pub fn start(&mut self, rule: RuleId, ahead: Vec<TerminalId>) -> NodeId {
        let way_out = Item::start(self.states.bnf.call_of(rule));
        self.node(Node { state: self.states.starts[&rule], ahead, way_out })
    }

    pub fn is_called(&self, rule: RuleId) -> bool {
        let way_out = Item::start(self.states.bnf.call_of(rule));
        let start =
            self.states.starts.get(&rule).map(|&state| Node { state, ahead: Vec::new(), way_out });
        start.is_some_and(|it| self.ids.contains_key(&it))
    }

    /// The node that `from` moves to on `symbol`.
    pub fn after(&mut self, from: NodeId, symbol: Symbol, ahead: Vec<TerminalId>) -> NodeId {
        let from = self.nodes[from].state;
        let state =
            self.states.states[from].after(symbol).expect("a move for each symbol after a dot");
        let way_out = self.ways_out.choose(from, state);
        self.node(Node { state, ahead, way_out })
    }

    /// What reducing the item gives, counted from the node that does.
    pub fn outcome_of(&self, node: NodeId, item: Item) -> Outcome {
        let bnf = &self.states.bnf;
        let (rule, ends_call) = (bnf.lhs(item.production), bnf.is_call(item.production));
        Outcome { rule, ahead: self.nodes[node].ahead.clone(), back: item.dot.into(), ends_call }
    }

    fn arrive(&mut self, node: NodeId, outcome: Outcome) -> Result<(), NoRows> {
        if outcome.back > 0 {
            if self.outcomes[node].insert(outcome.clone()) {
                let passed = |&(caller, popped): &(NodeId, usize)| {
                    (caller, Outcome { back: outcome.back - popped, ..outcome.clone() })
                };
                self.news.extend(self.callers[node].iter().map(passed));
            }
        } else if !outcome.ends_call {
            let next = self.after(node, Symbol::Rule(outcome.rule), outcome.ahead);
            self.add_edge(node, next, 1);
        } else if !outcome.ahead.is_empty() {
            return Err(NoRows::DeadEnd);
        }
        Ok(())
    }

    fn add_edge(&mut self, caller: NodeId, callee: NodeId, popped: usize) {
        if self.edges.insert((caller, callee)) {
            self.callers[callee].push((caller, popped));
            let known = self.outcomes[callee].iter();
            self.news
                .extend(known.map(|it| (caller, Outcome { back: it.back - popped, ..it.clone() })));
        }
    }

    fn expand(&mut self, id: NodeId) -> Result<(), NoRows> {
        let moves = match self.nodes[id].ahead.is_empty() {
            true => self.moves_on_lookahead(id),
            false => self.moves_on_tokens_ahead(id).ok_or(NoRows::DeadEnd)?,
        };
        for (_, step) in &moves {
            match *step {
                Move::Shift(_, next) | Move::Call(_, next) => self.add_edge(id, next, 1),
                Move::TakeAhead(_, next) | Move::Become(next) => self.add_edge(id, next, 0),
                Move::Reduce(item) => self.news.push((id, self.outcome_of(id, item))),
            }
        }
        self.moves.push(moves);
        Ok(())
    }

    fn moves_on_lookahead(&mut self, id: NodeId) -> Vec<(Condition, Move)> {
        let (bnf, state) = (&self.states.bnf, &self.states.states[self.nodes[id].state]);
        let otherwise = Condition::Otherwise { errors: TerminalSet::new() };
        match &state.fork {
            Fork::None => {}
            Fork::ByToken(all) => {
                let mut all = all.clone();
                all.order_by_key(|it| it.0.len());
                let conditions =
                    all.iter().rev().skip(1).rev().map(|it| Condition::Tokens(it.0.clone()));
                let steps = all.iter().map(|it| self.act(id, Action::Become(it.1)));
                return conditions.chain([otherwise]).zip(steps).collect();
            }
            &Fork::Ask(question, both) => {
                if let Question::Phrase(sought) = question {
                    self.start(sought, Vec::new());
                }
                let [yes, no] = both.map(|it| self.act(id, Action::Become(it)));
                return vec![(Condition::Answer(question), yes), (otherwise, no)];
            }
        }
        let peeked: TerminalSet = state.peeks.iter().map(|it| it.0).collect();
        let mut barred = peeked.clone();
        barred.insert_all(&state.elsewhere);
        barred.insert_all(&state.errors);
        let mut moves = Vec::new();
        for &(symbol, _) in &state.moves {
            match symbol {
                Symbol::Terminal(token) if !barred.contains(token) => {
                    moves.push((
                        Condition::Tokens(TerminalSet::of(token)),
                        Move::Shift(Some(token), self.after(id, symbol, Vec::new())),
                    ));
                }
                Symbol::Rule(rule)
                    if state.calls.contains(&rule) && !bnf.first(rule).is_subset(&barred) =>
                {
                    moves.push((
                        Condition::Tokens(bnf.first(rule).difference(&barred)),
                        self.act(id, Action::Call(rule)),
                    ));
                }
                _ => {}
            }
        }
        moves.extend(peeked.iter().map(|token| self.take_ahead(id, token)));
        for (production, lookaheads) in &state.reductions {
            let condition = match lookaheads.contains(ANY_OTHER) {
                true => Condition::Otherwise { errors: state.errors.clone() },
                false => Condition::Tokens(lookaheads.difference(&barred)),
            };
            if condition != Condition::Tokens(TerminalSet::new()) {
                moves.push((condition, self.act(id, Action::Reduce(*production))));
            }
        }

        let way_out = self.nodes[id].way_out;
        let is_way_out =
            |it: &(Condition, Move)| matches!(it.1, Move::Reduce(item) if item == way_out);
        if let Some(at) = moves.iter().position(is_way_out) {
            moves[at..].rotate_left(1);
        } else if moves.len() == 1 && state.kernel.len() == 1 && state.opened.is_empty() {
            // The symbol itself refuses any other token.
            moves[0].0 = otherwise;
        } else {
            moves.push((Condition::Repair, Move::Reduce(way_out)));
        }
        moves
    }

    /// The first token ahead decides, or else the peek that it starts, as far as that is known.
    fn moves_on_tokens_ahead(&mut self, id: NodeId) -> Option<Vec<(Condition, Move)>> {
        let (state, ahead) =
            (&self.states.states[self.nodes[id].state], self.nodes[id].ahead.clone());
        let always = |step| Some(vec![(Condition::Otherwise { errors: TerminalSet::new() }, step)]);
        if matches!(state.fork, Fork::Ask(..)) {
            return None;
        }
        let Some((_, peek)) = state.peeks.iter().find(|it| it.0 == ahead[0]) else {
            return always(self.act(id, *state.actions(&self.states.bnf, ahead[0]).first()?));
        };
        let mut peek: &Peek = peek;
        for &token in &ahead[1..] {
            if let Some((action, _)) = peek.decided.iter().find(|it| it.1.contains(token)) {
                return always(self.act(id, *action));
            }
            peek = &peek.undecided.iter().find(|it| it.0 == token)?.1;
        }
        let mut moves = Vec::from_iter(peek.undecided.iter().map(|it| self.take_ahead(id, it.0)));
        moves.extend(
            peek.decided
                .iter()
                .map(|(action, tokens)| (Condition::Tokens(tokens.clone()), self.act(id, *action))),
        );
        Some(moves)
    }

    /// A shift is of the first token ahead.
    fn act(&mut self, id: NodeId, action: Action) -> Move {
        let ahead = self.nodes[id].ahead.clone();
        match action {
            Action::Shift => {
                Move::Shift(None, self.after(id, Symbol::Terminal(ahead[0]), ahead[1..].to_vec()))
            }
            Action::Call(rule) => {
                Move::Call(self.start(rule, ahead), self.after(id, Symbol::Rule(rule), Vec::new()))
            }
            Action::Become(state) => {
                Move::Become(self.node(Node { state, ..self.nodes[id].clone() }))
            }
            Action::Reduce(production) => Move::Reduce(Item {
                production,
                dot: self.states.bnf.symbols(production).len() as u16,
            }),
        }
    }

    fn take_ahead(&mut self, id: NodeId, token: TerminalId) -> (Condition, Move) {
        let mut node = self.nodes[id].clone();
        node.ahead.push(token);
        (Condition::Tokens(TerminalSet::of(token)), Move::TakeAhead(token, self.node(node)))
    }
}
