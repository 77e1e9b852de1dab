//! EBNF, the notation of the W3C, and ABNF.

mod alphabet;
mod exceptions;
mod paste;

pub use paste::{without_pages, without_prose};

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::draft::{self, Alternative, Draft, Rule};
use crate::expr::{Count, EMPTY, Expr, at};
use crate::readers::{abnf, read};
use crate::{Done, Notation, messages};
use ll1gen_grammar::diagnostic::Span;

/// A larger count is written as a loop.
const MAX_COUNT: u32 = 64;

pub struct Definition {
    span: Span,
    name: String,
    body: Expr,
}

impl Definition {
    /// `head` has any number, the name and the operator.
    pub fn new(head: &str, body: Expr, span: Range<usize>) -> Self {
        let name = head.trim_end_matches("->").trim_end_matches(['=', ':', '/', '→']).trim_end();
        let numbered = name.split_once([']', ')', '.']).filter(|_| {
            name.starts_with(['[', '(']) || name.starts_with(|it: char| it.is_ascii_digit())
        });
        Self {
            span: at(span),
            name: numbered.map_or(name, |it| it.1).trim().trim_matches(['<', '>']).to_owned(),
            body,
        }
    }
}

/// These notations have no escapes, but for the ways in which Wirth's has come to write a quote or a control.
pub fn unquoted(text: &str) -> String {
    let mut letters = text.chars();
    letters.next();
    letters.next_back();
    match letters.as_str() {
        "\"\"" | "\\\"" => "\"",
        "\\n" => "\n",
        "\\r" => "\r",
        "\\t" => "\t",
        inside => inside,
    }
    .to_owned()
}

pub fn letter(text: &str) -> Result<u32, &'static str> {
    text.parse::<char>().map(u32::from).map_err(|_| "a range goes from one character to another")
}

/// The inside of the W3C's `[..]`.
pub fn class(text: &str) -> Result<Expr, &'static str> {
    let (is_negated, mut rest) =
        text.strip_prefix('^').filter(|it| !it.is_empty()).map_or((false, text), |it| (true, it));
    let next = |rest: &mut &str| {
        let hex = rest
            .strip_prefix("#x")
            .map(|it| it.split_at(it.find(|it: char| !it.is_ascii_hexdigit()).unwrap_or(it.len())));
        let (digits, after) = hex.filter(|it| !it.0.is_empty()).unzip();
        let mut letters = rest.chars();
        let first = letters.next().map_or(0, u32::from);
        *rest = after.unwrap_or(letters.as_str());
        digits
            .map_or(Ok(first), |it| u32::from_str_radix(it, 16))
            .map_err(|_| "this is no character")
    };
    let mut ranges = Vec::new();
    while !rest.is_empty() {
        let low = next(&mut rest)?;
        let mut high = rest.strip_prefix('-').filter(|it| !it.is_empty());
        ranges.push((low, high.as_mut().map_or(Ok(low), next)?));
        rest = high.unwrap_or(rest);
    }
    Ok(match Expr::class(ranges) {
        Expr::Class(mut set) if is_negated => {
            set.negate();
            Expr::of_class(set)
        }
        other => other,
    })
}

/// ABNF's `%x41-5A` or `%d13.10`.
pub fn numbers(text: &str) -> Result<Expr, &'static str> {
    let radix = [("b", 2), ("d", 10)]
        .iter()
        .find(|it| it.0.eq_ignore_ascii_case(&text[1..2]))
        .map_or(16, |it| it.1);
    let range = |part: &str| {
        let (low, high) = part.split_once('-').unwrap_or((part, part));
        let [low, high] = [low, high]
            .map(|it| u32::from_str_radix(it, radix).map_err(|_| "this is no number in its base"));
        Ok(Expr::class([(low?, high?)]))
    };
    text[2..].split('.').map(range).collect::<Result<Vec<_>, _>>().map(Expr::sequence)
}

pub fn translate(draft: &mut Draft, notation: Notation) -> Done {
    let text = without_pages(&draft.source.text);
    let mut definitions = match notation {
        Notation::Ebnf => read!(ebnf, &text, draft)?,
        Notation::W3c => read!(w3c, &text, draft)?,
        _ => {
            let (text, prose) = without_prose(&text);
            prose.into_iter().for_each(|it| draft.lose(it, "this is no rule"));
            read!(abnf, &text, draft)?
        }
    };
    draft::check_count(definitions.len())?;
    match notation {
        Notation::Ebnf => join_words(&mut definitions),
        Notation::Abnf => add_core_rules(&mut definitions),
        _ => {}
    }
    let mut rules = rules(definitions, notation, draft);
    exceptions::write_out(&mut rules, notation, draft);
    write_out_counts(&mut rules, draft);
    choose_entry(&mut rules);
    let tokens = alphabet::tokens(&mut rules, notation, draft)?;
    draft.items.splice(0..0, rules.into_iter().map(draft::Item::Rule));
    tokens.into_iter().for_each(|it| draft.line(Span::default(), it));
    Ok(())
}

/// In ISO's notation a name may have spaces, and commas part the symbols.
fn join_words(definitions: &mut [Definition]) {
    let is_comma = |it: &Expr| matches!(it, Expr::Verbatim(_));
    let is_iso = definitions.iter().any(|it| it.name.contains(' ') || it.body.walk().any(is_comma));
    let defined = HashSet::<String>::from_iter(definitions.iter().map(|it| it.name.clone()));
    for definition in definitions {
        definition.body = std::mem::replace(&mut definition.body, EMPTY).map(&mut |expr| {
            let Expr::Sequence(parts) = expr else { return expr };
            let mut joined: Vec<Expr> = Vec::new();
            for part in parts {
                // The first word of `white space - x` stands before the exception.
                match (joined.last_mut(), part) {
                    (Some(Expr::Name(name, span)), Expr::Name(more, end))
                        if is_iso
                            && (defined.contains(&format!("{name} {more}"))
                                || !defined.contains(name)
                                || !defined.contains(&more)) =>
                    {
                        (*name, *span) = (format!("{name} {more}"), span.to(end));
                    }
                    (Some(Expr::Name(name, _)), Expr::Except(mut both, span))
                        if is_iso && matches!(both[0], Expr::Name(..)) =>
                    {
                        if let Expr::Name(more, _) = &mut both[0] {
                            *more = format!("{name} {more}");
                        }
                        joined.pop();
                        joined.push(Expr::Except(both, span));
                    }
                    (Some(Expr::Except(both, _)), Expr::Name(more, _))
                        if is_iso && matches!(both[1], Expr::Name(..)) =>
                    {
                        if let Expr::Name(name, _) = &mut both[1] {
                            *name = format!("{name} {more}");
                        }
                    }
                    (Some(Expr::Repeat(inner, count)), Expr::Name(more, _))
                        if is_iso && count.min > 1 && matches!(**inner, Expr::Name(..)) =>
                    {
                        if let Expr::Name(name, _) = &mut **inner {
                            *name = format!("{name} {more}");
                        }
                    }
                    (_, part) => joined.push(part),
                }
            }
            Expr::Sequence(joined.into_iter().filter(|it| !is_comma(it)).collect())
        });
    }
}

fn add_core_rules(definitions: &mut Vec<Definition>) {
    let mut core = abnf::parse_file(include_str!("core.abnf")).expect("the core rules are ABNF");
    core.retain(|it| definitions.iter().all(|own| !own.name.eq_ignore_ascii_case(&it.name)));
    let is_used = |name: &str, all: &[Definition]| {
        all.iter().flat_map(|it| it.body.names()).any(|it| it.0.eq_ignore_ascii_case(name))
    };
    while let Some(at) = core.iter().position(|it| is_used(&it.name, definitions)) {
        let Definition { name, body, .. } = core.remove(at);
        let body =
            body.map(&mut |it| if let Expr::Name(name, _) = it { Expr::name(&name) } else { it });
        definitions.push(Definition { span: Span::default(), name, body });
    }
}

/// One for each name. What a standard leaves to words becomes a token for a lexer of the user's.
fn rules(definitions: Vec<Definition>, notation: Notation, draft: &mut Draft) -> Vec<Rule> {
    let key = |name: &str| match notation {
        Notation::Abnf => name.to_lowercase(),
        _ => name.replace(' ', ""),
    };
    let mut names = HashMap::new();
    definitions.iter().for_each(|it| {
        _ = names.entry(key(&it.name)).or_insert_with(|| draft.names.fresh(&it.name))
    });
    let (mut rules, mut places) = (Vec::<Rule>::new(), HashMap::<_, usize>::new());
    for Definition { span, name, body } in definitions {
        let body = body.map(&mut fill_ellipses).rewrite(&mut |it| it).rewrite(&mut |expr| {
            let (wanted, span, why) = match expr {
                Expr::Name(name, span) => {
                    (name, span, "no rule has this name, so it is a token with no pattern")
                }
                Expr::Foreign(span) => (
                    draft.text(span).to_owned(),
                    span,
                    "words cannot be parsed, so they are a token with no pattern",
                ),
                other => return other,
            };
            let name = names.entry(key(&wanted)).or_insert_with(|| {
                let words = Vec::from_iter(
                    wanted
                        .split(|it: char| !it.is_alphanumeric())
                        .filter(|it| !it.is_empty())
                        .take(4),
                );
                let name = draft.names.fresh(&words.join("_"));
                draft.lose(span, why);
                draft.line(Span::default(), format!("%token {name}"));
                name
            });
            Expr::Name(name.clone(), span)
        });
        let mut rule = Rule::new(names[&key(&name)].clone(), body, span);
        keep_lines(&mut rule, &draft.source.text);
        match places.get(&rule.name) {
            Some(&at) => rules[at].alternatives.extend(rule.alternatives),
            None => {
                places.insert(rule.name.clone(), rules.len());
                rules.push(rule);
            }
        }
    }
    rules
}

/// Alternatives that have a line each keep it, and so their comments.
fn keep_lines(rule: &mut Rule, text: &str) {
    let (start, end) = (rule.span.start(), rule.span.end());
    let end = text[end..].find('\n').map_or(text.len(), |at| end + at);
    let lines = text[start..end].match_indices('\n').map(|it| start + it.0 + 1);
    let starts =
        lines.filter(|&at| text[at..end].trim_start_matches([' ', '\t']).starts_with(['/', '|']));
    let edges = Vec::from_iter([start].into_iter().chain(starts).chain([end]));
    if edges.len() > 2 && edges.len() == rule.alternatives.len() + 1 {
        rule.span = Span::new(start, end);
        for (alternative, edges) in rule.alternatives.iter_mut().zip(edges.windows(2)) {
            alternative.span = Span::new(edges[0], edges[1]);
        }
    }
}

/// `"a" | "b" | ... | "z"`.
fn fill_ellipses(expr: Expr) -> Expr {
    let Expr::Choice(mut all) = expr else { return expr };
    let letter = |it: &Expr| {
        if let [Expr::Literal(text, _)] = it.parts() { letter(text).ok() } else { None }
    };
    for at in 1..all.len().saturating_sub(1) {
        let is_ellipsis =
            matches!(all[at].parts(), [Expr::Foreign(span)] if span.range().len() == 3);
        if let (true, Some(low), Some(high)) =
            (is_ellipsis, letter(&all[at - 1]), letter(&all[at + 1]))
        {
            all[at] = Expr::class([(low + 1, high.saturating_sub(1))]);
        }
    }
    Expr::Choice(all)
}

/// `2*4x` is `x x (x x?)?`.
fn write_out_counts(rules: &mut Vec<Rule>, draft: &mut Draft) {
    let mut made = Vec::new();
    for rule in rules.iter_mut() {
        let (name, span) = (rule.name.clone(), rule.span);
        rule.rewrite(&mut |expr| {
            let Expr::Repeat(mut inner, mut count) = expr else { return expr };
            if count.min.max(count.max.unwrap_or(0)) > MAX_COUNT {
                draft.lose(span, &format!("a count above {MAX_COUNT} is not checked"));
                count = Count::new(count.min.min(MAX_COUNT), None);
            }
            if count.min <= 1 && count.max.is_none_or(|it| it == 1) {
                return inner.repeat(count);
            } else if inner.walk().count() > 4 {
                let part =
                    Rule::new(draft.names.fresh(&format!("_{name}_part")), *inner, Span::default());
                inner = Expr::name(&part.name).into();
                made.push(part);
            }
            let (required, rest) = match count.max {
                None => (count.min - 1, inner.clone().repeat(Count::SOME)),
                Some(max) => (
                    count.min,
                    (count.min..max).fold(EMPTY, |rest, _| {
                        Expr::sequence([(*inner).clone(), rest]).repeat(Count::OPTIONAL)
                    }),
                ),
            };
            Expr::sequence((0..required).map(|_| (*inner).clone()).chain([rest]))
        });
    }
    rules.extend(made);
}

/// The first rule, unless another reaches more than twice as many.
fn choose_entry(rules: &mut [Rule]) {
    let places =
        HashMap::<&str, usize>::from_iter(rules.iter().enumerate().map(|(at, it)| (&*it.name, at)));
    let uses = Vec::from_iter(rules.iter().map(|it| {
        Vec::from_iter(it.exprs().flat_map(Expr::names).filter_map(|it| places.get(it.0).copied()))
    }));
    let reach = |start: usize| {
        let (mut seen, mut pending) = (HashSet::from([start]), vec![start]);
        while let Some(at) = pending.pop() {
            pending.extend(uses[at].iter().filter(|&&it| seen.insert(it)));
        }
        seen.len()
    };
    let used = HashSet::<usize>::from_iter(
        uses.iter()
            .enumerate()
            .flat_map(|(at, all)| all.iter().copied().filter(move |&it| it != at)),
    );
    let roots = (0..rules.len()).filter(|it| !used.contains(it)).take(100);
    let best = roots.map(|it| (reach(it), std::cmp::Reverse(it))).max();
    let entry = best
        .filter(|it| it.0 > 2 * reach(0) || (!used.contains(&0) && it.0 > reach(0)))
        .map_or(0, |it| it.1.0);
    rules[entry].is_public = true;
}

fn plain_rule(name: String, alternatives: Vec<Expr>) -> Rule {
    Rule {
        name,
        alternatives: alternatives
            .into_iter()
            .map(|it| Alternative::new(it, Span::default()))
            .collect(),
        ..Rule::default()
    }
}

fn too_many(what: &str, limit: usize) -> Box<ll1gen_grammar::diagnostic::Diagnostic> {
    messages::past_limit(Span::default(), limit, what)
}
