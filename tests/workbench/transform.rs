//! `ll1gen transform`, against the textbook's answers and a brute-force enumeration.

use std::collections::{BTreeMap, BTreeSet};

use ll1gen_tests::{
    Bnf, Folder, Output, ll1gen, ll1gen_with_input, random, textbook, workspace_root,
};
use serde_json::Value;

use super::{items, on, strings};

type Sentence = Vec<String>;

fn transform(grammar: &str, options: &[&str]) -> Output {
    ll1gen_with_input(&[&["transform", "-"], options].concat(), grammar).succeeds()
}

fn conflicts(grammar: &str) -> u64 {
    let table = ll1gen_with_input(&["table", "-", "--json"], grammar).succeeds();
    table.json()["conflicts"].as_u64().unwrap()
}

#[test]
fn gives_the_textbooks_answers() {
    for (from, rewrite, to) in [
        ("expr", "left-recursion", "expr_ll1"),
        ("dangling_else", "left-factor", "dangling_else_factored"),
        ("digits", "left-factor", "digits_ll1"),
    ] {
        for options in [&["--only", rewrite][..], &[]] {
            let output = transform(&textbook::text(from), options);
            assert_eq!(Bnf::read(&output.stdout), Bnf::read(&textbook::text(to)));
        }
    }
    for (grammar, rewrite, answer) in [
        (
            textbook::text("list").as_str(),
            "left-recursion",
            "S -> ( L ) | a\nL -> S L'\nL' -> , S L' | ε\n",
        ),
        (
            "S -> A a | b\nA -> A c | S d | ε",
            "left-recursion",
            "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε\n",
        ),
        ("S -> a S b | ε", "epsilon", "S' -> S | ε\nS -> a S b | a b\n"),
        ("S -> A B | a\nA -> b\nB -> B c", "useless", "S -> a\n"),
        (
            "%nonassoc <\n%left +\n%right ^\nE -> E + E | E ^ E | E < E | ( E ) | id",
            "precedence",
            "E -> E1 < E1 | E1\nE1 -> E1 + E2 | E2\nE2 -> E3 ^ E2 | E3\nE3 -> ( E ) | id\n",
        ),
    ] {
        assert_eq!(transform(grammar, &["--only", rewrite]).stdout, answer);
    }
}

#[test]
fn steps_are_comments_before_the_same_grammar() {
    let grammar = textbook::text("indirect_left_recursion");
    let with_steps = transform(&grammar, &["--steps"]).prints("substitute S");
    assert!(with_steps.stdout.ends_with(&transform(&grammar, &[]).stdout));
    assert_eq!(conflicts(&with_steps.stdout), 0);
}

#[test]
fn unambiguous_textbook_grammars_become_ll1_and_the_rest_name_their_conflict() {
    for grammar in textbook::all() {
        let output = transform(&grammar.text, &[]);
        let language = Bnf::read(&output.stdout).language(5);
        assert_eq!(language, Bnf::read(&grammar.text).language(5));
        let is_ll1 = conflicts(&output.stdout) == 0;
        assert_eq!(is_ll1, !output.stderr.contains("M["), "{}", output.text());
        if grammar.expected["shortest_ambiguous"].is_null() {
            assert_eq!(is_ll1, grammar.name != "more_as", "{}", output.text());
        }
    }
    transform(&textbook::text("dangling_else"), &[]).says("M[S', e]");
}

/// Each result has the language of its random grammar, reads back, and satisfies `achieved`.
fn on_random_grammars(options: &[&str], achieved: impl Fn(&Bnf, &Output) -> bool) {
    for grammar in (0..100).map(random::Grammar::random) {
        let output = transform(&grammar.to_string(), options);
        let context = format!("{grammar}became\n{}", output.text());
        let result = Bnf::read(&output.stdout);
        let sentences = result.language(4).into_iter().map(|words| words.concat());
        let expected = BTreeSet::from_iter(grammar.sentences(4));
        assert_eq!(BTreeSet::from_iter(sentences), expected, "{context}");
        assert!(achieved(&result, &output), "{context}");

        let table = ll1gen_with_input(&["table", "-", "--json"], &output.stdout).succeeds();
        let productions = result.productions.iter();
        let productions = productions.map(|(lhs, rhs)| serde_json::json!({"lhs": lhs, "rhs": rhs}));
        let productions = Value::from_iter(productions);
        assert_eq!(table.json()["productions"], productions, "{context}");
    }
}

#[test]
fn no_left_recursion_remains() {
    on_random_grammars(&["--only", "left-recursion"], |result, output| {
        // `S -> S` is the only way to write the empty language without a terminal.
        !result.is_left_recursive() || output.stdout == "S -> S\n"
    });
}

#[test]
fn no_common_prefix_remains() {
    on_random_grammars(&["--only", "left-factor"], |result, _| {
        let mut seen = BTreeSet::new();
        (result.productions.iter()).all(|(lhs, rhs)| seen.insert((lhs, rhs.first())))
    });
}

#[test]
fn only_an_unused_start_symbol_stays_empty() {
    on_random_grammars(&["--only", "epsilon"], |result, _| {
        let start = result.start();
        let mut used = result.productions.iter().flat_map(|(_, rhs)| rhs);
        let is_unused = used.all(|symbol| symbol != start);
        (result.productions.iter()).all(|(lhs, rhs)| !rhs.is_empty() || (lhs == start && is_unused))
    });
}

#[test]
fn no_useless_rule_remains() {
    on_random_grammars(&["--only", "useless"], |result, _| {
        let letters = |symbols: &[String]| symbols.concat();
        let productions = (result.productions.iter())
            .map(|(lhs, rhs)| (lhs.chars().next().unwrap(), letters(rhs)))
            .collect();
        let grammar = random::Grammar { productions };
        grammar.is_reduced() || (grammar.productions.len() == 1 && !grammar.is_prefix(""))
    });
}

#[test]
fn the_result_is_ll1_unless_a_conflict_is_named() {
    on_random_grammars(&[], |_, output| {
        (conflicts(&output.stdout) == 0) != output.stderr.contains("M[")
    });
}

/// A yacc-style operator parser: `p q` are prefix operators, `z` is postfix and `i j k` are infix.
fn bracketed(tokens: &[String], levels: &BTreeMap<&str, (usize, &str)>) -> Option<Sentence> {
    let mut stack: Vec<Sentence> = Vec::new();
    let wrap = |stack: &mut Vec<Sentence>, count: usize| {
        let inner = stack.split_off(stack.len() - count).concat();
        stack.push([vec!["⟦".to_owned()], inner, vec!["⟧".to_owned()]].concat());
    };
    for next in tokens.iter().map(String::as_str).chain(["$"]) {
        while "ijkz$".contains(next) && stack.len() > 1 {
            let waiting = stack[stack.len() - 2][0].as_str();
            let (rank, side) = levels[waiting];
            match levels.get(next) {
                Some(&(other, _)) if other == rank && side == "%nonassoc" => return None,
                Some(&(other, _)) if other > rank || (other == rank && side == "%right") => break,
                _ => {}
            }
            let count = if "pq".contains(waiting) { 2 } else { 3 };
            wrap(&mut stack, count);
        }
        stack.push(vec![next.to_owned()]);
        if next == "z" {
            wrap(&mut stack, 2);
        }
    }
    Some(stack.remove(0))
}

#[test]
fn precedence_levels_give_exactly_yaccs_trees() {
    const RULE: &str = "E -> E i E | E j E | E k E | p E | q E | E z | a\n";
    let sentences = Bnf::read(RULE).language(6);
    for seed in 0..25 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let sides = [(); 4].map(|()| ["%left", "%right", "%nonassoc"][rng.usize(..3)]);
        let ranks = ["i", "j", "k", "p", "q", "z"].map(|operator| (operator, rng.usize(..4)));
        let levels = BTreeMap::from(ranks.map(|(operator, rank)| (operator, (rank, sides[rank]))));
        let mut grammar = String::new();
        for (rank, side) in sides.iter().enumerate() {
            let members: Vec<_> = ranks.iter().filter(|r| r.1 == rank).map(|r| r.0).collect();
            if !members.is_empty() {
                grammar += &format!("{side} {}\n", members.join(" "));
            }
        }
        let output = transform(&(grammar.clone() + RULE), &["--only", "precedence"]);
        let mut ladder = Bnf::read(&output.stdout);
        for (_, rhs) in ladder.productions.iter_mut().filter(|(_, rhs)| rhs.len() > 1) {
            rhs.insert(0, "⟦".to_owned());
            rhs.push("⟧".to_owned());
        }
        let trees = sentences.iter().filter_map(|s| bracketed(s, &levels));
        let trees = BTreeSet::from_iter(trees);
        assert!(ladder.language(6) == trees, "{grammar}{}", output.stdout);
    }
}

/// The tokens under a node of `parse --json`, with `⟦` and `⟧` round each node of several children.
fn bracketed_tree(node: &Value) -> Sentence {
    match node["children"].as_array().map(Vec::as_slice) {
        None => vec![node["text"].as_str().unwrap().to_owned()],
        Some([only]) => bracketed_tree(only),
        Some(children) => {
            let inner = children.iter().flat_map(bracketed_tree).collect();
            [vec!["⟦".to_owned()], inner, vec!["⟧".to_owned()]].concat()
        }
    }
}

/// The tree of each sentence, from one parse of them all under `S -> S E x | ε`.
fn trees_by(method: &str, grammar: &str, sentences: &[Sentence]) -> BTreeSet<Sentence> {
    let text: String = sentences.iter().map(|it| it.join(" ") + " x ").collect();
    let parse = on(grammar, "parse", &["-e", &text, "--method", method, "--json"]);
    let (mut list, mut trees) = (&parse.succeeds().json()["tree"], BTreeSet::new());
    while let [rest, tree, _] = items(&list["children"]) {
        trees.insert(bracketed_tree(tree));
        list = rest;
    }
    trees
}

#[test]
fn mixfix_operators_give_the_generators_trees() {
    let (mut delimited, mut by_lalr) = (0, 0);
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        // `c` closes the middle operand. It has no level, has one, or is an operator too.
        let mut operators = vec!["q", "i", "p", "c"];
        operators.truncate(if seed % 4 == 0 { 3 } else { 4 });
        rng.shuffle(&mut operators);
        let line = |operator| format!("{} {operator}\n", ["%left", "%right"][rng.usize(..2)]);
        let levels: String = operators.iter().map(line).collect();
        let rival = if seed % 4 > 1 { "| E c E" } else { "" };
        let rule = format!("E -> E q E c E | E i E | p E | a {rival}\n");
        let (grammar, list) =
            (format!("{levels}{rule}"), format!("{levels}S -> S E x | ε\n{rule}"));
        if on(&list, "check", &[]).stdout.is_empty() {
            continue;
        }
        let file = transform(&grammar, &["--only", "precedence"]).stdout;
        let mut ladder = Bnf::read(&file);
        let sentences = Vec::from_iter(ladder.language(7));
        let words = on(&grammar, "words", &["--max-len", "7", "--json"]).succeeds().json();
        let words = items(&words["words"]).iter().map(|it| strings(it).join(" "));
        let ours = BTreeSet::from_iter(sentences.iter().map(|it| it.join(" ")));
        assert_eq!(ours, words.collect(), "{grammar}{file}");

        for (_, rhs) in ladder.productions.iter_mut().filter(|(_, rhs)| rhs.len() > 1) {
            rhs.insert(0, "⟦".to_owned());
            rhs.push("⟧".to_owned());
        }
        // `S` nests as deeply as there are sentences, and the reader of JSON has a limit.
        let trees_of = |method| -> BTreeSet<_> {
            sentences.chunks(40).flat_map(|it| trees_by(method, &list, it)).collect()
        };
        let generated = trees_of("table");
        assert!(ladder.language(7) == generated, "{grammar}{file}");
        if on(&list, "table", &["--kind", "lalr", "--json"]).json()["conflicts"] == 0 {
            assert!(trees_of("lalr") == generated, "{grammar}");
            by_lalr += 1;
        }
        delimited += usize::from(!rival.is_empty());
    }
    assert!(delimited >= 5 && by_lalr >= 20, "{delimited}, {by_lalr}");
}

#[test]
fn declarations_stay_until_their_rule_changes() {
    let grammar = "%left +\n%right NEG\nE -> E + E | - E %prec NEG | a\nU -> u\n";
    let kept = transform(grammar, &["--only", "useless"]).prints("%left +");
    ll1gen_with_input(&["check", "-"], kept.stdout).succeeds();
    let spent = transform(grammar, &["--only", "left-recursion"]).stdout;
    assert!(!spent.contains('%'), "{spent}");
    assert_eq!(conflicts(&spent), 0);
}

#[test]
fn full_notation_keeps_its_tokens_modes_and_spacing() {
    let folder = Folder::new();
    folder.write(
        "full.ll1",
        r#"
%skip / +/
%token NAME /[a-zA-Z]+/ as "a name"
%token OPEN "`" push(text)
%mode text {
    %token CHARS /[^`]+/
    %token CLOSE "`" pop
}
pub S = S "|" item | item ;
item = "aS" | "S" | "epsilon" | "->" | "$" | "//" | "go"i list(NAME) | OPEN CHARS? CLOSE | NAME "'"+ ;
list(x) = "(" x ** "," ")" ;
unused = "reserved" ;
"#,
    );
    let output = folder.ll1gen(&["transform", "full.ll1"]).succeeds();
    assert_eq!(conflicts(&output.stdout), 0);
    folder.write("plain.ll1", &output.stdout);
    for (text, status) in [
        ("aS | S | epsilon | -> | $ | //", 0),
        ("GO (a, b) | go () | ` x ` | `` | x''", 0),
        ("go (a,)", 1),
        ("aS |\tS", 1),
        ("reserved'", 1),
    ] {
        for file in ["full.ll1", "plain.ll1"] {
            folder.ll1gen(&["parse", file, "-e", text]).exits(status);
        }
    }
}

#[test]
fn the_example_grammars_keep_their_sentences() {
    let folder = Folder::new();
    for name in ["json", "calc", "lua"] {
        let path = workspace_root().join(format!("examples/{name}/src/{name}.ll1"));
        let path = path.to_str().unwrap();
        folder.write("plain.ll1", ll1gen(&["transform", path]).succeeds().stdout);
        let compare = ["compare", path, "plain.ll1", "--max-len", "3"];
        folder.ll1gen(&compare).succeeds();
    }
}

#[test]
fn growth_stops_at_the_limit_with_the_language_intact() {
    let names: Vec<_> = (0..30).map(|number| format!("A{number}")).collect();
    let rules: String = names.iter().map(|a| format!("{a} -> a | ε\n")).collect();
    let grammar = format!("S -> {}\n{rules}", names.join(" "));
    let output = transform(&grammar, &["--only", "epsilon"]).says("50,000 new symbols");
    assert_eq!(Bnf::read(&output.stdout), Bnf::read(&grammar));
}

#[test]
fn a_loose_prefix_operator_still_gives_ll1() {
    let grammar = "%left +\n%right not\n%left *\nE -> E + E | E * E | not E | a\n";
    let output = transform(grammar, &[]);
    assert_eq!(conflicts(&output.stdout), 0);
    let language = Bnf::read(&output.stdout).language(7);
    assert_eq!(language, Bnf::read(grammar).language(7));
}

#[test]
fn a_tangle_of_loose_operators_costs_the_trees_but_not_ll1() {
    let grammar = "%left !\n%right ~\n%right *\n%left =\n%left ?\n%left ^\n%right +\n\
        %right #\n%right @\n%left -\n%left &\n\
        E -> ! E | E ~ | E * E | E = | ? E | E ^ E | E + | E # E | @ E | E - E | & E | a\n";
    let output = transform(grammar, &[]).says("ignore precedence");
    assert_eq!(conflicts(&output.stdout), 0);
    let language = Bnf::read(&output.stdout).language(4);
    assert_eq!(language, Bnf::read(grammar).language(4));
}

#[test]
fn greedy_marks_still_settle_their_conflict() {
    let lua = std::fs::read_to_string(workspace_root().join("examples/lua/src/lua.ll1")).unwrap();
    for grammar in ["S -> i S | i S %greedy e S | a", &lua] {
        let output = transform(grammar, &[]).says("`%greedy` is kept");
        ll1gen_with_input(&["check", "-", "--as-written"], output.stdout).succeeds();
    }
}
