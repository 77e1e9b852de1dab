//! Reads JSON from a file or standard input and prints it in compact form.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    match run() {
        Ok(status) => status,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn run() -> io::Result<ExitCode> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let text = match arguments.as_slice() {
        [] => io::read_to_string(io::stdin())?,
        [path] => fs::read_to_string(path)
            .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?,
        _ => return Err(io::Error::other("usage: json [FILE]")),
    };
    // RFC 8259 lets a reader ignore a byte-order mark, and some editors write one.
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);

    match json::parser::parse_value(text) {
        Ok(value) => {
            let mut out = BufWriter::new(io::stdout().lock());
            writeln!(out, "{value}")?;
            out.flush()?;
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => {
            eprintln!("{}", error.render(text));
            Ok(ExitCode::FAILURE)
        }
    }
}
