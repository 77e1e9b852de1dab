//! `console` blocks: `$ ll1gen ...` lines, each followed by its output.

use ll1gen_tests::{Folder, workspace_root};

use super::page::{Block, Kind, Page};

/// Runs the page's commands in order, in one folder, and lists the faults.
pub fn replay(page: &Page) -> Vec<String> {
    let update = std::env::var_os("UPDATE_DOCS").is_some();
    let folder = Folder::new();
    let mut faults = Vec::new();
    let mut updates = Vec::new();
    for block in page.blocks.iter().filter(|block| block.kind == Kind::Console) {
        for (name, text) in page.files_for(block) {
            folder.write(name, text);
        }
        let lines: Vec<&str> = block.text.lines().collect();
        let mut start = block.lines.start;
        for exchange in lines.chunk_by(|_, next| !is_command(next)) {
            let place = format!("{}:{}", page.name, start + 1);
            let shown = start + 1..start + exchange.len();
            start = shown.end;
            let Some(printed) = run(exchange[0], &folder) else {
                faults
                    .push(format!("{place}: not `$ ll1gen ...`; other commands go in `sh` blocks"));
                continue;
            };
            if matches(&trimmed(exchange[1..].iter().copied()), &trimmed(printed.lines())) {
                continue;
            }
            if update {
                updates.push((shown, indented(&printed, block)));
            } else {
                faults.push(format!("{place}: `{}` prints\n{printed}", exchange[0]));
            }
        }
    }
    if !updates.is_empty() {
        let mut lines = page.lines.clone();
        for (range, printed) in updates.into_iter().rev() {
            lines.splice(range, printed);
        }
        std::fs::write(&page.path, lines.join("\n") + "\n").unwrap();
    }
    faults
}

/// A parser's stack, as a trace shows it, starts with `$ ` too.
fn is_command(line: &str) -> bool {
    ["$ ll1gen", "$ cargo ", "$ cat ", "$ echo "].iter().any(|start| line.starts_with(start))
}

/// Understands quotes and a final `> file`. An argument may name a file of the repository.
fn run(line: &str, folder: &Folder) -> Option<String> {
    let words = shlex::split(line.strip_prefix("$ ll1gen")?)?;
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    for word in words.iter().filter(|word| word.contains('/') && !folder.path(word).exists()) {
        if let Ok(contents) = std::fs::read(workspace_root().join(word)) {
            folder.write(word, contents);
        }
    }
    Some(match words[..] {
        [ref args @ .., ">", file] => {
            let output = folder.ll1gen(args);
            folder.write(file, output.stdout);
            output.stderr
        }
        _ => folder.ll1gen(&words).text(),
    })
}

/// Without the space at the ends of lines and of the whole, which editors remove.
fn trimmed<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut lines: Vec<_> = lines.map(str::trim_end).collect();
    while lines.last() == Some(&"") {
        lines.pop();
    }
    lines
}

fn indented(printed: &str, block: &Block) -> Vec<String> {
    let indent = |line| format!("{}{line}", " ".repeat(block.indent)).trim_end().to_owned();
    trimmed(printed.lines()).into_iter().map(indent).collect()
}

/// `...` on a line of its own stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.iter().position(|line| line.trim() == "...") {
        None => shown == printed,
        Some(gap) => {
            printed.starts_with(&shown[..gap])
                && (gap..=printed.len()).any(|rest| matches(&shown[gap + 1..], &printed[rest..]))
        }
    }
}

#[test]
fn dots_stand_for_any_lines_and_nothing_else_does() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(matches(&["a", "..."], &["a"]));
    assert!(!matches(&["a", "...", "c"], &["a", "c", "d"]));
    assert!(!matches(&["a"], &["a", "b"]));
}
