//! One line of textbook notation, cut at spaces, quotes and bars. What its words mean depends on
//! the whole file.

use super::names::{angle_name_len, canonical, is_prime, is_word_character, rule_name_len};
use crate::limits;
use crate::literal::is_quote;
use crate::messages::{file::past_limit, syntax, textbook as messages};
use crate::reader::{Read, Reader, is_blank, leading_name, prefix_len};
use crate::tree::{Island, Literal, Name, Word};
use ll1gen_grammar::diagnostic::{Span, is_hazard};

/// Longest first. Word processors turn `--` into a dash.
const ARROWS: [&str; 11] =
    ["-->", "->", "→", "⟶", "::=", "–>", "—>", "−>", r"\longrightarrow", r"\rightarrow", r"\to"];
const BARS: [char; 5] = ['|', '∣', '｜', '¦', '│'];
const BULLETS: &str = "•◦‣▪■●○·∙*-–—+\u{F0B7}\u{F0A7}";

#[derive(Debug)]
pub(crate) struct WrittenRule {
    pub name: Name,
    pub doc: Vec<String>,
    pub(super) alternatives: Vec<WrittenAlternative>,
}

#[derive(Debug)]
pub(super) struct WrittenAlternative {
    /// The arrow or bar before it.
    pub opener: Span,
    pub chunks: Vec<Chunk>,
    pub level: Option<Word>,
    pub ends_line: bool,
    /// A `//` comment after it.
    pub comment: Option<Span>,
}

#[derive(Debug)]
pub(super) struct Chunk {
    pub kind: ChunkKind,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum ChunkKind {
    /// Unquoted text with no space in it, unless between `<` and `>`.
    Bare,
    Quoted(Literal),
    Greedy,
    Empty,
}

fn arrow_len(text: &str) -> Option<usize> {
    let arrow = ARROWS.iter().find(|arrow| text.starts_with(**arrow))?;
    let is_other_command = *arrow == r"\to" && text[3..].starts_with(char::is_lowercase);
    (!is_other_command).then_some(arrow.len())
}

fn bar_len(text: &str) -> Option<usize> {
    let bar = text.chars().next().filter(|first| BARS.contains(first));
    bar.map(char::len_utf8).or(text.starts_with(r"\mid").then_some(4))
}

/// `line` without the `1.`, `(1)` or bullet before its rule.
fn without_numbering(line: &str) -> &str {
    let line = line.trim_start_matches(is_blank);
    let inner = line.strip_prefix(['(', '[']).unwrap_or(line);
    let after_digits = inner.trim_start_matches(|next: char| next.is_ascii_digit());
    let after = if after_digits.len() < inner.len() {
        let after = after_digits.strip_prefix(['.', ')', ']', ':']);
        after.or(after_digits.strip_prefix(is_blank).filter(|_| inner.len() == line.len()))
    } else {
        line.strip_prefix(|first| BULLETS.contains(first))
    };
    let after = after.map(|after| after.trim_start_matches(is_blank));
    let is_rule = |after: &&str| rule_name_len(after) > 0 || bar_len(after).is_some();
    after.filter(is_rule).unwrap_or(line)
}

/// Whether `line` starts with a name and an arrow.
pub(crate) fn starts_rule(line: &str) -> bool {
    let line = without_numbering(line);
    let len = rule_name_len(line);
    len > 0 && arrow_len(line[len..].trim_start_matches(is_blank)).is_some()
}

impl Reader<'_> {
    /// A `<name>`, if one comes next.
    pub(crate) fn angle_name(&mut self) -> Option<Name> {
        let len = angle_name_len(self.rest())?;
        Some(self.textbook_name(len))
    }

    fn textbook_name(&mut self, len: usize) -> Name {
        let name = Name { text: canonical(&self.rest()[..len]), span: self.ahead(len) };
        self.at += len;
        name
    }

    /// Adds a rule to `rules`, or alternatives to the last of them.
    pub(crate) fn textbook_line(&mut self, rules: &mut Vec<WrittenRule>) -> Read<()> {
        let doc = std::mem::take(&mut self.doc);
        let line = self.rest_of_line();
        self.at += line.len() - without_numbering(line).len();
        let opener = if let Some(len) = bar_len(self.rest()) {
            self.ahead(len)
        } else {
            let name = self.left_side(rules.last())?;
            let alternatives = Vec::new();
            rules.push(WrittenRule { name, doc, alternatives });
            self.arrow()?
        };
        let Some(rule) = rules.last_mut() else {
            return self.fail(messages::bar_without_rule(opener));
        };
        self.at = opener.end();
        self.right_side(opener, &mut rule.alternatives)
    }

    fn left_side(&mut self, previous: Option<&WrittenRule>) -> Read<Name> {
        let line = self.rest_of_line().trim_end_matches(is_blank);
        let len = rule_name_len(line);
        let after = line[len..].trim_start_matches(is_blank);
        let arrow = line.char_indices().find(|&(at, _)| arrow_len(&line[at..]).is_some());
        let is_rule = len > 0
            && match arrow {
                Some(_) => arrow_len(after).is_some() || after.starts_with("/*"),
                None => previous.is_some() && operator_len(after) > 0 || is_arrow_like(after),
            };
        if len > limits::TEXTBOOK_NAME {
            self.fail(past_limit(self.ahead(len), limits::TEXTBOOK_NAME, "bytes in a name"))
        } else if is_rule {
            Ok(self.textbook_name(len))
        } else if let Some((at, hazard)) =
            line.char_indices().find(|&(_, next)| is_hazard(next) && !is_blank(next))
        {
            self.at += at;
            self.fail(messages::invisible(self.here(), hazard))
        } else if let Some((at, _)) = arrow {
            let left = line[..at].trim_end_matches(is_blank);
            self.fail(messages::bad_left_side(self.ahead(left.len()), left))
        } else {
            let previous = previous.map(|rule| &*rule.name.text);
            self.fail(messages::not_a_rule(self.ahead(line.len()), previous))
        }
    }

    fn arrow(&mut self) -> Read<Span> {
        self.skip_blanks();
        if let Some(len) = arrow_len(self.rest()) {
            return Ok(self.ahead(len));
        }
        let span = self.ahead(operator_len(self.rest()));
        self.fail(messages::wrong_arrow(span, &self.text[span.range()]))
    }

    fn right_side(
        &mut self,
        mut opener: Span,
        alternatives: &mut Vec<WrittenAlternative>,
    ) -> Read<()> {
        loop {
            self.file.islands.push((opener, Island::Opener));
            let (chunks, level) = self.chunks()?;
            let bar = bar_len(self.rest());
            let has_comment = self.rest().starts_with("//");
            alternatives.push(WrittenAlternative {
                opener,
                chunks,
                level,
                ends_line: bar.is_none(),
                comment: has_comment.then(|| self.ahead(self.rest_of_line().len())),
            });
            let Some(len) = bar else { return Ok(()) };
            if self.rest().starts_with("||") {
                return self.fail(messages::double_bar(self.ahead(2)));
            }
            opener = self.ahead(len);
            self.at += len;
        }
    }

    /// One alternative, and its `%prec`.
    fn chunks(&mut self) -> Read<(Vec<Chunk>, Option<Word>)> {
        let (mut chunks, mut level) = (Vec::new(), None::<Word>);
        loop {
            self.skip_blanks();
            let start = self.at;
            if self.at_line_end() || self.rest().starts_with("//") || bar_len(self.rest()).is_some()
            {
                return Ok((chunks, level));
            } else if let Some(level) = level {
                return self.fail(syntax::symbol_after_tail(self.here(), level.span()));
            }
            let kind = if self.eat_word("%prec") {
                self.skip_blanks();
                level = Some(self.word(&BARS)?);
                continue;
            } else if self.eat_word("%greedy") {
                ChunkKind::Greedy
            } else if self.eat_word("%empty") {
                ChunkKind::Empty
            } else if self.at_quote() {
                ChunkKind::Quoted(self.textbook_literal()?)
            } else {
                self.bare_chunk()?;
                ChunkKind::Bare
            };
            let span = self.since(start);
            chunks.push(Chunk { kind, span });
        }
    }

    fn textbook_literal(&mut self) -> Read<Literal> {
        let mut next = self.rest().chars();
        let (opener, first, second) = (next.next(), next.next(), next.next());
        // In `E ' + T '` the primes have come loose; they quote nothing.
        if opener.is_some_and(is_prime) && first.is_none_or(char::is_whitespace) && second != opener
        {
            return self.fail(messages::loose_prime(self.here()));
        }
        self.literal()
    }

    fn bare_chunk(&mut self) -> Read<()> {
        let word = self.rest().strip_prefix('%').map_or("", leading_name);
        if word.len() > 2 && word.bytes().all(|letter| letter.is_ascii_lowercase()) {
            return self.fail(messages::unknown_mark(self.ahead(word.len() + 1), word));
        }
        let mut in_name = false;
        while let Some(next) = self.peek() {
            let rest = self.rest();
            if let Some(len) = arrow_len(rest) {
                return self.fail(messages::second_arrow(self.ahead(len), &rest[..len]));
            } else if next == '\n' || is_blank(next) || bar_len(rest).is_some() {
                break;
            } else if is_hazard(next) || next == '\u{AD}' {
                return self.fail(messages::invisible(self.here(), next));
            } else if rest.starts_with("//") || rest.starts_with("/*") {
                break;
            } else if in_name && is_prime(next) {
                self.bump();
            } else if is_quote(next) {
                break;
            } else if let Some(len) = angle_name_len(rest) {
                (self.at, in_name) = (self.at + len, true);
            } else {
                in_name = is_word_character(next);
                self.bump();
            }
        }
        Ok(())
    }
}

/// The length of the marks that stand where an arrow should.
fn operator_len(text: &str) -> usize {
    let is_mark = |next: char| {
        "=:->–—<~".contains(next) || !next.is_ascii() && !next.is_alphanumeric() && !is_blank(next)
    };
    match prefix_len(text, is_mark) {
        // What the arrows of the Wingdings and Symbol fonts, and of a lost encoding, become.
        0 if text.starts_with("à ") || text.starts_with("? ") => text.find(' ').unwrap_or(0),
        len => len,
    }
}

/// Unlike the `:` or dash of a title.
fn is_arrow_like(text: &str) -> bool {
    let operator = &text[..operator_len(text)];
    !["", ":", "=", "-", "–", "—"].contains(&operator)
        || text.contains(BARS) && !operator.is_empty()
}
