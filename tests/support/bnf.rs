//! Plain BNF, read without ll1gen's help.

use std::collections::{BTreeMap, BTreeSet};

use crate::random::Grammar;

type Sentence = Vec<String>;

#[derive(Debug, PartialEq, Eq)]
pub struct Bnf {
    pub productions: Vec<(String, Vec<String>)>,
}

impl Bnf {
    pub fn read(text: &str) -> Self {
        let mut productions = Vec::new();
        let mut lhs = "";
        for line in text.lines().filter(|line| !line.starts_with(['%', '/'])) {
            let words = match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => continue,
                ["|", ref rest @ ..] => rest.to_vec(),
                [name, "->" | "::=", ref rest @ ..] => {
                    lhs = name;
                    rest.to_vec()
                }
                _ => panic!("not a rule: {line}"),
            };
            for alternative in words.split(|&word| word == "|") {
                let symbols = alternative.iter().take_while(|&&word| word != "%prec");
                let symbols = symbols.filter(|word| !["ε", "λ"].contains(word));
                let symbols = symbols.map(|word| word.trim_matches('"').to_owned());
                productions.push((lhs.to_owned(), symbols.collect()));
            }
        }
        Self { productions }
    }

    pub fn start(&self) -> &str {
        &self.productions[0].0
    }

    /// The sentences of each rule up to that length, in which `⟦` and `⟧` do not count.
    pub fn languages(&self, max_len: usize) -> BTreeMap<&str, BTreeSet<Sentence>> {
        let rules = self.productions.iter().map(|(lhs, _)| lhs.as_str());
        let mut known: BTreeMap<_, _> = rules.map(|rule| (rule, BTreeSet::new())).collect();
        let len = |sentence: &Sentence| sentence.iter().filter(|w| !"⟦⟧".contains(*w)).count();
        loop {
            let mut grew = false;
            for (lhs, rhs) in &self.productions {
                let mut heads = BTreeSet::from([Vec::new()]);
                for symbol in rhs {
                    let token = BTreeSet::from([vec![symbol.clone()]]);
                    let tails = known.get(symbol.as_str()).unwrap_or(&token);
                    let tails: Vec<_> = tails.iter().map(|tail| (len(tail), tail)).collect();
                    let joined = heads.iter().flat_map(|head| {
                        let room = max_len - len(head);
                        let fitting = tails.iter().filter(move |(len, _)| *len <= room);
                        fitting.map(move |(_, tail)| [&head[..], tail].concat())
                    });
                    heads = joined.collect();
                }
                for sentence in heads {
                    grew |= known.get_mut(lhs.as_str()).unwrap().insert(sentence);
                }
            }
            if !grew {
                return known;
            }
        }
    }

    pub fn language(&self, max_len: usize) -> BTreeSet<Sentence> {
        self.languages(max_len)[self.start()].clone()
    }

    /// What `rule` leads to in one step or more, where `pick` says what a right side leads to.
    pub fn reach(&self, rule: &str, pick: impl Fn(&[String]) -> &[String]) -> BTreeSet<String> {
        let mut reached = BTreeSet::new();
        let mut pending = vec![rule];
        while let Some(next) = pending.pop() {
            for (_, rhs) in self.productions.iter().filter(|(lhs, _)| lhs == next) {
                let fresh = pick(rhs).iter().filter(|&s| reached.insert(s.clone()));
                pending.extend(fresh.map(String::as_str));
            }
        }
        reached
    }

    pub fn is_left_recursive(&self) -> bool {
        let empty = self.languages(0);
        let is_solid = |symbol: &String| empty.get(symbol.as_str()).is_none_or(|e| e.is_empty());
        empty.keys().any(|&rule| {
            let corners = self.reach(rule, |rhs| {
                &rhs[..rhs.iter().position(is_solid).map_or(rhs.len(), |at| at + 1)]
            });
            corners.contains(rule)
        })
    }

    /// The grammar with a character for each symbol, and the spelling of each terminal.
    pub fn with_letters(&self) -> (Grammar, BTreeMap<char, &str>) {
        let mut letters = BTreeMap::new();
        for (lhs, _) in &self.productions {
            let fresh = ('A'..='Z').nth(letters.len()).expect("a capital");
            letters.entry(lhs).or_insert(fresh);
        }
        let mut spellings = BTreeMap::new();
        let mut productions = Vec::new();
        for (lhs, rhs) in &self.productions {
            let lhs = letters[lhs];
            let rhs = rhs.iter().map(|word| {
                *letters.entry(word).or_insert_with(|| {
                    let letter = ('a'..='z').nth(spellings.len()).expect("a letter");
                    spellings.insert(letter, word.as_str());
                    letter
                })
            });
            productions.push((lhs, rhs.collect()));
        }
        (Grammar { productions }, spellings)
    }
}
