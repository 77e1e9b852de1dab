//! Takes out what can match no text, such as a rule whose one alternative was an `error` production.

use std::collections::{HashMap, HashSet};

use crate::draft::{Draft, Item, Rule, check_count};
use crate::expr::{EMPTY, Expr, NEVER};
use crate::{Done, messages};
use ll1gen_grammar::diagnostic::Span;

/// The rules of which `holds` says so, given those that it has said so of.
pub fn least_set<'a>(
    rules: &[&'a Rule],
    holds: impl Fn(&Rule, &HashSet<&str>) -> bool,
) -> HashSet<&'a str> {
    let mut users = HashMap::<_, Vec<_>>::new();
    for &rule in rules {
        let names = HashSet::<&str>::from_iter(rule.exprs().flat_map(Expr::names).map(|it| it.0));
        names.into_iter().for_each(|it| users.entry(it).or_default().push(rule));
    }
    let (mut found, mut pending) = (HashSet::new(), rules.to_vec());
    while let Some(rule) = pending.pop() {
        if !found.contains(&*rule.name) && holds(rule, &found) {
            found.insert(rule.name.as_str());
            pending.extend(users.get(&*rule.name).into_iter().flatten());
        }
    }
    found
}

fn can_match(expr: &Expr, is_dead: &impl Fn(&str) -> bool) -> bool {
    match expr {
        Expr::Name(name, _) | Expr::Use(name, ..) if is_dead(name) => false,
        Expr::Choice(all) => all.iter().any(|it| can_match(it, is_dead)),
        Expr::Repeat(_, count) if count.min == 0 => true,
        _ => expr.children().iter().all(|it| can_match(it, is_dead)),
    }
}

pub fn prune(draft: &mut Draft) -> Done {
    let rules = Vec::from_iter(draft.rules());
    check_count(rules.len())?;
    let all = HashSet::<&str>::from_iter(rules.iter().map(|it| &*it.name));
    let is_dead = |rule: &Rule, name: &str, live: &HashSet<&str>| {
        all.contains(name) && !live.contains(name) && !rule.params.iter().any(|it| it == name)
    };
    let live = least_set(&rules, |rule, live| {
        rule.exprs().any(|it| can_match(it, &|name| is_dead(rule, name, live)))
    });
    if let Some(rule) = rules
        .iter()
        .find(|it| it.is_public)
        .filter(|_| !rules.iter().any(|it| it.is_public && live.contains(&*it.name)))
    {
        return Err(messages::malformed(rule.span, format!("`{}` can match no text", rule.name)));
    }
    let dead = HashSet::<String>::from_iter(all.difference(&live).map(|&it| it.to_owned()));
    let mut losses = Vec::new();
    draft.items.retain_mut(|item| {
        let Item::Rule(rule) = item else { return true };
        if dead.contains(&rule.name) {
            losses.push((rule.span, "this rule can match no text"));
            return false;
        }
        let is_dead = |name: &str| dead.contains(name) && !rule.params.iter().any(|it| it == name);
        rule.alternatives.retain_mut(|it| {
            if it.expr.walk().any(|it| *it == NEVER) || it.expr.names().any(|it| is_dead(it.0)) {
                let kill = &mut |it: Expr| {
                    if matches!(&it, Expr::Name(name, _) | Expr::Use(name, ..) if is_dead(name)) {
                        NEVER
                    } else {
                        it
                    }
                };
                let was_lost = it.expr == NEVER;
                it.expr = std::mem::replace(&mut it.expr, EMPTY).rewrite(kill);
                losses.extend(
                    (it.expr == NEVER && !was_lost)
                        .then_some((it.span, "this alternative can match no text")),
                );
            }
            it.expr != NEVER
        });
        true
    });
    losses
        .into_iter()
        .filter(|it| it.0 != Span::default())
        .for_each(|(span, why)| draft.lose(span, why));
    Ok(())
}
