//! Where a piece of Rust ends. Only this scan can tell, as the text after it is not Rust.
//!
//! Brackets are counted outside Rust's strings, characters and comments: in `{ f("}") } | b`, the
//! block ends at the second `}`.

use crate::reader::{block_comment_len, is_blank, is_name_character};

/// What ends a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TypeEnd {
    /// The `=` of a rule.
    Equals,
    Line,
    /// The `)` of `scan(..)`.
    Parenthesis,
}

/// The offset and text of each word, literal, comment and other character. Stops at one that is
/// never closed.
fn pieces(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at;
        at += piece_len(&text[start..])?;
        Some((start, &text[start..at]))
    })
}

fn piece_len(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    let after_word = text.trim_start_matches(is_name_character);
    let word = &text[..text.len() - after_word.len()];
    match first {
        '/' if text.starts_with("//") => Some(text.find('\n').unwrap_or(text.len())),
        '/' if text.starts_with("/*") => block_comment_len(text),
        '-' if text.starts_with("->") => Some(2),
        '"' => quoted_len(text, b'"'),
        '\'' if text.starts_with("'\\") || text.chars().nth(2) == Some('\'') => {
            quoted_len(text, b'\'')
        }
        _ if matches!(word, "r" | "br" | "cr") => {
            let Some(body) = after_word.trim_start_matches('#').strip_prefix('"') else {
                return Some(word.len());
            };
            let closer = format!("\"{}", "#".repeat(after_word.len() - body.len() - 1));
            Some(text.len() - body.len() + body.find(&closer)? + closer.len())
        }
        _ => Some(word.len().max(first.len_utf8())),
    }
}

fn quoted_len(text: &str, quote: u8) -> Option<usize> {
    let mut at = 1;
    loop {
        match *text.as_bytes().get(at)? {
            b'\\' => at += 2,
            byte if byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The length of the block that starts `text`, braces included.
pub(crate) fn block_len(text: &str) -> Option<usize> {
    let mut depth = 0;
    pieces(text).find_map(|(offset, piece)| {
        depth += i32::from(piece == "{") - i32::from(piece == "}");
        (depth == 0).then_some(offset + 1)
    })
}

/// The length up to `%}`, which may also end a line that ends in a comment.
pub(crate) fn items_len(text: &str) -> Option<usize> {
    let mut after_comment = None;
    for (offset, piece) in pieces(text) {
        let rest = &text[offset..];
        if rest.starts_with("%}") {
            return Some(offset);
        } else if rest.starts_with("%{") {
            break;
        } else if piece.starts_with("//") && after_comment.is_none() {
            after_comment = piece.trim_end().strip_suffix("%}").map(|before| offset + before.len());
        }
    }
    after_comment
}

/// The length of the type that starts `text`, without the trivia after it. A broken one ends where
/// something comes that no type holds.
pub(crate) fn type_len(text: &str, end: TypeEnd) -> usize {
    let (mut angles, mut brackets, mut len) = (0_usize, 0_usize, 0);
    let (mut previous, mut before_equals) = ("", None);
    for (offset, piece) in pieces(text) {
        let is_trivia = piece.starts_with("//")
            || piece.starts_with("/*")
            || piece == "\n"
            || piece.starts_with(is_blank);
        match piece {
            "\n" if end != TypeEnd::Equals => break,
            _ if is_trivia => continue,
            "(" | "[" => brackets += 1,
            "{" if angles + brackets > 0 || previous == "!" => brackets += 1,
            ")" | "]" | "}" if brackets > 0 => brackets -= 1,
            "<" if brackets == 0 => angles += 1,
            ">" if brackets == 0 => angles = angles.saturating_sub(1),
            "=" if angles > 0 => before_equals = Some(len),
            "=" if brackets == 0 => break,
            ";" | "|" | "{" | "}" | ")" | "%" | "#" if brackets == 0 => break,
            _ if piece.starts_with('"') && previous != "extern" && brackets == 0 => break,
            _ if piece.len() > 1 && piece.starts_with('\'') && angles + brackets == 0 => break,
            _ => {}
        }
        previous = piece;
        len = offset + piece.len();
    }
    // With a `>` missing, the last `=` was the rule's and not that of `Item = u8`.
    before_equals.filter(|_| angles > 0).unwrap_or(len)
}

/// Turns no-break spaces and their kin between tokens, which Rust refuses, into as many plain
/// spaces as they have bytes, so that offsets stay right.
pub(super) fn with_plain_spaces(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for (_, piece) in pieces(text) {
        if !piece.is_ascii() && piece.chars().all(is_blank) {
            plain.extend(std::iter::repeat_n(' ', piece.len()));
        } else {
            plain += piece;
        }
    }
    plain += &text[plain.len()..];
    plain
}
