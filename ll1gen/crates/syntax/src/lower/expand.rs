//! Written rules and their instances, as productions and reductions.
//!
//! Each alternative becomes a production that ends with a marker, which runs its action. A rule with
//! parameters is copied once for each list of arguments, from a queue, as a copy may ask for more:
//!
//! ```text
//! pair(x) = x x ;  s = pair("a") ;     s -> pair("a") {0}     pair("a") -> "a" "a" {1}
//! ```

use std::collections::{HashMap, HashSet, VecDeque};

use super::helper::Helper;
use super::part::{Part, Sequence, selection, shortened};
use super::scope::Scope;
use super::terminals::Terminals;
use super::types::{self, Value};
use crate::limits;
use crate::messages::syntax;
use crate::tree::{self, Alternative, Form, Name};
use ll1gen_grammar::diagnostic::file::past_limit;
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{
    Action, Binding, Id, IdVec, Marker, MarkerId, Meaning, Occurrence, Operand, Origin, Production,
    ProductionId, Reduction, ReductionId, Rule, RuleId, RustTestId, Symbol, Test, Type,
};

#[derive(Default)]
pub(super) struct Expanded<'a> {
    pub rules: IdVec<RuleId, Rule>,
    pub productions: IdVec<ProductionId, Production>,
    pub reductions: IdVec<ReductionId, Reduction>,
    pub markers: IdVec<MarkerId, Marker>,
    pub tests: Map<RuleId, Test>,
    pub rust_tests: IdVec<RustTestId, Action>,
    /// The rules without parameters.
    pub written: HashMap<&'a str, RuleId>,
}

/// The rule whose alternatives are being lowered.
pub(super) struct Context<'a> {
    pub rule: RuleId,
    /// Each parameter, with its argument.
    pub arguments: Vec<(&'a str, Part)>,
    /// The use in a written rule that led to this instance.
    pub used_at: Option<Span>,
    /// How many instances lie between that use and this one.
    pub depth: usize,
}

impl Context<'_> {
    /// For a rule that is no instance.
    pub fn plain(rule: RuleId) -> Self {
        Self { rule, arguments: Vec::new(), used_at: None, depth: 0 }
    }

    pub fn argument(&self, name: &str) -> Option<&Part> {
        self.arguments.iter().find(|argument| argument.0 == name).map(|argument| &argument.1)
    }
}

/// A rule that still lacks its productions.
pub(super) enum Pending<'a> {
    Instance(&'a tree::Rule, Context<'a>),
    Helper(RuleId, Helper),
}

/// A rule's name, and each argument with whether it drops out of a value.
type InstanceKey<'a> = (&'a str, Vec<(Occurrence, bool)>);

/// Lowering stopped at a limit, which has been reported.
pub(super) struct Stopped;

pub(super) type Lowered<T> = Result<T, Stopped>;

pub(super) struct Expander<'a, 'b> {
    pub scope: &'b Scope<'a>,
    pub terminals: &'b Terminals<'a>,
    pub diagnostics: &'b mut Vec<Diagnostic>,
    pub out: Expanded<'a>,
    pub context: Context<'a>,
    /// Where each rule's type comes from.
    pub values: IdVec<RuleId, Value<'a>>,
    pub pending: VecDeque<Pending<'a>>,
    pub helpers: HashMap<Helper, RuleId>,
    pub instances: HashMap<InstanceKey<'a>, RuleId>,
    pub rust_tests: HashMap<&'a str, RustTestId>,
    names: HashSet<String>,
    entries: HashSet<&'a str>,
    symbols: usize,
}

/// Names that do not resolve have been reported; they lower to the invalid token.
pub(super) fn expand<'a>(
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
        context: Context::plain(RuleId::new(0)),
        values: IdVec::new(),
        pending: VecDeque::new(),
        helpers: HashMap::new(),
        instances: HashMap::new(),
        rust_tests: HashMap::new(),
        names: HashSet::new(),
        entries: entries.iter().copied().collect(),
        symbols: 0,
    };
    expander.run().ok()?;
    let Expander { mut out, values, .. } = expander;
    types::assign(&mut out, &values, scope.file, diagnostics);
    Some(out)
}

impl<'a> Expander<'a, '_> {
    fn run(&mut self) -> Lowered<()> {
        for definition in self.scope.definitions.iter().filter(|rule| rule.params.is_empty()) {
            let name = &definition.name;
            let value = Value::Declared { ty: definition.ty.as_ref(), arguments: Vec::new() };
            let rule = self.add_rule(&name.text, Origin::Written, value, name.span)?;
            let all = self.scope.definitions_of(&name.text);
            self.out.rules[rule].doc = all.iter().flat_map(|it| it.doc.clone()).collect();
            self.out.written.insert(&name.text, rule);
        }
        for definition in self.scope.file.rules.iter().filter(|rule| rule.params.is_empty()) {
            if let Some(&rule) = self.out.written.get(definition.name.text.as_str()) {
                self.lower_rule(definition, Context::plain(rule))?;
            }
        }
        while let Some(pending) = self.pending.pop_front() {
            match pending {
                Pending::Instance(definition, context) => self.lower_rule(definition, context)?,
                Pending::Helper(rule, helper) => self.lower_helper(rule, helper)?,
            }
        }
        Ok(())
    }

    pub fn stop<T>(&mut self, diagnostic: Diagnostic) -> Lowered<T> {
        self.diagnostics.push(diagnostic);
        Err(Stopped)
    }

    /// Counts a symbol or an action towards the grammar's size. A long one counts as several, since
    /// each instance has its own copy.
    pub fn count(&mut self, span: Span, text: &str) -> Lowered<()> {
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
    ) -> Lowered<RuleId> {
        if self.out.rules.len() == limits::RULES {
            let what = "rules, with groups and repetitions";
            return self.stop(past_limit(span, limits::RULES, what));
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
        let (productions, doc, description) = Default::default();
        let rule = Rule { name, origin, productions, ty: Type::Unit, doc, description, span };
        Ok(self.out.rules.push(rule))
    }

    /// Returns the marker that runs the reduction.
    pub fn add_reduction(&mut self, reduction: Reduction) -> Lowered<Occurrence> {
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

    fn lower_rule(&mut self, definition: &'a tree::Rule, context: Context<'a>) -> Lowered<()> {
        self.context = context;
        if let Some(words) = &definition.description {
            self.count(definition.name.span, words)?;
            self.out.rules[self.context.rule].description = Some(words.clone());
        }
        let name = &definition.name.text;
        definition.alternatives.iter().try_for_each(|it| self.lower_alternative(it, name))
    }

    fn lower_alternative(&mut self, alternative: &'a Alternative, name: &str) -> Lowered<()> {
        let (rule, span) = (self.context.rule, alternative.span);
        let Sequence { occurrences, parts, .. } = self.sequence(alternative.symbols())?;
        let (tests, elements): (Vec<_>, Vec<_>) =
            alternative.elements.iter().partition(|it| matches!(it.symbol.form, Form::Test { .. }));
        for Name { text, span } in tests.iter().filter_map(|it| Some(&it.binding.as_ref()?.name)) {
            self.diagnostics.push(syntax::bound_test(*span, text));
        }
        if let Some(action) = &alternative.action {
            self.count(action.block.span, &action.block.text)?;
        }
        let operands = parts.iter().zip(elements).map(|(part, element)| Operand {
            slot: part.slot(),
            binding: element.binding.as_ref().map(|binding| Binding {
                name: binding.name.text.clone(),
                mutable: binding.mutable,
            }),
        });

        let is_hidden = name.starts_with('_') && !self.entries.contains(name);
        let label = alternative.label.as_ref().map(|label| label.text.as_str());
        let action = alternative.action.clone();
        let marker = self.add_reduction(Reduction {
            rule,
            operands: operands.collect(),
            meaning: action.map_or_else(|| Meaning::Select(selection(&parts)), Meaning::Action),
            node: label.or((!is_hidden).then_some(name)).map(str::to_owned),
            labelled: label.is_some(),
            span,
        })?;
        let rhs = occurrences.into_iter().chain([marker]).collect();
        let level = alternative.level.as_ref().and_then(|word| self.terminals.level(word));
        self.add_production(Production { level, ..Production::new(rule, rhs, span) });
        Ok(())
    }
}
