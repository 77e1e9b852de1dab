//! What stands in the way of writing Rust for a sound grammar.

use ll1gen_grammar::diagnostic::{Diagnostic, Span};

pub fn function_clash(function: &str, second: Span, first: Span) -> Diagnostic {
    Diagnostic::error(
        "E0501",
        second,
        format!("two entry rules would both give the function `{function}`"),
    )
    .label("this one")
    .also(first, "and this one")
    .help("rename one of them")
}

pub fn too_many_bindings(span: Span, kind: &str) -> Diagnostic {
    Diagnostic::error(
        "E0502",
        span,
        format!("the alternatives of kind `{kind}` have too many different bindings"),
    )
    .note("the limit is 255 names for one kind of node")
    .help("give the alternatives labels, or write `%trees off`")
}

pub fn invalid_output(reason: &str) -> Diagnostic {
    Diagnostic::error(
        "E0503",
        Span::default(),
        format!("ll1gen made invalid Rust of this grammar: {reason}"),
    )
    .help("this is a fault in ll1gen; please report it with the grammar")
}

pub fn scan_in_recogniser(span: Span) -> Diagnostic {
    let message = "a recursive-descent recogniser runs none of the grammar's Rust";
    Diagnostic::error("E0510", span, message)
        .label("so it cannot call this `scan` function")
        .help("describe the token by its pattern alone, or generate without `--descent`")
}
