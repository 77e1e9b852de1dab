//! Long brackets, such as `[==[ ... ]==]`. No pattern can say that both ends have as many `=`.

/// The length of the long string that starts `text`, or `None` if it is never closed.
pub fn long_string(text: &str) -> Option<usize> {
    let level = equals_signs(&text[1..]);
    let mut at = level + 2;
    loop {
        at += text[at..].find(']')? + 1;
        let found = equals_signs(&text[at..]);
        at += found;
        if found == level && text[at..].starts_with(']') {
            return Some(at + 1);
        }
    }
}

/// The same for a long comment, which is a long string after two dashes.
pub fn long_comment(text: &str) -> Option<usize> {
    Some(2 + long_string(&text[2..])?)
}

fn equals_signs(text: &str) -> usize {
    text.bytes().take_while(|&byte| byte == b'=').count()
}
