//! The text of a grammar file.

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
}

impl Source {
    /// The limit on a grammar's size.
    pub const MAX_BYTES: usize = 4 << 20;

    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = unify_line_ends(text);
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset + 1);
        Self { name: name.into(), line_starts: std::iter::once(0).chain(line_ends).collect(), text }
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

    /// The line and the column in characters, both from 1.
    pub fn line_col(&self, offset: usize) -> (usize, usize) {
        let offset = self.boundary(offset);
        let line = self.line_index(offset);
        let column = self.text[self.line_starts[line]..offset].chars().count();
        (line + 1, column + 1)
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
