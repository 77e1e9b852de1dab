//! `ll1gen words`

use std::path::PathBuf;

use serde_json::json;

use super::progress::with_progress;
use super::subject::{Start, note_context};
use super::{Console, Fallible, load_grammar};
use ll1gen_workbench::format::{counted, visible};
use ll1gen_workbench::general::{self, Stopped};
use ll1gen_workbench::variant::declared;
use ll1gen_workbench::{Spelling, spaced};

/// List a grammar's sentences, shortest first
#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// The most tokens in a sentence
    #[arg(long, value_name = "N")]
    max_len: usize,
    /// The most sentences to list
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    limit: usize,
    #[command(flatten)]
    start: Start,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let grammar = args.start.apply(&load_grammar(&args.grammar, console)?.grammar)?;
    note_context(&grammar, console);
    let listing = with_progress("listing sentences", |progress| {
        general::list(&declared(&grammar), args.max_len, args.limit, progress)
    });
    if args.json {
        let spelling = Spelling::json(&grammar);
        let words: Vec<_> = listing.sentences.iter().map(|word| spelling.sentence(word)).collect();
        console.println(json!({"words": words, "complete": listing.stopped.is_none()}))?;
    } else {
        let spelling = Spelling::text(&grammar);
        for sentence in &listing.sentences {
            console.println(visible(&spaced(spelling.sentence(sentence))))?;
        }
    }
    if let Some(Stopped { limit, length }) = listing.stopped {
        let length = counted(length, "token");
        console.note(format_args!("stopped at {limit}; the list is complete below {length}"));
    } else if listing.sentences.is_empty() {
        let length = counted(args.max_len, "token");
        console.note(format_args!("there is no sentence of at most {length}"));
    }
    Ok(())
}
