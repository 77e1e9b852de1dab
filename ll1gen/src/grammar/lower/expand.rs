//! Written rules and their instances, as productions and reductions.

use std::collections::{HashMap, HashSet, VecDeque};

use super::helper::Helper;
use super::scope::Scope;
use super::terminals::Terminals;
use super::types::{self, Value};
use crate::diagnostic::messages::{file::past_limit, names as messages, syntax};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{
    Binding, IdVec, Item, Marker, MarkerId, Meaning, Operand, Origin, Production, ProductionId,
    Reading, Reduction, ReductionId, Rule, RuleId, Slot, Symbol, TerminalId, Type,
};
use crate::syntax::limits;
use crate::syntax::tree::{self, Alternative, File, Form};

/// Where the name of a helper or an instance is cut, in characters.
const NAME_LEN: usize = 120;

#[derive(Default)]
pub(super) struct Expanded<'a> {
    pub rules: IdVec<RuleId, Rule>,
    pub productions: IdVec<ProductionId, Production>,
    pub reductions: IdVec<ReductionId, Reduction>,
    pub markers: IdVec<MarkerId, Marker>,
    /// The rules without parameters.
    pub written: HashMap<&'a str, RuleId>,
}

/// A lowered symbol.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub item: Item,
    /// The token that it is; a soft name is one too, though its item is a helper.
    pub token: Option<TerminalId>,
    /// Whether it holds only quoted literals, and so drops out of a value.
    pub is_literal: bool,
    /// Its source form, fit to take a postfix operator unless `is_compound`.
    pub text: String,
    pub is_compound: bool,
}

impl Part {
    pub fn slot(&self) -> Slot {
        slot(&self.item)
    }
}

pub(super) fn slot(item: &Item) -> Slot {
    match item.symbol {
        Symbol::Terminal(terminal) => Slot::Terminal(terminal),
        Symbol::Rule(rule) => Slot::Rule(rule),
        Symbol::Reduce(_) => unreachable!("a marker is no operand"),
    }
}

/// The rule whose alternatives are being lowered.
#[derive(Clone)]
pub(super) struct Context<'a> {
    pub rule: RuleId,
    definition: &'a tree::Rule,
    arguments: Vec<Part>,
    /// The use in a written rule that led to this instance.
    pub used_at: Option<Span>,
    /// How many instances lie between that use and this one.
    depth: usize,
}

/// A rule that still lacks its productions.
pub(super) enum Pending<'a> {
    Instance(Context<'a>),
    Helper(RuleId, Helper),
}

/// A rule's name, and each argument with whether it drops out of a value.
type InstanceKey<'a> = (&'a str, Vec<(Item, bool)>);

/// Lowering stopped at a limit, which has been reported.
pub(super) struct Stopped;

pub(super) struct Expander<'a, 'b> {
    scope: &'b Scope<'a>,
    pub terminals: &'b Terminals<'a>,
    diagnostics: &'b mut Vec<Diagnostic>,
    pub out: Expanded<'a>,
    /// Where each rule's type comes from.
    pub values: IdVec<RuleId, Value<'a>>,
    pub pending: VecDeque<Pending<'a>>,
    pub helpers: HashMap<Helper, RuleId>,
    instances: HashMap<InstanceKey<'a>, RuleId>,
    names: HashSet<String>,
    entries: HashSet<&'a str>,
    symbols: usize,
}

/// Names that do not resolve have been reported; they lower to the invalid token.
pub(super) fn expand<'a>(
    file: &'a File,
    scope: &Scope<'a>,
    terminals: &Terminals<'a>,
    entries: &[&'a str],
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Expanded<'a>> {
    let mut expander = Expander {
        scope,
        terminals,
        diagnostics,
        out: Expanded::default(),
        values: IdVec::new(),
        pending: VecDeque::new(),
        helpers: HashMap::new(),
        instances: HashMap::new(),
        names: HashSet::new(),
        entries: entries.iter().copied().collect(),
        symbols: 0,
    };
    expander.run(file).ok()?;
    let Expander {
        mut out, values, ..
    } = expander;
    types::assign(&mut out, &values, &file.items, diagnostics);
    Some(out)
}

impl<'a> Expander<'a, '_> {
    fn run(&mut self, file: &'a File) -> Result<(), Stopped> {
        for definition in self
            .scope
            .definitions
            .iter()
            .filter(|rule| rule.params.is_empty())
        {
            let name = &definition.name;
            let value = Value::Declared {
                ty: definition.ty.as_ref(),
                arguments: Vec::new(),
            };
            let rule = self.add_rule(&name.text, Origin::Written, value, name.span)?;
            let parts = self.scope.parts(&name.text);
            self.out.rules[rule].doc = parts.iter().flat_map(|part| part.doc.clone()).collect();
            self.out.written.insert(&name.text, rule);
        }
        for definition in file.rules.iter().filter(|rule| rule.params.is_empty()) {
            if let Some(&rule) = self.out.written.get(definition.name.text.as_str()) {
                self.lower_rule(&Context {
                    rule,
                    definition,
                    arguments: Vec::new(),
                    used_at: None,
                    depth: 0,
                })?;
            }
        }
        while let Some(pending) = self.pending.pop_front() {
            match pending {
                Pending::Instance(context) => self.lower_rule(&context)?,
                Pending::Helper(rule, helper) => self.lower_helper(rule, helper)?,
            }
        }
        Ok(())
    }

    fn stop<T>(&mut self, diagnostic: Diagnostic) -> Result<T, Stopped> {
        self.diagnostics.push(diagnostic);
        Err(Stopped)
    }

    pub fn add_rule(
        &mut self,
        name: &str,
        origin: Origin,
        value: Value<'a>,
        span: Span,
    ) -> Result<RuleId, Stopped> {
        if self.out.rules.len() == limits::RULES {
            return self.stop(past_limit(
                span,
                limits::RULES,
                "rules, with groups and repetitions",
            ));
        }
        let mut name = match origin {
            Origin::Written => name.to_owned(),
            _ => shortened(name),
        };
        if self.names.contains(&name) {
            name = format!("{name}#{}", self.out.rules.len());
        }
        self.names.insert(name.clone());
        self.values.push(value);
        let (productions, doc) = (Vec::new(), Vec::new());
        Ok(self.out.rules.push(Rule {
            name,
            origin,
            productions,
            ty: Type::Unit,
            doc,
            span,
        }))
    }

    /// Returns the marker that runs the reduction.
    pub fn add_reduction(&mut self, reduction: Reduction) -> Result<Item, Stopped> {
        let span = reduction.span;
        if self.out.reductions.len() == limits::ALTERNATIVES {
            return self.stop(past_limit(
                span,
                limits::ALTERNATIVES,
                "alternatives in a grammar",
            ));
        }
        let reduction = self.out.reductions.push(reduction);
        let marker = self.out.markers.push(Marker {
            reduction,
            past: Vec::new(),
        });
        Ok(Item::new(Symbol::Reduce(marker), span))
    }

    pub fn add_production(&mut self, production: Production) {
        let rule = production.lhs;
        let id = self.out.productions.push(production);
        self.out.rules[rule].productions.push(id);
    }

    fn lower_rule(&mut self, context: &Context<'a>) -> Result<(), Stopped> {
        let mut alternatives = context.definition.alternatives.iter();
        alternatives.try_for_each(|alternative| self.lower_alternative(alternative, context))
    }

    fn lower_alternative(
        &mut self,
        alternative: &'a Alternative,
        context: &Context<'a>,
    ) -> Result<(), Stopped> {
        let parts = self.parts(
            alternative.elements.iter().map(|element| &element.symbol),
            context,
        )?;
        let operands = parts
            .iter()
            .zip(&alternative.elements)
            .map(|(part, element)| Operand {
                slot: part.slot(),
                binding: element.binding.as_ref().map(|binding| Binding {
                    name: binding.name.text.clone(),
                    mutable: binding.mutable,
                    span: binding.name.span,
                }),
            });
        let name = &context.definition.name.text;
        let is_hidden = name.starts_with('_') && !self.entries.contains(name.as_str());
        let label = alternative.label.as_ref().map(|label| &label.text);
        let marker = self.add_reduction(Reduction {
            rule: context.rule,
            operands: operands.collect(),
            meaning: alternative
                .action
                .clone()
                .map_or_else(|| Meaning::Select(selection(&parts)), Meaning::Action),
            node: label.or((!is_hidden).then_some(name)).cloned(),
            labelled: label.is_some(),
            span: alternative.span,
        })?;
        let rhs = parts.iter().map(|part| part.item).chain([marker]).collect();
        let level = alternative
            .level
            .as_ref()
            .and_then(|word| self.terminals.level(word));
        self.add_production(Production {
            level,
            ..Production::new(context.rule, rhs, alternative.span)
        });
        Ok(())
    }

    pub fn parts(
        &mut self,
        symbols: impl IntoIterator<Item = &'a tree::Symbol>,
        context: &Context<'a>,
    ) -> Result<Vec<Part>, Stopped> {
        symbols
            .into_iter()
            .map(|symbol| self.part(symbol, context))
            .collect()
    }

    pub fn part(
        &mut self,
        symbol: &'a tree::Symbol,
        context: &Context<'a>,
    ) -> Result<Part, Stopped> {
        let span = symbol.span;
        self.symbols += 1;
        if self.symbols > limits::SYMBOLS {
            return self.stop(past_limit(span, limits::SYMBOLS, "symbols in a grammar"));
        }
        match &symbol.form {
            Form::Name(name) => self.name(name, span, context),
            Form::Literal(literal) => {
                let suffix = if literal.case == tree::Case::Ignored {
                    "i"
                } else {
                    ""
                };
                let text = format!("{:?}{suffix}", literal.text);
                let part = self.token(
                    self.terminals.literal(literal),
                    text,
                    Reading::default(),
                    span,
                    context,
                )?;
                Ok(Part {
                    is_literal: true,
                    ..part
                })
            }
            Form::Greedy(inner) => self.greedy(inner, span, context),
            Form::Use { name, arguments } => self.instance(&name.text, arguments, span, context),
            Form::Group(sequences) => self.group(sequences, span, context),
            Form::Optional(inner) => self.optional(inner, span, context),
            Form::Repeat {
                item,
                separator,
                minimum,
            } => self.repeat(item, separator.as_deref(), *minimum, span, context),
        }
    }

    fn name(&mut self, name: &'a str, span: Span, context: &Context<'a>) -> Result<Part, Stopped> {
        if let Some(index) = context
            .definition
            .params
            .iter()
            .position(|param| param.text == name)
        {
            let mut part = context.arguments[index].clone();
            part.item.span = span;
            return Ok(part);
        }
        if let Some(&rule) = self.out.written.get(name) {
            return Ok(rule_part(rule, name.to_owned(), span));
        }
        let token = self.terminals.named(name).unwrap_or(TerminalId::INVALID);
        self.token(token, name.to_owned(), Reading::default(), span, context)
    }

    fn greedy(
        &mut self,
        inner: &'a tree::Symbol,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Part, Stopped> {
        let reading = Reading {
            greedy: true,
            as_name: false,
        };
        // Lowering a soft name first would leave an unmarked helper that nothing uses.
        let is_param = |name: &str| {
            context
                .definition
                .params
                .iter()
                .any(|param| param.text == name)
        };
        if let Form::Name(name) = &inner.form
            && let Some(token) = self.terminals.named(name).filter(|_| !is_param(name))
        {
            return self.token(token, name.clone(), reading, span, context);
        }
        let part = self.part(inner, context)?;
        let Some(token) = part.token else {
            let mistake = syntax::greedy_without_token(span);
            self.diagnostics.push(
                context
                    .used_at
                    .into_iter()
                    .fold(mistake, messages::in_instance),
            );
            return Ok(part);
        };
        let marked = self.token(token, part.text, reading, span, context)?;
        Ok(Part {
            is_literal: part.is_literal,
            ..marked
        })
    }

    fn instance(
        &mut self,
        name: &'a str,
        arguments: &'a [tree::Symbol],
        span: Span,
        context: &Context<'a>,
    ) -> Result<Part, Stopped> {
        let mut arguments = self.parts(arguments, context)?;
        let is_template =
            |rule: &&tree::Rule| rule.params.len() == arguments.len() && !arguments.is_empty();
        let Some(definition) = self.scope.rule(name).filter(is_template) else {
            return self.token(
                TerminalId::INVALID,
                name.to_owned(),
                Reading::default(),
                span,
                context,
            );
        };
        let texts: Vec<_> = arguments
            .iter()
            .map(|argument| argument.text.as_str())
            .collect();
        let text = format!("{name}({})", texts.join(", "));
        // A literal that the rule's type mentions is part of its value, and must not drop out.
        for (argument, param) in arguments.iter_mut().zip(&definition.params) {
            let mut mentioned = definition.ty.iter().flat_map(|ty| &ty.names);
            argument.is_literal &= !mentioned.any(|name| name.text == param.text);
        }
        let key = (
            name,
            arguments
                .iter()
                .map(|argument| (argument.item, argument.is_literal))
                .collect(),
        );
        if let Some(&rule) = self.instances.get(&key) {
            return Ok(rule_part(rule, text, span));
        }
        let excess = if context.depth == limits::EXPANSION_DEPTH {
            Some((limits::EXPANSION_DEPTH, "instances inside one another"))
        } else {
            (self.instances.len() == limits::INSTANCES).then_some((limits::INSTANCES, "instances"))
        };
        if let Some((limit, what)) = excess {
            let mistake = messages::endless_expansion(span, name, limit, what);
            return self.stop(
                context
                    .used_at
                    .into_iter()
                    .fold(mistake, messages::in_instance),
            );
        }
        let params = definition.params.iter().map(|param| param.text.as_str());
        let value = Value::Declared {
            ty: definition.ty.as_ref(),
            arguments: params.zip(arguments.iter().map(Part::slot)).collect(),
        };
        let origin = Origin::Instance {
            template: name.to_owned(),
            used_at: span,
        };
        let rule = self.add_rule(&text, origin, value, definition.name.span)?;
        self.out.rules[rule].doc = definition.doc.clone();
        self.instances.insert(key, rule);
        let (used_at, depth) = (context.used_at.or(Some(span)), context.depth + 1);
        self.pending.push_back(Pending::Instance(Context {
            rule,
            definition,
            arguments,
            used_at,
            depth,
        }));
        Ok(rule_part(rule, text, span))
    }
}

pub(super) fn rule_part(rule: RuleId, text: String, span: Span) -> Part {
    Part {
        item: Item::new(Symbol::Rule(rule), span),
        token: None,
        is_literal: false,
        text: shortened(&text),
        is_compound: false,
    }
}

/// The operands that make up the value of an alternative with no action.
pub(super) fn selection(parts: &[Part]) -> Vec<usize> {
    (0..parts.len())
        .filter(|&index| parts.len() == 1 || !parts[index].is_literal)
        .collect()
}

fn shortened(name: &str) -> String {
    match name.char_indices().nth(NAME_LEN) {
        Some((cut, _)) => format!("{}...", &name[..cut]),
        None => name.to_owned(),
    }
}
