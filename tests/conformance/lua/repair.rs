//! One slip gives one error, and not by skipping the text around it. `--nocapture` shows the scores
//! and the slips that miss.

use std::iter::repeat_with;
use std::ops::Range;

use fastrand::Rng;
use lua::parser::{Node, Tree};

use super::corpus::{File, Slip, random_file};
use super::luac::{Verdict, verdict};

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

/// The tokens that repair has put under an error node.
fn dropped_tokens(tree: &Tree<'_>) -> usize {
    let errors = tree.root().walk().filter(|node| node.is_error());
    let dropped = errors.flat_map(Node::walk);
    dropped.filter(|node| node.is_token() && !node.is_skipped()).count()
}

/// How well a number of broken files were repaired.
#[derive(Default)]
struct Score {
    files: usize,
    /// Files with as many errors as slips.
    exact: usize,
    slips: usize,
    dropped: usize,
}

impl Score {
    fn add(&mut self, file: &File, slips: &[&Slip<'_>]) {
        let text = file.with(slips);
        let tree = lua::parse(&text);
        let (errors, dropped) = (tree.errors().len(), dropped_tokens(&tree));
        self.files += 1;
        self.exact += usize::from(errors == slips.len());
        self.slips += slips.len();
        self.dropped += dropped;
        if errors != slips.len() || dropped > 10 * slips.len() {
            let slips: String = slips.iter().map(|slip| format!("\n    {slip}")).collect();
            println!("{errors} errors, {dropped} tokens dropped:{slips}");
        }
    }

    fn assert_at_least(&self, percent: f64) {
        let Score { files, slips, .. } = self;
        let exact = 100.0 * self.exact as f64 / *files as f64;
        let dropped = self.dropped as f64 / *slips as f64;
        println!(
            "{slips} slips in {files} files: {exact:.1}% of files have one error for each slip; \
             {dropped:.2} tokens are dropped for each slip"
        );
        assert!(exact >= percent, "{exact:.1}% is under {percent}%");
        assert!(0.0 < dropped && dropped < 2.0, "{dropped:.2} tokens dropped");
    }
}

#[test]
fn one_slip_gives_one_error() {
    let (mut random, mut score) = (Rng::with_seed(2), Score::default());
    for _ in 0..SINGLE_SLIPS {
        let file = random_file(&mut random, 1);
        score.add(file, &[&rejected_slip(file, &mut random, 0..file.tokens.len())]);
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
        score.add(file, &slips.each_ref());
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
            score.add(file, &[a, b]);
        }
    }
    score.assert_at_least(78.0);
}
