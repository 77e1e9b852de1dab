//! Splits a state by the tests that stand at its dots.
//!
//! ```text
//! stmt -> • !"{" e ";"        e -> • &arrow params "=>" e
//! stmt -> • block             e -> • "(" e ")"
//! ```
//!
//! The lookahead decides most tests, so the state first forks by token: `{`, `(`, and all others. Only
//! before `(` must it ask for `arrow`. Each end of the fork is a *case*: the same state, less the
//! ways that are closed there.
//!
//! A `&` that holds also closes the other ways that would take the same token along with it. A `!`
//! only filters, so `!"{" e` leaves `NAME ":"` open, unless it has been made [`Decisive`]. A way that
//! would reduce instead is left for `priority`, since levels and `%greedy` come first.

use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::{Map, Set, Sort};
use ll1gen_grammar::{Question, RuleId, TerminalId, TerminalSet, Test};

use super::bnf::{Bnf, Item};

/// For a test, by its place: the tokens on which it closes all other ways if it holds.
pub type Decisive = Map<Span, TerminalSet>;

/// A state asks at most so many questions on all its paths.
const MAX_QUESTIONS: usize = 2_000;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Closed {
    pub items: Vec<Item>,
    /// Those that fail, of the tests on the state's lookaheads.
    pub tests: Vec<RuleId>,
}

/// A state for some lookaheads and answers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Case {
    pub tokens: TerminalSet,
    pub closed: Closed,
}

impl Case {
    pub fn is_open(&self, bnf: &Bnf, item: Item) -> bool {
        !self.closed.items.contains(&item) && can_go_on(bnf, item, &self.tokens)
    }
}

#[derive(PartialEq)]
pub(super) enum Choice {
    Made(Closed),
    /// With what comes of yes, and of no.
    Ask(Question, Box<[Choice; 2]>),
}

fn can_go_on(bnf: &Bnf, item: Item, tokens: &TerminalSet) -> bool {
    let first = bnf.firsts.of_sequence(bnf.rest(item));
    first.is_nullable() || first.terminals.intersects(tokens)
}

/// The `items` that `roots` bring into their state through those that are open, `roots` included.
pub(super) fn below(
    bnf: &Bnf,
    items: &[Item],
    roots: impl IntoIterator<Item = Item>,
    is_open: impl Fn(Item) -> bool,
) -> Vec<Item> {
    let mut found = Vec::from_iter(roots.into_iter().filter(|&it| is_open(it)));
    let (mut rules, mut done) = (Set::new(), 0);
    while let Some(&item) = found.get(done) {
        done += 1;
        if let Some(rule) = bnf.next(item).and_then(|it| it.rule()).filter(|&it| rules.insert(it)) {
            let own = bnf.grammar.rules[rule].productions.iter().map(|&it| Item::start(it));
            found.extend(own.filter(|it| items.binary_search(it).is_ok() && is_open(*it)));
        }
    }
    found.order();
    found.dedup();
    found
}

pub(super) struct Forker<'a> {
    pub bnf: &'a Bnf,
    pub kernel: Vec<Item>,
    /// With the kernel, and in order.
    pub items: Vec<Item>,
    /// The tests on a lookahead that would otherwise be in conflict.
    pub on_lookaheads: Set<(TerminalId, RuleId)>,
    /// Where making a test decisive would close something.
    pub contenders: &'a mut Decisive,
    /// The tests that closed a rival.
    pub used: &'a mut Set<Span>,
    pub questions: usize,
    pub steps: usize,
}

impl Forker<'_> {
    /// Covers every token. `None` past the limit.
    pub fn fork(&mut self) -> Option<Vec<(TerminalSet, Choice)>> {
        let bnf = self.bnf;
        let guarded = self.items.iter().filter(|&&it| !bnf.guards(it).is_empty());
        let guarded = Vec::from_iter(guarded.map(|&it| (it, bnf.firsts.of_sequence(bnf.rest(it)))));
        let mut classes: Map<Vec<(bool, Option<bool>)>, TerminalSet> = Map::new();
        for token in bnf.grammar.parser_terminals() {
            let mut signature = Vec::new();
            for (item, first) in &guarded {
                let takes = first.terminals.contains(token);
                signature.push((takes, None));
                for &test in bnf.guards(*item).iter().filter(|_| takes || first.is_nullable()) {
                    signature
                        .push((self.is_decisive(test, token), bnf.marks.tests[&test].0.at(token)));
                }
            }
            let has_own_tests = self.on_lookaheads.iter().any(|it| it.0 == token);
            let own = self.on_lookaheads.iter().filter(|_| has_own_tests);
            signature.extend(own.map(|it| (it.0 == token, None)));
            classes.get_or_default(signature).insert(token);
        }
        let mut forks: Vec<(TerminalSet, Choice)> = Vec::new();
        for tokens in classes.into_values() {
            let items = Vec::from_iter(
                self.items.iter().copied().filter(|&it| can_go_on(bnf, it, &tokens)),
            );
            let choice = self.choice(&items, &tokens, &mut Vec::new())?;
            match forks.iter_mut().find(|it| it.1 == choice) {
                Some(same) => _ = same.0.insert_all(&tokens),
                None => forks.push((tokens, choice)),
            }
        }
        Some(forks)
    }

    fn is_decisive(&self, test: RuleId, token: TerminalId) -> bool {
        let tokens = self.bnf.decisive.get(&self.bnf.grammar.tests[&test].span);
        tokens.is_some_and(|it| it.contains(token))
    }

    /// `items` are those that can go on with `tokens`, which all tests treat alike.
    fn choice(
        &mut self,
        items: &[Item],
        tokens: &TerminalSet,
        answers: &mut Vec<(Question, bool)>,
    ) -> Option<Choice> {
        let (bnf, token) = (self.bnf, tokens.iter().next()?);
        let tests = &bnf.grammar.tests;
        self.steps += 4 * items.len();
        let holds = |test: &RuleId| {
            let answer = answers.iter().find(|it| it.0 == tests[test].question);
            bnf.marks.tests[test].0.at(token).or(answer.map(|it| it.1 == tests[test].wants))
        };
        let fails = |item: &Item| bnf.guards(*item).iter().any(|it| holds(it) == Some(false));
        let mut closed = Set::from_iter(items.iter().copied().filter(fails));
        let kernel = Vec::from_iter(self.kernel.iter().copied().filter(|it| items.contains(it)));
        let ways = |closed: &Set<Item>, sure: bool| {
            let is_known = |item| bnf.guards(item).iter().all(|it| holds(it).is_some());
            let is_open = |item| !closed.contains(&item) && (!sure || is_known(item));
            below(bnf, items, kernel.iter().copied(), is_open)
        };
        let in_order = |ways: &[Item]| {
            let guards = ways.iter().flat_map(|&it| bnf.guards(it));
            Set::from_iter(guards.map(|it| (tests[it].span, *it)))
        };

        for (span, test) in in_order(&ways(&closed, false)) {
            let open = ways(&closed, false);
            let is_own = |&item: &Item| {
                let takes = bnf.firsts.of_sequence(bnf.rest(item)).terminals.contains(token);
                bnf.guards(item).contains(&test) && takes
            };
            let own = Vec::from_iter(open.iter().copied().filter(is_own));
            if own.is_empty() {
                continue;
            } else if !ways(&closed, true).iter().any(is_own) {
                break;
            }
            let all_rivals = rivals(bnf, &open, &kernel, &own);
            if !all_rivals.is_empty() {
                self.contenders.get_or_default(span).insert_all(tokens);
            }
            // Ways behind equal tests go on together, and so does an earlier alternative with a test of
            // its own, unless that ends in a conflict.
            let is_sibling = |item: Item| {
                let lhs = |it: Item| (!kernel.contains(&it)).then(|| bnf.lhs(it.production));
                own.iter().any(|&it| lhs(it) == lhs(item))
            };
            let is_alike = |item: Item, other: &Test| {
                other.question == tests[&test].question || other.span < span && is_sibling(item)
            };
            let alike = open
                .iter()
                .copied()
                .filter(|&item| bnf.guards(item).iter().any(|it| is_alike(item, &tests[it])));
            let losers = match self.is_decisive(test, token) {
                true => all_rivals,
                false if tests[&test].wants => rivals(bnf, &open, &kernel, &Vec::from_iter(alike)),
                false => continue,
            };
            self.used.extend(losers.first().map(|_| span));
            closed.extend(losers);
        }

        let on_lookaheads = self.on_lookaheads.iter().filter(|it| it.0 == token).map(|it| it.1);
        let mut waiting = in_order(&ways(&closed, false));
        waiting.extend(on_lookaheads.clone().map(|it| (tests[&it].span, it)));
        let Some(question) =
            waiting.iter().find(|it| holds(&it.1).is_none()).map(|it| tests[&it.1].question)
        else {
            let tests = on_lookaheads.filter(|it| holds(it) == Some(false)).collect();
            return Some(Choice::Made(Closed { items: Vec::from_iter(closed), tests }));
        };
        self.questions += 1;
        let mut after = |answer| {
            answers.push((question, answer));
            let choice =
                (self.questions <= MAX_QUESTIONS).then(|| self.choice(items, tokens, answers));
            answers.pop();
            choice.flatten()
        };
        let (yes, no) = (after(true)?, after(false)?);
        Some(if yes == no { yes } else { Choice::Ask(question, Box::new([yes, no])) })
    }
}

/// The open items that neither lead to one of `winners` or come of one, nor lead to a reduction.
fn rivals(bnf: &Bnf, open: &[Item], kernel: &[Item], winners: &[Item]) -> Vec<Item> {
    let own = below(bnf, open, winners.iter().copied(), |_| true);
    let next = |item: Item| bnf.next(item).and_then(|it| it.rule());
    let shared = Set::from_iter(own.iter().filter_map(|&it| next(it)));
    let leading_to = |targets: Vec<Item>, may_pass: &dyn Fn(RuleId) -> bool| {
        let (mut found, mut rules, mut done) = (targets, Set::new(), 0);
        while let Some(&item) = found.get(done) {
            done += 1;
            let rule = bnf.lhs(item.production);
            if !kernel.contains(&item) && may_pass(rule) && rules.insert(rule) {
                found.extend(open.iter().filter(|&&it| next(it) == Some(rule)));
            }
        }
        found
    };
    let complete = open.iter().copied().filter(|&it| bnf.next(it).is_none()).collect();
    let mut kept = Set::from_iter(own);
    kept.extend(leading_to(winners.to_vec(), &|_| true));
    kept.extend(leading_to(complete, &|rule| !shared.contains(&rule)));
    open.iter().copied().filter(|it| !kept.contains(it)).collect()
}
