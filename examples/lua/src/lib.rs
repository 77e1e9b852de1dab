//! Lua 5.4 as a tree that keeps every byte, with two small tools that read it through typed views.
//! The grammar is `lua.ll1`.
//!
//! ```
//! let tree = lua::parse("point.x = x  -- keep point.x");
//! assert_eq!(lua::rename_field(&tree, "x", "left"), "point.left = x  -- keep point.x");
//! ```

mod scan;

/// The parser generated from `lua.ll1`.
pub mod parser {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

use parser::{Node, Token, TokenKind, Tree, view};

/// Parses a file as Lua loads it, passing over a byte-order mark and a first line that starts
/// with `#`. The tree of a file with errors is repaired, and lists them.
pub fn parse(text: &str) -> Tree<'_> {
    let mut code = text.strip_prefix('\u{feff}').unwrap_or(text);
    if code.starts_with('#') {
        code = code.trim_start_matches(|character| character != '\n');
    }
    let start = text.len() - code.len();
    if start == 0 {
        return parser::parse_chunk_tree(text);
    }
    // Text that no token covers is kept in the tree as skipped.
    let tokens = parser::tokenize(code)
        .map(|Token { kind, span }| Token { kind, span: start + span.start..start + span.end });
    parser::parse_chunk_tree_from(text, tokens)
}

/// A function that a `function` or `local function` statement declares.
#[derive(Clone, Copy)]
pub struct Function<'tree> {
    /// The whole name, such as `Account.ledger:add`.
    pub name: Node<'tree>,
    /// The text between the brackets.
    pub parameters: &'tree str,
}

/// The declared functions in order, nested ones included.
pub fn functions<'tree>(tree: &'tree Tree<'_>) -> impl Iterator<Item = Function<'tree>> {
    tree.root().walk().filter_map(|node| {
        let (name, body) = match view::Stat::cast(node)? {
            view::Stat::Function(function) => (function.name()?.node(), function.body()?),
            view::Stat::LocalFunction(function) => (function.name()?, function.body()?),
            _ => return None,
        };
        let parameters = body.parameters().map_or("", |list| list.node().text());
        Some(Function { name, parameters })
    })
}

/// The text of `tree` with the field `old` renamed in `t.old`, `t:old()`, `{ old = 1 }` and
/// `function t.old()`. Variables, strings, comments and layout stay as they are.
pub fn rename_field(tree: &Tree<'_>, old: &str, new: &str) -> String {
    let leaves = tree.root().walk().filter(|node| node.is_token());
    let is_renamed = |leaf: Node<'_>| leaf.text() == old && names_a_field(leaf);
    leaves.map(|leaf| if is_renamed(leaf) { new } else { leaf.text() }).collect()
}

/// Whether `text` can name a field after a dot: it is one name, and no keyword.
pub fn is_name(text: &str) -> bool {
    let first = parser::tokenize(text).next();
    first.is_some_and(|token| token.kind == TokenKind::Name && token.span.end == text.len())
}

fn names_a_field(leaf: Node<'_>) -> bool {
    let Some(parent) = leaf.parent() else {
        return false;
    };
    let is_leaf = |name: Node<'_>| name == leaf;
    if let Some(member) = view::Member::cast(parent) {
        member.name().is_some_and(is_leaf)
    } else if let Some(call) = view::MethodCall::cast(parent) {
        call.name().is_some_and(is_leaf)
    } else if let Some(field) = view::NamedField::cast(parent) {
        field.name().is_some_and(is_leaf)
    } else if let Some(name) = view::Funcname::cast(parent) {
        name.fields().chain(name.method()).any(is_leaf)
    } else {
        false
    }
}
