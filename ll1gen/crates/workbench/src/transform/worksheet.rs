//! A grammar under transformation: bare BNF that records every change made to it.

use std::collections::HashSet;

use super::helpers;
use super::names::FreshNames;
use ll1gen_grammar::analysis::Firsts;
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{
    Grammar, Id, IdVec, Level, Notation, Occurrence, Origin, Production, Rule, RuleId, Symbol, Type,
};

/// How many symbols a transformation may add to a grammar.
pub const GROWTH_LIMIT: usize = 50_000;

/// A step would pass [`GROWTH_LIMIT`]. The worksheet is as it was before that step.
#[derive(Debug)]
pub(super) struct TooLarge;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Alternative {
    pub rhs: Vec<Occurrence>,
    /// From `%prec`.
    pub level: Option<Level>,
}

impl Alternative {
    pub fn of(parts: &[&[Occurrence]]) -> Self {
        Self { rhs: parts.concat(), level: None }
    }

    pub fn first_rule(&self) -> Option<RuleId> {
        self.rhs.first()?.rule()
    }

    /// `B` for the alternative that is `B` alone.
    pub fn unit(&self) -> Option<RuleId> {
        self.first_rule().filter(|_| self.rhs.len() == 1)
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.rhs.iter().filter_map(Occurrence::rule)
    }

    pub fn size(&self) -> usize {
        self.rhs.len() + 1
    }
}

pub(super) fn use_of(rule: RuleId) -> Occurrence {
    Occurrence::new(Symbol::Rule(rule), Span::default())
}

/// Without the repeats, in the same order.
pub(super) fn distinct(mut alternatives: Vec<Alternative>) -> Vec<Alternative> {
    let mut seen = HashSet::new();
    alternatives.retain(|alternative| seen.insert(alternative.rhs.clone()));
    alternatives
}

#[derive(Clone, Debug)]
pub(super) struct SheetRule {
    pub name: String,
    /// A rule with none has been removed.
    pub alternatives: Vec<Alternative>,
    /// The rule that it is printed beside.
    pub parent: Option<RuleId>,
}

/// What `--steps` shows as one step.
#[derive(Clone, Debug)]
pub(super) struct Revision {
    pub reason: String,
    pub changes: Vec<Change>,
}

#[derive(Clone, Debug)]
pub(super) struct Change {
    pub rule: RuleId,
    pub before: Vec<Alternative>,
    pub after: Vec<Alternative>,
}

/// Whether the precedence declarations still have a say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Declarations {
    Kept,
    Spent,
}

#[derive(Clone, Debug)]
pub(super) struct Worksheet<'a> {
    /// Where the terminals come from.
    pub written: &'a Grammar,
    pub rules: IdVec<RuleId, SheetRule>,
    pub entries: Vec<RuleId>,
    pub names: FreshNames,
    pub revisions: Vec<Revision>,
    pub declarations: Declarations,
    /// How many more symbols the steps may write.
    room: usize,
}

impl<'a> Worksheet<'a> {
    pub fn new(written: &'a Grammar) -> Self {
        let mut names = FreshNames::new(written);
        let rules = written.rules.enumerate().map(|(id, rule)| SheetRule {
            name: String::new(),
            alternatives: alternatives_of(written, id),
            parent: match rule.origin {
                Origin::Helper { owner } => Some(owner),
                _ => None,
            },
        });
        let mut rules = rules.collect();
        helpers::tidy(written, &mut rules);
        for (id, rule) in written.rules.ids().zip(rules.iter_mut()) {
            if !rule.alternatives.is_empty() {
                rule.name = names.for_rule(written, id);
            }
        }
        Self {
            written,
            rules,
            entries: written.entries.clone(),
            names,
            revisions: Vec::new(),
            declarations: Declarations::Kept,
            room: GROWTH_LIMIT,
        }
    }

    pub fn name(&self, rule: RuleId) -> &str {
        &self.rules[rule].name
    }

    pub fn name_list(&self, rules: &[RuleId]) -> String {
        let names: Vec<_> = rules.iter().map(|&rule| self.name(rule)).collect();
        names.join(", ")
    }

    pub fn alternatives(&self, rule: RuleId) -> &[Alternative] {
        &self.rules[rule].alternatives
    }

    pub fn add_rule(&mut self, name: String, parent: RuleId) -> RuleId {
        self.rules.push(SheetRule { name, alternatives: Vec::new(), parent: Some(parent) })
    }

    /// A new rule named after `parent`, with one more prime.
    pub fn add_primed(&mut self, parent: RuleId) -> RuleId {
        let name = self.names.primed(&self.rules[parent].name);
        self.add_rule(name, parent)
    }

    /// Call before building `symbols` more symbols.
    pub fn reserve(&mut self, symbols: usize) -> Result<(), TooLarge> {
        self.room = self.room.checked_sub(symbols).ok_or(TooLarge)?;
        Ok(())
    }

    /// Gives these rules these alternatives, as one step, unless that changes nothing.
    pub fn revise(
        &mut self,
        reason: String,
        rules: impl IntoIterator<Item = (RuleId, Vec<Alternative>)>,
    ) {
        let mut changes = Vec::new();
        for (rule, after) in rules {
            let before = std::mem::replace(&mut self.rules[rule].alternatives, after.clone());
            if before != after {
                changes.push(Change { rule, before, after });
            }
        }
        if !changes.is_empty() {
            self.revisions.push(Revision { reason, changes });
        }
    }

    /// The rules in the order of printing: the start symbol, then each rule before those made from it.
    pub fn order(&self) -> Vec<RuleId> {
        let mut children = IdVec::filled(Vec::new(), self.rules.len());
        let mut pending = Vec::new();
        for (id, rule) in self.rules.enumerate().rev() {
            match rule.parent.filter(|parent| parent.index() < id.index()) {
                Some(parent) => children[parent].push(id),
                None => pending.push(id),
            }
        }
        let start = self.entries[0];
        let mut order = vec![start];
        while let Some(rule) = pending.pop() {
            let is_present = !self.alternatives(rule).is_empty() || self.entries.contains(&rule);
            if rule != start && is_present {
                order.push(rule);
            }
            // The last goes first: a rule's own tail belongs right under it.
            children[rule].sort_by_key(|&child| self.name(child).contains('\''));
            pending.append(&mut children[rule]);
        }
        order
    }

    /// The same rules, with the same ids, for the generator's analysis. It has no markers.
    pub fn grammar(&self) -> Grammar {
        let mut grammar = Grammar {
            inline: Vec::new(),
            omit_rewriting: false,
            tests: Default::default(),
            end_marked: None,
            notation: Notation::Textbook,
            terminals: self.written.terminals.clone(),
            rules: IdVec::new(),
            productions: IdVec::new(),
            entries: self.entries.clone(),
            reductions: IdVec::new(),
            markers: IdVec::new(),
            modes: self.written.modes.clone(),
            code: Default::default(),
        };
        if self.declarations == Declarations::Spent {
            for terminal in grammar.terminals.iter_mut() {
                terminal.level = None;
            }
        }
        for rule in self.rules.iter() {
            let id = grammar.rules.push(Rule {
                name: rule.name.clone(),
                origin: Origin::Written,
                productions: Vec::new(),
                ty: Type::Unit,
                doc: Vec::new(),
                description: None,
                span: Span::default(),
            });
            for alternative in &rule.alternatives {
                let mut production = Production::new(id, alternative.rhs.clone(), Span::default());
                if self.declarations == Declarations::Kept {
                    production.level = alternative.level;
                }
                grammar.add_production(production);
            }
        }
        grammar
    }

    pub fn analysed(&self) -> (Grammar, Firsts) {
        let grammar = self.grammar();
        let firsts = Firsts::new(&grammar);
        (grammar, firsts)
    }
}

pub(super) fn alternatives_of(grammar: &Grammar, rule: RuleId) -> Vec<Alternative> {
    let alternatives = grammar.productions_of(rule).map(|production| {
        let rhs = production.rhs.iter().filter(|it| !it.is_marker());
        Alternative { rhs: rhs.copied().collect(), level: production.level }
    });
    alternatives.collect()
}
