//! Conflicts as example inputs, in terms of the rules as written.
//!
//! For `e -> e - e | N`, `in_states` finds `N - N • - N` with two derivations, and `trees` turns them
//! into trees and finds the alternatives at which they part. `advice` proposes `%left "-"`, and `fix`
//! tries that on the text before it is shown. For a user who insists on LL(1), `in_table` finds the
//! example instead.

mod advice;
mod causes;
mod context;
mod example;
mod fix;
mod in_states;
mod in_table;
mod levels;
#[cfg(test)]
mod tests;
mod trees;

pub use fix::Text;
pub use levels::overruled_levels;

use ll1gen_grammar::analysis::{self, Analysis, Firsts};
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::diagnostic::file::in_instance;
use ll1gen_grammar::ordered::{Map, Set, Sort};
use ll1gen_grammar::{
    Grammar, Occurrence, Origin, ProductionId, ReductionId, RuleId, TerminalId, TerminalSet,
};

use crate::messages::{self, Advice, Candidate, ConflictReport, Evidence};
use crate::rewrite::{Obstacle, obstacles};
use crate::states::{Action, Bnf, PeekBudget, States};
use advice::Adviser;
use causes::{Cause, Signature, causes};
use example::Example;
use fix::{Effect, Fix, Fixer};
use trees::{Divergence, Trees};

/// Beyond this many, conflicts come without an example.
const MAX_EXAMPLES: usize = 50;
/// In so many of a cause's states is an example looked for.
const STATES_SEARCHED: usize = 4;

const SHIFT_REDUCE: &str = "FIRST/FOLLOW (shift/reduce)";

struct Explainer<'a> {
    written: &'a Grammar,
    /// The grammar whose markers the examples hold.
    grammar: &'a Grammar,
    adviser: Adviser<'a>,
    fixer: Option<Fixer<'a>>,
}

/// One error for each cause of the conflicts in the states.
pub fn unsettled(text: Text<'_>, written: &Grammar, states: &States) -> Vec<Diagnostic> {
    let grammar = &states.bnf.grammar;
    let mut explainer = Explainer {
        written,
        grammar,
        adviser: Adviser::new(written),
        fixer: Some(Fixer::new(text, states)),
    };
    let (mut search, obstacles) =
        (in_states::Search::new(states), obstacles(written, &Firsts::new(written)));
    let (mut errors, mut places, mut pending) = (Vec::new(), Set::new(), causes(states));
    pending.reverse();
    while let Some(cause) = pending.pop() {
        let (rule, mut report) = explainer.bare(&cause);
        let mut conflicts = cause.conflicts.clone();
        conflicts.dedup_by_key(|it| it.0.state);
        conflicts.truncate(STATES_SEARCHED);
        let example = (errors.len() < MAX_EXAMPLES).then(|| search.example(&conflicts)).flatten();
        let divergence = example.as_ref().and_then(|it| explainer.describe(it, &mut report));
        // An ambiguity says more than hidden left recursion does, unless that is already told.
        let obstacle = obstacles.iter().find(|it| is_behind(it, &cause, &states.bnf));
        let obstacle = obstacle.filter(|it| match it {
            Obstacle::Hidden { recursion, .. } if report.is_ambiguous() => {
                places.contains(&Set::from_iter([*recursion]))
            }
            _ => true,
        });
        let place = match obstacle {
            Some(Obstacle::Cycle(rules)) => vec![written.rules[rules[0]].span],
            Some(Obstacle::Hidden { recursion, .. }) => vec![*recursion],
            None => report.candidates.iter().map(|it| it.place).collect(),
        };
        if !places.insert(Set::from_iter(place)) {
            continue;
        }
        let error = match (obstacle, example.zip(divergence)) {
            (Some(obstacle), _) => explainer.obstacle(obstacle, report),
            (None, Some((example, divergence))) => {
                let own = cause.signatures(states);
                let is_gone =
                    |remaining: &Set<Signature>| own.iter().all(|it| !remaining.contains(it));
                // Whatever else the fix removes had the same cause.
                if !matches!(report.advice, Advice::Associativity(_))
                    && let Some(remaining) = explainer
                        .find_fix(&example, divergence, &mut report, is_gone)
                        .or_else(|| explainer.find_earlier_fix(&example, &mut report, is_gone))
                        .or_else(|| explainer.find_test(&example, &mut report, is_gone))
                {
                    pending.retain(|other| {
                        other.signatures(states).iter().any(|it| remaining.contains(it))
                    });
                }
                messages::unsettled(report)
            }
            (None, None) => messages::unsettled(report),
        };
        errors.push(at_use(grammar, rule, error));
    }
    errors.order_by_key(|it| it.primary.span);
    errors
}

fn is_behind(obstacle: &Obstacle, cause: &Cause<'_>, bnf: &Bnf) -> bool {
    let grammar = &bnf.grammar;
    let reduced =
        cause.alternatives.iter().flat_map(|it| it.iter()).map(|&it| &grammar.reductions[it]);
    match obstacle {
        Obstacle::Cycle(rules) => {
            // A list's loop is the rule after the list.
            let lists = rules.iter().filter_map(|&it| match grammar.rules[it].origin {
                Origin::Helper { .. } => Some(grammar.written_rule(it)),
                _ => None,
            });
            let is_in_cycle = |rule| {
                rules.contains(&rule)
                    || (grammar.rules[rule].origin != Origin::Written
                        && lists.clone().any(|it| it == grammar.written_rule(rule)))
            };
            reduced.map(|it| it.rule).any(is_in_cycle)
        }
        Obstacle::Hidden { nullable, .. } => {
            let within = analysis::graph::reach(&analysis::uses(grammar), nullable.rule());
            cause.conflicts[0].1.into_iter().any(|action| match action {
                Action::Reduce(production) if bnf.symbols(production).is_empty() => {
                    let rule = bnf.lhs(production);
                    within[rule] || Some(grammar.written_rule(rule)) == nullable.rule()
                }
                _ => false,
            })
        }
    }
}

/// One error for each set of alternatives that share a cell of the table.
pub fn as_written(
    text: Text<'_>,
    written: &Grammar,
    grammar: &Grammar,
    analysis: &Analysis,
) -> Vec<Diagnostic> {
    let mut alike: Map<_, Vec<&analysis::Conflict>> = Map::new();
    for conflict in &analysis.table.conflicts {
        alike.get_or_default((&conflict.productions, conflict.kind as u8)).push(conflict);
    }
    // Whatever the table, an ambiguity is mended once the states have no conflict of it.
    let states = (!alike.is_empty())
        .then(|| crate::top_down::settled_states(written, PeekBudget::FULL, &mut 0))
        .flatten();
    let fixer = states.as_ref().map(|states| Fixer::new(text, states));
    let mut explainer = Explainer { written, grammar, adviser: Adviser::new(written), fixer };
    let mut search = in_table::Search::new(grammar, analysis);
    let explain = |(index, cells): (usize, &Vec<&analysis::Conflict>)| {
        let (rule, productions) = (cells[0].rule, &cells[0].productions);
        let tokens: TerminalSet = cells.iter().map(|it| it.terminal).collect();
        let candidate = |&id: &ProductionId| {
            let production = &grammar.productions[id];
            Candidate { place: production.span, text: grammar.production_text(production) }
        };
        let first_two = [0, 1].map(|at| candidate(&productions[at]));
        let mut report =
            explainer.report(rule, tokens.iter(), cells[0].kind.to_string(), first_two);
        if let Some(example) =
            (index < MAX_EXAMPLES).then(|| search.example(productions, &tokens)).flatten()
            && let Some(divergence) = explainer.describe(&example, &mut report)
        {
            let token = written.terminal_text(example.next_token());
            explainer.find_fix(&example, divergence, &mut report, |remaining| {
                remaining.iter().all(|it| it.1 != token)
            });
        }
        if !matches!(grammar.rules[rule].origin, Origin::Helper { .. }) {
            report.rule = grammar.rules[rule].name.clone();
        }
        at_use(
            grammar,
            rule,
            messages::not_ll1(report, productions.iter().map(candidate).collect()),
        )
    };
    alike.values().enumerate().map(explain).collect()
}

/// Adds the place of use to an error about `rule`, if that stems from a rule with parameters.
pub fn at_use(grammar: &Grammar, rule: RuleId, error: Diagnostic) -> Diagnostic {
    match grammar.rules[grammar.written_rule(rule)].origin {
        Origin::Instance { used_at, .. } => in_instance(error, used_at),
        _ => error,
    }
}

impl Explainer<'_> {
    fn report(
        &self,
        rule: RuleId,
        tokens: impl Iterator<Item = TerminalId>,
        kind: String,
        candidates: [Candidate; 2],
    ) -> ConflictReport {
        ConflictReport {
            rule: self.grammar.rules[self.grammar.written_rule(rule)].name.clone(),
            tokens: tokens.map(|token| self.token_name(token)).collect(),
            kind,
            candidates,
            evidence: Evidence::None,
            advice: Advice::Distinguish,
            test: None,
            lost: None,
            fix: None,
        }
    }

    /// The cause with no example, and the rule that it lies in.
    fn bare(&self, cause: &Cause<'_>) -> (RuleId, ConflictReport) {
        let [first, second] = cause.alternatives.each_ref().map(|it| it.first().copied());
        let any = second.or(first).expect("only one action can end a call");
        let kind = match cause.conflicts[0].1[0] {
            Action::Reduce(_) => "FIRST/FIRST (reduce/reduce)",
            _ => SHIFT_REDUCE,
        };
        let (rule, candidates) = (
            self.grammar.reductions[any].rule,
            [first.unwrap_or(any), any].map(|it| self.candidate(it)),
        );
        (rule, self.report(rule, cause.tokens().into_iter(), kind.to_owned(), candidates))
    }

    fn obstacle(&self, obstacle: &Obstacle, report: ConflictReport) -> Diagnostic {
        let name = |rule: RuleId| &self.written.rules[self.written.written_rule(rule)].name;
        match obstacle {
            Obstacle::Hidden { rule, nullable, recursion } => messages::hidden_left_recursion(
                name(*rule),
                *recursion,
                (nullable.span, self.written.symbol_text(nullable.symbol)),
            ),
            Obstacle::Cycle(rules) => {
                let culprit = &self.written.rules[rules[0]];
                let advice =
                    match matches!(culprit.origin, Origin::Helper { .. }) && rules.len() == 1 {
                        true => Advice::EmptyRepetition,
                        false => Advice::BreakCycle(name(rules[0]).clone()),
                    };
                match report.is_ambiguous() {
                    true => messages::unsettled(ConflictReport { advice, ..report }),
                    false => messages::cycle(culprit.span, name(rules[0]), &advice),
                }
            }
        }
    }

    /// Puts the example into the report, with advice that needs no trial.
    fn describe(&self, example: &Example, report: &mut ConflictReport) -> Option<Divergence> {
        let trees = Trees::new(self.grammar, example);
        let divergence = trees.divergence()?;
        let [first, second] = divergence.candidates.map(|id| self.written.reductions[id].rule);
        if let Some(rule) = (first == second).then_some(first).or(trees.ambiguous_rule()) {
            report.rule = self.written.rules[rule].name.clone();
        }
        // The example's token goes first, as the one that the title names.
        let token = self.token_name(example.next_token());
        report.tokens.retain(|other| *other != token);
        report.tokens.insert(0, token);
        report.candidates = divergence.candidates.map(|id| self.candidate(id));
        report.advice = self.adviser.advise(example, divergence);
        report.evidence = match example.ambiguous {
            true => Evidence::Ambiguous { sentence: trees.sentence(0), trees: trees.drawings() },
            false => Evidence::TwoSentences([0, 1].map(|side| trees.sentence(side))),
        };
        Some(divergence)
    }

    /// Replaces the advice with the first fix that works, and rather one that loses no sentence.
    /// Returns the conflicts that it leaves.
    fn find_fix(
        &mut self,
        example: &Example,
        divergence: Divergence,
        report: &mut ConflictReport,
        works: impl Fn(&Set<Signature>) -> bool,
    ) -> Option<Set<Signature>> {
        let (fixer, trees) =
            (self.fixer.as_mut().filter(|_| example.ambiguous)?, Trees::new(self.grammar, example));
        let prefix = Vec::from_iter(
            example.tokens(0).take(example.point + 1).filter_map(Occurrence::terminal),
        );
        let mut best: Option<(Fix, Effect)> = None;
        for fix in self.adviser.fixes(fixer.text.source, example, &trees, divergence) {
            if best.as_ref().is_none_or(|it| it.1.lost.is_some())
                && let Some(effect) = fixer.try_fix(&fix, &prefix, &works)
                && (best.is_none() || effect.lost.is_none())
            {
                best = Some((fix, effect));
            }
        }
        // One greedy phrase may do for a mark on each of many tokens, or a level in each of many rules.
        let [first, second] = divergence.candidates.map(|id| self.written.reductions[id].rule);
        let is_partial = |(fix, effect): &(Fix, Effect)| {
            (matches!(fix.advice, Advice::Greedy { .. }) || first != second)
                && !effect.remaining.is_empty()
        };
        if (!divergence.is_same_text || trees.one_phrase_goes_on())
            && !matches!(report.advice, Advice::Associativity(_))
            && best.as_ref().is_none_or(is_partial)
        {
            for fix in context::greedy_phrases(self.written, fixer.text.source, &trees) {
                let is_better = |new: &Effect| {
                    best.as_ref().is_none_or(|(_, old)| {
                        new.remaining.len() < old.remaining.len()
                            && (new.lost.is_none() || old.lost.is_some())
                    })
                };
                if let Some(effect) = fixer.try_further_fix(&fix, &prefix, &works).filter(is_better)
                {
                    best = Some((fix, effect));
                    break;
                }
            }
        }
        let (fix, Effect { remaining, lost }) = best?;
        report.fix = Some(fix.as_edit(lost.is_some()));
        let advice = fix.advice;
        report.advice =
            lost.as_ref().and_then(|_| self.adviser.restriction(&advice, &trees)).unwrap_or(advice);
        report.lost = lost.map(|sentence| trees.words(&sentence).join(" "));
        Some(remaining)
    }

    /// The states put a choice off for as long as they can. In `ID? ID?` they meet it after the
    /// token, but the cure lies at the token.
    fn find_earlier_fix(
        &mut self,
        example: &Example,
        report: &mut ConflictReport,
        works: impl Fn(&Set<Signature>) -> bool,
    ) -> Option<Set<Signature>> {
        let point = example.point.checked_sub(1).filter(|_| example.ambiguous)?;
        let earlier = Example { point, ..example.clone() };
        let mut retold =
            ConflictReport { tokens: Vec::new(), kind: SHIFT_REDUCE.to_owned(), ..report.clone() };
        let divergence = self.describe(&earlier, &mut retold)?;
        let remaining = self.find_fix(&earlier, divergence, &mut retold, works)?;
        *report = retold;
        Some(remaining)
    }

    /// Adds a test to the advice, if one settles the conflict. Returns the conflicts that it leaves.
    fn find_test(
        &mut self,
        example: &Example,
        report: &mut ConflictReport,
        works: impl Fn(&Set<Signature>) -> bool,
    ) -> Option<Set<Signature>> {
        let (fixer, trees) = (self.fixer.as_mut()?, Trees::new(self.grammar, example));
        let mut fixes =
            context::tests(self.written, fixer.text.source, example, &trees).into_iter();
        let (effect, fix) =
            fixes.find_map(|fix| Some((fixer.try_further_fix(&fix, &[], &works)?, fix)))?;
        report.fix = Some(fix.as_edit(true));
        report.test = Some(fix.advice);
        Some(effect.remaining)
    }

    fn token_name(&self, token: TerminalId) -> String {
        match token {
            TerminalId::END => "the end of input".to_owned(),
            _ => format!("`{}`", self.written.terminal_text(token)),
        }
    }

    fn candidate(&self, id: ReductionId) -> Candidate {
        let reduction = &self.grammar.reductions[id];
        Candidate { place: reduction.span, text: self.grammar.reduction_text(reduction) }
    }
}
