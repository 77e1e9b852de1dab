//! Text to syntax tree, in both notations. Reading goes on after an error, to find the next.

mod directive;
mod full;
mod limits;
mod literal;
mod lower;
mod messages;
mod reader;
mod rust;
mod symbol;
mod textbook;
mod token;
mod tree;

use ll1gen_grammar::diagnostic::Diagnostic;
use reader::Reader;
use tree::{File, Notation};

pub use lower::read;
pub use reader::is_name;
use rust::private_types;

/// Needs a stack of [`limits::STACK_BYTES`]. After errors, the tree holds what could be read;
/// after very many, there is none.
fn parse(text: &str) -> (Option<File>, Vec<Diagnostic>) {
    let mut reader = Reader::new(text);
    let mut notation = None;
    let mut lines = textbook::Lines::default();
    loop {
        reader.skip_trivia();
        if reader.rest().is_empty() || reader.has_given_up() {
            break;
        } else if reader.peek() == Some('%') {
            reader.directive();
            continue;
        }
        match *notation.get_or_insert_with(|| detect_notation(&reader)) {
            Notation::Full => reader.rule(),
            Notation::Textbook => lines.read_line(&mut reader),
        }
    }
    reader.file.notation = notation.unwrap_or(Notation::Full);
    if reader.has_given_up() {
        reader.diagnostics.push(messages::syntax::gave_up(reader.here()));
        return (None, reader.diagnostics);
    }
    lines.finish(&mut reader);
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
