//! The logos lexer, and its tokens as the parser wants them.

use logos::Logos;

use crate::filter::{Token, TokenKind};

#[derive(Logos)]
#[logos(skip r"\s+")]
enum Lexeme {
    #[token("and")]
    #[token("&&")]
    And,
    #[token("or")]
    #[token("||")]
    Or,
    #[token("not")]
    #[token("!")]
    Not,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex(r"[\p{Alphabetic}\p{N}]+")]
    Word,
    #[regex(r#""[^"]*""#)]
    Phrase,
}

/// What logos skips leaves a gap between two spans, and the parser treats that as skipped text.
pub fn tokens(input: &str) -> impl Iterator<Item = Token> {
    Lexeme::lexer(input).spanned().map(|(lexeme, span)| {
        let kind = match lexeme {
            Ok(Lexeme::And) => TokenKind::And,
            Ok(Lexeme::Or) => TokenKind::Or,
            Ok(Lexeme::Not) => TokenKind::Not,
            Ok(Lexeme::Open) => TokenKind::Open,
            Ok(Lexeme::Close) => TokenKind::Close,
            Ok(Lexeme::Word) => TokenKind::Word,
            Ok(Lexeme::Phrase) => TokenKind::Phrase,
            Err(()) => TokenKind::Invalid,
        };
        Token { kind, span }
    })
}
