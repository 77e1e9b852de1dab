//! Messages of `check --types` about a grammar's place in a Cargo build.

use ll1gen_grammar::diagnostic::{Diagnostic, Span};

pub(crate) fn stale_output(output: &str) -> Diagnostic {
    let message = format!("`{output}` is not up to date, so the types cannot be checked");
    Diagnostic::error("E0590", Span::default(), message).help("run `ll1gen generate` first")
}

pub(crate) fn not_compiled() -> Diagnostic {
    let message = "`cargo check` compiled no parser from this version of the grammar";
    Diagnostic::error("E0591", Span::default(), message)
        .note("`ll1gen-build` must have the same version as this command")
        .help("generate it and declare its module; if a feature guards it, pass `--features`")
}
