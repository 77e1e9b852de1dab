//! Diagnostics as text, in rustc's style.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::excerpt::Excerpt;
use super::{Diagnostic, Label, Severity, Source};
use crate::ordered::Sort;

/// How many diagnostics [`render_all`] shows.
const MAX_RENDERED: usize = 50;
/// Where a line of a message is cut, in characters.
const MAX_MESSAGE_WIDTH: usize = 400;

impl Diagnostic {
    /// The message with its source lines, and no line end after it.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let title = level.primary_title(one_line(&self.message)).id(self.code);
        let notes = self.notes.iter().map(|note| (Level::NOTE, note));
        let help = self.help.iter().map(|help| (Level::HELP, help));
        let footers = notes.chain(help).map(|(level, text)| {
            let lines: Vec<_> = text.lines().map(one_line).collect();
            level.message(lines.join("\n"))
        });
        let ends =
            |label: &Label| [label.span.start(), label.span.end()].map(|end| source.boundary(end));
        let others = self.secondary.iter().map(|it| (it, AnnotationKind::Context));
        let labels =
            Vec::from_iter([(&self.primary, AnnotationKind::Primary)].into_iter().chain(others));
        let stretch = |label: &Label| source.stretch(ends(label)[0]);
        let mut excerpts: Vec<(&Label, Excerpt, String)> = Vec::new();
        for &(first, _) in &labels {
            if excerpts.iter().all(|it| stretch(it.0) != stretch(first)) {
                let own = labels.iter().filter(|it| stretch(it.0) == stretch(first));
                let mut marks = Vec::from_iter(own.flat_map(|it| ends(it.0)));
                marks.order();
                excerpts.push((
                    first,
                    Excerpt::new(source, &marks),
                    one_line(source.file(marks[0])),
                ));
            }
        }
        let snippets = excerpts.iter().map(|(first, excerpt, name)| {
            let own = labels.iter().filter(|it| stretch(it.0) == stretch(first));
            let annotations = own.map(|(label, kind)| {
                let [start, end] = ends(label).map(|end| excerpt.offset(end));
                kind.span(start..end).label((!label.text.is_empty()).then(|| one_line(&label.text)))
            });
            Snippet::source(&excerpt.text)
                .line_start(excerpt.first_line)
                .path(name)
                .annotations(annotations)
        });
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let text =
            renderer.render(&[Group::with_title(title).elements(snippets).elements(footers)]);

        // The renderer counted columns in the excerpt, where a long line has lost its middle.
        let ([start, _], (_, excerpt, name)) = (ends(&self.primary), &excerpts[0]);
        let (line, column) = source.line_col(start);
        let place = |column| format!("{name}:{line}:{column}");
        text.replacen(&place(excerpt.column(start)), &place(column), 1)
    }
}

/// The diagnostics in order, each followed by a blank line. Of very many, errors come first and the
/// rest are only counted.
pub fn render_all(diagnostics: &[Diagnostic], source: &Source, colour: bool) -> String {
    let mut shown: Vec<_> = diagnostics.iter().collect();
    if shown.len() > MAX_RENDERED {
        shown.order_by_key(|diagnostic| diagnostic.severity);
        shown.truncate(MAX_RENDERED);
    }
    let mut text = String::new();
    for diagnostic in &shown {
        text += &diagnostic.render(source, colour);
        text += "\n\n";
    }
    if let hidden @ 1.. = diagnostics.len() - shown.len() {
        text += &format!("note: {hidden} more not shown; fix these first\n\n");
    }
    text
}

/// Whether a terminal would obey the character, or reorder a line for it, rather than show it.
pub fn is_hazard(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}'
        )
}

fn one_line(text: &str) -> String {
    let mut line = String::new();
    for (index, character) in text.chars().enumerate() {
        if index == MAX_MESSAGE_WIDTH {
            return line + "...";
        } else if is_hazard(character) {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}
