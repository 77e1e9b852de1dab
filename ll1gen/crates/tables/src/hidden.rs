//! Finds a place where a contextual token and the tokens that it hides would both fit.
//!
//! After `a < b`, a contextual `>>` may shift while `>` `>` would close two brackets. Both readings
//! are run on the table from just after each token. Where a row ends first, they go on together in
//! each of its callers, so that they have one context.

use ll1gen_grammar::analysis::Analysis;
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::{
    Condition, Grammar, IdVec, Occurrence, Production, RuleId, Symbol, TerminalId,
};
use rustc_hash::FxHashSet;

use crate::messages;

/// How far one reading has got.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Progress {
    taken: usize,
    outcome: Option<RuleId>,
}

struct Search<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    /// For each row: its callers, each with what it goes on with.
    callers: IdVec<RuleId, Vec<(RuleId, &'a [Occurrence])>>,
}

/// A note for each contextual token, and each run of tokens that it hides, that has such a place.
pub fn hiding_places(
    grammar: &Grammar,
    analysis: &Analysis,
    hidden: &[(TerminalId, Vec<TerminalId>)],
) -> Vec<Diagnostic> {
    let taken = |it: &&Production| !hidden.is_empty() && it.condition != Condition::Repair;
    let mut callers = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut places = Vec::new();
    for production in grammar.productions.iter().filter(taken) {
        for (at, occurrence) in production.rhs.iter().enumerate() {
            let rest = (production.lhs, &production.rhs[at + 1..]);
            match occurrence.symbol {
                Symbol::Rule(rule) => callers[rule].push(rest),
                Symbol::Terminal(_) if occurrence.span != Span::default() => {
                    places.push((occurrence.span, rest))
                }
                _ => {}
            }
        }
    }
    let entries = grammar
        .entries
        .iter()
        .map(|&it| [Occurrence::new(Symbol::Rule(it), grammar.rules[it].span)]);
    let entries = Vec::from_iter(entries);
    let search = Search { grammar, analysis, callers };
    let note = |(token, hidden): &(TerminalId, Vec<TerminalId>)| {
        let readings = [std::slice::from_ref(token), hidden];
        let span = [false, true].into_iter().find_map(|answer| {
            let mut seen = FxHashSet::default();
            let starts = entries.iter().map(|it| (it[0].span, (None, &it[..])));
            let mut places =
                starts.chain(places.iter().map(|&(span, (row, rest))| (span, (Some(row), rest))));
            places.find(|it| search.both_fit(it.1, readings, answer, &mut seen))
        });
        let hidden = Vec::from_iter(hidden.iter().map(|&it| grammar.terminal_text(it)));
        Some(messages::hides_tokens(span?.0, &grammar.terminal_text(*token), &hidden.join(" ")))
    };
    hidden.iter().filter_map(note).collect()
}

impl Search<'_> {
    /// From the rest of a row, with every question given the one answer.
    fn both_fit(
        &self,
        (row, rest): (Option<RuleId>, &[Occurrence]),
        readings: [&[TerminalId]; 2],
        answer: bool,
        seen: &mut FxHashSet<(RuleId, [Progress; 2])>,
    ) -> bool {
        let mut pending = vec![(row, rest, [Progress::default(); 2])];
        while let Some((row, rest, before)) = pending.pop() {
            let [Some(first), Some(second)] =
                [0, 1].map(|it| self.run(rest, readings[it], before[it], answer))
            else {
                continue;
            };
            if [first.taken, second.taken] == readings.map(<[_]>::len) {
                return true;
            } else if let Some(row) = row.filter(|&it| seen.insert((it, [first, second]))) {
                pending
                    .extend(self.callers[row].iter().map(|it| (Some(it.0), it.1, [first, second])));
            }
        }
        false
    }

    /// Until the symbols or the tokens run out. `None` if a token does not fit.
    fn run(
        &self,
        symbols: &[Occurrence],
        tokens: &[TerminalId],
        mut at: Progress,
        answer: bool,
    ) -> Option<Progress> {
        let grammar = self.grammar;
        let mut stack = Vec::from_iter(symbols.iter().rev().map(|it| it.symbol));
        while let Some((top, &token)) = stack.pop().zip(tokens.get(at.taken)) {
            let chosen = match top {
                Symbol::Reduce(_) => continue,
                Symbol::Terminal(wanted) => {
                    at = (wanted == token)
                        .then_some(Progress { taken: at.taken + 1, outcome: None })?;
                    continue;
                }
                Symbol::Rule(row) if answer && grammar.is_asking(row) => {
                    grammar.rules[row].productions[0]
                }
                Symbol::Rule(row) => {
                    self.analysis.table.choose(grammar, row, token, &mut at.outcome)?
                }
            };
            stack.extend(grammar.productions[chosen].symbols().rev());
        }
        Some(at)
    }
}
