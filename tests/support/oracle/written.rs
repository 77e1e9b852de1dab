//! Seeded grammars that use the whole notation, and their text.
//!
//! Each token is one letter. `a` to `c` are literals, `n` is a declared token, and `k` is a literal
//! that `n` also matches, and in some grammars a soft keyword.

use std::fmt;

use fastrand::Rng;

use crate::random;

pub(super) const RULE_NAMES: [char; 4] = ['S', 'A', 'B', 'C'];

const PRELUDE: &str = r#"%{
pub struct V<const TYPE: u8>(String);
impl<const TYPE: u8> std::fmt::Debug for V<TYPE> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.write_str(&self.0) }
}
fn note<const TYPE: u8>(log: &mut Vec<String>, what: String, values: &[&dyn std::fmt::Debug]) -> V<TYPE> {
    log.push(format!("{what}{values:?}"));
    V(format!("v{}", log.len()))
}
%}
"#;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Part {
    Token(char),
    Rule(usize),
    Group(Vec<Vec<Part>>),
    Optional(Box<Part>),
    List { item: Box<Part>, separator: Option<char>, may_be_empty: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Plain,
    WithSpan,
    Fallible,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Alternative {
    pub parts: Vec<Part>,
    /// The positions of the parts that have a binding.
    pub bound: Vec<usize>,
    pub label: Option<char>,
    pub action: Option<Action>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rule {
    pub is_hidden: bool,
    /// Which of two types it has, if any.
    pub ty: Option<u8>,
    pub alternatives: Vec<Alternative>,
}

/// Prints as a `.ll1` file whose entry rule is `S`.
#[derive(Clone, Debug)]
pub struct Written {
    pub(super) rules: Vec<Rule>,
    pub(super) has_soft_keyword: bool,
    /// The same rules in textbook notation, to print in their place.
    textbook: Option<String>,
}

impl Part {
    pub(super) fn is_only_literals(&self) -> bool {
        match self {
            Self::Token(letter) => *letter != 'n',
            Self::Rule(_) => false,
            Self::Group(choices) => choices.iter().flatten().all(Self::is_only_literals),
            Self::Optional(item) | Self::List { item, .. } => item.is_only_literals(),
        }
    }

    /// Whether the alternatives of each group are sure to have one type.
    fn can_be_bound(&self) -> bool {
        match self {
            Self::Token(_) | Self::Rule(_) => true,
            Self::Group(choices) => match &choices[..] {
                [only] => only.iter().all(Self::can_be_bound),
                _ => choices.iter().all(|it| matches!(it[..], [Self::Token(_)])),
            },
            Self::Optional(item) | Self::List { item, .. } => item.can_be_bound(),
        }
    }
}

struct Chooser {
    rng: Rng,
    rules: usize,
    letters: &'static [char],
}

impl Chooser {
    fn letter(&mut self) -> char {
        self.letters[self.rng.usize(..self.letters.len())]
    }

    fn part(&mut self, depth: usize) -> Part {
        match self.rng.usize(..if depth < 2 { 16 } else { 11 }) {
            0..=7 => Part::Token(self.letter()),
            8..=10 => Part::Rule(self.rng.usize(..self.rules)),
            11 => self.group(depth),
            12..=13 => Part::Optional(self.operand(depth)),
            _ => Part::List {
                item: self.operand(depth),
                separator: self.rng.bool().then(|| self.letter()),
                may_be_empty: self.rng.bool(),
            },
        }
    }

    fn group(&mut self, depth: usize) -> Part {
        let choices = (0..self.rng.usize(1..=2)).map(|_| {
            let len = self.rng.usize(1..=2);
            (0..len).map(|_| self.part(depth + 1)).collect()
        });
        Part::Group(choices.collect())
    }

    fn operand(&mut self, depth: usize) -> Box<Part> {
        Box::new(match self.rng.u8(..3) {
            0 => self.group(depth),
            _ => self.part(2),
        })
    }

    /// Often left-recursive, or like the start of an earlier one, so that it needs rewriting.
    fn parts(&mut self, rule: usize, earlier: &[Vec<Part>]) -> Vec<Part> {
        let mut parts = match (self.rng.u8(..8), self.rng.choice(earlier)) {
            (0, _) => vec![Part::Rule(rule), Part::Token(self.letter())],
            (1, _) => vec![Part::Rule(self.rng.usize(..self.rules))],
            (2..=3, Some(model)) => model[..self.rng.usize(..=model.len())].to_vec(),
            _ => Vec::new(),
        };
        let more = self.rng.usize(..=if parts.is_empty() { 3 } else { 2 });
        parts.extend((0..more).map(|_| self.part(0)));
        parts
    }

    fn decorate(&mut self, rules: &mut [Rule]) {
        for (index, rule) in rules.iter_mut().enumerate() {
            rule.is_hidden = index > 0 && self.rng.u8(..4) == 0;
            rule.ty = [None, Some(0), Some(0), Some(1)][self.rng.usize(..4)];
        }
        let types: Vec<_> = rules.iter().map(|rule| rule.ty).collect();
        let mut labels = '0'..='9';
        for rule in rules {
            for alternative in &mut rule.alternatives {
                let parts = &alternative.parts;
                let valued: Vec<_> = parts.iter().filter(|it| !it.is_only_literals()).collect();
                let passes_value = matches!(valued[..], [Part::Rule(it)] if types[*it] == rule.ty);
                let needs_action = rule.ty.is_some() && !passes_value;
                let actions = [Action::Plain, Action::WithSpan, Action::WithSpan, Action::Fallible];
                alternative.action =
                    (self.rng.choice(actions)).filter(|_| needs_action || self.rng.bool());
                alternative.label = (self.rng.u8(..4) == 0).then(|| labels.next()).flatten();
                if alternative.action.is_some() {
                    let bound = (0..parts.len()).filter(|&at| parts[at].can_be_bound());
                    alternative.bound = bound.filter(|_| self.rng.u8(..4) > 0).collect();
                }
            }
        }
    }
}

impl Written {
    /// It may be ambiguous, cyclic, unreachable or unproductive.
    pub fn full(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let has_soft_keyword = rng.u8(..4) == 0;
        let mut chooser = Chooser {
            rules: rng.usize(1..=4),
            letters: &['a', 'b', 'c', 'n', 'k'][if has_soft_keyword { 1..5 } else { 0..4 }],
            rng,
        };
        let mut rules = vec![Rule::default(); chooser.rules];
        let mut earlier = Vec::new();
        for (index, rule) in rules.iter_mut().enumerate() {
            for _ in 0..chooser.rng.usize(1..=3) {
                let parts = chooser.parts(index, &earlier);
                earlier.push(parts.clone());
                rule.alternatives.push(Alternative { parts, ..Alternative::default() });
            }
        }
        chooser.decorate(&mut rules);
        Self { rules, has_soft_keyword, textbook: None }
    }

    /// Plain BNF in textbook notation.
    pub fn plain(seed: u64) -> Self {
        let mut grammar = random::Grammar::random(seed);
        let mut rules = Vec::new();
        for (lhs, rhs) in &mut grammar.productions {
            *rhs = rhs.replace('d', "n");
            let rule = |name| RULE_NAMES.iter().position(|&it| it == name);
            let parts = rhs.chars().map(|it| rule(it).map_or(Part::Token(it), Part::Rule));
            let index = rule(*lhs).expect("a rule's name");
            rules.resize(index + 1, Rule::default());
            rules[index]
                .alternatives
                .push(Alternative { parts: parts.collect(), ..Alternative::default() });
        }
        Self { rules, has_soft_keyword: false, textbook: Some(grammar.to_string()) }
    }

    /// Plain BNF in full notation, with types, actions and labels.
    pub fn plain_with_actions(seed: u64) -> Self {
        let mut written = Self { textbook: None, ..Self::plain(seed) };
        let mut chooser =
            Chooser { rng: Rng::with_seed(seed), rules: written.rules.len(), letters: &[] };
        chooser.decorate(&mut written.rules);
        written
    }

    /// One of the kinds above, by turns.
    pub fn any(seed: u64) -> Self {
        match seed % 4 {
            0 => Self::plain(seed),
            1 => Self::plain_with_actions(seed),
            _ => Self::full(seed),
        }
    }

    /// The source of a probe for [`Batch`](crate::Batch), whose answers `Oracle` can judge.
    pub fn probe() -> String {
        [
            crate::Batch::TREE_CHECKS,
            include_str!("../batch/included/transcript.rs"),
            include_str!("../batch/included/random.rs"),
        ]
        .concat()
    }

    fn rule_name(&self, rule: usize) -> String {
        let prefix = if self.rules[rule].is_hidden { "_" } else { "" };
        format!("{prefix}{}", RULE_NAMES[rule])
    }

    fn part_text(&self, part: &Part) -> String {
        match part {
            Part::Token('n') => "NAME".to_owned(),
            Part::Token(letter) => format!("\"{letter}\""),
            Part::Rule(rule) => self.rule_name(*rule),
            Part::Group(choices) => {
                let sequence = |parts: &Vec<Part>| {
                    Vec::from_iter(parts.iter().map(|it| self.part_text(it))).join(" ")
                };
                format!("({})", Vec::from_iter(choices.iter().map(sequence)).join(" | "))
            }
            Part::Optional(item) => format!("{}?", self.part_text(item)),
            Part::List { item, separator, may_be_empty } => {
                let (item, sign) = (self.part_text(item), if *may_be_empty { '*' } else { '+' });
                match separator {
                    Some(it) => {
                        format!("{item} {sign}{sign} {}", self.part_text(&Part::Token(*it)))
                    }
                    None => format!("{item}{sign}"),
                }
            }
        }
    }

    fn alternative_text(&self, rule: usize, index: usize) -> String {
        let alternative = &self.rules[rule].alternatives[index];
        let mut words = Vec::new();
        for (at, part) in alternative.parts.iter().enumerate() {
            words.push(match alternative.bound.contains(&at) {
                true => format!("x{at}:{}", self.part_text(part)),
                false => self.part_text(part),
            });
        }
        words.extend(alternative.label.map(|digit| format!("#l{digit}")));
        words.extend(alternative.action.map(|action| {
            let values: String = alternative.bound.iter().map(|at| format!("&x{at}, ")).collect();
            let name = action_name(rule, index);
            let (check, what) = match action {
                Action::Plain => ("", format!("{name:?}.into()")),
                Action::WithSpan => ("", format!("format!(\"{name}@{{:?}}\", span)")),
                Action::Fallible => ("if fails { Err(\"no\")? } ", format!("{name:?}.into()")),
            };
            let ty = self.rules[rule].ty;
            let end = if ty.is_some() { "" } else { ";" };
            format!("{{ {check}note::<{}>(log, {what}, &[{values}]){end} }}", ty.unwrap_or(0))
        }));
        words.join(" ")
    }
}

pub(super) fn action_name(rule: usize, alternative: usize) -> String {
    format!("{}{alternative}", RULE_NAMES[rule])
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("%param log: &mut Vec<String>\n%param fails: bool\n%skip COMMENT /#/\n")?;
        if let Some(rules) = &self.textbook {
            return f.write_str(rules);
        }
        write!(f, "{PRELUDE}%skip / +/\n%token NAME /[nk]/ as \"`n`\"\n")?;
        if self.has_soft_keyword {
            f.write_str("%soft NAME \"k\"\n")?;
        }
        for (index, rule) in self.rules.iter().enumerate() {
            let ty = rule.ty.map(|ty| format!(": V<{ty}>")).unwrap_or_default();
            let alternatives =
                (0..rule.alternatives.len()).map(|at| self.alternative_text(index, at));
            let alternatives = Vec::from_iter(alternatives).join("\n  | ");
            writeln!(f, "{}{ty}\n  = {alternatives} ;", self.rule_name(index))?;
        }
        Ok(())
    }
}
