//! The commands of the workbench.

mod descent;
mod formats;
mod from_regex;
mod language;
#[cfg(target_os = "linux")]
mod memory;
mod parse;
mod properties;
mod tables;
mod textbook;
mod transform;

use std::collections::BTreeSet;

use ll1gen_tests::{Output, ll1gen, ll1gen_with_input, workspace_root};
use serde_json::Value;

const METHODS: [&str; 7] = ["table", "descent", "backtrack", "lr0", "slr", "lalr", "lr1"];

/// Runs a command on a grammar given as text.
fn on(grammar: &str, command: &str, args: &[&str]) -> Output {
    ll1gen_with_input(&[&[command, "-"], args].concat(), grammar)
}

/// Runs a command on a textbook grammar.
fn book(name: &str, command: &str, args: &[&str]) -> Output {
    ll1gen(&[&[command, &ll1gen_tests::textbook::path(name)], args].concat())
}

fn lua() -> String {
    std::fs::read_to_string(workspace_root().join("examples/lua/src/lua.ll1")).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("no list: {list}"))
}

fn strings(list: &Value) -> Vec<&str> {
    items(list).iter().map(|s| s.as_str().unwrap()).collect()
}

fn set(list: &Value) -> BTreeSet<&str> {
    strings(list).into_iter().collect()
}

/// `E(T(id) + T(id))`
fn sketch(node: &Value) -> String {
    let Some(rule) = node["rule"].as_str() else {
        return node["text"].as_str().unwrap().to_owned();
    };
    let children: Vec<_> = items(&node["children"]).iter().map(sketch).collect();
    format!("{rule}({})", children.join(" "))
}

/// One column of the first table that has it, in text output.
fn column(text: &str, name: &str) -> Vec<String> {
    let cells =
        |line: &str| -> Vec<String> { line.split('│').map(|c| c.trim().into()).collect() };
    let mut lines = text.lines().map(cells);
    let index = lines.find_map(|header| header.iter().position(|cell| cell == name));
    let index = index.unwrap_or_else(|| panic!("no column {name}:\n{text}"));
    let rows = lines.skip(1).take_while(|row| row.len() > 1);
    rows.map(|row| row[index].clone()).collect()
}

/// Asserts that each node is one of the `productions` of `table --json`, and returns the leaves.
fn leaves_of_valid<'a>(node: &'a Value, productions: &Value) -> Vec<&'a str> {
    if let Some(token) = node["token"].as_str() {
        return vec![token];
    }
    let children = items(&node["children"]);
    let rhs = children.iter().map(|c| c.get("rule").unwrap_or(&c["token"]));
    let is_used = |p: &Value| p["lhs"] == node["rule"] && rhs.clone().eq(items(&p["rhs"]));
    assert!(items(productions).iter().any(is_used), "no production for {node}");
    children.iter().flat_map(|child| leaves_of_valid(child, productions)).collect()
}

/// Asserts that the `trees` are different derivations of `sentence` from the start symbol.
fn assert_different_trees(trees: &Value, sentence: &[&str], productions: &Value) {
    let different: BTreeSet<_> = items(trees).iter().map(Value::to_string).collect();
    assert_eq!(different.len(), items(trees).len(), "{trees}");
    for tree in items(trees) {
        assert_eq!(tree["rule"], productions[0]["lhs"]);
        assert_eq!(leaves_of_valid(tree, productions), sentence);
    }
}
