//! `%greedy`: where a rule could take a marked token or be empty, it may not be empty.
//!
//! `tail -> %greedy else s | ε` becomes `tail -> else s | ε unless else`. The *guard* after `unless`
//! keeps the production out of those cells of the table.

use std::collections::HashSet;

use super::draft::Draft;
use ll1gen_grammar::analysis::{First, follow_sets};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{Grammar, Occurrence, RuleId, Symbol, TerminalId};

/// Keeps track of which marks make a difference.
#[derive(Clone, Default)]
pub(super) struct GreedyLog {
    idle: Set<Span>,
    /// Guards whose marks count as used once the token is seen to follow the rule.
    guards: Vec<(RuleId, TerminalId, Vec<Span>)>,
}

impl GreedyLog {
    pub fn new(grammar: &Grammar) -> Self {
        let items = grammar.productions.iter().flat_map(|production| &production.rhs);
        let marks = items.filter(|item| item.reading.greedy).map(|item| item.span);
        Self { idle: marks.collect(), guards: Vec::new() }
    }

    pub fn idle(&self) -> Vec<Span> {
        self.idle.iter().copied().collect()
    }

    pub fn forget_from(&mut self, first: RuleId) {
        self.guards.retain(|guard| guard.0 < first);
    }
}

impl Draft {
    pub fn apply_greedy(&mut self) {
        self.alternatives.ids().for_each(|rule| self.guard_against_greedy(rule));
        self.refresh();
        self.credit_greedy();
    }

    /// Also brings the rule's FIRST up to date.
    pub fn guard_against_greedy(&mut self, rule: RuleId) {
        self.guard_what_follows(rule);
        let firsts: Vec<_> = self.alternatives[rule].iter().map(|a| self.first(a)).collect();
        let mut whole = First::default();
        for first in &firsts {
            whole.merge(first);
        }
        let greedy = whole.terminals.difference(&whole.ungreedy);
        let mut guarded = false;
        for (index, first) in firsts.iter().enumerate() {
            let yielded = first.lets_through(&greedy).difference(&first.terminals);
            for terminal in yielded.iter() {
                let marks =
                    self.leading_uses(rule, terminal).iter().map(|item| item.span).collect();
                self.greedy.guards.push((rule, terminal, marks));
            }
            guarded |= self.alternatives[rule][index].unless.insert_all(&yielded);
        }
        self.firsts.rules[rule] = whole;
        if guarded {
            self.guard_against_greedy(rule);
        }
    }

    /// Rewriting may have brought what follows a phrase into its alternative, as the loop of a
    /// left-recursive rule. A marked token beats that too.
    fn guard_what_follows(&mut self, rule: RuleId) {
        let ends_phrase = |item: &Occurrence| matches!(item.symbol, Symbol::Reduce(marker) if !self.grammar.reduction_of(marker).operands.is_empty());
        let mut within = First::default();
        let mut own_tokens = Vec::new();
        for alternative in &self.alternatives[rule] {
            let end = alternative.rhs.iter().position(ends_phrase).unwrap_or(alternative.rhs.len());
            let own = self.firsts.of_guarded(&alternative.rhs[..end], &alternative.unless);
            within.merge(&own);
            own_tokens.push(own.terminals);
        }
        let greedy = within.terminals.difference(&within.ungreedy);
        if greedy.is_empty() {
            return;
        }
        for (index, own) in own_tokens.iter().enumerate() {
            let first = self.first(&self.alternatives[rule][index]);
            let beyond = first.terminals.difference(own);
            let yielded = beyond.intersection(&greedy);
            for item in
                yielded.iter().flat_map(|token| self.leading_uses(rule, token)).collect::<Vec<_>>()
            {
                self.greedy.idle.retain(|&mark| mark != item.span);
            }
            self.alternatives[rule][index].unless.insert_all(&yielded);
        }
    }

    /// The uses of `terminal` with which `rule` can start.
    pub fn leading_uses(&self, rule: RuleId, terminal: TerminalId) -> Vec<Occurrence> {
        let mut uses = Vec::new();
        let mut seen = HashSet::from([rule]);
        let mut pending = vec![rule];
        while let Some(rule) = pending.pop() {
            for item in self.alternatives[rule].iter().flat_map(|a| self.firsts.leading(&a.rhs)) {
                match item.symbol {
                    Symbol::Terminal(found) if found == terminal => uses.push(*item),
                    Symbol::Rule(inner) if seen.insert(inner) => pending.push(inner),
                    _ => {}
                }
            }
        }
        uses
    }

    /// Needs a fresh `grammar`.
    pub fn credit_greedy(&mut self) {
        if self.greedy.idle.is_empty() {
            return;
        }
        let follow = follow_sets(&self.grammar, &self.firsts);
        for (rule, terminal, marks) in &self.greedy.guards {
            if follow[*rule].contains(*terminal) {
                self.greedy.idle.retain(|mark| !marks.contains(mark));
            }
        }
    }
}
