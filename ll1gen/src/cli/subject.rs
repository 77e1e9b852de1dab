//! Arguments that choose which grammar, or which part of one, a command looks at.

use std::path::PathBuf;

use super::{Console, Failure, Fallible, load_grammar};
use ll1gen_grammar::{Grammar, Origin};
use ll1gen_workbench::variant::{as_run, rule_named, starting_at};

/// How many rules a message lists.
const RULES_LISTED: usize = 30;

#[derive(clap::Args)]
pub(super) struct Subject {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Describe the grammar that the parser runs, after automatic rewriting
    #[arg(long)]
    rewritten: bool,
}

impl Subject {
    pub fn load(&self, console: &mut Console) -> Fallible<Grammar> {
        let written = load_grammar(&self.grammar, console)?.grammar;
        Ok(if self.rewritten { as_run(&written) } else { written })
    }
}

#[derive(clap::Args)]
pub(super) struct Start {
    /// Start from this rule, entry or not
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
}

impl Start {
    /// The grammar with one entry: the rule that was asked for, or else its first.
    pub fn apply(&self, grammar: &Grammar) -> Fallible<Grammar> {
        let entry = match &self.start {
            None => grammar.entries[0],
            Some(name) => rule_named(grammar, name).ok_or_else(|| {
                let written = grammar.rules.iter().filter(|rule| rule.origin == Origin::Written);
                let mut names: Vec<_> = written.map(|rule| rule.name.as_str()).collect();
                if names.len() > RULES_LISTED {
                    names.splice(RULES_LISTED.., ["..."]);
                }
                let (name, names) = (name.escape_debug(), names.join(", "));
                Failure::usage(format!("the grammar has no rule `{name}`; it has {names}"))
            })?,
        };
        Ok(starting_at(grammar, entry))
    }
}

/// For the procedures that work on tokens and rules alone.
pub(super) fn note_context(grammar: &Grammar, console: &mut Console) {
    if !grammar.tests.is_empty() {
        console.note("this procedure looks at no more than the next token, so it may pass a test that the parser would fail");
    }
    if grammar.has_contextual_tokens() {
        console.note("this procedure treats tokens apart from the parser, so it knows nothing of where a contextual one is read");
    }
}

pub(super) fn note_rust_tests(grammar: &Grammar, console: &mut Console) {
    if !grammar.code.tests.is_empty() {
        console.note("the command runs no Rust, so it takes each `{ .. }` of a test for false: `&{ .. }` fails");
    }
}

/// For the procedures that would lose a test or a greedy phrase.
pub(super) fn refuse_context(grammar: &Grammar, what: &str, console: &mut Console) -> Fallible {
    if grammar.tests.is_empty() && grammar.greedy_phrases().next().is_none() {
        return Ok(());
    }
    console.error(format_args!("{what} has no way to keep a test or a greedy phrase"));
    console.note("`table --rewritten` shows how the parser runs this grammar");
    Err(Failure::Rejected)
}
