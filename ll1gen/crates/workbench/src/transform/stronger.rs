//! The generator's own rewriting, for the conflicts that the textbook's steps leave.

use super::draft::{Draft, alternatives_of};
use ll1gen_grammar::Id;
use ll1gen_grammar::analysis::reachable;
use ll1gen_tables::rewrite;

/// The result's lookahead guards are left out: the `%greedy` marks that caused them remain.
pub(super) fn rewrite(mut draft: Draft) -> Draft {
    let grammar = rewrite::rewrite(&draft.grammar()).grammar;
    let reached = reachable(&grammar);
    let known = draft.rules.len();
    for rule in grammar.rules.ids().filter(|rule| rule.index() >= known) {
        let parent = grammar.written_rule(rule);
        match reached[rule] {
            true => draft.add_primed(parent),
            false => draft.add_rule(String::new(), parent),
        };
    }
    let rules = grammar.rules.ids().map(|rule| match reached[rule] {
        true => (rule, alternatives_of(&grammar, rule)),
        false => (rule, Vec::new()),
    });
    let reason =
        "Alternatives still collide: expand the rules that they start with, and factor again.";
    draft.step(reason.to_owned(), rules);
    draft
}
