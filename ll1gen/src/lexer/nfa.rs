//! Thompson's construction, over sets of characters.

use std::collections::HashMap;

use regex_syntax::hir::{Class, Hir, HirKind};

use super::pattern::Compiled;
use super::{TokenRuleId, TooLarge};
use crate::grammar::{IdVec, ModeId, id_type};

id_type!(NodeId);
id_type!(CharSetId);

const MAX_NODES: usize = 200_000;
const MAX_RANGES: usize = 200_000;

/// Inclusive ranges, in order.
pub(super) type CharSet = Vec<(char, char)>;

pub(super) enum Node {
    Read(CharSetId, NodeId),
    Fork(Vec<NodeId>),
    Accept { lazy: bool },
}

#[derive(Default)]
pub(super) struct Nfa {
    pub nodes: IdVec<NodeId, (TokenRuleId, Node)>,
    pub starts: IdVec<ModeId, Vec<NodeId>>,
    pub sets: IdVec<CharSetId, CharSet>,
    set_ids: HashMap<CharSet, CharSetId>,
    ranges: usize,
}

impl Nfa {
    pub fn add_mode(&mut self) {
        self.starts.push(Vec::new());
    }

    pub fn add(
        &mut self,
        mode: ModeId,
        rule: TokenRuleId,
        pattern: &Compiled,
    ) -> Result<(), TooLarge> {
        let before = self.nodes.len();
        let start = self
            .node(rule, Node::Accept { lazy: pattern.lazy })
            .and_then(|accept| self.build(rule, &pattern.hir, accept))
            // Leave room for the other patterns, so that only this one gets the blame.
            .inspect_err(|_| self.nodes.truncate(before))?;
        self.starts[mode].push(start);
        Ok(())
    }

    fn node(&mut self, rule: TokenRuleId, node: Node) -> Result<NodeId, TooLarge> {
        if self.nodes.len() >= MAX_NODES {
            return Err(TooLarge(
                "200,000 positions in all patterns, with counted repetitions written out",
            ));
        }
        Ok(self.nodes.push((rule, node)))
    }

    fn read(&mut self, rule: TokenRuleId, set: CharSet, next: NodeId) -> Result<NodeId, TooLarge> {
        let id = match self.set_ids.get(&set) {
            Some(&id) => id,
            None if self.ranges + set.len() > MAX_RANGES => {
                return Err(TooLarge(
                    "200,000 ranges in all different character classes",
                ));
            }
            None => {
                self.ranges += set.len();
                let id = self.sets.push(set.clone());
                self.set_ids.insert(set, id);
                id
            }
        };
        self.node(rule, Node::Read(id, next))
    }

    /// Returns a node that matches `hir` and goes on at `next`.
    fn build(&mut self, rule: TokenRuleId, hir: &Hir, next: NodeId) -> Result<NodeId, TooLarge> {
        match hir.kind() {
            // Anchors were refused earlier. The node makes `(){999999999}` meet the limit.
            HirKind::Empty | HirKind::Look(_) => self.node(rule, Node::Fork(vec![next])),
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0)
                .chars()
                .rev()
                .try_fold(next, |next, letter| {
                    self.read(rule, vec![(letter, letter)], next)
                }),
            HirKind::Class(Class::Unicode(class)) => self.read(
                rule,
                class
                    .iter()
                    .map(|range| (range.start(), range.end()))
                    .collect(),
                next,
            ),
            HirKind::Class(Class::Bytes(class)) => {
                let ascii = class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()));
                self.read(rule, ascii.collect(), next)
            }
            HirKind::Capture(capture) => self.build(rule, &capture.sub, next),
            HirKind::Concat(parts) => parts
                .iter()
                .rev()
                .try_fold(next, |next, part| self.build(rule, part, next)),
            HirKind::Alternation(choices) => {
                let starts = choices.iter().map(|choice| self.build(rule, choice, next));
                let starts = starts.collect::<Result<_, _>>()?;
                self.node(rule, Node::Fork(starts))
            }
            HirKind::Repetition(repetition) => {
                let mut start = next;
                let mut required = repetition.min;
                if let Some(max) = repetition.max {
                    for _ in repetition.min..max {
                        let once = self.build(rule, &repetition.sub, start)?;
                        start = self.node(rule, Node::Fork(vec![once, next]))?;
                    }
                } else {
                    let again = self.node(rule, Node::Fork(Vec::new()))?;
                    let once = self.build(rule, &repetition.sub, again)?;
                    self.nodes[again].1 = Node::Fork(vec![once, next]);
                    start = if required == 0 { again } else { once };
                    required = required.saturating_sub(1);
                }
                (0..required).try_fold(start, |next, _| self.build(rule, &repetition.sub, next))
            }
        }
    }
}
