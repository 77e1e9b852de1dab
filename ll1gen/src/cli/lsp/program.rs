//! A grammar with all that it includes, and its offsets as the protocol's places.

use std::cell::{Cell, OnceCell};
use std::path::{Path, PathBuf};

use lsp_types::{Position, PositionEncodingKind, Range};

use crate::files::identity;
use crate::generate::Decoded;
use ll1gen_editor::Outline;
use ll1gen_grammar::diagnostic::{Diagnostic, Source, Span};

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

pub struct Program {
    pub root: PathBuf,
    pub source: Source,
    /// From decoding and including.
    pub remarks: Vec<Diagnostic>,
    encoding: Encoding,
    line_starts: Vec<usize>,
    /// Runs of lines, in order: the first in the whole text, the file, and that line's number there.
    runs: Vec<(usize, PathBuf, usize)>,
    /// The last offset that was asked for, and its column. A long line is then counted only once.
    last: Cell<(usize, u32)>,
    outline: OnceCell<Outline>,
}

impl Encoding {
    pub fn named(name: &PositionEncodingKind) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| it.name() == *name)
    }

    pub fn name(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn units(self, letter: char) -> u32 {
        match self {
            Self::Utf8 => letter.len_utf8() as u32,
            Self::Utf16 => letter.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }

    pub fn width(self, text: &str) -> u32 {
        text.chars().map(|it| self.units(it)).sum()
    }

    /// A place past the end of its line or of the text is that end.
    pub fn offset(self, text: &str, Position { line, character }: Position) -> usize {
        let is_end = |&(at, end): &(usize, &str)| end == "\n" || !text[at + 1..].starts_with('\n');
        let mut starts = [0]
            .into_iter()
            .chain(text.match_indices(['\n', '\r']).filter(is_end).map(|it| it.0 + 1));
        let (start, mut column) = (starts.nth(line as usize).unwrap_or(text.len()), 0);
        let is_past = |letter| {
            column += self.units(letter);
            column > character || letter == '\n' || letter == '\r'
        };
        text[start..].find(is_past).map_or(text.len(), |it| start + it)
    }
}

impl Program {
    pub fn new(root: &Path, (source, remarks): Decoded, encoding: Encoding) -> Self {
        let line_starts =
            [0].into_iter().chain(source.text.match_indices('\n').map(|it| it.0 + 1)).collect();
        let file = |name: &Option<String>| {
            name.as_ref().map_or(root.to_owned(), |it| identity(Path::new(it)))
        };
        let stretches =
            source.stretches.iter().map(|it| (it.line, file(&it.file), it.line_in_file));
        let runs = [(0, root.to_owned(), 0)].into_iter().chain(stretches).collect();
        Self {
            root: root.to_owned(),
            source,
            remarks,
            encoding,
            line_starts,
            runs,
            last: Cell::default(),
            outline: OnceCell::new(),
        }
    }

    pub fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::new(&self.source.text))
    }

    pub fn has(&self, path: &Path) -> bool {
        self.runs.iter().any(|it| it.1 == path)
    }

    pub fn offset(&self, path: &Path, Position { line, character }: Position) -> usize {
        let run = self.runs.iter().rfind(|it| it.1 == path && it.2 <= line as usize);
        let start = run.and_then(|it| self.line_starts.get(it.0 + line as usize - it.2));
        let text = &self.source.text;
        start.map_or(text.len(), |&it| {
            it + self.encoding.offset(&text[it..], Position::new(0, character))
        })
    }

    fn position(&self, offset: usize) -> (&Path, Position) {
        let text = &self.source.text;
        let offset =
            (0..=offset.min(text.len())).rfind(|&it| text.is_char_boundary(it)).unwrap_or(0);
        let line = self.line_starts.partition_point(|&it| it <= offset) - 1;
        let start = self.line_starts[line];
        let (from, column) = Some(self.last.get())
            .filter(|it| (start..=offset).contains(&it.0))
            .unwrap_or((start, 0));
        let column = column + self.encoding.width(&text[from..offset]);
        self.last.set((offset, column));
        let (first, path, in_file) = &self.runs[self.runs.partition_point(|it| it.0 <= line) - 1];
        (path, Position::new((line - first + in_file) as u32, column))
    }

    pub fn range(&self, span: Span) -> (&Path, Range) {
        let ((path, start), (last, end)) = (self.position(span.start()), self.position(span.end()));
        (path, Range::new(start, if last == path { end } else { start }))
    }
}
