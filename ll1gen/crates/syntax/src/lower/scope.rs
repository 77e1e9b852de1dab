//! The names of rules.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::has_errors;
use crate::messages::names as messages;
use crate::tree::{File, Name, Rule};
use ll1gen_grammar::Notation;
use ll1gen_grammar::diagnostic::{Diagnostic, Span, nearest};

/// Each suggestion compares all names, so only the first unknown names get one.
const SUGGESTIONS: usize = 20;

pub(super) struct Scope<'a> {
    pub file: &'a File,
    /// All that define a name, in file order.
    rules: HashMap<&'a str, Vec<&'a Rule>>,
    /// The first definition of each name, in file order.
    pub definitions: Vec<&'a Rule>,
    suggestions: Cell<usize>,
}

impl<'a> Scope<'a> {
    pub fn new(file: &'a File, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut rules = HashMap::<_, Vec<&Rule>>::new();
        let mut definitions = Vec::new();
        for rule in &file.rules {
            let all = rules.entry(rule.name.text.as_str()).or_default();
            match all.first() {
                None => definitions.push(rule),
                Some(first) if file.notation == Notation::Full => {
                    let name = &rule.name;
                    diagnostics.push(messages::rule_twice(name.span, first.name.span, &name.text));
                    continue;
                }
                Some(_) => {}
            }
            all.push(rule);
        }
        Self { file, rules, definitions, suggestions: Cell::new(SUGGESTIONS) }
    }

    pub fn rule(&self, name: &str) -> Option<&'a Rule> {
        self.definitions_of(name).first().copied()
    }

    /// The lines that define a textbook rule, or the one rule of full notation.
    pub fn definitions_of(&self, name: &str) -> &[&'a Rule] {
        self.rules.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.definitions.iter().map(|rule| rule.name.text.as_str())
    }

    pub fn suggest<'n>(
        &self,
        word: &str,
        candidates: impl IntoIterator<Item = &'n str>,
    ) -> Option<&'n str> {
        self.suggestions.set(self.suggestions.get().checked_sub(1)?);
        nearest(word, candidates)
    }

    /// Says that no `what` has this name, and suggests the nearest that one has.
    pub fn unknown(
        &self,
        what: &str,
        name: &Name,
        known: impl Iterator<Item = &'a str>,
    ) -> Diagnostic {
        messages::unknown(name.span, what, &name.text, self.suggest(&name.text, known))
    }

    /// `%start` rules, then `pub` rules; or else the first rule; then `%prefix` rules. The file's own
    /// come before included ones. Empty only after an error.
    pub fn entries(&self, diagnostics: &mut Vec<Diagnostic>) -> Vec<&'a str> {
        let own_first =
            |is_included| self.definitions.iter().filter(move |it| it.is_included == is_included);
        let rules = || own_first(false).chain(own_first(true));
        let public = rules().filter(|rule| rule.public).map(|rule| &rule.name);
        let mut entries = self.entries_among(self.file.starts.iter().chain(public), diagnostics);
        if entries.is_empty() {
            match rules().find(|rule| rule.params.is_empty()) {
                Some(first) => entries.push(&first.name.text),
                None if has_errors(diagnostics) => {}
                None => diagnostics.push(messages::no_rules(Span::default())),
            }
        }
        entries.extend(self.entries_among(self.file.prefixes.iter(), diagnostics));
        let mut seen = HashSet::new();
        entries.retain(|&it| seen.insert(it));
        entries
    }

    fn entries_among(
        &self,
        names: impl Iterator<Item = &'a Name>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<&'a str> {
        let mut entries = Vec::new();
        for name in names {
            match self.rule(&name.text) {
                None => diagnostics.push(self.unknown("rule", name, self.names())),
                Some(rule) if !rule.params.is_empty() => {
                    diagnostics.push(messages::entry_with_parameters(name.span, &name.text))
                }
                Some(_) => entries.push(name.text.as_str()),
            }
        }
        entries
    }
}
