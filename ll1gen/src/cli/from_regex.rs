//! `ll1gen from-regex`

use super::output::Form;
use super::progress::with_progress;
use super::{Console, Failure, Fallible};
use ll1gen_grammar::diagnostic::Source;
use ll1gen_lexer::Dfa;
use ll1gen_workbench::format::counted;
use ll1gen_workbench::transform::regular::{self, NamedDfa};

/// Turn a regular expression into a right-linear LL(1) grammar, by way of its minimal DFA
#[derive(clap::Args)]
pub(super) struct Args {
    /// In the syntax of the `regex` crate; it must match the whole text
    #[arg(allow_hyphen_values = true)]
    regex: String,
    /// Show the minimal DFA instead of the grammar
    #[arg(long)]
    dfa: bool,
    /// How to show the DFA; all but `text` imply --dfa
    #[arg(long, value_enum, default_value = "text", hide_default_value = true)]
    format: Form,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    if args.format == Form::Json {
        let advice = "pipe the grammar to `ll1gen table - --json`";
        return Err(Failure::usage(format!("`from-regex` has no JSON form: {advice}")));
    }
    if args.regex.contains(['ε', 'ϵ', 'λ']) {
        console.note(
            "`ε` and `λ` are letters in a regex; for the empty string write nothing, as in `(a|)`",
        );
    }
    let pattern = regular::as_language(&args.regex);
    let dfa =
        with_progress("building the DFA", |_| Dfa::from_regex(&pattern)).map_err(|error| {
            console.diagnostics(&Source::new("<regex>", &pattern), &[*error]);
            Failure::Rejected
        })?;
    let automaton = NamedDfa::new(&dfa);
    if args.format == Form::Dot {
        return console.print(automaton.dot());
    }
    if args.dfa || args.format != Form::Text {
        return console.blocks(args.format, vec![automaton.table()]);
    }
    let Some(grammar) = automaton.grammar() else {
        let limit = counted(regular::ALTERNATIVES, "alternative");
        console.error(format_args!("the grammar is too large: the limit is {limit}"));
        return Err(Failure::Rejected);
    };
    console.print(grammar)
}
