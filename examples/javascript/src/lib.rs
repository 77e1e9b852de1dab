//! ECMAScript 2023 as a tree that keeps every byte. The grammar is `javascript.ll1`, and all of the
//! lexer comes from it.
//!
//! ```
//! use javascript::{Goal, parse, parser::NodeKind};
//!
//! let tree = parse("a = b / c / d\ne = /f/g", Goal::Script);
//! let texts = |kind| Vec::from_iter(tree.root().walk().filter(|it| it.kind() == kind).map(|it| it.text()));
//! assert_eq!(texts(NodeKind::Assignment), ["a = b / c / d", "e = /f/g"]);
//! assert_eq!(texts(NodeKind::Literal), ["/f/g"]);
//! ```

/// The parser generated from `javascript.ll1`.
pub mod parser {
    include!(concat!(env!("OUT_DIR"), "/javascript.rs"));
}

use std::path::Path;

use parser::Tree;

/// What a text is parsed as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Script,
    Module,
}

impl Goal {
    /// A file named `*.mjs` or `*.module.js` is a module.
    pub fn of(path: &Path) -> Self {
        let name = path.to_string_lossy();
        if name.ends_with(".mjs") || name.ends_with(".module.js") {
            Self::Module
        } else {
            Self::Script
        }
    }
}

/// The tree of a text with errors is repaired, and lists them.
pub fn parse(text: &str, goal: Goal) -> Tree<'_> {
    match goal {
        Goal::Script => parser::parse_script_tree(text),
        Goal::Module => parser::parse_module_tree(text),
    }
}
