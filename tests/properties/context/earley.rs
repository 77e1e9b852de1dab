//! What a [`Model`] means, by Earley's method: all ways at once, less those whose tests fail.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::model::{Alternative, Model, PLAIN, Subject, Symbol, TOKENS};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Kind {
    Token(usize),
    End,
    Invalid,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Token {
    kind: Kind,
    /// Where the token before it ends.
    gap: usize,
    start: usize,
    end: usize,
}

#[derive(Clone)]
struct Item<'a> {
    /// `None` for the phrase that is looked for.
    alternative: Option<usize>,
    rest: &'a [Symbol],
    origin: usize,
    /// The tokens and alternatives so far, in post-order.
    tree: String,
}

/// The first token that no way takes, and the kinds that one would.
#[derive(Debug, PartialEq)]
pub struct Stuck {
    pub at: usize,
    pub expected: BTreeSet<Kind>,
}

pub struct Reading<'a> {
    model: &'a Model,
    tokens: Vec<usize>,
    text: &'a str,
    verdicts: RefCell<BTreeMap<(*const Symbol, Token), bool>>,
}

impl<'a> Reading<'a> {
    pub fn new(model: &'a Model, text: &'a str) -> Self {
        Self { model, tokens: model.tokens(), text, verdicts: RefCell::default() }
    }

    pub fn parse(&self) -> Result<String, Stuck> {
        let (mut sets, mut gap) = (Vec::new(), 0);
        let mut kernel = vec![goal(&[Symbol::Rule(0)])];
        loop {
            let token = self.read(&sets, &kernel, gap);
            let ending = |token| found(&self.closure(&sets, &kernel, token));
            if let Some(tree) = ending(token).filter(|_| token.kind == Kind::End) {
                return Ok(tree);
            }
            if !self.takes(&sets, &kernel, token) {
                let kinds = self.tokens.iter().map(|&it| Kind::Token(it)).chain([Kind::End]);
                let expected = kinds.filter(|&kind| match kind {
                    Kind::End => ending(Token { kind, ..token }).is_some(),
                    _ => self.takes(&sets, &kernel, Token { kind, ..token }),
                });
                return Err(Stuck { at: token.start, expected: expected.collect() });
            }
            sets.push(self.closure(&sets, &kernel, token));
            (kernel, gap) = (scan(&sets[sets.len() - 1], token), token.end);
        }
    }

    fn starts_with(&self, phrase: &'a [Symbol], mut token: Token) -> bool {
        let (mut sets, mut kernel) = (Vec::new(), vec![goal(phrase)]);
        while !kernel.is_empty() {
            let set = self.closure(&sets, &kernel, token);
            if found(&set).is_some() {
                return true;
            }
            kernel = scan(&set, token);
            sets.push(set);
            token = self.read(&sets, &kernel, token.end);
        }
        false
    }

    /// The longest token, but a contextual one only if it is taken.
    fn read(&self, sets: &[Vec<Item<'a>>], kernel: &[Item<'a>], gap: usize) -> Token {
        let rest = self.text[gap..].trim_start();
        let start = self.text.len() - rest.len();
        let token = |kind, len: usize| Token { kind, gap, start, end: start + len };
        let matching = self.tokens.iter().rev().filter(|&&it| rest.starts_with(TOKENS[it]));
        let mut matching = matching.map(|&it| (it, token(Kind::Token(it), TOKENS[it].len())));
        let best = matching.find(|&(it, token)| it < PLAIN || self.takes(sets, kernel, token));
        let other = if rest.is_empty() { token(Kind::End, 0) } else { token(Kind::Invalid, 1) };
        best.map_or(other, |it| it.1)
    }

    fn takes(&self, sets: &[Vec<Item<'a>>], kernel: &[Item<'a>], token: Token) -> bool {
        !scan(&self.closure(sets, kernel, token), token).is_empty()
    }

    fn holds(&self, subject: &'a Subject, token: Token) -> bool {
        match subject {
            Subject::Phrase(phrase) => {
                let key = (phrase.as_ptr(), token);
                let known = self.verdicts.borrow().get(&key).copied();
                let verdict = known.unwrap_or_else(|| self.starts_with(phrase, token));
                self.verdicts.borrow_mut().insert(key, verdict);
                verdict
            }
            Subject::Newline => self.text[token.gap..token.start].contains('\n'),
            Subject::Adjacent => token.gap == token.start,
            Subject::End => token.kind == Kind::End,
        }
    }

    fn closure(&self, sets: &[Vec<Item<'a>>], kernel: &[Item<'a>], token: Token) -> Vec<Item<'a>> {
        let mut set = kernel.to_vec();
        let mut done = 0;
        while let Some(item) = set.get(done).cloned() {
            done += 1;
            let mut fresh = Vec::new();
            match item.rest {
                [Symbol::Token(_), ..] => {}
                [Symbol::Test { is_required, subject }, rest @ ..] => {
                    let passes = self.holds(subject, token) == *is_required;
                    fresh.extend(passes.then_some(Item { rest, ..item }));
                }
                [Symbol::Rule(rule), ..] => {
                    let ways = self.model.alternatives.iter().enumerate();
                    let ways = ways.filter(|it| it.1.rule == *rule && self.is_open(it.1, token));
                    fresh.extend(ways.map(|(number, way)| Item {
                        alternative: Some(number),
                        rest: &way.symbols,
                        origin: sets.len(),
                        tree: String::new(),
                    }));
                    let empty = set.iter().filter(|it| it.origin == sets.len());
                    fresh.extend(empty.filter_map(|it| self.complete(&item, it)));
                }
                [] => {
                    let callers = sets.get(item.origin).unwrap_or(&set);
                    fresh.extend(callers.iter().filter_map(|it| self.complete(it, &item)));
                }
            }
            let key = |it: &Item<'_>| (it.alternative, it.rest.len(), it.origin);
            for item in fresh {
                if set.iter().all(|it| key(it) != key(&item)) {
                    set.push(item);
                }
            }
        }
        set
    }

    /// Rivals share their first token, so before another none of their tests is asked.
    fn is_open(&self, way: &'a Alternative, token: Token) -> bool {
        let first = way.symbols.iter().find(|it| !matches!(it, Symbol::Test { .. }));
        let fits = !matches!(first, Some(&Symbol::Token(it)) if Kind::Token(it) != token.kind);
        fits && !way.unless.iter().any(|it| self.holds(it, token))
    }

    fn complete(&self, caller: &Item<'a>, callee: &Item<'a>) -> Option<Item<'a>> {
        let number = callee.alternative.filter(|_| callee.rest.is_empty())?;
        let (next, rest) = caller.rest.split_first()?;
        let tree = format!("{}{}N{number} ", caller.tree, callee.tree);
        let is_wanted = *next == Symbol::Rule(self.model.alternatives[number].rule);
        is_wanted.then_some(Item { rest, tree, ..*caller })
    }
}

fn goal(rest: &[Symbol]) -> Item<'_> {
    Item { alternative: None, rest, origin: 0, tree: String::new() }
}

fn found(set: &[Item<'_>]) -> Option<String> {
    set.iter().find(|it| it.alternative.is_none() && it.rest.is_empty()).map(|it| it.tree.clone())
}

fn scan<'a>(set: &[Item<'a>], token: Token) -> Vec<Item<'a>> {
    let moved = set.iter().filter_map(|item| match item.rest {
        [Symbol::Token(it), rest @ ..] if Kind::Token(*it) == token.kind => {
            Some(Item { rest, tree: format!("{}`{}` ", item.tree, TOKENS[*it]), ..*item })
        }
        _ => None,
    });
    moved.collect()
}
