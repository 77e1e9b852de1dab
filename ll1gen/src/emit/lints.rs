//! The lints that generated code allows.
//!
//! An `allow` hides slips in the user's own Rust, and is an error under `#![forbid(..)]` of the same
//! lint. So each part names just the lints that its own code can trip, and never a group.

use std::fmt::Write;

use super::Emitter;

const WIDTH: usize = 116;

/// Lints of rustc and of Clippy, with spaces between them.
pub(crate) struct Allowed {
    rustc: &'static str,
    clippy: &'static str,
}

/// A program may use few of them.
pub(crate) const EXPORTS: Allowed = Allowed {
    rustc: "unreachable_pub unused_imports",
    clippy: "",
};

/// Around the user's Rust: what comes of where it stands, and of the signatures of actions.
pub(super) const ACTIONS: Allowed = Allowed {
    rustc: "dead_code",
    clippy: "",
};

/// The parse functions, and the loop with actions.
pub(super) const ENTRIES: Allowed = Allowed {
    rustc: "unused_imports",
    clippy: "",
};

/// The tables, the lexer, the trees and the runtime.
pub(crate) const MACHINERY: Allowed = Allowed {
    rustc: "dead_code unused_imports",
    clippy: "",
};

/// A recursive-descent recogniser, which holds none of the user's Rust.
pub(crate) const DESCENT: Allowed = Allowed {
    rustc: "dead_code unused_imports",
    clippy: "",
};

impl Allowed {
    /// Whole lines. The code is not formatted as the user's own either.
    pub fn attributes(&self) -> String {
        let mut text = String::from("#[rustfmt::skip]\n");
        text += &filled("#[allow(", self.rustc.split(' ').map(str::to_owned), ")]");
        // Clippy's lints come and go, and only Clippy needs to see them.
        let lints = self
            .clippy
            .split(' ')
            .filter(|it| !it.is_empty())
            .map(|lint| format!("clippy::{lint}"));
        let start = "#[cfg_attr(clippy, allow(unknown_lints, renamed_and_removed_lints, ";
        text + &filled(start, lints, "))]")
    }
}

fn filled(start: &str, words: impl Iterator<Item = String>, end: &str) -> String {
    let (mut text, mut line_start) = (start.to_owned(), 0);
    for word in words {
        if text.len() - line_start + word.len() > WIDTH {
            text.pop();
            line_start = text.len();
            text += "\n    ";
        }
        _ = write!(text, "{word}, ");
    }
    format!("{}{end}\n", text.trim_end_matches([',', ' ']))
}

impl Emitter<'_> {
    /// For names that keep the grammar's own letter case.
    pub(super) fn style_attribute(&self) -> &'static str {
        let names = &self.names;
        let types = names
            .tokens
            .iter()
            .chain(names.nodes.values())
            .chain(names.rules.iter());
        let mut types = types.chain(names.modes.iter()).map(ToString::to_string);
        let operands = self.grammar.reductions.iter().flat_map(|it| &it.operands);
        let bindings = operands.filter_map(|it| Some(&it.binding.as_ref()?.name));
        let mut values = bindings.chain(self.grammar.code.params.iter().map(|it| &it.name));
        let is_odd = types.any(|it| it.contains('_') || it.starts_with(char::is_lowercase))
            || values.any(|it| {
                it.contains(char::is_uppercase) || it.contains("__") || it.starts_with('_')
            });
        if is_odd {
            "#[allow(non_camel_case_types, non_snake_case)]\n"
        } else {
            ""
        }
    }
}
