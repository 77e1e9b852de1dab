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
use crate::states::{Bnf, Decision, Item, States};
use ll1gen_grammar::analysis::{follow_sets, left_recursive_groups};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{
    IdVec, Level, Occurrence, ProductionId, ReductionId, Resolution, RuleId, TerminalSet,
};

/// `bounds` has the level of each rule that climbing made for a right operand.
pub(super) fn agrees(states: &States, climbed: &Draft, bounds: &Map<RuleId, Level>) -> bool {
    let bnf = &states.bnf;
    let (groups, unbound) = (operator_rules(bnf), unbound_before(bnf, climbed, bounds));
    states.decisions.iter().all(|&Decision { state, complete, token, resolution }| {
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
                && symbols.len() == 5
                && symbols[1].rule().is_none()
                && bnf.next(*item) == Some(&symbols[1])
        };
        let kernel = states.states[state].kernel.iter();
        let mut others = kernel.filter(|&it| bnf.next(*it).is_some() && !is_never_begun(it));
        let starts_with_token =
            |item: &&Item| bnf.firsts.of_sequence(bnf.rest(**item)).terminals.contains(token);
        let mut shifting = others.clone().filter(starts_with_token);
        if shifting.clone().all(is_longer) {
            // A token within a group is no mark for `prefer_longer_alternatives`.
            let is_own_token = |&item: &Item| {
                bnf.markers(item.production).len() == 1
                    && bnf.next(item).is_some_and(|it| it.rule().is_none())
            };
            shifting.all(|it| resolution == Resolution::Shift && is_own_token(it))
        } else {
            !unbound[complete].contains(token)
                && shifting.all(is_operator)
                && others.all(|it| is_operator(it) || is_longer(it))
        }
    })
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
    let mut by_reduction: Map<ReductionId, Vec<ProductionId>> = Map::new();
    for id in written.productions.ids() {
        bnf.reduction(id).into_iter().for_each(|it| by_reduction.get_or_default(it).push(id));
    }
    let follow = follow_sets(&climbed.grammar, &climbed.firsts);
    let mut unbound = IdVec::filled(TerminalSet::new(), written.productions.len());
    for production in climbed.grammar.productions.iter() {
        for (position, item) in production.rhs.iter().enumerate() {
            let reduction = item.marker().map(|it| climbed.grammar.markers[it].reduction);
            let (before, after) = production.rhs.split_at(position);
            for &id in reduction.and_then(|it| by_reduction.get(&it)).into_iter().flatten() {
                // The copies of an alternative with a group of operators each have a level of their own.
                let (level, is_copy) = (
                    written.level_of(written.productions[id].level, bnf.symbols(id)),
                    bnf.markers(id).len() > 1,
                );
                let mut operands =
                    climbed.firsts.trailing(before).iter().filter_map(Occurrence::rule);
                if !operands
                    .any(|it| bounds.get(&it).is_some_and(|&bound| is_copy || Some(bound) == level))
                {
                    let rest = climbed.firsts.of_sequence(after);
                    unbound[id].insert_all(&rest.lets_through(&follow[production.lhs]));
                    unbound[id].insert_all(&rest.terminals);
                }
            }
        }
    }
    unbound
}
