//! ANTLR 4, combined or as a parser and a lexer.

mod levels;
mod lexer;

use std::collections::HashSet;

use crate::draft::{self, Draft};
use crate::expr::{EMPTY, Expr, NEVER};
use crate::prune::least_set;
use crate::readers::read;
use crate::{Done, Siblings, messages};
use lexer::Lexer;
use ll1gen_grammar::diagnostic::{Source, Span};

const MAX_FILES: usize = 100;

pub enum Item {
    /// `options`, `tokens` or `channels`, with its braces.
    Block(String, Span),
    Code(Span),
    Import(Vec<Span>),
    Mode(String),
    Rule(Rule),
}

pub struct Rule {
    pub span: Span,
    pub name: String,
    pub is_fragment: bool,
    pub settings: Vec<Item>,
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    pub span: Span,
    pub parts: Vec<Expr>,
    /// Each with its argument.
    pub commands: Vec<(Span, String, String)>,
    pub label: Option<String>,
}

fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// The names and values in a block, less its comments.
fn words(block: &str) -> Vec<&str> {
    let pieces =
        crate::code::pieces(block, crate::code::Quotes::Strings).map(|it| it.1.trim_matches('\''));
    pieces.filter(|it| it.starts_with(char::is_alphanumeric)).collect()
}

fn option<'a>(items: &[Item], name: &str, draft: &'a Draft) -> Option<&'a str> {
    let blocks = items
        .iter()
        .filter_map(|it| if let Item::Block(kind, span) = it { Some((kind, *span)) } else { None });
    let words = blocks.filter(|it| it.0 == "options").flat_map(|it| words(draft.text(it.1)));
    words.skip_while(|&it| it != name).nth(1)
}

/// The grammar, then its lexer and all that they import. An earlier rule hides a later one.
fn all_items(draft: &mut Draft, lexer: Option<&Source>, siblings: Siblings<'_>) -> Done<Vec<Item>> {
    let (mut all, mut wanted) = (Vec::new(), Vec::<String>::new());
    let mut pending = vec![draft.source.text.clone()];
    pending.extend(lexer.map(|it| draft.add_file(it)));
    while !pending.is_empty() {
        let text = pending.remove(0);
        let items = read!(antlr, &text, draft)?;
        let header =
            Span::new(text.len() - text.trim_start().len(), text.len() - text.trim_start().len());
        let vocabulary = option(&items, "tokenVocab", draft)
            .filter(|_| lexer.is_none())
            .map(|it| (it.to_owned(), header));
        let imports =
            items.iter().filter_map(|it| if let Item::Import(all) = it { Some(all) } else { None });
        for (name, span) in Vec::from_iter(
            imports.flatten().map(|&it| (draft.text(it).to_owned(), it)).chain(vocabulary),
        ) {
            if wanted.len() == MAX_FILES {
                return Err(messages::past_limit(span, MAX_FILES, "imported grammars"));
            } else if !wanted.contains(&name) {
                match siblings(&name) {
                    Some(file) => pending.push(draft.add_file(&file)),
                    None => draft.lose(span, &format!("there is no `{name}.g4` beside this file, so its tokens need a lexer of your own")),
                }
                wanted.push(name);
            }
        }
        all.push(Item::Mode(lexer::MAIN.to_owned()));
        all.extend(items);
    }
    let mut seen = HashSet::new();
    all.retain(|it| !matches!(it, Item::Rule(rule) if !seen.insert(rule.name.clone())));
    draft::check_count(seen.len()).map(|()| all)
}

pub fn translate(draft: &mut Draft, lexer: Option<&Source>, siblings: Siblings<'_>) -> Done {
    let items = all_items(draft, lexer, siblings)?;
    let written = Vec::from_iter(
        items.iter().filter_map(|it| if let Item::Rule(rule) = it { Some(rule) } else { None }),
    );
    written.iter().for_each(|it| _ = draft.names.of(&it.name));
    for item in items.iter().chain(written.iter().flat_map(|it| &it.settings)) {
        match item {
            Item::Code(span) => draft.lose(*span, "this is code for ANTLR's target"),
            Item::Block(_, span) => draft.comment_out(*span),
            _ => {}
        }
    }
    let mut lexer = Lexer::new(&items, draft)?;
    let known = HashSet::<&str>::from_iter(written.iter().map(|it| &*it.name));
    let mut rules = Vec::new();
    for rule in written.iter().filter(|it| !is_token(&it.name)) {
        let names = rule.alternatives.iter().flat_map(|it| &it.parts).flat_map(Expr::names);
        if let Some((name, span)) =
            names.into_iter().find(|it| !is_token(it.0) && !known.contains(it.0))
        {
            return Err(messages::malformed(span, format!("no rule is named `{name}`")));
        }
        let alternatives =
            rule.alternatives.iter().map(|it| alternative(it, &mut lexer, draft)).collect();
        rules.push(draft::Rule {
            span: rule.span,
            name: draft.names.of(&rule.name),
            alternatives,
            ..draft::Rule::default()
        });
    }
    lexer.fill_wildcards(&mut rules, draft);
    choose_entries(&mut rules);
    end_loops(&mut rules);
    let levels = levels::levels(&mut rules, &lexer, draft);
    draft.items.extend(rules.into_iter().map(draft::Item::Rule));
    levels.into_iter().for_each(|line| draft.line(Span::default(), line));
    lexer.declare(draft);
    Ok(())
}

fn alternative(written: &Alternative, lexer: &mut Lexer, draft: &mut Draft) -> draft::Alternative {
    let mut bound = HashSet::new();
    let parts = written.parts.iter().map(|part| {
        let inner = part.unbound().clone().rewrite(&mut |expr| match expr {
            Expr::Name(name, _) if name == "EOF" => Expr::Verbatim(END.to_owned()),
            Expr::Name(name, span) if is_token(&name) => lexer.symbol(&name, span, draft),
            Expr::Name(name, span) => Expr::Name(draft.names.of(&name), span),
            Expr::Literal(text, _) => lexer.literal(text),
            Expr::Foreign(span) if draft.text(span) == "." => Expr::Not(NEVER.into(), span),
            Expr::Foreign(span) => {
                if !draft.text(span).contains("assoc") {
                    let what = if draft.text(span).ends_with('?') {
                        "a predicate can become a test in Rust"
                    } else {
                        "this is code for ANTLR's target"
                    };
                    draft.lose(span, what);
                }
                EMPTY
            }
            Expr::Repeat(inner, count) if count.lazy.is_some() => {
                count
                    .lazy
                    .into_iter()
                    .for_each(|it| draft.lose(it, "a repetition in a rule is never lazy"));
                inner.repeat(crate::expr::Count { lazy: None, ..count })
            }
            // Only an alternative's own symbols have names.
            Expr::Bound(name, inner) => {
                let lines = vec![format!("// The label `{name}` stood in a group.")];
                draft.comments.push(draft::Comment {
                    at: written.span.start(),
                    lines,
                    trails: false,
                });
                *inner
            }
            Expr::Class(_) => NEVER,
            other => other,
        });
        match part {
            Expr::Bound(name, _)
                if inner != NEVER && inner != EMPTY && !matches!(inner, Expr::Verbatim(_)) =>
            {
                let is_taken = ["span", "self", "Self", "super", "crate", "_"].contains(&&**name);
                let mut names = (usize::from(is_taken)..)
                    .map(|it| if it == 0 { name.clone() } else { format!("{name}{}", it + 1) });
                Expr::Bound(
                    names.find(|it| bound.insert(it.clone())).unwrap_or_default(),
                    inner.into(),
                )
            }
            _ => inner,
        }
    });
    let expr = Expr::sequence(Vec::from_iter(parts));
    let is_right = written.parts.iter().any(|it| matches!(it, Expr::Foreign(span) if draft.text(*span).replace(' ', "") == "<assoc=right>"));
    if expr == NEVER {
        draft.lose(written.span, "the lexer never gives a token of this alternative");
    }
    // Until `levels` has seen it.
    let level = is_right.then(|| levels::RIGHT.to_owned());
    draft::Alternative {
        label: written.label.clone(),
        level,
        ..draft::Alternative::new(expr, written.span)
    }
}

const END: &str = "&%end";

/// ANTLR can start anywhere. Here it is at the rules that end with `EOF`, or else at the first that no other uses.
fn choose_entries(rules: &mut [draft::Rule]) {
    let uses = rules
        .iter()
        .flat_map(|rule| rule.exprs().flat_map(Expr::names).filter(|it| it.0 != rule.name));
    let used = HashSet::<String>::from_iter(uses.map(|it| it.0.to_owned()));
    let end = Expr::Verbatim(END.to_owned());
    for rule in rules.iter_mut().filter(|it| !used.contains(&it.name)) {
        for alternative in
            rule.alternatives.iter_mut().filter(|it| it.expr.walk().any(|it| *it == end))
        {
            rule.is_public = true;
            if let [rest @ .., last] = alternative.expr.parts()
                && *last == end
            {
                alternative.expr = Expr::sequence(rest.to_vec());
            }
        }
    }
    if !rules.iter().any(|it| it.is_public) {
        let first = rules.iter().position(|it| !used.contains(&it.name)).unwrap_or(0);
        rules.iter_mut().skip(first).take(1).for_each(|it| it.is_public = true);
    }
}

/// An option of what can be empty is ambiguous, and a loop of it endless.
fn end_loops(rules: &mut [draft::Rule]) {
    let empty = least_set(&Vec::from_iter(rules.iter()), |rule, empty| {
        rule.exprs().any(|it| it.can_be_empty(&|it| empty.contains(it)))
    });
    let empty = HashSet::<String>::from_iter(empty.into_iter().map(str::to_owned));
    for rule in rules {
        rule.rewrite(&mut |expr| match expr {
            Expr::Repeat(inner, count)
                if count.max.is_some() && inner.can_be_empty(&|it| empty.contains(it)) =>
            {
                *inner
            }
            Expr::Repeat(inner, _) if inner.can_be_empty(&|_| false) => {
                inner.nonempty().repeat(crate::expr::Count::ANY)
            }
            other => other,
        });
    }
}
