//! The adapter between a logos lexer and a LALRPOP parser.

use logos::Logos;

pub fn spanned<'text, Token>(
    text: &'text str,
) -> impl Iterator<Item = Result<(usize, Token, usize), ()>>
where
    Token: Logos<'text, Source = str, Error = (), Extras = ()>,
{
    let tokens = Token::lexer(text).spanned();
    tokens.map(|(token, span)| Ok((span.start, token?, span.end)))
}
