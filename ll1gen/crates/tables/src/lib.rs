//! Makes a grammar top-down, or says why it cannot be.
//!
//! [`build`] takes the grammar as written and gives the one that a parser runs, with its table.
//! [`rewrite`] does the work, `states` says what yacc would decide, and `explain` words the conflicts
//! that remain.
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

mod endless;
mod explain;
mod messages;
pub mod rewrite;
mod states;

use ll1gen_grammar::Grammar;
use ll1gen_grammar::analysis::Analysis;
use ll1gen_grammar::diagnostic::Diagnostic;

use endless::endless_rules;
pub use explain::Text;
use rewrite::KeywordPriority;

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
    // After this, every rule has a short sentence, which examples and repair rely on.
    let endless = endless_rules(written);
    if !endless.is_empty() {
        return (None, endless);
    }

    // After this, the language and the order of reductions are still those written.
    let rewritten = match rewriting {
        Rewriting::Automatic => rewrite::rewrite(written),
        Rewriting::Off => rewrite::only_greedy(written),
    };

    // The plain table checks the rewrite: after this, each cell has one production at most.
    let analysis = Analysis::new(&rewritten.grammar);
    let conflicts = match rewriting {
        Rewriting::Automatic => explain::after_rewriting(text, written, &rewritten, &analysis),
        Rewriting::Off => explain::as_written(text, written, &rewritten.grammar, &analysis),
    };
    if !conflicts.is_empty() {
        return (None, conflicts);
    }

    let mut diagnostics = explain::overruled_levels(written);
    diagnostics.extend(rewritten.idle_greedy.into_iter().map(messages::idle_greedy));
    diagnostics.extend(rewritten.keyword_wins.iter().filter_map(|win| {
        let keyword = &written.terminals[win.keyword];
        let note = match win.priority {
            KeywordPriority::IfNextFits => messages::keyword_wins_by_next_token,
            _ => messages::keyword_wins,
        };
        Some(note(win.place, &keyword.name, &written.terminals[keyword.stands_for?].name))
    }));
    (Some((rewritten.grammar, analysis)), diagnostics)
}
