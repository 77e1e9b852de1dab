//! The parsers that ll1gen has generated from this crate's own `.ll1` files.

pub mod abnf;
pub mod antlr;
pub mod ebnf;
pub mod lalrpop;
pub mod w3c;
pub mod yacc;

/// Runs a reader on a text, and gives its comments to a draft.
macro_rules! read {
    ($reader:ident, $text:expr, $draft:expr) => {{
        use $crate::readers::$reader::{TokenKind, parse_file, tokenize};
        let comments = tokenize($text).filter(|it| it.kind == TokenKind::Comment);
        comments.for_each(|it| $draft.keep_comment($crate::expr::at(it.span)));
        parse_file($text).map_err(|it| $crate::messages::malformed($crate::expr::at(it.span()), it))
    }};
}
pub(crate) use read;
