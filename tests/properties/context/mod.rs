//! Tests and contextual tokens, against a brute-force reading of the manual.

mod earley;
mod model;

use std::collections::BTreeSet;

use ll1gen::pipeline::{self, Rewriting};
use ll1gen_grammar::diagnostic::render_all;
use ll1gen_plan::Parser;
use ll1gen_tests::{Batch, seeds};
use ll1gen_workbench::lr;

use super::{interpret, read};
use earley::{Kind, Reading};
use model::{Model, TOKENS};

/// A test that needs itself, and a rule that has no sentence, or none that its tests allow.
const FAIR_REFUSALS: [&str; 2] = ["E0414", "E0407"];

fn compile(model: &Model) -> Option<Parser> {
    let (source, written) = read(&model.to_string());
    let (parser, diagnostics) = pipeline::compile(&source, &written, Rewriting::Automatic);
    // The phrase that a test looks for may have a conflict of its own.
    let is_fair =
        !model.is_short_sighted() || diagnostics.iter().any(|it| FAIR_REFUSALS.contains(&it.code));
    assert!(parser.is_some() || is_fair, "{model}{}", render_all(&diagnostics, &source, false));
    parser
}

fn with_rivals(seed: u64) -> Option<(u64, Model, Parser)> {
    let model = Model::with_rivals(seed);
    compile(&model).map(|parser| (seed, model, parser))
}

fn with_filters(seed: u64) -> Option<(u64, Model, Parser)> {
    let plain = Model::plain(seed)?;
    let table = lr::Table::new(&read(&plain.to_string()).1, lr::Kind::Lr1, &()).ok()?;
    (!table.has_conflicts()).then_some(())?;
    let model = plain.with_filters(seed);
    compile(&model).map(|parser| (seed, model, parser))
}

/// The tokens and nodes of a transcript, in post-order.
fn post_order(transcript: &str) -> String {
    let (mut open, mut order) = (Vec::new(), String::new());
    for line in transcript.lines().filter(|it| !it.ends_with("skipped")) {
        let fields = Vec::from_iter(line.split('\t'));
        let depth: usize = fields[0].parse().expect("a depth");
        order.extend(open.drain(depth..).rev());
        open.push(format!("{} ", fields[3]));
    }
    order.extend(open.into_iter().rev());
    order
}

fn first_error(transcript: &str) -> Option<(usize, BTreeSet<Kind>)> {
    let fields = Vec::from_iter(transcript.strip_prefix("!\t")?.split('\t'));
    let kind = |name: &str| {
        let token = TOKENS.iter().position(|&it| it == name.trim_matches('`'));
        token.map_or(Kind::End, Kind::Token)
    };
    let expected = fields[2].split(',').filter(|it| !it.is_empty()).map(kind);
    Some((fields[0].parse().expect("an offset"), expected.collect()))
}

/// Returns whether the text is a sentence.
fn judge(model: &Model, text: &str, transcript: &str) -> bool {
    let scene = format!("on {text:?}\n{model}{transcript}");
    let stuck = match Reading::new(model, text).parse() {
        Ok(tree) => {
            assert_eq!(first_error(transcript), None, "{scene}");
            assert_eq!(post_order(transcript), tree, "{scene}");
            return true;
        }
        Err(stuck) => stuck,
    };
    let (at, expected) = first_error(transcript).unwrap_or_else(|| panic!("{stuck:?} {scene}"));
    let starts_sentence = |start: &str| {
        let endings = ["", " a", " b", " c", "a", "\nb", " a a", " a b", " b a", " b b"];
        endings.iter().any(|it| Reading::new(model, &[start, it].concat()).parse().is_ok())
    };
    // The generator may know that a way leads nowhere, and a failed test may have got further.
    assert!(at >= stuck.at || !starts_sentence(&text[..stuck.at]), "{stuck:?} {scene}");
    if model.is_short_sighted() && at >= stuck.at {
        assert!(at == stuck.at && expected.is_subset(&stuck.expected), "{stuck:?} {scene}");
    }
    let tokens = model.tokens().into_iter().filter(|_| text[..at].ends_with([' ', '\n']));
    for token in tokens.filter(|&it| it < model::PLAIN && !expected.contains(&Kind::Token(it))) {
        assert!(!starts_sentence(&[&text[..at], TOKENS[token]].concat()), "{token} {scene}");
    }
    false
}

fn judge_all(cases: impl Iterator<Item = (u64, Model, Parser)>) {
    let (mut grammars, mut sentences) = (0, 0);
    for (seed, model, parser) in cases {
        let texts = model.texts(seed);
        let transcripts = texts.iter().zip(interpret(&parser, &texts));
        sentences += transcripts.filter(|(text, it)| judge(&model, text, it)).count();
        grammars += 1;
    }
    assert!(grammars >= 100 && sentences >= 500, "too few cases: {grammars}, {sentences}");
}

#[test]
fn rivals_are_asked_in_the_order_written() {
    judge_all(seeds(160).filter_map(with_rivals));
}

#[test]
fn a_failed_test_closes_its_way_and_no_other() {
    judge_all(seeds(2500).filter_map(with_filters));
}

#[test]
fn compiled_loops_agree_with_the_table_driver() {
    let is_rich = |(seed, model, _): &(u64, Model, Parser)| {
        let texts = model.texts(*seed);
        let long = texts.iter().filter(|it| it.split_whitespace().count() > 2);
        long.filter(|it| Reading::new(model, it).parse().is_ok()).count() > 3
    };
    let choose = |case: fn(u64) -> Option<(u64, Model, Parser)>| {
        (seeds(5000).start..).filter_map(case).filter(is_rich).take(seeds(4).count())
    };
    let cases = Vec::from_iter(choose(with_rivals).chain(choose(with_filters)));
    let transcript = include_str!("../../support/batch/included/transcript.rs");
    let probe = [Batch::TREE_CHECKS, transcript, include_str!("probe.rs")].concat();
    let mut batch = Batch::default();
    for (_, model, _) in &cases {
        let has_contextual = model.tokens().iter().any(|&it| it >= model::PLAIN);
        batch.add(
            &model.to_string(),
            &format!("const HAS_CONTEXTUAL: bool = {has_contextual};\n{probe}"),
        );
    }
    let probes = batch.build();
    for (number, (seed, model, parser)) in cases.iter().enumerate() {
        let texts = Vec::from_iter((0..3).flat_map(|round| model.texts(seed + round)));
        let answers = probes.ask(number, &texts).into_iter().zip(interpret(parser, &texts));
        for (text, (answer, interpreted)) in texts.iter().zip(answers) {
            let (transcript, log) = answer.rsplit_once('=').expect("a tree, then actions");
            assert_eq!(transcript, interpreted, "on {text:?}\n{model}");
            if judge(model, text, transcript) {
                let order = post_order(transcript);
                let nodes = order.split_inclusive(' ').filter(|it| it.starts_with('N'));
                assert_eq!(log, String::from_iter(nodes), "on {text:?}\n{model}");
            }
        }
    }
}
