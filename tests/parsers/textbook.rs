//! The textbook grammars: which generate, what they generate, and whether that parses.

use std::collections::BTreeSet;

use ll1gen_tests::Batch;
use ll1gen_tests::ll1gen;
use ll1gen_tests::random::END;
use ll1gen_tests::textbook::{self, Textbook};

const RUNTIME_STARTS: &str = "// The rest is ll1gen's runtime";

const PROBE: &str = r#"
fn probe(input: &str) -> String {
    let tree = parse_ENTRY_tree(input);
    check_structure(&tree, input);
    match parse_ENTRY(input) {
        Ok(()) => tree.errors().iter().map(SyntaxError::to_string).collect(),
        Err(error) => {
            assert_eq!(error.span(), tree.errors()[0].span());
            let expected = error.expected().iter().map(|kind| format!("\t{kind}"));
            error.span().start.to_string() + &String::from_iter(expected)
        }
    }
}"#;

fn generate(grammar: &Textbook) -> ll1gen::Generated {
    ll1gen::generate(format!("{}.ll1", grammar.name), &grammar.text)
}

fn is_unambiguous(grammar: &Textbook) -> bool {
    grammar.expected["shortest_ambiguous"].is_null()
}

fn with_parsers() -> impl Iterator<Item = Textbook> {
    textbook::all().into_iter().filter(is_unambiguous)
}

#[test]
fn unambiguous_grammars_generate_and_the_others_are_told_why_not() {
    let all = textbook::all();
    assert_eq!(all.iter().filter(|it| is_unambiguous(it)).count(), 25);
    let mut refusals = String::new();
    for grammar in &all {
        let generated = generate(grammar);
        let messages = generated.render_diagnostics();
        assert_eq!(
            generated.code().is_some(),
            is_unambiguous(grammar),
            "{}\n{messages}",
            grammar.name
        );
        assert_eq!(
            messages.contains("is ambiguous"),
            !is_unambiguous(grammar),
            "{}\n{messages}",
            grammar.name
        );
        if !is_unambiguous(grammar) {
            refusals += &format!("{messages}\n");
        }
    }
    insta::assert_snapshot!("conflicts", refusals);
}

#[test]
fn generated_code_is_pinned() {
    let mut runtimes = BTreeSet::new();
    for grammar in with_parsers() {
        let generated = generate(&grammar);
        let code = generated.code().expect("a parser");
        let (own, runtime) = code.split_at(code.find(RUNTIME_STARTS).expect("the runtime"));
        insta::assert_snapshot!(format!("code_{}", grammar.name), own);
        runtimes.insert(runtime.to_owned());
    }
    // `more_as` needs outcome rows, and their runtime has every line of the others'.
    let mut runtimes = Vec::from_iter(runtimes);
    runtimes.sort_by_key(String::len);
    let [plain, with_outcomes] = &runtimes[..] else { panic!("{} runtimes", runtimes.len()) };
    let mut lines = with_outcomes.lines();
    assert!(plain.lines().all(|line| lines.any(|it| it == line)));
    insta::assert_snapshot!("runtime", with_outcomes);
}

#[test]
fn rewritten_tables_are_pinned() {
    let mut tables = String::new();
    for grammar in with_parsers() {
        let table = ll1gen(&["table", &grammar.path, "--rewritten"]).succeeds();
        if grammar.expected["ll1"] == true {
            let json = |more: &[&str]| {
                ll1gen(&[&["table", &grammar.path, "--json"], more].concat()).json()
            };
            assert_eq!(json(&["--rewritten"])["productions"], json(&[])["productions"]);
        } else {
            tables += &format!("== {}\n{}\n", grammar.name, table.stdout);
        }
    }
    insta::assert_snapshot!("rewritten_tables", tables);
}

/// The shortest texts that could start a sentence, each with any token after it, and what the
/// probe should say of each.
fn answers(text: &str) -> Vec<(String, BTreeSet<String>)> {
    let bnf = ll1gen_tests::Bnf::read(text);
    let (grammar, spellings) = bnf.with_letters();
    let spell =
        |string: &str| String::from_iter(string.chars().map(|it| format!("{} ", spellings[&it])));
    let (mut prefixes, mut answers) = (vec![String::new()], Vec::new());
    for index in 0..60 {
        let Some(prefix) = prefixes.get(index).filter(|it| it.len() < 12).cloned() else {
            break;
        };
        let next = grammar.next_tokens(&prefix);
        let names = next
            .iter()
            .map(|it| spellings.get(it).map_or("end of input".to_owned(), |it| format!("`{it}`")));
        let error: BTreeSet<_> = names.chain([spell(&prefix).len().to_string()]).collect();
        answers.push((
            spell(&prefix),
            if next.contains(&END) { BTreeSet::new() } else { error.clone() },
        ));
        for letter in spellings.keys() {
            match next.contains(letter) {
                true => prefixes.push(format!("{prefix}{letter}")),
                false => answers.push((spell(&format!("{prefix}{letter}")), error.clone())),
            }
        }
    }
    answers
}

#[test]
fn compiled_parsers_agree_with_brute_force() {
    let mut batch = Batch::default();
    for grammar in with_parsers() {
        let first_rule = grammar.text.lines().find(|line| !line.starts_with("//"));
        let entry = first_rule.and_then(|line| line.split(' ').next()).expect("a rule");
        let probe = PROBE.replace("ENTRY", &entry.to_lowercase());
        batch.add(&grammar.text, &[Batch::TREE_CHECKS, &probe].concat());
    }
    let probes = batch.build();
    for (number, grammar) in with_parsers().enumerate() {
        let (inputs, wanted): (Vec<_>, Vec<_>) = answers(&grammar.text).into_iter().unzip();
        for ((input, answer), wanted) in inputs.iter().zip(probes.ask(number, &inputs)).zip(wanted)
        {
            let answer: BTreeSet<_> = answer.split_terminator('\t').map(String::from).collect();
            assert_eq!(answer, wanted, "{} on {input:?}", grammar.name);
        }
    }
}
