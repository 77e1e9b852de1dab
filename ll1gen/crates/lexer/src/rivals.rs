//! Tokens that do not always compete: contextual ones, and those with `unless_before`.
//!
//! Each such *rival* gets a start state of its own, and so do all its mode's other tokens together.
//! The lexer walks from those that compete at a place, and keeps the longest match. For `">"` and a
//! contextual `">>"` that is one start for each. The mode's own start, which the compiled lexer
//! follows, has all but the contextual tokens.

use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::{Grammar, Id, IdVec, ModeId, Pattern, TerminalId, TokenRule};

use crate::nfa::{Nfa, NodeId};
use crate::{Dfa, StateId, TokenRuleId, pattern, place};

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
                let (terminal, scan, change, unless_before) = (TerminalId::INVALID, None, None, None);
                let id = rules.push(TokenRule { terminal, pattern, scan, change, unless_before, span });
                let span = place(grammar, &rules[id]);
                let pattern = pattern::compile(&rules[id].pattern, span)?;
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
