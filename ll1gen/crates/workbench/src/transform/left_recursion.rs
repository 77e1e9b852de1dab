//! Removing left recursion by ordering and substitution.

use std::collections::HashMap;

use super::draft::{Alternative, Draft, TooLarge, distinct, use_of};
use super::{epsilon, useless};
use ll1gen_grammar::RuleId;
use ll1gen_grammar::analysis::graph::{self, Graph};
use ll1gen_grammar::analysis::{Shortest, left_recursive_groups};

pub(super) fn remove(draft: &mut Draft) -> Result<(), TooLarge> {
    let shortest = Shortest::new(&draft.grammar());
    let recursive = groups(draft).concat();
    if recursive.iter().any(|&rule| shortest.len(rule).is_none()) {
        useless::remove_unproductive(draft);
    }
    // The method is only sure to work without empty rules and cycles, but they are often harmless.
    let mut attempt = draft.clone();
    if substitute_in_order(&mut attempt).is_ok() && groups(&attempt).is_empty() {
        *draft = attempt;
        return Ok(());
    }
    let mut involved = Vec::new();
    for rule in groups(draft).concat() {
        involved.extend(draft.alternatives(rule).iter().flat_map(Alternative::rules));
    }
    epsilon::remove_from(draft, involved)?;
    remove_cycles(draft);
    substitute_in_order(draft)
}

fn groups(draft: &Draft) -> Vec<Vec<RuleId>> {
    let (grammar, firsts) = draft.analysed();
    let mut groups = left_recursive_groups(&grammar, &firsts);
    groups.sort();
    groups
}

fn substitute_in_order(draft: &mut Draft) -> Result<(), TooLarge> {
    for group in groups(draft) {
        let place: HashMap<_, _> = group.iter().copied().zip(0..).collect();
        for (index, &rule) in group.iter().enumerate() {
            // Each earlier rule has one turn, in order, so this ends even among empty rules.
            let mut turn = 0;
            while let Some(earlier) = (draft.alternatives(rule).iter())
                .filter_map(|alternative| place.get(&alternative.first_rule()?).copied())
                .filter(|earlier| (turn..index).contains(earlier))
                .min()
            {
                substitute(draft, rule, group[earlier])?;
                turn = earlier + 1;
            }
            remove_immediate(draft, rule);
        }
    }
    Ok(())
}

fn substitute(draft: &mut Draft, rule: RuleId, earlier: RuleId) -> Result<(), TooLarge> {
    let heads = draft.alternatives(earlier).to_vec();
    let mut alternatives = Vec::new();
    for alternative in draft.alternatives(rule).to_vec() {
        if alternative.first_rule() != Some(earlier) {
            alternatives.push(alternative);
            continue;
        }
        for head in &heads {
            draft.reserve(head.size() + alternative.items.len() - 1)?;
            alternatives.push(Alternative::of(&[&head.items, &alternative.items[1..]]));
        }
    }
    let (name, earlier) = (draft.name(rule), draft.name(earlier));
    let reason = format!(
        "{name} is left-recursive through {earlier}, which comes earlier: substitute {earlier} where it stands first."
    );
    draft.step(reason, [(rule, distinct(alternatives))]);
    Ok(())
}

/// `A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`.
fn remove_immediate(draft: &mut Draft, rule: RuleId) {
    let mut alternatives = draft.alternatives(rule).to_vec();
    alternatives.retain(|alternative| alternative.unit() != Some(rule));
    let (recursive, bases): (Vec<_>, Vec<_>) = (alternatives.iter().cloned())
        .partition(|alternative| alternative.first_rule() == Some(rule));
    if bases.is_empty() {
        // The language is empty and there is no terminal to say so otherwise.
        return;
    }
    let name = draft.name(rule).to_owned();
    let reason = format!("{name} -> {name} derives nothing new: drop it.");
    draft.step(reason, [(rule, alternatives)]);
    if recursive.is_empty() {
        return;
    }
    let tail = draft.add_primed(rule);
    let then_tail = |items: &[_]| Alternative::of(&[items, &[use_of(tail)]]);
    let bases = bases.iter().map(|base| then_tail(&base.items));
    let repeats = recursive.iter().map(|again| then_tail(&again.items[1..]));
    let reason = format!(
        "{name} starts with itself: begin with its other alternatives, and let {} repeat the rest.",
        draft.name(tail)
    );
    let repeats = repeats.chain([Alternative::default()]).collect();
    draft.step(reason, [(rule, bases.collect()), (tail, repeats)]);
}

/// Rules that derive each other by unit alternatives have one language, so the first stands for all.
fn remove_cycles(draft: &mut Draft) {
    let units: Graph<RuleId> = (draft.rules.iter())
        .map(|rule| rule.alternatives.iter().filter_map(Alternative::unit))
        .map(Vec::from_iter)
        .collect();
    for cycle in graph::cycles(&units) {
        let [first, ref others @ ..] = cycle[..] else {
            continue;
        };
        if others.is_empty() {
            continue;
        }
        let mut merged: Vec<_> =
            (cycle.iter()).flat_map(|&rule| draft.alternatives(rule).to_vec()).collect();
        for item in merged.iter_mut().flat_map(|merged| &mut merged.items) {
            if item.rule().is_some_and(|r| others.binary_search(&r).is_ok()) {
                *item = use_of(first);
            }
        }
        merged.retain(|alternative| alternative.unit() != Some(first));
        let reason = format!(
            "{} derive each other in a cycle, so they have one language: let {} stand for all.",
            draft.name_list(&cycle),
            draft.name(first)
        );
        let aliases = (others.iter()).map(|&r| (r, vec![Alternative::of(&[&[use_of(first)]])]));
        let merged = [(first, distinct(merged))];
        draft.step(reason, merged.into_iter().chain(aliases));
    }
}
