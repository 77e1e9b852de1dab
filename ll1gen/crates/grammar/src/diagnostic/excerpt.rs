//! The source lines that a diagnostic shows, made safe and short.

use super::{Source, Span, is_hazard};

/// How many bytes of a line are kept at its start, and on each side of a marked place.
const REACH: usize = 160;
const CUT: &str = "...";

pub(super) struct Excerpt {
    pub text: String,
    /// From 1.
    pub first_line: usize,
    /// Where each kept stretch starts, in the source and in `text`.
    stretches: Vec<(usize, usize)>,
}

impl Excerpt {
    /// The lines from the first mark to the last. `marks` are sorted character boundaries.
    pub fn new(source: &Source, marks: &[usize]) -> Self {
        let line_of = |mark: Option<&usize>| source.line_index(mark.copied().unwrap_or(0));
        let (first, last) = (line_of(marks.first()), line_of(marks.last()));
        let first_line = source.line_col(source.line(first).start()).0;
        let mut excerpt = Self { text: String::new(), first_line, stretches: Vec::new() };
        for line in (first..=last).map(|index| source.line(index)) {
            let inside =
                marks.iter().copied().filter(|mark| (line.start()..=line.end()).contains(mark));
            let mut done = line.start();
            for centre in std::iter::once(line.start()).chain(inside) {
                let start = source.boundary(centre.saturating_sub(REACH)).max(done);
                let end = source.boundary(centre + REACH).min(line.end());
                if start > done {
                    excerpt.text += CUT;
                }
                excerpt.keep(source, Span::new(start, end));
                done = end;
            }
            if done < line.end() {
                excerpt.text += CUT;
            }
            excerpt.text.push('\n');
        }
        excerpt
    }

    fn keep(&mut self, source: &Source, stretch: Span) {
        self.stretches.push((stretch.start(), self.text.len()));
        self.text.extend(source.text[stretch.range()].chars().map(stand_in));
    }

    /// Where one of the marks lies in `text`.
    pub fn offset(&self, mark: usize) -> usize {
        let (start, kept) =
            self.stretches[self.stretches.partition_point(|&(start, _)| start <= mark) - 1];
        kept + mark - start
    }

    /// The column of a mark in `text`, from 1.
    pub fn column(&self, mark: usize) -> usize {
        let before = self.text[..self.offset(mark)].chars().rev();
        before.take_while(|&character| character != '\n').count() + 1
    }
}

/// Replaces a hazard by a character as long in bytes, so that offsets stay right. The renderer has
/// its own pictures for ASCII controls.
fn stand_in(character: char) -> char {
    match character.len_utf8() {
        2 if is_hazard(character) => '¿',
        3 if is_hazard(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
