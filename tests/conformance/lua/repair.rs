//! One slip gives one error, and not by skipping the text around it. `--nocapture` shows the scores
//! and the slips that miss.

use std::iter::repeat_with;
use std::ops::Range;

use fastrand::Rng;
use lua::parser::Node;

use super::corpus::random_file;
use super::luac::{Verdict, verdict};
use crate::slips::{File, Repair, Score, Slip};

const SINGLE_SLIPS: usize = 1500;
const TRIPLE_SLIPS: usize = 300;
const CLOSE_PAIRS: usize = 500;

/// A slip that luac rejects.
fn rejected_slip<'file>(file: &'file File, random: &mut Rng, among: Range<usize>) -> Slip<'file> {
    repeat_with(|| file.slip(random, among.clone()))
        .take(100)
        .find(|slip| matches!(verdict(&file.with(&[slip])), Verdict::SyntaxError(_)))
        .expect("luac rejects most slips")
}

fn add(score: &mut Score, file: &File, slips: &[&Slip<'_>]) {
    let text = file.with(slips);
    let tree = lua::parse(&text);
    let dropped = tree.root().walk().filter(|node| node.is_error()).flat_map(Node::walk);
    let dropped = dropped.filter(|node| node.is_token() && !node.is_skipped()).count();
    score.add(slips, Repair { errors: tree.errors().len(), dropped });
}

#[test]
fn one_slip_gives_one_error() {
    let (mut random, mut score) = (Rng::with_seed(2), Score::default());
    for _ in 0..SINGLE_SLIPS {
        let file = random_file(&mut random, 1);
        add(&mut score, file, &[&rejected_slip(file, &mut random, 0..file.tokens.len())]);
    }
    score.assert_at_least(95.0);
}

#[test]
fn three_slips_far_apart_give_three_errors() {
    let (mut random, mut score) = (Rng::with_seed(3), Score::default());
    for _ in 0..TRIPLE_SLIPS {
        // In the first, third and last fifth of the file, so at least 100 tokens apart.
        let file = random_file(&mut random, 500);
        let fifth = file.tokens.len() / 5;
        let slips = [0, 2, 4]
            .map(|part| rejected_slip(file, &mut random, part * fifth..(part + 1) * fifth));
        add(&mut score, file, &slips.each_ref());
    }
    score.assert_at_least(90.0);
}

#[test]
fn two_slips_close_together_mostly_give_two_errors() {
    let (mut random, mut score) = (Rng::with_seed(4), Score::default());
    while score.files < CLOSE_PAIRS {
        let file = random_file(&mut random, 100);
        let first = random.usize(..file.tokens.len() - 5);
        let second = first + random.usize(3..=5);
        let slips = [first, second].map(|at| file.slip(&mut random, at..at + 1));
        let [a, b] = &slips;
        let is_rejected =
            |slips: &&[&Slip<'_>]| matches!(verdict(&file.with(slips)), Verdict::SyntaxError(_));
        if [&[a][..], &[b], &[a, b]].iter().all(is_rejected) {
            add(&mut score, file, &[a, b]);
        }
    }
    score.assert_at_least(78.0);
}
