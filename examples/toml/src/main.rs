//! Prints the value of a TOML file: `cargo run -p toml-example -- Cargo.toml`.

use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    match run() {
        Ok(table) => {
            println!("{table:#?}");
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<toml_example::Table, String> {
    let path = env::args().nth(1).ok_or("usage: toml-example FILE")?;
    let input = fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    toml_example::parse(&input).map_err(|error| error.render_file(&path, &input))
}
