//! Closes up what `prettyplease` spreads out: the braces around a match arm's only expression, and
//! lists with one short item a line. In a table or a state machine they are half of all lines.
//!
//! This works on lines because `syn`'s tree has none: `prettyplease` chooses the breaks, and adds
//! those braces itself, after it has been given the tree.

use std::borrow::Cow;

const WIDTH: usize = 110;

pub(super) struct Line<'a> {
    pub indent: usize,
    pub text: Cow<'a, str>,
}

pub(super) fn tidy(printed: &str) -> Vec<Line<'_>> {
    let mut lines: Vec<Line<'_>> = Vec::new();
    let mut open = Vec::new();
    for line in printed.lines() {
        let (text, indent) = (line.trim_start(), line.len() - line.trim_start().len());
        let opener = open.pop_if(|&mut at: &mut usize| {
            text.starts_with(['}', ']']) && lines[at].indent == indent
        });
        let is_absorbed = match opener {
            Some(opener) if text.starts_with(']') => fill_list(&mut lines, opener, text),
            Some(opener) => unwrap_block(&mut lines, opener, text),
            None => {
                text.starts_with("| ") && append(&mut lines, text) || join_call(&mut lines, text)
            }
        };
        if !is_absorbed {
            lines.push(Line { indent, text: text.into() });
        }
        open.extend(text.ends_with(['{', '[']).then(|| lines.len() - 1));
    }
    lines
}

fn append(lines: &mut [Line<'_>], text: &str) -> bool {
    let last = lines.last_mut().filter(|last| last.indent + last.text.len() + text.len() < WIDTH);
    last.map(|last| last.text = format!("{} {text}", last.text).into()).is_some()
}

/// Puts an `advance!` or a call of a state, which have nothing but a few long names, on one line.
fn join_call(lines: &mut [Line<'_>], text: &str) -> bool {
    let Some(Line { text: last, .. }) = lines.last_mut() else { return false };
    let is_open = match last.contains(['\'', '"']) {
        // Brackets in a literal would upset the count.
        true if last.starts_with("advance!(among ") => !last.ends_with(");"),
        false if last.contains("returns") || last.starts_with("advance!(") => {
            last.matches('(').count() > last.matches(')').count()
        }
        _ => return false,
    };
    let goes_on = match is_open {
        true => last.contains("returns.call(") || last.starts_with("advance!("),
        false => last.ends_with("returns") && text.starts_with(".call("),
    };
    if goes_on {
        let is_tight = last.ends_with(['(', ':']) || text.starts_with([')', '.', '(', ':', ',']);
        let gap = if is_tight { "" } else { " " };
        let kept = if text.starts_with(')') { last.trim_end_matches(',') } else { &**last };
        *last = format!("{kept}{gap}{text}").into();
    }
    goes_on
}

/// `lines[opener..]` is a list that `closer` is about to end. Returns whether it has taken that in.
fn fill_list(lines: &mut Vec<Line<'_>>, opener: usize, closer: &str) -> bool {
    let indent = lines[opener].indent + 4;
    if lines[opener + 1..].iter().any(|item| item.indent != indent || !item.text.ends_with(',')) {
        return false;
    }
    for item in lines.split_off(opener + 1) {
        if !append(&mut lines[opener + 1..], &item.text) {
            lines.push(item);
        }
    }
    let [head, only] = &lines[opener..] else {
        return false;
    };
    lines[opener].text = format!("{}{}{closer}", head.text, only.text.trim_end_matches(',')).into();
    lines.truncate(opener + 1);
    true
}

/// The same for a block.
fn unwrap_block(lines: &mut Vec<Line<'_>>, opener: usize, closer: &str) -> bool {
    let [head, first, rest @ ..] = &lines[opener..] else {
        return false;
    };
    let expression = first.text.trim_end_matches(';');
    let tail = match closer {
        "}" if head.text.ends_with("=> {") => ",",
        "};" if head.text.ends_with(" else {") && rest.is_empty() => {
            lines[opener].text = format!("{} {expression} }};", head.text).into();
            lines.truncate(opener + 1);
            return true;
        }
        _ => return false,
    };
    let is_one_expression = match rest {
        [] => !first.text.ends_with(';') || first.text.starts_with("return "),
        [inner @ .., last] => {
            ["match ", "loop {", "&["].iter().any(|start| first.text.starts_with(start))
                && ["}", "]"].contains(&&*last.text)
                && inner.iter().all(|line| line.indent > first.indent)
        }
    };
    if is_one_expression {
        lines[opener].text = format!("{}{expression}", head.text.trim_end_matches('{')).into();
        lines.remove(opener + 1);
        lines[opener + 1..].iter_mut().for_each(|line| line.indent -= 4);
        let last = lines.len() - 1;
        lines[last].text.to_mut().push_str(tail);
    }
    is_one_expression
}

#[cfg(test)]
mod tests {
    use super::tidy;

    fn printed(code: &str) -> String {
        prettyplease::unparse(&syn::parse_file(code).unwrap())
    }

    /// Also holds that `syn` reads the same program in the tidy text.
    fn tidied(code: &str) -> Vec<String> {
        let spread = printed(code);
        let indented = |line: super::Line<'_>| " ".repeat(line.indent) + &line.text;
        let lines = Vec::from_iter(tidy(&spread).into_iter().map(indented));
        assert!(lines.len() < spread.lines().count());
        assert_eq!(printed(&lines.join("\n")), spread);
        lines
    }

    #[test]
    fn an_arm_loses_the_braces_that_no_tree_has() {
        let lines = tidied("fn f() { match a { 0 => match b { _ => 1 }, } }");
        assert_eq!(lines[2..5], ["        0 => match b {", "            _ => 1,", "        },"]);
    }

    #[test]
    fn a_call_of_a_state_keeps_to_one_line() {
        let call = format!("returns.call(S::{0}, S::{0})", "Long".repeat(12));
        assert_eq!(tidied(&format!("fn f() {{ {call} }}"))[1].trim(), call);
    }

    #[test]
    fn a_bracket_in_a_literal_opens_no_call() {
        let lines = tidied(
            "fn f() { advance!(among b'(' => Starts); match a { 0 => match b { _ => 1 }, } }",
        );
        assert_eq!(lines[1].trim(), "advance!(among b'(' => Starts);");
    }

    #[test]
    fn the_bytes_that_can_come_next_keep_to_one_line() {
        for name in (1..40).map(|length| "N".repeat(length)) {
            let fits = ["b'('", "b')'", "b';'"].map(|it| format!("{it} => ll1::Is(T::{name})"));
            let call = format!("advance!(among {});", fits.join(", "));
            let lines =
                tidied(&format!("fn f() {{ {call} match a {{ 0 => match b {{ _ => 1 }}, }} }}"));
            assert_eq!(lines[1].trim(), call);
        }
    }

    #[test]
    fn a_list_fills_its_lines() {
        let lines = tidied(&format!("const A: [T; 30] = [{}];", "T::Name, ".repeat(30)));
        assert_eq!(lines[1].trim(), "T::Name, ".repeat(11).trim());
        assert_eq!(lines.len(), 5);
    }
}
