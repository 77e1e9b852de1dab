//! Real Lua files to each tool's own tree. They must agree on where every table constructor and
//! parameter list is.

use std::ops::Range;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use full_moon::ast::{Ast, FunctionBody, TableConstructor};
use full_moon::visitors::Visitor;
use lua::parser::{NodeKind, TokenKind, Tree};

use crate::workload::{Input, Size, Workload, contestant};
use crate::{spans, with_tree_sitter};

pub const WORKLOAD: Workload = Workload {
    name: "lua-tree",
    title: "Lua tree",
    contestants: &[
        contestant!("ll1gen", Ll1gen, with_ll1gen, ll1gen_answer),
        contestant!("full_moon", Library, with_full_moon, full_moon_answer),
        contestant!("tree-sitter", Generator, with_tree_sitter::lua, tree_sitter_answer),
    ],
    inputs,
    invalid: &["x = = 1", "if x then", "f(1,)", "x = 'a"],
    ratios: |standings| vec![standings.against("full_moon"), standings.against("tree-sitter")],
};

fn inputs(size: Size) -> Result<Vec<Input>> {
    let sample = include_str!("../../../examples/lua/tests/account.lua");
    Ok(vec![match size {
        Size::Small => Input::single("sample", sample.to_owned()),
        Size::Full => corpus()?,
    }])
}

/// The files that both peers can parse. ll1gen gets no such allowance.
fn corpus() -> Result<Input> {
    let folder = env::var_os("LL1GEN_LUA_CORPUS").context(
        "set LL1GEN_LUA_CORPUS to the folder that tests/conformance/lua-corpus.sh prints",
    )?;
    let entries = fs::read_dir(&folder).with_context(|| folder.display().to_string())?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let mut documents = Vec::new();
    for path in &paths {
        let text = fs::read_to_string(path).with_context(|| path.display().to_string())?;
        if with_full_moon(&text).is_some() && with_tree_sitter::lua(&text).is_some() {
            documents.push(text);
        } else {
            eprintln!("leaving out {}, which a peer refuses", path.display());
        }
    }
    ensure!(!documents.is_empty(), "no Lua files in {}", folder.display());
    Ok(Input { name: format!("{} files", documents.len()), documents })
}

fn with_ll1gen(text: &str) -> Option<Tree<'_>> {
    Some(lua::parse(text)).filter(|tree| tree.errors().is_empty())
}

fn ll1gen_answer(tree: &Tree<'_>) -> String {
    spans::answer(tree.root().walk().filter_map(|node| match node.kind() {
        NodeKind::Tableconstructor => Some(node.span()),
        NodeKind::Funcbody => {
            let closer = NodeKind::Token(TokenKind::RParen);
            let closer = node.children().find(|child| child.kind() == closer)?;
            Some(node.span().start..closer.span().end)
        }
        _ => None,
    }))
}

fn with_full_moon(text: &str) -> Option<Ast> {
    full_moon::parse_fallible(text, full_moon::LuaVersion::lua54()).into_result().ok()
}

fn full_moon_answer(ast: &Ast) -> String {
    let mut places = Places(Vec::new());
    places.visit_ast(ast);
    spans::answer(places.0)
}

struct Places(Vec<Range<usize>>);

impl Places {
    fn add(&mut self, node: &impl full_moon::node::Node) {
        self.0.extend(node.range().map(|(start, end)| start.bytes()..end.bytes()));
    }
}

impl Visitor for Places {
    fn visit_table_constructor(&mut self, table: &TableConstructor) {
        self.add(table.braces());
    }

    fn visit_function_body(&mut self, body: &FunctionBody) {
        self.add(body.parameters_parentheses());
    }
}

fn tree_sitter_answer(tree: &tree_sitter::Tree) -> String {
    with_tree_sitter::answer(tree, &["table_constructor", "parameters"])
}
