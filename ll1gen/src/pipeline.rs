//! The passes from a grammar as written to all that a parser is made of, in order.

use crate::analysis::{Analysis, Shortest, graph, uses};
use crate::diagnostic::messages::conflict as messages;
use crate::diagnostic::{Diagnostic, Source};
use crate::grammar::{Grammar, IdVec, Origin, RuleId};
use crate::lexer::Lexer;
use crate::plan::Parser;
use crate::rewrite::Hardness;
use crate::{explain, rewrite};

const MAX_SHORTEST_TREE: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rewriting {
    Automatic,
    /// The grammar must be LL(1) as written, but for its `%greedy` marks.
    Off,
}

/// `None` if any diagnostic is an error.
pub(crate) fn compile(
    source: &Source,
    written: &Grammar,
    rewriting: Rewriting,
) -> (Option<Parser>, Vec<Diagnostic>) {
    let (lexer, mut diagnostics) = Lexer::new(written);

    // After this, every rule has a short sentence, which examples and repair rely on.
    let endless = endless_rules(written);
    if !endless.is_empty() {
        diagnostics.extend(endless);
        return (None, diagnostics);
    }

    // After this, the language and the order of reductions are still those written.
    let rewritten = match rewriting {
        Rewriting::Automatic => rewrite::rewrite(written),
        Rewriting::Off => rewrite::only_greedy(written),
    };

    // The plain table checks the rewrite: after this, each cell has one production at most.
    let analysis = Analysis::new(&rewritten.grammar);
    let conflicts = match rewriting {
        Rewriting::Automatic => explain::after_rewriting(source, written, &rewritten, &analysis),
        Rewriting::Off => explain::as_written(source, written, &rewritten.grammar, &analysis),
    };
    if !conflicts.is_empty() {
        diagnostics.extend(conflicts);
        return (None, diagnostics);
    }

    diagnostics.extend(explain::overruled_levels(written));
    diagnostics.extend(rewritten.idle_greedy.into_iter().map(messages::idle_greedy));
    diagnostics.extend(rewritten.keyword_wins.iter().filter_map(|win| {
        let keyword = &written.terminals[win.keyword];
        let note = match win.hardness {
            Hardness::IfNextFits => messages::keyword_wins_by_next_token,
            _ => messages::keyword_wins,
        };
        Some(note(
            win.place,
            &keyword.name,
            &written.terminals[keyword.stands_for?].name,
        ))
    }));
    (
        lexer.map(|lexer| Parser::new(written, rewritten.grammar, analysis, lexer)),
        diagnostics,
    )
}

/// Blames only the innermost rules, as those that use them have no fault of their own.
fn endless_rules(grammar: &Grammar) -> Vec<Diagnostic> {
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
            sizes[component[0]] = inner
                .iter()
                .fold(own, |sum, &rule| sum.saturating_add(sizes[rule]));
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
