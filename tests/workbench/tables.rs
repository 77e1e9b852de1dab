//! `sets` and `table`.

use ll1gen_tests::{command, run_with_input};
use serde_json::json;

use super::{book, column, items, lua, on, set};

#[test]
fn a_rule_that_is_nullable_through_another_has_a_cell_for_the_end() {
    let table = on("S -> A\nA -> a | ε", "table", &["--json"]).json();
    assert_eq!(table["table"]["S"], json!({"a": [0], "$": [0]}));
}

#[test]
fn first_looks_past_nullable_left_recursion() {
    let sets = on("B -> B b C | ε\nC -> c", "sets", &["--json"]).json();
    assert_eq!(sets["first"]["B"], json!(["b"]));
}

#[test]
fn follow_sets_may_depend_on_each_other() {
    let sets = on("A -> E ,\nE -> i T | ε\nT -> + E | ε", "sets", &["--json"]).json();
    assert_eq!(sets["follow"], json!({"A": ["$"], "E": [","], "T": [","]}));
}

#[test]
fn a_production_is_in_a_cell_once_though_first_and_follow_both_put_it_there() {
    let table = on("S -> A a\nA -> B\nB -> a | ε", "table", &["--json"]).json();
    assert_eq!(table["table"]["A"], json!({"a": [1]}));
    assert_eq!(table["conflicts"], 1);
}

#[test]
fn json_quotes_only_literals_that_look_like_another_symbol() {
    let grammar = r#"%token N /[0-9]+/
        a = "a" | "$" | "N" | N | "b" | "\"" ;"#;
    let sets = on(grammar, "sets", &["--json"]).succeeds().json();
    assert_eq!(set(&sets["first"]["a"]), [r#""a""#, r#""$""#, r#""N""#, "N", "b", "\""].into());
}

#[test]
fn useless_rules_are_described_as_written_and_left_out_once_rewritten() {
    let grammar = "S -> S a | b\nU -> c U | ε";
    let written = on(grammar, "sets", &["--json"]).succeeds().json();
    assert_eq!(written["first"]["U"], json!(["c"]));
    assert_eq!(written["follow"]["U"], json!([]));
    let rewritten = on(grammar, "sets", &["--json", "--rewritten"]).succeeds().json();
    assert_eq!(rewritten["first"], json!({"S": ["b"], "S'": ["a"]}));
}

#[test]
fn a_rewritten_table_shows_its_guards() {
    let grammar = "S -> i S | i S %greedy e S | a";
    let table = on(grammar, "table", &["--rewritten"]).succeeds();
    table.prints("-> ε   unless the next token is in { e }").prints("No conflicts");
    on("%left +\n%left *\nE -> E O E | n\nO -> + | *", "table", &["--rewritten"])
        .prints("   if the next token is in { * }");
    let explained = on(grammar, "sets", &["--rewritten", "--explain"]).succeeds();
    assert!(!explained.stdout.contains("fails"), "{}", explained.stdout);
}

#[test]
fn the_working_behind_the_sets() {
    insta::assert_snapshot!(book("nullable_chain", "sets", &["--explain"]).succeeds().stdout);
}

#[test]
fn the_dragon_books_slr_table() {
    insta::assert_snapshot!(book("expr", "table", &["--kind", "slr"]).succeeds().stdout);
}

#[test]
fn merging_states_makes_a_conflict() {
    insta::assert_snapshot!(book("lr1_only", "table", &["--kind", "lalr"]).succeeds().stdout);
}

#[test]
fn the_added_start_rule_takes_a_free_name() {
    book("expr_ll1", "table", &["--kind", "lr0"]).prints("(0) E'' -> E\n");
}

#[test]
fn every_entry_has_a_start_state() {
    let grammar = r#"pub a = "x" ; pub b = "y" | "y" ;"#;
    let table = on(grammar, "table", &["--kind", "lalr", "--json"]).json();
    assert_eq!(table["states"][1]["items"][0], "b' -> • b, { $ }");
    assert_eq!(table["conflicts"], 1);
}

#[test]
fn wide_tables_fit_the_terminal() {
    let runs: [&[&str]; 4] =
        [&["sets"], &["table"], &["table", "--kind=slr"], &["sets", "--explain"]];
    for args in runs {
        let output = run_with_input(command().env("COLUMNS", "80").args(args).arg("-"), lua());
        for line in output.succeeds().stdout.lines() {
            assert!(line.chars().count() <= 80, "{args:?}: {line}");
        }
    }
}

#[test]
fn a_split_table_keeps_every_entry() {
    let grammar = "S -> alpha | beta | gamma | delta | epsilon1 | zeta";
    let output = run_with_input(command().env("COLUMNS", "40").args(["table", "-"]), grammar);
    assert!(output.stdout.matches('┼').count() > 3);
    for word in ["alpha", "beta", "gamma", "delta", "epsilon1", "zeta"] {
        assert_eq!(column(&output.stdout, word), [format!("S -> {word}")]);
    }
}

#[test]
fn an_exploding_automaton_stops_at_its_limit() {
    // A state must remember which of the letters it has seen.
    let mut grammar = String::new();
    for missing in 0..17 {
        grammar += &format!("Start -> Without{missing}\nWithout{missing} -> end{missing}");
        for letter in (0..17).filter(|&letter| letter != missing) {
            grammar += &format!(" | x{letter} Without{missing}");
        }
        grammar += "\n";
    }
    on(&grammar, "table", &["--kind", "lr0"]).exits(1).says("stopped at the limit of");
}

#[test]
fn explanations_come_as_json_too() {
    let sets = book("expr_ll1", "sets", &["--explain", "--json"]).json();
    let because = "E -> T E' starts with T\nT -> F T' starts with F\nF -> id starts with id";
    let reason = json!({"set": "FIRST(E)", "member": "id", "because": because});
    assert!(items(&sets["explain"]["first"]).contains(&reason), "{sets}");
}

#[test]
fn a_final_end_mark_is_awaited_in_lr0() {
    let rules = "E -> E + T | T\nT -> x\n";
    let is_lr0 = |start: &str| {
        on(&format!("{start}\n{rules}"), "classify", &["--json"]).json()["lr0"].clone()
    };
    assert_eq!(is_lr0("S -> E $"), true);
    assert_eq!(is_lr0("S -> E"), false);
    on(&format!("S -> E $\n{rules}"), "table", &["--kind", "lr0"]).says("augmented here");
}

#[test]
fn explanations_stop_at_their_limit() {
    let grammar: String = (0..200).map(|it| format!("S -> t{it}\n")).collect();
    on(&grammar, "sets", &["--explain"])
        .succeeds()
        .says("`conditions` stops at the limit of 10,000 rows");
}

/// On `+`, `A -> x` beats the shift, so the shift cannot beat `B -> x`.
#[test]
fn a_shift_that_has_lost_settles_no_later_reduction() {
    let grammar = "%left LOW\n%left +\n%left HIGH\n\
        S -> A + a | B + b | x + c\nA -> x %prec HIGH\nB -> x %prec LOW\n";
    on(grammar, "table", &["--kind", "lalr"]).prints("reduce A -> x, or reduce B -> x");
}
