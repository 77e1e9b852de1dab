//! Conflicts as example inputs, in terms of the rules as written.
//!
//! For `e -> e - e | N`, `search` finds `N - N • - N` with two derivations, and `trees` turns them
//! into trees and finds the alternatives at which they part. `advice` proposes `%left "-"`, and `fix`
//! tries that on the text before it is shown.

mod advice;
mod fix;
mod levels;
mod parses;
mod search;
#[cfg(test)]
mod tests;
mod trees;

use crate::messages::{self, Advice, Candidate, ConflictReport, Evidence};
use crate::rewrite::{Obstacle, Rewritten, rewrite};
use advice::Adviser;
pub use fix::Text;
use fix::{Ambiguity, Fix, Fixer, Verdict};
pub use levels::overruled_levels;
use ll1gen_grammar::analysis::{Analysis, Conflict, ConflictKind};
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::diagnostic::file::in_instance;
use ll1gen_grammar::ordered::{Map, Set, Sort};
use ll1gen_grammar::{
    Grammar, Origin, ProductionId, ReductionId, Resolution, RuleId, TerminalId, TerminalSet,
};
use search::{Example, Search};
use trees::{Divergence, Trees};

/// Beyond this many, the conflicts of a grammar as written come without an example.
const MAX_EXAMPLES: usize = 50;

/// Cells of one rule that are explained together.
struct Choice {
    rule: RuleId,
    productions: Vec<ProductionId>,
    tokens: TerminalSet,
    kind: ConflictKind,
}

impl Choice {
    fn of<'a>(conflicts: impl Iterator<Item = &'a Conflict> + Clone) -> Option<Self> {
        let first = conflicts.clone().next()?;
        let productions: Set<_> =
            conflicts.clone().flat_map(|it| it.productions.iter().copied()).collect();
        let tokens = conflicts.map(|conflict| conflict.terminal).collect();
        Some(Self {
            rule: first.rule,
            productions: Vec::from_iter(productions),
            tokens,
            kind: first.kind,
        })
    }
}

struct Explainer<'a> {
    written: &'a Grammar,
    /// The grammar that has the conflicts.
    grammar: &'a Grammar,
    search: Search<'a>,
    adviser: Adviser<'a>,
}

/// A conflict with its example, and advice that needs no trial.
struct Explained {
    rule: RuleId,
    report: ConflictReport,
    example: Option<(Example, Divergence)>,
}

/// One error for each cause of the conflicts that rewriting left.
pub fn after_rewriting(
    text: Text<'_>,
    written: &Grammar,
    rewritten: &Rewritten,
    analysis: &Analysis,
) -> Vec<Diagnostic> {
    let conflicts = &analysis.table.conflicts;
    if conflicts.is_empty() && rewritten.obstacles.is_empty() {
        return Vec::new();
    }
    let mut explainer = Explainer::new(written, &rewritten.grammar, analysis);
    let mut errors: Vec<_> = rewritten
        .obstacles
        .iter()
        .map(|obstacle| {
            at_use(&rewritten.grammar, obstacle.rule(), explainer.obstacle(obstacle, conflicts))
        })
        .collect();
    let mut fixer = Fixer::new(text, &rewritten.grammar, analysis);
    let mut operands = Set::new();
    for mut explained in unsettled(written, rewritten, analysis) {
        // All the operators around one operand are one cause, and one fix covers them.
        let operand = explainer.operand_without_levels(&explained);
        if operand.is_some_and(|operand| operands.contains(&operand)) {
            continue;
        }
        explainer.find_fix(&mut fixer, &mut explained);
        if matches!(explained.report.advice, Advice::Precedence { .. }) {
            operands.extend(operand);
        }
        let error = messages::unsettled(explained.report);
        errors.push(at_use(&rewritten.grammar, explained.rule, error));
    }
    if errors.is_empty() {
        let rule = &written.rules[rewritten.grammar.written_rule(conflicts[0].rule)];
        errors.push(messages::too_much_rewriting(rule.span, &rule.name));
    }
    errors
}

/// The choices that rewriting failed to settle, less those that another explains.
fn unsettled(written: &Grammar, rewritten: &Rewritten, analysis: &Analysis) -> Vec<Explained> {
    let mut explainer = Explainer::new(written, &rewritten.grammar, analysis);
    let mut all = Vec::new();
    for failure in &rewritten.failures {
        let related = std::iter::once(failure).chain(&failure.related);
        let mut explained = related.filter_map(|failure| {
            let cells = (analysis.table.conflicts.iter())
                .filter(|it| it.rule == failure.rule && failure.terminals.contains(it.terminal));
            Some(explainer.explain(&Choice::of(cells)?))
        });
        let Some(mut blamed) = explained.next() else {
            continue;
        };
        // Of failures that block each other, an ambiguity is the cause.
        if !blamed.report.is_ambiguous() {
            blamed = explained.find(|it| it.report.is_ambiguous()).unwrap_or(blamed);
        }
        all.push((failure, blamed));
    }
    let ambiguous = all.iter().filter(|it| it.1.report.is_ambiguous());
    let ambiguous: Set<_> = ambiguous.map(|it| it.1.rule).collect();
    let mut causes = Set::new();
    all.retain(|(failure, Explained { report, .. })| {
        // No rewrite gets past an ambiguous phrase, so this choice may be sound.
        let is_blocked =
            !report.is_ambiguous() && failure.met.iter().any(|it| ambiguous.contains(it));
        !is_blocked
            && causes
                .insert(Set::from_iter(report.candidates.iter().map(|candidate| candidate.place)))
    });
    all.into_iter().map(|it| it.1).collect()
}

/// One error for each set of alternatives that share a cell.
pub fn as_written(
    text: Text<'_>,
    written: &Grammar,
    grammar: &Grammar,
    analysis: &Analysis,
) -> Vec<Diagnostic> {
    let mut alike: Map<_, Vec<&Conflict>> = Map::new();
    for conflict in &analysis.table.conflicts {
        alike.get_or_default((&conflict.productions, conflict.kind as u8)).push(conflict);
    }
    let mut explainer = Explainer::new(written, grammar, analysis);
    // A fix is for the grammar that is rewritten, where the ambiguity remains.
    let rewritten = (!alike.is_empty()).then(|| rewrite(written));
    let rewritten = rewritten.map(|it| (Analysis::new(&it.grammar), it.grammar));
    let mut fixer = rewritten.as_ref().map(|it| Fixer::new(text, &it.1, &it.0));
    let choices = alike.values().filter_map(|conflicts| Choice::of(conflicts.iter().copied()));
    let explain = |(index, choice): (usize, Choice)| {
        let mut report = match &mut fixer {
            Some(fixer) if index < MAX_EXAMPLES => {
                let mut explained = explainer.explain(&choice);
                explainer.find_fix(fixer, &mut explained);
                explained.report
            }
            _ => explainer.bare(&choice),
        };
        if !matches!(grammar.rules[choice.rule].origin, Origin::Helper { .. }) {
            report.rule = grammar.rules[choice.rule].name.clone();
        }
        let alternatives =
            choice.productions.iter().map(|&id| explainer.production_candidate(id)).collect();
        at_use(grammar, choice.rule, messages::not_ll1(report, alternatives))
    };
    choices.enumerate().map(explain).collect()
}

/// Adds the place of use to an error about `rule`, if that stems from a rule with parameters.
pub fn at_use(grammar: &Grammar, rule: RuleId, error: Diagnostic) -> Diagnostic {
    match grammar.rules[grammar.written_rule(rule)].origin {
        Origin::Instance { used_at, .. } => in_instance(error, used_at),
        _ => error,
    }
}

impl<'a> Explainer<'a> {
    fn new(written: &'a Grammar, grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        Self {
            written,
            grammar,
            search: Search::new(grammar, analysis),
            adviser: Adviser::new(written),
        }
    }

    fn obstacle(&mut self, obstacle: &Obstacle, conflicts: &[Conflict]) -> Diagnostic {
        let named = |rule: RuleId| &self.written.rules[self.grammar.written_rule(rule)];
        match obstacle {
            Obstacle::TooLarge(rule) => {
                messages::too_much_rewriting(named(*rule).span, &named(*rule).name)
            }
            Obstacle::Levels(mismatch) => messages::levels_out_of_reach(
                [mismatch.complete, mismatch.going_on],
                &self.token_name(mismatch.token),
                match mismatch.resolution {
                    Resolution::Shift => "takes the token",
                    Resolution::Reduce => "ends the phrase",
                    Resolution::Error => "refuses the token",
                },
            ),
            Obstacle::Hidden { rule, nullable, recursion } => {
                let nullable = (nullable.span, self.written.symbol_text(nullable.symbol));
                messages::hidden_left_recursion(&named(*rule).name, *recursion, nullable)
            }
            Obstacle::Cycle(rules) => {
                let culprit = &self.written.rules[rules[0]];
                let is_repetition =
                    matches!(culprit.origin, Origin::Helper { .. }) && rules.len() == 1;
                let advice = match is_repetition {
                    true => Advice::EmptyRepetition,
                    false => Advice::BreakCycle(named(rules[0]).name.clone()),
                };
                let error = messages::cycle(culprit.span, &named(rules[0]).name, &advice);
                let choices = rules
                    .iter()
                    .filter_map(|&rule| Choice::of(conflicts.iter().filter(|it| it.rule == rule)));
                let mut reports =
                    choices.take(MAX_EXAMPLES).map(|choice| self.explain(&choice).report);
                let ambiguous = reports.find(ConflictReport::is_ambiguous);
                ambiguous.map_or(error, |report| {
                    messages::unsettled(ConflictReport { advice, ..report })
                })
            }
        }
    }

    /// The conflict with no example.
    fn bare(&self, choice: &Choice) -> ConflictReport {
        let rule = self.grammar.written_rule(choice.rule);
        // A rewritten production keeps the place of the alternative that it came from.
        let candidate = |&id: &ProductionId| {
            let place = self.grammar.productions[id].span;
            let written =
                self.written.reductions.enumerate().find(|(_, reduction)| reduction.span == place);
            let rule = &self.written.rules[rule];
            written.map_or_else(
                || Candidate { place: rule.span, text: rule.name.clone() },
                |(id, _)| self.candidate(id),
            )
        };
        ConflictReport {
            rule: self.written.rules[rule].name.clone(),
            tokens: choice.tokens.iter().map(|token| self.token_name(token)).collect(),
            kind: choice.kind.to_string(),
            candidates: [candidate(&choice.productions[0]), candidate(&choice.productions[1])],
            evidence: Evidence::None,
            advice: Advice::Distinguish,
            lost: None,
        }
    }

    fn explain(&mut self, choice: &Choice) -> Explained {
        let mut report = self.bare(choice);
        let example = self.search.example(&choice.productions, &choice.tokens);
        let example = example.and_then(|example| {
            let divergence = self.describe(&example, &mut report)?;
            Some((example, divergence))
        });
        Explained { rule: choice.rule, report, example }
    }

    fn operand_without_levels(&self, explained: &Explained) -> Option<RuleId> {
        let (_, divergence) = explained.example.as_ref().filter(|it| it.0.ambiguous)?;
        Some(self.adviser.levels(divergence.candidates)?.0)
    }

    /// Replaces the advice with the first fix that works, and rather one that loses no sentence.
    fn find_fix(&self, fixer: &mut Fixer<'_>, explained: &mut Explained) {
        let Some((example, divergence)) = explained.example.as_ref().filter(|it| it.0.ambiguous)
        else {
            return;
        };
        let report = &mut explained.report;
        let trees = Trees::new(self.grammar, example);
        let ambiguity = Ambiguity {
            sentence: example.tokens(0).filter_map(|it| it.terminal()).collect(),
            point: example.point,
        };
        let mut lossy = None;
        for fix in self.adviser.fixes(fixer.text.source, example, &trees, *divergence) {
            match fixer.try_fix(&fix, report, &ambiguity) {
                Verdict::Failed => {}
                Verdict::Works => return report.advice = fix.advice,
                Verdict::Loses(sentence) => _ = lossy.get_or_insert((fix, sentence)),
            }
        }
        if let Some((Fix { advice, .. }, sentence)) = lossy {
            report.lost = Some(trees.words(&sentence).join(" "));
            report.advice = self.adviser.restriction(&advice, &trees).unwrap_or(advice);
        }
    }

    fn describe(&self, example: &Example, report: &mut ConflictReport) -> Option<Divergence> {
        let trees = Trees::new(self.grammar, example);
        let divergence = trees.divergence()?;
        let [first, second] = divergence.candidates.map(|id| self.written.reductions[id].rule);
        if first == second {
            report.rule = self.written.rules[first].name.clone();
        }
        // The example's token goes first, as the one that the title names.
        let token = self.token_name(example.next_token());
        report.tokens.order_by_key(|other| *other != token);
        report.candidates = divergence.candidates.map(|id| self.candidate(id));
        report.advice = self.adviser.advise(example, divergence);
        report.evidence = match example.ambiguous {
            true => Evidence::Ambiguous { sentence: trees.sentence(0), trees: trees.drawings() },
            false => Evidence::TwoSentences([0, 1].map(|candidate| trees.sentence(candidate))),
        };
        Some(divergence)
    }

    fn token_name(&self, token: TerminalId) -> String {
        match token {
            TerminalId::END => "the end of input".to_owned(),
            _ => format!("`{}`", self.written.terminal_text(token)),
        }
    }

    fn candidate(&self, id: ReductionId) -> Candidate {
        let reduction = &self.written.reductions[id];
        let text = self.written.reduction_text(reduction);
        Candidate { place: reduction.span, text }
    }

    fn production_candidate(&self, id: ProductionId) -> Candidate {
        let production = &self.grammar.productions[id];
        Candidate { place: production.span, text: self.grammar.production_text(production) }
    }
}
