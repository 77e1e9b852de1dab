//! Custom token streams and `scan`, which need the user's Rust.

use super::{Parsed, compiled, interpreted, parse};

fn stream(input: &str, tokens: &str) -> Parsed {
    let args = Vec::from_iter(["stream"].into_iter().chain(tokens.split(' ')));
    compiled(&args, input)
}

#[test]
fn a_stream_may_have_gaps_and_skipped_tokens() {
    stream("?é, cd!", "Word:1:3 Skipped:3:4 Word:5:7").gives("(top é cd)");
}

#[test]
fn empty_spans_are_fine() {
    stream("ab", "Mark:0:0 Mark:0:0 Word:0:2 Mark:2:2").gives("(top   ab )");
    stream("", "Mark:0:0").gives("(top )");
}

#[test]
fn a_span_that_does_not_fit_is_an_error() {
    let huge = usize::MAX;
    for (start, end) in [(2, 6), (9, 9), (2, 3), (3, 4), (3, 3), (4, 2), (0, 2), (0, 0), (2, huge)]
    {
        stream("abéd", &format!("Word:0:1 Word:{start}:{end}")).fails(&[&format!(
            "1..1 the token span {start}..{end} is out of order, outside the input or inside a character"
        )]);
    }
    assert_eq!(stream("ab", "Word:0:1 Skipped:1:3").errors.len(), 1);
}

#[test]
fn a_stream_may_call_text_invalid() {
    stream("a?b", "Word:0:1 Invalid:1:2 Word:2:3").fails(&["1..2 unexpected character `?`"]);
    stream("ab", "Word:0:1 Invalid:1:1 Word:1:2").fails(&["1..1 invalid token"]);
}

#[test]
fn the_lexer_never_yields_a_token_that_has_no_pattern() {
    parse("stream", "").gives("(top)");
    parse("stream", "WORD").fails(&["0..4 unexpected `WORD`"]);
}

#[test]
fn scan_gives_the_length() {
    compiled(&["scanned"], "a #5é?b [#] #2 #3!").gives("(top a #5é? b #2 #3!)");
}

#[test]
fn scan_without_an_end_takes_the_rest_of_the_input() {
    compiled(&["scanned"], "a # b ? c").fails(&["2..3 unclosed `#`"]);
    compiled(&["scanned"], "a [ b ? c").fails(&["2..3 unclosed comment"]);
}

#[test]
fn a_bad_length_from_scan_is_an_error() {
    for (length, rest) in [(0, ""), (1, ""), (5, " a"), (3, "é"), (usize::MAX, "")] {
        let opener = format!("#{length}");
        let end = 2 + opener.len();
        compiled(&["scanned"], &format!("a {opener}{rest}")).fails(&[&format!(
            "2..{end} the scanner gave the length {length}, which is too short, past the end or inside a character"
        )]);
    }
}

#[test]
fn the_command_stops_only_where_it_needs_scan() {
    interpreted("scanned", "a b").succeeds();
    let stopped = interpreted("scanned", "a #2").says("scan").says("BLOB");
    assert_ne!(stopped.status, Some(0));
}
