//! Quoted text, and the words of directives.

use super::reader::{Read, Reader, Reported, is_blank};
use super::tree::{Case, Island, Literal, Name, Word};
use crate::messages::syntax as messages;

/// What may close a quote. Word processors turn straight quotes into curly ones.
fn closers(opener: char) -> &'static [char] {
    match opener {
        '"' => &['"'],
        '\'' => &['\''],
        '“' | '”' | '„' => &['”', '“'],
        '‘' | '’' => &['’'],
        _ => &[],
    }
}

pub(super) fn is_quote(character: char) -> bool {
    !closers(character).is_empty()
}

impl Reader<'_> {
    pub fn at_quote(&self) -> bool {
        self.peek().is_some_and(is_quote)
    }

    /// `"text"` or `"text"i`, at its opening quote.
    pub fn literal(&mut self) -> Read<Literal> {
        let start = self.at;
        let text = self.quoted()?;
        let case = if self.eat_word("i") { Case::Ignored } else { Case::Exact };
        self.file.islands.push((self.since(start), Island::Quoted));
        if text.is_empty() {
            return self.fail(messages::empty_literal(self.since(start)));
        }
        Ok(Literal { text, case })
    }

    /// Always moves past the closing quote, or else to the end of the line.
    pub fn quoted(&mut self) -> Read<String> {
        let start = self.at;
        let closers = self.peek().map_or(&[][..], closers);
        self.bump();
        let mut text = Some(String::new());
        while let Some(character) = self.peek().filter(|&next| next != '\n') {
            let escape = self.at;
            self.bump();
            if closers.contains(&character) {
                self.file.islands.push((self.since(start), Island::Quoted));
                return text.ok_or(Reported);
            }
            let character = match character {
                '\\' => self.escape(),
                _ => Some(character),
            };
            match (character, &mut text) {
                (Some(character), Some(text)) => text.push(character),
                (None, Some(_)) => {
                    self.report(messages::bad_escape(self.since(escape)));
                    text = None;
                }
                (_, None) => {}
            }
        }
        self.fail(messages::unclosed_literal(self.since(start)))
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Option<char> {
        let letter = self.peek().filter(|&next| next != '\n')?;
        self.bump();
        match letter {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            '0' => Some('\0'),
            '\\' | '\'' | '"' => Some(letter),
            'x' => {
                let digits = self.rest().get(..2)?;
                digits.bytes().all(|digit| digit.is_ascii_hexdigit()).then(|| self.at += 2)?;
                u8::from_str_radix(digits, 16).ok().filter(u8::is_ascii).map(char::from)
            }
            'u' if self.eat("{") => {
                let digits = self.eat_while(|next| next.is_ascii_hexdigit() || next == '_');
                self.eat("}").then_some(())?;
                char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)
            }
            _ => None,
        }
    }

    /// A literal, or else all up to the next space or character in `stops`.
    pub fn word(&mut self, stops: &[char]) -> Read<Word> {
        let start = self.at;
        if self.at_quote() {
            return Ok(Word::Quoted(self.literal()?, self.since(start)));
        }
        let text = self.eat_while(|next| !is_blank(next) && next != '\n' && !stops.contains(&next));
        if text.is_empty() {
            return self.expected("a token or a name", "for example, `%prec NEG`");
        }
        Ok(Word::Bare(Name { text: text.to_owned(), span: self.since(start) }))
    }
}
