//! Parse trees of the grammar as written, whichever method found them.

use std::fmt::{self, Write};

use crate::Spelling;
use crate::format::{Block, Branch, dot};
use crate::interpret::{self, Node};
use ll1gen_grammar::{Grammar, Id, Reduction, RuleId, TerminalId};
use ll1gen_runtime::host::NodeKind;
use ll1gen_runtime::tree::Children;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label<'a> {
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

pub enum ParseTree<'a> {
    /// Each node before its children.
    Listed(Vec<Visit<'a>>),
    /// Read where it lies, since a copy would more than double the memory of a parse.
    Interpreted(interpret::Tree<'a>, &'a Grammar),
}

/// A node, and what a printer must know of its neighbours.
#[derive(Clone, Copy)]
pub struct Visit<'a> {
    pub depth: usize,
    pub label: Label<'a>,
    pub has_children: bool,
    /// Whether its parent has a later child.
    pub has_next: bool,
}

impl Visit<'_> {
    /// Whether the node is a rule that matched nothing.
    fn is_empty_rule(&self) -> bool {
        matches!(self.label, Label::Rule { .. }) && !self.has_children
    }
}

fn walk_interpreted<'a>(root: Node<'a>, grammar: &'a Grammar) -> impl Iterator<Item = Visit<'a>> {
    // The nodes whose turn is still to come, each with its depth and its later siblings.
    let mut pending = vec![(root, 0, None::<Children<'a>>)];
    std::iter::from_fn(move || {
        let (node, depth, siblings) = pending.pop()?;
        let mut queue_first = |mut nodes: Children<'a>, depth| {
            let first = nodes.find(|node| !node.is_skipped());
            pending.extend(first.map(|first| (first, depth, Some(nodes))));
            first.is_some()
        };
        let has_next = siblings.is_some_and(|siblings| queue_first(siblings, depth));
        Some(Visit {
            depth,
            label: Label::of_node(node, grammar),
            has_children: queue_first(node.children(), depth + 1),
            has_next,
        })
    })
}

impl ParseTree<'_> {
    /// Each node before its children.
    pub(super) fn walk(&self) -> Box<dyn Iterator<Item = Visit<'_>> + '_> {
        match self {
            Self::Listed(nodes) => Box::new(nodes.iter().copied()),
            Self::Interpreted(tree, grammar) => Box::new(walk_interpreted(tree.root(), grammar)),
        }
    }

    pub fn outline<'a>(&'a self, spelling: &'a Spelling<'_>) -> Block<'a> {
        Block::Outline(Box::new(self.walk().flat_map(
            |visit @ Visit { depth, has_next, .. }| {
                let node = Branch { depth, has_next, text: visit.label.text(spelling) };
                let empty = || Branch { depth: depth + 1, has_next: false, text: "ε".to_owned() };
                std::iter::once(node).chain(visit.is_empty_rule().then(empty))
            },
        )))
    }

    /// Written as text, since a JSON value of a deep tree could not even be dropped.
    pub fn write_json(&self, spelling: &Spelling<'_>, out: &mut dyn Write) -> fmt::Result {
        let string = |text: &str| serde_json::to_string(text).map_err(|_| fmt::Error);
        let (mut open, mut follows_sibling) = (0, false);
        for Visit { depth, label, .. } in self.walk() {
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
                Label::Rule { kind, alternative, .. } => {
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
pub fn write_dot(
    trees: &[ParseTree<'_>],
    spelling: &Spelling<'_>,
    out: &mut dyn Write,
) -> fmt::Result {
    writeln!(out, "digraph tree {{\n  ordering=out;")?;
    writeln!(out, "  node [shape=plaintext];\n  edge [arrowhead=none];")?;
    for (number, tree) in trees.iter().enumerate() {
        let mut path: Vec<usize> = Vec::new();
        for (index, visit) in tree.walk().enumerate() {
            let style = match visit.label {
                Label::Rule { .. } => "",
                Label::Token(..) => ", shape=box",
                Label::Missing(_) | Label::Error => ", shape=box, style=dashed, color=red",
            };
            let (node, text) = (format!("t{number}n{index}"), visit.label.text(spelling));
            writeln!(out, "  {node} [label={}{style}];", dot::label(&text))?;
            path.truncate(visit.depth);
            if let Some(parent) = path.last() {
                writeln!(out, "  t{number}n{parent} -> {node};")?;
            }
            path.push(index);
            if visit.is_empty_rule() {
                writeln!(out, "  {node}e [label=\"ε\"];\n  {node} -> {node}e;")?;
            }
        }
    }
    writeln!(out, "}}")
}

impl<'a> Label<'a> {
    /// `None` if the alternative leaves no node.
    pub fn of(reduction: &'a Reduction) -> Option<Self> {
        let (rule, kind) = (reduction.rule, reduction.node.as_deref()?);
        Some(Self::Rule { rule, kind, alternative: None })
    }

    fn of_node(node: Node<'a>, grammar: &'a Grammar) -> Self {
        match node.kind() {
            NodeKind::Token(kind) if node.is_missing() => Self::Missing(interpret::terminal(kind)),
            NodeKind::Token(kind) => Self::Token(interpret::terminal(kind), node.text()),
            NodeKind::Phrase(index) => {
                Self::of(&grammar.reductions[Id::new(index.into())]).unwrap_or(Self::Error)
            }
            NodeKind::Error => Self::Error,
        }
    }

    pub fn text(&self, spelling: &Spelling<'_>) -> String {
        match *self {
            Self::Rule { kind, alternative, .. } => match alternative {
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
