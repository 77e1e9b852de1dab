//! Random patterns, and what `regex-automata` says that they match.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display};
use std::rc::Rc;

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::{Anchored, Input, MatchKind};

const NARROW_ATOMS: [&str; 8] = ["a", "a", "b", "b", "c", "[ab]", ".", "[^a]"];
const ATOMS: [&str; 22] = [
    "0",
    "\"",
    " ",
    "é",
    "世",
    "😀",
    "s",
    "k",
    "ß",
    "σ",
    "\\n",
    "",
    "[a-c]",
    "[^\"b]",
    "[a-zA-Z0-9_]",
    "[b-é世]",
    "[\\p{Greek}世a]",
    "(?i:b)",
    "[[:upper:]]",
    "(?-u:\\w)",
    "[a&&b]",
    "[a--a]",
];
const COUNTS: [(&str, u32, Option<u32>); 9] = [
    ("*", 0, None),
    ("*", 0, None),
    ("+", 1, None),
    ("+", 1, None),
    ("?", 0, Some(1)),
    ("{2}", 2, Some(2)),
    ("{0,2}", 0, Some(2)),
    ("{1,3}", 1, Some(3)),
    ("{2,}", 2, None),
];

/// A pattern with its flags worked in.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Part {
    Atom(String),
    Both(Rc<Part>, Rc<Part>),
    Either(Rc<Part>, Rc<Part>),
    Repeat { body: Rc<Part>, min: u32, max: Option<u32>, is_lazy: bool },
}

/// Few letters make the parts of a pattern compete for the same text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Letters {
    Few,
    Many,
}

impl Part {
    /// Also returns the pattern as a grammar spells it.
    pub fn random(
        rng: &mut Rng,
        letters: Letters,
        depth: usize,
        flags: &str,
    ) -> (String, Rc<Self>) {
        let inner = |rng: &mut Rng| Self::random(rng, letters, depth - 1, flags);
        let (written, part) = match rng.u8(..if depth == 0 { 1 } else { 12 }) {
            0 => {
                let is_narrow = letters == Letters::Few && rng.u8(..12) > 0 || rng.bool();
                let atom = rng.choice(if is_narrow { &NARROW_ATOMS[..] } else { &ATOMS });
                let atom = (*atom.expect("an atom")).to_owned();
                let flagged = format!("(?{flags}-x:{atom})");
                (atom, Self::Atom(flagged))
            }
            1..=4 => {
                let (first, second) = (inner(rng), inner(rng));
                (first.0 + &second.0, Self::Both(first.1, second.1))
            }
            5..=6 => {
                let (first, second) = (inner(rng), inner(rng));
                let written = format!("(?:{}|{})", first.0, second.0);
                (written, Self::Either(first.1, second.1))
            }
            7 => {
                let flag = ["i", "s", "U", "U"][rng.usize(..4)];
                let flags = flags.replace(flag, "") + flag;
                let (written, part) = Self::random(rng, letters, depth - 1, &flags);
                return (format!("(?{flag}:{written})"), part);
            }
            _ => {
                let (written, body) = inner(rng);
                let (count, min, max) = COUNTS[rng.usize(..COUNTS.len())];
                let mark = ["", "?"][rng.usize(..2)];
                let is_lazy = mark.is_empty() == flags.contains('U') && max != Some(min);
                let repeat = Self::Repeat { body, min, max, is_lazy };
                (format!("(?:{written}){count}{mark}"), repeat)
            }
        };
        (written, Rc::new(part))
    }

    fn has_lazy(&self) -> bool {
        match self {
            Self::Atom(_) => false,
            Self::Both(a, b) | Self::Either(a, b) => a.has_lazy() || b.has_lazy(),
            Self::Repeat { body, is_lazy, .. } => *is_lazy || body.has_lazy(),
        }
    }
}

/// The groups keep `regex-syntax` from factoring alternatives, which changes their order.
impl Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Atom(atom) => write!(f, "{atom}"),
            Self::Both(first, second) => write!(f, "{first}{second}"),
            Self::Either(first, second) => write!(f, "(?:({first})|({second}))"),
            Self::Repeat { body, min, max, is_lazy } => {
                let max = max.map_or(String::new(), |max| max.to_string());
                let mark = if *is_lazy { "?" } else { "" };
                write!(f, "(?:{body}){{{min},{max}}}{mark}")
            }
        }
    }
}

/// Keeps each regex that it has compiled.
#[derive(Default)]
pub(super) struct Oracle(HashMap<(String, bool), (PikeVM, Cache)>);

impl Oracle {
    /// Where the first group of `regex` ends, in a match at the start of `text`.
    fn group_end(&mut self, regex: String, kind: MatchKind, text: &str) -> Option<usize> {
        let entry = self.0.entry((regex, kind == MatchKind::All));
        let (machine, cache) = entry.or_insert_with_key(|(regex, _)| {
            let config = PikeVM::config().match_kind(kind);
            let machine = PikeVM::builder().configure(config).build(regex);
            let machine = machine.expect("a valid regex");
            let cache = machine.create_cache();
            (machine, cache)
        });
        let mut groups = machine.create_captures();
        machine.captures(cache, Input::new(text).anchored(Anchored::Yes), &mut groups);
        Some(groups.get_group(1)?.end)
    }

    /// The longest start of `text` that `part` can spell, lazy or not.
    pub fn longest(&mut self, part: &Part, text: &str) -> Option<usize> {
        self.group_end(format!("({part})"), MatchKind::All, text)
    }

    /// Whether `match_len` can judge `part`. It cannot if a lazy part stands in a greedy loop whose
    /// rounds may be empty: it would leave the text to the next round for ever.
    pub fn knows(&mut self, part: &Part) -> bool {
        match part {
            Part::Atom(_) | Part::Repeat { is_lazy: true, .. } => true,
            Part::Both(a, b) | Part::Either(a, b) => self.knows(a) && self.knows(b),
            Part::Repeat { body, max, .. } => {
                let may_idle = max.is_none() && body.has_lazy() && self.longest(body, "").is_some();
                !may_idle && self.knows(body)
            }
        }
    }

    /// Tries every way through `part`, but lets a lazy repetition take only what it takes in the
    /// `regex` crate with the rest of the pattern after it.
    pub fn match_len(&mut self, part: &Rc<Part>, text: &str) -> Option<usize> {
        let longest = self.longest(part, text)?;
        if !part.has_lazy() {
            return Some(longest);
        }
        // Each way is an offset and the parts still to match, the last first.
        let (mut ways, mut seen, mut best) = (vec![(0, vec![part.clone()])], HashSet::new(), None);
        while let Some((at, mut rest)) = ways.pop() {
            if !seen.insert((at, rest.clone())) {
                continue;
            }
            let Some(next) = rest.pop() else {
                best = best.max(Some(at));
                continue;
            };
            let then = |parts: &[&Rc<Part>]| {
                let parts = parts.iter().rev().copied();
                (at, rest.iter().chain(parts).cloned().collect())
            };
            match &*next {
                Part::Atom(_) => {
                    ways.extend(self.longest(&next, &text[at..]).map(|len| (at + len, rest)))
                }
                Part::Both(first, second) => ways.push(then(&[first, second])),
                Part::Either(first, second) => ways.extend([then(&[first]), then(&[second])]),
                Part::Repeat { is_lazy: true, .. } => {
                    let after: String = rest.iter().rev().map(Rc::to_string).collect();
                    let regex = format!("({next}){after}");
                    let len = self.group_end(regex, MatchKind::LeftmostFirst, &text[at..]);
                    ways.extend(len.map(|len| (at + len, rest)));
                }
                Part::Repeat { body, min, max, .. } => {
                    ways.extend((*min == 0).then(|| then(&[])));
                    if *max != Some(0) {
                        let fewer = Rc::new(Part::Repeat {
                            body: body.clone(),
                            min: min.saturating_sub(1),
                            max: max.map(|max| max - 1),
                            is_lazy: false,
                        });
                        ways.push(then(&[body, &fewer]));
                    }
                }
            }
        }
        Some(best.expect("laziness never loses a match"))
    }
}
