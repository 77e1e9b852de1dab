//! Tries a fix before it is shown: edits the grammar's text as the user would, and looks again.

use ll1gen_grammar::diagnostic::{self, Source, Span};
use ll1gen_grammar::ordered::{Set, Sort};
use ll1gen_grammar::{Grammar, TerminalId};

use super::causes::{Signature, causes};
use super::in_states::Search;
use crate::messages::Advice;
use crate::states::{Stacks, States};
use crate::top_down::rewritten_table;

/// Each builds all the states again.
const MAX_TRIALS: usize = 24;
const STEPS_TO_PARSE: usize = 1_000_000;

/// A grammar's text, and how to read it again after an edit.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub source: &'a Source,
    pub read: fn(&Source) -> Option<Grammar>,
}

/// Advice that comes down to putting text into the grammar.
pub(super) struct Fix {
    pub advice: Advice,
    /// What to insert at each offset; past the end of the file for a new line there.
    pub insertions: Vec<(usize, String)>,
}

impl Fix {
    pub fn as_edit(&self, may_lose: bool) -> diagnostic::Fix {
        let title = match &self.advice {
            Advice::Greedy { token: text, .. } | Advice::GreedyPhrase { phrase: text, .. } => {
                format!("Mark `{text}` as `%greedy`")
            }
            Advice::Test { test, .. } => format!("Add the test `{test}`"),
            _ => format!(
                "Add `{}`",
                Vec::from_iter(self.insertions.last().iter().flat_map(|it| it.1.trim().lines()))
                    .join("`, `")
            ),
        };
        let edit = |(offset, text): &(usize, String)| {
            let offset = (*offset).min(Source::MAX_BYTES + 1);
            (Span::new(offset, offset), text.clone())
        };
        diagnostic::Fix { title, edits: self.insertions.iter().map(edit).collect(), may_lose }
    }
}

/// What comes of a fix that works.
pub(super) struct Effect {
    /// The conflicts that are still there.
    pub remaining: Set<Signature>,
    /// A sentence that is then an error.
    pub lost: Option<Vec<TerminalId>>,
}

pub(super) struct Fixer<'a> {
    pub text: Text<'a>,
    states: &'a States,
    search: Search<'a>,
    trials_left: usize,
    further_trials_left: usize,
    /// Of all trials together, so that a large grammar gets fewer.
    steps: usize,
}

impl<'a> Fixer<'a> {
    pub fn new(text: Text<'a>, states: &'a States) -> Self {
        Self {
            text,
            states,
            search: Search::new(states),
            trials_left: MAX_TRIALS,
            further_trials_left: MAX_TRIALS / 2,
            steps: 0,
        }
    }

    /// `None` unless `works` says so of what remains. `prefix` leads through the conflict, and
    /// without one no lost sentence is looked for.
    pub fn try_fix(
        &mut self,
        fix: &Fix,
        prefix: &[TerminalId],
        works: impl Fn(&Set<Signature>) -> bool,
    ) -> Option<Effect> {
        self.trials_left = self.trials_left.checked_sub(1)?;
        self.effect(fix, prefix, works)
    }

    /// As `try_fix`, for the fixes that are tried last, which must not use up the others' trials.
    pub fn try_further_fix(
        &mut self,
        fix: &Fix,
        prefix: &[TerminalId],
        works: impl Fn(&Set<Signature>) -> bool,
    ) -> Option<Effect> {
        self.further_trials_left = self.further_trials_left.checked_sub(1)?;
        self.effect(fix, prefix, works)
    }

    fn effect(
        &mut self,
        fix: &Fix,
        prefix: &[TerminalId],
        works: impl Fn(&Set<Signature>) -> bool,
    ) -> Option<Effect> {
        let mut insertions = fix.insertions.clone();
        insertions.order_by_key(|it| std::cmp::Reverse(it.0));
        let mut text = self.text.source.text.clone();
        for (offset, insertion) in insertions {
            text.insert_str(offset.min(text.len()), &insertion);
        }
        let edited = (self.text.read)(&self.text.source.with_text(&text))?;
        let budget = self.states.hardest_peek.after_edit();
        let fixed = crate::top_down::settled_states(&edited, budget, &mut self.steps)?;
        let remaining = causes(&fixed).iter().flat_map(|it| it.signatures(&fixed)).collect();
        // A mark can let the rewriter settle what the states cannot.
        let (remaining, table) = match works(&remaining) {
            true => (remaining, None),
            false => (Set::new(), Some(rewritten_table(&edited)?)),
        };

        // A new line may have brought in a token earlier, and so changed the ids.
        let renumbered = |&token: &TerminalId| {
            let old = &self.states.bnf.grammar.terminals[token];
            let mut terminals = fixed.bnf.grammar.terminals.enumerate();
            terminals
                .find(|it| (&it.1.name, &it.1.literal) == (&old.name, &old.literal))
                .map_or(token, |it| it.0)
        };
        let mut stacks = Stacks::new(&fixed, None, STEPS_TO_PARSE);
        let is_lost = |sentence: &[TerminalId]| {
            if let Some(table) = &table {
                return !table.accepts(&Vec::from_iter(sentence.iter().map(renumbered)));
            }
            let starts = fixed
                .bnf
                .grammar
                .entries
                .iter()
                .map(|it| Some(stacks.push(None, fixed.starts[it])))
                .collect();
            let tokens = sentence.iter().map(renumbered).chain([TerminalId::END]);
            let ends: Vec<_> =
                tokens.fold(starts, |before: Vec<_>, token| stacks.take_any(&before, token));
            ends.is_empty() && !stacks.is_partial
        };
        let lost = (!prefix.is_empty()).then(|| self.search.sentence(prefix, is_lost));
        Some(Effect { remaining, lost: lost.flatten() })
    }
}
