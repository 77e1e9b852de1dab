//! The input, as UTF-8.

use super::alloc::borrow::Cow;

/// What the parser reads.
pub type Text = str;

/// Some editors start a file with it.
pub const BYTE_ORDER_MARK: Option<&Text> = Some("\u{FEFF}");

/// How many bytes of the input it stands for.
pub fn width(letter: char) -> usize {
    letter.len_utf8()
}

pub fn shown(text: &Text) -> Cow<'_, str> {
    text.into()
}

/// Where an offset of the input lies in what is `shown` of that.
pub fn shown_at(_: &Text, offset: usize) -> usize {
    offset
}
