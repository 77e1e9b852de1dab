//! From a literal or a regex as written to `regex-syntax`'s simple form.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{self, Class, Hir, HirKind};

use crate::{TooLarge, bytes, messages};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::{Input, Literal, Pattern};

/// Keeps the recursion over a pattern shallow.
const MAX_NESTING: u32 = 100;
const MAX_LENGTH: usize = 50_000;

pub(super) fn compile(pattern: &Pattern, input: Input, span: Span) -> Result<Hir, Box<Diagnostic>> {
    let hir = match pattern {
        Pattern::Literal(literal) if input == Input::Bytes => bytes::literal(literal),
        Pattern::Literal(literal) => literal_hir(literal),
        Pattern::Regex { source, .. } if input == Input::Bytes => {
            bytes::as_characters(&parse_regex(source, input, span)?)
        }
        Pattern::Regex { source, .. } => parse_regex(source, input, span)?,
    };
    if matches_empty(&hir) {
        return Err(messages::matches_empty(span).into());
    }
    Ok(hir)
}

/// `minimum_len` cannot tell: it has no answer once any part is an empty class.
fn matches_empty(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || matches_empty(&repetition.sub),
        HirKind::Capture(capture) => matches_empty(&capture.sub),
        HirKind::Concat(parts) => parts.iter().all(matches_empty),
        HirKind::Alternation(branches) => branches.iter().any(matches_empty),
    }
}

fn literal_hir(literal: &Literal) -> Hir {
    let letters = literal.letters().map(Class::Unicode).map(Hir::class);
    Hir::concat(letters.collect())
}

pub(super) fn parse_regex(source: &str, input: Input, span: Span) -> Result<Hir, Box<Diagnostic>> {
    if source.len() > MAX_LENGTH {
        return Err(TooLarge("50,000 bytes in a pattern").at(span).into());
    }
    let place = |inner: &ast::Span| {
        let offset = |position: ast::Position| (span.start() + position.offset).min(span.end());
        Span::new(offset(inner.start), offset(inner.end))
    };
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(MAX_NESTING).build();
    let mut ast = parser.parse(source).map_err(|error| match error.kind() {
        ast::ErrorKind::UnsupportedLookAround => messages::look_around(place(error.span())),
        ast::ErrorKind::UnsupportedBackreference => messages::back_reference(place(error.span())),
        kind => messages::bad_pattern(place(error.span()), kind),
    })?;
    prepare(&mut ast).map_err(|at| messages::anchor(place(&at)))?;
    let hir = hir::translate::TranslatorBuilder::new()
        .utf8(input == Input::Text)
        .unicode(input == Input::Text)
        .build()
        .translate(source, &ast);
    hir.map_err(|error| {
        Box::new(match error.kind() {
            hir::ErrorKind::UnicodeNotAllowed if input == Input::Bytes => {
                messages::not_bytes(place(error.span()))
            }
            hir::ErrorKind::InvalidUtf8 | hir::ErrorKind::UnicodeNotAllowed => {
                messages::not_unicode(place(error.span()))
            }
            kind => messages::bad_pattern(place(error.span()), kind),
        })
    })
}

/// Stops at the first anchor, and puts each repetition in a group of its own. Without that,
/// `regex-syntax` turns `<.*?>|<.*?;` into `<.*?[>;]`, which ends at whichever comes first.
fn prepare(ast: &mut Ast) -> Result<(), ast::Span> {
    match ast {
        Ast::Assertion(assertion) => Err(assertion.span),
        Ast::Group(group) => prepare(&mut group.ast),
        Ast::Concat(concat) => concat.asts.iter_mut().try_for_each(prepare),
        Ast::Alternation(alternation) => alternation.asts.iter_mut().try_for_each(prepare),
        Ast::Repetition(repetition) => {
            prepare(&mut repetition.ast)?;
            let span = repetition.span;
            *ast = Ast::group(ast::Group {
                span,
                kind: ast::GroupKind::CaptureIndex(span.end.offset as u32),
                ast: Box::new(std::mem::replace(ast, Ast::empty(span))),
            });
            Ok(())
        }
        _ => Ok(()),
    }
}
