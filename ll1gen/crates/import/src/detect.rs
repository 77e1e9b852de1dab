//! Tells the notation by a file's extension and its content.

use crate::Notation;
use crate::readers::{abnf, ebnf, w3c};
use crate::standards::without_pages;

/// One if there is no doubt; else those that the text could be, which may be none.
pub fn candidates(extension: &str, text: &str) -> Vec<Notation> {
    let starts_line = |words: &[&str]| {
        text.lines().any(|line| words.iter().any(|it| line.trim_start().starts_with(it)))
    };
    let is_header = |line: &str| {
        let words = Vec::from_iter(line.split([' ', ';']).filter(|it| !it.is_empty()));
        line.contains(';')
            && matches!(words[..], ["grammar", _] | ["lexer" | "parser", "grammar", _])
    };
    let sure = match &*extension.to_lowercase() {
        "y" | "yy" | "ypp" | "yacc" => Notation::Yacc,
        "lalrpop" => Notation::Lalrpop,
        "g4" => Notation::Antlr,
        "abnf" => Notation::Abnf,
        _ if starts_line(&["%%"]) => Notation::Yacc,
        _ if starts_line(&["grammar;", "grammar<", "grammar("]) => Notation::Lalrpop,
        _ if text.lines().any(is_header) => Notation::Antlr,
        "ebnf" | "w3c" if text.contains("::=") && w3c::parse_file(&without_pages(text)).is_ok() => {
            Notation::W3c
        }
        "ebnf" if !text.contains("::=") => Notation::Ebnf,
        _ => return readable_as(text),
    };
    vec![sure]
}

fn readable_as(text: &str) -> Vec<Notation> {
    let plain = without_pages(text);
    if text.contains("::=")
        && (w3c::parse_file(&plain).is_ok() || ebnf::parse_file(&plain).is_err())
    {
        return vec![Notation::W3c];
    }
    let is_ebnf = ebnf::parse_file(&plain).is_ok();
    let is_abnf = abnf::parse_file(&crate::standards::without_prose(&plain).0).is_ok();
    // To ABNF a terminator starts a comment, and EBNF seldom goes without.
    let has_terminators = text.lines().any(|it| it.trim_end().ends_with([';', '.']));
    match (is_ebnf, is_abnf) {
        (true, true) if !has_terminators => vec![Notation::Ebnf, Notation::Abnf],
        (true, _) => vec![Notation::Ebnf],
        (false, true) => vec![Notation::Abnf],
        (false, false) => Vec::new(),
    }
}
