//! Removing empty rules.

use std::collections::BTreeSet;

use super::draft::{Alternative, Draft, TooLarge, distinct, use_of};
use super::useless;
use ll1gen_grammar::{RuleId, Symbol};

/// Afterwards only a start symbol that nothing uses has an empty alternative.
pub(super) fn remove(draft: &mut Draft) -> Result<(), TooLarge> {
    remove_from(draft, draft.order())
}

/// Takes ε out of the language of each of `rules`, and of the rules through which they derive it.
pub(super) fn remove_from(draft: &mut Draft, mut rules: Vec<RuleId>) -> Result<(), TooLarge> {
    let (_, firsts) = draft.analysed();
    let is_nullable = |symbol| firsts.is_nullable(symbol);
    let mut nullable = BTreeSet::new();
    while let Some(rule) = rules.pop() {
        if is_nullable(Symbol::Rule(rule)) && nullable.insert(rule) {
            for alternative in draft.alternatives(rule) {
                if alternative.items.iter().all(|i| is_nullable(i.symbol)) {
                    rules.extend(alternative.rules());
                }
            }
        }
    }
    let order = draft.order();
    let mut changed = Vec::new();
    let mut used = BTreeSet::new();
    for &rule in &order {
        let mut alternatives = Vec::new();
        for alternative in draft.alternatives(rule).to_vec() {
            used.extend(alternative.rules());
            let mut variants = variants(draft, &alternative, &nullable)?;
            variants.retain(|variant| variant.unit() != Some(rule));
            alternatives.append(&mut variants);
        }
        changed.push((rule, distinct(alternatives)));
    }
    let listed: Vec<_> = order.into_iter().filter(|r| nullable.contains(r)).collect();
    let mut reason = format!(
        "{} can be empty: write each alternative with and without it, then drop ε.",
        draft.name_list(&listed)
    );
    let mut starts = Vec::new();
    for (rule, alternatives) in &mut changed {
        let entry = draft.entries.iter().position(|entry| entry == rule);
        if !nullable.contains(rule) || (entry.is_some() && !used.contains(rule)) {
            continue;
        }
        alternatives.retain(|alternative| !alternative.items.is_empty());
        if let Some(entry) = entry {
            let start = draft.add_primed(*rule);
            reason +=
                &format!(" The new start symbol {} keeps the empty sentence.", draft.name(start));
            let whole = Alternative::of(&[&[use_of(*rule)]]);
            starts.push((start, vec![whole, Alternative::default()]));
            draft.entries[entry] = start;
        }
    }
    let leaves_hollow_rule = changed.iter().any(|(_, rest)| rest.is_empty());
    draft.step(reason, starts.into_iter().chain(changed));
    if leaves_hollow_rule || !nullable.is_empty() {
        // A rule that derived ε alone now derives nothing.
        useless::remove_unproductive(draft);
    }
    Ok(())
}

/// The alternative with each choice of its `nullable` symbols left out, the fullest first.
fn variants(
    draft: &mut Draft,
    alternative: &Alternative,
    nullable: &BTreeSet<RuleId>,
) -> Result<Vec<Alternative>, TooLarge> {
    if !alternative.rules().any(|rule| nullable.contains(&rule)) {
        return Ok(vec![alternative.clone()]);
    }
    let mut variants = vec![Alternative::default()];
    for item in &alternative.items {
        let is_optional = item.rule().is_some_and(|rule| nullable.contains(&rule));
        if !is_optional {
            draft.reserve(variants.len() - 1)?;
            variants.iter_mut().for_each(|v| v.items.push(*item));
            continue;
        }
        let size = |all: &[Alternative]| all.iter().map(Alternative::size).sum::<usize>();
        let before = size(&variants);
        let doubled = variants
            .into_iter()
            .flat_map(|variant| [Alternative::of(&[&variant.items, &[*item]]), variant]);
        variants = distinct(doubled.collect());
        draft.reserve(size(&variants) - before)?;
    }
    Ok(variants)
}
