//! The left-corner transform, on each group of rules that are left-recursive through each other.
//!
//! `A/B` stands for the rest of an `A` whose first part, a `B`, has been read. `A/A` is the
//! textbook's `A'`. With the goal `A`:
//!
//! ```text
//! A -> B x | a       becomes      A   -> a A' | b A/B
//! B -> A y | b                    A'  -> y A/B | ε
//!                                 A/B -> x A'
//! ```

use super::draft::{Alternative, Draft};
use ll1gen_grammar::analysis::{Firsts, cyclic_rules, left_recursive_groups};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{Grammar, IdVec, Occurrence, RuleId};

/// The transform copies a group once for each of its rules that others use.
const MAX_COPIES: usize = 200_000;

/// What no rewrite gets past.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// These rules derive themselves and nothing else, so the grammar is ambiguous.
    Cycle(Vec<RuleId>),
    /// `rule` recurs at `recursion`, behind `nullable`.
    Hidden { rule: RuleId, nullable: Occurrence, recursion: Span },
}

pub fn obstacles(grammar: &Grammar, firsts: &Firsts) -> Vec<Obstacle> {
    let cyclic = cyclic_rules(grammar, firsts);
    let obstacle = |group: Vec<RuleId>| {
        let cycle: Vec<_> =
            group.iter().copied().filter(|rule| cyclic.binary_search(rule).is_ok()).collect();
        if !cycle.is_empty() {
            return Some(Obstacle::Cycle(cycle));
        }
        let mut productions = group.iter().flat_map(|&rule| grammar.productions_of(rule));
        productions.find_map(|production| {
            let (nullable, behind) = firsts.leading(&production.rhs).split_first()?;
            let recursion = behind.iter().find(|item| member(&group, item).is_some())?.span;
            Some(Obstacle::Hidden { rule: production.lhs, nullable: *nullable, recursion })
        })
    };
    left_recursive_groups(grammar, firsts).into_iter().filter_map(obstacle).collect()
}

fn member(group: &[RuleId], item: &Occurrence) -> Option<RuleId> {
    item.rule().filter(|rule| group.binary_search(rule).is_ok())
}

/// The grammar has no obstacles. Returns whether the result is within the limit.
pub(super) fn remove(draft: &mut Draft) -> bool {
    let groups = left_recursive_groups(&draft.grammar, &draft.firsts);
    let mut group_of = IdVec::filled(None, draft.alternatives.len());
    for (index, group) in groups.iter().enumerate() {
        group.iter().for_each(|&rule| group_of[rule] = Some(index));
    }
    // A rule that only ever starts another of its group needs no version of its own.
    let mut needed = IdVec::filled(false, draft.alternatives.len());
    draft.grammar.entries.iter().for_each(|&entry| needed[entry] = true);
    for production in draft.grammar.productions.iter() {
        for (position, item) in production.rhs.iter().enumerate() {
            let Some(rule) = item.rule() else { continue };
            needed[rule] |= position > 0 || group_of[rule] != group_of[production.lhs];
        }
    }
    let mut copies = 0;
    for group in &groups {
        let old: Vec<_> =
            group.iter().map(|&rule| (rule, draft.alternatives[rule].clone())).collect();
        let goals: Vec<_> = group.iter().copied().filter(|&rule| needed[rule]).collect();
        copies +=
            goals.len() * old.iter().map(|(_, alternatives)| alternatives.len()).sum::<usize>();
        if copies > MAX_COPIES {
            return false;
        }
        goals.into_iter().for_each(|goal| transform(draft, goal, group, &old));
    }
    draft.refresh();
    true
}

fn transform(
    draft: &mut Draft,
    goal: RuleId,
    group: &[RuleId],
    old: &[(RuleId, Vec<Alternative>)],
) {
    let mut rest_after = Map::new();
    for &corner in group {
        let name = &draft.grammar.rules[corner].name;
        let suffix = if corner == goal { "'".to_owned() } else { format!("/{name}") };
        rest_after.insert(corner, draft.add_rule(goal, &suffix));
    }
    draft.alternatives[goal].clear();
    for (rule, alternatives) in old {
        let rest = [draft.occurrence(rest_after[rule])];
        for alternative in alternatives {
            match alternative.rhs.first().and_then(|item| member(group, item)) {
                Some(corner) => {
                    let items = [&alternative.rhs[1..], &rest].concat();
                    draft.alternatives[rest_after[&corner]]
                        .push(Alternative::new(items, alternative.span));
                }
                None => {
                    let items = [&alternative.rhs[..], &rest].concat();
                    draft.alternatives[goal].push(alternative.with_rhs(items));
                }
            }
        }
    }
    let done = Alternative::new(Vec::new(), draft.grammar.rules[goal].span);
    draft.alternatives[rest_after[&goal]].push(done);
}
