//! Real JavaScript files to each tool's own tree. They must agree on where every regular expression
//! and every arrow function is.

#[cfg(feature = "oxc")]
mod with_oxc;

use std::{env, fs};

use anyhow::{Context, Result, ensure};
use javascript::Goal;
use javascript::parser::{NodeKind, TokenKind, Tree};

use crate::workload::{Input, Size, Workload, contestant};
use crate::{spans, with_tree_sitter};

pub const WORKLOAD: Workload = Workload {
    name: "javascript-tree",
    title: "JavaScript tree",
    contestants: &[
        contestant!("ll1gen", Ll1gen, with_ll1gen, ll1gen_answer),
        contestant!("tree-sitter", Generator, with_tree_sitter::javascript, tree_sitter_answer),
        #[cfg(feature = "oxc")]
        with_oxc::CONTESTANT,
    ],
    inputs,
    invalid: &["x = = 1", "if (x) {", "f(1 2)", "x = 'a"],
    ratios: |standings| {
        let rivals = standings.results.iter().map(|it| it.contestant).filter(|&it| it != "ll1gen");
        rivals.map(|rival| standings.against(rival)).collect()
    },
};

fn inputs(size: Size) -> Result<Vec<Input>> {
    let sample = include_str!("../../../../examples/javascript/tests/cart.js");
    match size {
        Size::Small => Ok(vec![Input::single("sample", sample.to_owned())]),
        Size::Full => corpus(),
    }
}

/// The scripts that tree-sitter can parse. ll1gen gets no such allowance.
fn corpus() -> Result<Vec<Input>> {
    let folder = env::var_os("LL1GEN_JAVASCRIPT_CORPUS").context(
        "set LL1GEN_JAVASCRIPT_CORPUS to the folder that tests/conformance/javascript-corpus.sh prints",
    )?;
    let entries = fs::read_dir(&folder).with_context(|| folder.display().to_string())?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let mut inputs = ["as written", "minified"]
        .map(|name| Input { name: name.to_owned(), documents: Vec::new() });
    for path in &paths {
        let text = fs::read_to_string(path).with_context(|| path.display().to_string())?;
        let is_module = |tree: &tree_sitter::Tree| {
            with_tree_sitter::answer(tree, &["import_statement", "export_statement"])
                != spans::answer([])
        };
        match with_tree_sitter::javascript(&text) {
            Some(tree) if is_module(&tree) => {}
            Some(_) => inputs[usize::from(path.to_string_lossy().ends_with(".min.js"))]
                .documents
                .push(text),
            None => eprintln!("leaving out {}, which a peer refuses", path.display()),
        }
    }
    ensure!(
        inputs.iter().all(|it| !it.documents.is_empty()),
        "too few files in {}",
        folder.display()
    );
    Ok(inputs.into())
}

fn with_ll1gen(text: &str) -> Option<Tree<'_>> {
    Some(javascript::parse(text, Goal::Script)).filter(|tree| tree.errors().is_empty())
}

fn ll1gen_answer(tree: &Tree<'_>) -> String {
    let kinds = [NodeKind::ArrowFunction, NodeKind::Token(TokenKind::Regex)];
    spans::answer(
        tree.root().walk().filter(|node| kinds.contains(&node.kind())).map(|node| node.span()),
    )
}

fn tree_sitter_answer(tree: &tree_sitter::Tree) -> String {
    with_tree_sitter::answer(tree, &["arrow_function", "regex"])
}
