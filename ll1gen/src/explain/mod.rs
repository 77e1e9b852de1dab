//! Conflicts as example inputs, in terms of the rules as written.

mod advice;
mod search;
mod trees;

use crate::analysis::{Analysis, Conflict, ConflictKind};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::messages::conflict::{self as messages, Advice, Doubt, Evidence, Way};
use crate::diagnostic::messages::names::in_instance;
use crate::grammar::{Grammar, Origin, ProductionId, ReductionId, RuleId, TerminalId, TerminalSet};
use crate::ordered::{Map, Set, Sort};
use crate::rewrite::{Knot, Rewritten};
use advice::Adviser;
use search::Search;
use trees::Trees;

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
        let productions: Set<_> = conflicts
            .clone()
            .flat_map(|it| it.productions.iter().copied())
            .collect();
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

/// One error for each cause of the conflicts that rewriting left.
pub(crate) fn after_rewriting(
    written: &Grammar,
    rewritten: &Rewritten,
    analysis: &Analysis,
) -> Vec<Diagnostic> {
    let conflicts = &analysis.table.conflicts;
    if conflicts.is_empty() && rewritten.knots.is_empty() {
        return Vec::new();
    }
    let mut explainer = Explainer::new(written, &rewritten.grammar, analysis);
    let mut errors: Vec<_> = rewritten
        .knots
        .iter()
        .map(|knot| {
            at_use(
                &rewritten.grammar,
                knot.rule(),
                explainer.knot(knot, conflicts),
            )
        })
        .collect();
    let mut doubts = Vec::new();
    for failure in &rewritten.failures {
        let mut explained =
            std::iter::once(failure)
                .chain(&failure.related)
                .filter_map(|failure| {
                    let cells = conflicts.iter().filter(|it| {
                        it.rule == failure.rule && failure.terminals.contains(it.terminal)
                    });
                    let choice = Choice::of(cells)?;
                    Some((choice.rule, explainer.doubt(&choice)))
                });
        let Some(mut blamed) = explained.next() else {
            continue;
        };
        // Of failures that block each other, an ambiguity is the cause.
        if !blamed.1.is_ambiguous() {
            blamed = explained
                .find(|related| related.1.is_ambiguous())
                .unwrap_or(blamed);
        }
        doubts.push((failure, blamed.0, blamed.1));
    }
    let ambiguous: Set<_> = doubts
        .iter()
        .filter(|it| it.2.is_ambiguous())
        .map(|it| it.1)
        .collect();
    let mut causes = Set::new();
    for (failure, rule, doubt) in doubts {
        // No rewrite gets past an ambiguous phrase, so this choice may be sound.
        if !doubt.is_ambiguous() && failure.met.iter().any(|met| ambiguous.contains(met)) {
            continue;
        }
        let cause = match &doubt.advice {
            Advice::Precedence { operand, .. } => (operand.clone(), Set::new()),
            _ => (
                String::new(),
                doubt.ways.iter().map(|way| way.place).collect(),
            ),
        };
        if causes.insert(cause) {
            errors.push(at_use(&rewritten.grammar, rule, messages::unsettled(doubt)));
        }
    }
    if errors.is_empty() {
        let rule = &written.rules[rewritten.grammar.written_rule(conflicts[0].rule)];
        errors.push(messages::too_much_rewriting(rule.span, &rule.name));
    }
    errors
}

/// One error for each set of alternatives that share a cell.
pub(crate) fn as_written(
    written: &Grammar,
    grammar: &Grammar,
    analysis: &Analysis,
) -> Vec<Diagnostic> {
    let mut alike: Map<_, Vec<&Conflict>> = Map::new();
    for conflict in &analysis.table.conflicts {
        alike
            .get_or_default((&conflict.productions, conflict.kind as u8))
            .push(conflict);
    }
    let mut explainer = Explainer::new(written, grammar, analysis);
    let choices = alike
        .values()
        .filter_map(|conflicts| Choice::of(conflicts.iter().copied()));
    let explain = |(index, choice): (usize, Choice)| {
        let mut doubt = if index < MAX_EXAMPLES {
            explainer.doubt(&choice)
        } else {
            explainer.bare(&choice)
        };
        if !matches!(grammar.rules[choice.rule].origin, Origin::Helper { .. }) {
            doubt.rule = grammar.rules[choice.rule].name.clone();
        }
        let alternatives = choice
            .productions
            .iter()
            .map(|&id| explainer.production_way(id))
            .collect();
        at_use(grammar, choice.rule, messages::not_ll1(doubt, alternatives))
    };
    choices.enumerate().map(explain).collect()
}

/// Adds the place of use to an error about `rule`, if that stems from a rule with parameters.
pub(crate) fn at_use(grammar: &Grammar, rule: RuleId, error: Diagnostic) -> Diagnostic {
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

    fn knot(&mut self, knot: &Knot, conflicts: &[Conflict]) -> Diagnostic {
        let named = |rule: RuleId| &self.written.rules[self.grammar.written_rule(rule)];
        match knot {
            Knot::TooLarge(rule) => {
                messages::too_much_rewriting(named(*rule).span, &named(*rule).name)
            }
            Knot::Hidden {
                rule,
                nullable,
                recursion,
            } => {
                let nullable = (nullable.span, self.written.symbol_text(nullable.symbol));
                messages::hidden_left_recursion(&named(*rule).name, *recursion, nullable)
            }
            Knot::Cycle(rules) => {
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
                let mut doubts = choices.take(MAX_EXAMPLES).map(|choice| self.doubt(&choice));
                let ambiguous = doubts.find(Doubt::is_ambiguous);
                ambiguous.map_or(error, |doubt| {
                    messages::unsettled(Doubt { advice, ..doubt })
                })
            }
        }
    }

    /// The conflict with no example.
    fn bare(&self, choice: &Choice) -> Doubt {
        let rule = self.grammar.written_rule(choice.rule);
        // A rewritten production keeps the place of the alternative that it came from.
        let way = |&id: &ProductionId| {
            let place = self.grammar.productions[id].span;
            let written = self
                .written
                .reductions
                .enumerate()
                .find(|(_, reduction)| reduction.span == place);
            let rule = &self.written.rules[rule];
            written.map_or_else(
                || Way {
                    place: rule.span,
                    text: rule.name.clone(),
                },
                |(id, _)| self.way(id),
            )
        };
        Doubt {
            rule: self.written.rules[rule].name.clone(),
            tokens: choice
                .tokens
                .iter()
                .map(|token| self.token_name(token))
                .collect(),
            kind: choice.kind.to_string(),
            ways: [way(&choice.productions[0]), way(&choice.productions[1])],
            evidence: Evidence::None,
            advice: Advice::Distinguish,
        }
    }

    fn doubt(&mut self, choice: &Choice) -> Doubt {
        let mut doubt = self.bare(choice);
        let Some(example) = self.search.example(&choice.productions, &choice.tokens) else {
            return doubt;
        };
        let trees = Trees::new(self.grammar, &example);
        let Some(parting) = trees.parting() else {
            return doubt;
        };
        let [first, second] = parting.ways.map(|id| self.written.reductions[id].rule);
        if first == second {
            doubt.rule = self.written.rules[first].name.clone();
        }
        // The example's token goes first, as the one that the title names.
        let token = self.token_name(example.next_token());
        doubt.tokens.order_by_key(|other| *other != token);
        doubt.ways = parting.ways.map(|id| self.way(id));
        doubt.advice = self.adviser.advise(&example, parting, choice.kind);
        doubt.evidence = match example.ambiguous {
            true => Evidence::Ambiguous {
                sentence: trees.sentence(0),
                trees: trees.drawings(),
            },
            false => Evidence::TwoSentences([0, 1].map(|way| trees.sentence(way))),
        };
        doubt
    }

    fn token_name(&self, token: TerminalId) -> String {
        match token {
            TerminalId::END => "the end of input".to_owned(),
            _ => format!("`{}`", self.written.terminal_text(token)),
        }
    }

    fn way(&self, id: ReductionId) -> Way {
        let reduction = &self.written.reductions[id];
        let text = self.written.reduction_text(reduction);
        Way {
            place: reduction.span,
            text,
        }
    }

    fn production_way(&self, id: ProductionId) -> Way {
        let production = &self.grammar.productions[id];
        Way {
            place: production.span,
            text: self.grammar.production_text(production),
        }
    }
}
