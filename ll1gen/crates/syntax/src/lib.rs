//! Reads a `.ll1` file, in either notation, into a [`Grammar`]. This is a part of ll1gen, and not an
//! interface: any release may change it.
//!
//! | Pass | Modules | Result |
//! | --- | --- | --- |
//! | Include | `include` | One text |
//! | Parse | `directive`, `token`, and `full` with `symbol`, or `textbook`; `rust` for actions and types | The syntax tree of `tree` |
//! | Lower | `lower` | Plain BNF, with ids for names |
//!
//! # Invariants
//!
//! - Any text gives a grammar or a located error, never both. `limits` bounds the time and the stack.
//! - Reading goes on after an error, to find the next.
//! - Groups, `?`, repetitions and parameters end here: later passes see only productions.
//! - The user's Rust is checked here, and kept as it was written.
//!
//! # Example
//!
//! `+` becomes a helper rule, and a tail that repeats:
//!
//! ```
//! use ll1gen_grammar::diagnostic::Source;
//!
//! let read = |text| ll1gen_syntax::read(&Source::new("list.ll1", text));
//! let grammar = read(r#"list = item+ ; item = "x" ;"#).0.unwrap();
//! let names: Vec<_> = grammar.rules.iter().map(|rule| &rule.name).collect();
//! assert_eq!(names, ["list", "item", "item+", "item+'"]);
//!
//! let (grammar, diagnostics) = read(r#"list = iten+ ; item = "x" ;"#);
//! assert!(grammar.is_none());
//! assert_eq!(diagnostics[0].help.as_deref(), Some("did you mean `item`?"));
//! ```

mod directive;
mod full;
mod include;
mod limits;
mod literal;
mod lower;
mod messages;
mod reader;
mod rust;
mod symbol;
#[cfg(test)]
mod tests;
mod textbook;
mod token;
pub mod tree;

pub use include::{Loader, with_includes};
pub use messages::syntax::DIRECTIVES;
pub use reader::{block_comment_len, is_blank, leading_name};

use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::{Diagnostic, Source};
use ll1gen_grammar::ordered::Sort;
use lower::has_errors;
use reader::Reader;
use tree::{File, Notation};

/// Reads a grammar and reports all its mistakes, in file order. There is no grammar if any of them
/// is an error.
pub fn read(source: &Source) -> (Option<Grammar>, Vec<Diagnostic>) {
    on_large_stack(|| read_whole(source))
}

/// The syntax tree, with all that could be read, and the mistakes in the syntax alone.
pub fn read_tree(text: &str) -> (File, Vec<Diagnostic>) {
    let (file, diagnostics) = on_large_stack(|| parse(text));
    (file.unwrap_or_default(), diagnostics)
}

/// Whether a `pub` or a `%start` of the file itself names an entry.
pub fn names_entry(source: &Source) -> bool {
    let Some(file) = on_large_stack(|| parse(&source.text).0) else { return false };
    let public = file.rules.iter().filter(|it| it.public).map(|it| &it.name);
    file.starts.iter().chain(public).any(|it| !source.is_included(it.span.start()))
}

fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
        match thread.spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Without threads or memory to spare, the caller's stack still serves real grammars.
            Err(_) => work(),
        }
    })
}

fn read_whole(source: &Source) -> (Option<Grammar>, Vec<Diagnostic>) {
    let (file, mut diagnostics) = parse(&source.text);
    let grammar = file.and_then(|mut file| {
        file.rules
            .iter_mut()
            .for_each(|it| it.is_included = source.is_included(it.name.span.start()));
        lower::lower(&file, &source.text, &mut diagnostics)
    });
    // Other grammars may use the rest of an included file.
    diagnostics
        .retain(|it| !(it.code.starts_with("W023") && source.is_included(it.primary.span.start())));
    diagnostics.order_by_key(|diagnostic| diagnostic.primary.span.start());
    diagnostics.dedup();
    (grammar.filter(|_| !has_errors(&diagnostics)), diagnostics)
}

/// Needs a stack of [`limits::STACK_BYTES`]. After errors, the tree holds what could be read;
/// after very many, there is none.
fn parse(text: &str) -> (Option<File>, Vec<Diagnostic>) {
    let mut reader = Reader::new(text);
    let mut notation = None;
    let mut lines = Vec::new();
    loop {
        reader.skip_trivia();
        if reader.rest().is_empty() || reader.has_given_up() {
            break;
        }
        let start = reader.at;
        if reader.peek() == Some('%') {
            reader.directive();
        } else if *notation.get_or_insert_with(|| detect_notation(&reader)) == Notation::Full {
            reader.rule();
        } else {
            let _reported = reader.textbook_line(&mut lines);
            reader.skip_line();
        }
        reader.file.parts.push(reader.since(start));
    }
    reader.file.notation = notation.unwrap_or(Notation::Full);
    if reader.has_given_up() {
        reader.diagnostics.push(messages::syntax::gave_up(reader.here()));
        return (None, reader.diagnostics);
    }
    textbook::add_rules(&lines, &mut reader);
    reader.diagnostics.append(&mut reader.warnings);
    (Some(reader.file), reader.diagnostics)
}

/// The first rule's operator decides. If the first line is no rule, a title say, the others do.
fn detect_notation(reader: &Reader) -> Notation {
    let lines = || reader.rest().lines();
    let has_arrows = lines().any(textbook::starts_rule);
    let has_semicolons = lines().any(|line| {
        let code = line.rsplit_once("//").map_or(line, |(code, _)| code);
        [line, code].iter().any(|text| text.trim_end().ends_with(';'))
    });
    let is_full = if lines().next().is_some_and(textbook::starts_rule) {
        false
    } else if reader.at_rule_head() {
        true
    } else {
        has_semicolons && !has_arrows
    };
    // `G = (V, T, P, S)` above the rules is a title.
    if is_full && (has_semicolons || !has_arrows) { Notation::Full } else { Notation::Textbook }
}
