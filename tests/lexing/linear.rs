//! Inputs that make longest match back up. Each is so long that quadratic work would never end.

use super::{compiled, parse};

const REPEATS: usize = 80_000;

#[test]
fn a_run_that_never_completes_the_longer_token() {
    for (piece, tokens) in [("a", " a"), ("xy", " x y"), ("é", " é")] {
        parse("backup", &piece.repeat(REPEATS)).gives(&format!("(top{})", tokens.repeat(REPEATS)));
    }
}

#[test]
fn longer_tokens_still_win_after_much_backing_up() {
    let input = format!("{} aaab xyxyz/* a */aa", "a".repeat(1000));
    let tree = format!("(top{}   aaab   xyxyz a a)", " a".repeat(1000));
    parse("backup", &input).gives(&tree);
}

#[test]
fn many_comment_openers_that_are_tokens_too() {
    parse("backup", &"/*a".repeat(REPEATS)).gives(&format!("(top{})", " / * a".repeat(REPEATS)));
}

#[test]
fn many_unclosed_openers_are_one_error() {
    parse("code", &"/* ".repeat(REPEATS)).fails(&["0..2 unclosed comment"]);
    parse("failing", &"{- ".repeat(REPEATS)).fails(&["0..2 unclosed comment"]);
    parse("failing", &format!("\"{}", "\\\"".repeat(REPEATS))).fails(&["0..1 unclosed string"]);
    compiled(&["scanned"], &"[".repeat(REPEATS)).fails(&["0..1 unclosed comment"]);
}

#[test]
fn long_runs_of_text_that_is_no_token() {
    for input in
        ["a".repeat(REPEATS), "?".repeat(REPEATS), format!("\"{}\"", "\\q".repeat(REPEATS))]
    {
        assert_eq!(compiled(&["failing"], &input).errors.len(), 1);
    }
}
