//! Parses under a table that may have conflicts, by following every production in a cell.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ll1gen_grammar::analysis::{Analysis, Shortest};
use ll1gen_grammar::{Grammar, Occurrence, Symbol, TerminalId};

const MAX_STEPS: usize = 400_000;

/// The top is last.
type Stack = Vec<Occurrence>;

/// For a grammar with no left recursion. Each answer is `None` once the steps are spent.
pub(super) struct Parses<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    steps_left: usize,
}

impl<'a> Parses<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        Self { grammar, analysis, steps_left: MAX_STEPS }
    }

    pub fn count(&mut self, sentence: &[TerminalId]) -> Option<usize> {
        let stacks = self.after(sentence)?;
        Some(self.take(stacks, TerminalId::END)?.len())
    }

    /// The shortest sentence that starts with `prefix` and is wanted.
    pub fn find(
        &mut self,
        prefix: &[TerminalId],
        mut is_wanted: impl FnMut(&[TerminalId]) -> Option<bool>,
    ) -> Option<Vec<TerminalId>> {
        let shortest = Shortest::new(self.grammar);
        let (mut queue, mut nodes) = (BinaryHeap::new(), Vec::new());
        let mut found = vec![(prefix.to_vec(), self.after(prefix)?)];
        loop {
            for (tokens, stacks) in found.drain(..) {
                for stack in stacks {
                    let least = tokens.len() + shortest.of_sequence(&stack)?;
                    // Of equals the newest goes first, which is nearest to a whole sentence.
                    queue.push((Reverse(least), nodes.len()));
                    nodes.push((tokens.clone(), stack));
                }
            }
            let (tokens, stack) = std::mem::take(&mut nodes[queue.pop()?.1]);
            if stack.is_empty() && is_wanted(&tokens[..tokens.len() - 1])? {
                return Some(tokens[..tokens.len() - 1].to_vec());
            }
            let top_first: Vec<_> = stack.iter().rev().copied().collect();
            for token in self.analysis.firsts.of_sequence(&top_first).terminals.iter() {
                let stacks = self.take(vec![stack.clone()], token)?;
                found.push(([&tokens[..], &[token]].concat(), stacks));
            }
        }
    }

    fn after(&mut self, tokens: &[TerminalId]) -> Option<Vec<Stack>> {
        let start = |&entry| {
            let symbols = [Symbol::Terminal(TerminalId::END), Symbol::Rule(entry)];
            symbols.map(|it| Occurrence::new(it, Default::default())).to_vec()
        };
        let mut stacks = Vec::new();
        // An example belongs to one entry, and the first that fits will do.
        for stack in self.grammar.entries.iter().map(start) {
            if stacks.is_empty() {
                stacks =
                    (tokens.iter()).try_fold(vec![stack], |stacks, &it| self.take(stacks, it))?;
            }
        }
        Some(stacks)
    }

    fn take(&mut self, mut pending: Vec<Stack>, token: TerminalId) -> Option<Vec<Stack>> {
        let mut taken = Vec::new();
        while let Some(mut stack) = pending.pop() {
            self.steps_left = self.steps_left.checked_sub(1 + stack.len() / 8)?;
            match stack.pop().map(|item| item.symbol) {
                Some(Symbol::Rule(rule)) => {
                    for id in self.analysis.table.cell(self.grammar, rule, token) {
                        let rhs = self.grammar.productions[id].rhs.iter().rev();
                        let symbols = rhs.filter(|item| !item.is_marker());
                        pending.push(stack.iter().chain(symbols).copied().collect());
                    }
                }
                Some(Symbol::Terminal(wanted)) if wanted == token => taken.push(stack),
                _ => {}
            }
        }
        Some(taken)
    }
}
