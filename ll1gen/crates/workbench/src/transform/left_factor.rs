//! Left factoring.
//!
//! Alternatives that begin alike put off their choice: `A -> a b | a c` becomes `A -> a A'` and
//! `A' -> b | c`.

use std::collections::HashMap;

use super::worksheet::{Alternative, Worksheet, distinct, use_of};
use super::write::Lettering;
use ll1gen_grammar::{RuleId, Symbol};

/// Afterwards no two alternatives of a rule start with the same symbol.
pub(super) fn factor(sheet: &mut Worksheet) {
    let lettering = Lettering::new(sheet);
    for rule in sheet.order() {
        let reason = format!("{} has an alternative twice: keep one.", sheet.name(rule));
        sheet.revise(reason, [(rule, distinct(sheet.alternatives(rule).to_vec()))]);
        // The longest prefix goes first, so the new rules need no factoring themselves.
        while let length @ 1.. = longest_shared_prefix(sheet.alternatives(rule)) {
            factor_prefixes(sheet, rule, length, &lettering);
        }
    }
}

fn symbols(alternative: &Alternative) -> Vec<Symbol> {
    alternative.rhs.iter().map(|it| it.symbol).collect()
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
fn factor_prefixes(sheet: &mut Worksheet, rule: RuleId, length: usize, lettering: &Lettering) {
    let mut groups: Vec<Vec<Alternative>> = Vec::new();
    let mut group_of = HashMap::new();
    for alternative in sheet.alternatives(rule) {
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
        let mut prefix = group[0].rhs[..length].to_vec();
        for (position, occurrence) in prefix.iter_mut().enumerate() {
            occurrence.reading.greedy = group.iter().all(|a| a.rhs[position].reading.greedy);
        }
        let tail = sheet.add_primed(rule);
        let rests = group.iter().map(|a| Alternative::of(&[&a.rhs[length..]]));
        let mut rests = distinct(rests.collect());
        rests.sort_by_key(|rest| rest.rhs.is_empty());
        tails.push((tail, rests));
        alternatives.push(Alternative::of(&[&prefix, &[use_of(tail)]]));
        prefixes.push(lettering.sequence(sheet, &prefix));
    }
    let reason = format!(
        "Alternatives of {} share the prefix {}: put off the choice until after it.",
        sheet.name(rule),
        prefixes.join(" and the prefix ")
    );
    sheet.revise(reason, [(rule, alternatives)].into_iter().chain(tails));
}
