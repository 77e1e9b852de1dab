//! LALRPOP with its precedence annotations, over a logos lexer.

use lalrpop_util::lalrpop_mod;
use logos::Logos;

use crate::logos_tokens::spanned;

lalrpop_mod!(expr_ascent);
lalrpop_mod!(expr_table);

pub fn ascent(text: &str) -> Option<u64> {
    expr_ascent::ExprParser::new().parse(spanned::<Token>(text)).ok()
}

pub fn table(text: &str) -> Option<u64> {
    expr_table::ExprParser::new().parse(spanned::<Token>(text)).ok()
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
    #[token("!=")]
    Unequal,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token(">")]
    Greater,
    #[token(">=")]
    AtLeast,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("!")]
    Bang,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}
