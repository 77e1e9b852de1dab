//! The user's doc comments, as lines that rustdoc will not take for Rust.

/// A sample in a grammar's comment is of the parsed language, but rustdoc would run it as a test. So
/// an indented block, or a fenced one that names no language, becomes `text`.
pub(super) fn without_doctests(written: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let (mut fence, mut is_in_indented) = (None::<&str>, false);
    for line in written.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)) {
        let text = line.trim();
        if let Some(opener) = fence {
            fence = fence.filter(|_| !text.starts_with(opener));
            lines.push(line.to_owned());
            continue;
        }
        let is_indented = line.starts_with("    ") || line.starts_with('\t');
        let may_start_block = lines
            .last()
            .is_none_or(|last| last.trim().is_empty() || last.starts_with(['#', '`', '~']));
        if !text.is_empty() && is_indented != is_in_indented && (is_in_indented || may_start_block)
        {
            lines.push(if is_indented { "```text" } else { "```" }.to_owned());
            is_in_indented = is_indented;
        }
        let marks = &text[..text.len() - text.trim_start_matches(['`', '~']).len()];
        let opens = !is_in_indented && marks.len() >= 3 && !text[marks.len()..].contains('`');
        fence = opens.then_some(marks);
        let language = if opens && marks == text { "text" } else { "" };
        lines.push(format!("{}{language}", line.trim_end()));
    }
    lines.extend(is_in_indented.then(|| "```".to_owned()));
    lines
}
