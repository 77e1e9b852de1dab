//! Holds precedence climbing to yacc.
//!
//! yacc settles a conflict for a whole state: once `e < e •` wins over `<`, *no* item of the state
//! shifts `<`, not even `e < e • < "x"`. Climbing decides only whether an operand goes on. The two
//! agree where every decision of yacc's has one of two forms, and that is checked here:
//!
//! ```text
//! x -> … e •    against    e -> e • + …      the operand is bound to the level of `x`
//! x -> α •      against    x -> α • else …   and the token wins
//! ```

use super::draft::Draft;
use crate::states::{Actions, Automaton, Bnf, Decision, Item};
use ll1gen_grammar::analysis::{follow_sets, left_recursive_groups};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{
    IdVec, Level, ProductionId, Resolution, RuleId, Symbol, TerminalId, TerminalSet,
};

/// A decision of yacc's that climbing does not make.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub rule: RuleId,
    pub complete: Span,
    pub going_on: Span,
    pub token: TerminalId,
    pub resolution: Resolution,
}

/// The states of a grammar in which yacc finds no conflict.
pub(super) struct Yacc<'a> {
    automaton: Automaton<'a>,
    decisions: Vec<Decision>,
}

impl<'a> Yacc<'a> {
    pub fn new(bnf: &'a Bnf) -> Option<Self> {
        let automaton = Automaton::new(bnf).ok()?;
        let actions = Actions::new(&automaton);
        (!actions.has_conflicts).then_some(Self { automaton, decisions: actions.decisions })
    }

    /// `bounds` has the level of each rule that climbing made for a right operand.
    pub fn first_mismatch(&self, climbed: &Draft, bounds: &Map<RuleId, Level>) -> Option<Mismatch> {
        let bnf = self.automaton.bnf;
        let (groups, unbound) = (operator_rules(bnf), unbound_before(bnf, climbed, bounds));
        self.decisions.iter().find_map(|decision| {
            let &Decision { state, complete, token, resolution } = decision;
            let symbols = bnf.symbols(complete);
            let operand = symbols.last().and_then(|it| it.rule());
            let is_operator = |item: &Item| {
                let lhs = bnf.lhs(item.production);
                item.dot == 1
                    && (Some(lhs) == operand || groups[lhs].iter().any(|&it| Some(it) == operand))
            };
            let is_longer = |item: &Item| {
                bnf.lhs(item.production) == bnf.lhs(complete)
                    && !symbols.is_empty()
                    && bnf.symbols(item.production)[..usize::from(item.dot)] == *symbols
            };
            // The middle operand of `e < e < e` never starts another.
            let is_never_begun = |item: &Item| {
                item.production == complete
                    && bnf.next(*item).and_then(|it| it.terminal()).is_some_and(|it| {
                        bnf.symbols(complete)[1].terminal() == Some(it) && symbols.len() == 5
                    })
            };
            let kernel = self.automaton.states[state].kernel();
            let mut others = kernel.filter(|it| bnf.next(*it).is_some() && !is_never_begun(it));
            let starts_with_token = |item: &Item| {
                let first = bnf.firsts.of_sequence(bnf.rest(*item));
                first.terminals.contains(token)
            };
            let mut shifting = others.clone().filter(starts_with_token);
            let culprit = if shifting.clone().all(|it| is_longer(&it)) {
                let is_token = |item: Item| bnf.next(item).is_some_and(|it| it.rule().is_none());
                shifting.find(|&it| resolution != Resolution::Shift || !is_token(it))
            } else if unbound[complete].contains(token) {
                shifting.next()
            } else {
                let foreign = shifting.find(|it| !is_operator(it));
                foreign.or_else(|| others.find(|it| !is_operator(it) && !is_longer(it)))
            };
            let span = |production: ProductionId| bnf.grammar.productions[production].span;
            Some(Mismatch {
                rule: bnf.lhs(complete),
                complete: span(complete),
                going_on: span(culprit?.production),
                token,
                resolution,
            })
        })
    }
}

/// For a rule such as `binary = e "+" e`, which only ever starts an `e`: its left-recursive group.
fn operator_rules(bnf: &Bnf) -> IdVec<RuleId, Vec<RuleId>> {
    let grammar = &bnf.grammar;
    let mut groups = IdVec::filled(Vec::new(), grammar.rules.len());
    for group in left_recursive_groups(grammar, &bnf.firsts) {
        group.iter().for_each(|&rule| groups[rule] = group.clone());
    }
    let mut used_alone = Vec::new();
    for production in grammar.rules.ids().flat_map(|it| grammar.productions_of(it)) {
        for (position, item) in production.rhs.iter().enumerate() {
            let is_alone = |rule: &RuleId| position > 0 || !groups[production.lhs].contains(rule);
            used_alone.extend(item.rule().filter(is_alone));
        }
    }
    used_alone.into_iter().for_each(|rule| groups[rule].clear());
    groups
}

/// For each production: the tokens that can follow it where its last operand lacks its level.
fn unbound_before(
    bnf: &Bnf,
    climbed: &Draft,
    bounds: &Map<RuleId, Level>,
) -> IdVec<ProductionId, TerminalSet> {
    let written = &bnf.grammar;
    let by_marker =
        written.productions.ids().filter_map(|id| Some((bnf.markers(id).first()?.symbol, id)));
    let by_marker: Map<Symbol, ProductionId> = by_marker.collect();
    let follow = follow_sets(&climbed.grammar, &climbed.firsts);
    let mut unbound = IdVec::filled(TerminalSet::new(), written.productions.len());
    for production in climbed.grammar.productions.iter() {
        for (position, item) in production.rhs.iter().enumerate() {
            let Some(&id) = by_marker.get(&item.symbol) else {
                continue;
            };
            let operand = production.rhs[..position].last().and_then(|it| it.rule());
            let level = written.level_of(written.productions[id].level, bnf.symbols(id));
            if operand.and_then(|it| bounds.get(&it)) != level.as_ref() {
                let rest = climbed.firsts.of_sequence(&production.rhs[position..]);
                unbound[id].insert_all(&rest.lets_through(&follow[production.lhs]));
                unbound[id].insert_all(&rest.terminals);
            }
        }
    }
    unbound
}
