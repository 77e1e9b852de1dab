//! Parse trees of the grammar as written, whichever method found them.

use std::fmt::{self, Write};

use super::Spelling;
use super::format::{dot, visible};
use crate::grammar::{RuleId, TerminalId};

/// An outline starts again at the left edge after so many levels.
const LEVELS_INDENTED: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label<'a> {
    Rule {
        rule: RuleId,
        /// The alternative's `#label`, else the rule's name.
        kind: &'a str,
        /// Counted from 1, in trees that would otherwise look alike.
        alternative: Option<u32>,
    },
    Token(TerminalId, &'a str),
    /// A token that repair inserted.
    Missing(TerminalId),
    /// Holds the tokens that repair dropped.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ParseTree<'a> {
    /// With their depths, each before its children.
    pub nodes: Vec<(usize, Label<'a>)>,
}

impl ParseTree<'_> {
    /// For each node, the next child of its parent.
    pub fn next_siblings(&self) -> Vec<Option<usize>> {
        let mut siblings = vec![None; self.nodes.len()];
        let mut path: Vec<usize> = Vec::new();
        for (index, &(depth, _)) in self.nodes.iter().enumerate() {
            if let Some(&previous) = path.get(depth) {
                siblings[previous] = Some(index);
            }
            path.truncate(depth);
            path.push(index);
        }
        siblings
    }

    pub fn first_child(&self, index: usize) -> Option<usize> {
        let (next_depth, _) = self.nodes.get(index + 1)?;
        (*next_depth > self.nodes[index].0).then_some(index + 1)
    }

    /// Whether the node is a rule that matched nothing.
    fn is_empty_rule(&self, index: usize) -> bool {
        matches!(self.nodes[index].1, Label::Rule { .. }) && self.first_child(index).is_none()
    }

    pub fn write_outline(&self, spelling: &Spelling<'_>, out: &mut dyn Write) -> fmt::Result {
        let siblings = self.next_siblings();
        // For each level below the root, whether more children follow there.
        let mut continues: Vec<bool> = Vec::new();
        let mut line = String::new();
        let mut write_line = |continues: &[bool], text: &str| {
            line.clear();
            if let Some((&more, above)) = continues.split_last() {
                let hidden = above.len() - above.len() % LEVELS_INDENTED;
                if hidden > 0 {
                    write!(line, "[+{hidden}] ")?;
                }
                for &more in &above[hidden..] {
                    line.push_str(if more { "│  " } else { "   " });
                }
                line.push_str(if more { "├─ " } else { "└─ " });
            }
            line.push_str(&visible(text));
            line.push('\n');
            out.write_str(&line)
        };
        for (index, (depth, label)) in self.nodes.iter().enumerate() {
            continues.truncate(depth.saturating_sub(1));
            if *depth > 0 {
                continues.push(siblings[index].is_some());
            }
            write_line(&continues, &label.text(spelling))?;
            if self.is_empty_rule(index) {
                continues.push(false);
                write_line(&continues, "ε")?;
            }
        }
        Ok(())
    }

    /// Written as text, since a JSON value of a deep tree could not even be dropped.
    pub fn write_json(&self, spelling: &Spelling<'_>, out: &mut dyn Write) -> fmt::Result {
        let string = |text: &str| serde_json::to_string(text).map_err(|_| fmt::Error);
        let (mut open, mut follows_sibling) = (0, false);
        for &(depth, label) in &self.nodes {
            for _ in depth..open {
                out.write_str("]}")?;
                follows_sibling = true;
            }
            if follows_sibling {
                out.write_char(',')?;
            }
            follows_sibling = matches!(label, Label::Token(..) | Label::Missing(_));
            open = depth + usize::from(!follows_sibling);
            match label {
                Label::Rule {
                    kind, alternative, ..
                } => {
                    write!(out, r#"{{"rule":{},"#, string(kind)?)?;
                    if let Some(alternative) = alternative {
                        write!(out, r#""alternative":{alternative},"#)?;
                    }
                    out.write_str(r#""children":["#)?;
                }
                Label::Error => out.write_str(r#"{"rule":"<error>","error":true,"children":["#)?,
                Label::Token(terminal, text) => {
                    let (token, text) = (string(spelling.terminal(terminal))?, string(text)?);
                    write!(out, r#"{{"token":{token},"text":{text}}}"#)?;
                }
                Label::Missing(terminal) => {
                    let token = string(spelling.terminal(terminal))?;
                    write!(out, r#"{{"token":{token},"text":"","missing":true}}"#)?;
                }
            }
        }
        (0..open).try_for_each(|_| out.write_str("]}"))
    }
}

/// One graph with the trees side by side.
pub(crate) fn write_dot(
    trees: &[ParseTree<'_>],
    spelling: &Spelling<'_>,
    out: &mut dyn Write,
) -> fmt::Result {
    writeln!(out, "digraph tree {{\n  ordering=out;")?;
    writeln!(out, "  node [shape=plaintext];\n  edge [arrowhead=none];")?;
    for (number, tree) in trees.iter().enumerate() {
        let mut path: Vec<usize> = Vec::new();
        for (index, (depth, label)) in tree.nodes.iter().enumerate() {
            let style = match label {
                Label::Rule { .. } => "",
                Label::Token(..) => ", shape=box",
                Label::Missing(_) | Label::Error => ", shape=box, style=dashed, color=red",
            };
            let (node, text) = (format!("t{number}n{index}"), label.text(spelling));
            writeln!(out, "  {node} [label={}{style}];", dot::label(&text))?;
            path.truncate(*depth);
            if let Some(parent) = path.last() {
                writeln!(out, "  t{number}n{parent} -> {node};")?;
            }
            path.push(index);
            if tree.is_empty_rule(index) {
                writeln!(out, "  {node}e [label=\"ε\"];\n  {node} -> {node}e;")?;
            }
        }
    }
    writeln!(out, "}}")
}

impl Label<'_> {
    pub fn text(&self, spelling: &Spelling<'_>) -> String {
        match *self {
            Self::Rule {
                kind, alternative, ..
            } => match alternative {
                Some(alternative) => format!("{kind} (alternative {alternative})"),
                None => kind.to_owned(),
            },
            Self::Token(terminal, text) if spelling.grammar.terminals[terminal].name == text => {
                spelling.terminal(terminal).to_owned()
            }
            Self::Token(terminal, text) => format!("{} {text:?}", spelling.terminal(terminal)),
            Self::Missing(terminal) => format!("<missing {}>", spelling.terminal(terminal)),
            Self::Error => "<error>".to_owned(),
        }
    }
}
