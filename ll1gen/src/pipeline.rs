//! The passes from a grammar as written to all that a parser is made of, in order.
//!
//! This is not public API: the project's own tests use it.

use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::{Diagnostic, Source};
use ll1gen_lexer::Lexer;
use ll1gen_plan::Parser;
pub use ll1gen_tables::Rewriting;
use ll1gen_tables::Text;

/// `None` if any diagnostic is an error.
pub fn compile(
    source: &Source,
    written: &Grammar,
    rewriting: Rewriting,
) -> (Option<Parser>, Vec<Diagnostic>) {
    let (lexer, mut diagnostics) = Lexer::new(written);
    let text = Text { source, read: |edited| ll1gen_syntax::read(edited).0 };
    let (table, more) = ll1gen_tables::build(text, written, rewriting);
    diagnostics.extend(more);
    let parser = lexer
        .zip(table)
        .map(|(lexer, (grammar, analysis))| Parser::new(written, grammar, analysis, lexer));
    (parser, diagnostics)
}
