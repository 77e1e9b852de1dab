//! Text back to bytes, as the file had them.

use ll1gen_grammar::diagnostic::decode;

type Encoder = fn(char) -> Option<Vec<u8>>;

const ENCODERS: [Encoder; 6] = [
    |it| Some(it.to_string().into_bytes()),
    |it| Some(it.encode_utf16(&mut [0; 2]).iter().flat_map(|it| it.to_le_bytes()).collect()),
    |it| Some(it.encode_utf16(&mut [0; 2]).iter().flat_map(|it| it.to_be_bytes()).collect()),
    |it| Some(u32::from(it).to_le_bytes().into()),
    |it| Some(u32::from(it).to_be_bytes().into()),
    // Windows-1252 has its own characters in one row only.
    |it| {
        Some(vec![
            u8::try_from(it)
                .ok()
                .or_else(|| (0x80..0xA0).find(|&byte| decode(&[byte]).text.starts_with(it)))?,
        ])
    },
];

/// `text` in the encoding of `old`, with its byte-order mark and its commonest line end. `None` if `old`
/// is not valid in any encoding.
pub fn saved_like(old: &[u8], text: &str) -> Option<Vec<u8>> {
    let before = decode(old).text;
    let [both, returns, feeds] = ["\r\n", "\r", "\n"].map(|it| before.matches(it).count());
    let ends = [(returns - both, "\r"), (both, "\r\n"), (feeds - both, "\n")];
    let text = text.replace('\n', ends.into_iter().max_by_key(|it| it.0)?.1);
    let mut forms = ENCODERS.iter().flat_map(|it| [(it, None), (it, Some('\u{FEFF}'))]);
    forms.find_map(|(encoder, mark)| {
        let encode = |text: &str| {
            mark.into_iter().chain(text.chars()).map(encoder).collect::<Option<Vec<_>>>()
        };
        (encode(&before)?.concat() == old).then(|| Some(encode(&text)?.concat()))?
    })
}
