//! The two trees of an example, in the grammar as written, and where they part.

use std::collections::HashMap;

use super::example::Example;
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::outline::Outline;
use ll1gen_grammar::{
    Grammar, IdVec, Meaning, Occurrence, Origin, ReductionId, RuleId, Symbol, TerminalId, id_type,
};

id_type!(NodeId);

const MAX_LINES: usize = 40;
const MAX_WORDS: usize = 24;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    /// `None` for a token.
    reduction: Option<ReductionId>,
    /// Counted in tokens.
    start: usize,
    end: usize,
    children: Vec<NodeId>,
}

#[derive(Clone, Copy)]
pub(super) struct Divergence {
    pub candidates: [ReductionId; 2],
    /// Both cover the same tokens, so the question is not where a phrase ends.
    pub is_same_text: bool,
}

/// Equal subtrees of the two are one node.
pub(super) struct Trees<'a> {
    grammar: &'a Grammar,
    example: &'a Example,
    nodes: IdVec<NodeId, Node>,
    post_order: [Vec<NodeId>; 2],
}

impl<'a> Trees<'a> {
    pub fn new(grammar: &'a Grammar, example: &'a Example) -> Self {
        let mut nodes: IdVec<NodeId, Node> = IdVec::new();
        let mut ids = HashMap::new();
        let post_order = example.derivations.each_ref().map(|side| {
            let (mut slots, mut order, mut read) = (Vec::<NodeId>::new(), Vec::new(), 0);
            for item in side {
                let (node, place) = if let Symbol::Reduce(id) = item.symbol {
                    let marker = &grammar.markers[id];
                    let top = slots.len() - marker.past.len();
                    let place = top - grammar.reduction_of(id).operands.len();
                    let end = slots.get(top).map_or(read, |&later| nodes[later].start);
                    let children: Vec<_> = slots.drain(place..top).collect();
                    let start = children.first().map_or(end, |&first| nodes[first].start);
                    (Node { reduction: Some(marker.reduction), start, end, children }, place)
                } else {
                    read += 1;
                    (
                        Node { reduction: None, start: read - 1, end: read, children: Vec::new() },
                        slots.len(),
                    )
                };
                let id =
                    *ids.entry(node).or_insert_with_key(|node: &Node| nodes.push(node.clone()));
                slots.insert(place, id);
                order.push(id);
            }
            order
        });
        Self { grammar, example, nodes, post_order }
    }

    fn is_helper(&self, reduction: ReductionId) -> bool {
        matches!(
            self.grammar.rules[self.grammar.reductions[reduction].rule].origin,
            Origin::Helper { .. }
        )
    }

    /// For each way, the written alternative that best tells it from the other.
    pub fn divergence(&self) -> Option<Divergence> {
        let point = self.example.point;
        // The endings of two different sentences say nothing about the choice.
        let horizon = if self.example.ambiguous { usize::MAX } else { point + 1 };
        let phrases = self.post_order.each_ref().map(|order| {
            let nodes = order
                .iter()
                .map(|&id| &self.nodes[id])
                .filter(|node| node.end >= point && node.start < horizon);
            let written = nodes.filter_map(|node| {
                Some((
                    node.reduction.filter(|&id| !self.is_helper(id))?,
                    node.start,
                    node.end.min(horizon),
                ))
            });
            written.collect::<Vec<_>>()
        });
        let pick = |side: usize| {
            let theirs: Set<_> = phrases[1 - side].iter().collect();
            let own = phrases[side].iter().find(|phrase| !theirs.contains(phrase));
            let spanning = phrases[side].iter().find(|phrase| phrase.1 < point && phrase.2 > point);
            // The ways may differ only in their groups and repetitions.
            let differing =
                self.post_order[side].iter().filter(|id| !self.post_order[1 - side].contains(id));
            let mut differing = differing.map(|&id| &self.nodes[id]).filter_map(|node| {
                Some((node.reduction.filter(|&id| !self.is_helper(id))?, node.start, node.end))
            });
            let inner =
                own.copied().or_else(|| differing.next().filter(|_| self.example.ambiguous));
            inner.or(spanning.or(phrases[side].last()).copied())
        };
        let (first, second) = (pick(0)?, pick(1)?);
        Some(Divergence {
            candidates: [first.0, second.0],
            is_same_text: (first.1, first.2) == (second.1, second.2),
        })
    }

    /// The way's tokens, with `•` at the conflict point.
    pub fn sentence(&self, side: usize) -> String {
        let mut words: Vec<_> = self
            .example
            .tokens(side)
            .filter_map(Occurrence::terminal)
            .map(|t| self.word(t))
            .collect();
        words.insert(self.example.point, "•");
        let start = self.example.point.saturating_sub(MAX_WORDS);
        let end = words.len().min(self.example.point + MAX_WORDS);
        let (lead, trail) =
            (if start > 0 { "… " } else { "" }, if end < words.len() { " …" } else { "" });
        format!("{lead}{}{trail}", words[start..end].join(" "))
    }

    pub fn words(&self, sentence: &[TerminalId]) -> Vec<&'a str> {
        sentence.iter().map(|&token| self.word(token)).collect()
    }

    /// The way that takes the token at the conflict point, where the other first ends a phrase.
    pub fn taking_side(&self) -> usize {
        let ended = self.post_order.each_ref().map(|order| {
            let nodes = order.iter().map(|&id| &self.nodes[id]);
            let ended = nodes.filter(|node| node.end == self.example.point);
            (ended.clone().filter(|node| node.start < node.end).count(), ended.count())
        });
        usize::from(ended[1] < ended[0])
    }

    /// Whether a phrase that one way ends at the conflict point goes on in the other, as a call does
    /// in `f() • (g)()`.
    pub fn one_phrase_goes_on(&self) -> bool {
        let (side, point) = (self.taking_side(), self.example.point);
        let phrases = |side: usize| {
            let nodes = self.post_order[side].iter().map(|&id| &self.nodes[id]);
            nodes.filter(|node| node.start < point).filter_map(|node| {
                Some((self.grammar.reductions[node.reduction?].rule, node.start, node.end))
            })
        };
        let ended = Set::from_iter(phrases(1 - side).filter(|it| it.2 == point));
        phrases(side).any(|(rule, start, end)| end > point && ended.contains(&(rule, start, point)))
    }

    /// The innermost written alternative that holds the token at the conflict point.
    pub fn taker(&self, side: usize) -> Option<ReductionId> {
        let nodes = self.post_order[side].iter().map(|&id| &self.nodes[id]);
        let around = nodes.filter(|node| (node.start..node.end).contains(&self.example.point));
        around.filter_map(|node| node.reduction).find(|&id| !self.is_helper(id))
    }

    /// The written alternative in which the conflict point follows a symbol that is not empty, if
    /// any, and the position of the next symbol.
    pub fn junction(&self, side: usize) -> Option<(ReductionId, usize)> {
        let point = self.example.point;
        let mut nodes = self.post_order[side].iter().map(|&id| &self.nodes[id]);
        let node = nodes.find(|node| node.start < point && point < node.end)?;
        let after = node.children.iter().position(|&it| self.nodes[it].end > point)?;
        let before = &self.nodes[node.children[after.checked_sub(1)?]];
        let is_written = |&id: &ReductionId| !self.is_helper(id) && before.start < before.end;
        Some((node.reduction.filter(is_written)?, after))
    }

    /// The phrases that end at the conflict point, the outermost first, or else those that start there:
    /// each as its parent's alternative and its position in that.
    pub fn phrases_at_point(&self, side: usize, is_start: bool) -> Vec<(ReductionId, usize)> {
        let is_at_point = |node: &Node| {
            let edge = if is_start { node.start } else { node.end };
            node.reduction.is_some_and(|it| !self.is_helper(it))
                && node.start < node.end
                && edge == self.example.point
        };
        let parents = self.post_order[side].iter().rev().map(|&id| &self.nodes[id]);
        let places = parents.flat_map(|parent| {
            let children = parent.children.iter().enumerate();
            children
                .filter(|it| is_at_point(&self.nodes[*it.1]))
                .filter_map(|it| Some((parent.reduction?, it.0)))
        });
        places.collect()
    }

    /// The outermost two alternatives of one rule that the ways take at one place: each with the
    /// token there, and how many of its symbols it takes to tell the two sentences apart.
    pub fn rival_alternatives(&self) -> Option<[(ReductionId, TerminalId, usize); 2]> {
        let mut pair = self.post_order.each_ref().map(|order| &self.nodes[order[order.len() - 1]]);
        while pair[0].reduction? == pair[1].reduction? {
            let differing = pair[0].children.iter().zip(&pair[1].children).find(|(a, b)| a != b)?;
            pair = [&self.nodes[*differing.0], &self.nodes[*differing.1]];
        }
        let [first, second] =
            [0, 1].map(|it| self.example.tokens(it).filter_map(Occurrence::terminal));
        let token = self.example.tokens(0).nth(pair[0].start)?.terminal()?;
        let common = first.zip(second).take_while(|(a, b)| a == b).count();
        let rivals = pair.map(|node| {
            let telling = node.children.iter().position(|&it| self.nodes[it].end > common);
            Some((
                node.reduction.filter(|&it| !self.is_helper(it))?,
                token,
                telling.map_or(0, |it| it + 1),
            ))
        });
        Some([rivals[0]?, rivals[1]?]).filter(|_| pair[0].start == pair[1].start)
    }

    fn word(&self, terminal: TerminalId) -> &'a str {
        match self.grammar.terminals[terminal].name.as_str() {
            "\n" => "\\n",
            "\r\n" => "\\r\\n",
            name => name,
        }
    }

    /// The rule that has two trees for one text.
    pub fn ambiguous_rule(&self) -> Option<RuleId> {
        let root = self.example.ambiguous.then(|| self.nodes[self.roots()[0]].reduction)??;
        Some(self.grammar.reductions[root].rule)
    }

    /// The smallest written phrase that holds the difference, in each tree.
    fn roots(&self) -> [NodeId; 2] {
        let mut roots = self.post_order.each_ref().map(|order| order[order.len() - 1]);
        let mut pair = roots;
        loop {
            let [a, b] = pair.map(|id| &self.nodes[id]);
            if a.reduction.is_some_and(|id| !self.is_helper(id)) {
                roots = pair;
            }
            let mut differing = a.children.iter().zip(&b.children).filter(|(a, b)| a != b);
            match (differing.next(), differing.next()) {
                (Some((&first, &second)), None) if a.reduction == b.reduction => {
                    pair = [first, second]
                }
                _ => break,
            }
        }
        roots
    }

    /// Both trees of an ambiguous sentence, with no more detail than tells them apart.
    pub fn drawings(&self) -> [String; 2] {
        let (roots, details) = (self.roots(), [Detail::Rules, Detail::Alternatives, Detail::Parts]);
        let [rules, alternatives, parts] =
            details.map(|detail| [0, 1].map(|side| self.draw(side, roots[side], detail)));
        [rules, alternatives].into_iter().find(|it| it[0] != it[1]).unwrap_or(parts)
    }

    fn draw(&self, side: usize, root: NodeId, detail: Detail) -> String {
        let shared: Set<_> = self.post_order[1 - side].iter().copied().collect();
        let words: Vec<_> = self
            .example
            .tokens(side)
            .filter_map(Occurrence::terminal)
            .map(|t| self.word(t))
            .collect();
        let mut lines = Vec::new();
        let (mut outline, mut pending) =
            (Outline::default(), vec![((root, String::new()), 0, true)]);
        while let Some(((mut id, mut part), depth, is_last)) = pending.pop() {
            let mut line = outline.line(depth, is_last).to_owned();
            if lines.len() == MAX_LINES {
                lines.push("…".to_owned());
                break;
            }
            // A chain of rules with one child each shares a line.
            let children = loop {
                let node = &self.nodes[id];
                let text = words[node.start..node.end.min(node.start + MAX_WORDS)].join(" ");
                let Some(reduction) = node.reduction else {
                    line += &text;
                    break Vec::new();
                };
                line += &self
                    .name(reduction, if shared.contains(&id) { Detail::Rules } else { detail });
                let children = self.children(id, detail);
                if shared.contains(&id) || children.is_empty() {
                    line += &format!(" ─ {}", if text.is_empty() { "ε" } else { &text });
                    break Vec::new();
                }
                let [only] = &children[..] else { break children };
                line += &format!("{part} ─ ");
                (id, part) = only.clone();
            };
            lines.push(line + &part);
            let last = children.len().wrapping_sub(1);
            pending.extend(
                children.into_iter().enumerate().rev().map(|(at, it)| (it, depth + 1, at == last)),
            );
        }
        lines.join("\n")
    }

    fn name(&self, id: ReductionId, detail: Detail) -> String {
        let rule = self.grammar.reductions[id].rule;
        let name = &self.grammar.rules[rule].name;
        match self.alternative_number(id).filter(|_| detail != Detail::Rules) {
            Some(number) => format!("{name} (alternative {number})"),
            None => name.clone(),
        }
    }

    /// From 1; `None` if the rule has no other.
    fn alternative_number(&self, id: ReductionId) -> Option<usize> {
        let rule = self.grammar.reductions[id].rule;
        let all = Vec::from_iter(
            self.grammar.reductions.enumerate().filter(|it| it.1.rule == rule).map(|it| it.0),
        );
        all.iter().position(|&it| it == id).filter(|_| all.len() > 1).map(|at| at + 1)
    }

    /// The tokens and written phrases below a node, each with the words for where it stands there.
    fn children(&self, id: NodeId, detail: Detail) -> Vec<(NodeId, String)> {
        let within = |id: NodeId, place: &dyn Fn(usize) -> String| {
            Vec::from_iter(
                self.nodes[id]
                    .children
                    .iter()
                    .enumerate()
                    .rev()
                    .map(|(at, &child)| (child, place(at))),
            )
        };
        let (mut children, mut pending) =
            (Vec::new(), within(id, &|at| format!("part {}", at + 1)));
        while let Some((child, place)) = pending.pop() {
            let Some(helper) = self.nodes[child].reduction.filter(|&id| self.is_helper(id)) else {
                children.push((
                    child,
                    if detail == Detail::Parts { format!("  ({place})") } else { String::new() },
                ));
                continue;
            };
            let (reduction, number) =
                (&self.grammar.reductions[helper], self.alternative_number(helper));
            let is_group = self.grammar.rules[reduction.rule].name.starts_with('(')
                && matches!(reduction.meaning, Meaning::Select(_));
            pending.extend(within(child, &|at| match (&reduction.meaning, number) {
                (Meaning::NextItem, _) if at > 0 => format!(
                    "{place}, a later round from token {}",
                    self.nodes[self.nodes[child].children[1]].start + 1
                ),
                (_, Some(number)) if is_group && reduction.operands.len() == 1 => {
                    format!("{place}, choice {number}")
                }
                (_, Some(number)) if is_group => {
                    format!("{place}, choice {number}, part {}", at + 1)
                }
                _ if is_group && reduction.operands.len() > 1 => format!("{place}.{}", at + 1),
                _ => place.clone(),
            }));
        }
        children
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Rules,
    /// Which alternative each node is.
    Alternatives,
    /// Also which part of its parent's alternative each child belongs to.
    Parts,
}
