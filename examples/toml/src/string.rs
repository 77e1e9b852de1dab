//! The values of string tokens. The lexer has checked their form.

use crate::Problem;

pub fn literal(token: &str) -> String {
    body(token, "'''").to_owned()
}

pub fn basic(token: &str) -> Result<String, Problem> {
    let mut rest = body(token, "\"\"\"");
    let mut text = String::with_capacity(rest.len());
    while let Some(backslash) = rest.find('\\') {
        text += &rest[..backslash];
        rest = &rest[backslash..];
        let length = match rest.as_bytes()[1] {
            b'x' => 4,
            b'u' => 6,
            b'U' => 10,
            b' ' | b'\t' | b'\r' | b'\n' => {
                rest = rest[1..].trim_ascii_start();
                continue;
            }
            _ => 2,
        };
        text.push(unescape(&rest[..length])?);
        rest = &rest[length..];
    }
    Ok(text + rest)
}

/// Strips the quotes, and a line break right after long ones.
fn body<'a>(token: &'a str, long_quote: &str) -> &'a str {
    if !token.starts_with(long_quote) {
        return &token[1..token.len() - 1];
    }
    let body = &token[3..token.len() - 3];
    let after_break = body.strip_prefix('\n').or(body.strip_prefix("\r\n"));
    after_break.unwrap_or(body)
}

fn unescape(escape: &str) -> Result<char, Problem> {
    Ok(match escape {
        r"\b" => '\x08',
        r"\t" => '\t',
        r"\n" => '\n',
        r"\f" => '\x0C',
        r"\r" => '\r',
        r"\e" => '\x1B',
        r#"\""# => '"',
        r"\\" => '\\',
        _ => u32::from_str_radix(&escape[2..], 16)
            .ok()
            .and_then(char::from_u32)
            .ok_or_else(|| Problem::NoSuchCharacter(escape.to_owned()))?,
    })
}
