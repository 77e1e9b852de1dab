//! Results as blocks and tables, and their spelling for a terminal, Markdown, LaTeX and CSV.

pub(crate) mod dot;
mod markup;
mod terminal;

use std::fmt::{self, Write};

use serde_json::Value;

use ll1gen_grammar::outline::Outline;
pub(crate) use terminal::width;
pub use terminal::{Screen, visible};

/// An outline starts again at the left edge after so many levels.
const LEVELS_INDENTED: usize = 24;

/// Every string in a block is plain text; each format escapes it.
pub enum Block<'a> {
    /// A paragraph.
    Note(String),
    /// A title, and lines of which those that start with spaces belong to the one before.
    List(String, Vec<String>),
    Table(Table<'a>),
    /// A tree, each node before its children.
    Outline(Box<dyn Iterator<Item = Branch> + 'a>),
}

pub struct Branch {
    pub depth: usize,
    /// Whether its parent has a later child.
    pub has_next: bool,
    pub text: String,
}

pub struct Table<'a> {
    /// May be empty.
    pub title: String,
    pub header: Vec<String>,
    /// Made on demand, as a trace may have millions.
    pub rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
    pub fit: Fit,
}

/// What becomes of a table that is wider than the terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// It is cut into several, each with the first column.
    Split,
    /// Its widest cells take several lines.
    Wrap,
    /// As `Wrap`, with this column set to the right, like the input of a trace.
    WrapRightAligning(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub lines: Vec<String>,
    /// A conflict or an error.
    pub marked: bool,
}

impl Cell {
    pub fn of_lines(lines: Vec<String>) -> Self {
        Self { lines, marked: false }
    }

    /// A cell of a parsing table, where several entries are a conflict.
    pub fn of_entries(lines: Vec<String>) -> Self {
        Self { marked: lines.len() > 1, lines }
    }

    pub fn marked(text: String) -> Self {
        Self { lines: vec![text], marked: true }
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
        let header = header.into_iter().map(Into::into).collect();
        Self::Table(Table {
            title: title.to_owned(),
            header,
            rows: Box::new(rows.into_iter()),
            fit,
        })
    }

    /// A table's first `count` rows, and whether there were more.
    pub fn cut_after(mut self, count: usize) -> (Self, bool) {
        let Self::Table(table) = &mut self else {
            return (self, false);
        };
        let rows: Vec<_> = table.rows.by_ref().take(count).collect();
        let has_more = table.rows.next().is_some();
        table.rows = Box::new(rows.into_iter());
        (self, has_more)
    }

    /// A table's rows as objects keyed by its header. The lines of a cell become one string.
    pub fn into_json_rows(self) -> impl Iterator<Item = Value> + 'a {
        let table = match self {
            Self::Table(table) => Some(table),
            _ => None,
        };
        table.into_iter().flat_map(|Table { header, rows, .. }| {
            rows.map(move |row| {
                let cells = row.iter().map(|cell| cell.lines.join("\n"));
                header.iter().map(|key| key.replace(' ', "_")).zip(cells).collect()
            })
        })
    }
}

impl Branch {
    /// The mark that stands for the levels left out, if there are any, and how many levels are drawn.
    fn indentation(&self) -> (String, usize) {
        match self.depth.saturating_sub(1) / LEVELS_INDENTED * LEVELS_INDENTED {
            0 => (String::new(), self.depth),
            hidden => (format!("[+{hidden}] "), self.depth - hidden),
        }
    }
}

fn write_outline(mut branches: impl Iterator<Item = Branch>, out: &mut dyn Write) -> fmt::Result {
    const LEVEL_WIDTH: usize = 3;
    let mut outline = Outline::default();
    branches.try_for_each(|branch| {
        let (mark, levels) = branch.indentation();
        let lines = outline.line(branch.depth, !branch.has_next);
        let start = lines.char_indices().rev().take(levels * LEVEL_WIDTH).last();
        let lines = &lines[start.map_or(0, |start| start.0)..];
        out.write_str(&[&mark, lines, &visible(&branch.text), "\n"].concat())
    })
}

/// A JSON array whose elements are written as they are made.
pub fn write_json_list<T>(
    elements: impl IntoIterator<Item = T>,
    out: &mut dyn Write,
    mut write: impl FnMut(T, &mut dyn Write) -> fmt::Result,
) -> fmt::Result {
    out.write_char('[')?;
    for (index, element) in elements.into_iter().enumerate() {
        out.write_str(if index > 0 { "," } else { "" })?;
        write(element, out)?;
    }
    out.write_char(']')
}

#[derive(Clone, Copy)]
pub enum Format {
    Terminal(Screen),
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
                Self::Terminal(screen) => screen.write(block, out)?,
                Self::Markdown => markup::markdown(block, out)?,
                Self::Latex => markup::latex(block, out)?,
                Self::Csv => markup::csv(block, out)?,
            }
        }
        Ok(())
    }
}

/// `1 step`, `20,000 steps`
pub fn counted(count: usize, noun: &str) -> String {
    let mut digits = count.to_string();
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}
