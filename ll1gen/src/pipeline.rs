//! The passes from a grammar as written to all that a parser is made of, in order.
//!
//! This is not public API: the project's own tests use it.

use ll1gen_grammar::diagnostic::{Diagnostic, Source};
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{Grammar, Origin, Rule};
use ll1gen_lexer::Lexer;
use ll1gen_plan::Parser;
pub use ll1gen_tables::Rewriting;
use ll1gen_tables::{MARKS_TRIED, Text, hiding_places, idle_greedy};

/// `None` if any diagnostic is an error.
pub fn compile(
    source: &Source,
    written: &Grammar,
    rewriting: Rewriting,
) -> (Option<Parser>, Vec<Diagnostic>) {
    let (parser, diagnostics) = as_marked(source, written, rewriting);
    let is_refused = parser.is_none() && rewriting == Rewriting::Automatic;
    is_refused.then(|| unmarked(source, written)).flatten().unwrap_or((parser, diagnostics))
}

type Compiled = (Option<Parser>, Vec<Diagnostic>);

fn as_marked(source: &Source, written: &Grammar, rewriting: Rewriting) -> Compiled {
    let (lexer, mut diagnostics) = Lexer::new(written);
    let text = Text { source, read: |edited| ll1gen_syntax::read(edited).0 };
    let (table, more) = ll1gen_tables::build(text, written, rewriting);
    diagnostics.extend(more);
    let parser = lexer.zip(table).map(|(lexer, (grammar, analysis))| {
        diagnostics.extend(hiding_places(&grammar, &analysis, &lexer.hidden_tokens(written)));
        Parser::new(written, grammar, analysis, lexer)
    });
    (parser, diagnostics)
}

/// A `%greedy` tells two groups apart that would share one helper, and so can cause a conflict. A
/// grammar that is sound without its marks, or without one of a few, is taken so.
fn unmarked(source: &Source, written: &Grammar) -> Option<Compiled> {
    const MARK: &str = "%greedy";
    let occurrences = written.productions.iter().flat_map(|it| &it.rhs);
    let marks = Set::from_iter(occurrences.filter(|it| it.reading.greedy).map(|it| it.span));
    let is_marked_helper = |it: &Rule| it.name.contains(MARK) && it.origin != Origin::Written;
    written.rules.iter().find(|it| is_marked_helper(it))?;
    let each =
        marks.iter().filter(|_| (2..=MARKS_TRIED).contains(&marks.len())).map(|&it| vec![it]);
    each.chain([marks.to_vec()]).find_map(|idle| {
        let mut text = source.text.clone();
        for span in idle.iter().filter(|it| source.text[it.range()].starts_with(MARK)) {
            text.replace_range(span.start()..span.start() + MARK.len(), &" ".repeat(MARK.len()));
        }
        let source = source.with_text(&text);
        let plain = Grammar { entries: written.entries.clone(), ..ll1gen_syntax::read(&source).0? };
        // Written rules keep their ids, and instances may not.
        plain.entries.iter().all(|&it| written.rules[it].origin == Origin::Written).then_some(())?;
        ll1gen_tables::table(&plain)?;
        let (parser, mut diagnostics) = as_marked(&source, &plain, Rewriting::Automatic);
        diagnostics.extend(idle.into_iter().map(idle_greedy));
        Some((Some(parser?), diagnostics))
    })
}
