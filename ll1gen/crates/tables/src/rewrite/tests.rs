//! One example of each step.

use ll1gen_grammar::diagnostic::Source;

use super::Rewritten;

fn rewritten(text: &str) -> Rewritten {
    crate::rewritten(&ll1gen_syntax::read(&Source::new("g.ll1", text)).0.expect("a grammar"))
}

/// With markers, a `<` for each symbol that one was moved past, and guards.
fn productions(text: &str) -> Vec<String> {
    let grammar = rewritten(text).grammar;
    let lines = grammar.productions.iter().map(|production| {
        let symbols = production.rhs.iter().map(|it| {
            let late = it.marker().map_or(0, |marker| grammar.markers[marker].past.len());
            format!(" {}{}", grammar.symbol_text(it.symbol), "<".repeat(late))
        });
        let guard = production.unless.iter().map(|it| format!(" !{}", grammar.terminal_text(it)));
        format!(
            "{} ->{}",
            grammar.rules[production.lhs].name,
            String::from_iter(symbols.chain(guard))
        )
    });
    lines.collect()
}

#[test]
fn left_recursion_becomes_a_loop_with_the_marker_inside() {
    assert_eq!(productions("E -> E + n | n"), ["E -> n @E E'", "E' -> + n @E E'", "E' ->"]);
}

#[test]
fn mutual_left_recursion_gets_a_rule_for_each_left_corner() {
    assert_eq!(
        productions("A -> B x | a\nB -> A y | b"),
        ["A -> a @A A'", "A -> b @B A/B", "A' -> y @B A/B", "A' ->", "A/B -> x @A A'"]
    );
}

#[test]
fn a_shared_prefix_is_factored() {
    assert_eq!(productions("S -> a b | a c"), ["S -> a S'", "S' -> b @S", "S' -> c @S"]);
}

#[test]
fn a_marker_waits_for_the_token_that_decides() {
    assert_eq!(
        productions("S -> A x y | B x z\nA -> a\nB -> a"),
        ["S -> a S'", "S' -> x S'2", "S'2 -> @A< y @S", "S'2 -> @B< z @S"]
    );
}

#[test]
fn a_right_operand_loops_over_tighter_operators_only() {
    let all = productions("%left +\n%left *\nE -> E + E | E * E | n");
    let of_plus = Vec::from_iter(all.iter().filter(|it| it.starts_with("E[+]")));
    assert_eq!(of_plus, ["E[+] -> E.operand E[+]'", "E[+]' -> * E[*] @E E[+]'", "E[+]' -> !*"]);
}

#[test]
fn greedy_guards_the_way_that_would_leave_the_token() {
    assert_eq!(
        productions("S -> i S | i S %greedy e S | x"),
        ["S -> i S S'", "S -> x @S", "S' -> @S !e", "S' -> e S @S"]
    );
}

#[test]
fn an_ambiguity_is_left_as_a_conflict() {
    let grammar = rewritten("E -> E + E | n").grammar;
    assert_eq!(ll1gen_grammar::analysis::Analysis::new(&grammar).table.conflicts.len(), 1);
}
