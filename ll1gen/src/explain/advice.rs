//! What to change to settle a conflict.

use super::search::Example;
use super::trees::Parting;
use crate::analysis::{ConflictKind, Firsts};
use crate::diagnostic::messages::conflict::Advice;
use crate::grammar::{Grammar, Item, Origin, ReductionId, RuleId, TerminalSet};

pub(super) struct Adviser<'a> {
    written: &'a Grammar,
    firsts: Firsts,
}

impl<'a> Adviser<'a> {
    pub fn new(written: &'a Grammar) -> Self {
        Self {
            written,
            firsts: Firsts::new(written),
        }
    }

    pub fn advise(
        &self,
        example: &Example,
        Parting {
            ways: parting,
            is_same_text,
        }: Parting,
        kind: ConflictKind,
    ) -> Advice {
        let [first, second] = parting.map(|id| &self.written.reductions[id]);
        let [first_items, second_items] = parting.map(|id| self.items(id));
        if parting[0] != parting[1] && first.rule == second.rule && first_items == second_items {
            return Advice::RemoveDuplicate;
        }
        if example.ambiguous
            && let Some(advice) = self
                .precedence(parting)
                .or_else(|| self.precedence([parting[1], parting[0]]))
        {
            return advice;
        }
        let token = example.next_token();
        // One way takes the token where the other first ends a phrase.
        let taker = example.ways.iter().find_map(|way| {
            let (position, item) = way
                .iter()
                .enumerate()
                .filter(|(_, item)| !item.is_marker())
                .nth(example.doubt)?;
            (position > 0 && !way[position - 1].is_marker()).then_some(item)
        });
        // Anywhere else, `%greedy` would silently drop sentences that have only one reading.
        let is_about_an_end =
            example.ambiguous && kind == ConflictKind::FirstFollow && !is_same_text;
        let is_operator = |items: &[Item]| {
            items.len() > 1
                && items[0].rule().is_some()
                && self
                    .firsts
                    .of_sequence(&items[1..])
                    .terminals
                    .contains(token)
        };
        let has_level = self.written.terminals[token].level.is_some();
        // All uses of a soft name share one place.
        let is_soft = self
            .written
            .terminals
            .iter()
            .any(|it| it.stands_for == Some(token));
        match taker.or(example.tokens(0).nth(example.doubt)) {
            _ if is_about_an_end
                && has_level
                && (is_operator(&first_items) || is_operator(&second_items)) =>
            {
                Advice::OneOperandRule
            }
            Some(item) if is_about_an_end && !item.reading.greedy => Advice::Greedy {
                token: self.written.terminal_text(token),
                place: (!is_soft && !item.reading.as_name).then_some(item.span),
            },
            _ if first.rule != second.rule => Advice::Merge(
                [first, second].map(|reduction| self.written.rules[reduction.rule].name.clone()),
            ),
            _ => Advice::Distinguish,
        }
    }

    fn items(&self, id: ReductionId) -> Vec<Item> {
        let reduction = &self.written.reductions[id];
        reduction
            .operands
            .iter()
            .map(|operand| Item::new(operand.slot.into(), reduction.span))
            .collect()
    }

    /// Whether `items` can end in `rule`, directly or inside a group or an optional.
    fn ends_in(&self, items: &[Item], rule: RuleId) -> bool {
        let last_rules = |items: &[Item]| {
            self.firsts
                .trailing(items)
                .iter()
                .filter_map(Item::rule)
                .collect::<Vec<_>>()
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
    fn precedence(&self, [ending, going_on]: [ReductionId; 2]) -> Option<Advice> {
        let going_on = self.items(going_on);
        let operand = going_on.first()?.rule()?;
        if going_on.len() < 2 || !self.ends_in(self.items(ending).get(1..)?, operand) {
            return None;
        }
        let (mut infix, mut prefix) = (TerminalSet::new(), TerminalSet::new());
        let mut without_token = false;
        let has_level = |terminal| self.written.terminals[terminal].level.is_some();
        let owners = [operand, self.written.reductions[ending].rule];
        for production in owners
            .into_iter()
            .flat_map(|rule| self.written.productions_of(rule))
        {
            let Some((first, rest)) = production
                .rhs
                .split_first()
                .filter(|_| production.level.is_none())
            else {
                continue;
            };
            let levelled = production
                .rhs
                .iter()
                .filter_map(Item::terminal)
                .any(has_level);
            if first.rule() == Some(operand) && rest.first().and_then(Item::rule) == Some(operand) {
                without_token = true;
            } else if first.rule() == Some(operand) {
                infix.insert_all(&self.firsts.of_sequence(rest).terminals);
            } else if self.ends_in(rest, operand) && !levelled {
                prefix.insert_all(&self.firsts.of_sequence(&[*first]).terminals);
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
        let operand = self.written.rules[operand].name.clone();
        (without_token || !infix.is_empty() || !prefix.is_empty()).then_some(Advice::Precedence {
            operand,
            infix,
            prefix,
            without_token,
        })
    }
}
