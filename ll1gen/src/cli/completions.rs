//! `ll1gen completions`

use clap::CommandFactory;

use super::{Cli, Console, Fallible};

/// Print a completion script for a shell
#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    // `generate` panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ll1gen", &mut script);
    console.print(String::from_utf8_lossy(&script))
}
