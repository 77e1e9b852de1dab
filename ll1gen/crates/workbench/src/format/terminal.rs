//! Blocks as text that fits a terminal.

use std::borrow::Cow;
use std::fmt::{self, Write};

use clap::builder::styling::Style;
use unicode_width::UnicodeWidthStr;

use super::{Block, Cell, Fit, Table, write_outline};
use ll1gen_grammar::diagnostic::is_hazard;

/// So many rows decide the widths of a table that wraps; the rest stream through.
const MEASURED_ROWS: usize = 5000;
const NARROWEST_COLUMN: usize = 12;
const GAP: &str = " │ ";
const GAP_WIDTH: usize = 3;
/// Shows a marked cell where there is no colour.
const MARK: &str = "! ";

#[derive(Clone, Copy)]
pub struct Screen {
    pub width: usize,
    pub heading: Style,
    pub marked: Style,
}

pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// With escapes for the characters that would move the cursor or turn the line around.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hazard) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_hazard(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    Cow::Owned(shown)
}

/// Breaks at spaces, and indents the later lines by `hang`.
fn wrapped(text: &str, room: usize, hang: usize) -> Vec<String> {
    if width(text) <= room {
        return vec![text.to_owned()];
    }
    let mut lines = Vec::new();
    let (mut line, mut used) = (String::new(), 0);
    for word in text.split_inclusive(' ') {
        if used > hang && used + width(word.trim_end()) > room {
            lines.push(line.trim_end().to_owned());
            (line, used) = (" ".repeat(hang), hang);
        }
        line.push_str(word);
        used += width(word);
    }
    lines.push(line);
    lines
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}

/// The cell as it is shown: harmless, and with its mark.
fn shown(mut cell: Cell) -> Cell {
    for line in &mut cell.lines {
        if let Cow::Owned(escaped) = visible(line) {
            *line = escaped;
        }
        if cell.marked {
            line.insert_str(0, MARK);
        }
    }
    cell
}

fn cell_width(cell: &Cell) -> usize {
    cell.lines.iter().map(|line| width(line)).max().unwrap_or(0)
}

fn widen(widths: &mut [usize], row: &[Cell]) {
    for (widest, cell) in widths.iter_mut().zip(row) {
        *widest = cell_width(cell).max(*widest);
    }
}

/// One column of a table as it is printed.
struct Column {
    width: usize,
    right_aligned: bool,
}

impl Screen {
    pub(super) fn write(self, block: Block<'_>, out: &mut dyn Write) -> fmt::Result {
        match block {
            Block::Note(text) => self.paragraph(&text, 0, out),
            Block::List(title, lines) => {
                self.title(&title, out)?;
                lines.iter().try_for_each(|line| {
                    self.paragraph(format!("  {line}").trim_end(), indentation(line) + 6, out)
                })
            }
            Block::Outline(lines) => write_outline(lines, out),
            Block::Table(table) => {
                self.title(&table.title, out)?;
                self.table(table, out)
            }
        }
    }

    fn paragraph(self, text: &str, hang: usize, out: &mut dyn Write) -> fmt::Result {
        let lines = wrapped(&visible(text), self.width, hang);
        lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }

    fn title(self, title: &str, out: &mut dyn Write) -> fmt::Result {
        let style = self.heading;
        let lines = wrapped(&visible(title), self.width, 0);
        let mut lines = lines.iter().filter(|line| !line.is_empty());
        lines.try_for_each(|line| writeln!(out, "{style}{line}{style:#}"))
    }

    fn table(self, table: Table<'_>, out: &mut dyn Write) -> fmt::Result {
        let header: Vec<_> = table.header.into_iter().map(|h| shown(h.into())).collect();
        let mut rows = table.rows.map(|row| row.into_iter().map(shown).collect());
        let mut widths: Vec<_> = header.iter().map(cell_width).collect();
        if table.fit == Fit::Split {
            // A parsing table is mostly empty, and may have thousands of rows and columns.
            let filled = |row: Vec<Cell>| {
                widen(&mut widths, &row);
                let cells = row.into_iter().enumerate();
                Vec::from_iter(cells.filter(|(_, cell)| !cell.lines.is_empty()))
            };
            let rows: Vec<_> = rows.map(filled).collect();
            return self.split_table(&header, &rows, &widths, out);
        }
        let first_rows: Vec<Vec<Cell>> = rows.by_ref().take(MEASURED_ROWS).collect();
        first_rows.iter().for_each(|row| widen(&mut widths, row));
        let columns = self.columns(widths, table.fit);
        self.header(&header, &columns, out)?;
        let mut rows = first_rows.into_iter().chain(rows);
        rows.try_for_each(|row| self.row(&row, &columns, Style::new(), out))
    }

    /// Each row has its filled cells, with their columns.
    fn split_table(
        self,
        header: &[Cell],
        rows: &[Vec<(usize, Cell)>],
        widths: &[usize],
        out: &mut dyn Write,
    ) -> fmt::Result {
        let bands = self.bands(widths);
        for (number, band) in bands.iter().enumerate() {
            if number > 0 {
                out.write_char('\n')?;
            }
            let indices = || [0].iter().chain(band).copied();
            let columns = self.columns(indices().map(|index| widths[index]).collect(), Fit::Split);
            let header = Vec::from_iter(indices().map(|index| header[index].clone()));
            self.header(&header, &columns, out)?;
            for row in rows {
                let place = |index: usize| row.binary_search_by_key(&index, |cell| cell.0).ok();
                // In a table of many parts, most rows would be empty in most of them.
                if bands.len() <= 2 || band.iter().any(|&index| place(index).is_some()) {
                    let cell =
                        |index| place(index).map_or_else(Cell::default, |at| row[at].1.clone());
                    self.row(&Vec::from_iter(indices().map(cell)), &columns, Style::new(), out)?;
                }
            }
        }
        Ok(())
    }

    /// Takes from the widest columns until all fit.
    fn columns(self, widths: Vec<usize>, fit: Fit) -> Vec<Column> {
        let room = self.width.saturating_sub(GAP_WIDTH * (widths.len() - 1));
        let total = |cap: usize| widths.iter().map(|&width| width.min(cap)).sum::<usize>();
        let widest = widths.iter().copied().max().unwrap_or(0);
        let mut caps = (NARROWEST_COLUMN..=widest.min(room)).rev();
        let cap = caps.find(|&cap| total(cap) <= room).unwrap_or(NARROWEST_COLUMN);
        let column = |(index, width): (usize, usize)| Column {
            width: width.min(cap),
            right_aligned: fit == Fit::WrapRightAligning(index),
        };
        widths.into_iter().enumerate().map(column).collect()
    }

    /// The runs of columns that fit beside the first.
    fn bands(self, widths: &[usize]) -> Vec<Vec<usize>> {
        let mut bands = Vec::new();
        let (mut band, mut used) = (Vec::new(), widths[0]);
        for (index, width) in widths.iter().enumerate().skip(1) {
            if !band.is_empty() && used + GAP_WIDTH + width > self.width {
                bands.push(std::mem::take(&mut band));
                used = widths[0];
            }
            band.push(index);
            used += GAP_WIDTH + width;
        }
        bands.push(band);
        bands
    }

    fn header(self, header: &[Cell], columns: &[Column], out: &mut dyn Write) -> fmt::Result {
        self.row(header, columns, self.heading, out)?;
        let rules: Vec<_> = columns.iter().map(|c| "─".repeat(c.width)).collect();
        writeln!(out, "{}", rules.join("─┼─"))
    }

    fn row(
        self,
        row: &[Cell],
        columns: &[Column],
        plain: Style,
        out: &mut dyn Write,
    ) -> fmt::Result {
        let lines_of = |(cell, column): (&Cell, &Column)| -> Vec<String> {
            let wrap = |line: &String| wrapped(line, column.width, indentation(line) + 2);
            cell.lines.iter().flat_map(wrap).collect()
        };
        let cells: Vec<_> = row.iter().zip(columns).map(lines_of).collect();
        for depth in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            let mut line = String::new();
            for (index, (column, lines)) in columns.iter().zip(&cells).enumerate() {
                let text = lines.get(depth).map_or("", String::as_str);
                let padding = " ".repeat(column.width.saturating_sub(width(text)));
                let style = if row[index].marked { self.marked } else { plain };
                line.push_str(if index > 0 { GAP } else { "" });
                if column.right_aligned {
                    write!(line, "{padding}{style}{text}{style:#}")?;
                } else {
                    write!(line, "{style}{text}{style:#}{padding}")?;
                }
            }
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
