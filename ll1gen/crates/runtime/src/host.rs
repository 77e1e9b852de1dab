//! The tables as plain data, for the interpreter. A generated file has the same names and methods,
//! written out as enums and matches.

use std::cell::Cell;

use super::step::{Closing, Operand, Question, Shape, Step};
use super::tokens::{Lexeme, ModeChange, Rival};

pub type ActionError = std::convert::Infallible;
pub type LexState = u16;

/// Narrow, as is [`NodeKind`]: a tree holds one for each of its nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TokenKind(pub u16);

// Spelt like the variants of the generated enum.
#[allow(non_upper_case_globals)]
impl TokenKind {
    pub const EndOfInput: Self = Self(0);
    pub const Invalid: Self = Self(1);
    pub const Skipped: Self = Self(2);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Token(TokenKind),
    Error,
    /// The index of the alternative's reduction.
    Phrase(u16),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rule(pub u32);

impl Rule {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reduction(pub u32);

/// Only generated parsers have compiled loops.
#[derive(Clone, Copy)]
pub enum State {
    Accept,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mode(pub usize);

#[allow(non_upper_case_globals)]
impl Mode {
    pub const Main: Self = Self(0);
}

/// The token whose `scan` function it would be.
#[derive(Clone, Copy)]
pub struct Scanner(pub TokenKind);

pub struct TokenData {
    pub name: String,
    pub literal: Option<String>,
    pub is_skipped: bool,
    pub closer: Option<TokenKind>,
    pub stands_for: Option<TokenKind>,
}

pub struct StateData {
    /// The next state for each class of characters that has one, in order.
    pub edges: Vec<(usize, LexState)>,
    /// An index into `Tables::lexemes`.
    pub accepts: Option<usize>,
    pub inside: Option<TokenKind>,
}

pub struct LexemeData {
    pub kind: TokenKind,
    pub change: Option<ModeChange>,
    pub scan: Option<Scanner>,
    pub exact_keywords: std::collections::HashMap<String, TokenKind>,
    /// By their spelling in lower case.
    pub caseless_keywords: std::collections::HashMap<String, TokenKind>,
}

pub struct RuleData {
    /// The index of the production for each lookahead that has one, in order.
    pub row: Vec<(TokenKind, usize)>,
    /// The production on any other lookahead, but for those listed, in order.
    pub otherwise: Option<(usize, Vec<TokenKind>)>,
    /// For a branch, the production for each outcome.
    pub arms: Vec<(Rule, usize)>,
    pub is_outcome: bool,
    /// With the production for the answer yes.
    pub question: Option<(Question, usize)>,
    pub shortest: usize,
    pub phrase: Option<(String, Rule)>,
    /// Some of the tokens that start it, and what to call those.
    pub words: Vec<(Vec<TokenKind>, Vec<String>)>,
}

#[derive(Default)]
pub struct Tables {
    pub kinds: Vec<TokenKind>,
    pub tokens: Vec<TokenData>,
    /// Where each run of characters starts, and its class.
    pub classes: Vec<(char, usize)>,
    pub first_states: Vec<LexState>,
    pub states: Vec<StateData>,
    pub lexemes: Vec<LexemeData>,
    pub rules: Vec<RuleData>,
    pub has_outcomes: bool,
    pub has_context: bool,
    pub asks_rust: bool,
    /// For each mode, what [`contest`](Self::contest) gives.
    pub contests: Vec<(LexState, Vec<Rival>, Vec<TokenKind>)>,
    pub productions: Vec<Vec<Step>>,
    pub shapes: Vec<(Closing, Vec<Operand>, Vec<Operand>)>,
    /// A token that needed the user's Rust, and how much input was left at its start.
    pub scan_wanted: Cell<Option<(TokenKind, usize)>>,
}

impl Tables {
    pub fn token_kinds(&self) -> &[TokenKind] {
        &self.kinds
    }

    pub fn token_name(&self, kind: TokenKind) -> &str {
        &self.tokens[kind.index()].name
    }

    pub fn literal(&self, kind: TokenKind) -> Option<&str> {
        self.tokens[kind.index()].literal.as_deref()
    }

    pub fn is_skipped(&self, kind: TokenKind) -> bool {
        self.tokens[kind.index()].is_skipped
    }

    pub fn closer(&self, kind: TokenKind) -> Option<TokenKind> {
        self.tokens[kind.index()].closer
    }

    pub fn stands_for(&self, kind: TokenKind) -> Option<TokenKind> {
        self.tokens[kind.index()].stands_for
    }

    /// Nothing is compiled here.
    pub fn quick_token(&self, _: Mode, _: &[u8], _: usize) -> Option<(TokenKind, usize)> {
        None
    }

    pub fn blank(&self, _: Mode, _: &[u8], _: usize) -> Option<(TokenKind, usize)> {
        None
    }

    pub fn first_state(&self, mode: Mode) -> LexState {
        self.first_states[mode.0]
    }

    fn state(&self, state: LexState) -> &StateData {
        &self.states[usize::from(state)]
    }

    pub fn next_state(&self, state: LexState, letter: char) -> Option<LexState> {
        let class = self.classes[self.classes.partition_point(|run| run.0 <= letter) - 1].1;
        let edges = &self.state(state).edges;
        Some(edges[edges.binary_search_by_key(&class, |edge| edge.0).ok()?].1)
    }

    pub fn accepts(&self, state: LexState) -> bool {
        self.state(state).accepts.is_some()
    }

    pub fn inside(&self, state: LexState) -> Option<TokenKind> {
        self.state(state).inside
    }

    pub fn lexeme(&self, state: LexState, text: &str) -> Lexeme {
        let data = &self.lexemes[self.state(state).accepts.unwrap_or_default()];
        let caseless = &data.caseless_keywords;
        let any_case =
            || (!caseless.is_empty()).then(|| caseless.get(&text.to_ascii_lowercase()))?;
        let keyword = data.exact_keywords.get(text).or_else(any_case);
        Lexeme { kind: *keyword.unwrap_or(&data.kind), change: data.change, scan: data.scan }
    }

    pub fn scan(&self, scanner: Scanner, rest: &str) -> Option<usize> {
        self.scan_wanted.set(Some((scanner.0, rest.len())));
        None
    }

    pub fn production(&self, rule: Rule, lookahead: TokenKind) -> Option<usize> {
        let RuleData { row, otherwise, .. } = &self.rules[rule.index()];
        match (row.binary_search_by_key(&lookahead.0, |cell| cell.0.0), otherwise) {
            (Ok(at), _) => Some(row[at].1),
            (_, Some((production, errors))) if !errors.contains(&lookahead) => Some(*production),
            _ => None,
        }
    }

    pub fn has_outcomes(&self) -> bool {
        self.has_outcomes
    }

    pub fn has_context(&self) -> bool {
        self.has_context
    }

    pub fn asks_rust(&self) -> bool {
        self.asks_rust
    }

    pub fn question(&self, rule: Rule) -> Option<(Question, &[Step])> {
        self.rules[rule.index()]
            .question
            .map(|(question, yes)| (question, &self.productions[yes][..]))
    }

    /// If the mode has rivals: the start for its other tokens, the rivals, and who wins a tie.
    pub fn contest(&self, mode: Mode) -> Option<(LexState, &[Rival], &[TokenKind])> {
        let (others, rivals, ranks) = &self.contests[mode.0];
        (!rivals.is_empty()).then_some((*others, rivals, ranks))
    }

    /// Nothing is compiled here, so the table looks at every byte.
    pub fn is_contested(&self, _: u8) -> bool {
        true
    }

    pub fn steps(&self, _: State) -> &[Step] {
        &[Step::Take(TokenKind::EndOfInput)]
    }

    pub fn arm(&self, rule: Rule, outcome: Option<Rule>) -> Option<usize> {
        let arms = &self.rules[rule.index()].arms;
        Some(arms.iter().find(|arm| Some(arm.0) == outcome).or(arms.last())?.1)
    }

    pub fn by_outcome(&self, rule: Rule, outcome: &mut Option<Rule>) -> Option<&[Step]> {
        if self.rules[rule.index()].is_outcome {
            *outcome = Some(rule);
            return Some(&[]);
        }
        Some(&self.productions[self.arm(rule, *outcome)?])
    }

    pub fn predict(&self, rule: Rule, lookahead: TokenKind) -> Option<&[Step]> {
        Some(&self.productions[self.production(rule, lookahead)?])
    }

    pub fn shortest(&self, rule: Rule) -> &[Step] {
        &self.productions[self.rules[rule.index()].shortest]
    }

    pub fn phrase(&self, rule: Rule) -> Option<(&str, Rule)> {
        self.rules[rule.index()].phrase.as_ref().map(|(words, rule)| (words.as_str(), *rule))
    }

    pub fn rule_words(&self, rule: Rule, lookahead: TokenKind) -> Option<Vec<&str>> {
        let mut all = self.rules[rule.index()].words.iter();
        let (_, words) = all.find(|(kinds, _)| kinds.contains(&lookahead))?;
        Some(words.iter().map(String::as_str).collect())
    }

    pub fn shape(&self, reduction: Reduction) -> Shape<'_> {
        let (closing, operands, later) = &self.shapes[reduction.0 as usize];
        Shape(*closing, operands, later)
    }
}
