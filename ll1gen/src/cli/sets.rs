//! `ll1gen sets`

use super::output::{Form, FormArgs};
use super::progress::with_progress;
use super::subject::Subject;
use super::{Console, Failure, Fallible};
use ll1gen_grammar::analysis::Analysis;
use ll1gen_workbench::format::counted;
use ll1gen_workbench::ll::Reasons;
use ll1gen_workbench::{Spelling, ll};

const ROWS_EXPLAINED: usize = 10_000;

/// Print which rules are nullable, and their FIRST and FOLLOW sets
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    subject: Subject,
    /// Show why each member is in its set, and check the LL(1) conditions
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    output: FormArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let form = args.output.form();
    if form == Form::Dot {
        return Err(Failure::usage("`--format dot` draws trees and automata; sets are neither"));
    }
    let grammar = args.subject.load(console)?;
    let analysis = Analysis::new(&grammar);
    let spelling = match form {
        Form::Json => Spelling::json(&grammar),
        _ => Spelling::text(&grammar),
    };
    let explain = || with_progress("finding the reasons", |_| Reasons::new(&spelling, &analysis));
    let reasons = args.explain.then(explain);
    let tables = reasons.iter().flat_map(|reasons| {
        [
            ("first", reasons.of_first()),
            ("follow", reasons.of_follow()),
            ("alternatives", reasons.of_alternatives()),
            ("conditions", reasons.conditions()),
        ]
    });
    let mut working = Vec::new();
    for (key, table) in tables {
        let (table, has_more) = table.cut_after(ROWS_EXPLAINED);
        if has_more {
            console.note(format_args!(
                "the table `{key}` stops at the limit of {}",
                counted(ROWS_EXPLAINED, "row")
            ));
        }
        working.push((key, table));
    }
    if form == Form::Json {
        let mut sets = ll::sets_json(&grammar, &analysis);
        for (key, table) in working {
            sets["explain"][key] = table.into_json_rows().collect();
        }
        return console.println(sets);
    }
    let mut blocks = vec![ll::sets(&spelling, &analysis)];
    blocks.extend(working.into_iter().map(|(_, table)| table));
    blocks.extend(args.explain.then(|| ll::verdict(&spelling, &analysis)));
    console.blocks(form, blocks)
}
