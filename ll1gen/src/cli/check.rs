//! `ll1gen check`

use std::path::{Path, PathBuf};

use cargo_metadata::diagnostic::Diagnostic as RustcMessage;
use serde_json::{Value, json};

use super::cargo::{Features, Selection, TypeCheck, Workspace};
use super::io::{generate_from, is_standard_stream};
use super::{Console, Failure, Fallible};
use crate::files::{shown, without_parts};
use crate::generate::{Diagnostic, Generated};
use crate::pipeline::Rewriting;
use ll1gen_grammar::diagnostic::Severity;

/// Say whether a parser can be generated, and why not
#[derive(clap::Args)]
#[command(mut_arg("package", |arg| arg.requires("types")))]
#[command(mut_arg("manifest_path", |arg| arg.requires("types")))]
pub(super) struct Args {
    /// Grammar files, or - for standard input [default with --types: those of the workspace]
    #[arg(value_name = "GRAMMAR", required_unless_present = "types")]
    grammars: Vec<PathBuf>,
    /// Require the grammar to be LL(1) with no rewriting
    #[arg(long)]
    as_written: bool,
    /// Print the diagnostics as JSON
    #[arg(long)]
    json: bool,
    /// Also run `cargo check`, and show Rust's errors on the grammar's lines
    #[arg(long)]
    types: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    features: Features,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let rewriting = if args.as_written { Rewriting::Off } else { Rewriting::Automatic };
    let workspace = args.types.then(|| workspace_for(&args)).transpose()?;
    let paths = match &workspace {
        Some(workspace) if args.grammars.is_empty() => TypeCheck::all_grammars(workspace)?,
        _ => without_parts(args.grammars.clone(), &[]),
    };

    let mut verdict = Ok(());
    let mut grammars = Vec::new();
    for path in &paths {
        match generate_from(path, rewriting) {
            Ok(grammar) => grammars.push(grammar),
            Err(failure) => console.carry_on(&mut verdict, failure),
        }
    }
    let mut other_errors = Vec::new();
    // Whether a grammar with no error has passed all that was asked.
    let mut finished = !args.types;
    if let Some(workspace) = &workspace
        && verdict.is_ok()
        && !grammars.iter().any(has_error)
    {
        let leftovers =
            TypeCheck::new(workspace, &paths)?.run(&mut grammars, &args.features, console)?;
        (other_errors, finished) = (leftovers.errors, leftovers.compiled);
    }
    if !finished || grammars.iter().any(has_error) {
        console.carry_on(&mut verdict, Failure::Rejected);
    }

    let printed = if args.json {
        let ours = grammars.iter().flat_map(Generated::diagnostics).map(to_json);
        let all: Vec<_> = ours.chain(other_errors.iter().map(rustc_to_json)).collect();
        console.println(json!({ "diagnostics": all }))
    } else {
        for grammar in &grammars {
            console.diagnostics(&grammar.source, &grammar.diagnostics);
        }
        for error in &other_errors {
            console.eprintln(format_args!("{}\n", error.to_string().trim_end()));
        }
        let how = if args.as_written { ", LL(1) as written" } else { "" };
        let mut passed = grammars.iter().filter(|grammar| finished && !has_error(grammar));
        passed.try_for_each(|grammar| {
            let name = shown(Path::new(&grammar.source.name));
            console.println(format_args!("{name}: ok{how}"))
        })
    };
    if let Err(failure) = printed {
        console.carry_on(&mut verdict, failure);
    }
    verdict
}

fn workspace_for(args: &Args) -> Fallible<Workspace> {
    if args.grammars.iter().any(|path| is_standard_stream(path)) {
        return Err(Failure::usage("--types needs a grammar file of a Cargo package, not `-`"));
    }
    let first = args.grammars.first().and_then(|path| path.canonicalize().ok());
    let mut above = first.iter().flat_map(|path| path.ancestors());
    let package = above.find(|folder| folder.join("Cargo.toml").is_file());
    Workspace::find(&args.selection, package.unwrap_or(Path::new(".")))
}

fn has_error(grammar: &Generated) -> bool {
    grammar.diagnostics.iter().any(|diagnostic| diagnostic.is_error())
}

fn to_json(diagnostic: Diagnostic<'_>) -> Value {
    json!({
        "severity": match diagnostic.severity() {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "note",
        },
        "code": diagnostic.code(),
        "message": diagnostic.message(),
        "file": diagnostic.file(),
        "line": diagnostic.line(),
        "column": diagnostic.column(),
        "rendered": diagnostic.to_string(),
    })
}

/// An error elsewhere in the crate. One with no place has line and column 0.
fn rustc_to_json(error: &RustcMessage) -> Value {
    let span = error.spans.iter().find(|span| span.is_primary);
    json!({
        "severity": "error",
        "code": super::cargo::code_of(error),
        "message": error.message,
        "file": span.map_or("", |span| &span.file_name),
        "line": span.map_or(0, |span| span.line_start),
        "column": span.map_or(0, |span| span.column_start),
        "rendered": error.to_string().trim_end(),
    })
}
