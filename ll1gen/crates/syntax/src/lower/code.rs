//! The names and lifetimes that a grammar hands to Rust.

use std::collections::{HashMap, HashSet};

use crate::messages::rust as messages;
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::{Code, Param};

use super::types::words;
use crate::rust::private_types;
use crate::tree::{self, File, Name};

pub(super) fn code(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Code {
    let mut known = HashSet::from(["input", "static"]);
    let of_params = file.params.iter().flat_map(|param| &param.ty.lifetimes);
    let lifetimes =
        of_params.filter(|name| known.insert(&name.text)).map(|name| name.text.clone()).collect();
    check_types(file, &known, diagnostics);
    check_variables(file, diagnostics);
    check_actions(file, diagnostics);
    let param = |it: &tree::Param| Param { name: it.name.text.clone(), ty: it.ty.code.clone() };
    Code {
        items: file.items.clone(),
        params: file.params.iter().map(param).collect(),
        lifetimes,
        error: file.error.as_ref().map(|ty| ty.code.clone()),
        depth: file.depth,
        omit_trees: file.omit_trees,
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
