//! The sets and the table of small grammars, as a course works them out.

use ll1gen_grammar::analysis::{Analysis, ConflictKind, Shortest, left_recursive_groups};
use ll1gen_grammar::diagnostic::Source;
use ll1gen_grammar::{Grammar, Id, RuleId, TerminalSet};

fn read(text: &str) -> (Grammar, Analysis) {
    let grammar = ll1gen_syntax::read(&Source::new("g.ll1", text)).0.expect("a grammar");
    let analysis = Analysis::new(&grammar);
    (grammar, analysis)
}

fn spelt(grammar: &Grammar, tokens: &TerminalSet) -> String {
    let mut words = Vec::from_iter(tokens.iter().map(|it| grammar.terminal_text(it)));
    words.sort();
    words.join(" ")
}

#[test]
fn first_looks_past_what_can_be_empty() {
    let (grammar, analysis) = read("S -> A b\nA -> a | ε");
    let [s, a] = [0, 1].map(|rule| &analysis.firsts.rules[RuleId::new(rule)]);
    assert_eq!((spelt(&grammar, &s.terminals), s.is_nullable()), ("a b".into(), false));
    assert_eq!((spelt(&grammar, &a.terminals), a.is_nullable()), ("a".into(), true));
}

#[test]
fn follow_reaches_the_rule_at_the_end() {
    let (grammar, analysis) = read("S -> A b | c A\nA -> a B\nB -> d");
    assert_eq!(spelt(&grammar, &analysis.follow[RuleId::new(2)]), "$ b");
}

#[test]
fn a_conflict_has_the_kind_that_a_course_gives_it() {
    for (text, kind) in [
        ("S -> a b | a c", ConflictKind::FirstFirst),
        ("S -> A a\nA -> a | ε", ConflictKind::FirstFollow),
        ("S -> S a | a", ConflictKind::LeftRecursion),
    ] {
        assert_eq!(read(text).1.table.conflicts[0].kind, kind);
    }
}

#[test]
fn left_recursion_may_hide_behind_an_empty_rule() {
    let (grammar, analysis) = read("S -> A S b | c\nA -> ε");
    assert_eq!(left_recursive_groups(&grammar, &analysis.firsts), [[RuleId::new(0)]]);
}

#[test]
fn a_rule_that_never_ends_has_no_shortest_sentence() {
    let shortest = Shortest::new(&read("S -> ( S ) | a b | L\nL -> L c").0);
    assert_eq!([0, 1].map(|rule| shortest.len(RuleId::new(rule))), [Some(2), None]);
}
