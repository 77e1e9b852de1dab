//! Where an empty phrase lies, for the actions that see its span.
//!
//! It lies at the end of the token before it, unless that is outside its parent. With
//! `item = marks NAME` on `<  a`, the empty `marks` starts `item`, and so lies at `a`. Its action
//! runs before the parent's, so the loop must know ahead: at an *anchor*, where a phrase begins that
//! is sure to take the lookahead, it moves its idea of "the end of the last token" up to that token.

use super::layout::needs_span;
use crate::analysis::graph;
use crate::grammar::{
    Grammar, IdVec, Item, Marker, Origin, Production, RuleId, Slot, Symbol, TerminalId, TerminalSet,
};
use crate::plan::Parser;

pub(super) struct Anchors<'a> {
    parser: &'a Parser,
    /// For each written rule: the tokens before which it can be the empty start of a phrase, where
    /// an action would notice.
    leads: IdVec<RuleId, TerminalSet>,
    /// The tokens before which a phrase can end in an empty part, and be reduced only later.
    undecided: TerminalSet,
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
            undecided: TerminalSet::new(),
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
                empty
                    .iter()
                    .for_each(|&it| _ = leads[it].insert_all(&first));
            }
        }
        anchors.leads = graph::gather(&within, leads);
        for marker in markers(grammar) {
            let operands = &grammar.reductions[marker.reduction].operands;
            let ends_empty = !anchors
                .empty_start(operands.last().map(|it| it.slot))
                .is_empty();
            if let Some(&next) = marker.past.first().filter(|_| ends_empty) {
                anchors.undecided.insert_all(&anchors.first(next));
            }
        }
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
        let (grammar, firsts) = (&self.parser.grammar, &self.parser.analysis.firsts);
        let items = &production.rhs[position..];
        if !firsts.is_nullable(items[0].symbol) {
            return TerminalSet::new();
        }
        let reductions = production.rhs.iter().filter_map(|item| match item.symbol {
            Symbol::Reduce(marker) => Some(grammar.reduction_of(marker)),
            _ => None,
        });
        let mut phrases =
            reductions.filter(|it| !matches!(grammar.rules[it.rule].origin, Origin::Helper { .. }));
        let is_as_written = match (phrases.next(), phrases.next()) {
            (Some(only), None) => {
                only.rule == production.lhs
                    && production
                        .symbols()
                        .eq(only.operands.iter().map(|it| it.slot.into()))
            }
            _ => false,
        };
        let tokens = firsts.of_sequence(items).terminals;
        let begins = |&token: &TerminalId| match is_as_written {
            true => position == 0 && self.leads_up_to(items, token),
            false => !self.undecided.contains(token) && self.leads_up_to(items, token),
        };
        tokens.iter().filter(begins).collect()
    }

    /// Runs `items` on the lookahead: they must reach it through an empty start of a phrase, and
    /// end no phrase that began before them.
    fn leads_up_to(&self, items: &[Item], token: TerminalId) -> bool {
        let Parser {
            grammar, analysis, ..
        } = self.parser;
        let mut stack: Vec<_> = items.iter().rev().collect();
        let (mut slots, mut leads) = (0usize, false);
        while let Some(item) = stack.pop() {
            match item.symbol {
                Symbol::Terminal(_) => return leads,
                Symbol::Rule(rule) => {
                    let chosen = analysis.table.cell(grammar, rule, token);
                    stack.extend(chosen.flat_map(|id| grammar.productions[id].rhs.iter().rev()));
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
    pub fn is_late_start(&self, items: &[Item]) -> bool {
        let grammar = &self.parser.grammar;
        let mut markers = items.iter().map_while(|item| match item.symbol {
            Symbol::Reduce(marker) => Some(&grammar.markers[marker]),
            _ => None,
        });
        let Some((own, &next)) = markers.next().and_then(|it| Some((it, it.past.first()?))) else {
            return false;
        };
        // The slots from this phrase's up.
        let mut slots = 1 + own.past.len();
        for marker in markers {
            let operands = grammar.reductions[marker.reduction].operands.len();
            if operands + marker.past.len() > slots {
                return false;
            }
            let takes_next = marker.past.len() < own.past.len();
            if takes_next && operands + marker.past.len() == slots {
                break;
            }
            slots = slots + 1 - operands;
        }
        self.leads[grammar.reductions[own.reduction].rule].intersects(&self.first(next))
    }
}

fn markers(grammar: &Grammar) -> impl Iterator<Item = &Marker> {
    let items = grammar.productions.iter().flat_map(|it| &it.rhs);
    items.filter_map(|item| match item.symbol {
        Symbol::Reduce(marker) => Some(&grammar.markers[marker]),
        _ => None,
    })
}
