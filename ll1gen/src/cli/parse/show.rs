//! Printing a parse: its steps, its trees or derivations, and its errors.

use std::fmt::{self, Write};

use serde_json::json;

use super::Job;
use crate::cli::output::Form;
use crate::cli::{Console, Failure, Fallible};
use ll1gen_grammar::{Grammar, Input, TerminalKind};
use ll1gen_workbench::Spelling;
use ll1gen_workbench::format::{Block, visible, write_json_list};
use ll1gen_workbench::input::{Detail, InputError, Parse};
use ll1gen_workbench::interpret::{NeedsScan, snippet};
use ll1gen_workbench::parse::{Side, sentential_forms, write_dot};

/// Later errors take one line each, as finding a source line takes a pass over the text.
const ERRORS_WITH_SOURCE: usize = 100;

/// Finds lines and columns for offsets that mostly rise.
struct Locator<'a> {
    text: &'a str,
    offset: usize,
    place: (usize, usize),
}

impl<'a> Locator<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, offset: 0, place: (1, 1) }
    }

    fn line_col(&mut self, offset: usize) -> (usize, usize) {
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        let (line, column) = self.place;
        let passed = &self.text[self.offset..offset];
        // Only a mark that starts the whole text takes no column.
        let mark = usize::from(self.offset > 0 && passed.starts_with('\u{FEFF}'));
        self.place = match snippet::line_col(passed, passed.len()) {
            (1, further) => (line, column + mark + further - 1),
            (lower, column) => (line + lower - 1, column),
        };
        self.offset = offset;
        self.place
    }
}

fn place(name: &str, (line, column): (usize, usize)) -> String {
    let separator = if name.is_empty() { "" } else { ":" };
    format!("{name}{separator}{line}:{column}")
}

pub(crate) fn needs_scan(needs: &NeedsScan, grammar: &Grammar, name: &str, text: &str) -> Failure {
    let place = place(name, snippet::line_col(text, needs.offset));
    let token = grammar.terminal_text(needs.terminal);
    Failure::usage(format!(
        "{place}: the token {token} needs its `scan` function, and `parse` runs none of the grammar's Rust; use the generated parser for this text"
    ))
}

fn write_json_rows(table: Block<'_>, out: &mut dyn Write) -> fmt::Result {
    write_json_list(table.into_json_rows(), out, |row, out| write!(out, "{row}"))
}

impl Job<'_> {
    pub(super) fn show(
        &self,
        steps: Option<Block<'_>>,
        parse: &Parse<'_>,
        console: &mut Console,
    ) -> Fallible {
        let spelling = Spelling::text(self.grammar);
        let printed = match self.args.output.form() {
            Form::Json => console.stream(|out| self.write_json(steps, parse, out)),
            Form::Dot => console.stream(|out| write_dot(&parse.trees, &spelling, out)),
            form => {
                let mut blocks = Vec::from_iter(steps);
                blocks.extend(self.results(parse, &spelling));
                console.blocks(form, blocks)
            }
        };
        if parse.errors.is_empty() {
            return printed;
        }
        if self.args.output.form() != Form::Json {
            self.report(&parse.errors, console);
        }
        Err(Failure::rejected_after(printed))
    }

    /// The side whose derivations stand in for the trees. A repaired tree is no derivation.
    fn side(&self, parse: &Parse<'_>) -> Option<Side> {
        let needs_table = self.args.all && self.args.output.form() == Form::Csv;
        let side = self.args.derivation.or(needs_table.then_some(Side::Left));
        side.filter(|_| parse.errors.is_empty())
    }

    fn results<'a>(&'a self, parse: &'a Parse<'a>, spelling: &'a Spelling<'a>) -> Vec<Block<'a>> {
        let mut blocks = Vec::new();
        for (index, tree) in parse.trees.iter().enumerate() {
            let (side, count) = (self.side(parse), parse.trees.len());
            if self.args.all {
                let what = side.map_or("Tree", |_| "Derivation");
                let more = if parse.has_more { " shown" } else { "" };
                blocks.push(Block::Note(format!("{what} {} of {count}{more}", index + 1)));
            }
            blocks.push(match side {
                Some(side) => sentential_forms(self.view(spelling), tree, side),
                None => tree.outline(spelling),
            });
        }
        blocks
    }

    fn report(&self, errors: &[InputError], console: &mut Console) {
        let (name, text) = (self.name, self.input.text);
        let mut locator = Locator::new(text);
        for (index, error) in errors.iter().enumerate() {
            let message = visible(&error.message);
            let rendered = match &error.detail {
                _ if index >= ERRORS_WITH_SOURCE => {
                    format!("{}: {message}", place(name, locator.line_col(error.span.start)))
                }
                Detail::Nothing => message.to_string(),
                Detail::Place(entries) => {
                    let shown =
                        format!("{message}\n{}", snippet::show(name, text, &error.span, ""));
                    entries.iter().fold(shown, |shown, entry| shown + "\n  = " + &visible(entry))
                }
                Detail::Repaired(error) => error.render_file(name, text).replacen("error: ", "", 1),
            };
            if index < ERRORS_WITH_SOURCE {
                console.eprintln("");
            }
            console.error(rendered);
        }
        let mut rules = self.grammar.modes.iter().flat_map(|mode| &mode.rules);
        let skips = rules.any(|it| self.grammar.terminals[it.terminal].kind == TerminalKind::Skip);
        let at_a_space =
            |error: &InputError| text[error.span.clone()].starts_with([' ', '\n', '\r']);
        if errors.iter().any(at_a_space) && !skips {
            console.note(r"the grammar skips nothing; `%skip /\s+/` would skip whitespace");
        }
    }

    fn write_json(
        &self,
        steps: Option<Block<'_>>,
        parse: &Parse<'_>,
        out: &mut dyn Write,
    ) -> fmt::Result {
        let spelling = Spelling::json(self.grammar);
        write!(out, r#"{{"accepted":{},"tree":"#, parse.errors.is_empty())?;
        match parse.trees.first() {
            Some(tree) => tree.write_json(&spelling, out)?,
            None => out.write_str("null")?,
        }
        out.write_str(r#","errors":"#)?;
        let mut locator = Locator::new(self.input.text);
        // Of bytes, each beyond ASCII has become two.
        let doubled = self.input.text.char_indices().filter(|it| !it.1.is_ascii()).map(|it| it.0);
        let doubled = match self.grammar.code.input {
            Input::Bytes => doubled.collect(),
            Input::Text => Vec::new(),
        };
        let offset = |at: usize| at - doubled.partition_point(|&it| it < at);
        write_json_list(&parse.errors, out, |error, out| {
            let (line, column) = locator.line_col(error.span.start);
            let error = json!({
                "start": offset(error.span.start),
                "end": offset(error.span.end),
                "line": line,
                "column": column,
                "expected": spelling.sentence(&error.expected),
                "message": error.message,
            });
            write!(out, "{error}")
        })?;
        if self.args.all {
            write!(out, r#","complete":{},"trees":"#, !parse.has_more)?;
            write_json_list(&parse.trees, out, |tree, out| tree.write_json(&spelling, out))?;
        }
        if let Some(steps) = steps {
            out.write_str(r#","trace":"#)?;
            write_json_rows(steps, out)?;
        }
        if let Some(side) = self.side(parse) {
            out.write_str(r#","derivations":"#)?;
            let forms = |tree| sentential_forms(self.view(&spelling), tree, side);
            write_json_list(parse.trees.iter().map(forms), out, write_json_rows)?;
        }
        writeln!(out, "}}")
    }
}
