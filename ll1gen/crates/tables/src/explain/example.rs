//! An input that shows a conflict.

use ll1gen_grammar::analysis::Shortest;
use ll1gen_grammar::{Grammar, Occurrence, TerminalId};

/// Two parses that agree up to the conflict point.
#[derive(Clone)]
pub(super) struct Example {
    /// The tokens and markers of each, in the order in which the parser meets them.
    pub derivations: [Vec<Occurrence>; 2],
    /// How many tokens come before the choice.
    pub point: usize,
    /// Whether both have the same tokens.
    pub ambiguous: bool,
}

/// Two different sentences show the difficulty best if they agree on a few symbols past the choice.
pub(super) const READS_SHOWN: usize = 3;

impl Example {
    pub fn tokens(&self, side: usize) -> impl Iterator<Item = &Occurrence> {
        self.derivations[side].iter().filter(|it| it.terminal().is_some())
    }

    /// The token at the conflict point.
    pub fn next_token(&self) -> TerminalId {
        self.tokens(0).nth(self.point).and_then(Occurrence::terminal).unwrap_or(TerminalId::END)
    }
}

/// Appends the shortest way to empty `stack`, whose top is last.
pub(super) fn complete(
    grammar: &Grammar,
    shortest: &Shortest,
    mut stack: Vec<Occurrence>,
    taken: &mut Vec<Occurrence>,
) {
    while let Some(top) = stack.pop() {
        match top.rule().and_then(|rule| shortest.production(rule)) {
            Some(production) => stack.extend(grammar.productions[production].rhs.iter().rev()),
            None => taken.push(top),
        }
    }
}
