//! Removing empty rules.
//!
//! Each alternative is written with and without each rule that can be empty: `S -> a S b | ε`
//! becomes `S -> a S b | a b`, and a new start symbol `S' -> S | ε` keeps the empty sentence.

use std::collections::BTreeSet;

use super::useless;
use super::worksheet::{Alternative, TooLarge, Worksheet, distinct, use_of};
use ll1gen_grammar::{RuleId, Symbol};

/// Afterwards only a start symbol that nothing uses has an empty alternative.
pub(super) fn remove(sheet: &mut Worksheet) -> Result<(), TooLarge> {
    remove_from(sheet, sheet.order())
}

/// Takes ε out of the language of each of `rules`, and of the rules through which they derive it.
pub(super) fn remove_from(sheet: &mut Worksheet, mut rules: Vec<RuleId>) -> Result<(), TooLarge> {
    let (_, firsts) = sheet.analysed();
    let is_nullable = |symbol| firsts.is_nullable(symbol);
    let mut nullable = BTreeSet::new();
    while let Some(rule) = rules.pop() {
        if is_nullable(Symbol::Rule(rule)) && nullable.insert(rule) {
            for alternative in sheet.alternatives(rule) {
                if alternative.rhs.iter().all(|i| is_nullable(i.symbol)) {
                    rules.extend(alternative.rules());
                }
            }
        }
    }
    let order = sheet.order();
    let mut changed = Vec::new();
    let mut used = BTreeSet::new();
    for &rule in &order {
        let mut alternatives = Vec::new();
        for alternative in sheet.alternatives(rule).to_vec() {
            used.extend(alternative.rules());
            let mut variants = variants(sheet, &alternative, &nullable)?;
            variants.retain(|variant| variant.unit() != Some(rule));
            alternatives.append(&mut variants);
        }
        changed.push((rule, distinct(alternatives)));
    }
    let listed: Vec<_> = order.into_iter().filter(|r| nullable.contains(r)).collect();
    let mut reason = format!(
        "{} can be empty: write each alternative with and without it, then drop ε.",
        sheet.name_list(&listed)
    );
    let mut starts = Vec::new();
    for (rule, alternatives) in &mut changed {
        let entry = sheet.entries.iter().position(|entry| entry == rule);
        if !nullable.contains(rule) || (entry.is_some() && !used.contains(rule)) {
            continue;
        }
        alternatives.retain(|alternative| !alternative.rhs.is_empty());
        if let Some(entry) = entry {
            let start = sheet.add_primed(*rule);
            reason +=
                &format!(" The new start symbol {} keeps the empty sentence.", sheet.name(start));
            let whole = Alternative::of(&[&[use_of(*rule)]]);
            starts.push((start, vec![whole, Alternative::default()]));
            sheet.entries[entry] = start;
        }
    }
    let leaves_hollow_rule = changed.iter().any(|(_, rest)| rest.is_empty());
    sheet.revise(reason, starts.into_iter().chain(changed));
    if leaves_hollow_rule || !nullable.is_empty() {
        // A rule that derived ε alone now derives nothing.
        useless::remove_unproductive(sheet);
    }
    Ok(())
}

/// The alternative with each choice of its `nullable` symbols left out, the fullest first.
fn variants(
    sheet: &mut Worksheet,
    alternative: &Alternative,
    nullable: &BTreeSet<RuleId>,
) -> Result<Vec<Alternative>, TooLarge> {
    if !alternative.rules().any(|rule| nullable.contains(&rule)) {
        return Ok(vec![alternative.clone()]);
    }
    let mut variants = vec![Alternative::default()];
    for occurrence in &alternative.rhs {
        let is_optional = occurrence.rule().is_some_and(|rule| nullable.contains(&rule));
        if !is_optional {
            sheet.reserve(variants.len() - 1)?;
            variants.iter_mut().for_each(|v| v.rhs.push(*occurrence));
            continue;
        }
        let size = |all: &[Alternative]| all.iter().map(Alternative::size).sum::<usize>();
        let before = size(&variants);
        let doubled = variants
            .into_iter()
            .flat_map(|variant| [Alternative::of(&[&variant.rhs, &[*occurrence]]), variant]);
        variants = distinct(doubled.collect());
        sheet.reserve(size(&variants) - before)?;
    }
    Ok(variants)
}
