//! Removing useless symbols.
//!
//! In `S -> A B | a`, `A -> b`, `B -> B c`, no sentence derives from `B`. Once `S -> A B` has gone,
//! nothing leads to `A`, and `S -> a` is left.

use std::collections::BTreeSet;

use super::worksheet::{Alternative, Worksheet, use_of};
use ll1gen_grammar::analysis::{Shortest, reachable};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{Occurrence, RuleId, Symbol, TerminalId};

/// In this order, as dropping an unproductive rule can cut others off.
pub(super) fn remove(sheet: &mut Worksheet) {
    remove_unproductive(sheet);
    remove_unreachable(sheet);
}

pub(super) fn remove_unproductive(sheet: &mut Worksheet) {
    let shortest = Shortest::new(&sheet.grammar());
    let is_barren = |rule| shortest.len(rule).is_none();
    let order = sheet.order();
    // A step before this one may have left a rule that is still in use without alternatives.
    let used = order.iter().flat_map(|&rule| sheet.alternatives(rule));
    let named = used.flat_map(Alternative::rules).chain(order.iter().copied());
    let barren = Vec::from_iter(BTreeSet::from_iter(named.filter(|&r| is_barren(r))));
    let rules = order.iter().map(|&rule| {
        let mut alternatives = sheet.alternatives(rule).to_vec();
        alternatives.retain(|alternative| !alternative.rules().any(is_barren));
        if alternatives.is_empty() && sheet.entries.contains(&rule) {
            alternatives.push(endless(sheet, rule));
        }
        (rule, alternatives)
    });
    let rules: Vec<_> = rules.collect();
    let mut reason = format!(
        "No sentence derives from {}: drop every alternative that needs it.",
        sheet.name_list(&barren)
    );
    if sheet.entries.iter().any(|&entry| is_barren(entry)) {
        reason += " The language is empty, which only a rule that never ends can say.";
    }
    sheet.revise(reason, rules);
}

/// An alternative that derives nothing, and has no left recursion if there is a terminal to use.
fn endless(sheet: &Worksheet, rule: RuleId) -> Alternative {
    let mut terminals = sheet.written.parser_terminals();
    let terminal = terminals.find(|&terminal| terminal != TerminalId::END);
    let token =
        terminal.map(|terminal| Occurrence::new(Symbol::Terminal(terminal), Span::default()));
    Alternative::of(&[token.as_slice(), &[use_of(rule)]])
}

pub(super) fn remove_unreachable(sheet: &mut Worksheet) {
    let reached = reachable(&sheet.grammar());
    let mut unreached = sheet.order();
    unreached.retain(|&rule| !reached[rule]);
    let reason = format!(
        "Nothing leads from {} to {}: drop it.",
        sheet.name_list(&sheet.entries),
        sheet.name_list(&unreached)
    );
    sheet.revise(reason, unreached.into_iter().map(|rule| (rule, Vec::new())));
}
