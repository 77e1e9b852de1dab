//! `ll1gen compare`

use std::path::PathBuf;

use serde_json::json;

use super::io::{display_name, is_standard_stream};
use super::progress::with_progress;
use super::{Console, Failure, Fallible, load_grammar};
use ll1gen_workbench::format::{counted, visible};
use ll1gen_workbench::general::{self, Difference, Stopped};
use ll1gen_workbench::variant::declared;
use ll1gen_workbench::{Spelling, spaced};

/// Find the shortest sentence that one grammar has and the other lacks
#[derive(clap::Args)]
pub(super) struct Args {
    /// A grammar file, or `-` for standard input
    first: PathBuf,
    /// The grammar to compare it with
    second: PathBuf,
    /// The most tokens in a sentence
    #[arg(long, value_name = "N")]
    max_len: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    if is_standard_stream(&args.first) && is_standard_stream(&args.second) {
        return Err(Failure::usage("only one of the grammars can come from standard input"));
    }
    let grammars =
        [load_grammar(&args.first, console)?.grammar, load_grammar(&args.second, console)?.grammar];
    grammars.iter().for_each(|grammar| super::subject::note_context(grammar, console));
    let found = with_progress("comparing sentences", |progress| {
        let [first, second] = grammars.each_ref().map(declared);
        general::compare([&first, &second], args.max_len, progress)
    });
    let agreed = match found {
        Ok(Some(Difference { owner, sentence })) => {
            let names = [&args.first, &args.second].map(|path| display_name(path));
            let (has, lacks) = (&names[owner], &names[1 - owner]);
            let printed = if args.json {
                let spelling = Spelling::json(&grammars[owner]);
                let difference =
                    json!({"sentence": spelling.sentence(&sentence), "in": has, "not_in": lacks});
                console.println(json!({"difference": difference, "complete": true}))
            } else {
                let sentence = spaced(Spelling::text(&grammars[owner]).sentence(&sentence));
                console.println(visible(&format!("In {has} but not in {lacks}: {sentence}")))
            };
            return Err(Failure::rejected_after(printed));
        }
        Ok(None) => format!("of at most {}", counted(args.max_len, "token")),
        Err(Stopped { limit, length }) => {
            console.note(format_args!("stopped at {limit}, before `--max-len` was reached"));
            format!("of fewer than {}", counted(length, "token"))
        }
    };
    if args.json {
        return console.println(json!({"difference": null, "complete": found.is_ok()}));
    }
    console.println(format_args!("The grammars have the same sentences {agreed}."))
}
