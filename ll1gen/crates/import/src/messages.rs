//! What an import says. Its codes start with 07.

use std::fmt::Display;

use ll1gen_grammar::diagnostic::{Diagnostic, Span, file};

pub fn malformed(span: Span, message: impl Display) -> Box<Diagnostic> {
    Diagnostic::error("E0700", span, message.to_string()).into()
}

pub fn past_limit(span: Span, limit: usize, what: &str) -> Box<Diagnostic> {
    file::past_limit(span, limit, what).into()
}

pub fn lost(span: Span, message: &str) -> Diagnostic {
    Diagnostic::warning("W0701", span, message).label("a comment stands in its place")
}

pub fn made_greedy(span: Span, token: &str, why: &str) -> Diagnostic {
    Diagnostic::warning(
        "W0702",
        span,
        format!("`%greedy {token}` settles a shift/reduce conflict, {why}"),
    )
}

pub fn made_first(span: Span, why: &str) -> Diagnostic {
    let message = format!("a test lets this alternative win a reduce/reduce conflict, {why}");
    Diagnostic::warning("W0703", span, message)
        .help("the test also counts for the phrases that this one ends with, so check the result or remove the conflict")
}

pub fn unfinished(span: Span, fault: &str) -> Diagnostic {
    Diagnostic::warning("W0704", span, format!("the result needs an edit: {fault}"))
        .help("`ll1gen check` on the result explains it")
}

pub fn spelt_word(span: Span, word: &str) -> Diagnostic {
    let message = format!("`{word}` is one token, so a longer word that holds it is refused");
    Diagnostic::warning("W0705", span, message)
        .help("make the rule that spells words letter by letter a `%token`")
}
