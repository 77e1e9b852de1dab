//! Rules in textbook notation. Lines are gathered first, since only all left sides together tell
//! where one symbol ends and the next begins.
//!
//! `line` cuts a line into chunks, and `words` cuts those into symbols: `aSb` is three if `S` has a
//! rule. `misreading` and `ebnf` then warn where the author may have meant something else.

mod ebnf;
mod line;
mod misreading;
mod names;
mod words;

use super::reader::Reader;
use super::tree::{Alternative, Case, Element, Form, Literal, Name, Rule, Symbol};
use crate::messages::{syntax, textbook as messages};
pub(super) use line::starts_rule;
use line::{ChunkKind, WrittenAlternative, WrittenRule};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use words::Vocabulary;

/// How many rules the note on split words shows.
const RULES_SHOWN: usize = 40;

/// One symbol or mark of an alternative.
#[derive(Clone, Copy)]
struct Piece<'a> {
    kind: PieceKind<'a>,
    /// As it is written.
    text: &'a str,
    span: Span,
}

#[derive(Clone, Copy, PartialEq)]
enum PieceKind<'a> {
    Rule(&'a str),
    Token(&'a str),
    /// A terminal without quotes.
    Bare,
    Quoted(&'a Literal),
    Empty,
    End,
    Greedy,
}

impl Piece<'_> {
    fn is_bare(&self, text: &str) -> bool {
        self.kind == PieceKind::Bare && self.text == text
    }

    fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is_bare(text))
    }

    fn is_rule(&self) -> bool {
        matches!(self.kind, PieceKind::Rule(_))
    }
}

/// An alternative, cut into pieces.
struct RightSide<'a> {
    rule: &'a str,
    written: &'a WrittenAlternative,
    pieces: Vec<Piece<'a>>,
}

/// The alternatives of each run of lines that define one rule.
fn by_rule<'r, 'a>(sides: &'r [RightSide<'a>]) -> impl Iterator<Item = &'r [RightSide<'a>]> {
    sides.chunk_by(|first, second| first.rule == second.rule)
}

/// Adds the rules to the file.
pub(super) fn add_rules(lines: &[WrittenRule], reader: &mut Reader) {
    let text = reader.text;
    let vocabulary = Vocabulary::new(text, lines, &reader.file, reader.spelling);
    let mut diagnostics = Vec::new();
    let (mut rules, mut sides, mut first_split) = (Vec::new(), Vec::new(), None);
    for written in lines {
        let name = vocabulary.rule(&written.name.text).unwrap_or(&written.name.text);
        let mut rule = Rule { doc: written.doc.clone(), ..Rule::default() };
        rule.name = Name { text: name.to_owned(), span: written.name.span };
        for written in &written.alternatives {
            let pieces = pieces(text, written, &vocabulary, &mut first_split);
            let side = RightSide { rule: name, written, pieces };
            rule.alternatives.push(side.alternative(&mut diagnostics));
            sides.push(side);
        }
        rules.push(rule);
    }
    let mut starts: Vec<_> = reader.file.starts.clone();
    for start in &mut starts {
        let bracketed = format!("<{}>", start.text);
        if let Some(name) = vocabulary.rule(&start.text).or(vocabulary.rule(&bracketed)) {
            start.text = name.to_owned();
        }
    }
    let start = starts.first().or(rules.first().map(|rule| &rule.name));
    check_ends(&sides, start.map_or("", |name| &name.text), &mut diagnostics);
    misreading::check(text, &sides, &vocabulary, reader.spelling, &mut diagnostics);
    ebnf::check(&sides, &vocabulary, &mut diagnostics);
    // A broken line would be missing from the note.
    let is_whole = !reader.diagnostics.iter().any(Diagnostic::is_error);
    if let Some(span) = first_split.filter(|_| is_whole) {
        diagnostics.push(messages::words_split(span, &as_read(&sides)));
    }
    reader.file.starts = starts;
    reader.file.rules.extend(rules);
    reader.diagnostics.extend(diagnostics);
}

fn pieces<'a>(
    text: &'a str,
    written: &'a WrittenAlternative,
    vocabulary: &Vocabulary<'a>,
    first_split: &mut Option<Span>,
) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    for chunk in &written.chunks {
        let (span, text) = (chunk.span, &text[chunk.span.range()]);
        let kind = match &chunk.kind {
            ChunkKind::Quoted(literal) => PieceKind::Quoted(literal),
            ChunkKind::Greedy => PieceKind::Greedy,
            ChunkKind::Empty => PieceKind::Empty,
            ChunkKind::Bare => {
                let words = vocabulary.split(text);
                *first_split = first_split.or((words.len() > 1).then_some(span));
                pieces.extend(words.into_iter().map(|word| {
                    let start = span.start() + (word.as_ptr().addr() - text.as_ptr().addr());
                    let span = Span::new(start, start + word.len());
                    Piece { kind: classify(word, vocabulary), text: word, span }
                }));
                continue;
            }
        };
        pieces.push(Piece { kind, text, span });
    }
    pieces
}

fn classify<'a>(word: &str, vocabulary: &Vocabulary<'a>) -> PieceKind<'a> {
    match (vocabulary.rule(word), vocabulary.token(word)) {
        (Some(rule), _) => PieceKind::Rule(rule),
        (_, Some(token)) => PieceKind::Token(token),
        _ if names::is_epsilon(word) => PieceKind::Empty,
        _ if word == "$" => PieceKind::End,
        _ => PieceKind::Bare,
    }
}

impl RightSide<'_> {
    fn span(&self) -> Span {
        let level = self.written.level.iter().map(|level| level.span());
        let spans = self.pieces.iter().map(|piece| piece.span).chain(level);
        spans.reduce(Span::to).unwrap_or(self.written.opener)
    }

    fn alternative(&self, diagnostics: &mut Vec<Diagnostic>) -> Alternative {
        let mut elements = Vec::new();
        let mut greedy = None;
        for piece in &self.pieces {
            let form = match piece.kind {
                PieceKind::Rule(name) | PieceKind::Token(name) => Form::Name(name.to_owned()),
                PieceKind::Quoted(literal) => Form::Literal(literal.clone()),
                PieceKind::Bare => {
                    Form::Literal(Literal { text: names::canonical(piece.text), case: Case::Exact })
                }
                PieceKind::Greedy => {
                    greedy = Some(piece.span);
                    continue;
                }
                PieceKind::Empty | PieceKind::End => continue,
            };
            let mut symbol = Symbol { form, span: piece.span };
            if let Some(mark) = greedy.take() {
                let span = mark.to(symbol.span);
                symbol = Symbol { form: Form::Greedy(Box::new(symbol)), span };
            }
            elements.push(Element { binding: None, symbol });
        }
        diagnostics.extend(greedy.map(syntax::greedy_without_token));
        let level = self.written.level.clone();
        Alternative { elements, level, span: self.span(), ..Alternative::default() }
    }
}

/// `$` may only end a start rule that nothing uses, where it says what holds anyway.
fn check_ends(sides: &[RightSide], start: &str, diagnostics: &mut Vec<Diagnostic>) {
    let mut pieces = sides.iter().flat_map(|side| &side.pieces);
    let start_use =
        pieces.find(|piece| piece.kind == PieceKind::Rule(start)).map(|piece| piece.span);
    for side in sides {
        for (index, piece) in side.pieces.iter().enumerate() {
            let ends_start = side.rule == start && index + 1 == side.pieces.len();
            if piece.kind == PieceKind::End && (!ends_start || start_use.is_some()) {
                diagnostics
                    .push(messages::misplaced_end(piece.span, start_use.filter(|_| ends_start)));
            }
        }
    }
}

/// The rules, with a space between any two symbols.
fn as_read(sides: &[RightSide]) -> Vec<String> {
    let words = |side: &RightSide| {
        let words = side.pieces.iter().map(|piece| match piece.kind {
            PieceKind::Rule(name) => name,
            PieceKind::Empty => "ε",
            _ => piece.text,
        });
        if side.pieces.is_empty() { "ε".to_owned() } else { Vec::from_iter(words).join(" ") }
    };
    let line = |rule: &[RightSide]| {
        format!("{} -> {}", rule[0].rule, Vec::from_iter(rule.iter().map(words)).join(" | "))
    };
    let mut lines: Vec<_> = by_rule(sides).take(RULES_SHOWN + 1).map(line).collect();
    if let Some(last) = lines.get_mut(RULES_SHOWN) {
        *last = "...".to_owned();
    }
    lines
}
