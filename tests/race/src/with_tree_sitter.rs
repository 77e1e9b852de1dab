//! tree-sitter, with one parser for each language that is kept between documents.

use std::cell::RefCell;

use tree_sitter::{Language, Parser, Tree};

use crate::spans;

thread_local! {
    static JAVASCRIPT: RefCell<Parser> = parser(&tree_sitter_javascript::LANGUAGE.into());
    static JSON: RefCell<Parser> = parser(&tree_sitter_json::LANGUAGE.into());
    static LUA: RefCell<Parser> = parser(&tree_sitter_lua::LANGUAGE.into());
}

pub fn javascript(text: &str) -> Option<Tree> {
    JAVASCRIPT.with_borrow_mut(|parser| parse(parser, text))
}

pub fn json(text: &str) -> Option<Tree> {
    JSON.with_borrow_mut(|parser| parse(parser, text))
}

pub fn lua(text: &str) -> Option<Tree> {
    LUA.with_borrow_mut(|parser| parse(parser, text))
}

/// The places of the nodes of the given kinds.
pub fn answer(tree: &Tree, kinds: &[&str]) -> String {
    let mut found = Vec::new();
    let (mut pending, mut cursor) = (vec![tree.root_node()], tree.walk());
    while let Some(node) = pending.pop() {
        if kinds.contains(&node.kind()) {
            found.push(node.byte_range());
        }
        pending.extend(node.named_children(&mut cursor));
    }
    spans::answer(found)
}

fn parser(language: &Language) -> RefCell<Parser> {
    let mut parser = Parser::new();
    parser.set_language(language).expect("the locked versions fit together");
    RefCell::new(parser)
}

fn parse(parser: &mut Parser, text: &str) -> Option<Tree> {
    parser.parse(text, None).filter(|tree| !tree.root_node().has_error())
}
