//! Random grammars against brute force.

use std::collections::{BTreeSet, HashMap};

use ll1gen_tests::Folder;
use ll1gen_tests::random::{Grammar, spaced};
use serde_json::Value;

use super::{METHODS, assert_different_trees, column, items, on, sketch, strings};

/// The trees of `tokens`, counted as far as `cap`.
fn count_trees(grammar: &Grammar, tokens: &str, cap: usize) -> usize {
    type Counts<'a> = HashMap<(char, &'a str), usize>;
    fn of_sequence(symbols: &str, tokens: &str, counts: &Counts) -> usize {
        let Some(first) = symbols.chars().next() else {
            return tokens.is_empty().into();
        };
        let splits = (0..=tokens.len()).map(|at| tokens.split_at(at));
        let ways = splits.map(|(head, tail)| match counts.get(&(first, head)) {
            Some(&trees) => trees * of_sequence(&symbols[1..], tail, counts),
            None if head.chars().eq([first]) => of_sequence(&symbols[1..], tail, counts),
            None => 0,
        });
        ways.sum()
    }
    let ends = |start| (start..=tokens.len()).map(move |end| &tokens[start..end]);
    let parts: BTreeSet<_> = (0..=tokens.len()).flat_map(ends).collect();
    let mut counts = Counts::new();
    loop {
        let mut next = Counts::new();
        for part in &parts {
            for (lhs, rhs) in &grammar.productions {
                let count = next.entry((*lhs, part)).or_default();
                *count = cap.min(*count + of_sequence(rhs, part, &counts));
            }
        }
        if next == counts {
            return counts[&(grammar.start(), tokens)];
        }
        counts = next;
    }
}

fn joined(words: &Value) -> Vec<String> {
    items(words).iter().map(|word| strings(word).concat()).collect()
}

#[test]
fn words_are_the_sentences_in_order() {
    for grammar in (0..200).map(Grammar::random) {
        let words = on(&grammar.to_string(), "words", &["--max-len", "5", "--json"]).succeeds();
        assert_eq!(joined(&words.json()["words"]), grammar.sentences(5), "{grammar}");
    }
}

#[test]
fn compare_finds_a_shortest_difference() {
    let folder = Folder::new();
    let mut differences = 0;
    for first in Grammar::reduced().take(120) {
        let mut second = first.clone();
        second.productions.push((first.productions.last().unwrap().0, "aSb".into()));
        folder.write("g.ll1", first.to_string()).write("h.ll1", second.to_string());
        let found = folder.ll1gen(&["compare", "g.ll1", "h.ll1", "--max-len", "4", "--json"]);
        let shortest = second.sentences(4).into_iter().find(|s| !first.accepts(s));
        let found = found.exits(shortest.is_some().into()).json();
        if let Some(shortest) = shortest {
            let sentence = strings(&found["difference"]["sentence"]).concat();
            assert!(second.accepts(&sentence) && !first.accepts(&sentence), "{first}");
            assert_eq!(sentence.len(), shortest.len(), "{first}");
            differences += 1;
        }
    }
    assert!((30..110).contains(&differences), "{differences}");
}

#[test]
fn all_gives_as_many_different_valid_trees_as_there_are() {
    let mut ambiguous = 0;
    for grammar in (0..200).map(Grammar::random) {
        let text = grammar.to_string();
        let productions = &on(&text, "table", &["--json"]).json()["productions"];
        for sentence in grammar.sentences(4).iter().rev().step_by(3).take(2) {
            let input = spaced(sentence);
            let parse = on(&text, "parse", &["-e", &input, "--all", "--limit=6", "--json"]);
            let parse = parse.succeeds().json();
            let count = count_trees(&grammar, sentence, 7);
            assert_eq!(items(&parse["trees"]).len(), count.min(6), "{text}{input}");
            assert_eq!(parse["complete"], count <= 6, "{text}{input}");
            let tokens: Vec<_> = input.split_whitespace().collect();
            assert_different_trees(&parse["trees"], &tokens, productions);
            ambiguous += usize::from(count > 1);
        }
    }
    assert!(ambiguous > 30, "{ambiguous}");
}

#[test]
fn a_witness_is_a_shortest_sentence_with_two_valid_trees() {
    let mut witnesses = 0;
    for grammar in (0..150).map(Grammar::random) {
        let text = grammar.to_string();
        let classes = on(&text, "classify", &["--json"]).succeeds().json();
        let witness = &classes["ambiguous"];
        let length = witness["sentence"].as_array().map(Vec::len);
        let shortest = grammar.sentences(4).into_iter().find(|s| count_trees(&grammar, s, 2) > 1);
        assert_eq!(length.filter(|&length| length <= 4), shortest.map(|s| s.len()), "{text}");
        if length.is_some() {
            let productions = &on(&text, "table", &["--json"]).json()["productions"];
            assert_eq!(items(&witness["trees"]).len(), 2, "{text}");
            assert_different_trees(&witness["trees"], &strings(&witness["sentence"]), productions);
            witnesses += 1;
        }
    }
    assert!(witnesses > 20, "{witnesses}");
}

#[test]
fn all_methods_agree_where_they_apply() {
    let mut runs: HashMap<&str, usize> = HashMap::new();
    for grammar in Grammar::reduced().take(70) {
        let text = grammar.to_string();
        let classes = on(&text, "classify", &["--json"]).succeeds().json();
        let productions = &on(&text, "table", &["--json"]).json()["productions"];
        let applies = |method: &&str| match *method {
            "table" | "descent" => classes["rewrites_to_ll1"] == true,
            "backtrack" => items(&classes["left_recursive"]).is_empty(),
            kind => classes[kind] == true,
        };
        let wrong = grammar.strings(3).into_iter().rfind(|s| !grammar.accepts(s));
        for tokens in grammar.sentences(5).into_iter().rev().take(2).chain(wrong) {
            let (input, accepted) = (spaced(&tokens), grammar.accepts(&tokens));
            let mut trees = BTreeSet::new();
            for method in METHODS.into_iter().filter(applies) {
                let parse = on(&text, "parse", &["-e", &input, "--method", method, "--json"]);
                let parse = parse.exits((!accepted).into()).json();
                assert_eq!(parse["accepted"], accepted, "{method} {text}{input}");
                *runs.entry(method).or_default() += 1;
                if accepted {
                    let leaves = super::leaves_of_valid(&parse["tree"], productions);
                    assert_eq!(leaves.concat(), tokens, "{method} {text}");
                    trees.insert(sketch(&parse["tree"]));
                    continue;
                }
                let good = (0..=tokens.len()).rfind(|&n| grammar.is_prefix(&tokens[..n])).unwrap();
                let error = &parse["errors"][0];
                let expected: BTreeSet<_> = strings(&error["expected"]).concat().chars().collect();
                assert_eq!(
                    expected,
                    grammar.next_tokens(&tokens[..good]),
                    "{method} {text}{input}"
                );
            }
            assert!(trees.len() <= 1 || count_trees(&grammar, &tokens, 2) > 1, "{text}{trees:?}");
        }
    }
    assert!(METHODS.iter().all(|method| runs[method] > 30), "{runs:?}");
}

#[test]
fn every_member_has_a_reason_and_the_conditions_give_the_verdict() {
    for grammar in Grammar::reduced().take(100) {
        let text = grammar.to_string();
        let sets = on(&text, "sets", &["--explain", "--json"]).succeeds().json();
        for (key, empties) in [("first", items(&sets["nullable"]).len()), ("follow", 0)] {
            let members: usize =
                sets[key].as_object().unwrap().values().map(|s| items(s).len()).sum();
            assert_eq!(items(&sets["explain"][key]).len(), members + empties, "{text}");
        }
        let working = on(&text, "sets", &["--explain"]).stdout;
        let holds = !column(&working, "verdict").iter().any(|verdict| verdict.contains("fails"));
        assert_eq!(holds, working.contains("No conflicts"), "{working}");
    }
}
