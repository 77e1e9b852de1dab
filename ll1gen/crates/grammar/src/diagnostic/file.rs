//! Messages about a grammar file as a whole: its encoding and its size.

use crate::diagnostic::{Diagnostic, Source, Span};

pub fn windows_1252(span: Span) -> Diagnostic {
    let message = "the file is not UTF-8, so it was read as Windows-1252";
    Diagnostic::remark("N0100", span, message)
        .label("check that this is the character you typed")
        .help("save the file as UTF-8; Windows-1252 has no `→` or `ε`")
}

/// `found` is what the bytes of `meant` became.
pub fn other_code_page(span: Span, found: &str, meant: char, script: &str) -> Diagnostic {
    let message = format!(
        "the file is not UTF-8, so it was read as Windows-1252, which gives `{found}` here"
    );
    Diagnostic::warning("W0100", span, message)
        .label(format!("in a {script} code page, this is `{meant}`"))
        .help("save the file as UTF-8, or write `%empty` for `ε` and `->` for `→`")
}

pub fn damaged(span: Span) -> Diagnostic {
    let message = "the file mixes Unicode with bytes of another encoding";
    Diagnostic::error("E0100", span, message)
        .label("the first such byte")
        .help("type this character again, and save the file as UTF-8")
}

pub fn not_text() -> Diagnostic {
    Diagnostic::error("E0100", Span::default(), "this is not a text file")
        .help("save the grammar as plain text, in UTF-8")
}

pub fn too_large() -> Diagnostic {
    past_limit(Span::default(), Source::MAX_BYTES >> 20, "MiB in a grammar file")
}

/// `what` follows the number: "symbols in an alternative".
pub fn past_limit(span: Span, limit: usize, what: &str) -> Diagnostic {
    let message = format!("this passes the limit of {limit} {what}");
    Diagnostic::error("E0101", span, message).help("split it into smaller parts")
}

pub fn in_instance(diagnostic: Diagnostic, used_at: Span) -> Diagnostic {
    diagnostic.also(used_at, "in the rule used here")
}
