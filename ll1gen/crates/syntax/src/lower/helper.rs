//! The rules that stand for groups, `?`, repetitions, tests and soft names. Equal forms share one,
//! but for tests, which are asked in the order written.
//!
//! | Form | Productions, without their markers |
//! | --- | --- |
//! | `(a b \| c)` | `H -> a b \| c` |
//! | `x?` | `H -> x \| ε` |
//! | `x ++ s`, and `x+` with no `s` | `H -> x H'` and `H' -> s x H' \| ε` |
//! | `x ** s`, `x*` | `H -> x ++ s \| ε` |
//! | `NAME`, after `%soft NAME "on"` | `H -> NAME \| "on"` |
//! | `%greedy rule` | `H -> rule`, so that the end of the phrase is always a reduction |
//! | `&x`, `!x` | `H -> ε`, and `P -> x` for the trial to start from |

use super::expand::{Context, Expander, Lowered, Pending};
use super::part::{Part, Sequence, rule_part, selection, slot};
use super::types::Value;
use crate::symbol::BUILT_IN_TESTS;
use crate::tree::{self, Alternative, Form, Minimum, Subject};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{
    Id, Meaning, Occurrence, Operand, Origin, Production, Question, Reading, Reduction, RuleId,
    SOFT_NAME, Slot, Symbol, TerminalId, Test,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    /// Each alternative, with the operands that make up its value.
    Group(Vec<(Vec<Occurrence>, Vec<usize>)>),
    Optional(Occurrence),
    /// One or more. Its tail is the next rule.
    List {
        inner: Occurrence,
        separator: Option<Occurrence>,
    },
    /// A list, or nothing.
    MaybeList(Occurrence),
    Soft(TerminalId, Reading),
    Greedy(Occurrence),
    /// The phrase that a test looks for.
    Sought(Occurrence),
}

impl<'a> Expander<'a, '_> {
    fn helper(
        &mut self,
        helper: Helper,
        name: String,
        value: Value<'a>,
        span: Span,
    ) -> Lowered<Part> {
        if let Some(&rule) = self.helpers.get(&helper) {
            return Ok(rule_part(rule, name, span));
        }
        let origin = Origin::Helper { owner: self.context.rule };
        let rule = self.add_rule(&name, origin.clone(), value, span)?;
        if let Helper::List { separator, .. } = helper {
            let list = &self.out.rules[rule].name;
            let tail = if separator.is_some() { format!("({list})'") } else { format!("{list}'") };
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
    ) -> Lowered<Part> {
        if reading.greedy {
            text = format!("%greedy {text}");
        }
        let occurrence = if self.terminals.soft.contains_key(&token) {
            let name = format!("{SOFT_NAME}{text})");
            self.helper(Helper::Soft(token, reading), name, Value::Text, span)?.occurrence
        } else {
            Occurrence { symbol: Symbol::Terminal(token), reading, span }
        };
        let (token, is_compound) = (Some(token), reading.greedy);
        Ok(Part { occurrence, token, is_literal: false, is_dropped: false, text, is_compound })
    }

    pub fn group(&mut self, group: &'a [Alternative], span: Span) -> Lowered<Part> {
        if let [Alternative { elements, .. }] = group
            && let [only] = &elements[..]
            && !matches!(only.symbol.form, Form::Test { .. })
        {
            return self.part(&only.symbol);
        }
        let (mut alternatives, mut texts, mut choices) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_literal = true;
        for alternative in group {
            let Sequence { occurrences, texts: words, parts } =
                self.sequence(alternative.symbols())?;
            let selected = selection(&parts);
            texts.push(if words.is_empty() { "%empty".to_owned() } else { words.join(" ") });
            is_literal &= parts.iter().all(|part| part.is_literal);
            let slots = selected.iter().map(|&index| parts[index].slot());
            choices.push((slots.collect(), alternative.span));
            alternatives.push((occurrences, selected));
        }
        let name = format!("({})", texts.join(" | "));
        let value = Value::Group { choices, used_at: self.context.used_at };
        let part = self.helper(Helper::Group(alternatives), name, value, span)?;
        Ok(Part { is_literal, ..part })
    }

    pub fn greedy_phrase(&mut self, inner: Part, span: Span) -> Lowered<Part> {
        let (name, value) =
            (format!("%greedy {}", operand_text(&inner)), Value::Same(inner.slot()));
        let mut part = self.helper(Helper::Greedy(inner.occurrence), name, value, span)?;
        part.occurrence.reading.greedy = true;
        Ok(Part { is_literal: inner.is_literal, is_compound: true, ..part })
    }

    pub fn test(&mut self, wants: bool, subject: &'a Subject, span: Span) -> Lowered<Part> {
        let (question, text) = match subject {
            Subject::BuiltIn(question) => {
                let spelt = BUILT_IN_TESTS.iter().filter(|it| it.1 == *question);
                (*question, String::from_iter(spelt.map(|it| it.0)))
            }
            Subject::Rust(test) => {
                let text = &test.block.text;
                self.count(span, text)?;
                let add = || self.out.rust_tests.push((**test).clone());
                let id = *self.rust_tests.entry(text).or_insert_with(add);
                (Question::Rust(id), Vec::from_iter(text.split_whitespace()).join(" "))
            }
            Subject::Phrase(symbol) => {
                let Part { occurrence, text, .. } = self.part(symbol)?;
                let name = format!("{text}…");
                let sought = self.helper(Helper::Sought(occurrence), name, Value::None, span)?;
                (Question::Phrase(sought.occurrence.rule().expect("a helper is a rule")), text)
            }
        };
        let text = format!("{}{text}", if wants { '&' } else { '!' });
        self.count(span, &text)?;
        let origin = Origin::Helper { owner: self.context.rule };
        let rule = self.add_rule(&text, origin, Value::None, span)?;
        self.add_production(Production::new(rule, Vec::new(), span));
        self.out.tests.insert(rule, Test { question, wants, span });
        Ok(rule_part(rule, text, span))
    }

    pub fn optional(&mut self, inner: &'a tree::Symbol, span: Span) -> Lowered<Part> {
        let inner = self.part(inner)?;
        let name = format!("{}?", operand_text(&inner));
        let value = Value::Option(inner.slot());
        let part = self.helper(Helper::Optional(inner.occurrence), name, value, span)?;
        Ok(Part { is_literal: inner.is_literal, is_compound: true, ..part })
    }

    pub fn repeat(
        &mut self,
        inner: &'a tree::Symbol,
        separator: Option<&'a tree::Symbol>,
        minimum: Minimum,
        span: Span,
    ) -> Lowered<Part> {
        let inner = self.part(inner)?;
        let separator = separator.map(|separator| self.part(separator)).transpose()?;
        let name = |operator: char| match &separator {
            Some(separator) => {
                format!("{} {operator}{operator} {}", operand_text(&inner), operand_text(separator))
            }
            None => format!("{}{operator}", operand_text(&inner)),
        };
        let between = separator.as_ref().map(|separator| separator.occurrence);
        let list = Helper::List { inner: inner.occurrence, separator: between };
        let mut part = self.helper(list, name('+'), Value::List(inner.slot()), span)?;
        if minimum == Minimum::Zero {
            let value = Value::Same(part.slot());
            part = self.helper(Helper::MaybeList(part.occurrence), name('*'), value, span)?;
        }
        let is_literal = inner.is_literal && separator.is_none_or(|separator| separator.is_literal);
        Ok(Part { is_literal, is_compound: true, ..part })
    }

    /// Adds the productions of the table above.
    pub fn lower_helper(&mut self, rule: RuleId, helper: Helper) -> Lowered<()> {
        self.context = Context::plain(rule);
        let span = self.out.rules[rule].span;
        match helper {
            Helper::Group(alternatives) => {
                alternatives.into_iter().try_for_each(|(rhs, selected)| {
                    let span = rhs.iter().map(|it| it.span).reduce(Span::to).unwrap_or(span);
                    self.add_plain(rhs, Meaning::Select(selected), span)
                })
            }
            Helper::Greedy(inner) | Helper::Sought(inner) => {
                self.add_plain(vec![inner], Meaning::Select(vec![0]), inner.span)
            }
            Helper::Optional(inner) => {
                self.add_plain(vec![inner], Meaning::Present, inner.span)?;
                self.add_plain(vec![], Meaning::Absent, span)
            }
            Helper::MaybeList(list) => {
                self.add_plain(vec![list], Meaning::Select(vec![0]), span)?;
                self.add_plain(vec![], Meaning::NoItems, span)
            }
            Helper::List { inner, separator } => {
                let tail = RuleId::new(rule.index() + 1);
                let more = Occurrence::new(Symbol::Rule(tail), span);
                let first = self.add_silent(vec![slot(&inner)], Meaning::FirstItem, span)?;
                self.add_production(Production::new(rule, vec![inner, first, more], span));
                let mut rhs: Vec<_> = separator.into_iter().chain([inner]).collect();
                let slots = std::iter::once(Slot::Rule(rule)).chain(rhs.iter().map(slot)).collect();
                rhs.extend([self.add_silent(slots, Meaning::NextItem, span)?, more]);
                self.add_production(Production::new(tail, rhs, span));
                self.add_production(Production::new(tail, vec![], span));
                Ok(())
            }
            Helper::Soft(token, reading) => {
                let name = Occurrence { symbol: Symbol::Terminal(token), reading, span };
                self.add_plain(vec![name], Meaning::Select(vec![0]), span)?;
                let reading = Reading { as_name: true, ..reading };
                self.terminals.soft[&token].iter().try_for_each(|&keyword| {
                    let word = Occurrence { symbol: Symbol::Terminal(keyword), reading, span };
                    self.add_plain(vec![word], Meaning::SoftName(token), span)
                })
            }
        }
    }

    /// A production that ends with the marker of a reduction over all its symbols.
    fn add_plain(&mut self, mut rhs: Vec<Occurrence>, meaning: Meaning, span: Span) -> Lowered<()> {
        let is_test =
            |it: &&Occurrence| it.rule().is_some_and(|it| self.out.tests.contains_key(&it));
        let slots = rhs.iter().filter(|it| !is_test(it)).map(slot).collect();
        rhs.push(self.add_silent(slots, meaning, span)?);
        self.add_production(Production::new(self.context.rule, rhs, span));
        Ok(())
    }

    fn add_silent(
        &mut self,
        slots: Vec<Slot>,
        meaning: Meaning,
        span: Span,
    ) -> Lowered<Occurrence> {
        let rule = self.context.rule;
        let operands = slots.into_iter().map(|slot| Operand { slot, binding: None }).collect();
        self.add_reduction(Reduction { rule, operands, meaning, node: None, labelled: false, span })
    }
}

fn operand_text(part: &Part) -> String {
    if part.is_compound { format!("({})", part.text) } else { part.text.clone() }
}
