//! Lowering one symbol of an alternative.
//!
//! Each becomes one [`Occurrence`], from the inside out: in `(a b)?`, the group gets a helper, and then
//! the option gets one that uses it.

use super::expand::{Context, Expander, Lowered, Pending};
use super::types::Value;
use crate::limits;
use crate::messages::{names as messages, syntax};
use crate::tree::{self, Form};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{Occurrence, Origin, Reading, RuleId, Slot, Symbol, TerminalId};

/// Where the name of a helper or an instance is cut, in characters.
const NAME_LEN: usize = 120;

/// A lowered symbol.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub occurrence: Occurrence,
    /// The token that it is; a soft name is one too, though it occurs as a helper.
    pub token: Option<TerminalId>,
    /// Whether it holds only quoted literals, and so drops out of a value.
    pub is_literal: bool,
    /// Whether it has a `_:`, and so drops out even if it stands alone.
    pub is_dropped: bool,
    /// Its source form, fit to take a postfix operator unless `is_compound`.
    pub text: String,
    pub is_compound: bool,
}

impl Part {
    pub fn slot(&self) -> Slot {
        slot(&self.occurrence)
    }
}

/// The symbols of an alternative.
#[derive(Default)]
pub(super) struct Sequence {
    pub occurrences: Vec<Occurrence>,
    pub texts: Vec<String>,
    /// All but the tests, which are no operands.
    pub parts: Vec<Part>,
}

pub(super) fn slot(occurrence: &Occurrence) -> Slot {
    match occurrence.symbol {
        Symbol::Terminal(terminal) => Slot::Terminal(terminal),
        Symbol::Rule(rule) => Slot::Rule(rule),
        Symbol::Reduce(_) => unreachable!("a marker is no operand"),
    }
}

impl<'a> Expander<'a, '_> {
    pub fn sequence(
        &mut self,
        symbols: impl Iterator<Item = &'a tree::Symbol>,
    ) -> Lowered<Sequence> {
        let mut sequence = Sequence::default();
        for symbol in symbols {
            let part = match &symbol.form {
                Form::Test { wants, subject } => self.test(*wants, subject, symbol.span)?,
                _ => self.part(symbol).inspect(|part| sequence.parts.push(part.clone()))?,
            };
            sequence.occurrences.push(part.occurrence);
            sequence.texts.push(part.text);
        }
        Ok(sequence)
    }

    pub fn part(&mut self, symbol: &'a tree::Symbol) -> Lowered<Part> {
        let span = symbol.span;
        let text = match &symbol.form {
            Form::Name(text) | Form::Literal(tree::Literal { text, .. }) => text,
            _ => "",
        };
        self.count(span, text)?;
        match &symbol.form {
            Form::Name(name) => self.name(name, span),
            Form::Literal(literal) => {
                let suffix = if literal.case == tree::Case::Ignored { "i" } else { "" };
                let text = format!("{:?}{suffix}", literal.text);
                let token = self.terminals.literal(literal);
                let part = self.token(token, text, Reading::default(), span)?;
                Ok(Part { is_literal: true, ..part })
            }
            Form::Dropped(inner) => {
                Ok(Part { is_literal: true, is_dropped: true, ..self.part(inner)? })
            }
            Form::Greedy(inner) => self.greedy(inner, span),
            Form::Test { .. } => {
                self.diagnostics.push(syntax::test_as_operand(span));
                self.token(TerminalId::INVALID, String::new(), Reading::default(), span)
            }
            Form::Use { name, arguments } => self.instance(&name.text, arguments, span),
            Form::Group(alternatives) => self.group(alternatives, span),
            Form::Optional(inner) => self.optional(inner, span),
            Form::Repeat { inner, separator, minimum } => {
                self.repeat(inner, separator.as_deref(), *minimum, span)
            }
        }
    }

    fn name(&mut self, name: &'a str, span: Span) -> Lowered<Part> {
        if let Some(mut part) = self.context.argument(name).cloned() {
            part.occurrence.span = span;
            return Ok(part);
        }
        if let Some(&rule) = self.out.written.get(name) {
            return Ok(rule_part(rule, name.to_owned(), span));
        }
        let token = self.terminals.named(name).unwrap_or(TerminalId::INVALID);
        self.token(token, name.to_owned(), Reading::default(), span)
    }

    fn greedy(&mut self, inner: &'a tree::Symbol, span: Span) -> Lowered<Part> {
        let reading = Reading { greedy: true, as_name: false };
        // Lowering a soft name first would leave an unmarked helper that nothing uses.
        if let Form::Name(name) = &inner.form
            && let Some(token) = self.terminals.named(name)
            && self.context.argument(name).is_none()
        {
            return self.token(token, name.clone(), reading, span);
        }
        let part = self.part(inner)?;
        let Some(token) = part.token else {
            return self.greedy_phrase(part, span);
        };
        let marked = self.token(token, part.text, reading, span)?;
        Ok(Part { is_literal: part.is_literal, ..marked })
    }

    fn instance(
        &mut self,
        name: &'a str,
        written: &'a [tree::Symbol],
        span: Span,
    ) -> Lowered<Part> {
        let mut arguments = written.iter().map(|it| self.part(it)).collect::<Lowered<Vec<_>>>()?;
        let is_template =
            |rule: &&tree::Rule| rule.params.len() == arguments.len() && !arguments.is_empty();
        let Some(definition) = self.scope.rule(name).filter(is_template) else {
            return self.token(TerminalId::INVALID, name.to_owned(), Reading::default(), span);
        };
        let texts: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        let text = format!("{name}({})", texts.join(", "));
        // A literal that the rule's type mentions is part of its value, and must not drop out.
        for (argument, param) in arguments.iter_mut().zip(&definition.params) {
            let mut mentioned = definition.ty.iter().flat_map(|ty| &ty.names);
            argument.is_literal &= !mentioned.any(|name| name.text == param.text);
            argument.is_dropped = false;
        }
        let key = (name, arguments.iter().map(|it| (it.occurrence, it.is_literal)).collect());
        if let Some(&rule) = self.instances.get(&key) {
            return Ok(rule_part(rule, text, span));
        }
        let excess = if self.context.depth == limits::EXPANSION_DEPTH {
            Some((limits::EXPANSION_DEPTH, "instances inside one another"))
        } else {
            (self.instances.len() == limits::INSTANCES).then_some((limits::INSTANCES, "instances"))
        };
        if let Some((limit, what)) = excess {
            let mistake = messages::endless_expansion(span, name, limit, what);
            return self.stop(messages::in_instance(mistake, self.context.used_at));
        }
        let params = definition.params.iter().map(|param| param.text.as_str());
        let value = Value::Declared {
            ty: definition.ty.as_ref(),
            arguments: params.clone().zip(arguments.iter().map(Part::slot)).collect(),
        };
        let origin = Origin::Instance { template: name.to_owned(), used_at: span };
        let rule = self.add_rule(&text, origin, value, definition.name.span)?;
        self.out.rules[rule].doc = definition.doc.clone();
        self.instances.insert(key, rule);
        let (used_at, depth) = (self.context.used_at.or(Some(span)), self.context.depth + 1);
        let arguments = params.zip(arguments).collect();
        let instance = Context { rule, arguments, used_at, depth };
        self.pending.push_back(Pending::Instance(definition, instance));
        Ok(rule_part(rule, text, span))
    }
}

pub(super) fn rule_part(rule: RuleId, text: String, span: Span) -> Part {
    let (occurrence, text) = (Occurrence::new(Symbol::Rule(rule), span), shortened(&text));
    Part { occurrence, token: None, is_literal: false, is_dropped: false, text, is_compound: false }
}

/// The operands that make up the value of an alternative with no action.
pub(super) fn selection(parts: &[Part]) -> Vec<usize> {
    let is_alone = matches!(parts, [only] if !only.is_dropped);
    (0..parts.len()).filter(|&index| is_alone || !parts[index].is_literal).collect()
}

pub(super) fn shortened(name: &str) -> String {
    match name.char_indices().nth(NAME_LEN) {
        Some((cut, _)) => format!("{}...", &name[..cut]),
        None => name.to_owned(),
    }
}
