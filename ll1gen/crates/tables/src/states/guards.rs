//! Takes the tests out of the productions, and works out the marks that they put on lookaheads.
//!
//! A test leaves nothing on the stack, so it is no symbol of an item. It *guards* the position where
//! it stood: `a -> x !"y" z` becomes `a -> x z`, and the item `a -> x • z` has the guard `!"y"`.

use ll1gen_grammar::analysis::graph::{self, Worklist};
use ll1gen_grammar::analysis::{Shortest, left_corners, right_corners};
use ll1gen_grammar::{
    Grammar, IdVec, Occurrence, Production, ProductionId, RuleId, Symbol, TerminalSet,
};
use rustc_hash::FxHashMap;

use super::bnf::{Bnf, Item, Rest};
use super::marks::{Claim, Mark, MarkId, Marks};

pub type Guards = FxHashMap<Item, Vec<RuleId>>;

/// Also drops the productions with a test that never holds, as a rule's flag that is off.
pub(super) fn take_out(grammar: &Grammar, marks: &Marks) -> (Grammar, Guards) {
    let never_holds = |it: &Occurrence| {
        grammar.test_at(it).is_some_and(|test| marks.tests[&test].0.maybe.is_empty())
    };
    let possible = grammar.productions.iter().filter(|it| !it.rhs.iter().any(never_holds));
    let possible = grammar.with_productions(possible.cloned());
    // Repair must be able to complete each rule, even one that no input gets through.
    let shortest = Shortest::new(&possible);
    let kept = grammar
        .productions
        .iter()
        .filter(|it| !it.rhs.iter().any(never_holds) || shortest.production(it.lhs).is_none());
    let (mut bare, mut guards) = (grammar.with_productions([]), Guards::default());
    for production in kept {
        let rhs = production.rhs.iter().filter(|it| grammar.test_at(it).is_none()).copied();
        let id = bare.add_production(Production { rhs: rhs.collect(), ..production.clone() });
        let mut item = Item::start(id);
        for occurrence in production.rhs.iter().filter(|it| !it.is_marker()) {
            match grammar.test_at(occurrence) {
                Some(test) => guards.entry(item).or_default().push(test),
                None => item = item.advanced(),
            }
        }
    }
    (bare, guards)
}

impl Rest {
    /// Returns whether this grew.
    pub fn merge(&mut self, other: &Self) -> bool {
        let mut grew = self.first.insert_all(&other.first);
        grew |= other.is_nullable && !std::mem::replace(&mut self.is_nullable, true);
        for mark in &other.through {
            if !self.through.contains(mark) {
                self.through.push(*mark);
                grew = true;
            }
        }
        grew
    }

    fn behind(&self, mark: MarkId, marks: &Marks) -> Self {
        let through = self.through.iter().map(|&it| marks.both(mark, it));
        let through = through.chain(self.is_nullable.then_some(mark)).collect();
        Self { first: marks.marked(&self.first, mark), is_nullable: false, through }
    }

    fn then(&self, after: &Self, marks: &Marks) -> Self {
        let mut both = Self { first: self.first.clone(), ..Self::default() };
        if self.is_nullable {
            both.merge(after);
        }
        self.through.iter().for_each(|&mark| _ = both.merge(&after.behind(mark, marks)));
        both
    }
}

impl Bnf {
    pub fn guards(&self, item: Item) -> &[RuleId] {
        self.guards.get(&item).map_or(&[], Vec::as_slice)
    }

    /// How the production goes on from each position, past the guards there.
    fn rests(&self, production: ProductionId, rules: &IdVec<RuleId, Rest>) -> Vec<Rest> {
        let symbols = self.symbols(production);
        let mut rests: Vec<Rest> = Vec::new();
        for dot in (0..=symbols.len()).rev() {
            let rest = match (symbols.get(dot).map(|it| it.symbol), rests.last()) {
                (Some(Symbol::Rule(rule)), Some(after)) => rules[rule].then(after, &self.marks),
                (Some(Symbol::Terminal(it)), _) => {
                    Rest { first: TerminalSet::of(it), ..Rest::default() }
                }
                _ => Rest { is_nullable: true, ..Rest::default() },
            };
            rests.push(match self.guards(Item { production, dot: dot as u16 }) {
                [] => rest,
                tests => {
                    let mark = self.marks.id(Mark { tests: tests.to_vec(), claim: Claim::Plain });
                    rest.behind(mark, &self.marks)
                }
            });
        }
        rests.reverse();
        rests
    }

    /// Fills in what each opening says of tests and of `%greedy`. `starts` have their marks.
    pub(super) fn note_context(&mut self, starts: &IdVec<RuleId, Rest>) {
        let (grammar, firsts) = (&self.grammar, &self.firsts);
        let ending = graph::reach(&right_corners(grammar, firsts), self.greedy.keys().copied());
        for (rule, start) in starts.enumerate() {
            let opening = &mut self.openings[rule];
            opening.starts_with_test = !firsts.rules[rule].terminals.is_subset(&start.first);
            opening.ends_greedy_phrase = ending[rule];
        }
    }

    /// Puts the marks on what comes after each symbol. Returns how each rule starts.
    pub(super) fn mark_lookaheads(&mut self) -> IdVec<RuleId, Rest> {
        let grammar = &self.grammar;
        let users = graph::reversed(&left_corners(grammar, &self.firsts));
        let mut rules = IdVec::filled(Rest::default(), grammar.rules.len());
        let mut work = Worklist::new(grammar.rules.ids().rev());
        while let Some(rule) = work.pop() {
            for &production in &grammar.rules[rule].productions {
                let start = self.rests(production, &rules).swap_remove(0);
                if rules[rule].merge(&start) {
                    users[rule].iter().for_each(|&it| work.push(it));
                }
            }
        }
        let after = grammar.productions.ids().map(|production| {
            let rests = self.rests(production, &rules).into_iter().skip(1);
            let after = |(rest, symbol): (Rest, &Occurrence)| match symbol.rule() {
                Some(phrase) if symbol.reading.greedy => {
                    let mark = Mark { tests: Vec::new(), claim: Claim::Yields(phrase) };
                    rest.behind(self.marks.id(mark), &self.marks)
                }
                _ => rest,
            };
            rests.zip(self.symbols(production)).map(after).collect()
        });
        self.after = after.collect();
        rules
    }
}
