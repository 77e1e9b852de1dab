//! Arguments, files and printing.
//!
//! Each command is one file with its `Args` and a `run` that takes them and the console.

mod cargo;
mod check;
mod classify;
mod compare;
mod completions;
mod console;
mod descent;
mod difference;
mod failure;
mod fmt;
mod from_regex;
mod generate;
mod import;
mod io;
mod lsp;
mod output;
mod parse;
mod progress;
mod report;
mod sets;
mod subject;
mod table;
mod transform;
mod words;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use console::Console;
use failure::{Failure, Fallible};
use io::{load_grammar, read_input, write_output};

/// An LL(1) parser generator for Rust, and a workbench for grammars.
#[derive(Parser)]
#[command(
    name = "ll1gen",
    bin_name = "ll1gen",
    version,
    max_term_width = 100,
    after_help = "Exit status: 0 fine; 1 the grammar or input is rejected, or a file is stale; \
                  2 wrong usage or I/O."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Parse(parse::Args),
    Sets(sets::Args),
    Table(table::Args),
    Classify(classify::Args),
    Words(words::Args),
    Compare(compare::Args),
    Transform(transform::Args),
    Check(check::Args),
    Generate(generate::Args),
    Import(import::Args),
    Fmt(fmt::Args),
    Lsp(lsp::Args),
    FromRegex(from_regex::Args),
    Report(report::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self, console: &mut Console) -> Fallible {
        match self {
            Self::Transform(args) => transform::run(args, console),
            Self::Check(args) => check::run(args, console),
            Self::Generate(args) => generate::run(args, console),
            Self::Parse(args) => parse::run(args, console),
            Self::Sets(args) => sets::run(args, console),
            Self::Table(args) => table::run(args, console),
            Self::Classify(args) => classify::run(args, console),
            Self::Words(args) => words::run(args, console),
            Self::Compare(args) => compare::run(args, console),
            Self::FromRegex(args) => from_regex::run(args, console),
            Self::Import(args) => import::run(args, console),
            Self::Fmt(args) => fmt::run(args, console),
            Self::Lsp(_) => lsp::run(),
            Self::Report(args) => report::run(args, console),
            Self::Completions(args) => completions::run(args, console),
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    let mut console = Console::new();
    let result = command.run(&mut console);
    console.finish(result)
}
