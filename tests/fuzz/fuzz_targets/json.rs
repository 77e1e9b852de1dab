//! The JSON parser's value and tree agree, and the tree keeps every byte.

#![no_main]

use json::Value;
use json::parser::{
    Error, ErrorKind, Node, SyntaxError, Tree, parse_value, parse_value_tree, view,
};

include!("../../support/batch/included/structure.rs");
include!("../agreement.rs");

fn value_of(value: view::Value<'_>) -> Option<Value<'_>> {
    Some(match value {
        view::Value::Null(_) => Value::Null,
        view::Value::True(_) => Value::Bool(true),
        view::Value::False(_) => Value::Bool(false),
        view::Value::Number(it) => Value::Number(json::number(it.text()?.text())),
        view::Value::String(it) => Value::String(json::string(it.text()?.text())),
        view::Value::Array(it) => Value::Array(it.items().map(value_of).collect::<Option<_>>()?),
        view::Value::Object(it) => {
            let members = (it.members())
                .map(|it| Some((json::string(it.key()?.text()), value_of(it.value()?)?)));
            Value::Object(members.collect::<Option<_>>()?)
        }
    })
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let tree = parse_value_tree(text);
    check_structure(&tree, text);
    if let Some(value) = check_agreement(parse_value(text), &tree) {
        assert_eq!(view::Value::cast(tree.root()).and_then(value_of), Some(value));
    }
});
