//! Makes a grammar top-down.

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
use rewrite::Hardness;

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
        let note = match win.hardness {
            Hardness::IfNextFits => messages::keyword_wins_by_next_token,
            _ => messages::keyword_wins,
        };
        Some(note(win.place, &keyword.name, &written.terminals[keyword.stands_for?].name))
    }));
    (Some((rewritten.grammar, analysis)), diagnostics)
}
