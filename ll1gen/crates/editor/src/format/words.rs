//! Lexemes with the space that goes between them, and the page that they are written on.

use crate::lexemes::{Kind, Lexeme};
use ll1gen_grammar::diagnostic::Span;

pub struct Word<'a> {
    pub text: &'a str,
    pub kind: Kind,
    pub span: Span,
    /// In the source.
    pub breaks_before: usize,
    pub has_space_before: bool,
    /// Whether it goes right after the word before it.
    pub is_glued: bool,
    /// Whether it is a comment after which the line ends.
    pub ends_line: bool,
}

impl Word<'_> {
    pub fn is(&self, mark: &str) -> bool {
        self.kind == Kind::Mark && self.text == mark
    }
}

pub fn words<'a>(text: &'a str, lexemes: &[Lexeme]) -> Vec<Word<'a>> {
    let mut all: Vec<Word<'a>> = Vec::new();
    for &Lexeme { span, kind } in lexemes {
        let gap = &text[all.last().map_or(0, |it| it.span.end())..span.start()];
        let (own, breaks_before, has_space_before) =
            (&text[span.range()], gap.matches('\n').count(), !gap.is_empty());
        let mut word = Word {
            text: own,
            kind,
            span,
            breaks_before,
            has_space_before,
            is_glued: false,
            ends_line: false,
        };
        word.is_glued = all.last().is_some_and(|before| is_glued(before, &word));
        let ends_line =
            || text[span.end()..].trim_start_matches(ll1gen_syntax::is_blank).starts_with('\n');
        word.ends_line =
            kind == Kind::Comment && (own.starts_with("//") || (breaks_before > 0 && ends_line()));
        all.push(word);
    }
    all
}

fn is_glued(before: &Word<'_>, word: &Word<'_>) -> bool {
    let is_any = |word: &Word<'_>, marks: &[&str]| marks.iter().any(|it| word.is(it));
    match () {
        () if before.kind == Kind::Comment || word.kind == Kind::Comment => false,
        () if before.is(":") => word.kind != Kind::Rust,
        () if is_any(before, &["(", "&", "!", "#"]) || before.text == "r#" => true,
        // `a(b)` has an argument, and `a (b)` a group.
        () if word.is("(") => {
            !word.has_space_before
                && before.kind != Kind::Mark
                && before.kind != Kind::Literal
                && !before.text.starts_with('%')
        }
        () => is_any(word, &["?", "*", "+", ")", ",", ":"]),
    }
}

#[derive(Default)]
pub struct Page {
    text: String,
    /// Whether the line has a word, and whether that is a comment which ends it.
    has_word: bool,
    is_closed: bool,
}

impl Page {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn column(&self) -> usize {
        self.text.rsplit('\n').next().unwrap_or_default().chars().count()
    }

    pub fn push(&mut self, text: &str) {
        self.text += text;
        self.has_word = true;
    }

    /// The next word starts at this column, or else after a space.
    pub fn pad_to(&mut self, column: usize) {
        if !self.is_closed && column > self.column() {
            self.text += &" ".repeat(column - self.column());
            self.has_word = false;
        }
    }

    pub fn new_line(&mut self, indent: usize) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.extend((!self.is_empty() && !self.text.ends_with('\n')).then_some('\n'));
        (self.has_word, self.is_closed) = (false, false);
        self.pad_to(indent);
    }

    /// A new line, after a blank one if the source has any before `word`.
    pub fn paragraph(&mut self, word: &Word<'_>, indent: usize) {
        self.new_line(0);
        self.text.extend((word.breaks_before > 1 && !self.is_empty()).then_some('\n'));
        self.pad_to(indent);
    }

    pub fn word(&mut self, word: &Word<'_>) {
        if self.is_closed {
            self.new_line(8);
        } else if self.has_word && !word.is_glued {
            self.text += if word.ends_line { "  " } else { " " };
        }
        self.push(word.text);
        self.is_closed = word.ends_line;
    }

    pub fn words(&mut self, words: &[Word<'_>]) {
        words.iter().for_each(|it| self.word(it));
    }

    pub fn finish(mut self) -> String {
        self.new_line(0);
        self.text
    }
}
