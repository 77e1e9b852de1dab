//! Evaluates its arguments or, when there are none, each line of standard input.

use std::env;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use calc::Variables;

fn main() -> ExitCode {
    let arguments = env::args_os().skip(1);
    let words: Vec<_> = arguments.map(|word| word.display().to_string()).collect();
    let outcome = if words.is_empty() {
        evaluate(io::stdin().lines())
    } else {
        evaluate([Ok(words.join(" "))])
    };
    match outcome {
        Ok(status) => status,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn evaluate(lines: impl IntoIterator<Item = io::Result<String>>) -> io::Result<ExitCode> {
    let mut variables = Variables::default();
    let mut status = ExitCode::SUCCESS;
    for line in lines {
        let line = line?;
        if line.trim().is_empty() {
            continue;
        }
        match calc::parser::parse_program(&line, &mut variables) {
            Ok(value) => writeln!(io::stdout(), "{value}")?,
            Err(error) => {
                eprintln!("{}", error.render(&line));
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}
