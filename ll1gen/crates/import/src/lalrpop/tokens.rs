//! LALRPOP's terminals: those of its own lexer, with any `match`, or those of an `extern` one.

use std::collections::HashSet;

use super::{Entry, Nonterminal};
use crate::code::unquoted;
use crate::draft::Draft;
use crate::expr::{Expr, NEVER};
use crate::pattern::{spelt, token_of};
use crate::{Done, messages};
use ll1gen_grammar::Case;
use ll1gen_grammar::diagnostic::Span;

#[derive(Default)]
pub struct Tokens {
    pub tiers: Vec<Vec<Entry>>,
    pub external: Option<(Span, Vec<Entry>)>,
}

/// A terminal as the rules write it, and the patterns that give it.
struct Token {
    span: Span,
    written: Option<Expr>,
    patterns: Vec<Expr>,
}

/// Equal wherever it stands.
fn key(expr: &Expr) -> Expr {
    if let Expr::Name(name, _) = expr { Expr::name(name) } else { expr.clone() }
}

impl Tokens {
    /// Where the source declares them.
    pub fn place(&self) -> usize {
        let entries = self.external.iter().map(|it| &it.1).chain(&self.tiers).flatten();
        entries.map(|it| it.span.start()).min().unwrap_or(0)
    }

    /// Writes the declarations, and has the rules use their names.
    pub fn declare(self, rules: &mut [Nonterminal], draft: &mut Draft) -> Done {
        let renamed = match &self.external {
            Some((span, entries)) => external(*span, entries, draft),
            None => self.built_in(rules, draft)?,
        };
        let known = renamed.iter().filter_map(|it| it.1.names().next()).map(|it| it.0.to_owned());
        let known = HashSet::<String>::from_iter(
            known
                .chain(rules.iter().map(|it| it.name.clone()))
                .chain(["@L", "@R", "!"].map(String::from)),
        );
        for Nonterminal { alternatives, params, span, .. } in rules {
            for symbol in alternatives.iter_mut().flat_map(|it| &mut it.symbols) {
                let rename = &mut |expr: Expr| {
                    renamed.iter().find(|it| it.0 == key(&expr)).map_or(expr, |it| it.1.clone())
                };
                *symbol = symbol.clone().map(rename);
                if let Some((name, span)) = symbol
                    .names()
                    .find(|it| !known.contains(it.0) && !params.iter().any(|param| param == it.0))
                {
                    return Err(messages::malformed(
                        span,
                        format!("`{name}` is neither a terminal nor a rule"),
                    ));
                } else if symbol.walk().any(|it| matches!(it, Expr::Pattern(_))) {
                    return Err(messages::malformed(
                        *span,
                        "this rule has a regex that the lexer lacks",
                    ));
                }
            }
        }
        Ok(())
    }

    fn built_in(&self, rules: &[Nonterminal], draft: &mut Draft) -> Done<Vec<(Expr, Expr)>> {
        let (mut tokens, mut rest_at) = (Vec::<Token>::new(), None);
        for entry in self.tiers.iter().flatten() {
            let written = match entry.to.as_deref() {
                _ if key(&entry.from) == Expr::name("_") => {
                    rest_at = Some(tokens.len());
                    continue;
                }
                None => Some(key(&entry.from)),
                Some(skip) if skip.starts_with('{') => None,
                Some(text) if text.len() > 1 && text.starts_with('"') && text.ends_with('"') => {
                    unquoted(text).map(Expr::literal)
                }
                Some(raw) if raw.ends_with(['"', '#']) => raw
                    .split_once('"')
                    .and_then(|it| it.1.rsplit_once('"'))
                    .map(|it| Expr::Pattern(it.0.to_owned())),
                Some(name) => Some(Expr::name(name)),
            };
            match tokens.iter_mut().find(|it| written.is_some() && it.written == written) {
                Some(token) => token.patterns.push(entry.from.clone()),
                None => tokens.push(Token {
                    span: entry.span,
                    written,
                    patterns: vec![entry.from.clone()],
                }),
            }
        }
        let symbols = |rule: &Nonterminal| {
            Vec::from_iter(
                rule.alternatives.iter().flat_map(|it| &it.symbols).flat_map(Expr::walk).cloned(),
            )
        };
        let mut rest_at = rest_at.unwrap_or(tokens.len());
        for (rule, regex) in
            rules.iter().flat_map(|rule| symbols(rule).into_iter().map(move |it| (rule, it)))
        {
            if matches!(regex, Expr::Pattern(_))
                && tokens.iter().all(|it| it.written.as_ref() != Some(&regex))
            {
                let span = Span::new(rule.span.start(), rule.span.start());
                tokens.insert(
                    rest_at,
                    Token { span, written: Some(regex.clone()), patterns: vec![regex] },
                );
                rest_at += 1;
            }
        }
        if tokens.iter().all(|it| it.written.is_some()) {
            draft.line(Span::default(), r"%skip /\s+/");
        }
        let mut renamed = Vec::new();
        for Token { span, written, patterns } in tokens {
            let pattern = |it: &Expr| {
                if let Expr::Pattern(text) = it {
                    caseless(text).or_else(|| token_of(text))
                } else {
                    Some(it.clone())
                }
            };
            let pattern = patterns
                .iter()
                .map(pattern)
                .collect::<Option<Vec<_>>>()
                .map(Expr::choice)
                .filter(|it| *it != NEVER && it.names().count() == 0);
            let pattern = pattern.ok_or_else(|| {
                messages::malformed(span, "a terminal here has no regex that a token can have")
            })?;
            let name = match &written {
                None => {
                    draft.line(Span::default(), format!("%skip {}", spelt(&pattern)));
                    continue;
                }
                Some(literal @ Expr::Literal(..))
                    if *literal == pattern
                        && rules.iter().any(|it| symbols(it).contains(literal)) =>
                {
                    continue;
                }
                Some(Expr::Name(text, _) | Expr::Literal(text, _))
                    if text.contains(char::is_alphabetic) =>
                {
                    text.to_uppercase()
                }
                // A regex takes its name from the first rule that has it.
                Some(other) => {
                    let user = rules.iter().find(|it| symbols(it).contains(other));
                    let name = user.map(|it| it.name.to_uppercase());
                    let is_free = |name: &String| rules.iter().all(|it| it.name != *name);
                    name.filter(is_free).unwrap_or_else(|| "TOKEN".to_owned())
                }
            };
            let name = draft.names.fresh(if let Some(Expr::Name(own, _)) = &written {
                own
            } else {
                &name
            });
            draft.line(Span::default(), format!("%token {name} {}", spelt(&pattern)));
            renamed.extend(written.map(|it| (it, Expr::name(&name))));
        }
        Ok(renamed)
    }
}

/// `(?i)begin`, as the literal that it is.
fn caseless(regex: &str) -> Option<Expr> {
    let word = regex
        .strip_prefix("(?i)")
        .filter(|it| !it.is_empty() && it.chars().all(char::is_alphanumeric))?;
    Some(Expr::Literal(word.to_owned(), Case::Ignored))
}

/// A quoted terminal stays a literal, unless it carries a value.
fn external(span: Span, entries: &[Entry], draft: &mut Draft) -> Vec<(Expr, Expr)> {
    draft.lose(
        Span::new(span.start(), span.start() + "enum".len()),
        "a lexer of your own gives `parse_*_from` a kind and a span for each token",
    );
    draft.line(span, r"%skip /\s+/");
    let mut renamed = Vec::new();
    for Entry { span, from, to } in entries {
        let has_value = to.as_ref().is_some_and(|it| it.contains('<'));
        let name = match from {
            Expr::Name(name, _) => draft.names.fresh(name),
            Expr::Literal(text, _) if has_value || text.contains(' ') => {
                draft.names.fresh(&text.to_uppercase())
            }
            _ => continue,
        };
        if has_value
            && !to.as_ref().is_some_and(|it| it.replace(' ', "").ends_with("(<&'inputstr>)"))
        {
            draft.lose(*span, "a token's value is its text");
        }
        draft.line(Span::new(span.end(), span.end()), format!("%token {name}"));
        renamed.push((key(from), Expr::name(&name)));
    }
    renamed
}
