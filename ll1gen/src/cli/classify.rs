//! `ll1gen classify`

use std::path::PathBuf;

use super::output::{Form, FormArgs};
use super::progress::with_progress;
use super::{Console, Fallible, load_grammar};
use ll1gen_workbench::parse::write_dot;
use ll1gen_workbench::{Classification, Spelling};

/// Say which classes a grammar is in, and look for an ambiguous sentence
#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    #[command(flatten)]
    output: FormArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let grammar = load_grammar(&args.grammar, console)?.grammar;
    super::subject::note_context(&grammar, console);
    let classes = with_progress("classifying", |progress| Classification::new(&grammar, progress));
    let spelling = Spelling::text(&grammar);
    let trees = classes.trees();
    match args.output.form() {
        Form::Json => console.stream(|out| classes.write_json(out)),
        Form::Dot => {
            if trees.is_empty() {
                console.note("no sentence with two trees was found, so the graph is empty");
            }
            console.stream(|out| write_dot(&trees, &spelling, out))
        }
        form => {
            let mut blocks = classes.blocks(&spelling);
            blocks.extend(trees.iter().map(|tree| tree.outline(&spelling)));
            console.blocks(form, blocks)
        }
    }
}
