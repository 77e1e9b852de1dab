//! The textbook's rewrites. Each keeps the language, and the result is a `.ll1` file.

mod declarations;
mod draft;
mod epsilon;
mod helpers;
mod left_factor;
mod left_recursion;
mod names;
mod precedence;
mod stronger;
mod useless;
mod write;

pub use draft::GROWTH_LIMIT;
pub use write::Steps;

use draft::{Draft, TooLarge};
use ll1gen_grammar::Grammar;
use ll1gen_grammar::analysis::{Analysis, left_recursive_groups};
use ll1gen_tables::rewrite::only_greedy;

/// One rewrite on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Rewrite {
    /// Remove left recursion, immediate and indirect
    LeftRecursion,
    /// Factor out the prefixes that alternatives share
    LeftFactor,
    /// Remove empty rules
    Epsilon,
    /// Remove unproductive and unreachable rules
    Useless,
    /// Turn precedence declarations into one rule for each level
    Precedence,
}

pub struct Transformed<'a> {
    draft: Draft<'a>,
    pub caveat: Option<Caveat>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caveat {
    /// It stopped at [`GROWTH_LIMIT`], with the steps up to there applied.
    Stopped,
    /// Only a grammar whose trees ignore precedence is LL(1).
    Flattened,
}

impl<'a> Transformed<'a> {
    fn new(draft: Draft<'a>, outcome: Result<(), TooLarge>) -> Self {
        let caveat = outcome.err().map(|TooLarge| Caveat::Stopped);
        Self { draft, caveat }
    }

    pub fn by(grammar: &'a Grammar, rewrite: Rewrite) -> Self {
        let mut draft = Draft::new(grammar);
        let governed = precedence::governed_rules(&draft);
        let mut outcome = apply(&mut draft, rewrite);
        let mut changes = draft.steps.iter().flat_map(|step| &step.changes);
        // Declarations mean nothing to a reshaped rule, so they must become rules first.
        if !matches!(rewrite, Rewrite::Useless | Rewrite::Precedence)
            && changes.any(|change| governed.contains(&change.rule))
        {
            draft = Draft::new(grammar);
            outcome = precedence::remove(&mut draft).and_then(|()| apply(&mut draft, rewrite));
        }
        Self::new(draft, outcome)
    }

    /// An LL(1) grammar if one is found, or else the textbook's result.
    pub fn towards_ll1(grammar: &'a Grammar) -> Self {
        let mut draft = Draft::new(grammar);
        if is_ll1(&draft) {
            return Self::new(draft, Ok(()));
        }
        let outcome = precedence::remove(&mut draft).and_then(|()| make_ll1(&mut draft));
        let mut flat = Draft::new(grammar);
        if !is_ll1(&draft)
            && precedence::flatten(&mut flat)
            && make_ll1(&mut flat).is_ok()
            && is_ll1(&flat)
        {
            let caveat = Some(Caveat::Flattened);
            return Self { draft: flat, caveat };
        }
        Self::new(draft, outcome)
    }

    /// The result as a `.ll1` file in textbook notation.
    pub fn file(&self, steps: Steps) -> String {
        write::file(&self.draft, steps)
    }

    pub fn grammar(&self) -> Grammar {
        self.draft.grammar()
    }
}

/// The same rules, spelled as plainly as textbook notation allows.
pub fn respelled(grammar: &Grammar) -> String {
    write::file(&Draft::new(grammar), Steps::Hidden)
}

fn apply(draft: &mut Draft, rewrite: Rewrite) -> Result<(), TooLarge> {
    match rewrite {
        Rewrite::LeftRecursion => left_recursion::remove(draft)?,
        Rewrite::LeftFactor => left_factor::factor(draft),
        Rewrite::Epsilon => epsilon::remove(draft)?,
        Rewrite::Useless => useless::remove(draft),
        Rewrite::Precedence => precedence::remove(draft)?,
    }
    Ok(())
}

fn is_ll1(draft: &Draft) -> bool {
    is_predictive(&draft.grammar())
}

fn is_settled_by_greedy(draft: &Draft) -> bool {
    is_predictive(&only_greedy(&draft.grammar()).grammar)
}

fn is_predictive(grammar: &Grammar) -> bool {
    let analysis = Analysis::new(grammar);
    analysis.table.conflicts.is_empty()
        && left_recursive_groups(grammar, &analysis.firsts).is_empty()
}

/// For a grammar without precedence declarations.
fn make_ll1(draft: &mut Draft) -> Result<(), TooLarge> {
    useless::remove(draft);
    let untouched = draft.clone();
    let outcome = left_recursion::remove(draft);
    useless::remove_unreachable(draft);
    if outcome.is_ok() {
        left_factor::factor(draft);
        if is_ll1(draft) {
            return Ok(());
        }
    }
    let stronger = [draft.clone(), untouched].map(stronger::rewrite);
    let settled = || [&*draft].into_iter().chain(&stronger).find(|it| is_settled_by_greedy(it));
    match stronger.iter().find(|it| is_ll1(it)).or_else(settled).cloned() {
        Some(found) => *draft = found,
        None => outcome?,
    }
    Ok(())
}
