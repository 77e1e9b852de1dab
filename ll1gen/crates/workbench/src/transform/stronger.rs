//! The generator's own rewriting, for the conflicts that the textbook's steps leave.

use super::worksheet::{Worksheet, alternatives_of};
use ll1gen_grammar::Id;
use ll1gen_grammar::analysis::reachable;

/// The result's lookahead guards are left out: the `%greedy` marks that caused them remain.
pub(super) fn rewrite(mut sheet: Worksheet) -> Worksheet {
    let grammar = ll1gen_tables::rewritten(&sheet.grammar()).grammar;
    let reached = reachable(&grammar);
    let known = sheet.rules.len();
    for rule in grammar.rules.ids().filter(|rule| rule.index() >= known) {
        let parent = grammar.written_rule(rule);
        match reached[rule] {
            true => sheet.add_primed(parent),
            false => sheet.add_rule(String::new(), parent),
        };
    }
    let kept = |rule| if reached[rule] { alternatives_of(&grammar, rule) } else { Vec::new() };
    let reason =
        "Alternatives still collide: expand the rules that they start with, and factor again.";
    sheet.revise(reason.to_owned(), grammar.rules.ids().map(|rule| (rule, kept(rule))));
    sheet
}
