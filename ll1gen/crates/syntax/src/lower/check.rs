//! Checks on the rules as written, before any is expanded, so that each mistake is reported once.

use std::collections::{HashMap, HashSet};

use super::scope::Scope;
use super::terminals::Terminals;
use super::tokens::unused_modes;
use crate::limits;
use crate::messages::{file::past_limit, names as messages};
use crate::tree::{Form, Rule, Symbol};
use ll1gen_grammar::TerminalKind;
use ll1gen_grammar::diagnostic::{Diagnostic, Span};

/// The name that a symbol uses, where it stands, and how many arguments it has.
fn reference(symbol: &Symbol) -> Option<(&str, Span, Option<usize>)> {
    match &symbol.form {
        Form::Name(name) => Some((name, symbol.span, None)),
        Form::Use { name, arguments } => Some((&name.text, name.span, Some(arguments.len()))),
        _ => None,
    }
}

fn parameters(rule: &Rule) -> HashSet<&str> {
    rule.params.iter().map(|param| param.text.as_str()).collect()
}

/// Reports each name that is unknown or misused, and each alternative that is too long.
pub(super) fn symbols(scope: &Scope, terminals: &Terminals, diagnostics: &mut Vec<Diagnostic>) {
    let file = scope.file;
    let mut first_uses = HashMap::new();
    for symbol in file.rules.iter().flat_map(Rule::symbols) {
        if let Form::Use { name, .. } = &symbol.form {
            first_uses.entry(name.text.as_str()).or_insert(symbol.span);
        }
    }
    let last_token = file.tokens.iter().rfind(|it| it.mode.is_none());
    let line =
        last_token.and_then(|token| file.parts.iter().find(|it| it.end() >= token.span.end()));
    let next_token = line.map_or(0, |it| it.end() + 1);
    let next_token = Span::new(next_token, next_token);
    for rule in &file.rules {
        check_lengths(rule, diagnostics);
        let params = parameters(rule);
        let used_at = first_uses.get(rule.name.text.as_str()).filter(|_| !params.is_empty());
        for (name, span, given) in rule.symbols().filter_map(reference) {
            let token = terminals.named(name).map(|id| &terminals.list[id]);
            let arity = |wanted| {
                let is_right = given == Some(wanted).filter(|&wanted| wanted > 0);
                (!is_right)
                    .then(|| messages::argument_count(span, name, wanted, given.unwrap_or(0)))
            };
            let mistake = match (scope.rule(name), token) {
                _ if params.contains(name) => arity(0),
                // A rule whose head is broken has no alternatives, and perhaps lost its parameters.
                (Some(rule), _) => {
                    arity(rule.params.len()).filter(|_| !rule.alternatives.is_empty())
                }
                (_, Some(token)) if token.kind == TerminalKind::Skip => {
                    Some(messages::skip_in_rule(span, token.span, name))
                }
                (_, Some(_)) => arity(0),
                (None, None) => {
                    let params = rule.params.iter().map(|param| param.text.as_str());
                    let known = params.chain(scope.names()).chain(terminals.declared.names());
                    Some(messages::unknown_symbol(
                        span,
                        name,
                        scope.suggest(name, known),
                        next_token,
                    ))
                }
            };
            diagnostics.extend(mistake.map(|it| messages::in_instance(it, used_at.copied())));
        }
        for word in rule.alternatives.iter().filter_map(|alternative| alternative.level.as_ref()) {
            if terminals.level(word).is_none() {
                let members = file.levels.iter().flat_map(|level| &level.members);
                let near = scope.suggest(word.text(), members.map(|member| member.text()));
                let near = near.filter(|&near| near != word.text());
                diagnostics.push(messages::no_level(word.span(), word.text(), near));
            }
        }
    }
}

fn check_lengths(rule: &Rule, diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = HashMap::new();
    for param in &rule.params {
        if let Some(first) = seen.insert(&param.text, param.span) {
            diagnostics.push(messages::defined_twice(param.span, first, &param.text));
        }
    }
    let limit = limits::SYMBOLS_IN_ALTERNATIVE;
    let grouped = rule.symbols().flat_map(|symbol| match &symbol.form {
        Form::Group(alternatives) => &alternatives[..],
        _ => &[],
    });
    let excess = rule.alternatives.iter().chain(grouped).filter_map(|it| it.symbols().nth(limit));
    diagnostics.extend(excess.map(|it| past_limit(it.span, limit, "symbols in an alternative")));
    diagnostics.extend(rule.params.get(limit).map(|it| past_limit(it.span, limit, "parameters")));
}

/// Warns of rules that no entry reaches, and of tokens, levels and modes that nothing mentions.
pub(super) fn unused(
    scope: &Scope,
    terminals: &Terminals,
    entries: &[&str],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let file = scope.file;
    let mut reached: HashSet<_> = entries.iter().copied().collect();
    let mut pending = entries.to_vec();
    while let Some(name) = pending.pop() {
        for rule in scope.definitions_of(name) {
            let params = parameters(rule);
            let names = rule.symbols().filter_map(reference).map(|(name, ..)| name);
            pending.extend(names.filter(|name| !params.contains(name) && reached.insert(name)));
        }
    }
    for rule in &scope.definitions {
        if !reached.contains(rule.name.text.as_str()) {
            diagnostics.push(messages::unused_rule(rule.name.span, &rule.name.text, entries[0]));
        }
    }

    let symbols = file.rules.iter().flat_map(Rule::symbols);
    let used: HashSet<_> = symbols
        .filter_map(|symbol| match &symbol.form {
            Form::Name(name) => terminals.named(name),
            Form::Literal(literal) => Some(terminals.literal(literal)),
            _ => None,
        })
        .collect();
    for (id, terminal) in terminals.list.enumerate() {
        if terminal.kind == TerminalKind::Named
            && terminal.stands_for.is_none()
            && !used.contains(&id)
        {
            diagnostics.push(messages::unused_token(terminal.span, &terminal.name));
        }
    }

    let alternatives = file.rules.iter().flat_map(|rule| &rule.alternatives);
    let borrowed: HashSet<_> =
        alternatives.filter_map(|it| Some(terminals.word_key(it.level.as_ref()?))).collect();
    for word in file.levels.iter().flat_map(|level| &level.members) {
        let key = terminals.word_key(word);
        if terminals.get(&key).is_none() && !borrowed.contains(&key) {
            diagnostics.push(messages::unused_level(word.span(), word.text()));
        }
    }
    diagnostics.extend(unused_modes(file));
}
