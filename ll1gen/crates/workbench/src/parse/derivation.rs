//! What every parsing method finds, and the tree that it stands for.
//!
//! A leftmost derivation is the productions of a tree in pre-order: `E -> E + T`, `E -> T`,
//! `T -> a`, `T -> a` for `a + a`. Replaying it meets each reduce marker, which closes a node of
//! the written grammar.

use std::collections::HashSet;
use std::ops::Range;

use super::tree::{Label, ParseTree, Visit};
use crate::Limit;
use ll1gen_grammar::{
    Grammar, IdVec, Meaning, ProductionId, Reduction, ReductionId, Symbol, TerminalId, id_type,
};

/// A token that the parser sees.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub terminal: TerminalId,
    pub text: &'a str,
    /// In bytes. The limit on an input keeps it within the type.
    pub start: u32,
}

impl<'a> Lexeme<'a> {
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.start as usize + self.text.len()
    }

    /// Stand-ins for a sentence that no text was given for.
    pub(crate) fn of_sentence(grammar: &'a Grammar, sentence: &[TerminalId]) -> Vec<Self> {
        let text = |terminal| &grammar.terminals[terminal].name;
        sentence.iter().map(|&terminal| Self { terminal, text: text(terminal), start: 0 }).collect()
    }

    pub(crate) fn terminal_at(tokens: &[Self], position: usize) -> TerminalId {
        let token = tokens.get(position);
        token.map_or(TerminalId::END, |token| token.terminal)
    }
}

/// How a parser that does not repair comes to a stop. Positions count tokens.
#[derive(Debug)]
pub enum Ending {
    Accepted(Derivation),
    Stuck(usize),
    Conflict {
        position: usize,
        /// `M[E, id]`
        cell: String,
        entries: Vec<String>,
    },
    Stopped(Limit),
}

/// The productions of a leftmost derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation(pub(crate) Vec<ProductionId>);

impl Derivation {
    /// From the order in which a bottom-up parser reduces.
    pub(crate) fn from_reductions(grammar: &Grammar, reductions: &[ProductionId]) -> Self {
        // Where the reductions of each subtree begin.
        let mut starts: Vec<usize> = Vec::with_capacity(reductions.len());
        let mut pending = Vec::new();
        for (index, &production) in reductions.iter().enumerate() {
            let children = grammar.productions[production].rules();
            starts.push(children.fold(index, |start, _| starts[start - 1]));
        }
        pending.extend(reductions.len().checked_sub(1));
        let mut leftmost = Vec::with_capacity(reductions.len());
        while let Some(index) = pending.pop() {
            leftmost.push(reductions[index]);
            let mut end = index;
            while end > starts[index] {
                pending.push(end - 1);
                end = starts[end - 1];
            }
        }
        Self(leftmost)
    }

    /// The tree of the grammar as written, even if `grammar` is the rewritten one.
    pub fn tree<'a>(&self, grammar: &'a Grammar, tokens: &[Lexeme<'a>]) -> ParseTree<'a> {
        ParseTree::Listed(self.nodes(grammar, tokens, |id| Label::of(&grammar.reductions[id])))
    }

    /// Runs the markers in the order in which the derivation meets them.
    fn nodes<'a>(
        &self,
        grammar: &'a Grammar,
        tokens: &[Lexeme<'a>],
        label: impl Fn(ReductionId) -> Option<Label<'a>>,
    ) -> Vec<Visit<'a>> {
        let mut builder = Builder::default();
        let (mut productions, mut tokens) = (self.0.iter(), tokens.iter());
        let mut stack =
            Vec::from_iter(self.0.first().map(|&root| Symbol::Rule(grammar.productions[root].lhs)));
        while let Some(symbol) = stack.pop() {
            match symbol {
                Symbol::Rule(_) => {
                    let id = productions.next().expect("a production for each rule");
                    let rhs = &grammar.productions[*id].rhs;
                    stack.extend(rhs.iter().rev().map(|it| it.symbol));
                }
                Symbol::Terminal(_) => {
                    let token = tokens.next().expect("a token for each terminal");
                    let leaf = builder.node(Label::Token(token.terminal, token.text), None);
                    builder.slots.push(leaf);
                }
                Symbol::Reduce(id) => {
                    let marker = &grammar.markers[id];
                    let reduction = &grammar.reductions[marker.reduction];
                    builder.reduce(reduction, marker.past.len(), label(marker.reduction));
                }
            }
        }
        builder.finish()
    }
}

/// The trees of different derivations. Where they would look alike, they show the helpers too,
/// and which alternative each node took.
pub fn distinct_trees<'a>(
    grammar: &'a Grammar,
    derivations: &[Derivation],
    tokens: &[Lexeme<'a>],
) -> Vec<ParseTree<'a>> {
    let trees = derivations.iter().map(|found| found.tree(grammar, tokens));
    let trees: Vec<_> = trees.collect();
    let look = |tree| Vec::from_iter(ParseTree::walk(tree).map(|node| (node.depth, node.label)));
    if trees.iter().map(look).collect::<HashSet<_>>().len() == trees.len() {
        return trees;
    }
    let mut seen = IdVec::filled(0, grammar.rules.len());
    let labels = grammar.reductions.iter().map(|&Reduction { rule, .. }| {
        seen[rule] += 1;
        Label::Rule { rule, kind: &grammar.rules[rule].name, alternative: Some(seen[rule]) }
    });
    let labels: IdVec<ReductionId, _> = labels.collect();
    let detailed = |found: &Derivation| found.nodes(grammar, tokens, |id| Some(labels[id]));
    derivations.iter().map(detailed).map(ParseTree::Listed).collect()
}

id_type!(NodeId);

struct Node<'a> {
    label: Label<'a>,
    first_child: Option<NodeId>,
    next_sibling: Option<NodeId>,
}

/// The first and last of the siblings that one symbol left.
type Run = Option<(NodeId, NodeId)>;

#[derive(Default)]
struct Builder<'a> {
    nodes: IdVec<NodeId, Node<'a>>,
    slots: Vec<Run>,
}

impl<'a> Builder<'a> {
    fn node(&mut self, label: Label<'a>, children: Run) -> Run {
        let first_child = children.map(|(first, _)| first);
        let id = self.nodes.push(Node { label, first_child, next_sibling: None });
        Some((id, id))
    }

    fn reduce(&mut self, reduction: &Reduction, later_slots: usize, label: Option<Label<'a>>) {
        let end = self.slots.len() - later_slots;
        let operands = end - reduction.operands.len()..end;
        let runs = self.slots[operands.clone()].iter().flatten().copied();
        let mut joined = runs.reduce(|(first, last), (next, end)| {
            self.nodes[last].next_sibling = Some(next);
            (first, end)
        });
        if let (Meaning::SoftName(name), Some((leaf, _))) = (&reduction.meaning, joined)
            && let Label::Token(terminal, _) = &mut self.nodes[leaf].label
        {
            *terminal = *name;
        }
        if let Some(label) = label {
            joined = self.node(label, joined);
        }
        self.slots.splice(operands, [joined]);
    }

    fn finish(self) -> Vec<Visit<'a>> {
        let mut nodes = Vec::with_capacity(self.nodes.len());
        let roots = self.slots.iter().flatten();
        let mut pending: Vec<_> = roots.map(|&(root, _)| (0, root)).collect();
        while let Some((depth, id)) = pending.pop() {
            let Node { label, first_child, next_sibling } = self.nodes[id];
            let (has_children, has_next) = (first_child.is_some(), next_sibling.is_some());
            nodes.push(Visit { depth, label, has_children, has_next });
            pending.extend(next_sibling.map(|sibling| (depth, sibling)));
            pending.extend(first_child.map(|child| (depth + 1, child)));
        }
        nodes
    }
}
