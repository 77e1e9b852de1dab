//! `examples/javascript` on real files, with Node as the judge. `--nocapture` shows the scores and
//! the slips that miss.

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use fastrand::Rng;
use javascript::parser::Node;
use javascript::{Goal, parse};
use ll1gen_tests::run_with_input;
use serde_json::{Value, json};

use crate::slips::{File, Repair, Score, corpus};

const SLIPS: usize = 800;
/// Bounds the time that an unoptimised parser takes for all the slips.
const LONGEST_WITH_SLIPS: usize = 100_000;

const VOCABULARY: &str = "async await break case catch class const continue default delete do else \
    export extends finally for function if import in instanceof let new null of return static super \
    switch this throw try typeof var while yield { } ( ) [ ] . ... ; , < >= === + - * / ** ++ >> & ! \
    && ?? ? ?. : = += => name 42 'text' `text` /regex/";

/// Messages for faults that no grammar describes.
const EARLY_ERRORS: &[&str] = &[
    "already been declared",
    "Illegal break",
    "Illegal continue",
    "Illegal return",
    "Undefined label",
    "Invalid left-hand side",
    "Invalid destructuring",
    "Invalid shorthand property",
    "Missing initializer in const",
    "Invalid regular expression",
    "strict mode",
    "keyword unexpected here",
    "Private field",
    "is not defined in module",
    "Duplicate",
    "only have one constructor",
    "not allowed here",
    "outside a module",
    "lexically bound name",
    "Delete of",
    "can not be deleted",
];

/// Node's complaint about each text, if it has one.
fn complaints<'a>(texts: impl Iterator<Item = (&'a str, Goal)>) -> Vec<Option<String>> {
    let texts = texts.map(|(text, goal)| json!({ "text": text, "isModule": goal == Goal::Module }));
    let texts = Vec::from_iter(texts);
    let (count, request) = (texts.len(), Value::from(texts).to_string());
    let mut node = Command::new("node");
    node.args(["--experimental-vm-modules", "-e", include_str!("judge.js")]);
    let lines = run_with_input(&mut node, request).succeeds().stdout;
    assert_eq!(lines.lines().count(), count);
    lines.lines().map(|line| (!line.is_empty()).then(|| line.to_owned())).collect()
}

/// Each as a script and as a module, if Node takes it as one.
static FILES: LazyLock<Vec<(File, Goal)>> = LazyLock::new(|| {
    let paths = corpus("javascript");
    let texts = Vec::from_iter(paths.iter().map(|it| fs::read_to_string(it).unwrap()));
    let mut files = Vec::new();
    for goal in [Goal::Script, Goal::Module] {
        let complaints = complaints(texts.iter().map(|it| (it.as_str(), goal)));
        let valid = paths.iter().zip(&texts).zip(complaints).filter(|it| it.1.is_none());
        for ((path, text), _) in valid {
            let tree = parse(text, goal);
            assert_eq!(tree.errors(), [], "{} as a {goal:?}", path.display());
            let tokens = tree.root().walk().filter(|it| it.is_token() && !it.is_skipped());
            let (path, text, tokens) =
                (path.clone(), text.clone(), tokens.map(Node::span).collect());
            files.push((File { path, text, tokens, vocabulary: VOCABULARY }, goal));
        }
    }
    files
});

#[test]
fn every_file_that_node_takes_is_accepted() {
    let count = |is_wanted: fn(&&(File, Goal)) -> bool| FILES.iter().filter(is_wanted).count();
    let scripts = count(|it| it.1 == Goal::Script);
    let minified =
        count(|it| it.1 == Goal::Script && it.0.path.to_string_lossy().contains(".min."));
    println!(
        "{scripts} scripts, {minified} of them minified, and {} modules",
        FILES.len() - scripts
    );
    assert!(scripts > 100 && minified > 3 && FILES.len() - scripts > 100);
}

#[test]
fn slips_get_the_verdict_of_node_and_one_error() {
    let mut random = Rng::with_seed(1);
    let is_short =
        |it: &&(File, Goal)| it.0.tokens.len() > 20 && it.0.text.len() < LONGEST_WITH_SLIPS;
    let files = Vec::from_iter(FILES.iter().filter(is_short));
    let cases = Vec::from_iter((0..SLIPS).map(|_| {
        let (file, goal) = random.choice(&files).unwrap();
        let slip = file.slip(&mut random, 0..file.tokens.len());
        (file.with(&[&slip]), *goal, slip)
    }));
    let complaints = complaints(cases.iter().map(|(text, goal, _)| (text.as_str(), *goal)));
    let (mut score, mut valid, mut disputed) = (Score::default(), 0, String::new());
    for ((text, goal, slip), complaint) in cases.iter().zip(complaints) {
        let tree = parse(text, *goal);
        match (complaint, tree.errors().len()) {
            (None, 0) => valid += 1,
            (Some(words), 0) if EARLY_ERRORS.iter().any(|it| words.contains(it)) => {}
            (Some(_), errors @ 1..) => {
                let dropped = tree.root().walk().filter(|it| it.is_error()).flat_map(Node::walk);
                let dropped = dropped.filter(|it| it.is_token() && !it.is_skipped()).count();
                score.add(&[slip], Repair { errors, dropped });
            }
            (complaint, _) => disputed += &format!("{slip}\n    Node says {complaint:?}\n"),
        }
    }
    println!("{valid} slips are valid");
    score.assert_at_least(95.0);
    assert!(disputed.is_empty(), "{disputed}");
    assert!(valid > SLIPS / 20 && score.files > SLIPS / 2);
}
