//! What the loop with actions keeps of each finished symbol: only what some action will see.

use ll1gen_grammar::analysis::graph::Worklist;
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{
    Action, Grammar, IdVec, Marker, MarkerId, Meaning, Reduction, RuleId, Slot, Type,
};

/// A piece of a slot. They lie on their stacks in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// The end of the token before it, where a late marker's phrase ended.
    Before,
    /// The start of its first token, or of the next if it is empty.
    Start,
    Value,
}

/// What a failed action or an invented token does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    Stops,
    /// Its phrase has no value, nor have those that need it, up to a `%recover`.
    Spoils,
}

pub struct Layout {
    pub failure: Failure,
    kept: Set<(Slot, Part)>,
}

pub fn needs_span(reduction: &Reduction) -> bool {
    matches!(&reduction.meaning, Meaning::Action(action) if action.uses_span || action.fallible)
}

/// The operands whose values go into the reduction's.
pub fn inputs(grammar: &Grammar, reduction: &Reduction) -> Vec<usize> {
    let all = 0..reduction.operands.len();
    match &reduction.meaning {
        Meaning::Action(_) => {
            all.filter(|&index| reduction.operands[index].binding.is_some()).collect()
        }
        _ if grammar.rules[reduction.rule].ty == Type::Unit => Vec::new(),
        Meaning::Select(chosen) => chosen.clone(),
        Meaning::NextItem => vec![0, all.end - 1],
        Meaning::PreviousItem => vec![all.end - 1, 0],
        _ => all.collect(),
    }
}

/// The symbol that starts where the marker's phrase does; `None` if that is the lookahead.
pub fn leader(grammar: &Grammar, marker: &Marker) -> Option<Slot> {
    let first = grammar.reductions[marker.reduction].operands.first();
    first.map(|operand| operand.slot).or(marker.past.first().copied())
}

impl Layout {
    pub fn new(
        grammar: &Grammar,
        markers: impl Iterator<Item = MarkerId>,
        late_starts: &[MarkerId],
        failure: Failure,
    ) -> Self {
        let mut layout = Self { failure, kept: Set::new() };
        let mut leaders: IdVec<RuleId, Vec<Slot>> = IdVec::filled(Vec::new(), grammar.rules.len());
        for marker in markers.map(|id| &grammar.markers[id]) {
            let reduction = &grammar.reductions[marker.reduction];
            for index in inputs(grammar, reduction) {
                // Even `()` can be spoiled.
                let slot = reduction.operands[index].slot;
                if matches!(slot, Slot::Terminal(_)) || failure == Failure::Spoils {
                    layout.kept.insert((slot, Part::Value));
                }
            }
            let recovery = layout.recovery(grammar, reduction);
            if needs_span(reduction) || recovery.is_some_and(|it| it.uses_span || it.fallible) {
                layout
                    .kept
                    .extend(reduction.operands.first().map(|first| (first.slot, Part::Start)));
                layout.kept.extend(marker.past.first().map(|&later| (later, Part::Before)));
            }
            leaders[reduction.rule].extend(leader(grammar, marker));
        }
        for marker in late_starts.iter().map(|&id| &grammar.markers[id]) {
            layout.kept.insert((marker.past[0], Part::Before));
            layout.kept.extend(leader(grammar, marker).map(|it| (it, Part::Start)));
        }
        let typed = grammar.rules.ids().filter(|&rule| grammar.rules[rule].ty != Type::Unit);
        layout.kept.extend(typed.map(|rule| (Slot::Rule(rule), Part::Value)));
        let entries = grammar.entries.iter().filter(|_| failure == Failure::Spoils);
        layout.kept.extend(entries.map(|&rule| (Slot::Rule(rule), Part::Value)));
        // A phrase gets its offsets from its first symbol.
        let mut work = Worklist::new(grammar.rules.ids());
        while let Some(rule) = work.pop() {
            for part in [Part::Before, Part::Start] {
                for &leader in leaders[rule]
                    .iter()
                    .filter(|_| layout.keeps(Slot::Rule(rule), part))
                    .collect::<Vec<_>>()
                {
                    if let (true, Slot::Rule(inner)) = (layout.kept.insert((leader, part)), leader)
                    {
                        work.push(inner);
                    }
                }
            }
        }
        layout
    }

    /// The block that gives the reduction's phrase a value, should it be spoiled.
    pub fn recovery<'a>(&self, grammar: &'a Grammar, reduction: &Reduction) -> Option<&'a Action> {
        let can_fail = matches!(&reduction.meaning, Meaning::Action(action) if action.fallible);
        let can_spoil = || can_fail || !inputs(grammar, reduction).is_empty();
        grammar
            .code
            .recoveries
            .get(&reduction.rule)
            .filter(|_| self.failure == Failure::Spoils && can_spoil())
    }

    pub fn keeps(&self, slot: Slot, part: Part) -> bool {
        self.kept.contains(&(slot, part))
    }

    pub fn parts(&self, slot: Slot) -> impl DoubleEndedIterator<Item = Part> + use<> {
        let kept = [Part::Before, Part::Start, Part::Value]
            .map(|part| self.keeps(slot, part).then_some(part));
        kept.into_iter().flatten()
    }
}
