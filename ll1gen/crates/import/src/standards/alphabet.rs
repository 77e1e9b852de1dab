//! Tokens for rules that describe characters.
//!
//! A lexer takes the longest match wherever it stands, so `"in"` would steal from `[a-z]`, and `[a-z]`
//! from `[a-f]`. Here each token is one character, and no two share any: with `[a-z]` and `[a-f]` they
//! are `[a-f]` and `[g-z]`, and the first class is a choice of both.

use std::collections::BTreeMap;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{plain_rule, too_many};
use crate::draft::{Draft, Rule};
use crate::expr::Expr;
use crate::pattern::spelt;
use crate::{Done, Notation};
use ll1gen_grammar::Case;
use ll1gen_grammar::diagnostic::Span;

const MAX_CLASSES: usize = 2000;
/// A class of more tokens gets a rule, unless it is one.
const MAX_IN_PLACE: usize = 4;

pub fn letters(text: &str, case: Case) -> impl Iterator<Item = ClassUnicode> {
    text.chars().map(move |it| {
        let both = if case == Case::Ignored {
            [it.to_ascii_lowercase(), it.to_ascii_uppercase()]
        } else {
            [it; 2]
        };
        ClassUnicode::new(both.map(|it| ClassUnicodeRange::new(it, it)))
    })
}

/// A word that is one token, though each of its letters is a token too.
fn spelt_word<'a>(rules: &'a [Rule], classes: &[ClassUnicode]) -> Option<(Span, &'a str)> {
    let is_spelt = |text: &str, case| {
        text.chars().all(char::is_alphabetic)
            && letters(text, case).all(|letter| classes.iter().any(|it| holds(it, &letter)))
    };
    rules.iter().find_map(|rule| {
        rule.exprs().flat_map(Expr::walk).find_map(|expr| match expr {
            Expr::Literal(text, case) if !text.is_empty() && is_spelt(text, *case) => {
                Some((rule.span, &**text))
            }
            _ => None,
        })
    })
}

/// Returns the lines that declare them.
pub fn tokens(rules: &mut Vec<Rule>, notation: Notation, draft: &mut Draft) -> Done<Vec<String>> {
    for rule in rules.iter_mut() {
        // EBNF's strings are tokens, and only those of one character can overlap a range.
        rule.rewrite(&mut |expr| match expr {
            Expr::Literal(text, case)
                if notation != Notation::Ebnf || text.chars().count() == 1 =>
            {
                Expr::sequence(letters(&text, case).map(Expr::Class))
            }
            other => other,
        });
        join_ranges(rule);
    }
    let mut classes = Vec::new();
    for expr in rules.iter().flat_map(Rule::exprs).flat_map(Expr::walk) {
        if let Expr::Class(set) = expr
            && !classes.contains(set)
        {
            classes.push(set.clone());
            (classes.len() <= MAX_CLASSES)
                .then_some(())
                .ok_or_else(|| too_many("different classes", MAX_CLASSES))?;
        }
    }
    if let Some((span, word)) = spelt_word(rules, &classes) {
        draft.diagnostics.push(crate::messages::spelt_word(span, word));
    }
    let mut lines = Vec::from_iter((notation == Notation::Ebnf).then(|| r"%skip /\s+/".to_owned()));
    let mut tokens = Vec::new();
    for set in disjoint(&classes) {
        let is_whole =
            |rule: &Rule| !rule.is_public && rule.exprs().eq([&Expr::Class(set.clone())]);
        let literal = literal(&set);
        let name = match rules.iter().position(is_whole) {
            _ if literal.is_some() => None,
            Some(at) => Some(rules.remove(at).name),
            None => {
                let user = rules.iter().find(|it| {
                    it.exprs()
                        .flat_map(Expr::walk)
                        .any(|it| matches!(it, Expr::Class(own) if holds(own, &set)))
                });
                Some(draft.names.fresh(&format!(
                    "{}_CHAR",
                    user.map_or(String::new(), |it| it.name.trim_start_matches('_').to_uppercase())
                )))
            }
        };
        lines.extend(
            name.as_ref().map(|name| format!("%token {name} {}", spelt(&Expr::Class(set.clone())))),
        );
        tokens.extend(literal.or(name.map(|it| Expr::name(&it))).map(|it| (set, it)));
    }
    let mut made: Vec<(ClassUnicode, Rule)> = Vec::new();
    let parts = |set: &ClassUnicode| {
        Vec::from_iter(tokens.iter().filter(|it| holds(set, &it.0)).map(|it| it.1.clone()))
    };
    for rule in rules.iter_mut() {
        let name = rule.name.trim_start_matches('_').to_owned();
        rule.alternatives = std::mem::take(&mut rule.alternatives)
            .into_iter()
            .flat_map(|it| match &it.expr {
                Expr::Class(set) => plain_rule(String::new(), parts(set)).alternatives,
                _ => vec![it],
            })
            .collect();
        rule.rewrite(&mut |expr| {
            let Expr::Class(set) = expr else { return expr };
            if parts(&set).len() <= MAX_IN_PLACE {
                return Expr::choice(parts(&set));
            } else if made.iter().all(|it| it.0 != set) {
                made.push((
                    set.clone(),
                    plain_rule(draft.names.fresh(&format!("_{name}_char")), parts(&set)),
                ));
            }
            Expr::choice(made.iter().filter(|it| it.0 == set).map(|it| Expr::name(&it.1.name)))
        });
    }
    rules.extend(made.into_iter().map(|it| it.1));
    Ok(lines)
}

/// Alternatives that are just ranges become one class, which makes fewer tokens.
fn join_ranges(rule: &mut Rule) {
    let is_range = |it: &Expr| matches!(it, Expr::Class(set) if literal(set).is_none());
    let Some(first) = rule.exprs().position(is_range) else { return };
    let others = Vec::from_iter(rule.alternatives.extract_if(first + 1.., |it| is_range(&it.expr)));
    for other in others {
        if let (Expr::Class(all), Expr::Class(more)) =
            (&mut rule.alternatives[first].expr, &other.expr)
        {
            all.union(more);
        }
    }
}

/// `part` is wholly in `set`, or wholly outside it.
fn holds(set: &ClassUnicode, part: &ClassUnicode) -> bool {
    let first = part.ranges()[0].start();
    set.ranges()
        .get(set.ranges().partition_point(|it| it.end() < first))
        .is_some_and(|it| it.start() <= first)
}

fn literal(set: &ClassUnicode) -> Option<Expr> {
    let first = set.ranges().first()?.start();
    // The long `ſ` and the Kelvin sign are cases of `s` and `k` to ll1gen.
    let cases = [Case::Exact].into_iter().chain((!"SK".contains(first)).then_some(Case::Ignored));
    let case =
        cases.into_iter().find(|&case| letters(&first.to_string(), case).eq([set.clone()]))?;
    Some(Expr::Literal(
        if case == Case::Exact { first } else { first.to_ascii_lowercase() }.to_string(),
        case,
    ))
}

/// The sets of characters that no class tells apart, by their first.
fn disjoint(classes: &[ClassUnicode]) -> Vec<ClassUnicode> {
    let ranges = classes.iter().flat_map(|it| it.iter());
    let mut starts = Vec::from_iter(
        ranges.flat_map(|it| [Some(it.start()), (it.end()..=char::MAX).nth(1)]).flatten(),
    );
    starts.sort_unstable();
    starts.dedup();
    let mut sets = BTreeMap::<Vec<usize>, Vec<ClassUnicodeRange>>::new();
    for (at, &start) in starts.iter().enumerate() {
        let range = ClassUnicodeRange::new(
            start,
            starts.get(at + 1).and_then(|&next| (start..next).next_back()).unwrap_or(char::MAX),
        );
        let part = ClassUnicode::new([range]);
        sets.entry((0..classes.len()).filter(|&it| holds(&classes[it], &part)).collect())
            .or_default()
            .push(range);
    }
    let mut sets = Vec::from_iter(
        sets.into_iter().filter(|it| !it.0.is_empty()).map(|it| ClassUnicode::new(it.1)),
    );
    sets.sort_by_key(|it| it.ranges()[0].start());
    sets
}
