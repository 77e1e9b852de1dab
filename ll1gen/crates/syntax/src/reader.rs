//! A position in the text, and what both notations share: spaces, comments and names.

use super::limits;
use super::tree::{File, Name};
use crate::messages::syntax as messages;
use ll1gen_grammar::diagnostic::{Diagnostic, Span};

/// Proof that a diagnostic has been reported.
pub(super) struct Reported;

pub(super) type Read<T> = Result<T, Reported>;

#[derive(Default)]
pub(super) struct Reader<'a> {
    pub text: &'a str,
    pub at: usize,
    /// The `///` lines in the trivia just before `at`.
    pub doc: Vec<String>,
    /// Brackets that the current rule has left open.
    pub depth: usize,
    /// The directives seen so far that a file may have only once.
    pub settings: Vec<Name>,
    pub spelling: Option<Spelling>,
    pub unclosed_blocks: usize,
    pub file: File,
    pub diagnostics: Vec<Diagnostic>,
    /// Kept apart, as no number of them is a reason to give up.
    pub warnings: Vec<Diagnostic>,
}

/// Whether textbook rules have spaces between their symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    Compact,
    Spaced,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, ..Self::default() }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.has_given_up() {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn has_given_up(&self) -> bool {
        self.diagnostics.len() >= limits::DIAGNOSTICS
            || self.unclosed_blocks > limits::UNCLOSED_BLOCKS
    }

    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Read<T> {
        self.report(diagnostic);
        Err(Reported)
    }

    pub fn expected<T>(&mut self, what: &str, help: &str) -> Read<T> {
        let span = self.here();
        self.fail(messages::expected(span, &self.text[span.range()], what, help))
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn rest_of_line(&self) -> &'a str {
        let rest = self.rest();
        rest.split_once('\n').map_or(rest, |(line, _)| line)
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn bump(&mut self) {
        self.at += self.peek().map_or(0, char::len_utf8);
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// The next `len` bytes.
    pub fn ahead(&self, len: usize) -> Span {
        Span::new(self.at, self.at + len)
    }

    /// The name or the character that comes next; empty at the end of a line.
    pub fn here(&self) -> Span {
        let next = self.peek().filter(|&next| next != '\n');
        self.ahead(leading_name(self.rest()).len().max(next.map_or(0, char::len_utf8)))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.at += text.len();
        }
        found
    }

    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = prefix_len(rest, wanted);
        self.at += len;
        &rest[..len]
    }

    /// Like [`Self::eat`], but the word must not go on.
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.eat(word)
    }

    pub fn at_word(&self, word: &str) -> bool {
        let after = self.rest().strip_prefix(word);
        after.is_some_and(|after| !after.starts_with(is_name_character))
    }

    pub fn name(&mut self) -> Option<Name> {
        let text = leading_name(self.rest());
        let span = self.ahead(text.len());
        self.at += text.len();
        (!text.is_empty()).then(|| Name { text: text.to_owned(), span })
    }

    /// Eats `mark`, which must come next.
    pub fn expect(&mut self, mark: &str, help: &str) -> Read<()> {
        if self.eat(mark) { Ok(()) } else { self.expected(&format!("`{mark}`"), help) }
    }

    pub fn expect_name(&mut self, what: &str, help: &str) -> Read<Name> {
        self.name().map_or_else(|| self.expected(what, help), Ok)
    }

    /// Whether only spaces stand before this position on its line.
    pub fn at_line_start(&self) -> bool {
        let before = self.text[..self.at].trim_end_matches(is_blank);
        before.is_empty() || before.ends_with('\n')
    }

    pub fn at_line_end(&self) -> bool {
        matches!(self.peek(), None | Some('\n'))
    }

    pub fn skip_line(&mut self) {
        self.at += self.rest_of_line().len();
    }

    /// Skips spaces and `/* */` comments, up to a line end or a `//`.
    pub fn skip_blanks(&mut self) {
        loop {
            self.eat_while(is_blank);
            if !self.rest().starts_with("/*") {
                return;
            }
            match block_comment_len(self.rest()) {
                Some(len) => self.at += len,
                None => {
                    self.report(messages::unclosed_comment(self.ahead(2)));
                    self.at = self.text.len();
                }
            }
        }
    }

    /// Skips spaces and comments, up to a line end.
    pub fn skip_inline(&mut self) {
        self.skip_blanks();
        if self.rest().starts_with("//") {
            self.skip_line();
        }
    }

    /// Skips spaces, comments and line ends, and notes the `///` lines among them.
    pub fn skip_trivia(&mut self) {
        let start = self.at;
        let mut doc = Vec::new();
        loop {
            self.skip_blanks();
            if self.rest().starts_with("//") {
                let line = self.rest_of_line().strip_prefix("///");
                let line = line.filter(|line| !line.starts_with('/') && self.at_line_start());
                doc.extend(line.map(|line| line.trim_end().to_owned()));
                self.skip_line();
            } else if !self.eat("\n") {
                break;
            }
        }
        if self.at > start {
            self.doc = doc;
        }
    }
}

/// Space within a line, with the invisible kinds that pasted text brings along.
pub fn is_blank(character: char) -> bool {
    character != '\n' && character.is_whitespace()
        || matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

pub(super) use unicode_ident::is_xid_continue as is_name_character;

pub(super) fn prefix_len(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(wanted).len()
}

/// The Rust-like name that `text` starts with, or nothing.
pub fn leading_name(text: &str) -> &str {
    if !text.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first)) {
        return "";
    }
    &text[..prefix_len(text, is_name_character)]
}

/// Whether full notation can write `text` as a name.
pub(super) fn is_name(text: &str) -> bool {
    !text.is_empty() && leading_name(text).len() == text.len()
}

/// The length of the `/* */` that starts `text`. They nest, as in Rust.
pub fn block_comment_len(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}
