//! What to change to settle a conflict.

use super::example::Example;
use super::fix::Fix;
use super::trees::{Divergence, Trees};
use crate::messages::Advice;
use ll1gen_grammar::analysis::Firsts;
use ll1gen_grammar::diagnostic::{Source, Span};
use ll1gen_grammar::ordered::Sort;
use ll1gen_grammar::{
    Associativity, Grammar, Occurrence, Origin, ReductionId, RuleId, TerminalSet,
};

const MAX_PLACES_FOR_GREEDY: usize = 3;

pub(super) struct Adviser<'a> {
    written: &'a Grammar,
    firsts: Firsts,
}

impl<'a> Adviser<'a> {
    pub fn new(written: &'a Grammar) -> Self {
        Self { written, firsts: Firsts::new(written) }
    }

    /// Advice that is no single edit, and so cannot be tried.
    pub fn advise(&self, example: &Example, divergence: Divergence) -> Advice {
        let [first, second] = divergence.candidates.map(|id| &self.written.reductions[id]);
        let items = divergence.candidates.map(|id| self.items(id));
        let token = example.next_token();
        let is_operator = |items: &Vec<Occurrence>| {
            items.len() > 1
                && items[0].rule().is_some()
                && self.firsts.of_sequence(&items[1..]).terminals.contains(token)
        };
        let has_level = self.written.terminals[token].level.is_some();
        if divergence.candidates[0] != divergence.candidates[1]
            && first.rule == second.rule
            && items[0] == items[1]
        {
            Advice::RemoveDuplicate
        } else if self.lacks_associativity(example, divergence) {
            Advice::Associativity(self.written.terminal_text(token))
        } else if example.ambiguous
            && !divergence.is_same_text
            && has_level
            && items.iter().any(is_operator)
        {
            Advice::OneOperandRule
        } else if divergence.candidates[0] == divergence.candidates[1] {
            Advice::Separate
        } else if first.rule == second.rule {
            Advice::Distinguish
        } else {
            Advice::Merge([first, second].map(|it| self.written.rules[it.rule].name.clone()))
        }
    }

    fn lacks_associativity(&self, example: &Example, divergence: Divergence) -> bool {
        let level = self.written.terminals[example.next_token()].level;
        let places = divergence.candidates.map(|id| self.written.reductions[id].span);
        let mut rivals = self.written.productions.iter().filter(|it| places.contains(&it.span));
        level.is_some_and(|it| it.associativity == Associativity::Unspecified)
            && !divergence.is_same_text
            && rivals.all(|it| self.written.level_of(it.level, &it.rhs) == level)
    }

    /// The edits that might settle an ambiguity, the likeliest first.
    pub fn fixes(
        &self,
        source: &Source,
        example: &Example,
        trees: &Trees<'_>,
        divergence: Divergence,
    ) -> Vec<Fix> {
        if self.lacks_associativity(example, divergence) {
            return Vec::new();
        }
        let mut fixes = Vec::from_iter(self.levels(divergence.candidates).map(|it| it.1));
        // Two readings of the same text are no question of where a phrase ends.
        if divergence.is_same_text && divergence.candidates[0] != divergence.candidates[1] {
            return fixes;
        }
        let side = trees.taking_side();
        let Some((taker, item)) = trees.taker(side).zip(example.tokens(side).nth(example.point))
        else {
            return fixes;
        };
        // Equal groups share one helper, which knows only the first of their places.
        let within = self.written.reductions[taker].span;
        let spelling = source.text.get(item.span.range()).unwrap_or_default();
        let found = source.text[within.range()].match_indices(spelling);
        let found = found.map(|(at, _)| within.start() + at).filter(|_| !item.reading.greedy);
        let mut places: Vec<_> = found.map(|at| Span::new(at, at + spelling.len())).collect();
        places.order_by_key(|&place| place != item.span);
        fixes.extend(places.into_iter().take(MAX_PLACES_FOR_GREEDY).map(|place| Fix {
            advice: Advice::Greedy { token: source.text[place.range()].to_owned(), place },
            insertions: vec![(place.start(), " %greedy ".to_owned())],
        }));
        fixes
    }

    /// In `"if" e block`, `%greedy` would leave no way to go from `e` to `block`. Then the cure is
    /// to keep the rival alternative out of that `e`.
    pub fn restriction(&self, lossy: &Advice, trees: &Trees<'_>) -> Option<Advice> {
        let Advice::Greedy { token, .. } = lossy else {
            return None;
        };
        let side = trees.taking_side();
        let (rival, (outer, position)) = (trees.taker(side)?, trees.junction(1 - side)?);
        let items = self.items(outer);
        let phrase = items[..position].last()?.rule()?;
        let is_needed = !self.firsts.of_sequence(&items[position..]).is_nullable();
        let text = |id| self.written.reduction_text(&self.written.reductions[id]);
        (is_needed && position > 1 && outer != rival).then(|| Advice::Restrict {
            token: token.clone(),
            phrase: self.written.rules[phrase].name.clone(),
            outer: text(outer),
            rival: text(rival),
        })
    }

    /// The operand around which levels are missing, and the fix that declares them all.
    pub fn levels(&self, [first, second]: [ReductionId; 2]) -> Option<(RuleId, Fix)> {
        self.precedence([first, second]).or_else(|| self.precedence([second, first]))
    }

    fn items(&self, id: ReductionId) -> Vec<Occurrence> {
        let reduction = &self.written.reductions[id];
        reduction
            .operands
            .iter()
            .map(|operand| Occurrence::new(operand.slot.into(), reduction.span))
            .collect()
    }

    /// Whether `items` can end in `rule`, directly or inside a group or an optional.
    fn ends_in(&self, items: &[Occurrence], rule: RuleId) -> bool {
        let last_rules = |items: &[Occurrence]| {
            self.firsts.trailing(items).iter().filter_map(Occurrence::rule).collect::<Vec<_>>()
        };
        let mut found = last_rules(items);
        let mut done = 0;
        while let Some(&last) = found.get(done) {
            if matches!(self.written.rules[last].origin, Origin::Helper { .. }) {
                let inner = self
                    .written
                    .productions_of(last)
                    .flat_map(|production| last_rules(&production.rhs));
                let fresh: Vec<_> = inner.filter(|inner| !found.contains(inner)).collect();
                found.extend(fresh);
            }
            done += 1;
        }
        found.contains(&rule)
    }

    /// Applies where one alternative ends in the operand that the other starts with. Lists all that
    /// lacks a level around that operand, as it is one cause.
    fn precedence(&self, [ending, going_on]: [ReductionId; 2]) -> Option<(RuleId, Fix)> {
        let going_on = self.items(going_on);
        let operand = going_on.first()?.rule()?;
        if going_on.len() < 2 || !self.ends_in(self.items(ending).get(1..)?, operand) {
            return None;
        }
        let (mut infix, mut prefix) = (TerminalSet::new(), TerminalSet::new());
        let mut juxtaposed = Vec::new();
        let has_level = |terminal| self.written.terminals[terminal].level.is_some();
        let owners = [operand, self.written.reductions[ending].rule];
        for production in owners.into_iter().flat_map(|rule| self.written.productions_of(rule)) {
            let Some((first, rest)) =
                production.rhs.split_first().filter(|_| production.level.is_none())
            else {
                continue;
            };
            let levelled = production.rhs.iter().filter_map(Occurrence::terminal).any(has_level);
            if first.rule() == Some(operand)
                && rest.first().and_then(Occurrence::rule) == Some(operand)
            {
                juxtaposed.push(production.span.end());
            } else if first.rule() == Some(operand) {
                infix.insert_all(&self.firsts.of_sequence(rest).terminals);
            } else if self.ends_in(rest, operand) && !levelled {
                // In `NAME "=>" e` the operator is the arrow.
                let is_literal = |it: &&Occurrence| {
                    it.terminal().is_some_and(|it| self.written.terminals[it].literal.is_some())
                };
                let operator = production.rhs.iter().find(is_literal).unwrap_or(first);
                prefix.insert_all(&self.firsts.of_sequence(&[*operator]).terminals);
            }
        }
        let undeclared = |tokens: TerminalSet| -> Vec<String> {
            tokens
                .iter()
                .filter(|&token| !has_level(token))
                .map(|token| self.written.terminal_text(token))
                .collect()
        };
        let (prefix, infix) = (undeclared(prefix.difference(&infix)), undeclared(infix));
        juxtaposed.order();
        juxtaposed.dedup();
        let without_token = !juxtaposed.is_empty();
        let line = |directive: &str, tokens: &[String]| match tokens {
            [] => String::new(),
            _ => format!("\n{directive} {}", tokens.join(" ")),
        };
        let apply = Vec::from_iter(without_token.then(|| "APPLY".to_owned()));
        let lines = line("%left", &infix) + &line("%right", &prefix) + &line("%left", &apply);
        let precs = juxtaposed.into_iter().map(|end| (end, " %prec APPLY".to_owned()));
        let fix = Fix {
            insertions: precs.chain([(usize::MAX, lines.clone())]).collect(),
            advice: Advice::Precedence {
                operand: self.written.rules[operand].name.clone(),
                infix,
                prefix,
                without_token,
            },
        };
        (!lines.is_empty()).then_some((operand, fix))
    }
}
