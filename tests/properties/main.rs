//! Seeded tests of the whole pipeline against brute force and `regex-automata`.
//!
//! `SOAK=20 cargo test --test properties` runs twenty times as many cases.

mod compiled;
mod conflicts;
mod context;
mod interpreted;
mod lexer;
mod recovery;

use ll1gen_tests::{Oracle, Written};

use ll1gen::pipeline::{self, Rewriting};
use ll1gen_grammar::diagnostic::{Diagnostic, Source, render_all};
use ll1gen_grammar::{self as grammar, Grammar, Id, ReductionId};
use ll1gen_plan::{self as plan, Parser};
use ll1gen_runtime::error::SyntaxError;
use ll1gen_runtime::host::NodeKind;
use ll1gen_workbench::interpret::{self, Interpreter, Node, Tree};

include!("../support/batch/included/structure.rs");
include!("../support/batch/included/transcript.rs");

fn read(text: &str) -> (Source, Grammar) {
    let source = Source::new("g.ll1", text);
    let (grammar, diagnostics) = ll1gen_syntax::read(&source);
    let grammar =
        grammar.unwrap_or_else(|| panic!("{text}\n{}", render_all(&diagnostics, &source, false)));
    (source, grammar)
}

/// The interpreter's transcript of each text.
fn interpret(parser: &Parser, texts: &[String]) -> Vec<String> {
    let (interpreter, grammar) = (Interpreter::new(parser), &parser.grammar);
    let name = |kind| match kind {
        NodeKind::Token(kind) => plan::token_name(grammar, interpret::terminal(kind)),
        NodeKind::Error => "Error".to_owned(),
        NodeKind::Phrase(index) => {
            let node = grammar.reductions[ReductionId::new(index.into())].node.as_ref();
            node.expect("a node has a kind").to_uppercase()
        }
    };
    let parse = |text: &String| {
        let tree = interpreter.parse(grammar.entries[0], text).expect("no token needs `scan`");
        check_structure(&tree, text);
        transcript(&tree, name)
    };
    texts.iter().map(parse).collect()
}

/// A random grammar, and what ll1gen made of it.
struct Case {
    seed: u64,
    oracle: Oracle,
    source: Source,
    written: Grammar,
    parser: Option<Parser>,
    diagnostics: Vec<Diagnostic>,
}

impl Case {
    /// `None` if the seed's grammar has a useless rule.
    fn new(seed: u64) -> Option<Self> {
        Self::if_written(seed, |_| true)
    }

    /// Explaining a conflict takes far longer than finding it.
    fn accepted(seed: u64, is_wanted: fn(&Grammar) -> bool) -> Option<Self> {
        Self::if_written(seed, |it| is_wanted(it) && ll1gen_tables::table(it).is_some())
    }

    fn if_written(seed: u64, is_wanted: impl Fn(&Grammar) -> bool) -> Option<Self> {
        let model = Written::any(seed);
        let oracle = Oracle::new(&model)?;
        let (source, written) = read(&model.to_string());
        if !is_wanted(&written) {
            return None;
        }
        let (parser, diagnostics) = pipeline::compile(&source, &written, Rewriting::Automatic);
        Some(Self { seed, oracle, source, written, parser, diagnostics })
    }

    /// Where a soft keyword always wins, the parser takes fewer sentences than are written.
    fn keeps_language(&self) -> bool {
        self.diagnostics.iter().all(|it| it.code != "N0410")
    }

    fn is_rewritten(&self) -> bool {
        let marked = ll1gen_tables::only_greedy(&self.written).grammar;
        !grammar::analysis::Analysis::new(&marked).table.conflicts.is_empty()
    }

    fn has_outcome_rows(&self) -> bool {
        self.parser.iter().any(|it| it.grammar.has_outcome_rows())
    }

    fn has_delayed_marker(&self) -> bool {
        self.parser.iter().any(|Parser { grammar, .. }| {
            let mut items = grammar.productions.iter().flat_map(|it| &it.rhs);
            items.any(|item| matches!(item.symbol, grammar::Symbol::Reduce(id) if !grammar.markers[id].past.is_empty()))
        })
    }

    fn interpret(&self, texts: &[String]) -> Vec<String> {
        interpret(self.parser.as_ref().expect("an accepted grammar"), texts)
    }
}

/// Shows the seed and the grammar of a test that fails.
impl Drop for Case {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let rules = self.source.text.rsplit("%}").next().unwrap_or_default();
            let diagnostics = render_all(&self.diagnostics, &self.source, false);
            eprintln!("seed {}:{rules}\n{diagnostics}", self.seed);
        }
    }
}
