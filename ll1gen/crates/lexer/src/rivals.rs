//! Tokens that do not always compete: contextual ones, and those with `unless_before`.
//!
//! Each such *rival* gets a start state of its own, and so do all its mode's other tokens together.
//! The lexer walks from those that compete at a place, and keeps the longest match. For `">"` and a
//! contextual `">>"` that is one start for each. The mode's own start, which the compiled lexer
//! follows, has all but the contextual tokens.

use std::collections::HashSet;

use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{Grammar, Id, IdVec, ModeId, Pattern, TerminalId, TokenRule};

use crate::nfa::{Nfa, NodeId};
use crate::{Dfa, Lexer, StateId, TokenRuleId, pattern, place};

/// Of states, in the search for what a pattern hides.
const MAX_PAIRS: usize = 100_000;

/// What competes in one mode. Starts are numbered as the DFA's are.
#[derive(Clone, Debug)]
pub struct Contest {
    others: ModeId,
    /// The winner of a tie first.
    pub rivals: Vec<Rival>,
    /// All the mode's tokens, in the same order.
    pub ranks: Vec<TerminalId>,
}

#[derive(Clone, Debug)]
pub struct Rival {
    pub rule: TokenRuleId,
    start: ModeId,
    unless_before: Option<ModeId>,
}

impl Rival {
    pub fn start(&self, dfa: &Dfa) -> StateId {
        dfa.starts[self.start.index()]
    }

    /// The start of that pattern.
    pub fn unless_before(&self, dfa: &Dfa) -> Option<StateId> {
        Some(dfa.starts[self.unless_before?.index()])
    }
}

impl Contest {
    /// The start for the tokens that always compete.
    pub fn others(&self, dfa: &Dfa) -> StateId {
        dfa.starts[self.others.index()]
    }

    /// Adds the starts. `own` are the mode's rules in order, each with its first node.
    pub(super) fn new(
        grammar: &Grammar,
        mode: ModeId,
        own: &[(TokenRuleId, NodeId)],
        nfa: &mut Nfa,
        rules: &mut IdVec<TokenRuleId, TokenRule>,
    ) -> Result<Self, Box<Diagnostic>> {
        let ranks = own.iter().map(|it| rules[it.0].terminal).collect();
        let (mut rivals, mut others) = (Vec::new(), Vec::new());
        for &(rule, node) in own {
            let TokenRule { terminal, unless_before, span, .. } = rules[rule].clone();
            let is_contextual = grammar.terminals[terminal].is_contextual;
            nfa.starts[mode].extend((!is_contextual).then_some(node));
            if !is_contextual && unless_before.is_none() {
                others.push(node);
                continue;
            }
            let add = |pattern: Pattern| {
                let (terminal, scan, change, unless_before) =
                    (TerminalId::INVALID, None, None, None);
                let id =
                    rules.push(TokenRule { terminal, pattern, scan, change, unless_before, span });
                let span = place(grammar, &rules[id]);
                let pattern = pattern::compile(&rules[id].pattern, grammar.code.input, span)?;
                let node = nfa.add(id, &pattern).map_err(|limit| limit.at(span))?;
                Ok::<_, Box<Diagnostic>>(nfa.starts.push(vec![node]))
            };
            let unless_before = unless_before.map(add).transpose()?;
            rivals.push(Rival { rule, start: nfa.starts.push(vec![node]), unless_before });
        }
        let others = if rivals.is_empty() { mode } else { nfa.starts.push(others) };
        Ok(Self { others, rivals, ranks })
    }
}

impl Lexer {
    /// Each contextual token, with what its text would otherwise start with: all the tokens of a
    /// literal, and any first token of a pattern.
    pub fn hidden_tokens(&self, grammar: &Grammar) -> Vec<(TerminalId, Vec<TerminalId>)> {
        let mut hidden = Set::new();
        for (mode, contest) in self.contests.enumerate() {
            for rival in &contest.rivals {
                let (TokenRule { terminal, pattern, .. }, start) =
                    (&self.rules[rival.rule], self.start(mode));
                let readings = match pattern {
                    _ if !grammar.terminals[*terminal].is_contextual => continue,
                    Pattern::Literal(literal) => {
                        Vec::from_iter(self.tokens_of(start, &literal.text))
                    }
                    Pattern::Regex { .. } => self.first_tokens([start, rival.start(&self.dfa)]),
                };
                hidden.extend(readings.into_iter().map(|it| (*terminal, it)));
            }
        }
        Vec::from_iter(hidden)
    }

    fn tokens_of(&self, start: StateId, mut text: &str) -> Option<Vec<TerminalId>> {
        let mut tokens = Vec::new();
        while !text.is_empty() {
            let states = text.char_indices().scan(start, |state, (at, letter)| {
                *state = self.dfa.states[*state].next(self.dfa.alphabet.class_of(letter))?;
                Some((at + letter.len_utf8(), self.dfa.states[*state].accepts))
            });
            let (len, rule) = states.filter_map(|(len, rule)| Some((len, rule?))).last()?;
            tokens.push(self.rules[rule].terminal);
            text = &text[len..];
        }
        Some(tokens)
    }

    /// The tokens from the first state that can be the start of one from the second.
    fn first_tokens(&self, starts: [StateId; 2]) -> Vec<Vec<TerminalId>> {
        let (mut pending, mut seen, mut found) = (vec![starts], HashSet::new(), Vec::new());
        while let Some([ours, theirs]) = pending.pop().map(|it| it.map(|it| &self.dfa.states[it])) {
            found.extend(ours.accepts.map(|rule| vec![self.rules[rule].terminal]));
            let both =
                ours.edges.iter().filter_map(|&(class, next)| Some([next, theirs.next(class)?]));
            pending.extend(both.filter(|&it| seen.len() < MAX_PAIRS && seen.insert(it)));
        }
        found
    }
}
