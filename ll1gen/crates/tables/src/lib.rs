//! Makes a grammar top-down, or says why it cannot be.
//!
//! [`build`] takes the grammar as written and gives the one that a parser runs, with its table.
//! `top_down` tries `rewrite` for a plain LL(1) table, and else has `rows` make one of the `states`.
//! `explain` words the conflicts that remain.
//!
//! # Invariants
//!
//! - The result has the written language, and runs the written reductions in the written order.
//! - Rule, terminal and reduction ids are kept. New rules come after the written ones.
//! - Work that can explode is bounded by steps, never by a clock, so verdicts are the same everywhere.
//!
//! # Example
//!
//! ```
//! use ll1gen_grammar::diagnostic::Source;
//! use ll1gen_tables::{Rewriting, Text, build};
//!
//! let source = Source::new("sum.ll1", "E -> E + n | n");
//! let text = Text { source: &source, read: |source| ll1gen_syntax::read(source).0 };
//! let written = (text.read)(&source).unwrap();
//!
//! let (grammar, _) = build(text, &written, Rewriting::Automatic).0.unwrap();
//! let productions = grammar.productions.iter().map(|it| grammar.production_text(it));
//! assert_eq!(Vec::from_iter(productions), ["E -> n E'", "E' -> + n E'", "E' -> ε"]);
//! ```
//!
//! This crate is a part of `ll1gen`, and not an interface: anything in it may change.

mod context;
mod decisive;
mod defaults;
mod endless;
mod explain;
mod hidden;
mod inline;
mod messages;
mod rewrite;
mod rows;
mod states;
mod top_down;

pub use defaults::{Choices, Looking, default_choices, lost_sentence};
pub use explain::Text;
pub use hidden::hiding_places;
pub use messages::idle_greedy;
pub use rewrite::{Rewritten, only_greedy};
pub use top_down::{MARKS_TRIED, TopDown, rewritten};

use ll1gen_grammar::Grammar;
use ll1gen_grammar::analysis::Analysis;
use ll1gen_grammar::diagnostic::Diagnostic;

use rewrite::KeywordPriority;
use top_down::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewriting {
    Automatic,
    /// The grammar must be LL(1) as written, but for its `%greedy` marks.
    Off,
}

/// The grammar that a parser runs, with its table; `None` if any diagnostic is an error.
pub fn build(
    text: Text<'_>,
    written: &Grammar,
    rewriting: Rewriting,
) -> (Option<(Grammar, Analysis)>, Vec<Diagnostic>) {
    let faults = faults(written);
    if !faults.is_empty() {
        return (None, faults);
    }
    let rewritten = match rewriting {
        Rewriting::Automatic => top_down::top_down(written).map_err(|refusal| {
            let start = &written.rules[written.entries[0]];
            match refusal {
                Refusal::Conflicts(states) => explain::unsettled(text, written, &states),
                Refusal::TooManyStates => vec![messages::too_many_states(start.span, &start.name)],
                Refusal::TooMuchInlined(rule) => {
                    let rule = &written.rules[written.written_rule(rule)];
                    vec![messages::too_much_inlined(rule.span, &rule.name)]
                }
            }
        }),
        Rewriting::Off => as_written(text, written),
    };
    let rewritten = match rewritten {
        Ok(table) => table,
        Err(errors) => return (None, errors),
    };
    let mut diagnostics = explain::overruled_levels(written);
    diagnostics.extend(rewritten.idle_greedy.into_iter().map(idle_greedy));
    let idle_tests = context::closing_nothing(written).into_iter();
    diagnostics.extend(
        idle_tests.filter(|it| !rewritten.used_tests.contains(it)).map(messages::idle_test),
    );
    diagnostics.extend(rewritten.keyword_wins.iter().filter_map(|win| {
        let keyword = &written.terminals[win.keyword];
        let note = match win.priority {
            KeywordPriority::IfNextFits => messages::keyword_wins_by_next_token,
            _ => messages::keyword_wins,
        };
        Some(note(win.place, &keyword.name, &written.terminals[keyword.stands_for?].name))
    }));
    (Some((rewritten.grammar, rewritten.analysis)), diagnostics)
}

/// As [`build`], for a caller that has no use for the reasons.
pub fn table(written: &Grammar) -> Option<TopDown> {
    faults(written).is_empty().then(|| top_down::top_down(written).ok())?
}

/// Without these, every rule has a short sentence, which examples and repair rely on.
fn faults(written: &Grammar) -> Vec<Diagnostic> {
    [endless::endless_rules(written), context::circular_tests(written)].concat()
}

fn as_written(text: Text<'_>, written: &Grammar) -> Result<TopDown, Vec<Diagnostic>> {
    let tests = written.tests.values().map(|it| it.span);
    if let Some(span) = tests.chain(written.greedy_phrases().map(|it| it.1)).min() {
        return Err(vec![messages::beyond_ll1(span)]);
    }
    let Rewritten { grammar, keyword_wins, idle_greedy, .. } = only_greedy(written);
    let analysis = Analysis::new(&grammar);
    match analysis.table.conflicts[..] {
        [] => Ok(TopDown {
            grammar,
            analysis,
            keyword_wins,
            idle_greedy,
            used_tests: Default::default(),
        }),
        _ => Err(explain::as_written(text, written, &grammar, &analysis)),
    }
}
