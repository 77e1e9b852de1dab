//! The working behind FIRST, FOLLOW and the LL(1) verdict.
//!
//! Each member of a set gets there by a chain of productions, and a breadth-first search finds a
//! shortest one. `(` is in FIRST(E) because `E -> T E'` starts with `T`, and `T -> ( E )` with `(`.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::table::first_text;
use crate::Spelling;
use crate::format::{Block, Cell, Fit};
use crate::spelling::{braced, live_rules, number, numbered, spaced};
use ll1gen_grammar::analysis::{Analysis, First, Shortest};
use ll1gen_grammar::{IdVec, Occurrence, ProductionId, RuleId, Symbol, TerminalId, TerminalSet};

/// A longer chain ends by pointing at the row that carries it on.
const LONGEST_CHAIN: usize = 12;

/// Where a symbol occurs.
#[derive(Clone, Copy)]
struct Place {
    production: ProductionId,
    index: usize,
}

#[derive(Clone, Copy)]
enum Follows {
    Start,
    /// The rule stands at the place, and the rest can start with the terminal.
    Before(Place),
    /// The rule stands at the place, and can end the production.
    AtEnd(Place),
}

/// The first link of a shortest chain, for each member of each set.
type FirstLinks<T> = FxHashMap<(RuleId, TerminalId), T>;

/// Breadth first from the direct reasons, along the ways in which one set takes in another.
fn spread<T: Copy>(
    mut pending: VecDeque<(RuleId, TerminalId, T)>,
    heirs: &IdVec<RuleId, Vec<(RuleId, TerminalSet, T)>>,
) -> FirstLinks<T> {
    let mut links = FirstLinks::default();
    while let Some((rule, terminal, link)) = pending.pop_front() {
        if links.contains_key(&(rule, terminal)) {
            continue;
        }
        links.insert((rule, terminal), link);
        let heirs = heirs[rule].iter().filter(|heir| heir.1.contains(terminal));
        pending.extend(heirs.map(|&(heir, _, link)| (heir, terminal, link)));
    }
    links
}

pub struct Reasons<'a> {
    spelling: &'a Spelling<'a>,
    analysis: &'a Analysis,
    shortest: Shortest,
    alternatives: IdVec<ProductionId, First>,
    first: FirstLinks<Place>,
    follow: FirstLinks<Follows>,
}

impl<'a> Reasons<'a> {
    pub fn new(spelling: &'a Spelling<'a>, analysis: &'a Analysis) -> Self {
        let (grammar, firsts) = (spelling.grammar, &analysis.firsts);
        let alternatives = grammar.productions.iter().map(|p| firsts.of_production(p));
        let alternatives: IdVec<ProductionId, First> = alternatives.collect();
        let mut direct_first = VecDeque::new();
        let starts = grammar.entries.iter().map(|&entry| (entry, TerminalId::END, Follows::Start));
        let mut direct_follow: VecDeque<_> = starts.collect();
        let mut first_heirs = IdVec::filled(Vec::new(), grammar.rules.len());
        let mut follow_heirs = IdVec::filled(Vec::new(), grammar.rules.len());
        for (id, production) in grammar.productions.enumerate() {
            let place = |index| Place { production: id, index };
            let (lhs, own) = (production.lhs, &alternatives[id].terminals);
            for (index, occurrence) in firsts.leading(&production.rhs).iter().enumerate() {
                match occurrence.symbol {
                    Symbol::Terminal(terminal) if own.contains(terminal) => {
                        direct_first.push_back((lhs, terminal, place(index)));
                    }
                    Symbol::Rule(rule) => first_heirs[rule].push((lhs, own.clone(), place(index))),
                    _ => {}
                }
            }
            for (index, occurrence) in production.rhs.iter().enumerate() {
                let Some(rule) = occurrence.rule() else { continue };
                let rest = firsts.of_sequence(&production.rhs[index + 1..]);
                let before = Follows::Before(place(index));
                direct_follow.extend(rest.terminals.iter().map(|next| (rule, next, before)));
                let inherited = rest.lets_through(&analysis.follow[lhs]);
                follow_heirs[lhs].push((rule, inherited, Follows::AtEnd(place(index))));
            }
        }
        Self {
            spelling,
            analysis,
            shortest: Shortest::new(grammar),
            alternatives,
            first: spread(direct_first, &first_heirs),
            follow: spread(direct_follow, &follow_heirs),
        }
    }

    fn name(&self, rule: RuleId) -> &str {
        &self.spelling.grammar.rules[rule].name
    }

    fn rhs(&self, place: Place) -> &[Occurrence] {
        &self.spelling.grammar.productions[place.production].rhs
    }

    /// `E -> A B: claim, as A can be empty`
    fn link(&self, place: Place, claim: String, skipped: &[Occurrence]) -> String {
        let skipped = skipped.iter().filter_map(Occurrence::rule);
        let skipped: Vec<_> = skipped.map(|rule| self.name(rule)).collect();
        let link = format!("{} {claim}", self.spelling.production(place.production));
        if skipped.is_empty() {
            return link;
        }
        format!("{link}, as {} can be empty", skipped.join(" "))
    }

    fn add_first_chain(&self, mut symbol: Symbol, terminal: TerminalId, chain: &mut Vec<String>) {
        while let Symbol::Rule(rule) = symbol {
            if chain.len() >= LONGEST_CHAIN {
                return chain.push(format!("and so on: see FIRST({})", self.name(rule)));
            }
            let place = self.first[&(rule, terminal)];
            let rhs = self.rhs(place);
            symbol = rhs[place.index].symbol;
            let claim = format!("starts with {}", self.spelling.symbol(symbol));
            chain.push(self.link(place, claim, &rhs[..place.index]));
        }
    }

    fn empty_chain(&self, rule: RuleId) -> Vec<String> {
        let (mut rules, mut chain) = (vec![rule], Vec::new());
        while let Some(&rule) = rules.get(chain.len()) {
            let Some(id) = self.shortest.production(rule).filter(|_| chain.len() < LONGEST_CHAIN)
            else {
                chain.push(format!("and so on: see FIRST({})", self.name(rule)));
                break;
            };
            chain.push(self.spelling.production(id));
            for inner in self.spelling.grammar.productions[id].rules() {
                rules.extend((!rules.contains(&inner)).then_some(inner));
            }
        }
        chain
    }

    fn follow_chain(&self, mut rule: RuleId, terminal: TerminalId) -> Vec<String> {
        let mut chain = Vec::new();
        while chain.len() < LONGEST_CHAIN {
            let name = self.name(rule);
            match self.follow[&(rule, terminal)] {
                Follows::Start => {
                    chain.push(format!("{name} is a start symbol"));
                    return chain;
                }
                Follows::AtEnd(place) => {
                    let skipped = &self.rhs(place)[place.index + 1..];
                    chain.push(self.link(place, format!("ends with {name}"), skipped));
                    rule = self.spelling.grammar.productions[place.production].lhs;
                }
                Follows::Before(place) => {
                    let rest = &self.rhs(place)[place.index + 1..];
                    let starts = |one: &[Occurrence]| {
                        self.analysis.firsts.of_sequence(one).terminals.contains(terminal)
                    };
                    let skipped = rest.chunks(1).take_while(|one| !starts(one)).count();
                    let next = rest[skipped].symbol;
                    let claim = format!("has {} after {name}", self.spelling.symbol(next));
                    chain.push(self.link(place, claim, &rest[..skipped]));
                    self.add_first_chain(next, terminal, &mut chain);
                    return chain;
                }
            }
        }
        chain.push(format!("and so on: see FOLLOW({})", self.name(rule)));
        chain
    }

    fn member_row(&self, set: &str, rule: RuleId, member: &str, lines: Vec<String>) -> Vec<Cell> {
        let because = Cell::of_lines(lines);
        vec![format!("{set}({})", self.name(rule)).into(), member.into(), because]
    }

    pub fn of_first(&self) -> Block<'_> {
        let rows = live_rules(self.spelling.grammar).flat_map(move |rule| {
            let first = &self.analysis.firsts.rules[rule];
            let members = first.terminals.iter().map(move |terminal| {
                let mut chain = Vec::new();
                self.add_first_chain(Symbol::Rule(rule), terminal, &mut chain);
                self.member_row("FIRST", rule, self.spelling.terminal(terminal), chain)
            });
            let empty = || self.member_row("FIRST", rule, "ε", self.empty_chain(rule));
            members.chain(first.is_nullable().then(empty))
        });
        Block::table("Why FIRST", ["set", "member", "because"], rows, Fit::Wrap)
    }

    pub fn of_follow(&self) -> Block<'_> {
        let rows = live_rules(self.spelling.grammar).flat_map(move |rule| {
            self.analysis.follow[rule].iter().map(move |terminal| {
                let chain = self.follow_chain(rule, terminal);
                self.member_row("FOLLOW", rule, self.spelling.terminal(terminal), chain)
            })
        });
        Block::table("Why FOLLOW", ["set", "member", "because"], rows, Fit::Wrap)
    }

    pub fn of_alternatives(&self) -> Block<'_> {
        let rows = self.alternatives.enumerate().map(|(id, first)| {
            let predict = self.spelling.members(&self.analysis.table.predict[id]);
            vec![
                numbered(self.spelling, id).into(),
                first_text(self.spelling, first).into(),
                braced(predict).into(),
            ]
        });
        let header = ["production", "FIRST", "chosen on"];
        Block::table("FIRST of each alternative", header, rows, Fit::Wrap)
    }

    pub fn conditions(&self) -> Block<'_> {
        let rows = self.spelling.grammar.rules.iter().flat_map(move |rule| {
            let ids = &rule.productions;
            let pairs = (0..ids.len()).flat_map(move |index| {
                ids[index + 1..].iter().map(move |&later| [ids[index], later])
            });
            pairs.flat_map(move |pair| self.check_pair(pair))
        });
        let header = ["rule", "pair", "must be empty", "verdict"];
        Block::table("LL(1) conditions", header, rows, Fit::Wrap)
    }

    fn check_pair(&self, [a, b]: [ProductionId; 2]) -> Vec<Vec<Cell>> {
        let productions = &self.spelling.grammar.productions;
        let (rule, firsts) = (productions[a].lhs, &self.alternatives);
        let first =
            |id: ProductionId| format!("FIRST({})", spaced(self.spelling.rhs(&productions[id])));
        let row = |left: String, right: String, shared: Vec<&str>| {
            let verdict =
                if shared.is_empty() { "holds".into() } else { Cell::marked("fails".to_owned()) };
            vec![
                self.name(rule).into(),
                format!("({}) ({})", number(a), number(b)).into(),
                format!("{left} ∩ {right} = {}", braced(shared)).into(),
                verdict,
            ]
        };
        let follow = &self.analysis.follow[rule];
        let empty_on = |id: ProductionId| firsts[id].lets_through(follow);
        let mut shared =
            self.spelling.members(&firsts[a].terminals.intersection(&firsts[b].terminals));
        // Guards can keep two empty alternatives apart.
        let both_empty = firsts[a].is_nullable() && firsts[b].is_nullable();
        let clash = follow.is_empty() || empty_on(a).intersects(&empty_on(b));
        shared.extend((both_empty && clash).then_some("ε"));
        let mut rows = vec![row(first(a), first(b), shared)];
        for (empty, other) in [(a, b), (b, a)] {
            let Some(unless) = &firsts[empty].empty_unless else {
                continue;
            };
            let mut following = format!("FOLLOW({})", self.name(rule));
            if unless.intersects(follow) {
                let ruled_out = self.spelling.members(&unless.intersection(follow));
                following = format!("({following} − {})", braced(ruled_out));
            }
            let shared = firsts[other].terminals.intersection(&empty_on(empty));
            rows.push(row(first(other), following, self.spelling.members(&shared)));
        }
        rows
    }
}
