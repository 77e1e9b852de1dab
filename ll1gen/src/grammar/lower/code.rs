//! The names and lifetimes that a grammar hands to Rust.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::messages::rust as messages;
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Code, Param};

use crate::syntax::private_types;
use crate::syntax::tree::{File, Name};

pub(super) fn code(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Code {
    let mut known = HashSet::from(["input", "static"]);
    let of_params = file.params.iter().flat_map(|param| &param.ty.lifetimes);
    let lifetimes = of_params
        .filter(|name| known.insert(&name.text))
        .map(|name| name.text.clone())
        .collect();
    check_types(file, &known, diagnostics);
    check_variables(file, diagnostics);
    let params = file.params.iter().map(|param| Param {
        name: param.name.text.clone(),
        ty: param.ty.code.clone(),
    });
    Code {
        items: file.items.clone(),
        params: params.collect(),
        lifetimes,
        error: file.error.as_ref().map(|ty| ty.code.clone()),
        depth: file.depth,
        omit_trees: file.omit_trees,
    }
}

fn check_types(file: &File, known: &HashSet<&str>, diagnostics: &mut Vec<Diagnostic>) {
    for ty in file.rules.iter().filter_map(|rule| rule.ty.as_ref()) {
        let unknown = ty
            .lifetimes
            .iter()
            .filter(|name| !known.contains(name.text.as_str()));
        diagnostics.extend(unknown.map(|name| messages::unknown_lifetime(name.span, &name.text)));
        diagnostics.extend(ty.elided.iter().copied().map(messages::elided_lifetime));
        diagnostics.extend(ty.inferred.iter().copied().map(messages::inferred_type));
    }
    if let Some(ty) = &file.error {
        let private: Vec<_> = file.items.iter().flat_map(private_types).collect();
        for name in ty.names.iter().filter(|name| private.contains(&name.text)) {
            diagnostics.push(messages::private_error(name.span, &name.text));
        }
        let named = ty
            .lifetimes
            .iter()
            .filter(|name| name.text != "static")
            .map(|name| name.span);
        diagnostics.extend(
            named
                .chain(ty.elided.iter().copied())
                .map(messages::borrowing_error),
        );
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
        for binding in alternative
            .elements
            .iter()
            .filter_map(|element| element.binding.as_ref())
        {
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
