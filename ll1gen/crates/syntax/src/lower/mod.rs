//! From a syntax tree to a [`Grammar`].
//!
//! `scope` names the rules, `tokens` and `terminals` number the tokens, and `check` and `code` report
//! misused names. Then `expand`, with `part` and `helper`, writes the productions, and `types` gives
//! each rule its type.

mod check;
mod code;
mod expand;
mod helper;
mod inline;
mod part;
mod scope;
mod terminals;

mod tokens;
mod types;

use crate::tree::File;
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::{Grammar, Notation};
use scope::Scope;
use terminals::Terminals;
#[cfg(test)]
pub use types::spelled;

pub fn lower(file: &File, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
    let scope = Scope::new(file, diagnostics);
    let terminals = Terminals::new(&scope, diagnostics)?;
    let modes = tokens::modes(file, &terminals, diagnostics);
    let entries = scope.entries(diagnostics);
    let mut code = code::code(file, diagnostics);
    check::symbols(&scope, &terminals, diagnostics);
    let expanded = expand::expand(&scope, &terminals, &entries, diagnostics)?;
    // A broken rule may be the one that uses the rest.
    if !has_errors(diagnostics) {
        check::unused(&scope, &terminals, &entries, diagnostics);
    }
    let start = expanded.written[entries.first()?];
    let spells_end = |&id| text[expanded.productions[id].span.range()].ends_with('$');
    let is_end_marked = file.notation == Notation::Textbook
        && expanded.rules[start].productions.iter().any(spells_end);
    code.tests = expanded.rust_tests;
    code.prefixes =
        file.prefixes.iter().filter_map(|it| expanded.written.get(&*it.text).copied()).collect();
    let mut grammar = Grammar {
        inline: Vec::new(),
        omit_rewriting: file.omit_rewriting,
        tests: expanded.tests,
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
    };
    inline::mark(&mut grammar, &scope, diagnostics);
    code::add_recoveries(&mut grammar, &scope, diagnostics);
    code::check_rust_tests(&grammar, diagnostics);
    Some(grammar)
}

pub fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
