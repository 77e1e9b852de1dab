//! Precedence climbing over bytes, with no tokens. Each operator is read once.

use super::checksum::{Op, atom, infix, prefix};

const DEPTH_LIMIT: usize = 512;

pub fn parse(text: &str) -> Option<u64> {
    let mut parser = Parser { text, at: 0, operator: None };
    let value = parser.expression(0, 0)?;
    (parser.at == text.len()).then_some(value)
}

struct Parser<'text> {
    text: &'text str,
    at: usize,
    /// The operator that was read after the latest operand, and its level.
    operator: Option<(Op, u8)>,
}

impl Parser<'_> {
    /// An operand, and all that follows it with operators above `floor`.
    fn expression(&mut self, floor: u8, depth: usize) -> Option<u64> {
        let mut left = self.operand(depth)?;
        self.operator = self.infix_operator();
        while let Some((op, level)) = self.operator
            && level > floor
        {
            left = infix(left, op, self.expression(level, depth)?);
        }
        Some(left)
    }

    #[inline(always)]
    fn operand(&mut self, depth: usize) -> Option<u64> {
        self.skip_space();
        let start = self.at;
        match self.text.as_bytes().get(start)? {
            b'0'..=b'9' => self.skip_while(|byte| byte.is_ascii_digit()),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
            }
            &opener => return self.nested(opener, depth + 1),
        }
        Some(atom(&self.text[start..self.at]))
    }

    fn nested(&mut self, opener: u8, depth: usize) -> Option<u64> {
        self.at += 1;
        match opener {
            _ if depth > DEPTH_LIMIT => None,
            b'-' => Some(prefix(Op::Negate, self.operand(depth)?)),
            b'!' => Some(prefix(Op::Not, self.operand(depth)?)),
            b'(' => {
                let value = self.expression(0, depth)?;
                let closer = *self.text.as_bytes().get(self.at)?;
                self.at += 1;
                (closer == b')').then_some(value)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn infix_operator(&mut self) -> Option<(Op, u8)> {
        self.skip_space();
        let (op, level, length) = match self.text.as_bytes()[self.at..] {
            [b'|', b'|', ..] => (Op::Or, 1, 2),
            [b'&', b'&', ..] => (Op::And, 2, 2),
            [b'=', b'=', ..] => (Op::Equal, 3, 2),
            [b'!', b'=', ..] => (Op::Unequal, 3, 2),
            [b'<', b'=', ..] => (Op::AtMost, 4, 2),
            [b'>', b'=', ..] => (Op::AtLeast, 4, 2),
            [b'<', ..] => (Op::Less, 4, 1),
            [b'>', ..] => (Op::Greater, 4, 1),
            [b'+', ..] => (Op::Add, 5, 1),
            [b'-', ..] => (Op::Subtract, 5, 1),
            [b'*', ..] => (Op::Multiply, 6, 1),
            [b'/', ..] => (Op::Divide, 6, 1),
            _ => return None,
        };
        self.at += length;
        Some((op, level))
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'));
    }

    #[inline(always)]
    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().take_while(|&&byte| test(byte)).count();
    }
}
