//! Random grammars with tests and contextual tokens, and texts for them.

use std::fmt;

use fastrand::Rng;
use ll1gen_tests::random;

/// The second two are contextual.
pub const TOKENS: [&str; 6] = ["a", "b", "c", "d", "ab", "aba"];
pub const PLAIN: usize = 4;
const RULES: [char; 4] = ['S', 'A', 'B', 'C'];

#[derive(Clone, PartialEq)]
pub enum Symbol {
    Token(usize),
    Rule(usize),
    Test { is_required: bool, subject: Subject },
}

#[derive(Clone, PartialEq)]
pub enum Subject {
    Phrase(Vec<Symbol>),
    Newline,
    Adjacent,
    End,
}

#[derive(Clone)]
pub struct Alternative {
    pub rule: usize,
    /// What the order of tests implies, and the grammar does not spell.
    pub unless: Vec<Subject>,
    pub symbols: Vec<Symbol>,
}

pub struct Model {
    pub alternatives: Vec<Alternative>,
}

struct Dice {
    rng: Rng,
    rules: usize,
    tokens: Vec<usize>,
    has_phrases: bool,
}

impl Dice {
    fn new(seed: u64, rules: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let tokens = [&[0, 1][..], &[0, 1, 2], &[0, 1, 4], &[0, 1, 2, 4, 5]][rng.usize(..4)];
        Self { has_phrases: rng.u8(..4) > 0, rng, rules, tokens: tokens.to_vec() }
    }

    fn token(&mut self) -> Symbol {
        Symbol::Token(self.tokens[self.rng.usize(..self.tokens.len())])
    }

    fn symbol(&mut self) -> Symbol {
        match self.rng.u8(..5) {
            0 | 1 => Symbol::Rule(self.rng.usize(..self.rules)),
            _ => self.token(),
        }
    }

    /// A phrase starts with `head`, if there is one, so that it is often found.
    fn subject(&mut self, head: &[Symbol]) -> Subject {
        match self.rng.u8(..if self.has_phrases { 10 } else { 4 }) {
            0 => Subject::Newline,
            1 => Subject::Adjacent,
            2 if head.is_empty() => Subject::End,
            2 | 3 => Subject::Phrase(vec![self.token()]),
            _ => {
                let mut symbols = head[..self.rng.usize(..=head.len())].to_vec();
                symbols.extend((0..self.rng.usize(1..=2)).map(|_| self.symbol()));
                if self.rng.u8(..6) == 0 {
                    let test = Symbol::Test { is_required: false, subject: self.subject(&[]) };
                    symbols.insert(self.rng.usize(1..=symbols.len()), test);
                }
                Subject::Phrase(symbols)
            }
        }
    }
}

impl Model {
    /// Each alternative starts with a token. Where several share it, all but one have a test first.
    pub fn with_rivals(seed: u64) -> Self {
        let rules = 1 + seed as usize % 3;
        let mut dice = Dice::new(seed, rules);
        let mut alternatives = Vec::new();
        for rule in 0..rules {
            let mut firsts = Vec::new();
            for _ in 0..dice.rng.usize(2..=3) {
                let first = dice.token();
                if !firsts.contains(&first) {
                    firsts.push(first.clone());
                    alternatives.extend(rivals(&mut dice, rule, first));
                }
            }
        }
        Self { alternatives }
    }

    /// Any shape of rule, left-recursive or empty too, with no test yet.
    pub fn plain(seed: u64) -> Option<Self> {
        let grammar = Some(random::Grammar::random(seed)).filter(|it| it.is_reduced())?;
        let tokens = [[0, 1, 2, 3], [0, 4, 1, 2], [4, 0, 5, 1]][seed as usize % 3];
        let rule = |name| RULES.iter().position(|&it| it == name);
        let symbol = |name: char| match rule(name) {
            Some(rule) => Symbol::Rule(rule),
            None => Symbol::Token(tokens[name as usize - 'a' as usize]),
        };
        let alternatives = grammar.productions.iter().map(|(lhs, rhs)| Alternative {
            rule: rule(*lhs).expect("a rule"),
            unless: Vec::new(),
            symbols: rhs.chars().map(symbol).collect(),
        });
        Some(Self { alternatives: alternatives.collect() })
    }

    /// Puts in a few tests that forbid. Where there is no conflict, they only close ways.
    pub fn with_filters(mut self, seed: u64) -> Self {
        let mut dice = Dice::new(seed, self.rules());
        dice.tokens = self.tokens();
        for _ in 0..dice.rng.usize(1..=3).min(dice.tokens.len() * 3) {
            let chosen = dice.rng.usize(..self.alternatives.len());
            let symbols = &mut self.alternatives[chosen].symbols;
            let at = dice.rng.usize(..=symbols.len());
            let subject = dice.subject(&symbols[at..symbols.len().min(at + 1)]);
            symbols.insert(at, Symbol::Test { is_required: false, subject });
        }
        self
    }

    fn rules(&self) -> usize {
        self.alternatives.last().map_or(0, |it| it.rule + 1)
    }

    /// Those that the grammar names, in its tests too.
    pub fn tokens(&self) -> Vec<usize> {
        let rules: String = self.alternatives.iter().map(|it| spelt(&it.symbols)).collect();
        Vec::from_iter((0..TOKENS.len()).filter(|&it| rules.contains(&format!("{:?}", TOKENS[it]))))
    }

    /// Whether no test looks past the next token.
    pub fn is_short_sighted(&self) -> bool {
        self.alternatives.iter().flat_map(|it| &it.symbols).all(|symbol| match symbol {
            Symbol::Test { subject: Subject::Phrase(symbols), .. } => {
                matches!(symbols[..], [Symbol::Token(_)])
            }
            _ => true,
        })
    }

    /// Derivations that heed no test, some with a slip. Wide gaps make a phrase worth remembering.
    pub fn texts(&self, seed: u64) -> Vec<String> {
        let (mut rng, tokens) = (Rng::with_seed(seed), self.tokens());
        let mut texts = Vec::new();
        for round in 0..60 {
            let Some(mut sentence) = self.derive(&mut rng) else { continue };
            if round % 3 == 0 {
                let at = rng.usize(..=sentence.len());
                let end = sentence.len().min(at + rng.usize(..=1));
                sentence.splice(at..end, rng.choice(&tokens).copied().filter(|_| rng.bool()));
            }
            let wide = " ".repeat(if round % 2 == 0 { 40 } else { 1 });
            let mut gap = || ["", "", &wide, &wide, "\n"][rng.usize(..5)];
            let text: String = sentence.iter().map(|&it| gap().to_owned() + TOKENS[it]).collect();
            texts.push(text + gap());
        }
        texts.sort();
        texts.dedup();
        texts
    }

    fn derive(&self, rng: &mut Rng) -> Option<Vec<usize>> {
        let (mut pending, mut sentence) = (vec![&Symbol::Rule(0)], Vec::new());
        for _ in 0..50 {
            match pending.pop() {
                None => return Some(sentence).filter(|it| it.len() <= 14),
                Some(Symbol::Token(token)) => sentence.push(*token),
                Some(Symbol::Rule(rule)) => {
                    let ways =
                        Vec::from_iter(self.alternatives.iter().filter(|it| it.rule == *rule));
                    pending.extend(rng.choice(ways)?.symbols.iter().rev());
                }
                Some(Symbol::Test { .. }) => {}
            }
        }
        None
    }
}

/// Alternatives that start with `first`, the one with no test at any place among them.
fn rivals(dice: &mut Dice, rule: usize, first: Symbol) -> Vec<Alternative> {
    let (mut all, mut unless) = (Vec::new(), Vec::new());
    let tested = [0, 1, 1, 2][dice.rng.usize(..4)];
    for index in 0..=tested {
        let mut symbols = vec![first.clone()];
        symbols.extend((0..dice.rng.usize(..=3)).map(|_| dice.symbol()));
        let subject = dice.subject(&symbols);
        if dice.rng.u8(..6) == 0 {
            let test = Symbol::Test { is_required: dice.rng.bool(), subject: dice.subject(&[]) };
            symbols.insert(dice.rng.usize(1..=symbols.len()), test);
        }
        if index == tested {
            all.insert(dice.rng.usize(..=all.len()), Alternative { rule, unless, symbols });
            break;
        } else if !unless.contains(&subject) {
            symbols.insert(0, Symbol::Test { is_required: true, subject: subject.clone() });
            all.push(Alternative { rule, unless: unless.clone(), symbols });
            unless.push(subject);
        }
    }
    all
}

fn spelt(symbols: &[Symbol]) -> String {
    let words = symbols.iter().map(|symbol| match symbol {
        Symbol::Token(token) => format!("{:?}", TOKENS[*token]),
        Symbol::Rule(rule) => RULES[*rule].to_ascii_lowercase().to_string(),
        Symbol::Test { is_required, subject } => {
            let subject = match subject {
                Subject::Phrase(symbols) => format!("({})", spelt(symbols)),
                Subject::Newline => "%newline".to_owned(),
                Subject::Adjacent => "%adjacent".to_owned(),
                Subject::End => "%end".to_owned(),
            };
            format!("{}{subject}", if *is_required { '&' } else { '!' })
        }
    });
    Vec::from_iter(words).join(" ")
}

/// Each alternative has its number for a label, and logs that.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "%param log: &mut Vec<usize>\n%skip /\\s+/")?;
        for token in self.tokens().into_iter().filter(|&it| it >= PLAIN) {
            writeln!(f, "%contextual {:?}", TOKENS[token])?;
        }
        let numbered = Vec::from_iter(self.alternatives.iter().enumerate());
        for ways in numbered.chunk_by(|a, b| a.1.rule == b.1.rule) {
            let name = spelt(&[Symbol::Rule(ways[0].1.rule)]);
            let ways = ways.iter().map(|(number, way)| {
                format!("{} #N{number} {{ log.push({number}) }}", spelt(&way.symbols))
            });
            let public = if name == "s" { "pub " } else { "" };
            writeln!(f, "{public}{name}: () = {} ;", Vec::from_iter(ways).join("\n    | "))?;
        }
        Ok(())
    }
}
