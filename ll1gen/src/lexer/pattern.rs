//! From a literal or a regex as written to `regex-syntax`'s simple form.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{self, Class, ClassUnicode, ClassUnicodeRange, Hir};

use crate::diagnostic::messages::lexer as messages;
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Case, Literal, Pattern};

/// Keeps the recursion over a pattern shallow.
const MAX_NESTING: u32 = 100;
const MAX_LENGTH: usize = 50_000;

pub(super) struct Compiled {
    pub hir: Hir,
    /// It has a lazy repetition, so it ends at its first match.
    pub lazy: bool,
}

pub(super) fn compile(pattern: &Pattern, span: Span) -> Result<Compiled, Box<Diagnostic>> {
    let compiled = match pattern {
        Pattern::Literal(literal) => Compiled {
            hir: literal_hir(literal),
            lazy: false,
        },
        Pattern::Regex { source, .. } => parse_regex(source, span)?,
    };
    if compiled.hir.properties().minimum_len() == Some(0) {
        return Err(messages::matches_empty(span).into());
    }
    Ok(compiled)
}

/// Only upper and lower case count: full case folding would let `ſ` spell `select`.
fn literal_hir(literal: &Literal) -> Hir {
    if literal.case == Case::Exact {
        return Hir::literal(literal.text.as_bytes());
    }
    let letters = literal.text.chars().map(|letter| {
        let cases = [
            Vec::from_iter(letter.to_lowercase()),
            Vec::from_iter(letter.to_uppercase()),
        ];
        let single = cases.into_iter().filter(|case| case.len() == 1).flatten();
        let ranges = single
            .chain([letter])
            .map(|case| ClassUnicodeRange::new(case, case));
        Hir::class(Class::Unicode(ClassUnicode::new(ranges)))
    });
    Hir::concat(letters.collect())
}

pub(super) fn parse_regex(source: &str, span: Span) -> Result<Compiled, Box<Diagnostic>> {
    if source.len() > MAX_LENGTH {
        return Err(messages::too_large(span, "50,000 bytes in a pattern").into());
    }
    let place = |inner: &ast::Span| {
        let offset = |position: ast::Position| (span.start() + position.offset).min(span.end());
        Span::new(offset(inner.start), offset(inner.end))
    };
    let mut parser = ast::parse::ParserBuilder::new()
        .nest_limit(MAX_NESTING)
        .build();
    let ast = parser.parse(source).map_err(|error| match error.kind() {
        ast::ErrorKind::UnsupportedLookAround => messages::look_around(place(error.span())),
        ast::ErrorKind::UnsupportedBackreference => messages::back_reference(place(error.span())),
        kind => messages::bad_pattern(place(error.span()), kind),
    })?;
    let lazy =
        ast::visit(&ast, Features { lazy: false }).map_err(|at| messages::anchor(place(&at)))?;
    let hir = hir::translate::Translator::new()
        .translate(source, &ast)
        .map_err(|error| messages::bad_pattern(place(error.span()), error.kind()))?;
    Ok(Compiled { hir, lazy })
}

/// Finds lazy repetitions, and stops at the first anchor.
struct Features {
    lazy: bool,
}

impl ast::Visitor for Features {
    type Output = bool;
    type Err = ast::Span;

    fn finish(self) -> Result<bool, ast::Span> {
        Ok(self.lazy)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ast::Span> {
        match ast {
            Ast::Assertion(assertion) => return Err(assertion.span),
            Ast::Repetition(repetition) => self.lazy |= !repetition.greedy,
            _ => {}
        }
        Ok(())
    }
}
