//! A rule in full notation. It takes one line if it fits, and has one alternative or only symbols.
//! Otherwise single words fill their lines, and any other alternative gets its own, with the labels and
//! the actions in columns:
//!
//! ```text
//! sum: i64
//!     = l:sum "+" r:term  #add  { l + r }
//!     | term
//!     ;
//! ```

use super::words::{Page, Word};
use crate::lexemes::Kind;

const WIDTH: usize = 100;
const INDENT: usize = 4;
const CONTINUATION: usize = 8;
/// Between columns.
const GAP: usize = 2;

struct Alternative<'a> {
    /// From the `=` or the `|`.
    symbols: &'a [Word<'a>],
    label: &'a [Word<'a>],
    action: &'a [Word<'a>],
    comments: &'a [Word<'a>],
}

/// Where labels and actions start.
#[derive(Default)]
struct Columns {
    label: usize,
    action: usize,
}

pub fn lay_out(own: &[Word<'_>], page: &mut Page) {
    let mut depth = 0;
    let openers = (0..own.len()).filter(|&at| {
        depth += i32::from(own[at].is("(")) - i32::from(own[at].is(")"));
        depth == 0 && ["=", "|", ";"].iter().any(|it| own[at].is(it))
    });
    let openers = Vec::from_iter(openers);
    let (head, end) = own.split_at(openers[0]);
    let all = Vec::from_iter(openers.windows(2).map(|it| Alternative::new(&own[it[0]..it[1]])));
    let is_plain =
        all.len() == 1 || all.iter().all(|it| it.label.is_empty() && it.action.is_empty());
    let is_flat = !own.iter().any(|it| it.ends_line)
        && all.iter().all(|it| it.closer().is_none_or(|it| it == 0));
    let is_one_line = is_plain && is_flat && width(own) <= WIDTH;
    // Before its parameters a rule's name needs no space, as it can start no group.
    let name = head.iter().position(|it| it.kind == Kind::Symbol).unwrap_or(0);
    for (at, word) in head.iter().enumerate() {
        match word.is("(") && at == name + 1 {
            true => page.push("("),
            false => comments_apart(std::slice::from_ref(word), INDENT, page),
        }
    }
    if is_one_line {
        return page.words(end);
    }
    let columns = Columns::new(&all);
    let is_word_list =
        is_plain && is_flat && all.iter().all(|it| it.symbols.len() == 2 && it.comments.is_empty());
    for (index, alternative) in all.iter().enumerate() {
        match is_word_list && index > 0 && page.column() + 1 + width(alternative.symbols) <= WIDTH {
            true => page.words(alternative.symbols),
            false => alternative.lay_out(&columns, page),
        }
    }
    page.new_line(INDENT);
    page.push(";");
}

/// Of the first line, if the words stand in a row.
fn width(words: &[Word<'_>]) -> usize {
    let mut page = Page::default();
    page.words(words);
    page.finish().lines().next().map_or(0, |it| it.chars().count())
}

/// A comment that has a line to itself keeps it.
fn comments_apart(words: &[Word<'_>], indent: usize, page: &mut Page) {
    for word in words {
        if word.ends_line && word.breaks_before > 0 {
            page.new_line(indent);
        }
        page.word(word);
    }
}

impl Columns {
    /// As many alternatives share them as can, the short ones first.
    fn new(all: &[Alternative<'_>]) -> Self {
        let rows = all.iter().filter(|it| it.is_row() && it.closer().is_none());
        let mut rows = Vec::from_iter(rows.map(|it| [it.symbols, it.label, it.action].map(width)));
        rows.sort();
        let (mut columns, mut widest) = (Self::default(), [0; 3]);
        for row in rows {
            let [symbols, label, action] = [0, 1, 2].map(|at| widest[at].max(row[at]));
            let start = INDENT + symbols + GAP;
            let wider =
                Self { label: start, action: if label > 0 { start + label + GAP } else { start } };
            if wider.action + action <= WIDTH {
                (columns, widest) = (wider, [symbols, label, action]);
            }
        }
        columns
    }
}

impl<'a> Alternative<'a> {
    fn new(words: &'a [Word<'a>]) -> Self {
        let code = words.iter().rposition(|it| it.kind != Kind::Comment).map_or(0, |it| it + 1);
        let (code, comments) = words.split_at(code);
        let is_test = |at: usize| {
            code[..at]
                .iter()
                .rfind(|it| it.kind != Kind::Comment)
                .is_some_and(|it| it.is("&") || it.is("!"))
        };
        let has_action = code[code.len() - 1].kind == Kind::Rust && !is_test(code.len() - 1);
        let (rest, action) = code.split_at(code.len() - usize::from(has_action));
        let has_label = rest[rest.len() - 1].kind == Kind::Label;
        let (symbols, label) = rest.split_at(rest.len() - 2 * usize::from(has_label));
        Self { symbols, label, action, comments }
    }

    /// The indentation of the last line, if the action has several.
    fn closer(&self) -> Option<usize> {
        let (_, last) = self.action.first()?.text.rsplit_once('\n')?;
        Some(
            last.chars()
                .take_while(|it| it.is_whitespace())
                .map(|it| if it == '\t' { INDENT } else { 1 })
                .sum(),
        )
    }

    /// Whether it has something for the columns, after symbols on one line.
    fn is_row(&self) -> bool {
        let is_bare = self.label.is_empty() && self.action.is_empty();
        !is_bare && !self.symbols.iter().any(|it| it.ends_line)
    }

    fn lay_out(&self, columns: &Columns, page: &mut Page) {
        page.new_line(INDENT);
        for (index, piece) in self.pieces().into_iter().enumerate() {
            if index > 1 && !piece[0].ends_line && page.column() + 1 + width(piece) > WIDTH {
                page.new_line(CONTINUATION);
            }
            comments_apart(piece, CONTINUATION, page);
        }
        let is_aligned = page.column() + GAP <= columns.label;
        for (words, column) in [(self.label, columns.label), (self.action, columns.action)] {
            let Some(first) = words.first() else { continue };
            let closer = self.closer().filter(|_| first.kind == Kind::Rust);
            let starts = [is_aligned.then_some(column), Some(page.column() + GAP)];
            match (closer, starts.into_iter().flatten().find(|it| it + width(words) <= WIDTH)) {
                (Some(..CONTINUATION), _) => {}
                (None, Some(start)) => page.pad_to(start),
                _ => page.new_line(CONTINUATION),
            }
            page.words(words);
        }
        comments_apart(self.comments, INDENT, page);
    }

    /// The runs of symbols that a line break should not part: a short group stays whole.
    fn pieces(&self) -> Vec<&'a [Word<'a>]> {
        let mut depth = 0;
        let wholes = self.symbols.chunk_by(|before, word| {
            depth += i32::from(before.is("(")) - i32::from(before.is(")"));
            depth > 0 || word.is_glued || is_bound(before, word)
        });
        let mut pieces = Vec::new();
        for whole in wholes {
            match CONTINUATION + width(whole) <= WIDTH {
                true => pieces.push(whole),
                false => pieces
                    .extend(whole.chunk_by(|before, word| word.is_glued || is_bound(before, word))),
            }
        }
        pieces
    }
}

/// `mut x`, `%prec X` and `x ** y`.
fn is_bound(before: &Word<'_>, word: &Word<'_>) -> bool {
    let is_list = |it: &Word<'_>| it.is("**") || it.is("++");
    (before.kind == Kind::Keyword && ["mut", "%prec", "%greedy"].contains(&before.text))
        || is_list(before)
        || is_list(word)
}
