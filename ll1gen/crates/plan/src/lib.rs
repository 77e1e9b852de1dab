//! All that a parser is made of. Generated code and the interpreter both take their tables from here.

mod anchors;
mod heads;
pub mod layout;
pub mod machine;
mod rule_words;
mod shapes;
mod wording;

pub use shapes::{Closing, Shapes, Width};
pub use wording::{Named, Phrase, closer, spelling, token_name};

use ll1gen_grammar::analysis::{Analysis, Firsts, Shortest};
use ll1gen_grammar::{Grammar, IdVec, RuleId};
use ll1gen_lexer::Lexer;

pub struct Parser {
    /// LL(1), and rewritten if it had to be.
    pub grammar: Grammar,
    pub analysis: Analysis,
    pub written_firsts: Firsts,
    pub lexer: Lexer,
    pub shortest: Shortest,
    pub shapes: Shapes,
    pub phrases: IdVec<RuleId, Option<Phrase>>,
    pub rule_words: IdVec<RuleId, Vec<Named>>,
}

impl Parser {
    pub fn new(written: &Grammar, mut grammar: Grammar, analysis: Analysis, lexer: Lexer) -> Self {
        // A tree needs a root, whatever its rule is called.
        for reduction in
            grammar.reductions.iter_mut().filter(|it| written.entries.contains(&it.rule))
        {
            reduction.node.get_or_insert_with(|| written.rules[reduction.rule].name.clone());
        }
        let shortest = Shortest::new(&grammar);
        let rule_words = rule_words::rule_words([written, &grammar], &analysis.firsts, &shortest);
        Self {
            written_firsts: Firsts::new(written),
            shortest,
            shapes: Shapes::new(&grammar),
            phrases: wording::phrases([written, &grammar], &analysis.firsts, &rule_words),
            rule_words,
            grammar,
            analysis,
            lexer,
        }
    }
}
