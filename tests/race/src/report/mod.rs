//! Results as Markdown tables, as JSON, and as parts of `docs/speed.md`.

mod chart;
mod figure;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::costs::run;
use crate::speed::Standings;
use figure::rounded;
pub use figure::{Figure, Unit};

#[derive(Serialize)]
pub struct Report {
    machine: String,
    sections: Vec<Section>,
}

/// What one command measured.
#[derive(Serialize)]
pub struct Section {
    topic: Topic,
    pub figures: Vec<Figure>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub standings: Vec<Standings>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Topic {
    Speed,
    Scale,
    Generate,
    Compile,
}

impl Report {
    pub fn new(sections: Vec<Section>) -> Result<Report> {
        Ok(Report { machine: machine()?, sections })
    }

    pub fn markdown(&self) -> String {
        let sections: Vec<_> = self.sections.iter().map(Section::markdown).collect();
        format!("{}\n{}", sections.join("\n"), self.machine)
    }

    /// Rewrites the measured sections of the page, and leaves the others as they are.
    pub fn write_docs(&self, docs: &Path) -> Result<()> {
        let path = docs.join("speed.md");
        let mut page = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        for section in &self.sections {
            let mut text = format!("{}\n{}\n", section.markdown(), self.machine);
            if !section.standings.is_empty() {
                fs::write(docs.join("speed.svg"), chart::draw(&section.standings))?;
                text.insert_str(0, "![The speed of each contestant](speed.svg)\n\n");
            }
            page = replace_marked(&page, section.topic, &text)?;
        }
        Ok(fs::write(path, page)?)
    }
}

impl Section {
    pub fn new(topic: Topic, figures: Vec<Figure>) -> Section {
        Section { topic, figures, standings: Vec::new() }
    }

    fn markdown(&self) -> String {
        let headings = Figure::HEADINGS.map(String::from).to_vec();
        let mut tables = vec![table(headings, self.figures.iter().map(Figure::cells))];
        tables.extend(self.standings.iter().map(standings_table));
        tables.join("\n")
    }
}

fn standings_table(standings: &Standings) -> String {
    let mut headings = vec![format!("{}, MB/s", standings.title)];
    headings.extend(standings.inputs.iter().cloned());
    headings.extend(["Mean".into(), "ll1gen is".into()]);
    let rows = standings.results.iter().map(|speed| {
        let mut cells = vec![speed.contestant.to_owned()];
        cells.extend(speed.by_input.iter().copied().map(rounded));
        cells.extend([rounded(speed.mean), format!("{}×", rounded(speed.ll1gen_ratio))]);
        cells
    });
    table(headings, rows)
}

/// A Markdown table, padded to read well in a terminal. All columns but the first hold numbers.
fn table(headings: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut rows: Vec<_> = [headings].into_iter().chain(rows).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let rule = widths
        .iter()
        .enumerate()
        .map(|(column, &width)| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" });
    rows.insert(1, rule.collect());

    let mut text = String::new();
    for row in rows {
        text += &format!("| {:1$} |", row[0], widths[0]);
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            text += &format!(" {cell:>width$} |");
        }
        text.push('\n');
    }
    text
}

/// `page` with `text` between `<!-- topic -->` and `<!-- /topic -->`.
fn replace_marked(page: &str, topic: Topic, text: &str) -> Result<String> {
    let name = format!("{topic:?}").to_lowercase();
    let (opener, closer) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
    let missing = || format!("speed.md lacks {opener} followed by {closer}");
    let (before, rest) = page.split_once(&opener).with_context(missing)?;
    let (_, after) = rest.split_once(&closer).with_context(missing)?;
    Ok(format!("{before}{opener}\n\n{text}\n{closer}{after}"))
}

fn machine() -> Result<String> {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model.trim());
    let cores = std::thread::available_parallelism()?;
    let version = run(Command::new("rustc").arg("--version"))?.stdout;
    let version = version.split_whitespace().nth(1).unwrap_or_default();
    Ok(format!("Measured on {cores} cores of {model}, with Rust {version}."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_marked_part_of_the_page_changes() {
        let page = "a\n<!-- scale -->\nold\n<!-- /scale -->\nb\n";
        let rewritten = replace_marked(page, Topic::Scale, "new\n").unwrap();
        assert_eq!(rewritten, "a\n<!-- scale -->\n\nnew\n\n<!-- /scale -->\nb\n");
        assert!(replace_marked(page, Topic::Speed, "new\n").is_err());
    }
}
