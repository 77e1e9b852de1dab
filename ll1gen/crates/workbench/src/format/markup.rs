//! Blocks as Markdown, LaTeX and CSV, in which every symbol stays text.

use std::fmt::{self, Write};

use super::{Block, Cell, Fit, visible, write_outline};

fn markdown_text(text: &str) -> String {
    let body = text.trim_start_matches(' ');
    let mut escaped = "&nbsp;".repeat(text.len() - body.len());
    for c in visible(body).chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '$' | '~' | '#' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// At the start of a line, more characters have a meaning.
fn markdown_line(text: &str) -> String {
    let mut line = markdown_text(text);
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    let openers: &[char] = match digits {
        0 => &['-', '+', '>', '='],
        _ => &['.', ')'],
    };
    if line[digits..].starts_with(openers) {
        line.insert(digits, '\\');
    }
    line
}

pub(super) fn markdown(block: Block<'_>, out: &mut dyn Write) -> fmt::Result {
    let write_title = |title: &str, out: &mut dyn Write| match title {
        "" => Ok(()),
        _ => writeln!(out, "### {}\n", markdown_text(title)),
    };
    match block {
        Block::Note(text) => writeln!(out, "{}", markdown_line(&text)),
        Block::List(title, lines) => {
            write_title(&title, out)?;
            lines.iter().try_for_each(|line| {
                let nesting = if line.starts_with(' ') { "  " } else { "" };
                writeln!(out, "{nesting}- {}", markdown_line(line.trim_start()))
            })
        }
        Block::Outline(branches) => {
            // No line can close the fence, as each starts with a rule's name or a drawn line.
            writeln!(out, "```text")?;
            write_outline(branches, out)?;
            writeln!(out, "```")
        }
        Block::Table(mut table) => {
            write_title(&table.title, out)?;
            let header: Vec<_> = table.header.iter().map(|h| markdown_text(h)).collect();
            writeln!(out, "| {} |", header.join(" | "))?;
            for index in 0..header.len() {
                let is_right = table.fit == Fit::WrapRightAligning(index);
                out.write_str(if is_right { "| --: " } else { "| --- " })?;
            }
            writeln!(out, "|")?;
            let cell_text = |cell: &Cell| {
                let lines: Vec<_> = cell.lines.iter().map(|l| markdown_text(l)).collect();
                let mark = if cell.marked { "**" } else { "" };
                format!("{mark}{}{mark}", lines.join("<br>"))
            };
            table.rows.try_for_each(|row| {
                let cells: Vec<_> = row.iter().map(cell_text).collect();
                writeln!(out, "| {} |", cells.join(" | "))
            })
        }
    }
}

/// Needs no package, and suits the default font encoding.
fn latex_text(text: &str) -> String {
    let body = text.trim_start_matches(' ');
    let mut escaped = "~".repeat(text.len() - body.len());
    for word in visible(body).split_inclusive(' ') {
        if word == "-> " {
            escaped.push_str(r"$\rightarrow$ ");
            continue;
        }
        for c in word.chars() {
            match c {
                '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
                // Braces keep these out of ligatures, and from being read as an argument of `\\`.
                '[' | ']' | '*' | '-' => escaped.extend(['{', c, '}']),
                '₀'..='₉' => escaped += &format!("$_{}$", c as u32 - '₀' as u32),
                _ => match latex_command(c) {
                    Some(command) => escaped.push_str(command),
                    None => escaped.push(c),
                },
            }
        }
    }
    escaped
}

fn latex_command(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '`' => r"\textasciigrave{}",
        '|' => r"\textbar{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '"' => r"\texttt{\char34}",
        '\'' => r"\ensuremath{'}",
        'ε' => r"$\varepsilon$",
        '⇒' => r"$\Rightarrow$",
        '•' => r"$\bullet$",
        '∈' => r"$\in$",
        '∩' => r"$\cap$",
        '∧' => r"$\wedge$",
        '∨' => r"$\vee$",
        '≤' => r"$\leq$",
        '≥' => r"$\geq$",
        '≠' => r"$\neq$",
        '−' => "$-$",
        '…' => r"\ldots{}",
        _ => return None,
    })
}

pub(super) fn latex(block: Block<'_>, out: &mut dyn Write) -> fmt::Result {
    let write_title = |title: &str, out: &mut dyn Write| match title {
        "" => Ok(()),
        _ => writeln!(out, "\\noindent\\textbf{{{}}}\n", latex_text(title)),
    };
    match block {
        Block::Note(text) => writeln!(out, r"\noindent {}", latex_text(&text)),
        Block::List(title, lines) => {
            write_title(&title, out)?;
            let lines: Vec<_> = lines.iter().map(|line| latex_text(line)).collect();
            writeln!(out, r"\begin{{flushleft}}")?;
            writeln!(out, "{}", lines.join(" \\\\\n"))?;
            writeln!(out, r"\end{{flushleft}}")
        }
        Block::Outline(mut branches) => branches.try_for_each(|branch| {
            let ((mark, levels), text) = (branch.indentation(), latex_text(&branch.text));
            writeln!(out, r"\noindent\mbox{{{mark}{}{text}}}\par", r"\quad ".repeat(levels))
        }),
        Block::Table(table) => {
            write_title(&table.title, out)?;
            out.write_str(r"\begin{tabular}{|")?;
            for index in 0..table.header.len() {
                let is_right = table.fit == Fit::WrapRightAligning(index);
                out.write_str(if is_right { "r|" } else { "l|" })?;
            }
            writeln!(out, "}}\n\\hline")?;
            let cell_text = |cell: &Cell| {
                let lines: Vec<_> = cell.lines.iter().map(|line| latex_text(line)).collect();
                let text = match lines.len() {
                    0 | 1 => lines.concat(),
                    _ => format!(r"\shortstack[l]{{{}}}", lines.join(r" \\ ")),
                };
                if cell.marked { format!(r"\textbf{{{text}}}") } else { text }
            };
            let header = table.header.into_iter().map(Cell::from).collect();
            for row in std::iter::once(header).chain(table.rows) {
                let cells: Vec<_> = row.iter().map(cell_text).collect();
                writeln!(out, r"{} \\ \hline", cells.join(" & "))?;
            }
            writeln!(out, r"\end{{tabular}}")
        }
    }
}

fn csv_field(cell: &Cell) -> String {
    let lines: Vec<_> = cell.lines.iter().map(|line| visible(line)).collect();
    let mut field = lines.join(" / ");
    // A spreadsheet takes a cell that starts with an apostrophe as text.
    if field.trim_start().starts_with(['=', '+', '-', '@']) {
        field.insert(0, '\'');
    }
    if field.contains([',', ';', '"']) {
        field = format!("\"{}\"", field.replace('"', "\"\""));
    }
    field
}

pub(super) fn csv(block: Block<'_>, out: &mut dyn Write) -> fmt::Result {
    let Block::Table(table) = block else {
        return Ok(());
    };
    let header = table.header.into_iter().map(Cell::from).collect();
    std::iter::once(header).chain(table.rows).try_for_each(|row| {
        let fields: Vec<_> = row.iter().map(csv_field).collect();
        writeln!(out, "{}", fields.join(","))
    })
}
