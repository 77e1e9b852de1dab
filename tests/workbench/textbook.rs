//! The textbook grammars against their known answers.

use ll1gen_tests::textbook;
use serde_json::{Value, json};

use super::{assert_different_trees, book, column, items, on, set, sketch, strings};

#[test]
fn sets_and_tables_are_the_known_ones() {
    let grammars = textbook::all();
    assert_eq!(grammars.len(), 41);
    for textbook::Textbook { name, expected, .. } in grammars {
        let sets = book(&name, "sets", &["--json"]).succeeds().json();
        assert_eq!(set(&sets["nullable"]), set(&expected["nullable"]), "{name}");
        for key in ["first", "follow"] {
            let (ours, known) =
                (sets[key].as_object().unwrap(), expected[key].as_object().unwrap());
            assert_eq!(ours.len(), known.len(), "{name}");
            for (rule, members) in known {
                assert_eq!(set(&ours[rule]), set(members), "{name}: {key} of {rule}");
            }
        }
        let table = book(&name, "table", &["--json"]).succeeds().json();
        assert_eq!(table["table"], expected["table"], "{name}");
        assert_eq!(table["conflicts"] == 0, expected["ll1"], "{name}");
    }
}

#[test]
fn lr_tables_have_the_known_verdicts_and_sizes() {
    for textbook::Textbook { name, expected, .. } in textbook::all() {
        for kind in ["lr0", "slr", "lalr", "lr1"] {
            let table = book(&name, "table", &["--kind", kind, "--json"]).succeeds().json();
            let size = if kind == "lr1" { "lr1_states" } else { "lr0_states" };
            assert_eq!(items(&table["states"]).len(), expected[size], "{name} {kind}");
            assert_eq!(table["conflicts"] == 0, expected[kind], "{name} {kind}");
        }
    }
}

#[test]
fn classes_and_ambiguities_are_the_known_ones() {
    for textbook::Textbook { name, expected, .. } in textbook::all() {
        let classes = book(&name, "classify", &["--json"]).succeeds().json();
        for key in ["ll1", "lr0", "slr", "lalr", "lr1", "lr0_states", "lr1_states"] {
            assert_eq!(classes[key], expected[key], "{name} {key}");
        }
        let witness = &classes["ambiguous"];
        let length = witness["sentence"].as_array().map(Vec::len);
        assert_eq!(json!(length), expected["shortest_ambiguous"], "{name}");
        assert_eq!(classes["rewrites_to_ll1"], length.is_none() && name != "more_as", "{name}");
        if length.is_some() {
            let productions = &book(&name, "table", &["--json"]).json()["productions"];
            assert_eq!(items(&witness["trees"]).len(), 2, "{name}");
            assert_different_trees(&witness["trees"], &strings(&witness["sentence"]), productions);
        }
    }
}

#[test]
fn there_are_the_known_numbers_of_sentences() {
    for textbook::Textbook { name, expected, .. } in textbook::all() {
        let words = book(&name, "words", &["--max-len", "7", "--json"]).succeeds().json();
        let lengths: Vec<_> = items(&words["words"]).iter().map(|w| items(w).len()).collect();
        assert!(lengths.is_sorted(), "{name}");
        let counts = (0..=7).map(|length| lengths.iter().filter(|&&l| l == length).count());
        assert_eq!(counts.collect::<Value>(), expected["sentences_by_length"], "{name}");
    }
}

#[test]
fn every_ll1_table() {
    for grammar in textbook::all() {
        let table = book(&grammar.name, "table", &[]).succeeds();
        insta::assert_snapshot!(grammar.name, table.stdout);
    }
}

#[test]
fn the_predictive_parser_expands_in_order() {
    let trace = book("expr_ll1", "parse", &["-e", "id + id * id", "--trace"]).succeeds();
    let mut output = column(&trace.stdout, "output");
    output.retain(|step| step.contains("->"));
    let expected = "E -> T E'; T -> F T'; F -> id; T' -> ε; E' -> + T E'; T -> F T'; F -> id; \
                    T' -> * F T'; F -> id; T' -> ε; E' -> ε";
    assert_eq!(output.join("; "), expected);
    assert_eq!(column(&trace.stdout, "stack")[..2], ["$ E", "$ E' T"]);
    assert_eq!(column(&trace.stdout, "input")[0], "id + id * id $");
}

#[test]
fn leftmost_and_rightmost_derivations() {
    let forms = |side| {
        let args = ["-e", "a a b a", "--derivation", side];
        column(&on("S -> a S b S | a", "parse", &args).succeeds().stdout, "form")
    };
    assert_eq!(forms("left"), ["S", "a S b S", "a a b S", "a a b a"]);
    assert_eq!(forms("right"), ["S", "a S b S", "a S b a", "a a b a"]);
}

/// The actions of the state that the tokens and rules of `path` lead to.
fn actions_after(name: &str, kind: &str, path: &[&str]) -> Value {
    let table = book(name, "table", &["--kind", kind, "--json"]).json();
    let states = items(&table["states"]);
    let state = path.iter().fold(&states[0], |state, symbol| {
        let shift = || state["action"][symbol][0].as_str().unwrap()[1..].parse().unwrap();
        &states[state["goto"][symbol].as_u64().unwrap_or_else(shift) as usize]
    });
    state["action"].clone()
}

#[test]
fn lookaheads_narrow_the_reductions() {
    let everywhere = json!({"a": ["r0"], "b": ["r0"], "$": ["r0"]});
    assert_eq!(actions_after("two_runs", "lr0", &["A", "A"]), everywhere);
    assert_eq!(actions_after("two_runs", "slr", &["A", "A"]), json!({"$": ["r0"]}));
    assert_eq!(actions_after("lr1_only", "lr1", &["a", "c"]), json!({"d": ["r4"], "e": ["r5"]}));
    assert_eq!(actions_after("lr1_only", "lr1", &["b", "c"]), json!({"d": ["r5"], "e": ["r4"]}));
}

#[test]
fn digits_are_rejected_at_the_end() {
    let parse = book("digits_ll1", "parse", &["-e", "1 2 0", "--json"]).exits(1).json();
    assert_eq!(parse["errors"][0]["start"], 5);
    assert_eq!(set(&parse["errors"][0]["expected"]), ["0", "2"].into());
}

#[test]
fn backtracking_steps_back() {
    let trace = book("backtrack", "parse", &["-e", "c a d", "--method", "backtrack"]).succeeds();
    let expected = [
        "try S -> c A d",
        "match c",
        "try A -> a b",
        "match a",
        "! fail: expected b, found d",
        "step back from A -> a b",
        "try A -> a",
        "match a",
        "match d",
        "accept",
    ];
    assert_eq!(column(&trace.stdout, "output"), expected);
}

#[test]
fn declarations_make_five_operators_unambiguous() {
    let rules = textbook::text("expr_five_operators");
    let grammar = format!("%left * -\n%left ^\n%right / +\n{rules}");
    on(&grammar, "classify", &[]).succeeds().prints("unambiguous");
    assert_eq!(on(&grammar, "classify", &["--json"]).json()["ambiguous"], Value::Null);
    let expected = "E(E(E(id) - E(E(id) ^ E(E(id) + E(E(id) / E(id))))) * E(id))";
    for way in ["--method=table", "--method=slr", "--method=lr1", "--all"] {
        let args = ["-e", "id - id ^ id + id / id * id", "--json", way];
        let parse = on(&grammar, "parse", &args).succeeds().json();
        assert_eq!(sketch(&parse["tree"]), expected, "{way}");
        assert_eq!(parse.get("trees").map_or(1, |trees| items(trees).len()), 1);
    }
}

#[test]
fn nested_blocks_begin_with_the_known_sentences() {
    let words = book("nested_blocks", "words", &["--max-len", "11"]).succeeds();
    assert_eq!(words.stdout, "a b b b a\na b b b a a b b a b a\n");
}
