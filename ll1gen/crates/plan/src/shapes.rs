//! What each reduction does to the flat tree.

use ll1gen_grammar::analysis::graph;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{Grammar, IdVec, Meaning, Reduction, RuleId, Slot, TerminalId};

/// How many subtrees a finished symbol leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    /// One, and known to be a leaf.
    Token,
    One,
    Many,
}

pub enum Closing<'a> {
    Node(&'a str, Width),
    Gather,
    Keep,
    Rename(TerminalId),
}

pub struct Shapes {
    widths: IdVec<RuleId, Width>,
    /// The names bound in each kind of node, sorted.
    pub bindings: Map<String, Vec<String>>,
}

impl Shapes {
    pub fn new(grammar: &Grammar) -> Self {
        // A rule is as wide as any rule that it passes on without a node.
        let mut passed_on_by = IdVec::filled(Vec::new(), grammar.rules.len());
        let mut wide = Vec::new();
        let mut bindings: Map<String, Set<String>> = Map::new();
        for reduction in grammar.reductions.iter() {
            match (&reduction.node, &reduction.operands[..]) {
                (Some(kind), operands) => {
                    let names = operands
                        .iter()
                        .filter_map(|operand| Some(operand.binding.as_ref()?.name.clone()));
                    bindings.get_or_default(kind.clone()).extend(names);
                }
                (None, [only]) => {
                    if let Slot::Rule(inner) = only.slot {
                        passed_on_by[inner].push(reduction.rule);
                    }
                }
                (None, _) => wide.push(reduction.rule),
            }
        }
        let is_wide = graph::reach(&passed_on_by, wide);
        Self {
            widths: is_wide
                .iter()
                .map(|&wide| if wide { Width::Many } else { Width::One })
                .collect(),
            bindings: bindings
                .into_iter()
                .map(|(kind, names)| (kind, Vec::from_iter(names)))
                .collect(),
        }
    }

    pub fn width(&self, slot: Slot) -> Width {
        match slot {
            Slot::Terminal(_) => Width::Token,
            Slot::Rule(rule) => self.widths[rule],
        }
    }

    pub fn closing<'a>(&self, reduction: &'a Reduction) -> Closing<'a> {
        let width = self.widths[reduction.rule];
        match (&reduction.node, &reduction.meaning, &reduction.operands[..]) {
            (Some(kind), ..) => Closing::Node(kind, width),
            (None, Meaning::SoftName(name), _) => Closing::Rename(*name),
            (None, _, [only])
                if (self.width(only.slot) == Width::Many) == (width == Width::Many) =>
            {
                Closing::Keep
            }
            _ => Closing::Gather,
        }
    }

    /// The number that stands for a binding in a kind of node, from 1; 0 if there are too many.
    pub fn field(&self, kind: &str, binding: &str) -> u8 {
        let position = self.bindings[kind].iter().position(|name| name == binding);
        position.and_then(|position| u8::try_from(position + 1).ok()).unwrap_or(0)
    }

    /// Each operand's width and field.
    pub fn operands<'a>(
        &'a self,
        reduction: &'a Reduction,
    ) -> impl Iterator<Item = (Width, u8)> + 'a {
        reduction.operands.iter().map(|operand| {
            let bound = reduction.node.as_ref().zip(operand.binding.as_ref());
            (
                self.width(operand.slot),
                bound.map_or(0, |(kind, binding)| self.field(kind, &binding.name)),
            )
        })
    }
}
