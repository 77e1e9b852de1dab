//! The manual's style.
//!
//! Each directive and each textbook rule keeps its line. `rule` lays out one in full notation.

mod rule;
mod words;

use crate::lexemes::{Kind, lexemes};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_syntax::tree::Notation;
use words::{Page, Word, words};

/// `text` ends its lines with `\n`. A file with a syntax error gives its diagnostics instead.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let (file, diagnostics) = ll1gen_syntax::read_tree(text);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let all = words(text, &lexemes(text, &file));
    let (mut page, mut rest, mut parts) = (Page::default(), &all[..], file.parts.iter().peekable());
    let mut arrow = 0;
    while let [first, ..] = rest {
        let part = parts.next_if(|it| it.start() <= first.span.start());
        let len = part.map_or(1, |part| rest.partition_point(|it| it.span.start() < part.end()));
        let own = rest.split_off(..len).unwrap_or_default();
        if part.is_none() && first.breaks_before == 0 && !page.is_empty() {
            page.word(first);
            continue;
        }
        page.paragraph(first, 0);
        match first.text {
            _ if part.is_none() => page.word(first),
            "%{" => own.iter().for_each(|it| page.push(it.text)),
            "%mode" => mode(own, &mut page),
            _ if first.text.starts_with('%') => page.words(own),
            _ if file.notation == Notation::Textbook => textbook_line(own, &mut arrow, &mut page),
            _ => rule::lay_out(own, &mut page),
        }
    }
    let formatted = page.finish();
    // The notation is told from the look of the lines, so a strange file could come out as another.
    let (again, diagnostics) = ll1gen_syntax::read_tree(&formatted);
    let after = words(&formatted, &lexemes(&formatted, &again));
    match after.iter().map(|it| (it.kind, it.text)).eq(all.iter().map(|it| (it.kind, it.text)))
        && !diagnostics.iter().any(Diagnostic::is_error)
    {
        true => Ok(formatted),
        false => Err(vec![Diagnostic::error(
            "E0800",
            Span::default(),
            "this file would be read otherwise once it is formatted",
        )]),
    }
}

fn mode(own: &[Word<'_>], page: &mut Page) {
    let mut previous = own[0].text;
    for word in own {
        match word.text {
            "%token" | "%skip" if previous == "{" => page.new_line(4),
            "%token" | "%skip" => page.paragraph(word, 4),
            "}" => page.new_line(0),
            _ if word.kind == Kind::Comment && word.breaks_before > 0 => page.paragraph(word, 4),
            _ => {}
        }
        page.word(word);
        previous = word.text;
    }
}

/// Spaces between symbols have a meaning here, so none is added or removed. A bar that starts a line goes
/// under the last `arrow`.
fn textbook_line(own: &[Word<'_>], arrow: &mut usize, page: &mut Page) {
    let mut follows_opener = false;
    for (index, word) in own.iter().enumerate() {
        let is_opener = word.kind == Kind::Opener;
        match index {
            0 if is_opener => page.pad_to(*arrow),
            _ if word.kind == Kind::Comment => {
                page.word(word);
                continue;
            }
            1.. if is_opener || follows_opener || word.has_space_before => page.push(" "),
            _ => {}
        }
        page.push(word.text);
        if is_opener && index > 0 && own[..index].iter().all(|it| it.kind != Kind::Opener) {
            *arrow = page.column() - 1;
        }
        follows_opener = is_opener;
    }
}
