use logos_example::{errors, passes};

#[test]
fn words_and_phrases_match() {
    assert!(passes("café", "un café, merci").unwrap());
    assert!(!passes("caf", "un café, merci").unwrap());
    assert!(passes("\"é, m\"", "un café, merci").unwrap());
    assert!(passes("android", "android").unwrap());
}

#[test]
fn precedence_is_that_of_rust() {
    for text in ["", "a", "b", "c", "a b", "a c", "b c", "a b c"] {
        let [a, b, c] = ["a", "b", "c"].map(|word| text.contains(word));
        for (filter, expected) in [
            ("a or b and not c", a || b && !c),
            ("!a && b || c", !a && b || c),
            ("not (a or b) and c", !(a || b) && c),
        ] {
            assert_eq!(passes(filter, text).unwrap(), expected, "{filter}: {text}");
        }
    }
}

#[test]
fn errors_use_the_spans_of_logos() {
    let error = passes("é and  or b", "").unwrap_err();
    assert_eq!(error.span(), 8..10);
    assert_eq!(error.line_col("é and  or b"), (1, 8));
}

#[test]
fn a_lexer_error_and_a_later_syntax_error_are_both_reported() {
    let messages: Vec<_> =
        errors("a # and b and c or (d and e").iter().map(ToString::to_string).collect();
    assert_eq!(messages, ["unexpected character `#`", "missing `)`"]);
}
