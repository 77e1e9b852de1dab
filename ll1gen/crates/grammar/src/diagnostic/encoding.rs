//! Bytes to text, however an editor saved them.

/// How some bytes were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, UTF-16 or UTF-32, without a fault.
    Unicode,
    /// Not UTF-8, so each byte is one character. `first` is the offset in the text of the first
    /// character that rests on this guess.
    Windows1252 { first: usize },
    /// Unicode with invalid bytes, which became U+FFFD; the first is at this offset in the text.
    Damaged { first: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
}

/// Decodes a file and drops its byte-order mark. Line ends stay as they are.
pub fn decode(bytes: &[u8]) -> Decoded {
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
        Err(error) => Encoding::Damaged { first: error.valid_up_to() },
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

/// What Windows-1252 makes of a textbook's signs in other code pages.
const MISREADINGS: [(&str, char, &str); 17] = [
    ("å", 'ε', "Greek"),
    ("ë", 'λ', "Greek"),
    ("œ", 'ε', "Greek DOS"),
    ("Þ", 'ε', "Greek DOS"),
    ("î", 'ε', "DOS"),
    ("¥å", 'ε', "Korean"),
    ("¥ë", 'λ', "Korean"),
    ("¡æ", '→', "Korean"),
    ("¦Å", 'ε', "Chinese or Japanese"),
    ("¦Ë", 'λ', "Chinese or Japanese"),
    ("¡ú", '→', "Chinese"),
    ("£`", 'ε', "Chinese"),
    ("¡÷", '→', "Chinese"),
    ("ƒÃ", 'ε', "Japanese"),
    ("ƒÉ", 'λ', "Japanese"),
    ("\u{81}¨", '→', "Japanese"),
    ("¢ª", '→', "Japanese"),
];

/// Text read as Windows-1252 that is more likely a sign in another code page.
pub(super) struct Misreading {
    pub offset: usize,
    pub found: &'static str,
    pub meant: char,
    pub script: &'static str,
}

/// The first in a rule. An `å` counts only if it stands alone and unquoted, as `ε` would.
pub(super) fn misreading(text: &str) -> Option<Misreading> {
    let is_gap =
        |next: Option<char>| next.is_none_or(|it| it.is_whitespace() || "|>=/.,;".contains(it));
    let lines = text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((*end - line.len(), line.split("//").next()?))
    });
    let mut rules = lines.filter(|(_, line)| !line.trim_start().starts_with('%'));
    rules.find_map(|(start, line)| {
        let mut wide = line.char_indices().filter(|(_, letter)| !letter.is_ascii());
        wide.find_map(|(at, _)| {
            let (before, rest) = line.split_at(at);
            let &(found, meant, script) = MISREADINGS.iter().find(|it| rest.starts_with(it.0))?;
            let is_alone =
                is_gap(before.chars().next_back()) && is_gap(rest[found.len()..].chars().next());
            let offset = start + at;
            (is_alone || meant == '→').then_some(Misreading { offset, found, meant, script })
        })
    })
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
