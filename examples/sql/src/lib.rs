//! Reads SQL queries into a tree, and asks questions of it.
//!
//! ```
//! let tree = sql::parser::parse_script_tree("SELECT first FROM people WHERE a OR b AND c");
//! assert!(tree.errors().is_empty());
//! assert_eq!(sql::tables(&tree), ["people"]);
//! assert_eq!(sql::parenthesised(&tree), "SELECT first FROM people WHERE (a OR (b AND c))");
//! ```

use std::collections::BTreeSet;

/// The generated parser.
pub mod parser {
    include!(concat!(env!("OUT_DIR"), "/sql.rs"));
}

use parser::view::NamedTable;
use parser::{Node, NodeKind, Tree};

/// The names that stand after a `FROM` or a `JOIN`, as written, sorted and each once.
pub fn tables<'tree>(tree: &'tree Tree) -> Vec<&'tree str> {
    let tables = tree.root().walk().filter_map(NamedTable::cast);
    let names = tables.filter_map(|table| Some(table.path()?.node().text()));
    Vec::from_iter(BTreeSet::from_iter(names))
}

/// The input with parentheses around each operation, to show how it was read.
pub fn parenthesised(tree: &Tree) -> String {
    let operations = tree.root().walk().filter(|node| is_operation(*node));
    let mut marks: Vec<_> =
        operations.flat_map(|node| [(node.span().start, '('), (node.span().end, ')')]).collect();
    marks.sort_by_key(|&(offset, mark)| (offset, mark == '('));

    let input = tree.root().text();
    let mut text = String::new();
    let mut copied = 0;
    for (offset, mark) in marks {
        text += &input[copied..offset];
        text.push(mark);
        copied = offset;
    }
    text + &input[copied..]
}

fn is_operation(node: Node) -> bool {
    use NodeKind::*;
    let kind = node.kind();
    matches!(kind, Or | And | Not | Is | Comparison | Between | In | Like)
        || matches!(kind, Arithmetic | Signed)
        || matches!(kind, Combination | Intersection | Join | PlainJoin)
}
