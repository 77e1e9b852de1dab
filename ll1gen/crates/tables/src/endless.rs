//! Rules that derive no sentence, or only a huge one.

use ll1gen_grammar::analysis::{Shortest, graph, uses};
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::{Grammar, IdVec, Origin, RuleId};

use crate::{explain, messages};

const MAX_SHORTEST_TREE: usize = 100_000;

/// Blames only the innermost rules, as those that use them have no fault of their own.
pub fn endless_rules(grammar: &Grammar) -> Vec<Diagnostic> {
    let shortest = Shortest::new(grammar);
    let mut needs = uses(grammar);
    for rule in grammar.rules.ids() {
        match shortest.production(rule) {
            Some(production) => needs[rule] = grammar.productions[production].rules().collect(),
            None => needs[rule].retain(|&inner| shortest.len(inner).is_none()),
        }
    }
    let mut errors = Vec::new();
    let mut sizes: IdVec<RuleId, usize> = IdVec::filled(0, grammar.rules.len());
    for component in graph::components(&needs) {
        let written = component
            .iter()
            .find(|&&rule| !matches!(grammar.rules[rule].origin, Origin::Helper { .. }));
        let culprit = *written.unwrap_or(&component[0]);
        let blamed = &grammar.rules[grammar.written_rule(culprit)];
        let inner = &needs[component[0]];
        if let Some(production) = shortest.production(component[0]) {
            let own = grammar.productions[production].symbols().count();
            sizes[component[0]] =
                inner.iter().fold(own, |sum, &rule| sum.saturating_add(sizes[rule]));
            if sizes[component[0]] > MAX_SHORTEST_TREE
                && inner.iter().all(|&rule| sizes[rule] <= MAX_SHORTEST_TREE)
            {
                errors.push(messages::sentence_too_long(
                    blamed.span,
                    &blamed.name,
                    MAX_SHORTEST_TREE,
                ));
            }
        } else if component.len() > 1 || inner.is_empty() || inner.contains(&component[0]) {
            let error = messages::no_sentence(blamed.span, &blamed.name);
            errors.push(explain::at_use(grammar, culprit, error));
        }
    }
    errors
}
