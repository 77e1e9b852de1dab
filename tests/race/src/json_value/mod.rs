//! JSON text to the borrowed value of `examples/json`. Every contestant but serde_json hands its
//! literals to that example's `json::string` and `json::number`, so only the parsing differs.

mod by_hand;
mod with_lalrpop;
mod with_peg;
pub mod with_pest;
mod with_serde;
mod with_winnow;

use json::Value;

use crate::json_inputs;
use crate::workload::{Workload, contestant};

pub const WORKLOAD: Workload = Workload {
    name: "json-value",
    title: "JSON value",
    contestants: &[
        contestant!("ll1gen", Ll1gen, with_ll1gen, Value::to_string),
        contestant!("ll1gen-recovering", Ll1gen, recovering, Value::to_string),
        contestant!("hand-written", HandWritten, by_hand::parse, Value::to_string),
        contestant!("winnow", Generator, with_winnow::parse, Value::to_string),
        contestant!("rust-peg", Generator, with_peg::parse, Value::to_string),
        contestant!("lalrpop-ascent", Generator, with_lalrpop::ascent, Value::to_string),
        contestant!("lalrpop-table", Generator, with_lalrpop::table, Value::to_string),
        contestant!("pest", Generator, with_pest::parse, Value::to_string),
        contestant!("serde_json", Library, with_serde::parse, Value::to_string),
    ],
    inputs: |size| Ok(json_inputs::all(size)),
    invalid: &[
        "",
        "[1,]",
        "[1 2]",
        "[1]]",
        "{1:2}",
        "{\"a\" 1}",
        "{\"a\":1,}",
        "01",
        "1.",
        "1e",
        "-",
        "+1",
        "nul",
        "\"a",
        "\"\t\"",
        "\"long enough\nfor a word\"",
        "\"\\q\"",
        "\"\\u12g4\"",
    ],
    ratios: |standings| {
        vec![
            standings.against("hand-written"),
            standings.against_the_fastest_generator(),
            standings.against("serde_json"),
            standings.against("ll1gen-recovering"),
        ]
    },
};

fn with_ll1gen(text: &str) -> Option<Value<'_>> {
    json::parser::parse_value(text).ok()
}

mod with_recovery {
    include!(concat!(env!("OUT_DIR"), "/json_value/recovering.rs"));
}

fn recovering(text: &str) -> Option<Value<'_>> {
    let (value, errors) = with_recovery::parse_value_recovering(text);
    value.filter(|_| errors.is_empty())
}
