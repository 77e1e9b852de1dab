//! A text, its tokens, and what any method makes of it: trees, or errors in words.

use std::ops::Range;

use crate::Progress;
use crate::general::expected_after;
use crate::interpret::{self, Interpreter, Move, NeedsScan, Token, Trace};
use crate::parse::{Ending, Lexeme, ParseTree};
use crate::spelling::end_last;
use crate::variant::declared;
use ll1gen_grammar::{Grammar, Notation, TerminalId};
use ll1gen_lexer::Lexer;
use ll1gen_plan::{Parser, token_name};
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
    /// The parser gave up, at no place in particular.
    Nothing,
    /// The source line, and the entries of the cell if that has a conflict.
    Place(Vec<String>),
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
        let error =
            |span, message, detail| InputError { span, message, expected: Vec::new(), detail };
        let has_more = matches!(ending, Ending::Stopped(_));
        let error = match ending {
            Ending::Accepted(derivation) => {
                return Parse {
                    trees: vec![derivation.tree(ran, self.tokens)],
                    ..Parse::default()
                };
            }
            Ending::Stuck(position) => self.syntax_error(position, written, progress),
            Ending::Conflict { position, cell, entries } => {
                let message = format!("the table cannot decide: {cell} has a conflict");
                error(self.span(position), message, Detail::Place(entries))
            }
            Ending::Stopped(limit) => {
                error(0..0, format!("parsing stopped at {limit}"), Detail::Nothing)
            }
        };
        Parse { trees: Vec::new(), errors: vec![error], has_more }
    }

    fn span(self, position: usize) -> Range<usize> {
        self.tokens.get(position).map_or(self.text.len()..self.text.len(), Lexeme::span)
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
        let found = self.tokens.get(position).map(|token| quoted(token.text));
        let found = found.unwrap_or_else(|| token_name(grammar, next));
        let message = match &names[..] {
            [] => format!("unexpected {found}"),
            [only] => format!("expected {only}, found {found}"),
            [others @ .., last] => {
                format!("expected {} or {last}, found {found}", others.join(", "))
            }
        };
        InputError {
            span: self.span(position),
            message,
            expected,
            detail: Detail::Place(Vec::new()),
        }
    }
}

/// The tokens that a parser sees.
pub fn lexemes<'a>(
    grammar: &Grammar,
    lexer: &Lexer,
    text: &'a str,
) -> Result<Vec<Lexeme<'a>>, NeedsScan> {
    Ok(as_lexemes(interpret::tokens(grammar, lexer, text)?, text))
}

/// The tokens as this parser reads them from its first entry, contextual ones too.
pub fn parsed_lexemes<'a>(parser: &Parser, text: &'a str) -> Result<Vec<Lexeme<'a>>, NeedsScan> {
    Ok(as_lexemes(Interpreter::new(parser).tokens(parser.grammar.entries[0], text)?, text))
}

fn as_lexemes(tokens: Vec<Token>, text: &str) -> Vec<Lexeme<'_>> {
    let lexeme = |token: Token| Lexeme {
        terminal: interpret::terminal(token.kind),
        start: token.span.start as u32,
        text: &text[token.span],
    };
    tokens.into_iter().map(lexeme).collect()
}

/// The repaired tree from the first entry, and every error.
pub fn repaired_parse<'a>(parser: &'a Parser, text: &'a str) -> Result<Parse<'a>, NeedsScan> {
    let grammar = &parser.grammar;
    let tree = Interpreter::new(parser).parse(grammar.entries[0], text)?;
    let errors = tree.errors().iter().map(|error| InputError {
        span: error.span(),
        message: error.to_string(),
        expected: error.expected().iter().copied().map(interpret::terminal).collect(),
        detail: Detail::Repaired(error.clone()),
    });
    let errors = errors.collect();
    Ok(Parse { errors, trees: vec![ParseTree::Interpreted(tree, grammar)], has_more: false })
}

/// A textbook's moves as far as the first error, then those of the recovery. `errors` are the text's.
pub fn repaired_moves(trace: Trace, input: Input<'_>, errors: &[InputError]) -> Vec<Move> {
    let Trace { plain: mut moves, repaired } = trace;
    let repaired = repaired.unwrap_or_default();
    let is_sound = |(plain, repaired): &(&_, &_)| plain == repaired && **plain != Move::Error;
    let kept = moves.iter().zip(&repaired).take_while(is_sound).count();
    if !repaired.is_empty() && kept + 1 < moves.len() {
        moves.push(Move::Rewind { kept: kept as u32 });
    }
    let mut errors = errors.iter().enumerate();
    for &step in &repaired[kept..] {
        match (step == Move::Error).then(|| errors.next()).flatten() {
            None => moves.push(step),
            Some((0, _)) => {}
            Some((_, error)) => {
                let is_before = |token: &Lexeme<'_>| token.span().end <= error.span.start;
                moves.push(Move::ErrorAt(input.tokens.partition_point(is_before) as u32));
            }
        }
    }
    moves
}
