//! Takes out the braces that `prettyplease` puts around a match arm's only expression. In a table
//! or a state machine they would be a third of all lines, and double the indentation.

pub(super) struct Line<'a> {
    pub indent: usize,
    pub text: std::borrow::Cow<'a, str>,
}

pub(super) fn tidy(printed: &str) -> Vec<Line<'_>> {
    let mut lines: Vec<Line<'_>> = Vec::new();
    let mut open = Vec::new();
    for line in printed.lines() {
        let (text, indent) = (line.trim_start(), line.len() - line.trim_start().len());
        let opener =
            open.pop_if(|&mut at: &mut usize| text.starts_with('}') && lines[at].indent == indent);
        if !opener.is_some_and(|opener| unwrap_block(&mut lines, opener, text)) {
            open.extend(text.ends_with('{').then_some(lines.len()));
            lines.push(Line {
                indent,
                text: text.into(),
            });
        }
    }
    lines
}

/// `lines[opener..]` is a block that `closer` is about to end.
fn unwrap_block(lines: &mut Vec<Line<'_>>, opener: usize, closer: &str) -> bool {
    let [head, first, rest @ ..] = &lines[opener..] else {
        return false;
    };
    let is_arm = head.text.ends_with("=> {") && closer == "}";
    let is_break = head.text == "break {" && closer == "};";
    let tail = if is_arm { "," } else { ";" };
    let joined = match rest {
        _ if !is_arm && !is_break => return false,
        [] if first.text.starts_with("return ") && first.text.ends_with(';') => {
            format!("{}{tail}", first.text.trim_end_matches(';'))
        }
        [inner @ .., last]
            if (first.text.starts_with("match ") || first.text == "loop {")
                && last.text == "}"
                && inner.iter().all(|line| line.indent > first.indent) =>
        {
            first.text.to_string()
        }
        _ => return false,
    };
    let joined = format!("{}{joined}", head.text.trim_end_matches('{'));
    let has_closer = !rest.is_empty();
    lines[opener].text = joined.into();
    lines.remove(opener + 1);
    lines[opener + 1..]
        .iter_mut()
        .for_each(|line| line.indent -= 4);
    if let Some(last) = lines.last_mut().filter(|_| has_closer) {
        last.text = format!("}}{tail}").into();
    }
    true
}
