//! The real Lua files, and one-token slips in them.

use std::ops::Range;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fmt, fs};

use fastrand::Rng;
use lua::parser::{TokenKind, tokenize};

/// One token of each kind.
const VOCABULARY: &str = "and break do else elseif end false for function goto if in local nil not \
    or repeat return then true until while + - * / // % ^ # & ~ | << >> == ~= <= >= < > = ( ) { } \
    [ ] :: ; : , . .. ... name 42 'text' [[text]]";

pub static FILES: LazyLock<Vec<File>> = LazyLock::new(|| {
    let entries = fs::read_dir(folder()).expect("the Lua corpus is a folder");
    let mut files: Vec<_> = entries.map(|entry| File::read(entry.unwrap().path())).collect();
    files.sort_by(|a, b| a.path.cmp(&b.path));
    assert!(files.len() > 700, "the corpus has only {} files", files.len());
    files
});

pub struct File {
    pub path: PathBuf,
    pub text: String,
    /// All but whitespace and comments.
    pub tokens: Vec<Range<usize>>,
}

/// One token deleted, inserted or replaced.
pub struct Slip<'file> {
    file: &'file File,
    removed: Range<usize>,
    added: &'file str,
}

fn folder() -> PathBuf {
    if let Some(folder) = env::var_os("LL1GEN_LUA_CORPUS") {
        return folder.into();
    }
    let script = ll1gen_tests::workspace_root().join("tests/conformance/lua-corpus.sh");
    let output = Command::new("bash").arg(script).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim_end().into()
}

fn is_skipped(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Skipped | TokenKind::Comment | TokenKind::LongComment)
}

/// A file of at least so many tokens.
pub fn random_file(random: &mut Rng, fewest_tokens: usize) -> &'static File {
    let files = FILES.iter().filter(|file| file.tokens.len() >= fewest_tokens);
    random.choice(files.collect::<Vec<_>>()).expect("some file is long enough")
}

impl File {
    fn read(path: PathBuf) -> File {
        let text = fs::read_to_string(&path).unwrap();
        let tokens = tokenize(&text).filter(|token| !is_skipped(token.kind));
        let tokens = tokens.map(|token| token.span).collect();
        File { path, text, tokens }
    }

    /// A slip at one of the tokens numbered `among`. Half of the added tokens come from the file, so
    /// that common ones are common, and half from the vocabulary, so that rare ones appear at all.
    pub fn slip(&self, random: &mut Rng, among: Range<usize>) -> Slip<'_> {
        let token = self.tokens[random.usize(among)].clone();
        let other = if random.bool() {
            &self.text[random.choice(&self.tokens).unwrap().clone()]
        } else {
            random.choice(VOCABULARY.split(' ').collect::<Vec<_>>()).unwrap()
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
        let after = after.split('\n').next().unwrap();
        let (removed, added) = (&text[self.removed.clone()], self.added);
        write!(out, "{name}:{line}: {before}«{removed:.30} → {added:.30}»{after}")
    }
}
