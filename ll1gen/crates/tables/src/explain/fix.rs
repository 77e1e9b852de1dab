//! Tries a fix before it is shown: edits the grammar's text as the user would, and looks again.

use super::parses::Parses;
use super::unsettled;
use crate::messages::{Advice, ConflictReport};
use crate::rewrite::rewrite;
use ll1gen_grammar::analysis::Analysis;
use ll1gen_grammar::diagnostic::Source;
use ll1gen_grammar::ordered::Sort;
use ll1gen_grammar::{Grammar, TerminalId};

/// Each costs a whole rewrite.
const MAX_TRIALS: usize = 24;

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

/// An input with two trees.
pub(super) struct Ambiguity {
    pub sentence: Vec<TerminalId>,
    /// How many tokens come before the choice.
    pub point: usize,
}

pub(super) enum Verdict {
    Failed,
    Works,
    /// It works, but this sentence is then an error.
    Loses(Vec<TerminalId>),
}

pub(super) struct Fixer<'a> {
    pub text: Text<'a>,
    /// The rewritten grammar that has the conflicts.
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    trials_left: usize,
}

impl<'a> Fixer<'a> {
    pub fn new(text: Text<'a>, grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        Self { text, grammar, analysis, trials_left: MAX_TRIALS }
    }

    pub fn try_fix(&mut self, fix: &Fix, report: &ConflictReport, example: &Ambiguity) -> Verdict {
        self.trial(fix, report, example).unwrap_or(Verdict::Failed)
    }

    fn trial(
        &mut self,
        fix: &Fix,
        report: &ConflictReport,
        example: &Ambiguity,
    ) -> Option<Verdict> {
        self.trials_left = self.trials_left.checked_sub(1)?;
        let mut insertions = fix.insertions.clone();
        insertions.order_by_key(|it| std::cmp::Reverse(it.0));
        let mut text = self.text.source.text.clone();
        for (offset, insertion) in insertions {
            text.insert_str(offset.min(text.len()), &insertion);
        }
        let written = (self.text.read)(&Source::new("", &text))?;
        let fixed = rewrite(&written);
        let analysis = Analysis::new(&fixed.grammar);
        let mut remaining = unsettled(&written, &fixed, &analysis).into_iter();
        if !fixed.obstacles.is_empty() || remaining.any(|it| it.report.is_same_choice(report)) {
            return None;
        }

        // A new line may have brought in a token earlier, and so changed the ids.
        let renumbered = |sentence: &[TerminalId]| -> Option<Vec<TerminalId>> {
            let same = |&token: &TerminalId| {
                let old = &self.grammar.terminals[token];
                let mut terminals = written.terminals.enumerate();
                let new =
                    terminals.find(|it| (&it.1.name, &it.1.literal) == (&old.name, &old.literal));
                Some(new?.0)
            };
            sentence.iter().map(same).collect()
        };
        let mut parses = Parses::new(&fixed.grammar, &analysis);
        if parses.count(&renumbered(&example.sentence)?) > Some(1) {
            return None;
        }
        let prefix = example.sentence.get(..=example.point).unwrap_or(&example.sentence);
        let is_lost = |sentence: &[TerminalId]| Some(parses.count(&renumbered(sentence)?)? == 0);
        let lost = Parses::new(self.grammar, self.analysis).find(prefix, is_lost);
        Some(lost.map_or(Verdict::Works, Verdict::Loses))
    }
}
