//! The interpreter's tokens, trees and moves, in the workbench's terms.

use super::Lexeme;
use super::input::{Detail, Input, InputError, Parse};
use super::trace::Move;
use super::tree::ParseTree;
use crate::interpret::{self, Interpreter, NeedsScan, Trace};
use ll1gen_grammar::Grammar;
use ll1gen_lexer::Lexer;
use ll1gen_plan::Parser;

pub fn lexemes<'a>(
    grammar: &Grammar,
    lexer: &Lexer,
    text: &'a str,
) -> Result<Vec<Lexeme<'a>>, NeedsScan> {
    let lexemes = interpret::tokens(grammar, lexer, text)?.into_iter().map(|token| Lexeme {
        terminal: interpret::terminal(token.kind),
        start: token.span.start as u32,
        text: &text[token.span],
    });
    Ok(lexemes.collect())
}

/// The repaired tree from the first entry, and every error.
pub fn parse<'a>(parser: &'a Parser, text: &'a str) -> Result<Parse<'a>, NeedsScan> {
    let grammar = &parser.grammar;
    let tree = Interpreter::new(parser).parse(grammar.entries[0], text)?;
    let errors = tree.errors().iter().map(|error| InputError {
        span: error.span(),
        message: error.to_string(),
        expected: error.expected().iter().copied().map(interpret::terminal).collect(),
        detail: Detail::Repaired(error.clone()),
    });
    Ok(Parse {
        errors: errors.collect(),
        trees: vec![ParseTree::Interpreted(tree, grammar)],
        has_more: false,
    })
}

pub fn trace(parser: &Parser, text: &str) -> Result<Trace, NeedsScan> {
    Interpreter::new(parser).trace(parser.grammar.entries[0], text)
}

/// A textbook's moves as far as the first error, then those of the recovery. `errors` are the text's.
pub fn moves(trace: Trace, input: Input<'_>, errors: &[InputError]) -> Vec<Move> {
    let Trace { plain, repaired } = trace;
    let repaired = repaired.unwrap_or_default();
    let is_sound =
        |(plain, repaired): &(&_, &_)| plain == repaired && **plain != interpret::Move::Error;
    let kept = plain.iter().zip(&repaired).take_while(is_sound).count();
    let mut moves: Vec<Move> = plain.into_iter().map(Move::from).collect();
    if !repaired.is_empty() && kept + 1 < moves.len() {
        moves.push(Move::Rewind { kept: kept as u32 });
    }
    let mut errors = errors.iter().enumerate();
    for &step in &repaired[kept..] {
        match (step == interpret::Move::Error).then(|| errors.next()).flatten() {
            None => moves.push(step.into()),
            Some((0, _)) => {}
            Some((_, error)) => {
                let is_before = |token: &Lexeme<'_>| token.span().end <= error.span.start;
                moves.push(Move::ErrorAt(input.tokens.partition_point(is_before) as u32));
            }
        }
    }
    moves
}

impl From<interpret::Move> for Move {
    fn from(step: interpret::Move) -> Self {
        match step {
            interpret::Move::Expand(production) => Self::Expand(production),
            interpret::Move::Match => Self::Match,
            interpret::Move::Accept => Self::Accept,
            interpret::Move::Error => Self::Error,
            interpret::Move::Insert => Self::Insert,
            interpret::Move::Drop => Self::Drop,
        }
    }
}
