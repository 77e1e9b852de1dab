//! Bytes to text, however an editor saved them.

/// How some bytes were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// UTF-8, UTF-16 or UTF-32, without a fault.
    Unicode,
    /// Not UTF-8, so each byte is one character. `first` is the offset in the text of the first
    /// character that rests on this guess.
    Windows1252 { first: usize },
    /// Unicode with invalid bytes, which became U+FFFD; the first is at this offset in the text.
    Damaged { first: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decoded {
    pub text: String,
    pub encoding: Encoding,
}

/// Decodes a file and drops its byte-order mark. Line ends stay as they are.
pub(crate) fn decode(bytes: &[u8]) -> Decoded {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        _ if is_unmarked_utf16(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if is_unmarked_utf16(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        // A code page almost never spells a valid UTF-8 sequence by chance.
        _ if !bytes.is_ascii() && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) => {
            windows_1252(bytes)
        }
        _ => utf8(bytes),
    }
}

/// Whether most pairs of bytes are a character up to U+00FF, with the zero at index `high`.
fn is_unmarked_utf16(bytes: &[u8], high: usize) -> bool {
    let is_narrow = |pair: &&[u8]| pair[high] == 0 && pair[1 - high] != 0;
    bytes.len() >= 4
        && bytes.len().is_multiple_of(2)
        && bytes.chunks_exact(2).filter(is_narrow).count() * 4 > bytes.len()
}

fn utf8(bytes: &[u8]) -> Decoded {
    let encoding = match str::from_utf8(bytes) {
        Ok(_) => Encoding::Unicode,
        Err(error) => Encoding::Damaged {
            first: error.valid_up_to(),
        },
    };
    let text = String::from_utf8_lossy(bytes).into_owned();
    Decoded { text, encoding }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit));
    collect(characters.map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(characters: impl Iterator<Item = Option<char>>, left_over: &[u8]) -> Decoded {
    let mut text = String::new();
    let mut encoding = Encoding::Unicode;
    for character in characters.chain(left_over.first().map(|_| None)) {
        if character.is_none() && encoding == Encoding::Unicode {
            encoding = Encoding::Damaged { first: text.len() };
        }
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    Decoded { text, encoding }
}

fn windows_1252(bytes: &[u8]) -> Decoded {
    /// The bytes 0x80 to 0x9F; all others are their own code point.
    const SPECIAL: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž',
        '\u{8F}', '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}',
        'ž', 'Ÿ',
    ];
    let character = |&byte: &u8| match byte {
        0x80..0xA0 => SPECIAL[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    let first = bytes.iter().take_while(|byte| byte.is_ascii()).count();
    Decoded {
        text: bytes.iter().map(character).collect(),
        encoding: Encoding::Windows1252 { first },
    }
}
