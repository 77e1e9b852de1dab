//! `ll1gen table`

use super::output::{Form, FormArgs};
use super::progress::with_progress;
use super::subject::Subject;
use super::{Console, Failure, Fallible};
use ll1gen_grammar::Grammar;
use ll1gen_grammar::analysis::Analysis;
use ll1gen_workbench::ll::{self, Entries};
use ll1gen_workbench::{Spelling, lr};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Ll1,
    Lr0,
    Slr,
    Lalr,
    Lr1,
}

/// Print a parsing table, with its conflicts marked
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    subject: Subject,
    /// Which table; the LR kinds come with their item sets
    #[arg(long, value_enum, default_value = "ll1")]
    kind: Kind,
    #[command(flatten)]
    output: FormArgs,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let form = args.output.form();
    let grammar = args.subject.load(console)?;
    let kind = match args.kind {
        Kind::Ll1 => return print_ll1(&grammar, form, console),
        Kind::Lr0 => lr::Kind::Lr0,
        Kind::Slr => lr::Kind::Slr,
        Kind::Lalr => lr::Kind::Lalr,
        Kind::Lr1 => lr::Kind::Lr1,
    };
    let table = lr_table(&grammar, kind, console)?;
    if form != Form::Json && looks_augmented(&grammar) {
        console.note("the grammar is augmented here; if its first rule does that already, delete it to get a textbook's numbers");
    }
    let spelling = Spelling::text(&grammar);
    let blocks = match form {
        Form::Json => {
            return console.stream(|out| table.write_json(&Spelling::json(&grammar), out));
        }
        Form::Dot => return console.stream(|out| table.write_dot(&spelling, out)),
        Form::Csv => vec![table.action_and_goto(&spelling)],
        Form::Text | Form::Markdown | Form::Latex => vec![
            table.augmented_grammar(&spelling),
            table.item_sets(&spelling),
            table.action_and_goto(&spelling),
            table.verdict(&spelling),
        ],
    };
    console.blocks(form, blocks)
}

/// Whether it starts like `E' -> E` or `S -> E $`.
fn looks_augmented(grammar: &Grammar) -> bool {
    let start = grammar.entries[0];
    grammar.wrapped_rule(start).is_some()
        && (grammar.end_marked.is_some() || grammar.rules[start].name.ends_with('\''))
}

pub(super) fn lr_table(
    grammar: &Grammar,
    kind: lr::Kind,
    console: &mut Console,
) -> Fallible<lr::Table> {
    let table =
        with_progress("building the table", |progress| lr::Table::new(grammar, kind, progress));
    table.map_err(|limit| {
        console.error(format_args!("building the {kind} table stopped at {limit}"));
        Failure::Rejected
    })
}

fn print_ll1(grammar: &Grammar, form: Form, console: &mut Console) -> Fallible {
    let (spelling, analysis) = (Spelling::text(grammar), Analysis::new(grammar));
    let entries = match form {
        Form::Json => return console.println(ll::table_json(grammar, &analysis)),
        Form::Dot => {
            let message =
                "`--format dot` draws an automaton: add `--kind lr0`, `slr`, `lalr` or `lr1`";
            return Err(Failure::usage(message));
        }
        // CSV has no list of productions for numbers to refer to.
        Form::Csv => Entries::Productions,
        _ if grammar.has_outcome_rows() => {
            return console
                .blocks(form, vec![ll::rows(grammar), ll::verdict(&spelling, &analysis)]);
        }
        Form::Text | Form::Markdown | Form::Latex => Entries::ToFit,
    };
    let blocks = vec![
        ll::productions(&spelling, &analysis),
        ll::table(&spelling, &analysis, entries),
        ll::verdict(&spelling, &analysis),
    ];
    console.blocks(form, blocks)
}
