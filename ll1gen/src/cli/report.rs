//! `ll1gen report`

use std::path::PathBuf;

use super::parse::needs_scan;
use super::progress::with_progress;
use super::{Console, Failure, Fallible, load_grammar, write_output};
use crate::pipeline::{self, Rewriting};
use ll1gen_workbench::input::{lexemes, without_end_mark};
use ll1gen_workbench::report;

/// Write one offline HTML page with a grammar's diagrams, sets, table and conflicts
#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Add a stepper for the parse of this text
    #[arg(short = 'e', long, value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    /// The page to write, or `-` for standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    if (args.output.canonicalize())
        .is_ok_and(|page| args.grammar.canonicalize().is_ok_and(|grammar| grammar == page))
    {
        return Err(Failure::usage("the page would overwrite the grammar"));
    }
    let loaded = load_grammar(&args.grammar, console)?;
    let (grammar, source) = (&loaded.grammar, &loaded.source);
    let mut tokens = None;
    if let Some(text) = &args.text {
        let lexer = loaded.lexer(console)?;
        let text = without_end_mark(text, grammar, &lexer);
        let lexemes = lexemes(grammar, &lexer, text);
        tokens = Some(lexemes.map_err(|needs| needs_scan(&needs, grammar, "", text))?);
    }
    let page = with_progress("writing the report", |progress| {
        let compiled = pipeline::compile(source, grammar, Rewriting::Automatic);
        report::page(source, grammar, compiled, tokens.as_deref(), progress)
    });
    write_output(&args.output, &page, console)
}
