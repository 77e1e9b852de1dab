//! `A - B`, where both are regular: the two automata run side by side, and each pair of states
//! becomes a rule. `[a-z] - "x"` comes out as a class, and `[a-z]* - "if"` as three rules.

use std::collections::{BTreeMap, HashMap};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::plain_rule;
use crate::Notation;
use crate::draft::{Draft, Rule};
use crate::expr::{EMPTY, Expr, NEVER};
use crate::pattern::regex;
use ll1gen_grammar::Case;
use ll1gen_lexer::{Dfa, StateId};

const MAX_STATES: usize = 200;
const MAX_PARTS: usize = 5000;
/// In EBNF a longer string is one token. It stands as a character from here on.
const FIRST_WORD: u32 = 0x10_0000;

/// For each state: whether it accepts, and the characters that lead to each other.
type Automaton = Vec<(bool, BTreeMap<usize, ClassUnicode>)>;

struct Inliner<'a> {
    rules: &'a HashMap<String, Expr>,
    open: Vec<&'a str>,
    parts: usize,
    words: Option<Vec<String>>,
}

pub fn write_out(rules: &mut Vec<Rule>, notation: Notation, draft: &mut Draft) {
    let bodies =
        rules.iter().map(|it| (it.name.clone(), Expr::choice(it.exprs().cloned()))).collect();
    let mut made = Vec::new();
    for rule in rules.iter_mut() {
        let name = rule.name.clone();
        rule.rewrite(&mut |expr| {
            let Expr::Except(both, span) = expr else { return expr };
            let mut inliner = Inliner {
                rules: &bodies,
                open: Vec::new(),
                parts: 0,
                words: (notation == Notation::Ebnf).then(Vec::new),
            };
            let Some(states) = inliner.difference(&both) else {
                draft.lose(span, "an exception is checked only if both its sides are regular");
                return both[0].clone();
            };
            let step =
                |set: &ClassUnicode| with_words(set, inliner.words.as_deref().unwrap_or_default());
            if let Some(set) = as_class(&states) {
                return step(&set);
            }
            let is_last = |at: usize| states[at].1.is_empty() && at > 0;
            let names = Vec::from_iter((0..states.len()).map(|at| {
                (!is_last(at)).then(|| draft.names.fresh(&format!("_{name}_{}", at + 1)))
            }));
            let state = |at: usize| {
                names[at].as_deref().map_or(if states[at].0 { EMPTY } else { NEVER }, Expr::name)
            };
            for ((accepts, edges), name) in states.iter().zip(&names) {
                let ways = edges
                    .iter()
                    .map(|(&to, set)| Expr::sequence([step(set), state(to)]))
                    .chain(accepts.then_some(EMPTY));
                made.extend(name.clone().map(|name| plain_rule(name, ways.collect())));
            }
            state(0)
        });
    }
    rules.extend(made);
}

fn as_class(states: &Automaton) -> Option<ClassUnicode> {
    let mut all = ClassUnicode::empty();
    for (&to, set) in &states[0].1 {
        states[to].1.is_empty().then_some(())?;
        set.iter().filter(|_| states[to].0).for_each(|it| all.push(*it));
    }
    (!states[0].0).then_some(all)
}

fn with_words(set: &ClassUnicode, words: &[String]) -> Expr {
    let (mut rest, mut all) = (set.clone(), Vec::new());
    for (word, letter) in words.iter().zip((FIRST_WORD..).filter_map(char::from_u32)) {
        let before = rest.clone();
        rest.difference(&ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]));
        all.extend((rest != before).then(|| Expr::literal(word)));
    }
    Expr::choice([Expr::of_class(rest)].into_iter().chain(all))
}

impl<'a> Inliner<'a> {
    /// With no names. `None` if it is recursive, too large or has a token of unknown text.
    fn flat(&mut self, expr: &Expr) -> Option<Expr> {
        let mut is_regular = true;
        let flat = expr.clone().map(&mut |part| {
            let flat = is_regular.then(|| self.part(part)).flatten();
            is_regular &= flat.is_some();
            flat.unwrap_or(NEVER)
        });
        is_regular.then_some(flat)
    }

    fn part(&mut self, part: Expr) -> Option<Expr> {
        self.parts += 1;
        match (part, &mut self.words) {
            _ if self.parts > MAX_PARTS => None,
            (Expr::Name(name, _), _) => {
                let (name, body) =
                    self.rules.get_key_value(&name).filter(|_| !self.open.contains(&&*name))?;
                self.open.push(name);
                self.flat(body).inspect(|_| _ = self.open.pop())
            }
            (Expr::Except(both, _), _) => {
                self.difference(&both).as_ref().and_then(as_class).map(Expr::of_class)
            }
            (Expr::Literal(text, Case::Exact), Some(words)) if text.chars().count() > 1 => {
                words.extend((!words.contains(&text)).then(|| text.clone()));
                words
                    .iter()
                    .position(|it| *it == text)
                    .map(|at| FIRST_WORD + at as u32)
                    .map(|it| Expr::class([(it, it)]))
            }
            (other, _) => Some(other),
        }
    }

    fn difference(&mut self, both: &[Expr; 2]) -> Option<Automaton> {
        let mut dfa = |expr| Dfa::from_regex(&regex(&self.flat(expr)?)).ok();
        let (kept, removed) = (dfa(&both[0])?, dfa(&both[1])?);
        let mut starts = Vec::from_iter(
            [&kept, &removed].into_iter().flat_map(|it| it.alphabet.ranges().map(|it| it.0)),
        );
        starts.sort_unstable();
        starts.dedup();
        let next = |dfa: &Dfa, state: StateId, letter| {
            dfa.states[state].next(dfa.alphabet.class_of(letter))
        };
        let (mut pairs, mut states) =
            (vec![(kept.starts[0], Some(removed.starts[0]))], Automaton::new());
        while let Some(&(left, right)) = pairs.get(states.len()) {
            (pairs.len() <= MAX_STATES).then_some(())?;
            let mut edges = BTreeMap::new();
            for (at, &start) in starts.iter().enumerate() {
                let Some(pair) = next(&kept, left, start)
                    .map(|it| (it, right.and_then(|it| next(&removed, it, start))))
                else {
                    continue;
                };
                pairs.extend((!pairs.contains(&pair)).then_some(pair));
                let end = starts
                    .get(at + 1)
                    .and_then(|&next| (start..next).next_back())
                    .unwrap_or(char::MAX);
                edges
                    .entry(pairs.iter().position(|it| *it == pair)?)
                    .or_insert_with(ClassUnicode::empty)
                    .push(ClassUnicodeRange::new(start, end));
            }
            let accepts = kept.states[left].accepts.is_some()
                && right.is_none_or(|it| removed.states[it].accepts.is_none());
            states.push((accepts, edges));
        }
        Some(states)
    }
}
