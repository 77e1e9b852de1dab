//! lelwel over a logos lexer, laid out like the skeleton that it generates.

use logos::Logos;

use crate::spans;
use generated::{Cst, Node, NodeRef, Parser, ParserCallbacks, Rule, Span};

#[allow(clippy::all, unused)]
mod generated {
    use super::Token;
    include!(concat!(env!("OUT_DIR"), "/generated.rs"));
}

pub fn parse(text: &str) -> Option<Cst<'_>> {
    let mut errors = Vec::new();
    let tree = Parser::new(text, &mut errors).parse(&mut errors);
    errors.is_empty().then_some(tree)
}

pub fn answer(tree: &Cst<'_>) -> String {
    let (mut found, mut pending) = (Vec::new(), vec![NodeRef::ROOT]);
    while let Some(node) = pending.pop() {
        if let Node::Rule(Rule::Array | Rule::Object | Rule::Member, _) = tree.get(node) {
            found.push(tree.span(node));
        }
        pending.extend(tree.children(node));
    }
    spans::answer(found)
}

#[allow(clippy::upper_case_acronyms, reason = "lelwel names `EOF`")]
#[derive(Clone, Copy, Debug, Logos, PartialEq)]
pub enum Token {
    EOF,
    Error,
    #[regex(r"[ \t\r\n]+")]
    Space,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
}

impl<'text> ParserCallbacks<'text> for Parser<'text> {
    type Diagnostic = Span;
    type Context = ();

    fn create_tokens(
        _: &mut (),
        text: &'text str,
        errors: &mut Vec<Span>,
    ) -> (Vec<Token>, Vec<Span>) {
        let (mut tokens, mut spans) = (Vec::new(), Vec::new());
        for (token, span) in Token::lexer(text).spanned() {
            tokens.push(token.unwrap_or_else(|()| {
                errors.push(span.clone());
                Token::Error
            }));
            spans.push(span);
        }
        (tokens, spans)
    }

    fn create_diagnostic(&self, span: Span, _message: String) -> Span {
        span
    }
}
