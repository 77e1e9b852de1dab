//! LALRPOP's types, bindings and actions.
//!
//! | There | Here |
//! | --- | --- |
//! | `"(" <E> Close`, with no action | `"(" E _:Close` |
//! | `<"+"> E`, with no action | `kept("+") _:E`, as a bare literal drops out |
//! | `<l:@L> .. <r:@R>` | `span.start` and `span.end`, or those of `spanned(x)` in the middle |
//! | `=>? result` | `{ return result }` |

use std::collections::HashMap;

use super::{Alternative, Nonterminal};
use crate::code::{Quotes, as_action, pieces};
use crate::draft::{self, Draft, Item, Rule};
use crate::expr::{Count, Expr, NEVER};
use crate::{Done, messages};
use ll1gen_grammar::diagnostic::Span;

const MAX_TYPE: usize = 10_000;

struct Translator<'a> {
    draft: &'a mut Draft,
    rules: HashMap<&'a str, &'a Nonterminal>,
    /// `None` while it is being inferred.
    types: HashMap<&'a str, Option<String>>,
    /// By what they are for.
    helpers: HashMap<&'static str, String>,
    made: Vec<Rule>,
    inline: Vec<String>,
}

pub fn add_rules(rules: &[Nonterminal], draft: &mut Draft) -> Done {
    let (types, helpers, made, inline) = Default::default();
    let by_name = rules.iter().map(|it| (it.name.as_str(), it)).collect();
    let mut translator = Translator { draft, rules: by_name, types, helpers, made, inline };
    for rule in rules {
        let ty = translator.rule_type(&rule.name).unwrap_or("()".to_owned());
        if ty.len() > MAX_TYPE {
            return Err(messages::past_limit(rule.span, MAX_TYPE, "bytes in a type"));
        }
        for &attribute in &rule.attributes {
            match translator.draft.text(attribute) {
                "#[inline]" if !rule.is_public => translator.inline.push(rule.name.clone()),
                "#[inline]" => {}
                _ => translator.draft.lose(attribute, "a rule has no attributes"),
            }
        }
        let alternatives =
            rule.alternatives.iter().map(|it| translator.alternative(it, rule, &ty)).collect();
        let Nonterminal { span, is_public, name, params, .. } = rule.clone();
        translator.draft.items.push(Item::Rule(Rule {
            span,
            name,
            is_public,
            params,
            ty: Some(ty).filter(|it| it != "()"),
            alternatives,
        }));
    }
    let Translator { made, inline, draft, .. } = translator;
    draft.items.extend(made.into_iter().map(Item::Rule));
    let live = Vec::from_iter(inline.into_iter().filter(|name| {
        draft.rules().any(|it| it.name == *name && it.exprs().any(|it| *it != NEVER))
    }));
    live.chunks(6).for_each(|it| draft.line(Span::default(), format!("%inline {}", it.join(" "))));
    Ok(())
}

/// `ty` with some of its names replaced.
pub fn substituted(ty: &str, replacement: impl Fn(&str) -> Option<String>) -> String {
    let is_own = |at: usize| !ty[..at].ends_with(['\'', ':']);
    pieces(ty, Quotes::Characters)
        .map(|(at, word)| replacement(word).filter(|_| is_own(at)).unwrap_or(word.to_owned()))
        .collect()
}

/// Which of the symbols make up the value.
fn chosen(symbols: &[Expr]) -> Vec<bool> {
    let is_marked = |it: &Expr| matches!(it, Expr::Bound(..));
    symbols.iter().map(|it| is_marked(it) || !symbols.iter().any(is_marked)).collect()
}

fn is_place(expr: &Expr) -> bool {
    matches!(expr.unbound(), Expr::Name(name, _) if name.starts_with('@'))
}

fn may_be_absent(expr: &Expr) -> bool {
    matches!(expr.unbound(), Expr::Repeat(_, count) if count.min == 0)
}

/// Whether ll1gen drops it from a value.
fn is_literal(expr: &Expr) -> bool {
    expr.walk().all(|it| !matches!(it, Expr::Name(..) | Expr::Use(..)))
}

impl<'a> Translator<'a> {
    fn rule_type(&mut self, name: &str) -> Option<String> {
        let rule = *self.rules.get(name)?;
        if let Some(known) = rule.ty.clone().map(Some).or(self.types.get(name).cloned()) {
            return known;
        }
        self.types.insert(&rule.name, None);
        let mut plain = rule.alternatives.iter().filter(|it| it.action.is_none());
        let ty = plain.find_map(|it| self.type_of(&Expr::Sequence(it.symbols.clone()), rule));
        let ty = ty.or_else(|| {
            rule.alternatives.iter().all(|it| it.action.is_some()).then(|| "()".to_owned())
        });
        self.types.insert(&rule.name, ty.clone().filter(|it| it.len() <= MAX_TYPE));
        ty
    }

    fn type_of(&mut self, expr: &Expr, within: &Nonterminal) -> Option<String> {
        Some(match expr {
            Expr::Name(name, _) if within.params.contains(name) => name.clone(),
            Expr::Name(name, _) if name.starts_with('@') => "usize".to_owned(),
            Expr::Name(name, _) if self.rules.contains_key(&**name) => self.rule_type(name)?,
            Expr::Use(name, arguments, _) => {
                let params = &self.rules.get(&**name)?.params;
                let given = Vec::from_iter(arguments.iter().map(|it| self.type_of(it, within)));
                substituted(&self.rule_type(name)?, |word| {
                    given.get(params.iter().position(|it| it == word)?)?.clone()
                })
            }
            Expr::Bound(_, inner) => self.type_of(inner, within)?,
            Expr::Repeat(inner, Count::OPTIONAL) => {
                format!("Option<{}>", self.type_of(inner, within)?)
            }
            Expr::Repeat(inner, _) => format!("Vec<{}>", self.type_of(inner, within)?),
            Expr::Sequence(symbols) => {
                let parts = symbols.iter().zip(chosen(symbols)).filter(|it| it.1);
                let mut types =
                    parts.map(|it| self.type_of(it.0, within)).collect::<Option<Vec<_>>>()?;
                if types.len() == 1 { types.remove(0) } else { format!("({})", types.join(", ")) }
            }
            _ => "&'input str".to_owned(),
        })
    }

    /// `kept(x)` or `spanned(x)`.
    fn wrapped(&mut self, purpose: &'static str, inner: Expr) -> Expr {
        let name = self.helpers.entry(purpose).or_insert_with(|| {
            let name = self.draft.names.fresh(purpose);
            let mut only = draft::Alternative::new(Expr::name("x"), Span::default());
            let mut ty = "x";
            if purpose == "spanned" {
                (only.expr, only.action) = (
                    Expr::Bound("value".into(), only.expr.into()),
                    Some("{ (value, span) }".into()),
                );
                ty = "(x, core::ops::Range<usize>)";
            }
            self.made.push(Rule {
                name: name.clone(),
                params: vec!["x".into()],
                ty: Some(ty.into()),
                alternatives: vec![only],
                ..Rule::default()
            });
            self.inline.push(name.clone());
            name
        });
        Expr::Use(name.clone(), vec![inner], Span::default())
    }

    fn symbol(&mut self, expr: &Expr, is_used: bool, within: &Nonterminal) -> Expr {
        match expr {
            Expr::Bound(_, inner) => self.symbol(inner, is_used, within),
            Expr::Repeat(inner, count) => {
                Expr::Repeat(self.symbol(inner, is_used, within).into(), *count)
            }
            Expr::Use(name, arguments, span) => Expr::Use(
                name.clone(),
                arguments.iter().map(|it| self.symbol(it, true, within)).collect(),
                *span,
            ),
            _ if expr.parts().iter().any(is_place) && is_used => self.hoisted(expr, within),
            Expr::Sequence(symbols) => match &self.sequence(symbols, is_used, within)[..] {
                [only] => only.clone(),
                parts => Expr::Sequence(parts.to_vec()),
            },
            _ if is_place(expr) => crate::expr::EMPTY,
            _ => expr.clone(),
        }
    }

    fn sequence(&mut self, symbols: &[Expr], is_used: bool, within: &Nonterminal) -> Vec<Expr> {
        let parts = symbols.iter().zip(chosen(symbols)).filter(|it| !is_place(it.0)).map(
            |(symbol, is_chosen)| match self.symbol(symbol, is_used && is_chosen, within) {
                part if !is_used || symbols.len() == 1 || is_chosen != is_literal(&part) => part,
                part if is_chosen => self.wrapped("kept", part),
                part => Expr::Bound("_".into(), part.into()),
            },
        );
        parts.collect()
    }

    /// A group with `@L` or `@R` needs an action, and so a rule.
    fn hoisted(&mut self, group: &Expr, within: &Nonterminal) -> Expr {
        let ty = self.type_of(group, within).unwrap_or("()".to_owned());
        let written = Alternative {
            span: Span::default(),
            attributes: Vec::new(),
            symbols: group.parts().to_vec(),
            condition: None,
            action: None,
        };
        let alternatives = vec![self.alternative(&written, within, &ty)];
        let params = Vec::from_iter(
            within.params.iter().filter(|param| group.names().any(|it| it.0 == *param)).cloned(),
        );
        let name = self.draft.names.fresh(&format!("{}_placed", within.name));
        let arguments = Vec::from_iter(params.iter().map(|it| Expr::name(it)));
        self.made.push(Rule {
            name: name.clone(),
            params,
            ty: Some(ty),
            alternatives,
            ..Rule::default()
        });
        self.inline.push(name.clone());
        if arguments.is_empty() {
            Expr::name(&name)
        } else {
            Expr::Use(name, arguments, Span::default())
        }
    }

    fn alternative(
        &mut self,
        written: &Alternative,
        within: &Nonterminal,
        ty: &str,
    ) -> draft::Alternative {
        let Alternative { span, symbols, .. } = written;
        if symbols.iter().flat_map(Expr::names).any(|it| it.0 == "!") {
            self.draft.lose(*span, "repair needs no `!`, and `%recover` gives it values");
            return draft::Alternative::new(NEVER, *span);
        }
        for &attribute in &written.attributes {
            if !["precedence", "assoc"].iter().any(|it| self.draft.text(attribute).contains(it)) {
                self.draft.lose(attribute, "an alternative has no attributes");
            }
        }
        let needs_action =
            ty != "()" && symbols.iter().zip(chosen(symbols)).any(|it| it.1 && is_place(it.0));
        let is_alone = chosen(symbols).iter().filter(|it| **it).count() == 1;
        let code = match written.action.as_deref().map(str::trim) {
            Some("@L" | "@R") => "span.end",
            Some(code) => code,
            None if needs_action => {
                if is_alone {
                    "<>"
                } else {
                    "(<>)"
                }
            }
            None => {
                return draft::Alternative::new(
                    Expr::Sequence(self.sequence(symbols, ty != "()", within)),
                    *span,
                );
            }
        };
        let (parts, lets, values) = self.bindings(symbols, code.contains("<>"), within);
        let code = with_values(code, &values)
            .replace("::lalrpop_util::", "")
            .replace("lalrpop_util::", "");
        let action = match code.strip_prefix('?') {
            Some(code) => format!("{{ {lets}return {} }}", code.trim()),
            None => as_action(&lets, &code, ty),
        };
        draft::Alternative {
            action: Some(action),
            ..draft::Alternative::new(Expr::Sequence(parts), *span)
        }
    }

    /// The symbols with their bindings, the statements that the action starts with, and what `<>` stands for.
    fn bindings(
        &mut self,
        symbols: &[Expr],
        needs_all: bool,
        within: &Nonterminal,
    ) -> (Vec<Expr>, String, Vec<String>) {
        let pattern = |(at, (symbol, is_chosen)): (usize, (&Expr, bool))| match symbol {
            Expr::Bound(name, _) if name == "_" => None,
            Expr::Bound(name, _) if !name.is_empty() => Some(name.clone()),
            _ => (is_chosen && needs_all).then(|| format!("v{}", at + 1)),
        };
        let patterns = Vec::from_iter(symbols.iter().zip(chosen(symbols)).enumerate().map(pattern));
        let solid = Vec::from_iter((0..symbols.len()).filter(|&at| !is_place(&symbols[at])));
        let (mut places, mut spanned) = (Vec::new(), Vec::new());
        for (at, name) in patterns.iter().enumerate().filter(|it| is_place(&symbols[it.0])) {
            let (before, after) = solid.split_at(solid.partition_point(|&it| it < at));
            let is_left = symbols[at].names().any(|it| it.0 == "@L");
            let place = match (before.last(), after.first()) {
                (None, _) => "span.start".to_owned(),
                (_, None) => "span.end".to_owned(),
                // In LALRPOP an empty phrase ends where the next one starts.
                (Some(&before), Some(&after)) if !is_left && may_be_absent(&symbols[before]) => {
                    spanned.extend(name.iter().flat_map(|_| [before, after]));
                    let (before, after) = (before + 1, after + 1);
                    format!(
                        "if at{before}.1.is_empty() {{ at{after}.1.start }} else {{ at{before}.1.end }}"
                    )
                }
                (Some(&before), Some(&after)) => {
                    let neighbour = if is_left { after } else { before };
                    spanned.extend(name.as_ref().map(|_| neighbour));
                    format!("at{}.1.{}", neighbour + 1, if is_left { "start" } else { "end" })
                }
            };
            places.extend(name.as_ref().map(|name| format!("let {name} = {place}; ")));
        }
        places.sort_by_key(|it| it.starts_with("let span "));
        let (mut parts, mut lets) = (Vec::new(), places.concat());
        for at in solid {
            let part = self.symbol(&symbols[at], patterns[at].is_some(), within);
            parts.push(match &patterns[at] {
                pattern if spanned.contains(&at) => {
                    lets.extend(pattern.as_ref().map(|it| format!("let {it} = at{}.0; ", at + 1)));
                    Expr::Bound(format!("at{}", at + 1), self.wrapped("spanned", part).into())
                }
                Some(pattern)
                    if pattern.ends_with(')') || pattern.trim_start_matches("mut ") == "span" =>
                {
                    lets += &format!("let {pattern} = v{}; ", at + 1);
                    Expr::Bound(format!("v{}", at + 1), part.into())
                }
                Some(name) => Expr::Bound(name.clone(), part.into()),
                None => part,
            });
        }
        (parts, lets, patterns.into_iter().flatten().map(|it| it.replace("mut ", "")).collect())
    }
}

/// One `<>` is all the values. Several are one each, if they are as many.
fn with_values(code: &str, values: &[String]) -> String {
    let parts = Vec::from_iter(code.split("<>"));
    let each = (parts.len() - 1 == values.len()).then_some(values);
    let all = values.join(", ");
    let filled = parts[1..]
        .iter()
        .enumerate()
        .flat_map(|(at, &part)| [each.map_or(&*all, |it| &it[at]), part]);
    [parts[0]].into_iter().chain(filled).collect()
}
