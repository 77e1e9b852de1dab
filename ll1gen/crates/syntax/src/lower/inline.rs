//! Finds the rules that `%inline` names, with their instances, and takes their nodes away.

use super::scope::Scope;
use crate::messages::names as messages;
use ll1gen_grammar::analysis::{graph, uses};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{Grammar, Origin, RuleId};

pub(super) fn mark(grammar: &mut Grammar, scope: &Scope, diagnostics: &mut Vec<Diagnostic>) {
    let mut listed: Map<&str, Span> = Map::new();
    for name in &scope.file.inline {
        match scope.rule(&name.text) {
            None => diagnostics.push(scope.unknown("rule", name, scope.names())),
            Some(_) => _ = listed.get_or(&name.text, || name.span),
        }
    }
    let mut lines: Map<RuleId, (&str, Span)> = Map::new();
    for (id, rule) in grammar.rules.enumerate() {
        let name = match &rule.origin {
            Origin::Written => &rule.name,
            Origin::Instance { template, .. } => template,
            _ => continue,
        };
        if let Some((&name, &span)) = listed.iter().find(|it| it.0 == name) {
            lines.insert(id, (name, span));
        }
    }
    if lines.is_empty() {
        return;
    }
    let mut inner = uses(grammar);
    inner.iter_mut().for_each(|used| used.retain(|it| lines.contains_key(it)));
    let mut reported = Set::new();
    for group in graph::components(&inner) {
        let Some(&(name, span)) = lines.get(&group[0]) else { continue };
        if grammar.entries.contains(&group[0]) {
            diagnostics.push(messages::inline_entry(span, name));
        } else if (group.len() > 1 || inner[group[0]].contains(&group[0])) && reported.insert(span)
        {
            diagnostics.push(messages::inline_recursion(span, name));
        }
    }
    for reduction in grammar.reductions.iter_mut() {
        let Some(&(name, line)) = lines.get(&reduction.rule) else { continue };
        if reduction.labelled && reported.insert(reduction.span) {
            diagnostics.push(messages::inline_label(reduction.span, line, name));
        }
        reduction.node = None;
    }
    grammar.inline = lines.keys().copied().collect();
}
