//! The interpreter's tokens, trees and moves, in the workbench's terms.

use super::Lexeme;
use super::input::{Detail, Input, InputError, Parse};
use super::trace::Move;
use super::tree::{Label, ParseTree};
use crate::grammar::Grammar;
use crate::interpret::{self, Interpreter, NeedsScan, Node, Trace};
use crate::lexer::Lexer;
use crate::plan::Parser;
use crate::runtime::host::NodeKind;

pub(crate) fn lexemes<'a>(
    grammar: &Grammar,
    lexer: &Lexer,
    text: &'a str,
) -> Result<Vec<Lexeme<'a>>, NeedsScan> {
    let lexemes = interpret::tokens(grammar, lexer, text)?
        .into_iter()
        .map(|token| Lexeme {
            terminal: interpret::terminal(token.kind),
            start: token.span.start,
            text: &text[token.span],
        });
    Ok(lexemes.collect())
}

fn label<'a>(node: Node<'_>, grammar: &'a Grammar, text: &'a str) -> Label<'a> {
    match (node.kind(), interpret::reduction(node)) {
        (NodeKind::Token(kind), _) if node.is_missing() => {
            Label::Missing(interpret::terminal(kind))
        }
        (NodeKind::Token(kind), _) => Label::Token(interpret::terminal(kind), &text[node.span()]),
        (_, reduction) => reduction
            .and_then(|id| Label::of(&grammar.reductions[id]))
            .unwrap_or(Label::Error),
    }
}

/// The repaired tree from the first entry, and every error.
pub(crate) fn parse<'a>(parser: &'a Parser, text: &'a str) -> Result<Parse<'a>, NeedsScan> {
    let grammar = &parser.grammar;
    let tree = Interpreter::new(parser).parse(grammar.entries[0], text)?;
    let mut nodes = vec![(0, label(tree.root(), grammar, text))];
    let mut open = vec![tree.root().children()];
    while let Some(children) = open.last_mut() {
        match children.find(|child| !child.is_skipped()) {
            Some(child) => {
                nodes.push((open.len(), label(child, grammar, text)));
                open.push(child.children());
            }
            None => drop(open.pop()),
        }
    }
    let errors = tree.errors().iter().map(|error| InputError {
        span: error.span(),
        message: error.to_string(),
        expected: error
            .expected()
            .iter()
            .copied()
            .map(interpret::terminal)
            .collect(),
        detail: Detail::Repaired(error.clone()),
    });
    Ok(Parse {
        trees: vec![ParseTree { nodes }],
        errors: errors.collect(),
        has_more: false,
    })
}

/// A textbook's moves as far as the first error, then those of the recovery. `errors` are the text's.
pub(crate) fn moves(
    parser: &Parser,
    input: Input<'_>,
    errors: &[InputError],
) -> Result<Vec<Move>, NeedsScan> {
    let Trace { plain, repaired } =
        Interpreter::new(parser).trace(parser.grammar.entries[0], input.text)?;
    let mut moves: Vec<Move> = plain.iter().map(|&step| step.into()).collect();
    let Some(repaired) = repaired else {
        return Ok(moves);
    };
    let is_sound =
        |(plain, repaired): &(&_, &_)| plain == repaired && **plain != interpret::Move::Error;
    let kept = plain.iter().zip(&repaired).take_while(is_sound).count();
    if kept + 1 < plain.len() {
        moves.push(Move::Rewind { kept });
    }
    let mut errors = errors.iter().enumerate();
    for &step in &repaired[kept..] {
        match (step == interpret::Move::Error)
            .then(|| errors.next())
            .flatten()
        {
            None => moves.push(step.into()),
            Some((0, _)) => {}
            Some((_, error)) => {
                let is_before =
                    |token: &Lexeme<'_>| token.start + token.text.len() <= error.span.start;
                moves.push(Move::ErrorAt(input.tokens.partition_point(is_before)));
            }
        }
    }
    Ok(moves)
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
