use crate::runs::{run_until, run_while};
use crate::snippet::{line_col, quoted, show};
use crate::{LEXING, PARSING, TREES};

#[test]
fn imports_flow_one_way() {
    let mut earlier = vec!["alloc", "host"];
    for (name, text) in [LEXING, PARSING, TREES].concat().into_iter().filter(|it| it.0 != "prelude")
    {
        for path in text.split("super::").skip(1) {
            let module = path.split(|it: char| !it.is_alphanumeric()).next().unwrap();
            assert!(earlier.contains(&module), "`{name}` imports `{module}`");
        }
        earlier.push(name);
    }
}

#[test]
fn a_run_ends_at_the_same_byte_in_a_word_or_after_the_last() {
    for length in 0..20 {
        let text = "a".repeat(length) + "é\"";
        assert_eq!(run_while(text.as_bytes(), 0, [b"a-z"]), length);
        assert_eq!(run_until(text.as_bytes(), 0, [b"\"-\""]), length + 2);
    }
}

#[test]
fn a_caret_counts_columns_and_a_place_counts_characters() {
    assert_eq!(line_col("a\n日本 x", 9), (2, 4));
    let lines = [" --> f:2:4", "  |", "2 | 日本 x", "  |      ^ here"];
    assert_eq!(show("f", "a\n日本 x", &(9..10), "here"), lines.join("\n"));
}

#[test]
fn a_quoted_token_stays_on_its_line() {
    assert_eq!(quoted("a\nb"), r"`a\nb`");
}
