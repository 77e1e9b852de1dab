//! Shows a place in the input: its line, with a caret under it.

use super::alloc::{format, string::String};
use super::tokens::Span;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";
/// How many characters of a long line are shown on each side of the caret.
const CONTEXT: usize = 80;
const MAX_QUOTED: usize = 30;

/// Safe on an input other than the one that was parsed.
fn clamp(input: &str, offset: usize) -> usize {
    (0..=offset.min(input.len())).rfind(|&at| input.is_char_boundary(at)).unwrap_or(0)
}

/// A byte-order mark is no part of the first line, as editors do not show it.
fn line_start(input: &str, offset: usize) -> usize {
    match input[..offset].rfind('\n') {
        Some(newline) => newline + 1,
        None if input[..offset].starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len(),
        None => 0,
    }
}

pub fn line_col(input: &str, offset: usize) -> (usize, usize) {
    let offset = clamp(input, offset);
    let start = line_start(input, offset);
    let newlines = input[..start].bytes().filter(|&byte| byte == b'\n').count();
    (newlines + 1, input[start..offset].chars().count() + 1)
}

pub fn show(name: &str, input: &str, span: &Span, label: &str) -> String {
    let mut start = clamp(input, span.start);
    // The end of input is best seen just after the last text, not on a blank line.
    if start == input.len() && input[line_start(input, start)..].trim().is_empty() {
        start = input.trim_end().len();
    }
    let (line, column) = line_col(input, start);
    let place = format!("{name}{}{line}:{column}", if name.is_empty() { "" } else { ":" });
    let number = format!("{line}");
    let margin = " ".repeat(number.len());

    let before = &input[line_start(input, start)..start];
    let cut = before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, _)| at);
    let before = format!("{}{}", if cut > 0 { "…" } else { "" }, printable(&before[cut..]));
    let rest = input[start..].lines().next().unwrap_or("");
    let kept = rest.char_indices().nth(CONTEXT).map_or(rest.len(), |(at, _)| at);
    let after = format!("{}{}", printable(&rest[..kept]), if kept < rest.len() { "…" } else { "" });
    let marked = printable(&rest[..kept.min(clamp(input, span.end).saturating_sub(start))]);

    let carets =
        format!("{}{} {label}", " ".repeat(width(&before)), "^".repeat(width(&marked).max(1)));
    let source = format!("{number} | {before}{after}");
    format!(
        "{margin}--> {place}\n{margin} |\n{}\n{margin} | {}",
        source.trim_end(),
        carets.trim_end()
    )
}

/// A token's text in backticks, on one line and not too long.
pub fn quoted(text: &str) -> String {
    let mut quoted = String::from("`");
    for (count, letter) in text.chars().enumerate() {
        match letter {
            _ if count == MAX_QUOTED => return quoted + "…`",
            _ if letter == ' ' || is_visible(letter) => quoted.push(letter),
            _ => quoted.extend(letter.escape_default()),
        }
    }
    quoted + "`"
}

pub fn is_visible(letter: char) -> bool {
    matches!(letter, '"' | '\'' | '\\') || (letter != ' ' && letter.escape_debug().len() == 1)
}

/// Without what would move a terminal's cursor or turn its text around.
fn printable(text: &str) -> String {
    let is_disruptive =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace('\t', "    ").replace(is_disruptive, "\u{FFFD}")
}

/// Terminal columns, for the common wide and zero-width characters.
#[rustfmt::skip]
fn width(text: &str) -> usize {
    let (mut total, mut previous) = (0, ('\0', 0));
    for letter in text.chars() {
        let columns = match u32::from(letter) {
            // Joined emoji are drawn as one, and a variation selector makes an emoji of a symbol.
            _ if previous.0 == '\u{200D}' => 0,
            0xFE0F => usize::from(previous.1 == 1),
            0xAD | 0x300..=0x36F | 0x483..=0x489 | 0x591..=0x5BD | 0x610..=0x61A | 0x64B..=0x65F
            | 0xE31 | 0xE34..=0xE3A | 0xE47..=0xE4E | 0x1160..=0x11FF | 0x1AB0..=0x1AFF
            | 0x1DC0..=0x1DFF | 0x200B..=0x200F | 0x2060..=0x2064 | 0x20D0..=0x20FF
            | 0x3099..=0x309A | 0xFE00..=0xFE0E | 0xFE20..=0xFE2F | 0xFEFF | 0x1F3FB..=0x1F3FF
            | 0xE0000..=0xE01EF => 0,
            0x1100..=0x115F | 0x2E80..=0x303E | 0x3041..=0xA4CF | 0xAC00..=0xD7A3
            | 0xF900..=0xFAFF | 0xFE30..=0xFE6F | 0xFF01..=0xFF60 | 0xFFE0..=0xFFE6
            | 0x20000..=0x3FFFD | 0x231A..=0x231B | 0x23E9..=0x23EC | 0x23F0 | 0x23F3
            | 0x2614..=0x2615 | 0x2648..=0x2653 | 0x26A1 | 0x26AA..=0x26AB | 0x26BD..=0x26BE
            | 0x26C4..=0x26C5 | 0x26D4 | 0x2705 | 0x270A..=0x270B | 0x2728 | 0x274C | 0x274E
            | 0x2753..=0x2755 | 0x2757 | 0x2795..=0x2797 | 0x2B1B..=0x2B1C | 0x2B50
            | 0x1F191..=0x1F19A | 0x1F200..=0x1F64F | 0x1F680..=0x1F6FF | 0x1F7E0..=0x1F7F0
            | 0x1F90C..=0x1FAFF => 2,
            _ => 1,
        };
        total += columns;
        previous = (letter, columns);
    }
    total
}
