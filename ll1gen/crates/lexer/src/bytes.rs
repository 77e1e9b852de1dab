//! Patterns under `%input bytes`. The automaton reads characters, so a byte stands as the character
//! with its number, and `é` as the two for its UTF-8.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};
use regex_syntax::utf8::Utf8Sequences;

use ll1gen_grammar::{Case, Literal};

/// Only ASCII has a case.
pub(super) fn literal(literal: &Literal) -> Hir {
    let cases = |byte: u8| match literal.case {
        Case::Exact => [byte; 2],
        Case::Ignored => [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()],
    };
    Hir::concat(literal.text.bytes().map(|it| class(cases(it).map(|it| (it, it)))).collect())
}

pub(super) fn as_characters(hir: &Hir) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(as_characters).collect();
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => hir.clone(),
        HirKind::Literal(bytes) => {
            Hir::concat(bytes.0.iter().map(|&it| class([(it, it)])).collect())
        }
        HirKind::Class(Class::Bytes(bytes)) => class(bytes.iter().map(|it| (it.start(), it.end()))),
        HirKind::Class(Class::Unicode(letters)) => {
            let sequences = letters.iter().flat_map(|it| Utf8Sequences::new(it.start(), it.end()));
            let words = sequences.map(|it| {
                Hir::concat(it.as_slice().iter().map(|it| class([(it.start, it.end)])).collect())
            });
            Hir::alternation(words.collect())
        }
        HirKind::Repetition(repetition) => Hir::repetition(Repetition {
            sub: Box::new(as_characters(&repetition.sub)),
            ..*repetition
        }),
        HirKind::Capture(capture) => {
            let mut capture = capture.clone();
            *capture.sub = as_characters(&capture.sub);
            Hir::capture(capture)
        }
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(branches) => Hir::alternation(all(branches)),
    }
}

/// The last byte takes all the characters beyond it, so that `[^"]` is "any but a quote" here too.
fn class(ranges: impl IntoIterator<Item = (u8, u8)>) -> Hir {
    let last = |byte: u8| if byte == u8::MAX { char::MAX } else { byte.into() };
    let ranges =
        ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low.into(), last(high)));
    Hir::class(Class::Unicode(ClassUnicode::new(ranges)))
}
