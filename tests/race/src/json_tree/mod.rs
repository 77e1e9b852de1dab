//! JSON text to each tool's own tree. They must agree on where every array, object and member is.

mod with_lelwel;

use json::parser::{NodeKind, Tree};
use pest::iterators::Pairs;

use crate::json_value::with_pest::{self, Rule};
use crate::workload::{Workload, contestant};
use crate::{json_inputs, spans, with_tree_sitter};

pub const WORKLOAD: Workload = Workload {
    name: "json-tree",
    title: "JSON tree",
    contestants: &[
        contestant!("ll1gen", Ll1gen, with_ll1gen, ll1gen_answer),
        contestant!("lelwel", Generator, with_lelwel::parse, with_lelwel::answer),
        contestant!("pest", Generator, with_pest::pairs, pest_answer),
        contestant!("tree-sitter", Generator, with_tree_sitter::json, tree_sitter_answer),
    ],
    inputs: |size| Ok(json_inputs::all(size)),
    invalid: &["[1,]", "[1 2]", "[1]]", "{\"a\" 1}", "nul", "\"a"],
    ratios: |standings| vec![standings.against("lelwel")],
};

fn with_ll1gen(text: &str) -> Option<Tree<'_>> {
    Some(json::parser::parse_value_tree(text)).filter(|tree| tree.errors().is_empty())
}

fn ll1gen_answer(tree: &Tree<'_>) -> String {
    let kinds = [NodeKind::Array, NodeKind::Object, NodeKind::Member];
    let nodes = tree.root().walk().filter(|node| kinds.contains(&node.kind()));
    spans::answer(nodes.map(|node| node.span()))
}

fn pest_answer(pairs: &Pairs<'_, Rule>) -> String {
    let rules = [Rule::array, Rule::object, Rule::member];
    let pairs = pairs.clone().flatten().filter(|pair| rules.contains(&pair.as_rule()));
    spans::answer(pairs.map(|pair| pair.as_span().start()..pair.as_span().end()))
}

fn tree_sitter_answer(tree: &tree_sitter::Tree) -> String {
    with_tree_sitter::answer(tree, &["array", "object", "pair"])
}
