//! The grammars in `tests/textbook`, with their right answers.

use serde_json::Value;

use crate::workspace_root;

pub struct Textbook {
    /// The file's name without `.ll1`.
    pub name: String,
    pub path: String,
    pub text: String,
    /// Its entry in `expected.json`.
    pub expected: Value,
}

/// The absolute path of the grammar called `name`.
pub fn path(name: &str) -> String {
    let path = workspace_root().join(format!("tests/textbook/{name}.ll1"));
    path.display().to_string()
}

pub fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).expect("a textbook grammar of that name")
}

pub fn all() -> Vec<Textbook> {
    let answers: serde_json::Map<String, Value> =
        serde_json::from_str(include_str!("../textbook/expected.json")).expect("valid JSON");
    answers
        .into_iter()
        .map(|(name, expected)| Textbook { path: path(&name), text: text(&name), name, expected })
        .collect()
}
