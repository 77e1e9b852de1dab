//! Recursive descent over bytes, with no tokens. Strings and indentation go eight bytes at a time.

use std::borrow::Cow;

use json::Value;

const DEPTH_LIMIT: usize = 512;
/// Multiplying a byte by this repeats it across a word.
const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);

pub fn parse(text: &str) -> Option<Value<'_>> {
    let mut parser = Parser { text, at: 0 };
    let value = parser.value(0)?;
    parser.next_visible().is_none().then_some(value)
}

struct Parser<'text> {
    text: &'text str,
    at: usize,
}

impl<'text> Parser<'text> {
    #[inline(always)]
    fn value(&mut self, depth: usize) -> Option<Value<'text>> {
        match self.next_visible()? {
            b'"' => self.string().map(Value::String),
            b'-' | b'0'..=b'9' => self.number().map(Value::Number),
            b'[' if depth < DEPTH_LIMIT => self.array(depth + 1),
            b'{' if depth < DEPTH_LIMIT => self.object(depth + 1),
            b't' => self.keyword(b"true", Value::Bool(true)),
            b'f' => self.keyword(b"false", Value::Bool(false)),
            b'n' => self.keyword(b"null", Value::Null),
            _ => None,
        }
    }

    fn array(&mut self, depth: usize) -> Option<Value<'text>> {
        self.at += 1;
        let mut items = Vec::new();
        if !self.eat(b']') {
            items.push(self.value(depth)?);
            while self.eat(b',') {
                items.push(self.value(depth)?);
            }
            self.expect(b']')?;
        }
        Some(Value::Array(items))
    }

    fn object(&mut self, depth: usize) -> Option<Value<'text>> {
        self.at += 1;
        let mut members = Vec::new();
        if !self.eat(b'}') {
            loop {
                if self.next_visible()? != b'"' {
                    return None;
                }
                let key = self.string()?;
                self.expect(b':')?;
                members.push((key, self.value(depth)?));
                if !self.eat(b',') {
                    break;
                }
            }
            self.expect(b'}')?;
        }
        Some(Value::Object(members))
    }

    #[inline(always)]
    fn keyword(&mut self, word: &[u8], value: Value<'text>) -> Option<Value<'text>> {
        let is_there = self.rest().starts_with(word);
        self.at += word.len();
        is_there.then_some(value)
    }

    #[inline(always)]
    fn string(&mut self) -> Option<Cow<'text, str>> {
        let start = self.at;
        self.at += 1;
        loop {
            while let Some(word) = self.word() {
                let stops = string_stops(word);
                if stops != 0 {
                    self.at += stops.trailing_zeros() as usize / 8;
                    break;
                }
                self.at += 8;
            }
            let byte = self.peek()?;
            self.at += 1;
            match byte {
                b'"' => return Some(json::string(&self.text[start..self.at])),
                b'\\' => self.escape()?,
                ..b' ' => return None,
                _ => {}
            }
        }
    }

    fn escape(&mut self) -> Option<()> {
        self.at += match self.rest() {
            [b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 1,
            [b'u', digits @ ..] if digits.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 5,
            _ => return None,
        };
        Some(())
    }

    #[inline(always)]
    fn number(&mut self) -> Option<f64> {
        let start = self.at;
        self.at += usize::from(self.peek() == Some(b'-'));
        if self.peek() == Some(b'0') {
            self.at += 1;
        } else {
            self.digits()?;
        }
        if self.peek() == Some(b'.') {
            self.at += 1;
            self.digits()?;
        }
        if let Some(b'e' | b'E') = self.peek() {
            self.at += 1;
            self.at += usize::from(matches!(self.peek(), Some(b'+' | b'-')));
            self.digits()?;
        }
        Some(json::number(&self.text[start..self.at]))
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        let count = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        (count > 0).then_some(())
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8) -> Option<()> {
        self.eat(byte).then_some(())
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let is_there = self.next_visible() == Some(byte);
        self.at += usize::from(is_there);
        is_there
    }

    /// Skips whitespace and returns the byte after it.
    #[inline(always)]
    fn next_visible(&mut self) -> Option<u8> {
        loop {
            match self.peek()? {
                b' ' | b'\t' | b'\r' => self.at += 1,
                b'\n' => {
                    self.at += 1;
                    while let Some(word) = self.word() {
                        let spaces = (word ^ (EACH_BYTE * 0x20)).trailing_zeros() as usize / 8;
                        self.at += spaces;
                        if spaces < 8 {
                            break;
                        }
                    }
                }
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline(always)]
    fn word(&self) -> Option<u64> {
        self.rest().first_chunk().copied().map(u64::from_le_bytes)
    }

    #[inline(always)]
    fn rest(&self) -> &'text [u8] {
        &self.text.as_bytes()[self.at..]
    }
}

/// The lowest set bit is in the first byte of `word` that is a quote, a backslash or a control.
#[inline(always)]
fn string_stops(word: u64) -> u64 {
    let below = |word: u64, limit: u64| word.wrapping_sub(EACH_BYTE * limit) & !word;
    let equal = |byte: u8| below(word ^ (EACH_BYTE * u64::from(byte)), 1);
    (equal(b'"') | equal(b'\\') | below(word, 0x20)) & (EACH_BYTE * 0x80)
}
