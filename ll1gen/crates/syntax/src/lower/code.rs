//! The names and lifetimes that a grammar hands to Rust.

use std::collections::{HashMap, HashSet};

use crate::messages::rust as messages;
use ll1gen_grammar::analysis::{graph, uses};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::{Code, Grammar, Origin, Param, Question};

use super::scope::Scope;
use super::types::words;
use crate::rust::{defines, private_types};
use crate::tree::{self, File, Name};

pub(super) fn code(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Code {
    let mut known = HashSet::from(["input", "static"]);
    let of_params = file.params.iter().flat_map(|param| &param.ty.lifetimes).chain(&file.lifetimes);
    let lifetimes =
        of_params.filter(|name| known.insert(&name.text)).map(|name| name.text.clone()).collect();
    check_types(file, &known, diagnostics);
    check_variables(file, diagnostics);
    check_actions(file, diagnostics);
    let param = |it: &tree::Param| Param { name: it.name.text.clone(), ty: it.ty.code.clone() };
    let is_generic = |word: &str| file.generics.iter().any(|it| it.name() == Some(word));
    Code {
        items: file.items.clone(),
        params: file.params.iter().map(param).collect(),
        lifetimes,
        error: file.error.as_ref().map(|ty| ty.code.clone()),
        depth: file.depth,
        omit_trees: file.omit_trees,
        generics: file.generics.clone(),
        has_generic_error: file.error.iter().flat_map(|it| words(&it.code.text)).any(is_generic),
        has_input_item: file.items.iter().any(|it| defines(it, "input")),
        input: file.input,
        ..Code::default()
    }
}

/// Gives each `%recover` block to its rule, or to that rule's instances.
pub(super) fn add_recoveries(
    grammar: &mut Grammar,
    scope: &Scope,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut blocks = HashMap::new();
    for (name, block) in &scope.file.recoveries {
        if scope.rule(&name.text).is_none() {
            diagnostics.push(scope.unknown("rule", name, scope.names()));
        } else if let Some((first, _)) = blocks.insert(name.text.as_str(), (name.span, block)) {
            diagnostics.push(messages::recovered_twice(name.span, first, &name.text));
        }
    }
    for (id, rule) in grammar.rules.enumerate() {
        let name = match &rule.origin {
            Origin::Written => &rule.name,
            Origin::Instance { template, .. } => template,
            _ => continue,
        };
        if let Some(&(_, block)) = blocks.get(name.as_str()) {
            grammar.code.recoveries.insert(id, block.clone());
        }
    }
}

/// A trial runs no action, and is ahead of the parser.
pub(super) fn check_rust_tests(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    if grammar.code.tests.is_empty() {
        return;
    }
    let uses = uses(grammar);
    let in_rust = || grammar.tests.iter().filter(|it| matches!(it.1.question, Question::Rust(_)));
    let leads_to_one = graph::reach(&graph::reversed(&uses), in_rust().map(|it| *it.0));
    let culprit = grammar.tests.values().find_map(|trial| match trial.question {
        Question::Phrase(sought) if leads_to_one[sought] => Some((trial.span, sought)),
        _ => None,
    });
    if let Some((trial, sought)) = culprit {
        let reached = graph::reach(&uses, [sought]);
        let tests = in_rust().filter(|it| reached[*it.0]);
        diagnostics.extend(tests.map(|it| messages::rust_test_in_trial(it.1.span, trial)));
    }
}

/// Warns of `list = item { item }`: an action made of the grammar's symbols, which mean nothing in Rust.
fn check_actions(file: &File, diagnostics: &mut Vec<Diagnostic>) {
    let tokens = file.tokens.iter().filter_map(|token| token.name.as_ref());
    let symbols = file.rules.iter().map(|rule| &rule.name).chain(tokens);
    let symbols: HashSet<_> = symbols.map(|name| name.text.as_str()).collect();
    let items = || file.items.iter().map(|items| &items.text);
    let in_rust: HashSet<_> = items()
        .flat_map(|text| words(text))
        .chain(file.params.iter().map(|it| &*it.name.text))
        .collect();
    let has_glob = items().any(|text| text.contains("::*"));
    for rule in &file.rules {
        for alternative in &rule.alternatives {
            let Some(action) = &alternative.action else {
                continue;
            };
            let is_symbol = |word: &str| {
                let mut bindings = alternative.elements.iter().flat_map(|it| &it.binding);
                // `Plus`, `None` and `"plus"` may be values, if the rule has one.
                let is_variant =
                    word.starts_with(char::is_uppercase) && (has_glob || word == "None");
                if word.starts_with(['"', '\'']) {
                    return rule.ty.is_none();
                }
                (symbols.contains(word) || rule.params.iter().any(|it| it.text == word))
                    && !in_rust.contains(word)
                    && !bindings.any(|it| it.name.text == word)
                    && !(is_variant && rule.ty.is_some())
            };
            let inside = action.block.text.trim_matches(['{', '}']).trim();
            let words = inside.split(|it: char| it.is_whitespace() || "|()?*+".contains(it));
            let mut words = words.filter(|word| !word.is_empty()).peekable();
            // `name()` is a call.
            if words.peek().is_some() && !inside.contains("()") && words.all(is_symbol) {
                diagnostics.push(messages::symbols_as_action(action.block.span, inside));
            }
        }
    }
}

fn check_types(file: &File, known: &HashSet<&str>, diagnostics: &mut Vec<Diagnostic>) {
    for ty in file.rules.iter().filter_map(|rule| rule.ty.as_ref()) {
        let unknown = ty.lifetimes.iter().filter(|name| !known.contains(name.text.as_str()));
        diagnostics.extend(unknown.map(|name| messages::unknown_lifetime(name.span, &name.text)));
        diagnostics.extend(ty.elided.iter().copied().map(messages::elided_lifetime));
        diagnostics.extend(ty.inferred.iter().copied().map(messages::inferred_type));
    }
    if let Some(ty) = &file.error {
        let private: Vec<_> = file.items.iter().flat_map(private_types).collect();
        for name in ty.names.iter().filter(|name| private.contains(&name.text)) {
            diagnostics.push(messages::private_error(name.span, &name.text));
        }
        let named = ty.lifetimes.iter().filter(|name| name.text != "static").map(|name| name.span);
        diagnostics.extend(named.chain(ty.elided.iter().copied()).map(messages::borrowing_error));
        diagnostics.extend(ty.inferred.iter().copied().map(messages::inferred_type));
    }
}

fn check_variables(file: &File, diagnostics: &mut Vec<Diagnostic>) {
    let mut params = HashMap::new();
    for Name { text, span } in file.params.iter().map(|param| &param.name) {
        diagnostics.extend(check_variable(text, *span, params.insert(text, *span)));
    }
    for alternative in file.rules.iter().flat_map(|rule| &rule.alternatives) {
        let mut bound = HashMap::new();
        for binding in alternative.elements.iter().filter_map(|element| element.binding.as_ref()) {
            let Name { text, span } = &binding.name;
            let other = bound.insert(text, *span).or(params.get(text).copied());
            diagnostics.extend(check_variable(text, *span, other));
        }
    }
}

/// `other` is where the name already stands for a value.
fn check_variable(name: &str, span: Span, other: Option<Span>) -> Option<Diagnostic> {
    match name {
        "span" => Some(messages::span_as_variable(span)),
        "_" | "self" | "Self" | "super" | "crate" => {
            Some(messages::keyword_as_variable(span, name))
        }
        _ => other.map(|other| messages::variable_twice(span, other, name)),
    }
}
