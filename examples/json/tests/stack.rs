//! No input overflows a small stack, even in a debug build.

use json::Value;
use json::parser::{parse_value, parse_value_tree};

const MILLION: usize = 1_000_000;

fn on_a_small_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(test);
    thread.unwrap().join().unwrap();
}

fn nested(depth: usize) -> String {
    "[".repeat(depth) + &"]".repeat(depth)
}

#[test]
fn a_million_open_brackets_are_a_depth_error() {
    on_a_small_stack(|| {
        for opener in ["[", "{\"a\":"] {
            let error = parse_value(&opener.repeat(MILLION)).unwrap_err();
            assert!(error.to_string().contains("nest"), "{error}");
        }
    });
}

#[test]
fn five_hundred_nested_arrays_parse() {
    on_a_small_stack(|| {
        let text = nested(500);
        assert_eq!(parse_value(&text).unwrap().to_string(), text);
    });
}

#[test]
fn a_flat_array_of_a_million_numbers_parses() {
    on_a_small_stack(|| {
        let text = format!("[{}7]", "7,".repeat(MILLION - 1));
        let sevens = Value::Array(vec![Value::Number(7.0); MILLION]);
        assert!(parse_value(&text).unwrap() == sevens);
    });
}

#[test]
fn a_deep_value_before_an_error_is_dropped() {
    on_a_small_stack(|| {
        let text = format!("[{} oops", nested(499));
        assert_eq!(parse_value(&text).unwrap_err().span().start, 1000);
    });
}

#[test]
fn a_million_nested_brackets_give_a_tree() {
    on_a_small_stack(|| {
        for (text, is_valid) in [(nested(MILLION), true), ("[".repeat(MILLION), false)] {
            let tree = parse_value_tree(&text);
            assert_eq!(tree.errors().is_empty(), is_valid);
            assert!(tree.clone().root().walk().count() >= 3 * MILLION);
        }
    });
}
