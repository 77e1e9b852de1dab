//! Turns the states into rows of the one table that every parser runs.
//!
//! A row takes a token or makes a call, and goes on with the row of the next state. If that one can
//! return with several outcomes, it sets which, and a *branch* after it chooses how to go on:
//!
//! ```text
//! cond'  -> "(" cond' cond'2       the state  cond -> "(" • cond ")"  |  sum -> "(" • sum ")"
//! cond'2 -> ")" @cond ⇒cond        on the outcome cond
//! cond'2 -> cond'3                 on the outcome sum: is it compared, or in brackets?
//! ```
//!
//! A state that only one other moves to needs no return: its row carries on in the *frame* of that
//! one, and knows where each phrase began. So most rows set and test nothing, and a grammar that is
//! nearly LL(1) comes out nearly as a course would write it.

mod outcomes;
mod simplify;
#[cfg(test)]
mod tests;
mod way_out;

pub use outcomes::NoRows;

use ll1gen_grammar::analysis::Shortest;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Condition, Grammar, IdVec, Occurrence, Origin, Production, ProductionId, Question, Rule,
    RuleId, Slot, Symbol, TerminalId, TerminalSet, id_type,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inline::LateMarkers;
use crate::states::{Fork, Item, StateId, States};
use outcomes::{Move, NodeId, Outcome, Outcomes};

/// So many tokens that are each a whole phrase of one rule, as keywords are, share a row.
const WORTH_SHARING: usize = 4;

/// Before those that choose nothing are written out.
const MAX_PRODUCTIONS: usize = 400_000;

id_type!(FrameId);

/// The states on top of the stack that a row knows, from the `root` whose return is the next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    top: NodeId,
    below: Option<FrameId>,
    root: NodeId,
}

/// What a row is for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Row {
    /// The moves of the frame's top.
    State(FrameId),
    /// Going on after a row that the frame's top has called, by the outcomes of that one.
    After(FrameId, Vec<Outcome>),
    /// A rule as repair completes it, if no state calls it.
    Shortest(RuleId),
}

struct Builder<'a> {
    states: &'a States,
    shortest: &'a Shortest,
    outcomes: Outcomes<'a>,
    has_one_predecessor: IdVec<StateId, bool>,
    grammar: Grammar,
    frames: IdVec<FrameId, Frame>,
    frame_ids: FxHashMap<Frame, FrameId>,
    rows: FxHashMap<Row, RuleId>,
    unfilled: Vec<(Row, RuleId)>,
    /// By rule, tokens ahead, and rank among a state's outcomes that have the same.
    labels: FxHashMap<(RuleId, Vec<TerminalId>, usize), RuleId>,
    token_rows: Map<RuleId, RuleId>,
    in_token_rows: FxHashSet<ProductionId>,
    late: LateMarkers,
}

/// The states are merged, and have no conflict. The row of a called rule keeps that rule's id.
pub fn rows(states: &States) -> Result<Grammar, NoRows> {
    let shortest = Shortest::new(&states.bnf.grammar);
    let mut builder = Builder {
        states,
        shortest: &shortest,
        outcomes: Outcomes::new(states, &shortest)?,
        has_one_predecessor: states.predecessors().iter().map(|it| it.len() == 1).collect(),
        grammar: states.bnf.grammar.with_productions([]),
        frames: IdVec::new(),
        frame_ids: FxHashMap::default(),
        rows: FxHashMap::default(),
        unfilled: Vec::new(),
        labels: FxHashMap::default(),
        token_rows: Map::new(),
        in_token_rows: FxHashSet::default(),
        late: LateMarkers::default(),
    };
    states.bnf.grammar.entries.iter().for_each(|&entry| _ = builder.whole(entry));
    let mut done = 0;
    while let Some((row, rule)) = builder.unfilled.get(done).cloned() {
        done += 1;
        if builder.grammar.productions.len() > MAX_PRODUCTIONS {
            return Err(NoRows::TooLarge);
        }
        let productions = match row {
            Row::State(frame) => builder.state_row(frame),
            Row::After(frame, outcomes) => builder.branch_row(frame, outcomes),
            Row::Shortest(rule) => vec![(Condition::Repair, builder.shortest_production(rule))],
        };
        productions
            .into_iter()
            .for_each(|(condition, rhs)| builder.add_production(rule, condition, rhs));
    }
    Ok(simplify::simplify(builder.grammar, states.bnf.grammar.rules.len()))
}

fn always() -> Condition {
    Condition::Otherwise { errors: TerminalSet::new() }
}

impl Builder<'_> {
    fn add_production(&mut self, rule: RuleId, condition: Condition, rhs: Vec<Occurrence>) {
        self.grammar.add_production(Production {
            condition,
            ..Production::new(rule, rhs, self.grammar.rules[rule].span)
        });
    }

    /// `simplify` makes the name unique.
    fn add_rule(&mut self, from: RuleId, origin: impl FnOnce(RuleId) -> Origin) -> RuleId {
        let from = self.grammar.written_rule(from);
        let Rule { name, span, .. } = &self.grammar.rules[from];
        self.grammar.rules.push(Rule::new(format!("{name}'"), origin(from), *span))
    }

    fn occurrence(&self, rule: RuleId) -> Occurrence {
        Occurrence::new(Symbol::Rule(rule), self.grammar.rules[rule].span)
    }

    fn frame(&mut self, below: Option<FrameId>, top: NodeId) -> FrameId {
        let root = below.map_or(top, |it| self.frames[it].root);
        self.intern(Frame { top, below, root })
    }

    fn intern(&mut self, frame: Frame) -> FrameId {
        *self.frame_ids.entry(frame).or_insert_with(|| self.frames.push(frame))
    }

    fn row(&mut self, row: Row) -> Occurrence {
        if let Some(&rule) = self.rows.get(&row) {
            return self.occurrence(rule);
        }
        let rule = match row {
            Row::Shortest(rule) => rule,
            Row::State(frame) => self.rule_for_state(self.frames[frame].top),
            Row::After(frame, _) => {
                let within = self
                    .states
                    .bnf
                    .lhs(self.outcomes.nodes[self.frames[frame].top].way_out.production);
                self.add_rule(within, |from| Origin::Branch { from })
            }
        };
        self.rows.insert(row.clone(), rule);
        self.unfilled.push((row, rule));
        self.occurrence(rule)
    }

    fn rule_for_state(&mut self, node: NodeId) -> RuleId {
        let (bnf, node) = (&self.states.bnf, self.outcomes.nodes[node].clone());
        let (kernel, within) =
            (&self.states.states[node.state].kernel, bnf.lhs(node.way_out.production));
        if self.states.starts.get(&within) == Some(&node.state) && node.ahead.is_empty() {
            return within;
        }
        let (mut awaits, mut operators) = (Set::new(), TerminalSet::new());
        for &item in kernel.iter().filter(|_| node.ahead.is_empty()) {
            let (rest, lhs) = (bnf.rest(item), bnf.lhs(item.production));
            let first = bnf.firsts.of_sequence(rest).terminals;
            if item.dot == 1
                && bnf.symbols(item.production)[0].rule() == Some(lhs)
                && !bnf.is_list(lhs)
                && bnf.symbols(item.production).last().is_some_and(|it| it.rule().is_some())
            {
                operators.insert_all(&first);
            } else {
                awaits
                    .extend(bnf.firsts.leading(rest).iter().filter_map(|it| bnf.grammar.slot(it)));
            }
        }
        let rule = self.add_rule(within, |from| Origin::State {
            from,
            awaits: Vec::from_iter(awaits),
            operators,
        });
        let ahead = node.ahead.iter().map(|&it| format!(" {}", bnf.grammar.terminal_text(it)));
        let ahead = (!node.ahead.is_empty())
            .then(|| format!("having read ahead{}", String::from_iter(ahead)));
        let items =
            kernel.iter().filter(|it| !bnf.is_call(it.production)).map(|&it| bnf.item_text(it));
        self.grammar.rules[rule].doc = items.chain(ahead).collect();
        rule
    }

    /// The row that reads a whole phrase of the rule.
    fn whole(&mut self, rule: RuleId) -> Occurrence {
        if !self.outcomes.is_called(rule) {
            return self.row(Row::Shortest(rule));
        }
        let start = self.outcomes.start(rule, Vec::new());
        let frame = self.frame(None, start);
        self.row(Row::State(frame))
    }

    fn in_whole_phrases(&mut self, symbols: &[Occurrence]) -> Vec<Occurrence> {
        symbols.iter().map(|&it| it.rule().map_or(it, |rule| self.whole(rule))).collect()
    }

    fn shortest_production(&mut self, rule: RuleId) -> Vec<Occurrence> {
        let production = self.shortest.production(rule).expect("each rule has a sentence");
        self.in_whole_phrases(&self.states.bnf.grammar.productions[production].rhs)
    }

    fn state_row(&mut self, frame: FrameId) -> Vec<(Condition, Vec<Occurrence>)> {
        let node = self.frames[frame].top;
        let mut moves = self.outcomes.moves[node].clone();
        let mut productions = self.share_tokens(frame, &mut moves);
        let is_asking =
            matches!(self.states.states[self.outcomes.nodes[node].state].fork, Fork::Ask(..));
        for (condition, step) in moves {
            if let Condition::Answer(Question::Phrase(sought)) = condition {
                self.whole(sought);
            }
            let rhs = match step {
                Move::Become(top) => {
                    let case = self.intern(Frame { top, ..self.frames[frame] });
                    let acts =
                        self.states.states[self.outcomes.nodes[top].state].fork == Fork::None;
                    // The commonest case shares the row, so that its tokens are looked at only once.
                    if acts && !is_asking && condition == always() {
                        productions.extend(self.state_row(case));
                        continue;
                    }
                    vec![self.row(Row::State(case))]
                }
                Move::Shift(token, next) => {
                    let token = token.map(|it| self.shifted(it, next));
                    token.into_iter().chain(self.enter(frame, next)).collect()
                }
                Move::Call(start, next) => {
                    let callee = self.frame(None, start);
                    [vec![self.row(Row::State(callee))], self.enter(frame, next)].concat()
                }
                Move::TakeAhead(token, top) => {
                    let later = self.intern(Frame { top, ..self.frames[frame] });
                    vec![
                        Occurrence::new(Symbol::Terminal(token), Default::default()),
                        self.row(Row::State(later)),
                    ]
                }
                Move::Reduce(item) => self.reduce(frame, item),
            };
            productions.push((condition, rhs));
        }
        productions
    }

    /// The token as it is written before the dot of `next`.
    fn shifted(&self, token: TerminalId, next: NodeId) -> Occurrence {
        let written = self.states.bnf.next(self.outcomes.nodes[next].way_out.retreated());
        Occurrence::new(Symbol::Terminal(token), written.map(|it| it.span).unwrap_or_default())
    }

    /// Takes the shifts of tokens that are a whole phrase out of `moves`, where a rule has many.
    fn share_tokens(
        &mut self,
        frame: FrameId,
        moves: &mut Vec<(Condition, Move)>,
    ) -> Vec<(Condition, Vec<Occurrence>)> {
        let (bnf, nodes) = (&self.states.bnf, &self.outcomes.nodes);
        let phrase = |step: &Move| match *step {
            Move::Shift(Some(token), next) => {
                let production = self.states.states[nodes[next].state].only_reduction()?;
                (bnf.symbols(production).len() == 1).then_some((token, production))
            }
            _ => None,
        };
        let mut by_rule: Map<RuleId, Vec<(TerminalId, ProductionId)>> = Map::new();
        for (token, production) in moves.iter().filter_map(|it| phrase(&it.1)) {
            by_rule.get_or_default(bnf.lhs(production)).push((token, production));
        }
        // The row of the rule itself is the one place for them.
        let own = Some(nodes[self.frames[frame].top].way_out)
            .filter(|it| it.dot == 0)
            .map(|it| bnf.lhs(it.production));
        by_rule.retain(|&rule, tokens| tokens.len() >= WORTH_SHARING && Some(rule) != own);
        moves.retain(|it| !phrase(&it.1).is_some_and(|it| by_rule.contains_key(&bnf.lhs(it.1))));
        let share = |(rule, tokens): (RuleId, Vec<(TerminalId, ProductionId)>)| {
            let row = self.token_rows.get(&rule).copied().unwrap_or_else(|| {
                let row = self.add_rule(rule, |from| Origin::Rewritten { from });
                self.grammar.rules[row].name = format!("{}.tokens", self.grammar.rules[rule].name);
                row
            });
            self.token_rows.insert(rule, row);
            for &(token, production) in &tokens {
                if self.in_token_rows.insert(production) {
                    self.add_production(
                        row,
                        Condition::Tokens(TerminalSet::of(token)),
                        bnf.grammar.productions[production].rhs.clone(),
                    );
                }
            }
            let then =
                self.go_on(frame, Outcome { rule, ahead: Vec::new(), back: 0, ends_call: false });
            (
                Condition::Tokens(tokens.iter().map(|it| it.0).collect()),
                [vec![self.occurrence(row)], then].concat(),
            )
        };
        by_rule.into_iter().map(share).collect()
    }

    fn reduce(&mut self, frame: FrameId, item: Item) -> Vec<Occurrence> {
        let (bnf, outcome) =
            (&self.states.bnf, self.outcomes.outcome_of(self.frames[frame].top, item));
        if outcome.ends_call && item.dot == 0 {
            return self.shortest_production(outcome.rule);
        }
        let mut rhs = self.in_whole_phrases(bnf.rest(item));
        for &marker in bnf.markers(item.production) {
            rhs.push(self.late.delay(
                &mut self.grammar,
                marker,
                outcome.ahead.iter().map(|&it| Slot::Terminal(it)),
            ));
        }
        rhs.extend(self.go_on(frame, outcome));
        rhs
    }

    /// Pushes a state.
    fn enter(&mut self, frame: FrameId, next: NodeId) -> Vec<Occurrence> {
        let state = self.outcomes.nodes[next].state;
        if self.has_one_predecessor[state] || self.states.states[state].only_reduction().is_some() {
            let longer = self.frame(Some(frame), next);
            return vec![self.row(Row::State(longer))];
        }
        let own = self.frame(None, next);
        let mut rhs = vec![self.row(Row::State(own))];
        let outcomes = self.outcomes.outcomes[next].to_vec();
        if !outcomes.iter().all(|it| self.passes_unchanged(frame, &outcomes, it)) {
            rhs.push(self.row(Row::After(frame, outcomes)));
        }
        rhs
    }

    /// The frame in which the outcome's phrase began; or else the outcome, counted from the root.
    fn unwind(&self, mut frame: FrameId, mut outcome: Outcome) -> Result<FrameId, Outcome> {
        while outcome.back > 0 {
            frame = self.frames[frame].below.ok_or_else(|| outcome.clone())?;
            outcome.back -= 1;
        }
        Ok(frame)
    }

    /// After a phrase is complete. The outcome is counted from the frame's top.
    fn go_on(&mut self, frame: FrameId, outcome: Outcome) -> Vec<Occurrence> {
        match self.unwind(frame, outcome.clone()) {
            Ok(_) if outcome.ends_call => Vec::new(),
            Ok(base) => {
                let next = self.outcomes.after(
                    self.frames[base].top,
                    Symbol::Rule(outcome.rule),
                    outcome.ahead,
                );
                self.enter(base, next)
            }
            Err(returned) => {
                let all = self.outcomes.outcomes[self.frames[frame].root].to_vec();
                let label = self.label(&all, &returned);
                Vec::from_iter(label.map(|it| self.occurrence(it)))
            }
        }
    }

    /// Whether an outcome of a called row, one of `all`, needs nothing more from the caller.
    fn passes_unchanged(&mut self, frame: FrameId, all: &[Outcome], outcome: &Outcome) -> bool {
        match self.unwind(frame, Outcome { back: outcome.back - 1, ..outcome.clone() }) {
            Ok(_) => outcome.ends_call,
            Err(returned) => {
                let ours = self.outcomes.outcomes[self.frames[frame].root].to_vec();
                ours.len() == 1 || self.label(&ours, &returned) == self.label(all, outcome)
            }
        }
    }

    fn branch_row(
        &mut self,
        frame: FrameId,
        all: Vec<Outcome>,
    ) -> Vec<(Condition, Vec<Occurrence>)> {
        let mut arms: Vec<(Vec<RuleId>, Vec<Occurrence>)> = Vec::new();
        for outcome in &all {
            let rhs = match self.passes_unchanged(frame, &all, outcome) {
                true => Vec::new(),
                false => self.go_on(frame, Outcome { back: outcome.back - 1, ..outcome.clone() }),
            };
            let label = self.label(&all, outcome);
            match arms.iter_mut().find(|arm| arm.1 == rhs) {
                Some(arm) => arm.0.extend(label),
                None => arms.push((Vec::from_iter(label), rhs)),
            }
        }
        let is_only = arms.len() == 1;
        arms.into_iter()
            .map(|(labels, rhs)| {
                (if is_only { always() } else { Condition::Outcomes(labels) }, rhs)
            })
            .collect()
    }

    /// What tells an outcome from the others of its state; `None` if there are none. The outcome
    /// that reaches furthest back has the rule's plain name, which passing it up then leaves as it is.
    fn label(&mut self, all: &[Outcome], outcome: &Outcome) -> Option<RuleId> {
        let is_alike = |it: &&Outcome| (it.rule, &it.ahead) == (outcome.rule, &outcome.ahead);
        let rank = all.iter().filter(is_alike).filter(|it| *it > outcome).count();
        let key = (all.len() > 1).then(|| (outcome.rule, outcome.ahead.clone(), rank))?;
        if let Some(&label) = self.labels.get(&key) {
            return Some(label);
        }
        let label = self.add_rule(outcome.rule, |from| Origin::Outcome { from });
        let ahead = outcome.ahead.iter().map(|&it| format!("·{}", self.grammar.terminal_text(it)));
        let name = format!(
            "⇒{}{}{}",
            self.grammar.rules[outcome.rule].name,
            "'".repeat(rank),
            String::from_iter(ahead)
        );
        self.grammar.rules[label].name = name;
        self.add_production(label, always(), Vec::new());
        self.labels.insert(key, label);
        Some(label)
    }
}
