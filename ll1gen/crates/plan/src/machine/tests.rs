//! One example of each thing that the optimiser does with a call.

use ll1gen_grammar::diagnostic::Source;
use ll1gen_lexer::Lexer;
use ll1gen_tables::{Rewriting, Text};

use super::Machine;
use crate::Parser;

fn machine(text: &str) -> String {
    let source = Source::new("g.ll1", text);
    let text = Text { source: &source, read: |source| ll1gen_syntax::read(source).0 };
    let written = (text.read)(&source).expect("a grammar");
    let (grammar, analysis) =
        ll1gen_tables::build(text, &written, Rewriting::Automatic).0.expect("a table");
    let parser = Parser::new(&written, grammar, analysis, Lexer::new(&written).0.expect("a lexer"));
    Machine::new(&parser).display(&parser.grammar)
}

#[test]
fn a_rule_of_one_production_is_spliced() {
    assert_eq!(
        machine("S -> K =\nK -> k"),
        "0: expect k, take k, reduce K, read, expect =, take =, reduce S, read, return\n"
    );
}

#[test]
fn a_small_rule_branches_in_place() {
    let arm = |token| {
        format!(
            "\n    {token}: take {token}, reduce K, read, expect =, take =, reduce S, read, return"
        )
    };
    assert_eq!(machine("S -> K =\nK -> a | b"), format!("0: choose{}{}\n", arm("a"), arm("b")));
}

#[test]
fn recursion_is_a_call_that_counts_towards_the_depth() {
    let machine = machine("S -> ( S ) | x");
    assert!(machine.contains("(: take (, nest, read, call 0 then 1\n"), "{machine}");
    assert!(machine.contains("1: unnest, expect ), take ), reduce S, read, return\n"), "{machine}");
}
