//! Files as editors save them, and diagnostics as terminals show them.

use super::{cases, dump, grammar, read_text};
use crate::read;
use ll1gen_grammar::diagnostic::{Source, render_all};

const TEXT: &str = "E → T E′\nE′ → é T E′ | ε\nT → 𝑥\n";

#[test]
fn every_unicode_encoding_gives_the_same_text() {
    for text in [TEXT.to_owned(), TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r")] {
        let marked = format!("\u{FEFF}{text}");
        let utf32 = || marked.chars().map(u32::from);
        let mut files = vec![
            utf32().flat_map(u32::to_le_bytes).collect(),
            utf32().flat_map(u32::to_be_bytes).collect(),
        ];
        for text in [&text, &marked] {
            files.push(text.as_bytes().to_vec());
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for bytes in files {
            let (source, diagnostics) = Source::decode("g", &bytes);
            assert_eq!((source.text.as_str(), diagnostics), (TEXT, vec![]));
        }
    }
}

#[test]
fn a_doubtful_encoding_is_named_and_located() {
    let files: [(&[u8], _, _, _); 5] = [
        (b"S -> a\r\n | \x93\xE9\x94", "S -> a\n | “é”", "N0100", (2, 4)),
        (b"S \xE2\x86\x92 \xE9", "S → \u{FFFD}", "E0100", (1, 5)),
        (b"\xFF\xFES\0\0\xD8a\0", "S\u{FFFD}a", "E0100", (1, 2)),
        (b"\xFF\xFES\0a", "S\u{FFFD}", "E0100", (1, 2)),
        (b"PK\x03\x04\0\0\0\0\0", "", "E0100", (1, 1)),
    ];
    for (bytes, text, code, place) in files {
        let (source, diagnostics) = Source::decode("g", bytes);
        let [only] = &diagnostics[..] else { panic!("{diagnostics:?}") };
        let found = (&*source.text, only.code, source.line_col(only.primary.span.start()));
        assert_eq!(found, (text, code, place));
    }
}

#[test]
fn a_sign_from_another_code_page_is_a_warning() {
    let files: [(&[u8], _, _); 9] = [
        (b"// \xE1\xE2\r\nS -> a S | \xE5\r\n", "Greek code page, this is `ε`", (2, 12)),
        (b"S->\xEB|aS", "Greek code page, this is `λ`", (1, 4)),
        (b"S -> a S | \xEE", "DOS code page, this is `ε`", (1, 12)),
        (b"S -> a S | \xA5\xE5", "Korean code page, this is `ε`", (1, 12)),
        (b"S\xA1\xE6aS", "Korean code page, this is `→`", (1, 2)),
        (b"S -> a S | \xA6\xC5", "Japanese code page, this is `ε`", (1, 12)),
        (b"S -> a S | \x83\xC3", "Japanese code page, this is `ε`", (1, 12)),
        // These are Swedish and Norwegian.
        (b"S -> p\xE5 | \"\xE5\"", "the character you typed", (1, 7)),
        (b"S -> a // for \xE5 lese", "the character you typed", (1, 15)),
    ];
    for (bytes, label, place) in files {
        let (source, diagnostics) = Source::decode("g", bytes);
        let [only] = &diagnostics[..] else { panic!("{diagnostics:?}") };
        assert!(only.primary.text.ends_with(label), "{only:?}");
        assert_eq!(only.code == "W0100", label.contains("code page"));
        assert_eq!(source.line_col(only.primary.span.start()), place);
    }
}

#[test]
fn any_kind_of_space_separates_symbols() {
    let full = "%token N /1/ as 'n'\n%left '+'\n%param p : & mut u8\npub e : Vec < u8 > = l : e '+' N #a { l } | N ** ',' ;";
    let textbook = "%left + *\n1. E -> E + E | ( E ) %prec *\n   | <a b>\n<a b> ::= id";
    let without_spaces =
        |text: &str| dump::whole(&grammar(text)).split_whitespace().collect::<String>();
    for text in [full, textbook] {
        for space in ["\t", "\u{A0}", "\u{202F}", "\u{3000}", " \u{200B}"] {
            let spaced = text.replace(' ', space).replace('\n', &format!("{space}\n{space}\n"));
            assert_eq!(without_spaces(&spaced), without_spaces(text));
        }
    }
}

fn rendered(text: &str) -> String {
    render_all(&read_text(text).1, &Source::new("test.ll1", text), false)
}

#[test]
fn carets_stand_under_their_text() {
    // Before `x` come 4 columns of tab, and 14 of text with three wide characters.
    let shown = rendered("a =\r\n\t\"日本\" \"🎉\"   x ;");
    assert!(shown.contains("test.ll1:2:13\n"), "{shown}");
    assert!(shown.contains(&format!("  | {}^\n", " ".repeat(18))), "{shown}");
}

#[test]
fn control_and_direction_characters_are_never_printed() {
    let hazards = ['\u{1B}', '\u{7}', '\u{9B}', '\u{202E}', '\u{2066}', '\u{200F}', '\u{2028}'];
    for hazard in hazards {
        let text =
            format!("%left \"{hazard}\" \"{hazard}\"\na = x{hazard} {hazard} y ; // {hazard}");
        let source = Source::new(format!("a{hazard}.ll1"), &text);
        let shown = render_all(&read(&source).1, &source, false);
        assert!(shown.contains("error") && !shown.contains(hazard), "{shown:?}");
    }
}

#[test]
fn long_lines_and_long_lists_are_cut() {
    let filler = "/* 日本 é */ ".repeat(5_000);
    for text in [
        format!("a = {filler} x {filler} ;"),
        format!("a = {} ;", "x".repeat(50_000)),
        format!("a = ; {filler} a = ;"),
        format!("a = {{ {filler}\n{filler} }} b ;"),
    ] {
        let shown = rendered(&text);
        assert!(shown.contains('^') && shown.len() < 3_000, "{} bytes", shown.len());
    }
    assert!(rendered(&format!("a = {filler}x ;")).contains("test.ll1:1:55005\n"));
    let shown = rendered(&format!("a = {} ;", "x\n".repeat(200)));
    assert_eq!(shown.matches("error[").count(), 50);
    assert!(shown.contains("150 more"));
}

#[test]
fn colour_is_optional() {
    let (_, text) = cases().into_iter().find(|(name, _)| name == "bad_names").unwrap();
    let (source, first) = (Source::new("g", &text), &read_text(&text).1[0]);
    assert!(first.render(&source, true).contains('\u{1B}'));
    assert!(!first.render(&source, false).contains('\u{1B}'));
}
