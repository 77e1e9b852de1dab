//! Where an empty phrase lies, for the actions that see its span.
//!
//! It lies at the end of the token before it, unless that is outside its parent. With
//! `item = marks NAME` on `<  a`, the empty `marks` starts `item`, and so lies at `a`. Its action
//! runs before the parent's, so the loop must know ahead: at an *anchor*, where a phrase begins that
//! is sure to take the lookahead, it moves its idea of "the end of the last token" up to that token.

use super::layout::needs_span;
use crate::Parser;
use ll1gen_grammar::analysis::graph;
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{
    IdVec, Occurrence, Origin, Production, RuleId, Slot, Symbol, TerminalId, TerminalSet,
};

const MAX_STEPS: usize = 2000;

pub(super) struct Anchors<'a> {
    parser: &'a Parser,
    /// For each written rule: the tokens before which it can be the empty start of a phrase, where
    /// an action would notice.
    leads: IdVec<RuleId, TerminalSet>,
    has_any: bool,
    /// The rules that stand for one whole phrase.
    leaves_slot: Set<RuleId>,
    firsts: IdVec<RuleId, TerminalSet>,
    is_nullable: IdVec<RuleId, bool>,
}

impl<'a> Anchors<'a> {
    pub fn new(parser: &'a Parser) -> Self {
        let grammar = &parser.grammar;
        let written = &parser.written_firsts.rules;
        let mut anchors = Self {
            parser,
            leads: IdVec::filled(TerminalSet::new(), written.len()),
            has_any: false,
            leaves_slot: grammar.reductions.iter().map(|it| it.rule).collect(),
            firsts: written.iter().map(|it| it.terminals.clone()).collect(),
            is_nullable: written.iter().map(|it| it.is_nullable()).collect(),
        };
        // An edge from each rule to those whose empty phrases hold it.
        let mut within = IdVec::filled(Vec::new(), written.len());
        let mut noticing = Vec::new();
        for reduction in grammar.reductions.iter() {
            let empty = anchors.empty_start(reduction.operands.iter().map(|it| it.slot));
            if empty.len() == reduction.operands.len() {
                empty.iter().for_each(|&it| within[it].push(reduction.rule));
                noticing.extend(needs_span(reduction).then_some(reduction.rule));
            }
        }
        let is_noticed = graph::reach(&within, noticing.iter().copied());
        let mut leads = anchors.leads.clone();
        for reduction in grammar.reductions.iter().filter(|_| !noticing.is_empty()) {
            let slots = reduction.operands.iter().map(|it| it.slot);
            let empty = anchors.empty_start(slots.clone());
            let mut first = TerminalSet::new();
            for slot in slots.take(empty.len() + 1) {
                first.insert_all(&anchors.first(slot));
            }
            if empty.iter().any(|&it| is_noticed[it]) {
                empty.iter().for_each(|&it| _ = leads[it].insert_all(&first));
            }
        }
        anchors.leads = graph::gather(&within, leads);
        anchors.has_any = anchors.leads.iter().any(|it| !it.is_empty());
        anchors
    }

    fn first(&self, slot: Slot) -> TerminalSet {
        match slot {
            Slot::Terminal(token) => TerminalSet::of(token),
            Slot::Rule(rule) => self.firsts[rule].clone(),
        }
    }

    /// The rules at the start of `slots` that can all be empty.
    fn empty_start(&self, slots: impl IntoIterator<Item = Slot>) -> Vec<RuleId> {
        let empty = |slot| match slot {
            Slot::Rule(rule) if self.is_nullable[rule] => Some(rule),
            _ => None,
        };
        slots.into_iter().map_while(empty).collect()
    }

    /// The lookaheads on which a phrase with an empty start begins at this position.
    pub fn before(&self, production: &Production, position: usize) -> TerminalSet {
        let firsts = &self.parser.analysis.firsts;
        let items = &production.rhs[position..];
        if !self.has_any || !firsts.is_nullable(items[0].symbol) || !self.begins_phrase(items, 0) {
            return TerminalSet::new();
        }
        let tokens = firsts.of_sequence(items).terminals;
        tokens.iter().filter(|&token| self.leads_up_to(items, token)).collect()
    }

    /// Whether a written phrase can have the lowest of the `slots` on top, or else the first that
    /// `items` leave, for its first part. Where rewriting has put that off for long, it may.
    fn begins_phrase(&self, items: &[Occurrence], slots: usize) -> bool {
        let grammar = &self.parser.grammar;
        let mut pending = vec![(Vec::from_iter(items.iter().rev()), slots)];
        for _ in 0..MAX_STEPS {
            let Some((mut stack, mut slots)) = pending.pop() else {
                return false;
            };
            match stack.pop().map(|item| item.symbol) {
                None => continue,
                Some(Symbol::Rule(rule)) if !self.leaves_slot.contains(&rule) => {
                    let bodies = grammar.productions_of(rule).map(|it| it.rhs.iter().rev());
                    pending.extend(
                        bodies.map(|body| (stack.iter().copied().chain(body).collect(), slots)),
                    );
                    continue;
                }
                Some(Symbol::Reduce(id)) => {
                    let reduction = grammar.reduction_of(id);
                    let reach = reduction.operands.len() + grammar.markers[id].past.len();
                    let is_written =
                        !matches!(grammar.rules[reduction.rule].origin, Origin::Helper { .. });
                    if reach > slots {
                        continue;
                    } else if reach == slots && is_written && reduction.operands.len() > 1 {
                        return true;
                    }
                    slots = slots + 1 - reduction.operands.len();
                }
                Some(_) => slots += 1,
            }
            pending.push((stack, slots));
        }
        true
    }

    /// Runs `items` on the lookahead: they must reach it through an empty start of a phrase, and
    /// end no phrase that began before them.
    fn leads_up_to(&self, items: &[Occurrence], token: TerminalId) -> bool {
        let Parser { grammar, analysis, .. } = self.parser;
        let mut stack: Vec<_> = items.iter().rev().collect();
        let (mut slots, mut leads) = (0usize, false);
        let mut outcome = None;
        while let Some(item) = stack.pop() {
            match item.symbol {
                Symbol::Terminal(_) => return leads,
                Symbol::Rule(rule) => {
                    let Some(chosen) = analysis.table.choose(grammar, rule, token, &mut outcome)
                    else {
                        break;
                    };
                    stack.extend(grammar.productions[chosen].rhs.iter().rev());
                }
                Symbol::Reduce(marker) => {
                    let reduction = grammar.reduction_of(marker);
                    if reduction.operands.len() + grammar.markers[marker].past.len() > slots {
                        return false;
                    }
                    slots = slots + 1 - reduction.operands.len();
                    leads |= self.leads[reduction.rule].contains(token);
                }
            }
        }
        false
    }

    /// Whether the late marker that starts `items` belongs at the symbol that it was moved past,
    /// should its phrase be empty.
    pub fn is_late_start(&self, items: &[Occurrence]) -> bool {
        let grammar = &self.parser.grammar;
        let Symbol::Reduce(id) = items[0].symbol else {
            return false;
        };
        let (past, rule) = (&grammar.markers[id].past, grammar.reduction_of(id).rule);
        past.first().is_some_and(|&next| self.leads[rule].intersects(&self.first(next)))
            && self.begins_phrase(&items[1..], 1 + past.len())
    }
}
