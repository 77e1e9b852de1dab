//! Judges the transcript of a tree against the grammar as written.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Oracle, tokens};
use crate::random::{END, Grammar};

/// One line of a transcript. An error has no depth, its expected tokens for a name, and its
/// message for a role.
struct Line<'a> {
    depth: Option<usize>,
    span: Range<usize>,
    name: &'a str,
    role: &'a str,
}

impl<'a> Line<'a> {
    fn read(line: &'a str) -> Self {
        let fields: Vec<_> = line.split('\t').collect();
        let offset = |field: usize| fields[field].parse().expect("an offset");
        Self {
            depth: fields[0].parse().ok(),
            span: offset(1)..offset(2),
            name: fields[3],
            role: fields[4],
        }
    }

    /// The letter of a token, or what stands for this kind of node.
    fn symbol(&self) -> char {
        match self.role {
            "node" => node_symbol(self.name.chars().last().expect("a name")),
            _ => letter(self.name),
        }
    }
}

fn letter(token_name: &str) -> char {
    match token_name {
        "end of input" => END,
        name => name.chars().nth(1).expect("a letter in backticks"),
    }
}

/// A terminal that is no token's letter.
fn node_symbol(kind: char) -> char {
    match kind {
        'S' => '^',
        'A' => '&',
        'B' => '*',
        'C' => '%',
        digit => digit,
    }
}

macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(format!($($message)*));
        }
    };
}

impl Oracle {
    /// The parser must take just the sentences, and know what could have come at its first error.
    pub fn judge_language(&self, text: &str, transcript: &str) -> Result<(), String> {
        let first = transcript.lines().next().map(Line::read).filter(|line| line.depth.is_none());
        let found = first
            .map(|line| (line.span.start, BTreeSet::from_iter(line.name.split(',').map(letter))));
        let wanted = self.first_error(text);
        require!(found == wanted, "the first error is {found:?}, not {wanted:?}");
        let string: String = tokens(text).iter().map(|token| token.1).collect();
        require!(!self.is_ambiguous(&string), "this sentence is ambiguous");
        Ok(())
    }

    /// With missing tokens put in and error nodes left out, the tree must be a derivation.
    pub fn judge_tree(&self, text: &str, transcript: &str) -> Result<(), String> {
        let (errors, nodes): (Vec<_>, Vec<_>) =
            transcript.lines().map(Line::read).partition(|line| line.depth.is_none());
        let is_repaired = nodes.iter().any(|node| matches!(node.role, "missing" | "error"));
        require!(is_repaired != errors.is_empty(), "errors and repairs do not go together");
        let root = self.with_start("S".to_owned());
        require!(root.accepts(&nodes[0].symbol().to_string()), "the root is no `S`");
        for (index, node) in nodes.iter().enumerate() {
            let below = nodes[index + 1..].iter().take_while(|it| it.depth > node.depth);
            let tokens: Vec<_> =
                below.clone().filter(|it| matches!(it.role, "token" | "missing")).collect();
            let is_tight = match (tokens.first(), tokens.last()) {
                (Some(first), Some(last)) => node.span == (first.span.start..last.span.end),
                _ => node.span.is_empty() || matches!(node.role, "token" | "skipped"),
            };
            require!(is_tight || index == 0, "node {index} has the wrong span");
            if node.role == "token" && node.name.starts_with('`') {
                let read = (&text[node.span.clone()], node.symbol());
                require!(
                    read.0 == read.1.to_string() || read == ("k", 'n'),
                    "token {index} is misnamed"
                );
            } else if node.role == "node" {
                let children = below.filter(|it| it.depth == node.depth.map(|depth| depth + 1));
                let children = children.filter(|it| !matches!(it.role, "skipped" | "error"));
                let children: String = children.map(Line::symbol).collect();
                let mut alternatives = self.bnf.productions.iter().zip(&self.nodes);
                let fits = alternatives.any(|((_, rhs), kind)| {
                    kind.map(node_symbol) == Some(node.symbol())
                        && self.with_start(rhs.clone()).accepts(&children)
                });
                require!(fits, "node {index} cannot have the children {children:?}");
            }
        }
        Ok(())
    }

    /// The grammar of what `rhs` may leave among a node's children.
    fn with_start(&self, rhs: String) -> Grammar {
        let others = self.bnf.productions.iter().zip(&self.nodes).skip(1);
        let others = others.map(|((lhs, rhs), kind)| {
            (*lhs, kind.map_or(rhs.clone(), |it| node_symbol(it).into()))
        });
        Grammar { productions: [(self.bnf.start(), rhs)].into_iter().chain(others).collect() }
    }
}
