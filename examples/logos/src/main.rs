//! Prints the lines of standard input that pass a filter:
//! `cargo run -p logos-example -- 'version and not workspace' < Cargo.toml`.

use std::process::ExitCode;
use std::{env, io};

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), String> {
    let filter = env::args().nth(1).ok_or("usage: logos-example FILTER")?;
    let errors = logos_example::errors(&filter);
    if !errors.is_empty() {
        let rendered: Vec<_> = errors.iter().map(|error| error.render(&filter)).collect();
        return Err(rendered.join("\n"));
    }
    for line in io::stdin().lines() {
        let line = line.map_err(|error| error.to_string())?;
        if logos_example::passes(&filter, &line).map_err(|error| error.render(&filter))? {
            println!("{line}");
        }
    }
    Ok(())
}
