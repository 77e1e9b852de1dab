//! `ll1gen fmt`

use std::path::{Path, PathBuf};

use super::cargo::{Selection, Workspace};
use super::difference::print_difference;
use super::io::{display_name, is_standard_stream, read_grammar};
use super::{Console, Failure, Fallible};
use crate::files::write_atomically;
use ll1gen_editor::{format, saved_like};
use ll1gen_grammar::diagnostic::{Diagnostic, Source};

/// Lay grammars out in one style
#[derive(clap::Args)]
#[command(mut_arg("package", |arg| arg.conflicts_with("files")))]
#[command(mut_arg("manifest_path", |arg| arg.conflicts_with("files")))]
pub(super) struct Args {
    /// Grammar files, or - for standard input [default: those of the workspace]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write nothing; show what would change, and fail if anything would
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    selection: Selection,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let files = match args.files.is_empty() {
        true => Workspace::find(&args.selection, Path::new("."))?.grammar_files()?,
        false => args.files,
    };
    if files.is_empty() {
        return Err(Failure::usage(
            "no package lists a grammar or has one in `src`; name the `.ll1` files",
        ));
    }
    let mut verdict = Ok(());
    for path in files {
        if let Err(failure) = one_file(&path, args.check, console) {
            console.carry_on(&mut verdict, failure);
        }
    }
    verdict
}

fn one_file(path: &Path, only_check: bool, console: &mut Console) -> Fallible {
    let (name, old) = (display_name(path), read_grammar(path)?);
    let (source, diagnostics) = Source::decode(&name, &old);
    let text = if diagnostics.iter().any(Diagnostic::is_error) {
        Err(diagnostics)
    } else {
        format(&source.text)
    };
    let text = text.map_err(|diagnostics| {
        console.diagnostics(&source, &diagnostics);
        Failure::Rejected
    })?;
    let Some(new) = saved_like(&old, &text) else {
        console.error(format_args!("`{name}` has bytes that are no text, and is left as it is"));
        return Err(Failure::Rejected);
    };
    match (only_check, new == old) {
        (true, false) => {
            console.error(format_args!("`{name}` is not formatted"));
            Err(Failure::rejected_after(print_difference(
                &name,
                "formatted",
                &source.text,
                &text,
                console,
            )))
        }
        (false, _) if is_standard_stream(path) => console.write(&new),
        (false, false) => {
            write_atomically(path, &new).map_err(|error| Failure::io("write", path, &error))
        }
        (_, true) => Ok(()),
    }
}
