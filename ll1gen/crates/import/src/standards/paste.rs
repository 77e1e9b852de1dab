//! Blanks out what comes with text that is pasted from a standard. Offsets stay as they are.

use ll1gen_grammar::diagnostic::Span;

fn blank(line: &str) -> String {
    " ".repeat(line.trim_end_matches('\n').len()) + &line[line.trim_end_matches('\n').len()..]
}

/// Without form feeds, and the footers and headers of an RFC's pages.
pub fn without_pages(text: &str) -> String {
    let is_furniture = |line: &str| {
        let line = line.trim();
        let is_footer = line
            .strip_suffix(']')
            .and_then(|it| it.rsplit_once("[Page "))
            .is_some_and(|it| it.1.parse::<u32>().is_ok());
        let is_header = line
            .strip_prefix("RFC ")
            .is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()) && it.contains("  "));
        is_footer || is_header
    };
    text.split_inclusive('\n')
        .map(|it| if is_furniture(it) { blank(it) } else { it.to_owned() })
        .collect()
}

/// Without the paragraphs between the rules of ABNF, which it also gives. One starts after a blank line,
/// with words that are not indented further than the rule before them.
pub fn without_prose(text: &str) -> (String, Vec<Span>) {
    let (mut kept, mut prose) = (String::new(), Vec::<Span>::new());
    let (mut follows_gap, mut is_in_prose, mut margin) = (true, false, usize::MAX);
    for line in text.split_inclusive('\n') {
        let (words, indent) = (line.trim(), line.len() - line.trim_start().len());
        let name = words.split_once('=').map(|it| it.0.trim_end());
        let is_head = name.is_some_and(|it| {
            !it.is_empty() && it.chars().all(|it| it.is_ascii_alphanumeric() || "-_".contains(it))
        });
        let starts_prose = follows_gap
            && indent <= margin
            && words.starts_with(char::is_alphanumeric)
            && words.contains(' ');
        let was_in_prose = is_in_prose;
        is_in_prose = !words.is_empty() && !is_head && (is_in_prose || starts_prose);
        (follows_gap, margin) = (words.is_empty(), if is_head { indent } else { margin });
        let span = Span::new(kept.len() + indent, kept.len() + line.trim_end().len().max(indent));
        match prose.last_mut() {
            Some(last) if is_in_prose && was_in_prose => *last = last.to(span),
            _ => prose.extend(is_in_prose.then_some(span)),
        }
        kept += &if is_in_prose { blank(line) } else { line.to_owned() };
    }
    (kept, prose)
}
