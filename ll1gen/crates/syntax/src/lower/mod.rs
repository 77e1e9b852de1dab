//! From a syntax tree to a [`Grammar`].

mod check;
mod code;
mod expand;
mod helper;
mod part;
mod scope;
mod terminals;
#[cfg(test)]
mod tests;
mod tokens;
mod types;

use crate::{self as syntax, limits};
use ll1gen_grammar::diagnostic::{Diagnostic, Source};
use ll1gen_grammar::ordered::Sort;
use ll1gen_grammar::{Grammar, Notation};
use scope::Scope;
use terminals::Terminals;

/// Reads a grammar and reports all its mistakes, in file order. There is no grammar if any of them
/// is an error.
pub fn read(source: &Source) -> (Option<Grammar>, Vec<Diagnostic>) {
    let work = || read_text(&source.text);
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
        match thread.spawn_scoped(scope, work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Without threads or memory to spare, the caller's stack still serves real grammars.
            Err(_) => work(),
        }
    })
}

fn read_text(text: &str) -> (Option<Grammar>, Vec<Diagnostic>) {
    let (file, mut diagnostics) = syntax::parse(text);
    let grammar = file.and_then(|file| lower(&file, text, &mut diagnostics));
    diagnostics.order_by_key(|diagnostic| diagnostic.primary.span.start());
    diagnostics.dedup();
    (grammar.filter(|_| !has_errors(&diagnostics)), diagnostics)
}

fn lower(
    file: &syntax::tree::File,
    text: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let scope = Scope::new(file, diagnostics);
    let terminals = Terminals::new(file, &scope, diagnostics)?;
    let modes = tokens::modes(file, &terminals, diagnostics);
    let entries = scope.entries(file, diagnostics);
    let code = code::code(file, diagnostics);
    check::symbols(file, &scope, &terminals, diagnostics);
    let expanded = expand::expand(file, &scope, &terminals, &entries, diagnostics)?;
    // A broken rule may be the one that uses the rest.
    if !has_errors(diagnostics) {
        check::unused(file, &scope, &terminals, &entries, diagnostics);
    }
    let start = expanded.written[entries.first()?];
    let spells_end = |&id| text[expanded.productions[id].span.range()].ends_with('$');
    let is_end_marked = file.notation == Notation::Textbook
        && expanded.rules[start].productions.iter().any(spells_end);
    Some(Grammar {
        end_marked: is_end_marked.then_some(start),
        notation: file.notation,
        terminals: terminals.list,
        entries: entries.iter().map(|name| expanded.written[name]).collect(),
        rules: expanded.rules,
        productions: expanded.productions,
        reductions: expanded.reductions,
        markers: expanded.markers,
        modes,
        code,
    })
}

fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
