//! Results as blocks and tables, and their spelling for a terminal, Markdown, LaTeX and CSV.

pub(crate) mod dot;
mod markup;
mod terminal;

use std::fmt::{self, Write};

pub(crate) use terminal::{Terminal, visible, width};

/// Every string in a block is plain text; each format escapes it.
pub(crate) enum Block<'a> {
    /// A paragraph.
    Note(String),
    /// A title, and lines of which those that start with spaces belong to the one before.
    List(String, Vec<String>),
    Table(Table<'a>),
}

pub(crate) struct Table<'a> {
    /// May be empty.
    pub title: String,
    pub header: Vec<String>,
    /// Made on demand, as a trace may have millions.
    pub rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
    pub fit: Fit,
}

/// What becomes of a table that is wider than the terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    /// It is cut into several, each with the first column.
    Split,
    /// Its widest cells take several lines.
    Wrap,
    /// As `Wrap`, with this column set to the right, like the input of a trace.
    WrapRightAligning(usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub lines: Vec<String>,
    /// A conflict or an error.
    pub marked: bool,
}

impl Cell {
    pub fn of_lines(lines: Vec<String>) -> Self {
        Self {
            lines,
            marked: false,
        }
    }

    /// A cell of a parsing table, where several entries are a conflict.
    pub fn of_entries(lines: Vec<String>) -> Self {
        Self {
            marked: lines.len() > 1,
            lines,
        }
    }

    pub fn marked(text: String) -> Self {
        Self {
            lines: vec![text],
            marked: true,
        }
    }
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::of_lines(vec![text.into()])
    }
}

impl<'a> Block<'a> {
    pub fn table(
        title: &str,
        header: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = Vec<Cell>> + 'a,
        fit: Fit,
    ) -> Self {
        Self::Table(Table {
            title: title.to_owned(),
            header: header.into_iter().map(Into::into).collect(),
            rows: Box::new(rows.into_iter()),
            fit,
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Terminal(Terminal),
    Markdown,
    Latex,
    /// Has the tables alone.
    Csv,
}

impl Format {
    pub fn write(self, mut blocks: Vec<Block<'_>>, out: &mut dyn Write) -> fmt::Result {
        if matches!(self, Self::Csv) {
            blocks.retain(|block| matches!(block, Block::Table(_)));
        }
        for (index, block) in blocks.into_iter().enumerate() {
            if index > 0 {
                out.write_char('\n')?;
            }
            match self {
                Self::Terminal(terminal) => terminal.write(block, out)?,
                Self::Markdown => markup::markdown(block, out)?,
                Self::Latex => markup::latex(block, out)?,
                Self::Csv => markup::csv(block, out)?,
            }
        }
        Ok(())
    }
}

/// `1 step`, `20,000 steps`
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let mut digits = count.to_string();
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}
