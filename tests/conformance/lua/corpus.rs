//! The real Lua files.

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use fastrand::Rng;
use lua::parser::tokenize;

use crate::slips::{File, corpus};

const VOCABULARY: &str = "and break do else elseif end false for function goto if in local nil not \
    or repeat return then true until while + - * / // % ^ # & ~ | << >> == ~= <= >= < > = ( ) { } \
    [ ] :: ; : , . .. ... name 42 'text' [[text]]";

pub static FILES: LazyLock<Vec<File>> = LazyLock::new(|| {
    let files = Vec::from_iter(corpus("lua").into_iter().map(read));
    assert!(files.len() > 700, "the corpus has only {} files", files.len());
    files
});

fn read(path: PathBuf) -> File {
    let text = fs::read_to_string(&path).unwrap();
    let tokens = tokenize(&text).filter(|token| !token.kind.is_skipped());
    let tokens = tokens.map(|token| token.span).collect();
    File { path, text, tokens, vocabulary: VOCABULARY }
}

/// A file of at least so many tokens.
pub fn random_file(random: &mut Rng, fewest_tokens: usize) -> &'static File {
    let files = FILES.iter().filter(|file| file.tokens.len() >= fewest_tokens);
    random.choice(files.collect::<Vec<_>>()).expect("some file is long enough")
}
