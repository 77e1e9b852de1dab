//! `ll1gen generate --descent`

use std::path::Path;

use super::{Console, Failure, Fallible, load_grammar};
use crate::generate::without_folders;
use ll1gen_grammar::Grammar;
use ll1gen_workbench::format::visible;
use ll1gen_workbench::ll::{Choosing, recogniser};
use ll1gen_workbench::variant::declared;
use ll1gen_workbench::{Spelling, ll};

#[derive(clap::Args)]
#[group(id = "recogniser")]
pub(super) struct Args {
    /// Write a recursive-descent recogniser, with one function for each nonterminal
    #[arg(long, requires = "grammar")]
    pub descent: bool,
    /// Let it try each alternative of the grammar as written, and step back
    #[arg(long, requires = "descent")]
    pub backtrack: bool,
}

pub(super) fn code_for(path: &Path, args: &Args, console: &mut Console) -> Fallible<String> {
    let loaded = load_grammar(path, console)?;
    super::subject::refuse_context(&loaded.grammar, "a recursive-descent recogniser", console)?;
    if loaded.grammar.has_contextual_tokens() {
        console.error(
            "a recursive-descent recogniser reads its tokens first, so none can be contextual",
        );
        return Err(Failure::Rejected);
    }
    if loaded.grammar.code.input == ll1gen_grammar::Input::Bytes {
        console.error("a recursive-descent recogniser reads text, not bytes");
        return Err(Failure::Rejected);
    }
    let source = without_folders(&loaded.source);
    let code = if args.backtrack {
        refuse_left_recursion(&loaded.grammar, console)?;
        let (grammar, lexer) = (declared(&loaded.grammar), loaded.lexer(console)?);
        recogniser(&grammar, &lexer, Choosing::Backtracking, &source)
    } else {
        let parser = loaded.compile(console)?;
        let choosing = Choosing::Lookahead(&parser.analysis.table);
        recogniser(&parser.grammar, &parser.lexer, choosing, &source)
    };
    code.map_err(|errors| {
        console.diagnostics(&loaded.source, &errors);
        Failure::Rejected
    })
}

/// No backtracking parser can run a left-recursive grammar.
pub(super) fn refuse_left_recursion(grammar: &Grammar, console: &mut Console) -> Fallible {
    let Some(cycle) = ll::left_recursion(grammar) else {
        return Ok(());
    };
    let rule = &grammar.rules[grammar.productions[cycle[0]].lhs].name;
    let spelling = Spelling::text(grammar);
    let cycle: Vec<_> = cycle.iter().map(|&id| spelling.production(id)).collect();
    console.error(visible(&format!(
        "`{rule}` is left-recursive, so backtracking would expand it for ever: {}",
        cycle.join(", then ")
    )));
    console
        .note("`transform --only left-recursion` removes it, and `parse --all` runs any grammar");
    Err(Failure::Rejected)
}
