//! Parse trees of the grammar as written, whichever method found them.

use std::fmt::{self, Write};

use super::Spelling;
use super::format::{Block, Branch, dot};
use crate::grammar::{Reduction, RuleId, TerminalId};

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

    pub fn outline<'a>(&'a self, spelling: &'a Spelling<'_>) -> Block<'a> {
        let nodes = self.nodes.iter().zip(self.next_siblings()).enumerate();
        Block::Outline(Box::new(nodes.flat_map(
            |(index, (&(depth, label), sibling))| {
                let node = Branch {
                    depth,
                    has_next: sibling.is_some(),
                    text: label.text(spelling),
                };
                let empty = || Branch {
                    depth: depth + 1,
                    has_next: false,
                    text: "ε".to_owned(),
                };
                std::iter::once(node).chain(self.is_empty_rule(index).then(empty))
            },
        )))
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

pub(crate) fn write_json_list(
    trees: &[ParseTree<'_>],
    spelling: &Spelling<'_>,
    out: &mut dyn Write,
) -> fmt::Result {
    out.write_char('[')?;
    for (index, tree) in trees.iter().enumerate() {
        out.write_str(if index > 0 { "," } else { "" })?;
        tree.write_json(spelling, out)?;
    }
    out.write_char(']')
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

impl<'a> Label<'a> {
    /// `None` if the alternative leaves no node.
    pub fn of(reduction: &'a Reduction) -> Option<Self> {
        Some(Self::Rule {
            rule: reduction.rule,
            kind: reduction.node.as_deref()?,
            alternative: None,
        })
    }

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
