//! Finds tokens that the rules want only where the lexer's mode does not have them.
//!
//! In `t = "<" N "|"`, if `"<"` pushes a mode that lists only `N`, the `"|"` can never be read.

use crate::messages;
use ll1gen_grammar::analysis::graph::Worklist;
use ll1gen_grammar::analysis::{Firsts, follow_sets};
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::{Grammar, IdVec, ModeChange, ModeId, TerminalId, TerminalKind, TerminalSet};

/// Follows the modes along every pair of tokens that can be neighbours, taking `pop` to lead to any
/// mode. So it may miss such a token, but never blames a sound one.
pub(super) fn stranded_tokens(grammar: &Grammar) -> Vec<Diagnostic> {
    if grammar.modes.len() == 1 {
        return Vec::new();
    }
    let rules = || grammar.modes.iter().flat_map(|mode| &mode.rules);
    let has_pattern: TerminalSet = rules().map(|rule| rule.terminal).collect();
    let is_skip = |terminal: TerminalId| grammar.terminals[terminal].kind == TerminalKind::Skip;
    let skips_change_mode = rules().any(|rule| rule.change.is_some() && is_skip(rule.terminal));
    let has_custom_tokens =
        grammar.parser_terminals().any(|id| id != TerminalId::END && !has_pattern.contains(id));
    if skips_change_mode || has_custom_tokens {
        return Vec::new();
    }
    let firsts = Firsts::new(grammar);
    let next = neighbours(grammar, &firsts);
    let mut wanted = IdVec::filled(TerminalSet::new(), grammar.modes.len());
    for &entry in &grammar.entries {
        wanted[ModeId::MAIN].insert_all(&firsts.rules[entry].terminals);
    }
    let mut lexed = TerminalSet::of(TerminalId::END);
    let mut work = Worklist::new([ModeId::MAIN]);
    while let Some(mode) = work.pop() {
        for rule in &grammar.modes[mode].rules {
            if !wanted[mode].contains(rule.terminal) {
                continue;
            }
            lexed.insert(rule.terminal);
            let leads_to = |&other: &ModeId| match rule.change {
                None => other == mode,
                Some(ModeChange::Push(target) | ModeChange::Switch(target)) => other == target,
                Some(ModeChange::Pop) => true,
            };
            for after in grammar.modes.ids().filter(leads_to) {
                if wanted[after].insert_all(&next[rule.terminal]) {
                    work.push(after);
                }
            }
        }
    }
    let mut warnings = Vec::new();
    for (mode, tokens) in wanted.enumerate() {
        for id in tokens.iter().filter(|&id| lexed.insert(id)) {
            let (span, name) = (grammar.terminals[id].span, grammar.terminal_text(id));
            warnings.push(messages::not_in_mode(span, &name, &grammar.modes[mode].name));
        }
    }
    warnings
}

/// For each token, those that can come right after it.
fn neighbours(grammar: &Grammar, firsts: &Firsts) -> IdVec<TerminalId, TerminalSet> {
    let follow = follow_sets(grammar, firsts);
    let mut next = IdVec::filled(TerminalSet::new(), grammar.terminals.len());
    for production in grammar.productions.iter() {
        for (position, occurrence) in production.rhs.iter().enumerate() {
            let Some(terminal) = occurrence.terminal() else {
                continue;
            };
            let rest = firsts.of_sequence(&production.rhs[position + 1..]);
            next[terminal].insert_all(&rest.terminals);
            next[terminal].insert_all(&rest.lets_through(&follow[production.lhs]));
        }
    }
    next
}
