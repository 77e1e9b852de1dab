//! Removing left recursion by ordering and substitution.
//!
//! Each rule in turn has the earlier rules that it starts with written out, so that it can only
//! start with itself. Under `S -> A a | b`, `A -> S c` becomes `A -> A a c | b c`, and then
//! `A -> b c A'` with `A' -> a c A' | ε`.

use std::collections::HashMap;

use super::worksheet::{Alternative, TooLarge, Worksheet, distinct, use_of};
use super::{epsilon, useless};
use ll1gen_grammar::RuleId;
use ll1gen_grammar::analysis::graph::{self, Graph};
use ll1gen_grammar::analysis::{Shortest, left_recursive_groups};

pub(super) fn remove(sheet: &mut Worksheet) -> Result<(), TooLarge> {
    let shortest = Shortest::new(&sheet.grammar());
    let recursive = groups(sheet).concat();
    if recursive.iter().any(|&rule| shortest.len(rule).is_none()) {
        useless::remove_unproductive(sheet);
    }
    // The method is only sure to work without empty rules and cycles, but they are often harmless.
    let mut attempt = sheet.clone();
    if substitute_in_order(&mut attempt).is_ok() && groups(&attempt).is_empty() {
        *sheet = attempt;
        return Ok(());
    }
    let mut involved = Vec::new();
    for rule in groups(sheet).concat() {
        involved.extend(sheet.alternatives(rule).iter().flat_map(Alternative::rules));
    }
    epsilon::remove_from(sheet, involved)?;
    remove_cycles(sheet);
    substitute_in_order(sheet)
}

fn groups(sheet: &Worksheet) -> Vec<Vec<RuleId>> {
    let (grammar, firsts) = sheet.analysed();
    let mut groups = left_recursive_groups(&grammar, &firsts);
    groups.sort();
    groups
}

fn substitute_in_order(sheet: &mut Worksheet) -> Result<(), TooLarge> {
    for group in groups(sheet) {
        let place: HashMap<_, _> = group.iter().copied().zip(0..).collect();
        for (index, &rule) in group.iter().enumerate() {
            // Each earlier rule has one turn, in order, so this ends even among empty rules.
            let mut turn = 0;
            while let Some(earlier) = (sheet.alternatives(rule).iter())
                .filter_map(|alternative| place.get(&alternative.first_rule()?).copied())
                .filter(|earlier| (turn..index).contains(earlier))
                .min()
            {
                substitute(sheet, rule, group[earlier])?;
                turn = earlier + 1;
            }
            remove_immediate(sheet, rule);
        }
    }
    Ok(())
}

fn substitute(sheet: &mut Worksheet, rule: RuleId, earlier: RuleId) -> Result<(), TooLarge> {
    let heads = sheet.alternatives(earlier).to_vec();
    let mut alternatives = Vec::new();
    for alternative in sheet.alternatives(rule).to_vec() {
        if alternative.first_rule() != Some(earlier) {
            alternatives.push(alternative);
            continue;
        }
        for head in &heads {
            sheet.reserve(head.size() + alternative.rhs.len() - 1)?;
            alternatives.push(Alternative::of(&[&head.rhs, &alternative.rhs[1..]]));
        }
    }
    let (name, earlier) = (sheet.name(rule), sheet.name(earlier));
    let reason = format!(
        "{name} is left-recursive through {earlier}, which comes earlier: substitute {earlier} where it stands first."
    );
    sheet.revise(reason, [(rule, distinct(alternatives))]);
    Ok(())
}

/// `A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`.
fn remove_immediate(sheet: &mut Worksheet, rule: RuleId) {
    let mut alternatives = sheet.alternatives(rule).to_vec();
    alternatives.retain(|alternative| alternative.unit() != Some(rule));
    let (recursive, bases): (Vec<_>, Vec<_>) = (alternatives.iter().cloned())
        .partition(|alternative| alternative.first_rule() == Some(rule));
    if bases.is_empty() {
        // The language is empty and there is no terminal to say so otherwise.
        return;
    }
    let name = sheet.name(rule).to_owned();
    let reason = format!("{name} -> {name} derives nothing new: drop it.");
    sheet.revise(reason, [(rule, alternatives)]);
    if recursive.is_empty() {
        return;
    }
    let tail = sheet.add_primed(rule);
    let then_tail = |rhs: &[_]| Alternative::of(&[rhs, &[use_of(tail)]]);
    let bases = bases.iter().map(|base| then_tail(&base.rhs));
    let repeats = recursive.iter().map(|again| then_tail(&again.rhs[1..]));
    let reason = format!(
        "{name} starts with itself: begin with its other alternatives, and let {} repeat the rest.",
        sheet.name(tail)
    );
    let repeats = repeats.chain([Alternative::default()]).collect();
    sheet.revise(reason, [(rule, bases.collect()), (tail, repeats)]);
}

/// Rules that derive each other by unit alternatives have one language, so the first stands for all.
fn remove_cycles(sheet: &mut Worksheet) {
    let units: Graph<RuleId> = (sheet.rules.iter())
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
            (cycle.iter()).flat_map(|&rule| sheet.alternatives(rule).to_vec()).collect();
        for occurrence in merged.iter_mut().flat_map(|merged| &mut merged.rhs) {
            if occurrence.rule().is_some_and(|r| others.binary_search(&r).is_ok()) {
                *occurrence = use_of(first);
            }
        }
        merged.retain(|alternative| alternative.unit() != Some(first));
        let reason = format!(
            "{} derive each other in a cycle, so they have one language: let {} stand for all.",
            sheet.name_list(&cycle),
            sheet.name(first)
        );
        let aliases = (others.iter()).map(|&r| (r, vec![Alternative::of(&[&[use_of(first)]])]));
        let merged = [(first, distinct(merged))];
        sheet.revise(reason, merged.into_iter().chain(aliases));
    }
}
