//! The forms in which the workbench's commands print.

use std::fmt::{self, Write};

use clap::builder::styling::{AnsiColor, Style};

use super::{Console, Failure, Fallible};
use ll1gen_workbench::format::{Block, Format, Screen};

/// Output that goes to a pipe or a file will still be read on a screen.
const DEFAULT_WIDTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Form {
    Text,
    Json,
    Markdown,
    Latex,
    Csv,
    /// Graphviz, for trees and automata
    Dot,
}

#[derive(clap::Args)]
pub(super) struct FormArgs {
    /// Print JSON
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text", hide_default_value = true)]
    format: Form,
}

impl FormArgs {
    pub fn form(&self) -> Form {
        if self.json { Form::Json } else { self.format }
    }
}

impl Form {
    /// For the forms that are not made of blocks, that of plain text.
    pub fn format(self, console: &Console) -> Format {
        match self {
            Self::Markdown => Format::Markdown,
            Self::Latex => Format::Latex,
            Self::Csv => Format::Csv,
            Self::Text | Self::Json | Self::Dot => Format::Terminal(Screen {
                width: console.width().unwrap_or(DEFAULT_WIDTH),
                heading: console.style(Style::new().bold()),
                marked: console.style(AnsiColor::BrightRed.on_default().bold()),
            }),
        }
    }
}

/// Keeps the failure that `fmt::Error` has no room for.
struct Stream<'a> {
    console: &'a mut Console,
    result: Fallible,
}

impl Write for Stream<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.console.print(text).map_err(|failure| {
            self.result = Err(failure);
            fmt::Error
        })
    }
}

impl Console {
    /// Prints a result as it is made.
    pub fn stream(&mut self, write: impl FnOnce(&mut dyn Write) -> fmt::Result) -> Fallible {
        let mut stream = Stream { console: self, result: Ok(()) };
        let written = write(&mut stream);
        stream.result?;
        written.map_err(|_| Failure::usage("cannot format the result"))
    }

    pub fn blocks(&mut self, form: Form, blocks: Vec<Block<'_>>) -> Fallible {
        let format = form.format(self);
        self.stream(|out| format.write(blocks, out))
    }
}
