//! FOLLOW. A rule gets FIRST of what stands after it, and then inherits from each rule that it can
//! end. With `S -> A b` and `A -> a B`, `b` follows `A`, and so `B` too.

use super::Firsts;
use super::graph::Worklist;
use crate::{Grammar, IdVec, RuleId, TerminalId, TerminalSet};

/// The end of input follows every entry rule.
pub fn follow_sets(grammar: &Grammar, firsts: &Firsts) -> IdVec<RuleId, TerminalSet> {
    let mut follow = IdVec::filled(TerminalSet::new(), grammar.rules.len());
    for &entry in &grammar.entries {
        follow[entry].insert(TerminalId::END);
    }
    // For each rule: those that can end it, with the lookaheads on which they cannot.
    let mut enders: IdVec<RuleId, Vec<(RuleId, TerminalSet)>> =
        IdVec::filled(Vec::new(), grammar.rules.len());
    for production in grammar.productions.iter() {
        for (position, item) in production.rhs.iter().enumerate() {
            let Some(rule) = item.rule() else { continue };
            let rest = firsts.of_sequence(&production.rhs[position + 1..]);
            follow[rule].insert_all(&rest.terminals);
            if let Some(unless) = rest.empty_unless {
                enders[production.lhs].push((rule, unless));
            }
        }
    }
    let mut work = Worklist::new(grammar.rules.ids());
    while let Some(outer) = work.pop() {
        for (inner, unless) in &enders[outer] {
            let inherited = follow[outer].difference(unless);
            if follow[*inner].insert_all(&inherited) {
                work.push(*inner);
            }
        }
    }
    follow
}
