//! A message of rustc's, as a diagnostic on the grammar.

use std::iter;

use cargo_metadata::diagnostic::{Diagnostic as RustcMessage, DiagnosticLevel, DiagnosticSpan};

use ll1gen_emit::Module;
use ll1gen_grammar::diagnostic::{Diagnostic, Label, Severity, Span};

/// The files that a message points into, those that call a macro included.
pub(super) fn files_in(message: &RustcMessage) -> impl Iterator<Item = &str> {
    let spans = message.spans.iter().flat_map(with_call_sites);
    spans.map(|span| span.file_name.as_str())
}

fn with_call_sites(span: &DiagnosticSpan) -> impl Iterator<Item = &DiagnosticSpan> {
    iter::successors(Some(span), |span| Some(&span.expansion.as_ref()?.span))
}

/// `None` unless the message points at the user's own Rust in `file`, which holds `module`.
pub(super) fn translate(message: &RustcMessage, file: &str, module: &Module) -> Option<Diagnostic> {
    let severity = match message.level {
        DiagnosticLevel::Error => Severity::Error,
        DiagnosticLevel::Warning => Severity::Warning,
        _ => return None,
    };
    let place = |span: &DiagnosticSpan| {
        let mut in_file = with_call_sites(span).filter(|span| span.file_name == file);
        in_file.find_map(|span| origin(span, module))
    };
    let in_file = |span| with_call_sites(span).any(|span| span.file_name == file);
    let (primary, context): (Vec<_>, Vec<_>) =
        message.spans.iter().partition(|span| span.is_primary);
    if !primary.iter().any(|span| in_file(span)) {
        return None;
    }

    let mut labels = Vec::new();
    let mut notes = Vec::new();
    for span in primary.into_iter().chain(context) {
        let text = span.label.clone().unwrap_or_default();
        match place(span) {
            Some(span) => labels.push(Label { span, text }),
            None if text.is_empty() => {}
            None if !in_file(span) => notes.push(format!("{text} ({})", location(span))),
            None if span.is_primary => notes.push(text),
            None => {}
        }
    }

    let mut helps = Vec::new();
    for child in &message.children {
        let mut text = child.message.clone();
        let fixes = child.spans.iter().filter_map(|span| span.suggested_replacement.as_deref());
        let fixes: Vec<_> = fixes.map(str::trim).filter(|fix| !fix.is_empty()).collect();
        match child.spans.first().map(|span| (span, place(span))) {
            _ if is_import(&fixes) => text += &format!(": `{}`", fixes.join("`, `")),
            // Advice about generated code is of no use to someone who cannot edit it.
            Some((span, None)) if in_file(span) => continue,
            Some((span, place)) => {
                if !fixes.is_empty() {
                    text += &format!(": `{}`", fixes.join("`, `"));
                }
                match place {
                    Some(span) if fixes.is_empty() || labels.is_empty() => {
                        labels.push(Label { span, text });
                        continue;
                    }
                    Some(_) => {}
                    None => text += &format!(" ({})", location(span)),
                }
            }
            None => {}
        }
        match child.level {
            DiagnosticLevel::Help => helps.push(text),
            _ => notes.push(text),
        }
    }
    let mut labels = labels.into_iter();
    Some(Diagnostic {
        severity,
        // The command ends soon after, and its own codes are all static.
        code: code_of(message).leak(),
        message: message.message.clone(),
        primary: labels.next()?,
        secondary: labels.collect(),
        notes,
        help: (!helps.is_empty()).then(|| helps.join("\n")),
        fixes: Vec::new(),
    })
}

/// Marked as rustc's, whose numbers overlap with ll1gen's own.
pub(in crate::cli) fn code_of(message: &RustcMessage) -> String {
    match &message.code {
        Some(code) => format!("rustc {}", code.code),
        None => "rustc".to_owned(),
    }
}

/// An import serves in `%{ %}`, wherever rustc would put it.
fn is_import(fixes: &[&str]) -> bool {
    fixes.iter().any(|fix| fix.starts_with("use "))
}

fn location(span: &DiagnosticSpan) -> String {
    format!("{}:{}:{}", span.file_name, span.line_start, span.column_start)
}

/// The place in the grammar that a span of the generated file was pasted from.
fn origin(span: &DiagnosticSpan, module: &Module) -> Option<Span> {
    // Lines and columns hold where the checkout has CRLF; byte offsets do not.
    let start = offset(&module.text, span.line_start, span.column_start)?;
    let end = offset(&module.text, span.line_end, span.column_end)?;
    // An empty span, where rustc would insert something, may just touch a piece.
    let margin = usize::from(start == end);
    let pieces = module.origins.iter();
    let touched =
        pieces.filter(|(piece, _)| piece.start < end + margin && start < piece.end + margin);
    let places = touched.map(|(piece, place)| {
        let is_verbatim = piece.len() == place.range().len();
        let moved = |at: usize| place.start() + at.clamp(piece.start, piece.end) - piece.start;
        if is_verbatim { Span::new(moved(start), moved(end)) } else { *place }
    });
    // Pieces that overlap or follow each other in the grammar are one; a generated function also
    // holds others, such as the types of its parameters.
    places.reduce(|whole, next| {
        if next.start() <= whole.end() && whole.start() <= next.end() {
            whole.to(next)
        } else {
            next
        }
    })
}

fn offset(text: &str, line: usize, column: usize) -> Option<usize> {
    let above = text.split_inclusive('\n').take(line.checked_sub(1)?);
    let line_start: usize = above.map(str::len).sum();
    let before = text[line_start..].chars().take(column.checked_sub(1)?);
    Some(line_start + before.map(char::len_utf8).sum::<usize>())
}
