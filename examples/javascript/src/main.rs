//! Checks JavaScript files.

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use javascript::Goal;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(env::args_os().skip(1));
    match &arguments[..] {
        [command, paths @ ..] if command == "check" && !paths.is_empty() => {
            let statuses = paths.iter().map(|path| check(Path::new(path)));
            ExitCode::from(statuses.max().unwrap_or(0))
        }
        _ => {
            eprintln!("usage: javascript check FILE...    report every syntax error");
            ExitCode::from(2)
        }
    }
}

/// Prints the file's errors, and returns the exit status.
fn check(path: &Path) -> u8 {
    let bytes = match fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) => {
            eprintln!("error: {}: {error}", path.display());
            return 2;
        }
    };
    // As in a browser, what is not UTF-8 is fine in a comment or a string.
    let text = String::from_utf8_lossy(&bytes);
    let tree = javascript::parse(&text, Goal::of(path));
    for error in tree.errors() {
        eprintln!("{}: {}\n", path.display(), error.render(&text));
    }
    u8::from(!tree.errors().is_empty())
}
