//! All that a parser is made of, worked out once for generated code and the interpreter alike.
//!
//! A [`Parser`] holds the table and the lexer, what each reduction does to the tree ([`Shapes`]), and
//! the words for errors. [`machine`] compiles its table to the states of a loop, and [`layout`] says
//! which values and offsets that loop must keep.
//!
//! # Invariants
//!
//! - The table has no conflict, and every rule in use has a sentence.
//! - Nothing here knows Rust's syntax: printing is `ll1gen-emit`'s job.
//!
//! # Example
//!
//! ```
//! use ll1gen_grammar::diagnostic::Source;
//! use ll1gen_plan::{Parser, machine::Machine};
//! use ll1gen_tables::{Rewriting, Text};
//!
//! let source = Source::new("sum.ll1", "E -> E + n | n");
//! let text = Text { source: &source, read: |source| ll1gen_syntax::read(source).0 };
//! let written = (text.read)(&source).unwrap();
//! let (grammar, analysis) = ll1gen_tables::build(text, &written, Rewriting::Automatic).0.unwrap();
//! let lexer = ll1gen_lexer::Lexer::new(&written).0.unwrap();
//!
//! let parser = Parser::new(&written, grammar, analysis, lexer);
//! assert_eq!(Machine::new(&parser).display(&parser.grammar), "\
//! 0: expect n, take n, reduce E, read, jump 1
//! 1: choose
//!     +: take +, read, expect n, take n, reduce E, read, jump 1
//!     $: return
//! ");
//! ```
//!
//! This crate is a part of `ll1gen`, and not an interface: anything in it may change.

mod anchors;
pub mod comb;
mod heads;
pub mod layout;
pub mod machine;
mod rule_words;
pub mod runs;
mod shapes;
mod wording;

pub use shapes::{Closing, Shapes, Width};
pub use wording::{Named, Phrase, closer, spelling, token_name};

use ll1gen_grammar::analysis::{Analysis, Firsts, Shortest};
use ll1gen_grammar::{Grammar, IdVec, ProductionId, RuleId};
use ll1gen_lexer::Lexer;

pub struct Parser {
    /// LL(1), and rewritten if it had to be; or else the rows of states.
    pub grammar: Grammar,
    pub analysis: Analysis,
    pub written_firsts: Firsts,
    pub lexer: Lexer,
    /// The production with which repair completes each rule. A branch has none.
    pub completions: IdVec<RuleId, Option<ProductionId>>,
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
        let written_firsts = Firsts::new(written);
        let (completions, phrases, rule_words);
        if grammar.has_outcome_rows() {
            let last = |rule| {
                grammar.rules[rule].productions.last().copied().filter(|_| !grammar.is_branch(rule))
            };
            completions = grammar.rules.ids().map(last).collect();
            rule_words = rule_words::state_words([written, &grammar], &written_firsts);
            phrases = IdVec::filled(None, grammar.rules.len());
        } else {
            let shortest = Shortest::new(&grammar);
            completions = grammar.rules.ids().map(|rule| shortest.production(rule)).collect();
            rule_words = rule_words::rule_words([written, &grammar], &analysis.firsts, &shortest);
            phrases = wording::phrases([written, &grammar], &analysis.firsts, &rule_words);
        }
        Self {
            written_firsts,
            completions,
            shapes: Shapes::new(&grammar),
            phrases,
            rule_words,
            grammar,
            analysis,
            lexer,
        }
    }
}
