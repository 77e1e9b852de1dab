//! The rules that stand for groups, `?`, repetitions and soft names. Equal forms share one.

use super::expand::{Context, Expander, Pending, Stopped};
use super::part::{Part, rule_part, selection, slot};
use super::types::Value;
use crate::tree::{self, Minimum, Sequence};
use ll1gen_grammar::SOFT_NAME;
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{
    Id, Meaning, Occurrence, Operand, Origin, Production, Reading, Reduction, RuleId, Slot, Symbol,
    TerminalId,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    /// Each alternative, with the operands that make up its value.
    Group(Vec<(Vec<Occurrence>, Vec<usize>)>),
    Optional(Occurrence),
    /// One or more. Its tail is the next rule.
    List {
        item: Occurrence,
        separator: Option<Occurrence>,
    },
    /// A list, or nothing.
    MaybeList(Occurrence),
    Soft(TerminalId, Reading),
}

impl<'a> Expander<'a, '_> {
    fn helper(
        &mut self,
        helper: Helper,
        name: String,
        value: Value<'a>,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Part, Stopped> {
        if let Some(&rule) = self.helpers.get(&helper) {
            return Ok(rule_part(rule, name, span));
        }
        let origin = Origin::Helper { owner: context.rule };
        let rule = self.add_rule(&name, origin.clone(), value, span)?;
        if let Helper::List { separator, .. } = helper {
            let list = &self.out.rules[rule].name;
            let tail = match separator {
                Some(_) => format!("({list})'"),
                None => format!("{list}'"),
            };
            self.add_rule(&tail, origin, Value::None, span)?;
        }
        self.helpers.insert(helper.clone(), rule);
        self.pending.push_back(Pending::Helper(rule, helper));
        Ok(rule_part(rule, name, span))
    }

    /// A use of a token, which for a `%soft` one is a helper.
    pub fn token(
        &mut self,
        token: TerminalId,
        mut text: String,
        reading: Reading,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Part, Stopped> {
        if reading.greedy {
            text = format!("%greedy {text}");
        }
        let item = if self.terminals.soft.contains_key(&token) {
            let name = format!("{SOFT_NAME}{text})");
            self.helper(Helper::Soft(token, reading), name, Value::Text, span, context)?.item
        } else {
            Occurrence { symbol: Symbol::Terminal(token), reading, span }
        };
        Ok(Part { item, token: Some(token), is_literal: false, text, is_compound: reading.greedy })
    }

    pub fn group(
        &mut self,
        sequences: &'a [Sequence],
        span: Span,
        context: &Context<'a>,
    ) -> Result<Part, Stopped> {
        if let [Sequence { symbols, .. }] = sequences
            && let [only] = &symbols[..]
        {
            return self.part(only, context);
        }
        let (mut alternatives, mut texts, mut choices, mut is_literal) =
            (Vec::new(), Vec::new(), Vec::new(), true);
        for sequence in sequences {
            let parts = self.parts(&sequence.symbols, context)?;
            let selected = selection(&parts);
            let words: Vec<_> = parts.iter().map(|part| part.text.as_str()).collect();
            texts.push(if words.is_empty() { "%empty".to_owned() } else { words.join(" ") });
            is_literal &= parts.iter().all(|part| part.is_literal);
            choices
                .push((selected.iter().map(|&index| parts[index].slot()).collect(), sequence.span));
            alternatives.push((parts.iter().map(|part| part.item).collect(), selected));
        }
        let name = format!("({})", texts.join(" | "));
        let value = Value::Group { choices, used_at: context.used_at };
        let part = self.helper(Helper::Group(alternatives), name, value, span, context)?;
        Ok(Part { is_literal, ..part })
    }

    pub fn optional(
        &mut self,
        inner: &'a tree::Symbol,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Part, Stopped> {
        let inner = self.part(inner, context)?;
        let name = format!("{}?", operand_text(&inner));
        let part = self.helper(
            Helper::Optional(inner.item),
            name,
            Value::Option(inner.slot()),
            span,
            context,
        )?;
        Ok(Part { is_literal: inner.is_literal, is_compound: true, ..part })
    }

    pub fn repeat(
        &mut self,
        item: &'a tree::Symbol,
        separator: Option<&'a tree::Symbol>,
        minimum: Minimum,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Part, Stopped> {
        let item = self.part(item, context)?;
        let separator = separator.map(|separator| self.part(separator, context)).transpose()?;
        let name = |operator: char| match &separator {
            Some(separator) => {
                format!("{} {operator}{operator} {}", operand_text(&item), operand_text(separator))
            }
            None => format!("{}{operator}", operand_text(&item)),
        };
        let list = Helper::List {
            item: item.item,
            separator: separator.as_ref().map(|separator| separator.item),
        };
        let mut part = self.helper(list, name('+'), Value::List(item.slot()), span, context)?;
        if minimum == Minimum::Zero {
            part = self.helper(
                Helper::MaybeList(part.item),
                name('*'),
                Value::Same(part.slot()),
                span,
                context,
            )?;
        }
        let is_literal = item.is_literal && separator.is_none_or(|separator| separator.is_literal);
        Ok(Part { is_literal, is_compound: true, ..part })
    }

    /// Adds the productions that `reduction.rs` shows.
    pub fn lower_helper(&mut self, rule: RuleId, helper: Helper) -> Result<(), Stopped> {
        let span = self.out.rules[rule].span;
        match helper {
            Helper::Group(alternatives) => {
                alternatives.into_iter().try_for_each(|(items, selected)| {
                    let span = items.iter().map(|item| item.span).reduce(Span::to).unwrap_or(span);
                    self.add_plain(rule, items, Meaning::Select(selected), span)
                })
            }
            Helper::Optional(item) => {
                self.add_plain(rule, vec![item], Meaning::Present, item.span)?;
                self.add_plain(rule, vec![], Meaning::Absent, span)
            }
            Helper::MaybeList(list) => {
                self.add_plain(rule, vec![list], Meaning::Select(vec![0]), span)?;
                self.add_plain(rule, vec![], Meaning::NoItems, span)
            }
            Helper::List { item, separator } => {
                let tail = RuleId::new(rule.index() + 1);
                let more = Occurrence::new(Symbol::Rule(tail), span);
                let first = self.add_silent(rule, vec![slot(&item)], Meaning::FirstItem, span)?;
                self.add_production(Production::new(rule, vec![item, first, more], span));
                let mut rhs: Vec<_> = separator.into_iter().chain([item]).collect();
                let slots = std::iter::once(Slot::Rule(rule)).chain(rhs.iter().map(slot)).collect();
                rhs.extend([self.add_silent(rule, slots, Meaning::NextItem, span)?, more]);
                self.add_production(Production::new(tail, rhs, span));
                self.add_production(Production::new(tail, vec![], span));
                Ok(())
            }
            Helper::Soft(token, reading) => {
                let name = Occurrence { symbol: Symbol::Terminal(token), reading, span };
                self.add_plain(rule, vec![name], Meaning::Select(vec![0]), span)?;
                let reading = Reading { as_name: true, ..reading };
                self.terminals.soft[&token].iter().try_for_each(|&keyword| {
                    let item = Occurrence { symbol: Symbol::Terminal(keyword), reading, span };
                    self.add_plain(rule, vec![item], Meaning::SoftName(token), span)
                })
            }
        }
    }

    /// A production that ends with the marker of a reduction over all its symbols.
    fn add_plain(
        &mut self,
        rule: RuleId,
        mut rhs: Vec<Occurrence>,
        meaning: Meaning,
        span: Span,
    ) -> Result<(), Stopped> {
        rhs.push(self.add_silent(rule, rhs.iter().map(slot).collect(), meaning, span)?);
        self.add_production(Production::new(rule, rhs, span));
        Ok(())
    }

    fn add_silent(
        &mut self,
        rule: RuleId,
        slots: Vec<Slot>,
        meaning: Meaning,
        span: Span,
    ) -> Result<Occurrence, Stopped> {
        let operands = slots.into_iter().map(|slot| Operand { slot, binding: None }).collect();
        self.add_reduction(Reduction { rule, operands, meaning, node: None, labelled: false, span })
    }
}

fn operand_text(part: &Part) -> String {
    if part.is_compound { format!("({})", part.text) } else { part.text.clone() }
}
