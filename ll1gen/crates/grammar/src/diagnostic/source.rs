//! The text of a grammar file, with that of each file that it includes below the `%include`.

use super::encoding::misreading;
use super::file as messages;
use super::{Diagnostic, Encoding, Span, decode};

#[derive(Clone, Debug)]
pub struct Source {
    /// What diagnostics call the file.
    pub name: String,
    /// Every line ends with `\n` alone.
    pub text: String,
    line_starts: Vec<usize>,
    /// In order. Lines before the first are the grammar's own.
    pub stretches: Vec<Stretch>,
}

/// Lines that come from one file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stretch {
    /// Its first line, counted from 0 in the whole text and in the file.
    pub line: usize,
    pub line_in_file: usize,
    /// `None` for the grammar's own.
    pub file: Option<String>,
}

impl Source {
    /// The limit on a grammar's size.
    pub const MAX_BYTES: usize = 4 << 20;

    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = unify_line_ends(text);
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset + 1);
        let line_starts = std::iter::once(0).chain(line_ends).collect();
        Self { name: name.into(), line_starts, text, stretches: Vec::new() }
    }

    /// The same files, after an edit.
    pub fn with_text(&self, text: &str) -> Self {
        Self { stretches: self.stretches.clone(), ..Self::new(&self.name, text) }
    }

    pub(super) fn stretch(&self, offset: usize) -> Option<&Stretch> {
        let line = self.line_index(offset);
        self.stretches[..self.stretches.partition_point(|it| it.line <= line)].last()
    }

    pub fn is_included(&self, offset: usize) -> bool {
        self.stretch(offset).is_some_and(|it| it.file.is_some())
    }

    /// The name of the file that holds the offset.
    pub fn file(&self, offset: usize) -> &str {
        self.stretch(offset).and_then(|it| it.file.as_ref()).unwrap_or(&self.name)
    }

    /// A file that is too large, or is no text, comes back empty with an error.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> (Self, Vec<Diagnostic>) {
        if bytes.len() > Self::MAX_BYTES {
            return (Self::new(name, ""), vec![messages::too_large()]);
        }
        let decoded = decode(bytes);
        if decoded.text.matches('\0').nth(3).is_some() {
            return (Self::new(name, ""), vec![messages::not_text()]);
        }
        let source = Self::new(name, &decoded.text);
        let character_at = |offset: usize| {
            let (before, after) = decoded.text.split_at(offset);
            let start = unify_line_ends(before).len();
            Span::new(start, start + after.chars().next().map_or(0, char::len_utf8))
        };
        let diagnostics = match decoded.encoding {
            Encoding::Unicode => vec![],
            Encoding::Windows1252 { first } => vec![match misreading(&source.text) {
                Some(sign) => {
                    let span = Span::new(sign.offset, sign.offset + sign.found.len());
                    messages::other_code_page(span, sign.found, sign.meant, sign.script)
                }
                None => messages::windows_1252(character_at(first)),
            }],
            Encoding::Damaged { first } => vec![messages::damaged(character_at(first))],
        };
        (source, diagnostics)
    }

    /// The line in its file and the column in characters, both from 1.
    pub fn line_col(&self, offset: usize) -> (usize, usize) {
        let offset = self.boundary(offset);
        let line = self.line_index(offset);
        let column = self.text[self.line_starts[line]..offset].chars().count();
        (self.stretch(offset).map_or(line, |it| line - it.line + it.line_in_file) + 1, column + 1)
    }

    /// The nearest offset, not after this one, at which the text can be cut.
    pub(super) fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len()))
            .rfind(|&offset| self.text.is_char_boundary(offset))
            .unwrap_or(0)
    }

    pub(super) fn line_index(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// Without its line end.
    pub(super) fn line(&self, index: usize) -> Span {
        let next = self.line_starts.get(index + 1);
        let end = next.map_or(self.text.len(), |next| next - 1);
        Span::new(self.line_starts[index], end)
    }
}

fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
