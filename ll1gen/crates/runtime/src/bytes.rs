//! The input, as bytes. Each counts as the character with its number, as in Latin-1.

use super::alloc::borrow::Cow;

/// What the parser reads.
pub type Text = [u8];

pub const BYTE_ORDER_MARK: Option<&Text> = None;

/// What `str` has.
pub trait Letters {
    fn as_bytes(&self) -> &[u8];

    fn chars(&self) -> impl DoubleEndedIterator<Item = char> {
        self.as_bytes().iter().map(|&byte| char::from(byte))
    }

    fn char_indices(&self) -> impl Iterator<Item = (usize, char)> {
        self.chars().enumerate()
    }

    fn is_char_boundary(&self, offset: usize) -> bool {
        offset <= self.as_bytes().len()
    }
}

impl Letters for Text {
    #[inline(always)]
    fn as_bytes(&self) -> &[u8] {
        self
    }
}

/// How many bytes of the input it stands for.
pub fn width(_: char) -> usize {
    1
}

pub fn shown(text: &Text) -> Cow<'_, str> {
    text.chars().collect()
}

/// Where an offset of the input lies in what is `shown` of that.
pub fn shown_at(input: &Text, offset: usize) -> usize {
    input.chars().take(offset).map(char::len_utf8).sum()
}
