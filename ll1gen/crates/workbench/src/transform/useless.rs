//! Removing useless symbols.

use std::collections::BTreeSet;

use super::draft::{Alternative, Draft, use_of};
use ll1gen_grammar::analysis::{Shortest, reachable};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{Occurrence, RuleId, Symbol, TerminalId};

/// In this order, as dropping an unproductive rule can cut others off.
pub(super) fn remove(draft: &mut Draft) {
    remove_unproductive(draft);
    remove_unreachable(draft);
}

pub(super) fn remove_unproductive(draft: &mut Draft) {
    let shortest = Shortest::new(&draft.grammar());
    let is_barren = |rule| shortest.len(rule).is_none();
    let order = draft.order();
    // A step before this one may have left a rule that is still in use without alternatives.
    let used = order.iter().flat_map(|&rule| draft.alternatives(rule));
    let named = used.flat_map(Alternative::rules).chain(order.iter().copied());
    let barren = Vec::from_iter(BTreeSet::from_iter(named.filter(|&r| is_barren(r))));
    let rules = order.iter().map(|&rule| {
        let mut alternatives = draft.alternatives(rule).to_vec();
        alternatives.retain(|alternative| !alternative.rules().any(is_barren));
        if alternatives.is_empty() && draft.entries.contains(&rule) {
            alternatives.push(endless(draft, rule));
        }
        (rule, alternatives)
    });
    let rules: Vec<_> = rules.collect();
    let mut reason = format!(
        "No sentence derives from {}: drop every alternative that needs it.",
        draft.name_list(&barren)
    );
    if draft.entries.iter().any(|&entry| is_barren(entry)) {
        reason += " The language is empty, which only a rule that never ends can say.";
    }
    draft.step(reason, rules);
}

/// An alternative that derives nothing, and has no left recursion if there is a terminal to use.
fn endless(draft: &Draft, rule: RuleId) -> Alternative {
    let mut terminals = draft.written.parser_terminals();
    let terminal = terminals.find(|&terminal| terminal != TerminalId::END);
    let item =
        terminal.map(|terminal| Occurrence::new(Symbol::Terminal(terminal), Span::default()));
    Alternative::of(&[item.as_slice(), &[use_of(rule)]])
}

pub(super) fn remove_unreachable(draft: &mut Draft) {
    let reached = reachable(&draft.grammar());
    let mut unreached = draft.order();
    unreached.retain(|&rule| !reached[rule]);
    let reason = format!(
        "Nothing leads from {} to {}: drop it.",
        draft.name_list(&draft.entries),
        draft.name_list(&unreached)
    );
    draft.step(reason, unreached.into_iter().map(|rule| (rule, Vec::new())));
}
