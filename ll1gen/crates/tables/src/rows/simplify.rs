//! Writes out the rows that choose nothing, and names those that are left.
//!
//! Each state of `s -> if c then s` is a row with one production. Written out, they are that
//! production again.

use ll1gen_grammar::analysis::{graph, uses};
use ll1gen_grammar::{Condition, Grammar, Id, IdVec, Occurrence, Origin, Production, RuleId};

use crate::rewrite::number_names;

/// A row of so many symbols is no longer than the call of it and its continuation.
const SHORT: usize = 2;

/// The rules from the `first_new`th on are rows that the user has no name for.
pub(super) fn simplify(grammar: Grammar, first_new: usize) -> Grammar {
    let mut calls = IdVec::filled(0, grammar.rules.len());
    for production in grammar.productions.iter().filter(|it| it.condition != Condition::Repair) {
        production.rules().for_each(|rule| calls[rule] += 1);
    }
    let is_plain = |rule: RuleId| {
        rule.index() >= first_new
            && !matches!(grammar.rules[rule].origin, Origin::Outcome { .. })
            && grammar.productions_of(rule).map(|it| &it.condition).eq([&super::always()])
    };
    let mut inner = uses(&grammar);
    inner.iter_mut().for_each(|used| used.retain(|&it| is_plain(it)));
    let mut bodies: IdVec<RuleId, Option<Vec<Occurrence>>> =
        IdVec::filled(None, grammar.rules.len());
    let written_out = |rhs: &[Occurrence], bodies: &IdVec<RuleId, Option<Vec<Occurrence>>>| {
        let parts = rhs.iter().map(|it| {
            it.rule().and_then(|rule| bodies[rule].as_deref()).unwrap_or(std::slice::from_ref(it))
        });
        Vec::from_iter(parts.flatten().copied())
    };
    for component in graph::components(&inner) {
        if let [rule] = component[..]
            && is_plain(rule)
            && !inner[rule].contains(&rule)
        {
            let body =
                written_out(&grammar.productions[grammar.rules[rule].productions[0]].rhs, &bodies);
            bodies[rule] = (calls[rule] <= 1 || body.len() <= SHORT).then_some(body);
        }
    }
    let kept = grammar
        .rules
        .ids()
        .filter(|&rule| bodies[rule].is_none())
        .flat_map(|rule| grammar.productions_of(rule));
    let mut simpler = grammar.with_productions(
        kept.map(|it| Production { rhs: written_out(&it.rhs, &bodies), ..it.clone() }),
    );
    number_names(&mut simpler, |rule| rule.index() >= first_new);
    simpler
}
