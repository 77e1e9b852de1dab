//! LALRPOP over a logos lexer, which is much faster than its built-in one.

use json::Value;
use lalrpop_util::lalrpop_mod;
use logos::Logos;

use crate::logos_tokens::spanned;

lalrpop_mod!(
    #[allow(clippy::vec_init_then_push)]
    json_ascent
);
lalrpop_mod!(
    #[allow(clippy::vec_init_then_push)]
    json_table
);

pub fn ascent(text: &str) -> Option<Value<'_>> {
    json_ascent::ValueParser::new().parse(spanned::<Token>(text)).ok()
}

pub fn table(text: &str) -> Option<Value<'_>> {
    json_table::ValueParser::new().parse(spanned::<Token>(text)).ok()
}

#[derive(Clone, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'text> {
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String(&'text str),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'text str),
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("[")]
    OpenArray,
    #[token("]")]
    CloseArray,
    #[token("{")]
    OpenObject,
    #[token("}")]
    CloseObject,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
}
