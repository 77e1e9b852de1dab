//! `ll1gen from-regex`, against the `regex` crate.

use ll1gen_tests::{Folder, ll1gen, ll1gen_with_input};
use regex::Regex;

fn random_pattern(rng: &mut fastrand::Rng, depth: usize) -> String {
    if depth == 0 {
        return ["a", "b", "S", "[ab]", ""][rng.usize(..5)].to_owned();
    }
    let (left, right) = (random_pattern(rng, depth - 1), random_pattern(rng, depth - 1));
    match rng.usize(..4) {
        0 => format!("({left}|{right})"),
        1 => format!("({left}){}", ["*", "+", "?", "{2}", "*?"][rng.usize(..5)]),
        _ => left + &right,
    }
}

fn whole(pattern: &str) -> Regex {
    Regex::new(&format!("^(?:{pattern})$")).unwrap()
}

#[test]
fn random_patterns_give_right_linear_ll1_grammars_of_their_language() {
    let productions = vec![('A', "abc".to_owned())];
    let strings = ll1gen_tests::random::Grammar { productions }.strings(5);
    let strings: Vec<_> = strings.iter().map(|s| s.replace('c', "S")).collect();
    for seed in 0..60 {
        let pattern = random_pattern(&mut fastrand::Rng::with_seed(seed), 3);
        let grammar = ll1gen(&["from-regex", &pattern]).succeeds().stdout;

        let table = ll1gen_with_input(&["table", "-", "--json"], &grammar).json();
        assert_eq!(table["conflicts"], 0, "{grammar}");
        for production in table["productions"].as_array().unwrap() {
            let is_rule =
                |symbol: &serde_json::Value| table["table"].get(symbol.as_str().unwrap()).is_some();
            let rhs = production["rhs"].as_array().unwrap();
            let shape: Vec<_> = rhs.iter().map(is_rule).collect();
            assert!(matches!(shape[..], [] | [false, true]), "{grammar}");
        }

        let words = ll1gen_with_input(&["words", "-", "--max-len", "5", "--json"], &grammar);
        let words: Vec<Vec<String>> = serde_json::from_value(words.json()["words"].take()).unwrap();
        let mut found: Vec<_> = words.iter().map(|w| w.concat().replace('"', "")).collect();
        let regex = whole(&pattern);
        let mut expected: Vec<_> = strings.iter().filter(|s| regex.is_match(s)).cloned().collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "{pattern}\n{grammar}");
    }
}

#[test]
fn the_grammar_runs_on_plain_text() {
    let folder = Folder::new();
    for (pattern, texts) in [
        ("^(a|b)*abb$", &["babb", "ab", "a b b", ""][..]),
        (r"[a-z_]\w*( = -?\d+)?", &["xé1 = -20", "x  = 1", "1", "x"]),
        (r#""([^"\\/]|\\.)*""#, &["\"a \n\"", r#""\"""#, "\"/\""]),
        (r"[|$'ε#/]+->|-\s", &["|$'ε#//->", "->", "-\t", "-"]),
    ] {
        let grammar = ll1gen(&["from-regex", pattern]).succeeds().stdout;
        folder.write("regular.ll1", grammar);
        for text in texts {
            folder.write("input.txt", text);
            let status = i32::from(!whole(pattern).is_match(text));
            (folder.ll1gen(&["parse", "regular.ll1", "input.txt"])).exits(status);
        }
    }
}

#[test]
fn the_dfa_is_minimal() {
    let grammar = ll1gen(&["from-regex", "(a|b)*abb"]).succeeds().stdout;
    let rules = "S -> a A | b S\nA -> a A | b B\nB -> a A | b C\nC -> a A | b S | ε\n";
    assert!(grammar.ends_with(rules), "{grammar}");
    let dot = ll1gen(&["from-regex", "(a*b*)*abb", "--format", "dot"]).succeeds();
    assert_eq!(dot.stdout.matches(" -> ").count(), 9, "{}", dot.stdout);
    assert_eq!(dot.stdout.matches("doublecircle").count(), 1);
}

#[test]
fn bad_and_huge_patterns_are_refused() {
    ll1gen(&["from-regex", "a(b"]).exits(1).says("unclosed");
    ll1gen(&["from-regex", "(a|b)*a(a|b){30}"]).exits(1).says("too large");
}
