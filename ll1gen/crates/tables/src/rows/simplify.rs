//! Writes out the rows that choose nothing, merges those that act alike, and names the rest.
//!
//! Each state of `s -> if c then s` is a row with one production. Written out, they are that
//! production again.

use ll1gen_grammar::analysis::{graph, uses};
use ll1gen_grammar::{
    Condition, Grammar, Id, IdVec, Occurrence, Origin, Production, Rule, RuleId, Symbol,
};
use rustc_hash::FxHashMap;

use crate::rewrite::number_names;

/// A row of so many symbols is no longer than the call of it and its continuation.
const SHORT: usize = 2;

/// The rules from the `first_new`th on are rows that the user has no name for.
pub(super) fn simplify(grammar: Grammar, first_new: usize) -> Grammar {
    let mut simpler = written_out(merged(written_out(grammar, first_new), first_new), first_new);
    number_names(&mut simpler, |rule| rule.index() >= first_new);
    simpler
}

/// One state is a row for each frame that it is reached in, and those often come out the same.
fn merged(grammar: Grammar, first_new: usize) -> Grammar {
    let is_free = |rule: RuleId| {
        let Rule { origin, productions, .. } = &grammar.rules[rule];
        rule.index() >= first_new
            && !productions.is_empty()
            && !matches!(origin, Origin::Outcome { .. })
    };
    let free = Vec::from_iter(grammar.rules.ids().filter(|&it| is_free(it)));
    // Each row is known by the first that it cannot yet be told from.
    let mut first: IdVec<RuleId, RuleId> = grammar.rules.ids().collect();
    let mut looks = FxHashMap::default();
    for &rule in &free {
        let words = match &grammar.rules[rule].origin {
            Origin::State { awaits, operators, .. } => Some((awaits, operators)),
            _ => None,
        };
        let conditions = Vec::from_iter(grammar.productions_of(rule).map(|it| &it.condition));
        first[rule] = *looks.entry((words, conditions)).or_insert(rule);
    }
    let renamed = |it: &Occurrence, first: &IdVec<RuleId, RuleId>| Occurrence {
        symbol: it.rule().map_or(it.symbol, |rule| Symbol::Rule(first[rule])),
        ..*it
    };
    loop {
        let (mut finer, mut bodies) = (first.clone(), FxHashMap::default());
        for &rule in &free {
            let rhs =
                grammar.productions_of(rule).flat_map(|it| it.rhs.iter().map(Some).chain([None]));
            let rhs = Vec::from_iter(rhs.map(|it| it.map(|it| renamed(it, &first).symbol)));
            finer[rule] = *bodies.entry((first[rule], rhs)).or_insert(rule);
        }
        if std::mem::replace(&mut first, finer) == first {
            break;
        }
    }
    let kept = grammar.productions.iter().filter(|it| first[it.lhs] == it.lhs);
    grammar.with_productions(kept.map(|it| Production {
        rhs: it.rhs.iter().map(|it| renamed(it, &first)).collect(),
        ..it.clone()
    }))
}

fn written_out(grammar: Grammar, first_new: usize) -> Grammar {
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
    grammar.with_productions(
        kept.map(|it| Production { rhs: written_out(&it.rhs, &bodies), ..it.clone() }),
    )
}
