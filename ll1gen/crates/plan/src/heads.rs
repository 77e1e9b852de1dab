//! The symbols, as written, that a rule made by rewriting starts with.
//!
//! Factoring `s = "k" a | "k" b` may write `a` and `b` out, and leave `s' -> X s''`. Their reduce
//! markers still tell: the last to take the slot of `X` as its first operand is the outermost phrase
//! that starts there.

use std::collections::HashSet;

use ll1gen_grammar::analysis::{Firsts, Shortest};
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{Grammar, IdVec, MarkerId, RuleId, Slot, Symbol};

/// For one rule. What the search has not found by then goes unnamed.
const MAX_STEPS: usize = 20_000;

/// A way through the rule, part of it walked.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Path {
    /// The next is last.
    pending: Vec<Symbol>,
    /// What lies in the slot that holds the first token.
    head: Option<Slot>,
    /// The slots of empty phrases just below that slot, and all slots above it.
    empty_below: usize,
    above: usize,
}

pub(super) struct Heads<'a> {
    grammar: &'a Grammar,
    firsts: &'a Firsts,
    shortest: &'a Shortest,
    /// Whether the rule leaves one slot, its own.
    is_phrase: IdVec<RuleId, bool>,
}

impl<'a> Heads<'a> {
    pub fn new(grammar: &'a Grammar, firsts: &'a Firsts, shortest: &'a Shortest) -> Self {
        let mut is_phrase = IdVec::filled(false, grammar.rules.len());
        for reduction in grammar.reductions.iter() {
            is_phrase[reduction.rule] = true;
        }
        Self { grammar, firsts, shortest, is_phrase }
    }

    pub fn of(&self, rule: RuleId) -> Set<Slot> {
        let start = Path { pending: vec![Symbol::Rule(rule)], ..Path::default() };
        let (mut paths, mut seen, mut heads) = (vec![start], HashSet::new(), Set::new());
        for _ in 0..MAX_STEPS {
            let Some(mut path) = paths.pop() else { break };
            match path.pending.pop() {
                None => {
                    heads.extend(path.head);
                    continue;
                }
                Some(Symbol::Reduce(marker)) => path.reduce(self.grammar, marker),
                Some(Symbol::Terminal(terminal)) => path.push(Slot::Terminal(terminal)),
                Some(Symbol::Rule(rule)) if self.is_phrase[rule] => {
                    if path.head.is_none() && self.firsts.rules[rule].is_nullable() {
                        let empty_below = path.empty_below + 1;
                        paths.push(Path { empty_below, ..path.clone() });
                    }
                    path.push(Slot::Rule(rule));
                }
                Some(Symbol::Rule(rule)) => {
                    let ways = self.expansions(&path, rule);
                    paths.extend(ways.filter(|way| seen.insert(way.clone())));
                    continue;
                }
            }
            paths.push(path);
        }
        heads
    }

    /// A phrase further on is the same one slot whichever way it goes, so its shortest will do.
    fn expansions(&self, path: &Path, rule: RuleId) -> impl Iterator<Item = Path> {
        let matters = path.head.is_none() || path.pending.is_empty();
        let productions = self.grammar.rules[rule].productions.iter();
        productions.filter(move |&&id| matters || self.shortest.production(rule) == Some(id)).map(
            |&id| {
                let mut way = path.clone();
                let items = self.grammar.productions[id].rhs.iter().rev();
                way.pending.extend(items.map(|item| item.symbol));
                way
            },
        )
    }
}

impl Path {
    fn push(&mut self, slot: Slot) {
        match self.head {
            None => self.head = Some(slot),
            Some(_) => self.above += 1,
        }
    }

    fn reduce(&mut self, grammar: &Grammar, marker: MarkerId) {
        let reduction = grammar.reduction_of(marker);
        let (operands, past) = (reduction.operands.len(), grammar.markers[marker].past.len());
        // How many slots it looks at, from the top.
        let reach = operands + past;
        if self.head.is_none() || self.above < past {
            let below = reach - usize::from(self.head.is_some()) * (self.above + 1);
            self.empty_below = match below <= self.empty_below {
                true => self.empty_below + 1 - operands,
                false => 0,
            };
        } else if reach <= self.above {
            self.above = self.above + 1 - operands;
        } else if let Some(left) = self.empty_below.checked_sub(reach - self.above - 1) {
            (self.head, self.empty_below, self.above) =
                (Some(Slot::Rule(reduction.rule)), left, past);
        } else {
            // This phrase started before the rule did, so the head grows no more.
            self.pending.clear();
        }
    }
}
