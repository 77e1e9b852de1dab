//! Runs the actions while the driver repairs the input. Each value is an `Option` here, and a spoiled
//! phrase has none.

use super::alloc::vec::Vec;
use super::driver::{Driver, Listener};
use super::error::{Error, SyntaxError};
use super::host::{ActionError, Reduction, Rule, Tables, TokenKind};
use super::input::Tokens;
use super::machine::{Event, Lexed, Stop, too_deep};
use super::text::Text;
use super::tokens::{Span, Token};

/// All that went wrong in one parse.
pub struct Report<E = ActionError> {
    pub slips: Vec<SyntaxError>,
    pub failures: Vec<(E, Span)>,
}

impl<ActionError> Report<ActionError> {
    pub fn new() -> Self {
        Self { slips: Vec::new(), failures: Vec::new() }
    }

    /// What a parse gives, unless it went too deep.
    pub fn unless_stopped<T>(&mut self, result: Result<T, Stop<ActionError>>) -> Option<T> {
        if let Err(Stop::Depth(span, limit)) = &result {
            let at = self.slips.partition_point(|it| it.span().start <= span.start);
            self.slips.insert(at, too_deep(span.clone(), *limit));
        }
        result.ok()
    }

    /// In the order of the input.
    pub fn errors(mut self) -> Vec<Error<ActionError>> {
        self.failures.sort_by_key(|it| it.1.start);
        let (mut errors, mut slips) = (Vec::new(), self.slips.into_iter().peekable());
        for (error, span) in self.failures {
            while let Some(slip) = slips.next_if(|it| it.span().start < span.start) {
                errors.push(Error::Syntax(slip));
            }
            errors.push(Error::Action { error, span });
        }
        errors.extend(slips.map(Error::Syntax));
        errors
    }
}

/// An action's value, if it did not fail.
#[inline(always)]
pub fn noted<T, E>(failures: &mut Vec<(E, Span)>, result: Result<T, E>, span: Span) -> Option<T> {
    result.map_err(|error| failures.push((error, span))).ok()
}

#[inline(always)]
pub fn append<T>(list: &mut Option<Vec<T>>, item: Option<T>) {
    match (&mut *list, item) {
        (Some(list), Some(item)) => list.push(item),
        _ => *list = None,
    }
}

/// Tells `on` and `tree` what the driver does.
pub fn with_repair<E>(
    (tables, entry): (&Tables, Rule),
    (input, tokens): (&Text, Tokens),
    (tree, slips): (&mut dyn Listener, &mut Vec<SyntaxError>),
    mut on: impl FnMut(&mut (), Event, Lexed) -> Result<bool, Stop<E>>,
) -> Result<(), Stop<E>> {
    let mut result = Ok(());
    let on = &mut |event, token| {
        result.is_ok() && on(&mut (), event, token).map_err(|stop| result = Err(stop)) == Ok(true)
    };
    let mut actions = Actions { on, tree, next: (TokenKind::Invalid, 0, 0), end: 0 };
    *slips = Driver::new(tables, entry, input, tokens).parse_and_repair(&mut actions);
    result
}

struct Actions<'a> {
    on: &'a mut dyn FnMut(Event, Lexed) -> bool,
    tree: &'a mut dyn Listener,
    next: Lexed,
    /// Of the last token, and so where one that is made up lies.
    end: usize,
}

impl Listener for Actions<'_> {
    fn look(&mut self, kind: TokenKind, span: Option<Span>) {
        self.next = span.map_or((kind, self.end, self.end), |it| (kind, it.start, it.end));
    }

    fn take(&mut self, kind: TokenKind, span: Option<Span>) {
        self.look(kind, span.clone());
        (self.on)(if span.is_some() { Event::Take } else { Event::Invent }, self.next);
        self.end = self.next.2;
        self.look(TokenKind::Invalid, None);
        self.tree.take(kind, span);
    }

    fn reduce(&mut self, reduction: Reduction) {
        (self.on)(Event::Reduce(reduction), self.next);
        self.tree.reduce(reduction);
    }

    #[cfg(not(without = "rust"))]
    fn ask(&mut self, test: u32) -> bool {
        (self.on)(Event::Ask(test), self.next)
    }

    fn discard(&mut self, token: &Token) {
        self.tree.discard(token);
    }

    fn skipped(&mut self, tokens: &[Token]) {
        self.tree.skipped(tokens);
    }
}
