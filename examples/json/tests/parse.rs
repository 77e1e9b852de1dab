use std::borrow::Cow;

use json::Value;
use json::parser::{TokenKind, parse_value};

#[test]
fn builds_the_value() {
    let value = parse_value(" {\"a\": [1, -2.5e1, true],\r\n\t\"a\": {}, \"\": null} ").unwrap();
    let items = vec![Value::Number(1.0), Value::Number(-25.0), Value::Bool(true)];
    let members = vec![
        ("a".into(), Value::Array(items)),
        ("a".into(), Value::Object(vec![])),
        ("".into(), Value::Null),
    ];
    assert_eq!(value, Value::Object(members));
}

#[test]
fn borrows_a_string_without_escapes() {
    let value = parse_value(r#""héllo""#).unwrap();
    assert!(matches!(value, Value::String(Cow::Borrowed("héllo"))));
}

#[test]
fn decodes_escapes() {
    for (text, expected) in [
        (r#""\"\\\/\b\f\n\r\t""#, "\"\\/\u{8}\u{c}\n\r\t"),
        (r#""\u0000\u00e9\u20AC""#, "\0é€"),
        (r#""a\ud83d\ude00b""#, "a😀b"),
        (r#""\\u0041""#, "\\u0041"),
        (r#""\ud83d""#, "\u{fffd}"),
        (r#""\ud83d\u0041""#, "\u{fffd}A"),
        (r#""\ude00\ud83déééé""#, "\u{fffd}\u{fffd}éééé"),
    ] {
        let value = parse_value(text).unwrap();
        assert_eq!(value, Value::String(expected.into()), "{text}");
    }
}

#[test]
fn rejects_what_rfc_8259_does_not_allow() {
    let numbers = ["01", "+1", "1.", ".5", "1e", "-", "0x10", "NaN", "Infinity"];
    let strings = ["'a'", "\"a", "\"\t\"", "\"\n\"", r#""\a""#, r#""\u12""#];
    let arrays = ["[", "[1,]", "[,1]", "[1 2]", "[1]]"];
    let objects = ["{a:1}", "{1:1}", r#"{"a"}"#, r#"{"a":}"#, r#"{"a":1,}"#];
    let others = ["", "1 1", "True", "nul", "1 // no", "\u{a0}1", "\u{c}1"];
    for text in [&numbers[..], &strings, &arrays, &objects, &others].concat() {
        assert!(parse_value(text).is_err(), "accepted {text:?}");
    }
}

#[test]
fn an_error_has_its_place_and_what_could_stand_there() {
    let error = parse_value("[1, 2 3]").unwrap_err();
    assert_eq!(error.span(), 6..7);
    assert_eq!(error.expected().len(), 2);
    assert!(error.expected().contains(&TokenKind::Comma));
}

#[test]
fn compact_text_displays_as_itself() {
    let text = r#"{"a\"\\\n\u0001é":[1,-0.5,1e300,-1e999,[],{}],"b":[null,false]}"#;
    assert_eq!(parse_value(text).unwrap().to_string(), text);
}
