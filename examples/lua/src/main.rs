//! Checks Lua files, lists their functions, or renames a field.

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;
use std::{env, fs};

use lua::parser::Tree;

const USAGE: &str = "usage: lua check FILE...        report every syntax error
       lua functions FILE       list the declared functions
       lua rename OLD NEW FILE  print the file with a field renamed";

fn main() -> ExitCode {
    let arguments = env::args_os().skip(1);
    let words: Vec<_> = arguments.map(|word| word.display().to_string()).collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let outcome = match words.as_slice() {
        ["check", paths @ ..] if !paths.is_empty() => check(paths),
        ["functions", path] => list_functions(path),
        ["rename", old, new, path] => rename(old, new, path),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_syntax_errors) => ExitCode::FAILURE,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn check(paths: &[&str]) -> io::Result<usize> {
    let mut errors = 0;
    for path in paths {
        let text = read(path)?;
        errors += report_errors(path, &text, &lua::parse(&text));
    }
    Ok(errors)
}

/// Works on a broken file too, since its tree is repaired.
fn list_functions(path: &str) -> io::Result<usize> {
    let text = read(path)?;
    let tree = lua::parse(&text);
    let (mut line, mut counted) = (1, 0);
    for lua::Function { name, parameters } in lua::functions(&tree) {
        line += text[counted..name.span().start].matches('\n').count();
        counted = name.span().start;
        writeln!(io::stdout(), "{line}: {}({parameters})", name.text())?;
    }
    Ok(report_errors(path, &text, &tree))
}

fn rename(old: &str, new: &str, path: &str) -> io::Result<usize> {
    if let Some(word) = [old, new].into_iter().find(|word| !lua::is_name(word)) {
        return Err(io::Error::other(format!("`{word}` is not a Lua name")));
    }
    let text = read(path)?;
    let tree = lua::parse(&text);
    let mut out = io::stdout().lock();
    out.write_all(lua::rename_field(&tree, old, new).as_bytes())?;
    out.flush()?;
    Ok(report_errors(path, &text, &tree))
}

/// Prints the syntax errors, and returns how many there are.
fn report_errors(path: &str, text: &str, tree: &Tree<'_>) -> usize {
    for error in tree.errors() {
        eprintln!("{path}: {}\n", error.render(text));
    }
    tree.errors().len()
}

fn read(path: &str) -> io::Result<String> {
    fs::read_to_string(path).map_err(|error| io::Error::other(format!("{path}: {error}")))
}
