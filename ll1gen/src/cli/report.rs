//! `ll1gen report`

use std::path::PathBuf;

use super::parse::needs_scan;
use super::progress::with_progress;
use super::{Console, Failure, Fallible, load_grammar, write_output};
use crate::pipeline::{self, Rewriting};
use ll1gen_workbench::input::{lexemes, parsed_lexemes, without_end_mark};
use ll1gen_workbench::interpret::Interpreter;
use ll1gen_workbench::report::{self, Stepping};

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
    let lexer = args.text.as_ref().map(|_| loaded.lexer(console)).transpose()?;
    let compiled = with_progress("building the parser", |_| {
        pipeline::compile(source, grammar, Rewriting::Automatic)
    });
    let stepping = args.text.as_ref().zip(lexer).map(|(text, lexer)| {
        let text = without_end_mark(text, grammar, &lexer);
        let stepping = || match compiled.0.as_ref().filter(|it| it.grammar.needs_context()) {
            Some(parser) => {
                let trace = Interpreter::new(parser).trace(grammar.entries[0], text)?;
                Ok(Stepping { tokens: parsed_lexemes(parser, text)?, moves: Some(trace.plain) })
            }
            None => Ok(Stepping { tokens: lexemes(grammar, &lexer, text)?, moves: None }),
        };
        stepping().map_err(|needs| needs_scan(&needs, grammar, "", text))
    });
    let stepping = stepping.transpose()?;
    let page = with_progress("writing the report", |progress| {
        report::page(source, grammar, compiled, stepping, progress)
    });
    write_output(&args.output, &page, console)
}
