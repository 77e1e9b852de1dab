//! Chooses how a grammar becomes a table: by rewriting where that gives plain LL(1), and by states
//! where it does not.

use ll1gen_grammar::analysis::Analysis;
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::{Set, Sort};
use ll1gen_grammar::{Grammar, RuleId, Symbol, TerminalId};

use crate::context::circular_tests;
use crate::decisive::with_decisive_tests;
use crate::inline::{self, delay_markers};
use crate::rewrite::{Effort, KeywordWin, Rewritten, rewrite};
use crate::rows::{NoRows, rows};
use crate::states::{Decisive, PeekBudget, States, TooLarge};

/// Up to so many `%greedy` marks are each tried without.
pub const MARKS_TRIED: usize = 6;

/// The grammar that a parser runs, and its table, which has no conflict.
pub struct TopDown {
    pub grammar: Grammar,
    pub analysis: Analysis,
    pub(crate) keyword_wins: Vec<KeywordWin>,
    /// Each `%greedy` that settled nothing.
    pub(crate) idle_greedy: Vec<Span>,
    /// The tests that settled something.
    pub(crate) used_tests: Set<Span>,
}

impl TopDown {
    /// From any entry rule.
    pub(crate) fn accepts(&self, sentence: &[TerminalId]) -> bool {
        self.grammar.entries.iter().any(|&entry| {
            let (mut stack, mut rest, mut outcome) = (vec![Symbol::Rule(entry)], sentence, None);
            while let Some(top) = stack.pop() {
                let next = rest.first().copied().unwrap_or(TerminalId::END);
                match top {
                    Symbol::Rule(rule) => {
                        match self.analysis.table.choose(&self.grammar, rule, next, &mut outcome) {
                            Some(id) => stack.extend(self.grammar.productions[id].symbols().rev()),
                            None => return false,
                        }
                    }
                    _ if top == Symbol::Terminal(next) => rest = &rest[1..],
                    _ => return false,
                }
            }
            rest.is_empty()
        })
    }
}

pub(crate) enum Refusal {
    Conflicts(Box<States>),
    TooManyStates,
    TooMuchInlined(RuleId),
}

pub(crate) fn top_down(written: &Grammar) -> Result<TopDown, Refusal> {
    let refusal = match attempt(written, &[Effort::Everything]) {
        Ok(table) => return Ok(table),
        Err(refusal) => refusal,
    };
    // A mark that settles nothing can still get in the way of a rewrite that the grammar needs.
    let marks = greedy_marks(written);
    let each =
        marks.iter().filter(|_| (2..=MARKS_TRIED).contains(&marks.len())).map(|&it| vec![it]);
    let without = |idle: Vec<Span>| {
        let mut unmarked = written.clone();
        let occurrences = unmarked.productions.iter_mut().flat_map(|it| &mut it.rhs);
        occurrences.filter(|it| idle.contains(&it.span)).for_each(|it| it.reading.greedy = false);
        let table = attempt(&unmarked, &[]).ok()?;
        Some(TopDown { idle_greedy: [idle, table.idle_greedy].concat(), ..table })
    };
    each.chain((!marks.is_empty()).then(|| marks.to_vec())).find_map(without).ok_or(refusal)
}

/// `last_resorts` are for the rewriter, once the states have failed too.
fn attempt(written: &Grammar, last_resorts: &[Effort]) -> Result<TopDown, Refusal> {
    let (in_place, delayed) = inlined(written)?;
    let states = written.has_levels().then(|| States::new(&in_place));
    let rewritten = |states: Option<&States>, effort| {
        can_be_rewritten(written).then(|| if_ll1(rewrite(&delayed, states, effort)))?
    };
    if let Some(table) =
        rewritten(states.as_ref().and_then(|it| it.as_ref().ok()), Effort::UntilFirstFailure)
    {
        return Ok(table);
    }
    let refusal = match states
        .unwrap_or_else(|| States::new(&in_place))
        .and_then(|it| from_states(it, &in_place))
    {
        Ok(Ok(table)) => return Ok(table),
        Ok(Err(states)) => Refusal::Conflicts(states),
        Err(TooLarge) => Refusal::TooManyStates,
    };
    last_resorts.iter().find_map(|&effort| rewritten(None, effort)).ok_or(refusal)
}

/// The rewriter knows nothing of tests and greedy phrases.
fn can_be_rewritten(written: &Grammar) -> bool {
    !written.omit_rewriting && written.tests.is_empty() && written.greedy_phrases().next().is_none()
}

fn if_ll1(rewritten: Rewritten) -> Option<TopDown> {
    let Rewritten { grammar, is_faithful, keyword_wins, idle_greedy } = rewritten;
    let analysis =
        is_faithful.then(|| Analysis::new(&grammar)).filter(|it| it.table.conflicts.is_empty())?;
    Some(TopDown { grammar, analysis, keyword_wins, idle_greedy, used_tests: Set::new() })
}

/// By rewriting alone, and only if that meets no failure.
pub(crate) fn rewritten_table(written: &Grammar) -> Option<TopDown> {
    let (_, delayed) = inlined(written).ok().filter(|_| can_be_rewritten(written))?;
    if_ll1(rewrite(&delayed, None, Effort::UntilFirstFailure))
}

/// The inner error has the conflicts.
fn from_states(
    mut states: States,
    written: &Grammar,
) -> Result<Result<TopDown, Box<States>>, TooLarge> {
    for budget in [PeekBudget::FULL, PeekBudget::NONE] {
        states.look_further(budget);
        states = with_decisive_tests(states, written, budget, &mut 0);
        if !states.conflicts.is_empty() {
            break;
        }
        states.merge();
        match rows(&states) {
            Ok(grammar) => {
                let idle_greedy = greedy_marks(written)
                    .into_iter()
                    .filter(|it| !states.used_marks.contains(it))
                    .collect();
                states.keyword_wins.order();
                states.keyword_wins.dedup();
                return Ok(Ok(TopDown {
                    analysis: Analysis::new(&grammar),
                    grammar,
                    keyword_wins: states.keyword_wins,
                    idle_greedy,
                    used_tests: states.used_marks,
                }));
            }
            Err(NoRows::DeadEnd) => states = States::new(written)?,
            Err(NoRows::TooLarge) => return Err(TooLarge),
        }
    }
    Ok(Err(Box::new(states)))
}

/// With the `%inline` rules written out: their markers in place, and just before their users'.
pub(crate) fn inlined(written: &Grammar) -> Result<(Grammar, Grammar), Refusal> {
    if written.inline.is_empty() {
        return Ok((written.clone(), written.clone()));
    }
    let rules = Set::from_iter(written.inline.iter().copied());
    let in_place =
        inline::write_out(written, &rules).map_err(|it| Refusal::TooMuchInlined(it.0))?;
    let delayed = delay_markers(&in_place, |rule| rules.contains(&rule));
    Ok((in_place, delayed))
}

fn greedy_marks(grammar: &Grammar) -> Set<Span> {
    let occurrences = grammar.productions.iter().flat_map(|it| &it.rhs);
    occurrences.filter(|it| it.reading.greedy).map(|it| it.span).collect()
}

/// The states, with the conflicts that nothing settles. Calls that share their `steps` share one limit.
pub(crate) fn settled_states(
    written: &Grammar,
    budget: PeekBudget,
    steps: &mut usize,
) -> Option<States> {
    let (in_place, _) = inlined(written).ok().filter(|_| circular_tests(written).is_empty())?;
    let mut states = States::with_decisive(&in_place, Decisive::new(), steps).ok()?;
    states.look_further(budget);
    Some(with_decisive_tests(states, &in_place, budget, steps))
}

/// As far as rewriting alone gets. The result may have conflicts.
pub fn rewritten(written: &Grammar) -> Rewritten {
    let (in_place, delayed) =
        inlined(written).unwrap_or_else(|_| (written.clone(), written.clone()));
    let states = (written.has_levels() && can_be_rewritten(written))
        .then(|| States::new(&in_place).ok())
        .flatten();
    rewrite(&delayed, states.as_ref(), Effort::Everything)
}
