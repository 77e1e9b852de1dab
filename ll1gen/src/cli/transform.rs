//! `ll1gen transform`

use std::path::PathBuf;

use super::progress::with_progress;
use super::{Console, Fallible, load_grammar};
use ll1gen_grammar::Grammar;
use ll1gen_grammar::analysis::Analysis;
use ll1gen_workbench::format::{Block, counted};
use ll1gen_workbench::transform::{Caveat, GROWTH_LIMIT, Rewrite, Transformed};
use ll1gen_workbench::{Spelling, ll};

/// How many lines about the remaining conflicts go to standard error.
const CONFLICT_LINES: usize = 30;

/// Rewrite a grammar as a textbook would, and print it as a grammar file
#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Show each step and its reason, as comments
    #[arg(long)]
    steps: bool,
    /// Apply one rewrite, rather than whatever leads to LL(1)
    #[arg(long, value_enum, value_name = "REWRITE")]
    only: Option<Rewrite>,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let grammar = load_grammar(&args.grammar, console)?.grammar;
    super::subject::refuse_context(&grammar, "a textbook's grammar", console)?;
    let (result, file) = with_progress("transforming", |_| {
        let result = match args.only {
            Some(rewrite) => Transformed::by(&grammar, rewrite),
            None => Transformed::towards_ll1(&grammar),
        };
        let working = if args.steps { result.working() } else { String::new() };
        let file = working + &result.file();
        (result, file)
    });
    console.print(file)?;
    match result.caveat {
        Some(Caveat::Stopped) => console.note(format_args!(
            "stopped at the limit of {}; the grammar printed has the same language, but is not finished",
            counted(GROWTH_LIMIT, "new symbol")
        )),
        Some(Caveat::Flattened) => console.note(
            "this grammar is LL(1), but its trees ignore precedence; `--only precedence` keeps them",
        ),
        None => {}
    }
    if grammar.has_greedy() || grammar.has_soft_keywords() {
        console.note("the rules keep their language, but `%greedy` and soft keywords may now rule out other sentences; `ll1gen compare` tells");
    }
    if args.only.is_none() {
        name_conflicts(&result.grammar(), console);
    }
    Ok(())
}

fn name_conflicts(grammar: &Grammar, console: &mut Console) {
    let analysis = Analysis::new(grammar);
    let Block::List(_, lines) = ll::verdict(&Spelling::text(grammar), &analysis) else {
        return;
    };
    let count = counted(analysis.table.conflicts.len(), "conflict");
    console.note(format_args!("found no LL(1) grammar; this one has {count}"));
    for line in lines.iter().take(CONFLICT_LINES) {
        console.eprintln(format_args!("  {line}"));
    }
    if lines.len() > CONFLICT_LINES {
        console.eprintln("  and more, which `ll1gen table` lists");
    }
    if grammar.has_greedy() {
        console.note("`%greedy` is kept, and `ll1gen check` tells whether it settles the rest");
    }
}
