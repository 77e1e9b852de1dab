//! Finds the ends of the code and the types that stand in other tools' grammars, for `scan`.

/// What an apostrophe may start.
#[derive(Clone, Copy, PartialEq)]
pub enum Quotes {
    /// One character, as in C, or else a lifetime.
    Characters,
    /// A string, as in Python.
    Strings,
}

fn quoted_len(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    while *bytes.get(at)? != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// The offset and text of each string, comment, word and other character.
pub fn pieces(text: &str, quotes: Quotes) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (at, &text[at..]);
        let first = rest.chars().next()?;
        let word = rest.len()
            - rest.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_').len();
        let near = || {
            &rest[..rest
                .char_indices()
                .take(80)
                .find(|it| it.1 == '\n')
                .map_or(rest.char_indices().nth(80).map_or(rest.len(), |it| it.0), |it| it.0)]
        };
        let len = match first {
            '/' if rest.starts_with("//") => rest.find('\n').or(Some(rest.len())),
            '/' if rest.starts_with("/*") => {
                rest[2..].find("*/").map(|it| it + 4).or(Some(rest.len()))
            }
            '"' => quoted_len(rest).or(Some(rest.len())),
            '\'' if quotes == Quotes::Strings
                || rest.starts_with("'\\")
                || rest.chars().nth(2) == Some('\'') =>
            {
                quoted_len(near())
            }
            'r' if word == 1 => raw_len(rest),
            _ => None,
        };
        at += len.unwrap_or(word.max(first.len_utf8()));
        Some((start, &text[start..at]))
    })
}

/// Of Rust's `r#".."#`.
pub fn raw_len(text: &str) -> Option<usize> {
    let body = text[1..].trim_start_matches('#').strip_prefix('"')?;
    let closer = format!("\"{}", "#".repeat(text.len() - body.len() - 2));
    Some(body.find(&closer).map_or(text.len(), |it| text.len() - body.len() + it + closer.len()))
}

fn balanced(text: &str, [open, close]: [&str; 2], quotes: Quotes) -> Option<usize> {
    let mut depth = 0;
    pieces(text, quotes).find_map(|(at, piece)| {
        let is_arrow = piece == ">" && text[..at].ends_with('-');
        depth += i32::from(piece == open) - i32::from(piece == close && !is_arrow);
        (depth == 0 && piece == close).then_some(at + 1)
    })
}

pub fn block(text: &str) -> Option<usize> {
    balanced(text, ["{", "}"], Quotes::Characters)
}

pub fn block_in_any_language(text: &str) -> Option<usize> {
    balanced(text, ["{", "}"], Quotes::Strings)
}

pub fn attribute(text: &str) -> Option<usize> {
    balanced(text, ["[", "]"], Quotes::Characters)
}

pub fn tag(text: &str) -> Option<usize> {
    balanced(text, ["<", ">"], Quotes::Characters)
}

/// Up to the first of `ends` outside brackets, and less the space and comments before that.
fn until(text: &str, is_end: impl Fn(usize, &str) -> bool) -> Option<usize> {
    let (mut depth, mut len) = (0, 0);
    for (at, piece) in pieces(text, Quotes::Characters) {
        if depth == 0 && is_end(at, piece) {
            return Some(len);
        }
        depth += i32::from(matches!(piece, "(" | "[" | "{"))
            - i32::from(matches!(piece, ")" | "]" | "}"));
        if !(piece.trim().is_empty() || piece.starts_with("//") || piece.starts_with("/*")) {
            len = at + piece.len();
        }
    }
    None
}

/// From `=>` or `use`.
pub fn expression(text: &str) -> Option<usize> {
    until(text, |_, piece| matches!(piece, "," | ";" | ")" | "]" | "}"))
}

/// From the `->` of a grmtools rule to its colon.
pub fn rule_type(text: &str) -> Option<usize> {
    until(text, |at, piece| {
        piece == ":" && !text[at + 1..].starts_with(':') && !text[..at].ends_with(':')
    })
}

/// Rust's `code` as a block for an action of the type `ty`. There `?` and `return` would end the parse.
pub fn as_action(lets: &str, code: &str, ty: &str) -> String {
    let leaves = pieces(code, Quotes::Characters).any(|it| matches!(it.1, "?" | "return"));
    let inside = code.strip_prefix('{').filter(|_| block(code) == Some(code.len()));
    match inside {
        Some(_) if leaves => format!("{{ {lets}(|| -> {ty} {code})() }}"),
        None if leaves => format!("{{ {lets}(|| -> {ty} {{ {code} }})() }}"),
        Some(rest) => format!(
            "{{{}{rest}",
            Some(lets.trim_end())
                .filter(|it| !it.is_empty())
                .map_or(String::new(), |it| format!(" {it}"))
        ),
        None => format!("{{ {lets}{code} }}"),
    }
}

/// The text between the quotes, with the escapes of C, Java and Rust. `None` if one names no character.
pub fn unquoted(quoted: &str) -> Option<String> {
    let (mut text, mut rest) = (String::new(), &quoted[1..quoted.len() - 1]);
    while !rest.is_empty() {
        text.push(char::from_u32(next_letter(&mut rest))?);
    }
    Some(text)
}

/// Takes one character or escape from `rest`, which is not empty.
pub fn next_letter(rest: &mut &str) -> u32 {
    let mut letters = rest.chars();
    let first = letters.next().unwrap_or_default();
    let escaped = if first == '\\' { letters.next() } else { None };
    let (after, whole) = (letters.as_str(), *rest);
    *rest = after;
    let mut number = |text: &str, skipped: usize, radix: u32, most: usize| {
        let len = text.chars().take(most).take_while(|it| it.is_digit(radix)).count();
        let value = u32::from_str_radix(&text[..len], radix).ok()?;
        *rest = whole[whole.len() - text.len() + len..].get(skipped..)?;
        Some(value)
    };
    let value = match escaped {
        Some('u') if after.starts_with('{') => number(&after[1..], 1, 16, 8),
        Some('u') => number(after, 0, 16, 4),
        Some('x') => number(after, 0, 16, 2),
        Some('0'..='7') => number(&whole[1..], 0, 8, 3),
        _ => escaped.and_then(|it| "abtnvfr".find(it)).map(|it| it as u32 + 7),
    };
    value.unwrap_or(escaped.unwrap_or(first).into())
}
