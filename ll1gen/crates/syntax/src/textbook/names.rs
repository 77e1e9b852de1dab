//! How textbooks spell names.

use crate::limits;
use crate::reader::{is_blank, is_name_character, prefix_len};

/// Terminals that compact grammars spell with several letters.
const USUAL_WORDS: &str = "and array begin bool boolean break call case char const def digit div \
    do double else elif empty end endif eof eps expr false float for fun func function id ident \
    identifier if int integer lambda let letter mod name nil not null num number op or other print read real relop \
    repeat return stmt str string then true type until var void while write xor";

pub(super) fn is_usual(word: &str) -> bool {
    word.len() > 1 && USUAL_WORDS.split(' ').any(|usual| usual.eq_ignore_ascii_case(word))
}

pub(super) fn is_epsilon(word: &str) -> bool {
    r"ε ϵ ɛ 𝜀 𝜖 λ 𝜆 epsilon \epsilon \varepsilon \lambda".split(' ').any(|it| it == word)
}

pub(super) fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '′' | '’' | '″' | '‴' | '´' | 'ʹ' | 'ʼ')
}

pub(super) fn is_digit(character: char) -> bool {
    matches!(character, '0'..='9' | '₀'..='₉')
}

pub(super) fn is_word_character(character: char) -> bool {
    is_name_character(character) && character != '·' || is_digit(character)
}

/// Whether the character can go on with a name.
pub(super) fn is_name_part(character: char) -> bool {
    is_word_character(character) || is_prime(character)
}

/// The length of the `<name>` that starts `text`, with the primes after it.
pub(super) fn angle_name_len(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<').or(text.strip_prefix('⟨'))?;
    let is_inner = |next| is_name_part(next) || is_blank(next) || next == '-';
    let (len, closer) =
        inner.char_indices().take(limits::TEXTBOOK_NAME).find(|&(_, next)| !is_inner(next))?;
    let name = &inner[..len];
    let is_name = name.starts_with(char::is_alphabetic) && name.ends_with(is_name_part);
    let after = &inner[len + closer.len_utf8()..];
    (is_name && matches!(closer, '>' | '⟩'))
        .then(|| text.len() - after.len() + prefix_len(after, is_prime))
}

/// The length of the name that starts `text`, as a left side may spell it: `E'`, `if-stmt`, `<a b>`.
pub(super) fn rule_name_len(text: &str) -> usize {
    if !text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return angle_name_len(text).unwrap_or(0);
    }
    let mut len = prefix_len(text, is_name_part);
    while let Some(more) =
        text[len..].strip_prefix('-').filter(|more| more.starts_with(is_word_character))
    {
        len += 1 + prefix_len(more, is_name_part);
    }
    len
}

/// The name as it is printed: one kind of prime, of bracket and of space.
pub(super) fn canonical(name: &str) -> String {
    let mut text = String::new();
    for character in name.chars() {
        match character {
            '″' => text += "''",
            '‴' => text += "'''",
            '⟨' => text.push('<'),
            '⟩' => text.push('>'),
            _ if is_prime(character) => text.push('\''),
            _ if is_blank(character) && text.ends_with(' ') => {}
            _ if is_blank(character) => text.push(' '),
            _ => text.push(character),
        }
    }
    text
}

/// Equal for all spellings of one name: `Z2` and `Z₂`.
pub(super) fn key(name: &str) -> String {
    let lower = |character| match character {
        '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
        _ => character,
    };
    canonical(name).chars().map(lower).collect()
}

/// One capital, with primes or digits.
pub(super) fn is_short_name(name: &str) -> bool {
    let marks = name.strip_prefix(char::is_uppercase);
    marks.is_some_and(|marks| marks.chars().all(|mark| is_prime(mark) || is_digit(mark)))
}
