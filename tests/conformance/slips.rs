//! Real files, one-token slips in them, and how well those are repaired.

use std::ops::Range;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fmt, fs};

use fastrand::Rng;

pub struct File {
    pub path: PathBuf,
    pub text: String,
    /// All but whitespace and comments.
    pub tokens: Vec<Range<usize>>,
    /// One token of each kind, with spaces between.
    pub vocabulary: &'static str,
}

/// One token deleted, inserted or replaced.
pub struct Slip<'file> {
    file: &'file File,
    removed: Range<usize>,
    added: &'file str,
}

/// What a tree says of a broken text.
pub struct Repair {
    pub errors: usize,
    /// The tokens under error nodes.
    pub dropped: usize,
}

/// The files of `LL1GEN_LUA_CORPUS`, say, or else those that `lua-corpus.sh` gets. In order.
pub fn corpus(language: &str) -> Vec<PathBuf> {
    let variable = format!("LL1GEN_{}_CORPUS", language.to_uppercase());
    let folder = env::var_os(variable).unwrap_or_else(|| {
        let script = format!("tests/conformance/{language}-corpus.sh");
        let script = ll1gen_tests::workspace_root().join(script);
        ll1gen_tests::run(Command::new("bash").arg(script)).succeeds().stdout.trim_end().into()
    });
    let entries = fs::read_dir(folder).expect("a corpus is a folder");
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.sort();
    paths
}

impl File {
    /// A slip at one of the tokens numbered `among`. Half of the added tokens come from the file, so
    /// that common ones are common, and half from the vocabulary, so that rare ones appear at all.
    pub fn slip(&self, random: &mut Rng, among: Range<usize>) -> Slip<'_> {
        let token = self.tokens[random.usize(among)].clone();
        let other = if random.bool() {
            &self.text[random.choice(&self.tokens).unwrap().clone()]
        } else {
            random.choice(self.vocabulary.split(' ').collect::<Vec<_>>()).unwrap()
        };
        let (removed, added) = match random.u8(..3) {
            0 => (token, ""),
            1 => (token.start..token.start, other),
            _ => (token, other),
        };
        Slip { file: self, removed, added }
    }

    /// The text with `slips`, which are in order. Spaces keep each from merging with its neighbours.
    pub fn with(&self, slips: &[&Slip<'_>]) -> String {
        let mut text = self.text.clone();
        for slip in slips.iter().rev() {
            text.replace_range(slip.removed.clone(), &format!(" {} ", slip.added));
        }
        text
    }
}

impl fmt::Display for Slip<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, name) = (&self.file.text, self.file.path.file_name().unwrap().display());
        let (before, after) = (&text[..self.removed.start], &text[self.removed.end..]);
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap().trim_start();
        let before = &before[before.char_indices().rev().nth(80).map_or(0, |it| it.0)..];
        let after = after.split('\n').next().unwrap();
        let (removed, added) = (&text[self.removed.clone()], self.added);
        write!(out, "{name}:{line}: {before}«{removed:.30} → {added:.30}»{after:.80}")
    }
}

/// How well a number of broken files were repaired.
#[derive(Default)]
pub struct Score {
    pub files: usize,
    /// Files with as many errors as slips.
    exact: usize,
    slips: usize,
    dropped: usize,
}

impl Score {
    pub fn add(&mut self, slips: &[&Slip<'_>], Repair { errors, dropped }: Repair) {
        self.files += 1;
        self.exact += usize::from(errors == slips.len());
        self.slips += slips.len();
        self.dropped += dropped;
        if errors != slips.len() || dropped > 10 * slips.len() {
            let slips: String = slips.iter().map(|slip| format!("\n    {slip}")).collect();
            println!("{errors} errors, {dropped} tokens dropped:{slips}");
        }
    }

    pub fn assert_at_least(&self, percent: f64) {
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
