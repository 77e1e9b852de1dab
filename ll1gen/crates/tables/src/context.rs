//! What the lookahead alone says of each test, and which tests are misused.
//!
//! `&("a" | "b" "c")` surely holds before `a`, may hold before `b`, and fails before anything else.
//! Only where it is in doubt does a parser have to ask.

use ll1gen_grammar::analysis::graph::{self, Graph};
use ll1gen_grammar::analysis::{Firsts, follow_sets, left_corners};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Grammar, IdVec, Occurrence, Question, RuleId, Symbol, TerminalId, TerminalSet, Test,
};

use crate::messages;

/// The lookaheads on which something is so whatever else the input holds, and those on which it may be.
#[derive(Clone, Default, PartialEq)]
pub struct Bounds {
    pub surely: TerminalSet,
    pub maybe: TerminalSet,
}

impl Bounds {
    fn exactly(tokens: TerminalSet) -> Self {
        Self { surely: tokens.clone(), maybe: tokens }
    }

    fn add(&mut self, other: &Self) {
        self.surely.insert_all(&other.surely);
        self.maybe.insert_all(&other.maybe);
    }

    fn and(&self, other: &Self) -> Self {
        let (surely, maybe) =
            (self.surely.intersection(&other.surely), self.maybe.intersection(&other.maybe));
        Self { surely, maybe }
    }

    /// `None` if the token does not tell.
    pub fn at(&self, token: TerminalId) -> Option<bool> {
        let is_sure = self.surely.contains(token);
        (is_sure == self.maybe.contains(token)).then_some(is_sure)
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Start {
    /// Where the rule can be empty. For a test, that is where it holds.
    pub empty: Bounds,
    /// `surely` where the lookahead is a whole phrase of the rule, `maybe` where it can start one.
    pub first: Bounds,
}

/// An edge from each rule to those that it needs before it takes a token.
fn needs(grammar: &Grammar) -> Graph<RuleId> {
    let mut needs = left_corners(grammar, &Firsts::new(grammar));
    for (&rule, test) in grammar.tests.iter() {
        needs[rule].extend(sought(test));
    }
    needs
}

pub fn sought(test: &Test) -> Option<RuleId> {
    match test.question {
        Question::Phrase(rule) => Some(rule),
        _ => None,
    }
}

/// No test needs itself.
pub fn starts(grammar: &Grammar) -> IdVec<RuleId, Start> {
    let all = TerminalSet::from_iter(grammar.parser_terminals());
    let untested = grammar.productions.iter().filter(|it| !grammar.tests.contains_key(&it.lhs));
    let untested = Firsts::new(&grammar.with_productions(untested.cloned()));
    let mut starts = IdVec::filled(Start::default(), grammar.rules.len());
    let of_test = |test: &Test, starts: &IdVec<RuleId, Start>| {
        let yes = match test.question {
            Question::End => Bounds::exactly(TerminalSet::of(TerminalId::END)),
            Question::Phrase(rule) => {
                let mut yes = starts[rule].empty.clone();
                yes.add(&starts[rule].first);
                yes
            }
            _ => Bounds { surely: TerminalSet::new(), maybe: all.clone() },
        };
        let no = Bounds { surely: all.difference(&yes.maybe), maybe: all.difference(&yes.surely) };
        Start { empty: if test.wants { yes } else { no }, first: Bounds::default() }
    };
    let of_rule = |rule: RuleId, starts: &IdVec<RuleId, Start>| {
        let mut start = Start::default();
        for rhs in grammar.productions_of(rule).map(|it| &it.rhs) {
            let mut passed = Bounds::exactly(all.clone());
            for (at, occurrence) in rhs.iter().enumerate().filter(|it| !it.1.is_marker()) {
                let own = match occurrence.symbol {
                    Symbol::Terminal(token) => &Start {
                        first: Bounds::exactly(TerminalSet::of(token)),
                        ..Start::default()
                    },
                    _ => &starts[occurrence.rule().unwrap_or(rule)],
                };
                let mut first = passed.and(&own.first);
                if !rhs[at + 1..].iter().all(|it| untested.is_nullable(it.symbol)) {
                    first.surely.clear();
                }
                start.first.add(&first);
                passed = passed.and(&own.empty);
            }
            start.empty.add(&passed);
        }
        start
    };
    for group in graph::components(&needs(grammar)) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &rule in &group {
                let start = match grammar.tests.get(&rule) {
                    Some(test) => of_test(test, &starts),
                    None => of_rule(rule, &starts),
                };
                has_changed |= start != starts[rule];
                starts[rule] = start;
            }
        }
    }
    starts
}

/// An error for each test that needs itself before it takes a token.
pub fn circular_tests(grammar: &Grammar) -> Vec<Diagnostic> {
    if grammar.tests.is_empty() {
        return Vec::new();
    }
    let circular = graph::cycles(&needs(grammar)).concat();
    let places = Set::from_iter(circular.iter().filter_map(|it| Some(grammar.tests.get(it)?.span)));
    places.into_iter().map(messages::circular_test).collect()
}

/// The tests that close no way, in any instance of their rule.
pub fn closing_nothing(grammar: &Grammar) -> Vec<Span> {
    if grammar.tests.is_empty() {
        return Vec::new();
    }
    let (starts, firsts) = (starts(grammar), Firsts::new(grammar));
    // Anything may follow a phrase that is only looked for.
    let mut follow = follow_sets(grammar, &firsts);
    let ends = ll1gen_grammar::analysis::right_corners(grammar, &firsts);
    let may_end_trial = graph::reach(&ends, grammar.tests.values().filter_map(sought));
    for rule in grammar.rules.ids().filter(|&it| may_end_trial[it]) {
        follow[rule] = grammar.parser_terminals().collect();
    }
    let mut closes: Map<Span, bool> = Map::new();
    for production in grammar.productions.iter() {
        for (at, occurrence) in production.rhs.iter().enumerate() {
            let Some(rule) = grammar.test_at(occurrence) else { continue };
            let (test, rest) = (&grammar.tests[&rule], &production.rhs[at + 1..]);
            let first = firsts.of_sequence(rest);
            let mut next = first.lets_through(&follow[production.lhs]);
            next.insert_all(&first.terminals);
            // In `end = ";" | &%newline !";"` it says which way has the token, whatever follows today.
            if first.is_nullable() && !test.wants {
                next.insert_all(&firsts.rules[production.lhs].terminals);
            }
            let is_implied = next.is_subset(&starts[rule].empty.surely)
                || test.wants && sought(test).is_some_and(|it| starts_with(grammar, rest, it));
            *closes.get_or_default(test.span) |= !is_implied;
        }
    }
    closes.into_iter().filter(|it| !it.1).map(|it| it.0).collect()
}

/// Whether `symbols` begin with just what a test looks for, as after `&(a b)` in `&(a b) a b c`.
fn starts_with(grammar: &Grammar, symbols: &[Occurrence], sought: RuleId) -> bool {
    let only_way = |rule: RuleId| match grammar.rules[rule].productions[..] {
        [only] => Some(Vec::from_iter(grammar.productions[only].symbols())),
        _ => None,
    };
    let symbols = Vec::from_iter(symbols.iter().map(|it| it.symbol));
    let within = grammar.wrapped_rule(sought).and_then(only_way);
    only_way(sought).into_iter().chain(within).any(|it| symbols.starts_with(&it))
}
