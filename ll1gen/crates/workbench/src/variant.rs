//! The grammar that a question is really about.

use std::borrow::Cow;

use ll1gen_grammar::{Grammar, Origin, RuleId};

use crate::outcome_free::outcome_free;

/// The rule that a user can name so.
pub fn rule_named(grammar: &Grammar, name: &str) -> Option<RuleId> {
    let name = name.replace(['′', '’'], "'");
    let mut rules = grammar.rules.enumerate();
    let found =
        rules.find(|(_, rule)| rule.name == name && !matches!(rule.origin, Origin::Helper { .. }));
    found.map(|(id, _)| id)
}

/// The grammar with `entry` as its only entry rule.
pub fn starting_at(grammar: &Grammar, entry: RuleId) -> Grammar {
    let mut grammar = grammar.clone();
    grammar.entries = vec![entry];
    // A tree needs a root, so an entry leaves a node even if it is named `_like_this`.
    let own = grammar.reductions.iter_mut().filter(|reduction| reduction.rule == entry);
    for reduction in own {
        reduction.node.get_or_insert_with(|| grammar.rules[entry].name.clone());
    }
    grammar
}

/// Whether precedence, `%greedy`, tests or `%soft` may rule out some trees of the bare rules.
pub fn has_declarations(grammar: &Grammar) -> bool {
    grammar.terminals.iter().any(|it| it.level.is_some())
        || grammar.productions.iter().any(|it| it.level.is_some())
        || grammar.has_greedy()
        || !grammar.tests.is_empty()
        || grammar.has_soft_keywords()
}

/// A grammar whose productions and guards give just the trees that the declarations allow.
pub fn declared(grammar: &Grammar) -> Cow<'_, Grammar> {
    if !has_declarations(grammar) {
        return Cow::Borrowed(grammar);
    }
    Cow::Owned(match ll1gen_tables::table(grammar) {
        Some(it) if it.grammar.has_outcome_rows() => outcome_free(&it.grammar, &it.analysis.table),
        Some(it) => it.grammar,
        None => ll1gen_tables::rewritten(grammar).grammar,
    })
}

/// The grammar that the parser runs; without a parser, as far as rewriting gets.
pub fn as_run(grammar: &Grammar) -> Grammar {
    ll1gen_tables::table(grammar)
        .map_or_else(|| ll1gen_tables::rewritten(grammar).grammar, |it| it.grammar)
}
