//! The Lua parser's verdict and tree agree, and the tree keeps every byte.

#![no_main]

use lua::parser::{
    Error, ErrorKind, Node, SyntaxError, Tree, parse_chunk, parse_chunk_tree,
    parse_chunk_tree_from, tokenize,
};

include!("../../support/batch/included/structure.rs");
include!("../agreement.rs");

libfuzzer_sys::fuzz_target!(|text: &str| {
    let tree = parse_chunk_tree(text);
    check_structure(&tree, text);
    check_agreement(parse_chunk(text), &tree);
    let streamed = parse_chunk_tree_from(text, tokenize(text));
    assert_eq!(streamed.errors(), tree.errors());
    let nodes =
        |tree: &Tree<'_>| Vec::from_iter(tree.root().walk().map(|it| (it.kind(), it.span())));
    assert_eq!(nodes(&streamed), nodes(&tree));
});
