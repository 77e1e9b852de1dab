//! An expression over characters as a regex, and back.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

use crate::expr::{Count, EMPTY, Expr, NEVER};
use ll1gen_grammar::Case;
use ll1gen_grammar::diagnostic::Span;

/// How tightly a piece of a regex holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Grip {
    Choice,
    Sequence,
    Atom,
}

/// As it stands in a `%token` line. `expr` has no names.
pub fn spelt(expr: &Expr) -> String {
    match expr {
        Expr::Literal(..) => crate::print::symbol(expr),
        _ => format!("/{}/", regex(expr)),
    }
}

pub fn regex(expr: &Expr) -> String {
    piece(expr, Grip::Choice)
}

fn piece(expr: &Expr, needed: Grip) -> String {
    let (text, grip) = match expr {
        Expr::Literal(text, case) => {
            let letters = String::from_iter(text.chars().map(|it| letter(it, r"\.+*?()|[]{}^$/")));
            match case {
                Case::Ignored => (format!("(?i:{letters})"), Grip::Atom),
                Case::Exact if text.chars().count() == 1 => (letters, Grip::Atom),
                Case::Exact => (letters, Grip::Sequence),
            }
        }
        Expr::Class(set) => (class(set), Grip::Atom),
        Expr::Pattern(text) => {
            let is_class = parse(text).is_some_and(|it| matches!(it.kind(), HirKind::Class(_)))
                && text.starts_with('[');
            (
                with_escaped_slashes(text),
                if is_class && !text.contains('|') { Grip::Atom } else { Grip::Choice },
            )
        }
        Expr::Sequence(parts) => {
            (parts.iter().map(|it| piece(it, Grip::Sequence)).collect(), Grip::Sequence)
        }
        Expr::Choice(all) if !all.is_empty() => {
            (Vec::from_iter(all.iter().map(regex)).join("|"), Grip::Choice)
        }
        Expr::Repeat(inner, Count { min, max, lazy }) => {
            let operator = match (min, max) {
                (0, Some(1)) => "?".to_owned(),
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (_, None) => format!("{{{min},}}"),
                (_, Some(max)) => format!("{{{min},{max}}}"),
            };
            (
                format!("{}{operator}{}", piece(inner, Grip::Atom), lazy.map_or("", |_| "?")),
                Grip::Sequence,
            )
        }
        _ => (r"[^\s\S]".to_owned(), Grip::Atom),
    };
    if grip < needed { format!("({text})") } else { text }
}

fn with_escaped_slashes(text: &str) -> String {
    let (mut escaped, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        escaped.extend((letter == '/').then_some('\\').into_iter().chain([letter]));
        escaped.extend((letter == '\\').then(|| letters.next()).flatten());
    }
    escaped
}

pub fn letter(letter: char, special: &str) -> String {
    match letter {
        '\n' | '\r' | '\t' => letter.escape_default().to_string(),
        _ if special.contains(letter) => format!("\\{letter}"),
        ' '..='~' => letter.to_string(),
        '\0'..='\u{FF}' => format!("\\x{:02X}", u32::from(letter)),
        _ => format!("\\u{{{:X}}}", u32::from(letter)),
    }
}

pub fn in_class(it: char) -> String {
    letter(it, r"\[]^-&~/")
}

fn class(set: &ClassUnicode) -> String {
    let mut rest = set.clone();
    rest.negate();
    // The gap of the surrogates comes out as its two neighbours.
    rest.difference(set);
    let inside = |set: &ClassUnicode| {
        String::from_iter(set.iter().map(|range| match range.len() {
            1 => in_class(range.start()),
            2 => in_class(range.start()) + &in_class(range.end()),
            _ => format!("{}-{}", in_class(range.start()), in_class(range.end())),
        }))
    };
    match set.ranges() {
        _ if rest.ranges().is_empty() => "(?s:.)".to_owned(),
        [only] if only.len() == 1 => letter(only.start(), r"\.+*?()|[]{}^$/"),
        [.., last] if last.end() == char::MAX && inside(&rest).len() < inside(set).len() => {
            format!("[^{}]", inside(&rest))
        }
        _ => format!("[{}]", inside(set)),
    }
}

pub fn parse(text: &str) -> Option<Hir> {
    regex_syntax::ParserBuilder::new().nest_limit(90).build().parse(text).ok()
}

/// A regex as a token can have it: on one line, and never empty. `None` if it is no regex, or has an anchor.
pub fn token_of(text: &str) -> Option<Expr> {
    let hir = parse(text).filter(|it| it.properties().look_set().is_empty())?;
    let is_fit = hir.properties().minimum_len() != Some(0) && !text.contains(['\n', '\r']);
    Some(match (hir.kind(), text.strip_suffix('*').and_then(parse).as_ref().map(Hir::kind)) {
        (HirKind::Literal(_), _) => of_hir(&hir),
        _ if is_fit => Expr::Pattern(text.to_owned()),
        (HirKind::Repetition(_), Some(HirKind::Class(_))) => {
            Expr::Pattern(format!("{}+", &text[..text.len() - 1]))
        }
        _ => of_hir(&hir).nonempty(),
    })
}

fn of_hir(hir: &Hir) -> Expr {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => EMPTY,
        HirKind::Literal(bytes) => Expr::literal(String::from_utf8_lossy(&bytes.0)),
        HirKind::Class(Class::Unicode(set)) => Expr::of_class(set.clone()),
        HirKind::Class(Class::Bytes(set)) => set.to_unicode_class().map_or(NEVER, Expr::of_class),
        HirKind::Repetition(it) => of_hir(&it.sub).repeat(Count {
            min: it.min,
            max: it.max,
            lazy: (!it.greedy).then(Span::default),
        }),
        HirKind::Capture(it) => of_hir(&it.sub),
        HirKind::Concat(parts) => Expr::sequence(parts.iter().map(of_hir)),
        HirKind::Alternation(all) => Expr::choice(all.iter().map(of_hir)),
    }
}
