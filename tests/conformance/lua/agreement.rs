//! The parser accepts what `luac5.4 -p` accepts, and nothing else.

use fastrand::Rng;

use super::corpus::{FILES, random_file};
use super::luac::{Verdict, verdict};

const CHANGES: usize = 1500;

/// Whether the parser accepts `text`, which it must do with and without a tree alike.
fn accepts(text: &str) -> bool {
    let is_valid = lua::parser::parse_chunk(text).is_ok();
    assert_eq!(lua::parse(text).errors().is_empty(), is_valid, "the tree disagrees on:\n{text}");
    is_valid
}

#[test]
fn every_file_is_accepted() {
    for file in FILES.iter() {
        let path = file.path.display();
        assert_eq!(verdict(&file.text), Verdict::Valid, "{path}");
        assert!(accepts(&file.text), "{path}: {:?}", lua::parse(&file.text).errors());
    }
    println!("{} files agree with luac", FILES.len());
}

#[test]
fn one_token_changes_get_the_verdict_of_luac() {
    let mut random = Rng::with_seed(1);
    let (mut valid, mut invalid) = (0, 0);
    for _ in 0..CHANGES {
        let file = random_file(&mut random, 1);
        let slip = file.slip(&mut random, 0..file.tokens.len());
        let text = file.with(&[&slip]);
        match verdict(&text) {
            Verdict::Valid => {
                assert!(accepts(&text), "luac accepts {slip}");
                valid += 1;
            }
            Verdict::SyntaxError(message) => {
                assert!(!accepts(&text), "luac rejects {slip}\n{message}");
                invalid += 1;
            }
            Verdict::BeyondSyntax => {}
        }
    }
    let aside = CHANGES - valid - invalid;
    println!("changes agree with luac: {valid} valid, {invalid} invalid, {aside} beyond syntax");
    assert!(valid > CHANGES / 20 && invalid > CHANGES / 2 && aside < CHANGES / 50);
}
