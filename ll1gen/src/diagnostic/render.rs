//! Diagnostics as text, in rustc's style.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Severity, Source};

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
        let group = Group::with_title(title)
            .element(self.snippet(source))
            .elements(footers);
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        renderer.render(&[group])
    }

    fn snippet(&self, source: &Source) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
        let labels = || std::iter::once(&self.primary).chain(&self.secondary);
        let whole = labels().fold(self.primary.span, |whole, label| whole.to(label.span));
        let first_line = source.line_index(source.boundary(whole.start()));
        let last_line = source.line_index(source.boundary(whole.end()));
        let lines = source.line(first_line).to(source.line(last_line));
        let offset = |offset| source.boundary(offset) - lines.start();
        let annotations = labels().enumerate().map(|(index, label)| {
            let kind = match index {
                0 => AnnotationKind::Primary,
                _ => AnnotationKind::Context,
            };
            kind.span(offset(label.span.start())..offset(label.span.end()))
                .label((!label.text.is_empty()).then(|| one_line(&label.text)))
        });
        let text: String = source.text[lines.range()].chars().map(stand_in).collect();
        Snippet::source(text + "\n")
            .line_start(first_line + 1)
            .path(one_line(&source.name))
            .annotations(annotations)
    }
}

/// The diagnostics in order, each followed by a blank line. Of very many, errors come first and the
/// rest are only counted.
pub(crate) fn render_all(diagnostics: &[Diagnostic], source: &Source, colour: bool) -> String {
    let mut shown: Vec<_> = diagnostics.iter().collect();
    if shown.len() > MAX_RENDERED {
        shown.sort_by_key(|diagnostic| diagnostic.severity);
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
pub(crate) fn is_hazard(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}'
        )
}

/// Replaces a hazard in a source line by a character as long in bytes, so that spans stay right.
/// The renderer has its own pictures for ASCII controls.
fn stand_in(character: char) -> char {
    match character.len_utf8() {
        2 if is_hazard(character) => '¿',
        3 if is_hazard(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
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
