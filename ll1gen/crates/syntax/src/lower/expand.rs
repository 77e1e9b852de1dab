//! Written rules and their instances, as productions and reductions.

use std::collections::{HashMap, HashSet, VecDeque};

use super::helper::Helper;
use super::part::{Part, selection, shortened};
use super::scope::Scope;
use super::terminals::Terminals;
use super::types::{self, Value};
use crate::limits;
use crate::tree::{self, Alternative, File};
use ll1gen_grammar::diagnostic::file::past_limit;
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::{
    Binding, IdVec, Marker, MarkerId, Meaning, Occurrence, Operand, Origin, Production,
    ProductionId, Reduction, ReductionId, Rule, RuleId, Symbol, Type,
};

#[derive(Default)]
pub(super) struct Expanded<'a> {
    pub rules: IdVec<RuleId, Rule>,
    pub productions: IdVec<ProductionId, Production>,
    pub reductions: IdVec<ReductionId, Reduction>,
    pub markers: IdVec<MarkerId, Marker>,
    /// The rules without parameters.
    pub written: HashMap<&'a str, RuleId>,
}

/// The rule whose alternatives are being lowered.
#[derive(Clone)]
pub(super) struct Context<'a> {
    pub rule: RuleId,
    pub definition: &'a tree::Rule,
    pub arguments: Vec<Part>,
    /// The use in a written rule that led to this instance.
    pub used_at: Option<Span>,
    /// How many instances lie between that use and this one.
    pub depth: usize,
}

/// A rule that still lacks its productions.
pub(super) enum Pending<'a> {
    Instance(Context<'a>),
    Helper(RuleId, Helper),
}

/// A rule's name, and each argument with whether it drops out of a value.
type InstanceKey<'a> = (&'a str, Vec<(Occurrence, bool)>);

/// Lowering stopped at a limit, which has been reported.
pub(super) struct Stopped;

pub(super) struct Expander<'a, 'b> {
    pub scope: &'b Scope<'a>,
    pub terminals: &'b Terminals<'a>,
    pub diagnostics: &'b mut Vec<Diagnostic>,
    pub out: Expanded<'a>,
    /// Where each rule's type comes from.
    pub values: IdVec<RuleId, Value<'a>>,
    pub pending: VecDeque<Pending<'a>>,
    pub helpers: HashMap<Helper, RuleId>,
    pub instances: HashMap<InstanceKey<'a>, RuleId>,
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
    let Expander { mut out, values, .. } = expander;
    types::assign(&mut out, &values, &file.items, diagnostics);
    Some(out)
}

impl<'a> Expander<'a, '_> {
    fn run(&mut self, file: &'a File) -> Result<(), Stopped> {
        for definition in self.scope.definitions.iter().filter(|rule| rule.params.is_empty()) {
            let name = &definition.name;
            let value = Value::Declared { ty: definition.ty.as_ref(), arguments: Vec::new() };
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

    pub fn stop<T>(&mut self, diagnostic: Diagnostic) -> Result<T, Stopped> {
        self.diagnostics.push(diagnostic);
        Err(Stopped)
    }

    /// Counts a symbol or an action towards the grammar's size. A long one counts as several, since
    /// each instance has its own copy.
    pub fn count(&mut self, span: Span, text: &str) -> Result<(), Stopped> {
        self.symbols += 1 + text.len() / 64;
        if self.symbols > limits::SYMBOLS {
            return self.stop(past_limit(span, limits::SYMBOLS, "symbols in a grammar"));
        }
        Ok(())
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
            description: None,
            span,
        }))
    }

    /// Returns the marker that runs the reduction.
    pub fn add_reduction(&mut self, reduction: Reduction) -> Result<Occurrence, Stopped> {
        let span = reduction.span;
        if self.out.reductions.len() == limits::ALTERNATIVES {
            return self.stop(past_limit(span, limits::ALTERNATIVES, "alternatives in a grammar"));
        }
        let reduction = self.out.reductions.push(reduction);
        let marker = self.out.markers.push(Marker { reduction, past: Vec::new() });
        Ok(Occurrence::new(Symbol::Reduce(marker), span))
    }

    pub fn add_production(&mut self, production: Production) {
        let rule = production.lhs;
        let id = self.out.productions.push(production);
        self.out.rules[rule].productions.push(id);
    }

    fn lower_rule(&mut self, context: &Context<'a>) -> Result<(), Stopped> {
        if let Some(words) = &context.definition.description {
            self.count(context.definition.name.span, words)?;
            self.out.rules[context.rule].description = Some(words.clone());
        }
        let mut alternatives = context.definition.alternatives.iter();
        alternatives.try_for_each(|alternative| self.lower_alternative(alternative, context))
    }

    fn lower_alternative(
        &mut self,
        alternative: &'a Alternative,
        context: &Context<'a>,
    ) -> Result<(), Stopped> {
        let parts =
            self.parts(alternative.elements.iter().map(|element| &element.symbol), context)?;
        if let Some(action) = &alternative.action {
            self.count(action.block.span, &action.block.text)?;
        }
        let operands = parts.iter().zip(&alternative.elements).map(|(part, element)| Operand {
            slot: part.slot(),
            binding: element.binding.as_ref().map(|binding| Binding {
                name: binding.name.text.clone(),
                mutable: binding.mutable,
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
        let level = alternative.level.as_ref().and_then(|word| self.terminals.level(word));
        self.add_production(Production {
            level,
            ..Production::new(context.rule, rhs, alternative.span)
        });
        Ok(())
    }
}
