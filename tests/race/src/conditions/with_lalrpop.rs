//! LALRPOP on the same rules, over a logos lexer.

use lalrpop_util::lalrpop_mod;
use logos::Logos;

use crate::logos_tokens::spanned;

lalrpop_mod!(conditions_ascent);
lalrpop_mod!(conditions_table);

pub fn ascent(text: &str) -> Option<u64> {
    conditions_ascent::EitherParser::new().parse(spanned::<Token>(text)).ok()
}

pub fn table(text: &str) -> Option<u64> {
    conditions_table::EitherParser::new().parse(spanned::<Token>(text)).ok()
}

#[derive(Clone, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'text> {
    #[regex("[0-9]+")]
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Atom(&'text str),
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("==")]
    Equal,
    #[token("<")]
    Less,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("?")]
    Question,
    #[token(":")]
    Colon,
    #[token("!")]
    Bang,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}
