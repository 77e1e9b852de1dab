//! The values of the two tokens that have one. The lexer has checked their form already.

use std::borrow::Cow;

/// The nearest `f64` to a JSON number; one that is too large becomes infinite.
///
/// # Panics
/// If `literal` is not a number.
#[inline]
pub fn number(literal: &str) -> f64 {
    literal.parse().expect("every JSON number is a float")
}

/// The text of a JSON string, given with its quotes. It is copied only if it has escapes.
/// Half of a surrogate pair, which RFC 8259 allows but Unicode does not, becomes U+FFFD.
///
/// # Panics
/// May panic if `literal` is not a JSON string.
#[inline]
pub fn string(literal: &str) -> Cow<'_, str> {
    let body = &literal[1..literal.len() - 1];
    if body.contains('\\') { Cow::Owned(unescape(body)) } else { Cow::Borrowed(body) }
}

fn unescape(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some(backslash) = rest.find('\\') {
        text.push_str(&rest[..backslash]);
        let (character, length) = escape(&rest[backslash..]);
        text.push(character);
        rest = &rest[backslash + length..];
    }
    text.push_str(rest);
    text
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn escape(text: &str) -> (char, usize) {
    match text.as_bytes()[1] {
        b'b' => ('\u{8}', 2),
        b'f' => ('\u{c}', 2),
        b'n' => ('\n', 2),
        b'r' => ('\r', 2),
        b't' => ('\t', 2),
        b'u' => {
            let units = [0, 6].into_iter().map_while(|at| code_unit(&text[at..]));
            let decoded = char::decode_utf16(units).next().and_then(Result::ok);
            let character = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
            (character, 6 * character.len_utf16())
        }
        itself => (char::from(itself), 2),
    }
}

fn code_unit(text: &str) -> Option<u16> {
    u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok()
}
