//! What is called, what is opened, and what settles a conflict.

use ll1gen_grammar::diagnostic::Source;

use super::{PeekBudget, States, TooLarge};

fn states(text: &str) -> Result<States, TooLarge> {
    States::new(&ll1gen_syntax::read(&Source::new("g.ll1", text)).0.expect("a grammar"))
}

/// The rules that the state with this kernel item calls.
fn calls(states: &States, item: &str) -> Vec<String> {
    let has_item =
        |it: &&super::State| it.kernel.iter().any(|&it| states.bnf.item_text(it) == item);
    let state = states.states.iter().find(has_item).expect("a state with the item");
    state.calls.iter().map(|&it| states.bnf.grammar.rules[it].name.clone()).collect()
}

#[test]
fn a_rule_is_called_only_where_nothing_else_wants_its_first_token() {
    let states = states("C -> S < S | ( C )\nS -> n | ( S )").unwrap();
    assert!(states.are_yaccs());
    assert_eq!(calls(&states, "C -> S < • S"), ["S"]);
    assert_eq!(calls(&states, "C -> ( • C )"), [""; 0]);
}

#[test]
fn lookaheads_that_lalr_would_mix_stay_apart() {
    assert!(states("S -> a E c | a F d | b F c | b E d\nE -> e\nF -> e").unwrap().are_yaccs());
}

#[test]
fn a_level_without_associativity_settles_only_between_levels() {
    assert!(states("%precedence i\n%precedence e\nS -> i S | i S e S | x").unwrap().are_yaccs());
    assert_eq!(states("%precedence +\nE -> E + E | n").unwrap().conflicts.len(), 1);
}

#[test]
fn later_tokens_settle_what_one_cannot() {
    let mut states = states("S -> A x y | B x z\nA -> a\nB -> a").unwrap();
    assert_eq!(states.conflicts.len(), 1);
    states.look_further(PeekBudget::FULL);
    assert!(states.conflicts.is_empty());
}
