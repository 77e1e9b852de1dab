//! Runs a program: `cargo run -p indentation -- examples/indentation/fizzbuzz.txt`.

use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    let path = env::args().nth(1).ok_or("usage: indentation FILE".into());
    let input = path.and_then(|path| fs::read_to_string(&path).map_err(|e| format!("{path}: {e}")));
    match input.and_then(|input| indentation::run(&input)) {
        Ok(printed) => print!("{printed}"),
        Err(message) => {
            eprintln!("{message}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
