//! Writes out what ll1gen's rules have no word for, as LALRPOP itself does.
//!
//! - A macro with a condition becomes a rule for each string that it is given: `Test<"all">` is `Test_all`.
//! - A rule with `#[precedence]` becomes one for each level.

use std::collections::{BTreeSet, HashMap};

use super::{Alternative, Condition, Nonterminal};
use crate::draft::{Draft, check_count};
use crate::expr::Expr;
use crate::pattern::parse;
use crate::{Done, messages};
use ll1gen_grammar::diagnostic::Span;

pub fn expand(rules: Vec<Nonterminal>, draft: &mut Draft) -> Done<Vec<Nonterminal>> {
    let tiers = rules.into_iter().flat_map(|it| tiers(it, draft)).collect();
    instances(tiers, draft)
}

/// The string after `key` in one of the attributes.
fn attribute(attributes: &[Span], key: &str, draft: &Draft) -> Option<String> {
    let text = attributes.iter().map(|&it| draft.text(it)).find(|it| it.contains(key))?;
    text.split('"').nth(1).map(str::to_owned)
}

fn tiers(rule: Nonterminal, draft: &mut Draft) -> Vec<Nonterminal> {
    let (mut level, mut side, mut placed) = (None, None, Vec::new());
    for alternative in &rule.alternatives {
        if let Some(own) = attribute(&alternative.attributes, "precedence", draft) {
            (level, side) = (own.parse::<u32>().ok(), None);
        }
        side = attribute(&alternative.attributes, "assoc", draft).or(side);
        placed.push((level.unwrap_or(0), side.clone(), alternative));
    }
    let levels = BTreeSet::from_iter(placed.iter().map(|it| it.0));
    if level.is_none() {
        return vec![rule];
    }
    let (mut tiers, mut tighter) = (Vec::new(), None::<String>);
    for &level in &levels {
        let is_top = Some(&level) == levels.last();
        let name = if is_top {
            rule.name.clone()
        } else {
            draft.names.fresh(&format!("{}{level}", rule.name))
        };
        let own = placed.iter().filter(|it| it.0 == level).map(|(_, side, alternative)| {
            let count = alternative
                .symbols
                .iter()
                .flat_map(Expr::names)
                .filter(|it| it.0 == rule.name)
                .count();
            let mut seen = 0;
            let rename = &mut |expr: Expr| match expr {
                Expr::Name(found, span) if found == rule.name => {
                    seen += 1;
                    let stays = match side.as_deref() {
                        Some("left") => seen == 1,
                        Some("right") => seen == count,
                        other => other != Some("none"),
                    };
                    Expr::Name(tighter.clone().filter(|_| !stays).unwrap_or(name.clone()), span)
                }
                other => other,
            };
            Alternative {
                symbols: alternative.symbols.iter().map(|it| it.clone().map(rename)).collect(),
                ..(*alternative).clone()
            }
        });
        let mut alternatives = Vec::from_iter(own);
        let params = || rule.params.iter().map(|it| Expr::name(it)).collect();
        alternatives.extend(tighter.replace(name.clone()).map(|name| Alternative {
            span: Span::default(),
            attributes: Vec::new(),
            symbols: vec![if rule.params.is_empty() {
                Expr::name(&name)
            } else {
                Expr::Use(name, params(), rule.span)
            }],
            condition: None,
            action: None,
        }));
        let span = if is_top { rule.span } else { Span::new(rule.span.start(), rule.span.start()) };
        tiers.push(Nonterminal {
            span,
            name,
            is_public: rule.is_public && is_top,
            alternatives,
            ..rule.clone()
        });
    }
    tiers
}

/// For each macro, the positions of the parameters that reach a condition.
fn flags(rules: &[Nonterminal]) -> HashMap<&str, BTreeSet<usize>> {
    let mut flags = HashMap::<_, BTreeSet<_>>::new();
    loop {
        let before: usize = flags.values().map(BTreeSet::len).sum();
        for rule in rules.iter().filter(|it| !it.params.is_empty()) {
            let mut found = Vec::from_iter(
                rule.alternatives.iter().filter_map(|it| Some(&it.condition.as_ref()?.param)),
            );
            for expr in rule.alternatives.iter().flat_map(|it| &it.symbols).flat_map(Expr::walk) {
                let Expr::Use(name, arguments, _) = expr else { continue };
                let passed = flags
                    .get(name.as_str())
                    .into_iter()
                    .flatten()
                    .filter_map(|&at| arguments.get(at));
                found.extend(
                    passed.filter_map(
                        |it| if let Expr::Name(name, _) = it { Some(name) } else { None },
                    ),
                );
            }
            flags
                .entry(&*rule.name)
                .or_default()
                .extend((0..rule.params.len()).filter(|&at| found.contains(&&rule.params[at])));
        }
        if before == flags.values().map(BTreeSet::len).sum() {
            flags.retain(|_, it| !it.is_empty());
            return flags;
        }
    }
}

fn holds(condition: &Condition, given: Option<&str>) -> Done<bool> {
    let given = given.ok_or_else(|| {
        messages::malformed(
            condition.span,
            "a condition compares a parameter that is given a string",
        )
    })?;
    let is_so = match &condition.operator[1..] {
        "=" => given == condition.text,
        _ => matches(&condition.text, given)
            .ok_or_else(|| messages::malformed(condition.span, "this is no regex"))?,
    };
    Ok(is_so != condition.operator.starts_with('!'))
}

fn matches(regex: &str, text: &str) -> Option<bool> {
    parse(regex)?;
    let (start, regex) = regex.strip_prefix('^').map_or((".*", regex), |it| ("", it));
    let (end, regex) = regex.strip_suffix('$').map_or((".*", regex), |it| ("", it));
    let dfa = ll1gen_lexer::Dfa::from_regex(&format!("{start}({regex}){end}")).ok()?;
    let last = text
        .chars()
        .try_fold(dfa.starts[0], |state, it| dfa.states[state].next(dfa.alphabet.class_of(it)));
    Some(last.is_some_and(|it| dfa.states[it].accepts.is_some()))
}

fn instances(rules: Vec<Nonterminal>, draft: &mut Draft) -> Done<Vec<Nonterminal>> {
    let flags = flags(&rules);
    let places =
        HashMap::<_, _>::from_iter(rules.iter().enumerate().map(|(at, it)| (&*it.name, at)));
    let plain = (0..rules.len()).filter(|&at| !flags.contains_key(&*rules[at].name));
    let mut wanted =
        Vec::from_iter(plain.map(|at| (at, Vec::<String>::new(), rules[at].name.clone())));
    let (mut names, mut done) = (HashMap::new(), Vec::new());
    while let Some((at, texts, name)) = wanted.get(done.len()).cloned() {
        check_count(wanted.len())?;
        let (rule, own) = (&rules[at], flags.get(&*rules[at].name).cloned().unwrap_or_default());
        let given = |param: &str| {
            own.iter().zip(&texts).find(|it| rule.params[*it.0] == param).map(|it| it.1.as_str())
        };
        let mut fault = None;
        let mut instantiate = |expr: Expr| match expr {
            Expr::Name(name, span) => given(&name).map_or(Expr::Name(name, span), Expr::literal),
            Expr::Use(name, arguments, span) if flags.contains_key(&*name) => {
                let (texts, rest): (Vec<_>, Vec<_>) =
                    arguments.into_iter().enumerate().partition(|it| flags[&*name].contains(&it.0));
                let texts = Vec::from_iter(texts.into_iter().map(|it| match it.1 {
                    Expr::Literal(text, _) => text,
                    other => {
                        fault = fault.or((other != crate::expr::EMPTY).then_some(span));
                        String::new()
                    }
                }));
                let instance: &String =
                    names.entry((name.clone(), texts.clone())).or_insert_with(|| {
                        let instance = draft.names.fresh(&format!("{name}_{}", texts.join("_")));
                        wanted.push((places[&*name], texts, instance.clone()));
                        instance
                    });
                let rest = Vec::from_iter(rest.into_iter().map(|it| it.1));
                if rest.is_empty() {
                    Expr::Name(instance.clone(), span)
                } else {
                    Expr::Use(instance.clone(), rest, span)
                }
            }
            other => other,
        };
        let mut alternatives = Vec::new();
        for alternative in &rule.alternatives {
            if alternative.condition.as_ref().map_or(Ok(true), |it| holds(it, given(&it.param)))? {
                let symbols =
                    alternative.symbols.iter().map(|it| it.clone().map(&mut instantiate)).collect();
                alternatives.push(Alternative { symbols, ..alternative.clone() });
            }
        }
        if let Some(span) = fault {
            return Err(messages::malformed(
                span,
                "a condition needs a string for this macro's argument",
            ));
        }
        let params = rule.params.iter().filter(|it| given(it).is_none()).cloned().collect();
        let is_gone = |word: &str| given(word).map(|_| "&'input str".to_owned());
        let ty = rule.ty.as_ref().map(|it| super::values::substituted(it, is_gone));
        done.push((at, Nonterminal { name, params, ty, alternatives, ..rule.clone() }));
    }
    done.sort_by_key(|it| it.0);
    Ok(done.into_iter().map(|it| it.1).collect())
}
