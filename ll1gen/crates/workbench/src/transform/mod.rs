//! The textbook's rewrites. Each keeps the language, and the result is a `.ll1` file.
//!
//! Unlike the generator's rewriting, these drop actions and trees, and name their new rules as a
//! person would. Each works on a `Worksheet`, which records every change with its reason.

mod declarations;
mod epsilon;
mod helpers;
mod left_factor;
mod left_recursion;
mod names;
mod precedence;
pub mod regular;
mod stronger;
mod useless;
mod worksheet;
mod write;

pub use worksheet::GROWTH_LIMIT;

use ll1gen_grammar::Grammar;
use ll1gen_grammar::analysis::{Analysis, left_recursive_groups};
use ll1gen_tables::only_greedy;
use worksheet::{TooLarge, Worksheet};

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
    sheet: Worksheet<'a>,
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
    fn new(sheet: Worksheet<'a>, result: Result<(), TooLarge>) -> Self {
        let caveat = result.err().map(|TooLarge| Caveat::Stopped);
        Self { sheet, caveat }
    }

    pub fn by(grammar: &'a Grammar, rewrite: Rewrite) -> Self {
        let mut sheet = Worksheet::new(grammar);
        let governed = precedence::governed_rules(&sheet);
        let mut result = apply(&mut sheet, rewrite);
        let mut changes = sheet.revisions.iter().flat_map(|it| &it.changes);
        // Declarations mean nothing to a reshaped rule, so they must become rules first.
        if !matches!(rewrite, Rewrite::Useless | Rewrite::Precedence)
            && changes.any(|change| governed.contains(&change.rule))
        {
            sheet = Worksheet::new(grammar);
            result = precedence::remove(&mut sheet).and_then(|()| apply(&mut sheet, rewrite));
        }
        Self::new(sheet, result)
    }

    /// An LL(1) grammar if one is found, or else the textbook's result.
    pub fn towards_ll1(grammar: &'a Grammar) -> Self {
        let mut sheet = Worksheet::new(grammar);
        if is_ll1(&sheet) {
            return Self::new(sheet, Ok(()));
        }
        let result = precedence::remove(&mut sheet).and_then(|()| make_ll1(&mut sheet));
        let mut flat = Worksheet::new(grammar);
        if !is_ll1(&sheet)
            && precedence::flatten(&mut flat)
            && make_ll1(&mut flat).is_ok()
            && is_ll1(&flat)
        {
            let caveat = Some(Caveat::Flattened);
            return Self { sheet: flat, caveat };
        }
        Self::new(sheet, result)
    }

    /// The result as a `.ll1` file in textbook notation.
    pub fn file(&self) -> String {
        write::file(&self.sheet)
    }

    /// Each step and its reason, as comments to go before the file.
    pub fn working(&self) -> String {
        write::working(&self.sheet)
    }

    pub fn grammar(&self) -> Grammar {
        self.sheet.grammar()
    }
}

fn apply(sheet: &mut Worksheet, rewrite: Rewrite) -> Result<(), TooLarge> {
    match rewrite {
        Rewrite::LeftRecursion => left_recursion::remove(sheet)?,
        Rewrite::LeftFactor => left_factor::factor(sheet),
        Rewrite::Epsilon => epsilon::remove(sheet)?,
        Rewrite::Useless => useless::remove(sheet),
        Rewrite::Precedence => precedence::remove(sheet)?,
    }
    Ok(())
}

fn is_ll1(sheet: &Worksheet) -> bool {
    is_predictive(&sheet.grammar())
}

fn is_settled_by_greedy(sheet: &Worksheet) -> bool {
    is_predictive(&only_greedy(&sheet.grammar()).grammar)
}

fn is_predictive(grammar: &Grammar) -> bool {
    let analysis = Analysis::new(grammar);
    analysis.table.conflicts.is_empty()
        && left_recursive_groups(grammar, &analysis.firsts).is_empty()
}

/// For a grammar without precedence declarations.
fn make_ll1(sheet: &mut Worksheet) -> Result<(), TooLarge> {
    useless::remove(sheet);
    let untouched = sheet.clone();
    let result = left_recursion::remove(sheet);
    useless::remove_unreachable(sheet);
    if result.is_ok() {
        left_factor::factor(sheet);
        if is_ll1(sheet) {
            return Ok(());
        }
    }
    let stronger = [sheet.clone(), untouched].map(stronger::rewrite);
    let settled = || [&*sheet].into_iter().chain(&stronger).find(|it| is_settled_by_greedy(it));
    match stronger.iter().find(|it| is_ll1(it)).or_else(settled).cloned() {
        Some(found) => *sheet = found,
        None => result?,
    }
    Ok(())
}
