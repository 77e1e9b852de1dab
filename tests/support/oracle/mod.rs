//! What a [`Written`] grammar means, worked out by brute force and with no code of ll1gen's.

mod verdict;
mod written;

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use fastrand::Rng;

use crate::random::{self, END, Grammar};
pub use written::Written;
use written::{Action, Part, RULE_NAMES, action_name};

/// What a production makes of the values of its symbols.
#[derive(Clone)]
enum Meaning {
    /// The values at these positions: `()`, the only one, or a tuple.
    Select(Vec<usize>),
    Action {
        name: String,
        action: Action,
        bound: Vec<usize>,
        has_value: bool,
    },
    Present,
    Constant(&'static str),
    FirstItem,
    NextItem,
}

pub struct Oracle {
    /// With a rule for each group, option and list.
    pub bnf: Grammar,
    meanings: Vec<Meaning>,
    /// For each production, the kind of node that it leaves: a rule's name or a label's digit.
    nodes: Vec<Option<char>>,
    has_soft_keyword: bool,
    unused_names: Vec<char>,
}

struct Derivation {
    production: usize,
    tokens: Range<usize>,
    /// With `Err` for the index of a token.
    children: Vec<Result<Derivation, usize>>,
}

/// What the actions have done so far.
#[derive(Default)]
struct Run {
    log: Vec<String>,
    first_failure: Option<Range<usize>>,
}

/// The tokens of a text in which each is one character, with their offsets.
fn tokens(text: &str) -> Vec<(usize, char)> {
    text.char_indices().filter(|it| !matches!(it.1, ' ' | '#')).collect()
}

fn selected(parts: &[Part]) -> Meaning {
    let kept = (0..parts.len()).filter(|&at| parts.len() == 1 || !parts[at].is_only_literals());
    Meaning::Select(kept.collect())
}

impl Oracle {
    /// `None` if a rule is useless, or there are too few letters to name the helpers.
    pub fn new(written: &Written) -> Option<Self> {
        let mut oracle = Self {
            bnf: Grammar { productions: Vec::new() },
            meanings: Vec::new(),
            nodes: Vec::new(),
            has_soft_keyword: written.has_soft_keyword,
            unused_names: ('A'..='Z').filter(|it| !RULE_NAMES.contains(it)).collect(),
        };
        let start = oracle.unused_names.pop()?;
        oracle.add(start, "S".to_owned(), Meaning::Select(vec![0]), None);
        for (index, rule) in written.rules.iter().enumerate() {
            for (at, alternative) in rule.alternatives.iter().enumerate() {
                let meaning = match alternative.action {
                    Some(action) => Meaning::Action {
                        name: action_name(index, at),
                        action,
                        bound: alternative.bound.clone(),
                        has_value: rule.ty.is_some(),
                    },
                    None if rule.ty.is_some() => selected(&alternative.parts),
                    None => Meaning::Constant("()"),
                };
                let node = alternative.label.or((!rule.is_hidden).then_some(RULE_NAMES[index]));
                let rhs = oracle.sequence(&alternative.parts)?;
                oracle.add(RULE_NAMES[index], rhs, meaning, node);
            }
        }
        oracle.bnf.is_reduced().then_some(oracle)
    }

    fn add(&mut self, lhs: char, rhs: String, meaning: Meaning, node: Option<char>) {
        self.bnf.productions.push((lhs, rhs));
        self.meanings.push(meaning);
        self.nodes.push(node);
    }

    fn sequence(&mut self, parts: &[Part]) -> Option<String> {
        parts.iter().map(|part| self.symbol(part)).collect()
    }

    fn symbol(&mut self, part: &Part) -> Option<char> {
        let name = match part {
            Part::Token(letter) if *letter != 'n' || !self.has_soft_keyword => {
                return Some(*letter);
            }
            Part::Rule(rule) => return Some(RULE_NAMES[*rule]),
            _ => self.unused_names.pop()?,
        };
        let only = || Meaning::Select(vec![0]);
        let productions = match part {
            Part::Group(choices) => (choices.iter())
                .map(|parts| Some((self.sequence(parts)?, selected(parts))))
                .collect::<Option<_>>()?,
            Part::Optional(item) => vec![
                (self.symbol(item)?.into(), Meaning::Present),
                (String::new(), Meaning::Constant("None")),
            ],
            Part::List { item, separator, may_be_empty: true } => {
                let filled =
                    Part::List { item: item.clone(), separator: *separator, may_be_empty: false };
                vec![
                    (self.symbol(&filled)?.into(), only()),
                    (String::new(), Meaning::Constant("[]")),
                ]
            }
            Part::List { item, separator, .. } => {
                let item = self.symbol(item)?;
                let separator = self.sequence(separator.map(Part::Token).as_slice())?;
                vec![
                    (item.into(), Meaning::FirstItem),
                    (format!("{name}{separator}{item}"), Meaning::NextItem),
                ]
            }
            _ => vec![("n".into(), only()), ("k".into(), only())],
        };
        for (rhs, meaning) in productions {
            self.add(name, rhs, meaning, None);
        }
        Some(name)
    }

    /// Whether `sentence`, one letter a token, has more than one derivation.
    pub fn is_ambiguous(&self, sentence: &str) -> bool {
        self.bnf.accepts(sentence) && self.only_derivation(sentence).is_none()
    }

    fn only_derivation(&self, sentence: &str) -> Option<Derivation> {
        let ends = self.bnf.ends(sentence, random::Ending::Closed);
        let after = |symbol: char, at: usize| match symbol.is_ascii_uppercase() {
            true => ends[at][random::index(symbol)],
            false => u64::from(sentence[at..].starts_with(symbol)) << (at + 1),
        };
        self.derive(self.bnf.start(), 0..sentence.len(), &after)
    }

    /// It ends: a phrase that could hold itself has a second way, to stop doing so.
    fn derive(
        &self,
        rule: char,
        tokens: Range<usize>,
        after: &impl Fn(char, usize) -> u64,
    ) -> Option<Derivation> {
        let mut ways = Vec::new();
        for (production, (_, rhs)) in
            self.bnf.productions.iter().enumerate().filter(|it| it.1.0 == rule)
        {
            let mut splits = vec![vec![tokens.start]];
            for symbol in rhs.chars() {
                let longer = splits.iter().flat_map(|split| {
                    let ends = after(symbol, split[split.len() - 1]);
                    let ends = (tokens.start..=tokens.end).filter(move |end| ends >> end & 1 == 1);
                    ends.map(move |end| [&split[..], &[end]].concat())
                });
                splits = longer.collect();
            }
            splits.retain(|split| split.last() == Some(&tokens.end));
            ways.extend(splits.into_iter().map(|split| (production, split)));
        }
        let [(production, split)] = &ways[..] else {
            return None;
        };
        let symbols = self.bnf.productions[*production].1.chars();
        let children =
            symbols.zip(split.windows(2)).map(|(symbol, at)| match symbol.is_ascii_uppercase() {
                true => self.derive(symbol, at[0]..at[1], after).map(Ok),
                false => Some(Err(at[0])),
            });
        Some(Derivation {
            production: *production,
            tokens,
            children: children.collect::<Option<_>>()?,
        })
    }

    /// What the probe says of the actions on a valid text; `None` if the text is not one.
    pub fn actions(&self, text: &str) -> Option<String> {
        let tokens = tokens(text);
        let sentence: String = tokens.iter().map(|token| token.1).collect();
        let mut run = Run::default();
        let value = self.value(&self.only_derivation(&sentence)?, 0, &tokens, &mut run);
        let plain = format!("{value} after {}", run.log.join(" "));
        let failing = run.first_failure.map_or(plain.clone(), |span| format!("failed at {span:?}"));
        Some(format!("{plain}; {failing}"))
    }

    /// `floor` is where the nearest written phrase around this one starts.
    fn value(
        &self,
        phrase: &Derivation,
        floor: usize,
        tokens: &[(usize, char)],
        run: &mut Run,
    ) -> String {
        let end = tokens[..phrase.tokens.end].last().map_or(0, |token| token.0 + 1).max(floor);
        let span = tokens[phrase.tokens.clone()].first().map_or(end, |token| token.0)..end;
        let is_written = RULE_NAMES.contains(&self.bnf.productions[phrase.production].0);
        let floor = if is_written { span.start } else { floor };
        let values = phrase.children.iter().map(|child| match child {
            Ok(phrase) => self.value(phrase, floor, tokens, run),
            Err(token) => format!("\"{}\"", tokens[*token].1),
        });
        let values: Vec<_> = values.collect();
        let listed = |positions: &[usize]| {
            Vec::from_iter(positions.iter().map(|&at| &*values[at])).join(", ")
        };
        match &self.meanings[phrase.production] {
            Meaning::Select(kept) if kept.len() == 1 => listed(kept),
            Meaning::Select(kept) => format!("({})", listed(kept)),
            Meaning::Present => format!("Some({})", values[0]),
            Meaning::Constant(value) => (*value).to_owned(),
            Meaning::FirstItem => format!("[{}]", values[0]),
            Meaning::NextItem => {
                format!("{}, {}]", &values[0][..values[0].len() - 1], values[values.len() - 1])
            }
            Meaning::Action { name, action, bound, has_value } => {
                run.log.push(match action {
                    Action::WithSpan => format!("{name}@{span:?}[{}]", listed(bound)),
                    _ => format!("{name}[{}]", listed(bound)),
                });
                if *action == Action::Fallible {
                    run.first_failure.get_or_insert(span);
                }
                if *has_value { format!("v{}", run.log.len()) } else { "()".to_owned() }
            }
        }
    }

    /// The shortest strings that are or could start a sentence, and each with any token after it.
    pub fn short_strings(&self, count: usize) -> Vec<String> {
        let (mut strings, mut open) = (vec![String::new()], VecDeque::from([String::new()]));
        while let Some(prefix) =
            open.pop_front().filter(|it| strings.len() < count && it.len() < 10)
        {
            for letter in self.bnf.terminals() {
                let longer = format!("{prefix}{letter}");
                open.extend(self.bnf.is_prefix(&longer).then(|| longer.clone()));
                strings.push(longer);
            }
        }
        strings
    }

    /// Those of `tries` random derivations that stay short.
    pub fn random_sentences(&self, rng: &mut Rng, tries: usize) -> BTreeSet<String> {
        let mut derive = || {
            let mut form = self.bnf.start().to_string();
            for _ in 0..60 {
                let Some(at) = form.find(|it: char| it.is_ascii_uppercase()) else {
                    return Some(form).filter(|form| form.len() <= 14);
                };
                let choices = self.bnf.productions.iter().filter(|it| form[at..].starts_with(it.0));
                let rhs = &rng.choice(Vec::from_iter(choices))?.1;
                form.replace_range(at..=at, rhs);
            }
            None
        };
        (0..tries).filter_map(|_| derive()).collect()
    }

    /// Short strings, sentences and sentences with slips, among spaces and comments.
    pub fn texts(&self, seed: u64) -> Vec<String> {
        let mut rng = Rng::with_seed(seed);
        let mut strings = self.short_strings(25);
        let slips: Vec<_> = self.bnf.terminals().into_iter().chain(['?']).collect();
        for sentence in self.random_sentences(&mut rng, 40) {
            let mut broken = sentence.clone();
            for _ in 0..rng.usize(1..=3) {
                let at = rng.usize(..=broken.len());
                let end = broken.len().min(at + rng.usize(..=1));
                let put = String::from_iter(rng.choice(&slips).filter(|_| end == at || rng.bool()));
                broken.replace_range(at..end, &put);
            }
            strings.extend([sentence, broken]);
        }
        let mut gap = || ["", " ", " ", " ", "  ", "#", " # "][rng.usize(..7)];
        let mut spread = |string: &String| {
            let text: String = string.chars().map(|letter| format!("{}{letter}", gap())).collect();
            text + gap()
        };
        strings.iter().map(&mut spread).collect()
    }

    /// The offset of the first token that no sentence has there, and those that some sentence has.
    fn first_error(&self, text: &str) -> Option<(usize, BTreeSet<char>)> {
        let mut tokens = tokens(text);
        let string: String = tokens.iter().map(|token| token.1).collect();
        if self.bnf.accepts(&string) {
            return None;
        }
        tokens.push((text.len(), END));
        let lens: Vec<_> = (1..=string.len()).collect();
        let good = lens.partition_point(|&len| self.bnf.is_prefix(&string[..len]));
        Some((tokens[good].0, self.bnf.next_tokens(&string[..good])))
    }
}
