//! Left factoring.

use std::collections::HashMap;

use super::draft::{Alternative, Draft, distinct, use_of};
use super::write::Spelling;
use ll1gen_grammar::{RuleId, Symbol};

/// Afterwards no two alternatives of a rule start with the same symbol.
pub(super) fn factor(draft: &mut Draft) {
    let spelling = Spelling::new(draft);
    for rule in draft.order() {
        let reason = format!("{} has an alternative twice: keep one.", draft.name(rule));
        draft.step(reason, [(rule, distinct(draft.alternatives(rule).to_vec()))]);
        // The longest prefix goes first, so the new rules need no factoring themselves.
        while let length @ 1.. = longest_shared_prefix(draft.alternatives(rule)) {
            factor_prefixes(draft, rule, length, &spelling);
        }
    }
}

fn symbols(alternative: &Alternative) -> Vec<Symbol> {
    alternative.items.iter().map(|item| item.symbol).collect()
}

fn longest_shared_prefix(alternatives: &[Alternative]) -> usize {
    let mut sorted: Vec<_> = alternatives.iter().map(symbols).collect();
    sorted.sort();
    let shared = sorted.windows(2).map(|pair| {
        let pairs = pair[0].iter().zip(&pair[1]);
        pairs.take_while(|(a, b)| a == b).count()
    });
    shared.max().unwrap_or(0)
}

/// Factors out each prefix of `length` symbols that several alternatives share.
fn factor_prefixes(draft: &mut Draft, rule: RuleId, length: usize, spelling: &Spelling) {
    let mut groups: Vec<Vec<Alternative>> = Vec::new();
    let mut group_of = HashMap::new();
    for alternative in draft.alternatives(rule) {
        let index = match symbols(alternative).get(..length) {
            Some(prefix) => *group_of.entry(prefix.to_vec()).or_insert(groups.len()),
            None => groups.len(),
        };
        if index == groups.len() {
            groups.push(Vec::new());
        }
        groups[index].push(alternative.clone());
    }
    let (mut alternatives, mut tails, mut prefixes) = (Vec::new(), Vec::new(), Vec::new());
    for mut group in groups {
        if group.len() == 1 {
            alternatives.append(&mut group);
            continue;
        }
        let mut prefix = group[0].items[..length].to_vec();
        for (position, item) in prefix.iter_mut().enumerate() {
            item.reading.greedy = group.iter().all(|a| a.items[position].reading.greedy);
        }
        let tail = draft.add_primed(rule);
        let rests = group.iter().map(|a| Alternative::of(&[&a.items[length..]]));
        let mut rests = distinct(rests.collect());
        rests.sort_by_key(|rest| rest.items.is_empty());
        tails.push((tail, rests));
        alternatives.push(Alternative::of(&[&prefix, &[use_of(tail)]]));
        prefixes.push(spelling.sequence(draft, &prefix));
    }
    let reason = format!(
        "Alternatives of {} share the prefix {}: put off the choice until after it.",
        draft.name(rule),
        prefixes.join(" and the prefix ")
    );
    draft.step(reason, [(rule, alternatives)].into_iter().chain(tails));
}
