//! Thompson's construction, over sets of characters.
//!
//! A pattern is built from its end: each part is given the node that comes after it, so nothing is
//! patched but loops. `ab*` is:
//!
//! ```text
//! Read(a) -> Fork -> Accept
//!            ^  \
//!            Read(b)
//! ```

use std::collections::HashMap;

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::{TokenRuleId, TooLarge};
use ll1gen_grammar::{Id, IdVec, ModeId, id_type};

id_type!(NodeId);
id_type!(CharSetId);

const MAX_NODES: usize = 200_000;
const MAX_RANGES: usize = 200_000;

/// Inclusive ranges, in order.
pub(super) type CharSet = Vec<(char, char)>;

pub(super) enum Node {
    Read(CharSetId, NodeId),
    Fork(Choice, Vec<NodeId>),
    Accept,
}

/// How a fork picks among its branches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    /// The one with the longest match.
    Free,
    /// The first with any match, as a lazy repetition and all inside it do.
    Ordered,
}

pub(super) struct Nfa {
    pub nodes: IdVec<NodeId, (TokenRuleId, Node)>,
    /// One for each mode, and then those of `rivals`.
    pub starts: IdVec<ModeId, Vec<NodeId>>,
    pub sets: IdVec<CharSetId, CharSet>,
    set_ids: HashMap<CharSet, CharSetId>,
    ranges: usize,
    /// The rule whose nodes are being added.
    rule: TokenRuleId,
}

impl Nfa {
    pub fn new(modes: usize) -> Self {
        let (nodes, sets, set_ids) = Default::default();
        let starts = IdVec::filled(Vec::new(), modes);
        Self { nodes, starts, sets, set_ids, ranges: 0, rule: TokenRuleId::new(0) }
    }

    /// Returns the pattern's first node.
    pub fn add(&mut self, rule: TokenRuleId, pattern: &Hir) -> Result<NodeId, TooLarge> {
        self.rule = rule;
        let before = self.nodes.len();
        self.node(Node::Accept)
            .and_then(|accept| self.build(pattern, Choice::Free, accept))
            // Leave room for the other patterns, so that only this one gets the blame.
            .inspect_err(|_| self.nodes.truncate(before))
    }

    fn node(&mut self, node: Node) -> Result<NodeId, TooLarge> {
        if self.nodes.len() >= MAX_NODES {
            let limit = "200,000 positions in all patterns, with counted repetitions written out";
            return Err(TooLarge(limit));
        }
        Ok(self.nodes.push((self.rule, node)))
    }

    fn read(&mut self, set: CharSet, next: NodeId) -> Result<NodeId, TooLarge> {
        let id = match self.set_ids.get(&set) {
            Some(&id) => id,
            None if self.ranges + set.len() > MAX_RANGES => {
                return Err(TooLarge("200,000 ranges in all different character classes"));
            }
            None => {
                self.ranges += set.len();
                let id = self.sets.push(set.clone());
                self.set_ids.insert(set, id);
                id
            }
        };
        self.node(Node::Read(id, next))
    }

    /// Returns a node that matches `hir` and goes on at `next`.
    fn build(&mut self, hir: &Hir, choice: Choice, next: NodeId) -> Result<NodeId, TooLarge> {
        match hir.kind() {
            // Anchors were refused earlier. The node makes `(){999999999}` meet the limit.
            HirKind::Empty | HirKind::Look(_) => self.node(Node::Fork(choice, vec![next])),
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0)
                .chars()
                .rev()
                .try_fold(next, |next, letter| self.read(vec![(letter, letter)], next)),
            HirKind::Class(Class::Unicode(class)) => {
                self.read(class.iter().map(|it| (it.start(), it.end())).collect(), next)
            }
            HirKind::Class(Class::Bytes(class)) => {
                let ascii = class.iter().map(|range| (range.start().into(), range.end().into()));
                self.read(ascii.collect(), next)
            }
            HirKind::Capture(capture) => self.build(&capture.sub, choice, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.build(part, choice, next))
            }
            HirKind::Alternation(branches) => {
                let starts = branches.iter().map(|branch| self.build(branch, choice, next));
                let starts = starts.collect::<Result<_, _>>()?;
                self.node(Node::Fork(choice, starts))
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, choice, next),
        }
    }

    /// Loops have the form that the `regex` crate gives them, since that decides which branch comes
    /// first after a round that read nothing.
    fn repeat(
        &mut self,
        repetition: &Repetition,
        outer: Choice,
        next: NodeId,
    ) -> Result<NodeId, TooLarge> {
        let Repetition { min, max, greedy, ref sub } = *repetition;
        let is_lazy = !greedy && max != Some(min);
        let choice = if is_lazy { Choice::Ordered } else { outer };
        let fork =
            |once| Node::Fork(choice, if greedy { vec![once, next] } else { vec![next, once] });
        let (mut start, mut required) = (next, min);
        if let Some(max) = max {
            for _ in min..max {
                let once = self.build(sub, choice, start)?;
                start = self.node(fork(once))?;
            }
        } else {
            let again = self.node(fork(next))?;
            let once = self.build(sub, choice, again)?;
            self.nodes[again].1 = fork(once);
            start = match (min, sub.properties().minimum_len()) {
                (0, None | Some(0)) if choice == Choice::Ordered => self.node(fork(once))?,
                (0, _) => again,
                _ => once,
            };
            required = min.saturating_sub(1);
        }
        (0..required).try_fold(start, |next, _| self.build(sub, choice, next))
    }
}
