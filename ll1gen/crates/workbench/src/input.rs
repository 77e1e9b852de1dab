//! The text of a parse, and what is wrong with it.

use std::ops::Range;

use super::earley::expected_after;
use super::spelling::end_last;
use super::tree::ParseTree;
use super::variant::declared;
use super::{Ending, Lexeme, Progress};
use crate::interpret;
use ll1gen_grammar::{Grammar, Notation, TerminalId};
use ll1gen_lexer::Lexer;
use ll1gen_plan::token_name;
use ll1gen_runtime::error::SyntaxError;
use ll1gen_runtime::snippet::quoted;

/// A message lists at most so many expected tokens.
const TOKENS_LISTED: usize = 8;

/// Without the final `$` that a textbook writes for the end of input, unless that is a token.
pub fn without_end_mark<'a>(text: &'a str, grammar: &Grammar, lexer: &Lexer) -> &'a str {
    let marked = text.trim_end();
    let Some(rest) = marked.strip_suffix('$') else {
        return text;
    };
    // A grammar that spells out the end has the last word, even if a pattern could match it.
    let mut literals = grammar.terminals.iter().filter_map(|t| t.literal.as_ref());
    if grammar.end_marked.is_some() && !literals.any(|literal| literal.text.ends_with('$')) {
        return rest.trim_end();
    }
    if grammar.notation != Notation::Textbook {
        return text;
    }
    let tokens = interpret::tokens(grammar, lexer, marked).unwrap_or_default();
    let mut invalid = (tokens.into_iter().rev())
        .take_while(|token| interpret::terminal(token.kind) == TerminalId::INVALID)
        .map(|token| token.span);
    let Some(mark) = invalid.next().filter(|span| span.start == rest.len()) else {
        return text;
    };
    // Under `%skip none`, the space that sets it off is no token either.
    let spaces = invalid.take_while(|span| text[span.clone()].trim().is_empty());
    &text[..spaces.last().unwrap_or(mark).start]
}

pub struct InputError {
    pub span: Range<usize>,
    pub message: String,
    pub expected: Vec<TerminalId>,
    pub detail: Detail,
}

/// What there is to show beside the message.
pub enum Detail {
    Place,
    /// The parser gave up, at no place in particular.
    Nothing,
    /// The entries of a cell with a conflict.
    Entries(Vec<String>),
    Repaired(SyntaxError),
}

/// What any method makes of a text.
#[derive(Default)]
pub struct Parse<'a> {
    /// With errors, there is a tree only if the method repairs.
    pub trees: Vec<ParseTree<'a>>,
    pub errors: Vec<InputError>,
    /// Whether a limit may have kept trees from being found.
    pub has_more: bool,
}

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub text: &'a str,
    pub tokens: &'a [Lexeme<'a>],
}

impl<'a> Input<'a> {
    /// The parser ran the grammar as written, or else a rewritten one.
    pub fn parse_of(
        self,
        ending: Ending,
        [written, ran]: [&'a Grammar; 2],
        progress: &dyn Progress,
    ) -> Parse<'a> {
        let error = match ending {
            Ending::Accepted(derivation) => {
                let trees = vec![derivation.tree(ran, self.tokens)];
                return Parse { trees, ..Parse::default() };
            }
            Ending::Stuck(position) => self.syntax_error(position, written, progress),
            Ending::Conflict { position, cell, entries } => InputError {
                span: self.span(position),
                message: format!("the table cannot decide: {cell} has a conflict"),
                expected: Vec::new(),
                detail: Detail::Entries(entries),
            },
            Ending::Stopped(limit) => InputError {
                span: 0..0,
                message: format!("parsing stopped at {limit}"),
                expected: Vec::new(),
                detail: Detail::Nothing,
            },
        };
        Parse {
            has_more: matches!(error.detail, Detail::Nothing),
            trees: Vec::new(),
            errors: vec![error],
        }
    }

    fn span(self, position: usize) -> Range<usize> {
        match self.tokens.get(position) {
            Some(token) => token.span(),
            None => self.text.len()..self.text.len(),
        }
    }

    fn syntax_error(
        self,
        position: usize,
        grammar: &Grammar,
        progress: &dyn Progress,
    ) -> InputError {
        // A method's own table may allow tokens that fail a few steps later.
        let expected =
            expected_after(&declared(grammar), self.tokens, position, progress).unwrap_or_default();
        let next = Lexeme::terminal_at(self.tokens, position);
        let expected: Vec<_> = end_last(&expected).filter(|&terminal| terminal != next).collect();
        let mut names = Vec::new();
        for name in expected.iter().map(|&it| token_name(grammar, it)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        if names.len() > TOKENS_LISTED {
            names[TOKENS_LISTED - 1] = format!("{} others", names.len() - TOKENS_LISTED + 1);
            names.truncate(TOKENS_LISTED);
        }
        let found = self
            .tokens
            .get(position)
            .map_or_else(|| token_name(grammar, next), |token| quoted(token.text));
        let message = match &names[..] {
            [] => format!("unexpected {found}"),
            [only] => format!("expected {only}, found {found}"),
            [others @ .., last] => {
                format!("expected {} or {last}, found {found}", others.join(", "))
            }
        };
        InputError { span: self.span(position), message, expected, detail: Detail::Place }
    }
}
