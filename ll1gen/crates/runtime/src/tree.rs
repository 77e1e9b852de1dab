//! The lossless tree: one flat array in post-order, so that nothing about it recurses.

use super::alloc::{vec, vec::Vec};
use super::error::SyntaxError;
use super::host::{NodeKind, TokenKind};
use super::text::*;
use super::tokens::Span;
use core::fmt;

/// Deeper levels of the outline are numbered, not indented.
const MAX_INDENT: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Token,
    Missing,
    Node,
    Error,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub kind: NodeKind,
    pub role: Role,
    /// Which binding of the parent it belongs to, or 0.
    pub field: u8,
    /// How many entries later the parent comes.
    to_parent: u32,
    /// A token's start, or the number of entries in a node's subtree.
    start_or_size: u32,
    /// The end of the last token at or before this entry.
    pub end: u32,
}

impl Entry {
    #[inline(always)]
    pub fn new(kind: NodeKind, role: Role, start_or_size: usize, end: u32) -> Self {
        Self { kind, role, field: 0, to_parent: 0, start_or_size: start_or_size as u32, end }
    }

    #[inline(always)]
    fn is_token(&self) -> bool {
        matches!(self.role, Role::Token | Role::Missing)
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        if self.is_token() { 1 } else { self.start_or_size as usize }
    }

    #[inline(always)]
    pub fn adopt(&mut self, to_parent: usize, field: u8) {
        (self.to_parent, self.field) = (to_parent as u32, field);
    }
}

/// A skipped token. These are kept apart, and found by their offsets.
#[derive(Clone, Copy)]
pub struct Skip {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
}

/// A tree of the grammar as written, whose leaves spell the input exactly.
#[derive(Clone)]
pub struct Tree<'input> {
    input: &'input Text,
    entries: Vec<Entry>,
    skips: Vec<Skip>,
    errors: Vec<SyntaxError>,
}

impl<'input> Tree<'input> {
    pub(super) fn new(
        input: &'input Text,
        entries: Vec<Entry>,
        skips: Vec<Skip>,
        errors: Vec<SyntaxError>,
    ) -> Self {
        Self { input, entries, skips, errors }
    }

    /// The node of the entry rule. It spans the whole input.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, place: Place::Entry(self.entries.len() - 1) }
    }

    /// The errors, in the order in which they were found; none if the input is valid.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    fn parent(&self, index: usize) -> usize {
        index + self.entries[index].to_parent as usize
    }

    /// The first entry of the subtree.
    fn first(&self, index: usize) -> usize {
        index + 1 - self.entries[index].size()
    }

    /// `None` for a node with no token.
    fn start(&self, index: usize) -> Option<usize> {
        if index + 1 == self.entries.len() {
            return Some(0);
        }
        let token =
            self.entries[self.first(index)..=index].iter().find(|entry| entry.is_token())?;
        Some(token.start_or_size as usize)
    }

    fn span(&self, index: usize) -> Span {
        let end = if index + 1 == self.entries.len() {
            self.input.len()
        } else {
            self.entries[index].end as usize
        };
        let mut holder = index;
        loop {
            match self.start(holder) {
                Some(start) if holder == index => return start..end,
                // An empty node lies after the token before it, but within its parent.
                Some(start) => return start.max(end)..start.max(end),
                None => holder = self.parent(holder),
            }
        }
    }

    fn first_child(&self, index: usize) -> Option<usize> {
        let first = self.first(index);
        // Up from the first leaf, and back from the last child: either way may be the long one.
        let (mut rising, mut receding) = (first, index.checked_sub(1).filter(|_| first < index)?);
        while self.parent(rising) != index {
            if self.first(receding) == first {
                return Some(receding);
            }
            (rising, receding) = (self.parent(rising), self.first(receding) - 1);
        }
        Some(rising)
    }

    fn next_sibling(&self, index: usize) -> Option<usize> {
        let parent = self.parent(index);
        let mut next = Some(index + 1).filter(|&next| next < parent)?;
        while self.parent(next) != parent {
            next = self.parent(next);
        }
        Some(next)
    }
}

/// An indented outline, one node a line.
impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut walk = self.root().walk();
        while let Some(node) = walk.next() {
            let depth = walk.open.len() - 1;
            write!(f, "{:1$}", "", 2 * depth.min(MAX_INDENT))?;
            if depth > MAX_INDENT {
                write!(f, "[{depth}] ")?;
            }
            writeln!(f, "{node:?}")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Entry(usize),
    Skip { kind: TokenKind, start: usize, end: usize, parent: usize },
}

/// A phrase or a token of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    tree: &'tree Tree<'tree>,
    place: Place,
}

impl<'tree> Node<'tree> {
    /// The label of its alternative, else its rule, or the kind of token that it is.
    pub fn kind(self) -> NodeKind {
        match self.place {
            Place::Entry(index) => self.tree.entries[index].kind,
            Place::Skip { kind, .. } => NodeKind::Token(kind),
        }
    }

    /// From its first token to its last.
    pub fn span(self) -> Span {
        match self.place {
            Place::Entry(index) => self.tree.span(index),
            Place::Skip { start, end, .. } => start..end,
        }
    }

    /// The input within its span.
    pub fn text(self) -> &'tree Text {
        &self.tree.input[self.span()]
    }

    /// Whether it is a token, and so a leaf.
    pub fn is_token(self) -> bool {
        matches!(self.kind(), NodeKind::Token(_))
    }

    /// Whether it is a token that the parser skips, such as whitespace or a comment.
    pub fn is_skipped(self) -> bool {
        self.entry().is_none()
    }

    /// Whether it is an empty token that repair put in.
    pub fn is_missing(self) -> bool {
        self.entry().is_some_and(|entry| entry.role == Role::Missing)
    }

    /// Whether it is a node that holds the tokens that repair dropped.
    pub fn is_error(self) -> bool {
        self.kind() == NodeKind::Error
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Self> {
        let parent = match self.place {
            Place::Entry(index) => {
                Some(self.tree.parent(index)).filter(|&parent| parent != index)?
            }
            Place::Skip { parent, .. } => parent,
        };
        Some(Self { tree: self.tree, place: Place::Entry(parent) })
    }

    /// Its phrases and tokens in order, skipped tokens included.
    pub fn children(self) -> Children<'tree> {
        match self.place {
            Place::Entry(parent) if !self.is_token() => Children {
                tree: self.tree,
                parent,
                next: self.tree.first_child(parent),
                rest: self.span(),
            },
            _ => Children { tree: self.tree, parent: 0, next: None, rest: 0..0 },
        }
    }

    /// This node and all below it, each before its children.
    pub fn walk(self) -> Walk<'tree> {
        Walk { first: Some(self), open: vec![] }
    }

    /// The token below this node that holds the byte at `offset`.
    pub fn node_at(self, offset: usize) -> Option<Self> {
        let holds = |node: &Self| node.span().contains(&offset);
        core::iter::successors(Some(self).filter(holds), |node| node.children().find(holds)).last()
    }

    fn entry(self) -> Option<&'tree Entry> {
        match self.place {
            Place::Entry(index) => Some(&self.tree.entries[index]),
            Place::Skip { .. } => None,
        }
    }
}

/// Equal if they are the same node of the same tree.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.place == other.place
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            NodeKind::Token(kind) if self.is_missing() => {
                write!(f, "{kind:?} {:?} missing", self.span())
            }
            NodeKind::Token(kind) => {
                write!(f, "{kind:?} {:?} {:?}", self.span(), shown(self.text()))
            }
            kind => write!(f, "{kind:?} {:?}", self.span()),
        }
    }
}

/// The iterator of [`Node::children`].
#[derive(Clone)]
pub struct Children<'tree> {
    tree: &'tree Tree<'tree>,
    parent: usize,
    next: Option<usize>,
    /// The parent's text that no child has covered yet.
    rest: Span,
}

impl<'tree> Iterator for Children<'tree> {
    type Item = Node<'tree>;

    fn next(&mut self) -> Option<Node<'tree>> {
        let (tree, start) = (self.tree, self.rest.start);
        let child = self.next.map(|index| tree.span(index));
        let gap_end = child.as_ref().map_or(self.rest.end, |span| span.start);
        let place = if start < gap_end {
            let noted =
                tree.skips.get(tree.skips.partition_point(|skip| (skip.start as usize) < start));
            let (kind, end) = match noted {
                Some(skip) if skip.start as usize == start => (skip.kind, skip.end as usize),
                _ => (
                    TokenKind::Skipped,
                    noted.map_or(gap_end, |skip| gap_end.min(skip.start as usize)),
                ),
            };
            self.rest.start = end;
            Place::Skip { kind, start, end, parent: self.parent }
        } else {
            let index = self.next?;
            (self.next, self.rest.start) = (tree.next_sibling(index), child?.end);
            Place::Entry(index)
        };
        Some(Node { tree, place })
    }
}

/// The iterator of [`Node::walk`].
#[derive(Clone)]
pub struct Walk<'tree> {
    first: Option<Node<'tree>>,
    open: Vec<Children<'tree>>,
}

impl<'tree> Iterator for Walk<'tree> {
    type Item = Node<'tree>;

    fn next(&mut self) -> Option<Node<'tree>> {
        let mut node = self.first.take();
        while node.is_none() {
            node = self.open.last_mut()?.next();
            if node.is_none() {
                self.open.pop();
            }
        }
        self.open.extend(node.map(Node::children));
        node
    }
}

/// The children that the binding with this number stands for, but for those that repair made up.
/// Not a method, as it is for the views alone.
pub fn bound(node: Node<'_>, field: u8) -> impl Iterator<Item = Node<'_>> + Clone {
    let is_made_up =
        |child: Node<'_>| child.span().is_empty() && child.walk().any(Node::is_missing);
    node.children().filter(move |&child| {
        child.entry().is_some_and(|entry| entry.field == field)
            && !child.is_error()
            && !is_made_up(child)
    })
}

/// The methods that every typed view has. A binding may have taken their usual names.
macro_rules! wraps_node {
    ($view:ident, $kind:ident, $cast:ident, $node:ident) => {
        impl<'tree> $view<'tree> {
            /// The view of `node`, if it is of this kind.
            pub fn $cast(node: ll1::Node<'tree>) -> ll1::Option<Self> {
                (node.kind() == ll1::NodeKind::$kind).then_some(Self { node })
            }

            /// The node itself.
            pub fn $node(self) -> ll1::Node<'tree> {
                self.node
            }
        }
    };
}
pub(crate) use wraps_node;
