//! Small seeded grammars, and a brute-force recogniser that shares nothing with ll1gen.
//!
//! Every symbol is one character: capitals are rules, and the rest are terminals.

use std::collections::BTreeSet;
use std::fmt;

/// Stands for the end of input among the next tokens.
pub const END: char = '$';

/// Prints as a `.ll1` file in textbook notation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammar {
    /// Left and right sides in file order. The first left side is the start symbol.
    pub productions: Vec<(char, String)>,
}

/// Whether any tokens at all may follow the ones given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Closed,
    Open,
}

impl Grammar {
    /// Up to 4 rules over `a` to `d`. They may be ambiguous, cyclic, unreachable or unproductive,
    /// but no rule has the same alternative twice.
    pub fn random(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let rules = &['S', 'A', 'B', 'C'][..rng.usize(1..=4)];
        let terminals = &['a', 'b', 'c', 'd'][..rng.usize(2..=4)];
        let mut productions = Vec::new();
        for &rule in rules {
            for _ in 0..rng.usize(1..=3) {
                let rhs = (0..rng.usize(0..=3)).map(|_| {
                    let symbols = if rng.u8(0..5) < 2 { rules } else { terminals };
                    symbols[rng.usize(..symbols.len())]
                });
                let production = (rule, rhs.collect());
                if !productions.contains(&production) {
                    productions.push(production);
                }
            }
        }
        Self { productions }
    }

    /// An endless run of random grammars in which every rule is reachable and productive.
    pub fn reduced() -> impl Iterator<Item = Self> {
        (0..).map(Self::random).filter(Self::is_reduced)
    }

    pub fn is_reduced(&self) -> bool {
        let productive = self.ends("", Ending::Open);
        let mut reached = BTreeSet::from([self.start()]);
        for _ in &self.productions {
            for (lhs, rhs) in &self.productions {
                if reached.contains(lhs) {
                    reached.extend(rhs.chars());
                }
            }
        }
        (self.productions.iter())
            .all(|(lhs, _)| reached.contains(lhs) && productive[0][index(*lhs)] != 0)
    }

    pub fn start(&self) -> char {
        self.productions[0].0
    }

    pub fn terminals(&self) -> BTreeSet<char> {
        let symbols = self.productions.iter().flat_map(|(_, rhs)| rhs.chars());
        symbols.filter(|symbol| !symbol.is_ascii_uppercase()).collect()
    }

    /// Every string of terminals up to that length, sentence or not, shortest first.
    pub fn strings(&self, max_len: usize) -> Vec<String> {
        let terminals = self.terminals();
        let mut strings = vec![String::new()];
        let mut next = 0;
        while let Some(prefix) = strings.get(next).filter(|s| s.len() < max_len).cloned() {
            strings.extend(terminals.iter().map(|last| format!("{prefix}{last}")));
            next += 1;
        }
        strings
    }

    /// The sentences up to that length, shortest first.
    pub fn sentences(&self, max_len: usize) -> Vec<String> {
        let mut strings = self.strings(max_len);
        strings.retain(|string| self.accepts(string));
        strings
    }

    pub fn accepts(&self, tokens: &str) -> bool {
        self.derives(tokens, Ending::Closed)
    }

    /// Whether some sentence starts with `tokens`.
    pub fn is_prefix(&self, tokens: &str) -> bool {
        self.derives(tokens, Ending::Open)
    }

    /// The tokens that could follow `prefix`, with [`END`] if it is a sentence.
    pub fn next_tokens(&self, prefix: &str) -> BTreeSet<char> {
        let mut next = self.terminals();
        next.retain(|token| self.is_prefix(&format!("{prefix}{token}")));
        next.extend(self.accepts(prefix).then_some(END));
        next
    }

    fn derives(&self, tokens: &str, ending: Ending) -> bool {
        self.ends(tokens, ending)[0][index(self.start())] >> tokens.len() & 1 == 1
    }

    /// For each start position and rule, a bit for each position where that rule can end.
    pub(crate) fn ends(&self, tokens: &str, ending: Ending) -> Vec<[u64; 26]> {
        let len = tokens.len();
        assert!(len < 64, "too long for brute force");
        let mut ends = vec![[0u64; 26]; len + 1];
        for start in (0..=len).rev() {
            loop {
                let before = ends[start];
                for (lhs, rhs) in &self.productions {
                    let after = |symbol: char, at: usize| match tokens.as_bytes().get(at) {
                        _ if symbol.is_ascii_uppercase() => ends[at][index(symbol)],
                        Some(&token) => u64::from(char::from(token) == symbol) << (at + 1),
                        None => u64::from(ending == Ending::Open) << at,
                    };
                    let mut reached = 1u64 << start;
                    for &symbol in rhs.as_bytes() {
                        let mut from = std::mem::take(&mut reached);
                        while from != 0 {
                            reached |= after(symbol as char, from.trailing_zeros() as usize);
                            from &= from - 1;
                        }
                        if reached == 0 {
                            break;
                        }
                    }
                    ends[start][index(*lhs)] |= reached;
                }
                if ends[start] == before {
                    break;
                }
            }
        }
        ends
    }
}

pub(crate) fn index(rule: char) -> usize {
    rule as usize - 'A' as usize
}

/// `abc` as `a b c`.
pub fn spaced(symbols: &str) -> String {
    let symbols: Vec<String> = symbols.chars().map(String::from).collect();
    symbols.join(" ")
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (lhs, rhs) in &self.productions {
            let rhs = if rhs.is_empty() { "ε" } else { rhs };
            writeln!(f, "{lhs} -> {}", spaced(rhs))?;
        }
        Ok(())
    }
}
