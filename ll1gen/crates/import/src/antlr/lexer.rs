//! ANTLR's lexer rules, as tokens with the fragments written out.

use std::collections::{HashMap, HashSet};

use super::{Item, Rule, is_token, option};
use crate::code::next_letter;
use crate::draft::{self, Draft};
use crate::expr::{EMPTY, Expr, NEVER};
use crate::pattern::{self, in_class, regex, spelt};
use crate::print::symbol;
use crate::{Done, messages};
use ll1gen_grammar::Case;
use ll1gen_grammar::diagnostic::Span;

pub const MAIN: &str = "DEFAULT_MODE";
/// How deep a token that holds itself, such as a nested comment, may nest.
const NESTING: usize = 3;
const MAX_PARTS: usize = 50_000;
const MAX_DEPTH: usize = 200;

struct Token {
    span: Span,
    name: String,
    mode: String,
    pattern: Expr,
    is_skipped: bool,
    change: String,
}

#[derive(Default)]
pub struct Lexer {
    tokens: Vec<Token>,
    by_name: HashMap<String, usize>,
    /// The first token with just this text.
    by_text: HashMap<String, usize>,
    /// For a token, those that give it by `type(..)`.
    others: HashMap<String, Vec<String>>,
    /// Used, and with no rule.
    custom: Vec<String>,
    /// The rules that stand for a token with its `others`.
    unions: Vec<draft::Rule>,
    literals: Vec<Expr>,
    ignores_case: bool,
}

struct Inliner<'a> {
    rules: HashMap<&'a str, &'a Rule>,
    open: Vec<&'a str>,
    parts: usize,
    lost: HashSet<Span>,
}

impl Lexer {
    pub fn new(items: &[Item], draft: &mut Draft) -> Done<Self> {
        let mut lexer = Self {
            ignores_case: option(items, "caseInsensitive", draft) == Some("true"),
            ..Self::default()
        };
        let rules = items.iter().filter_map(|it| {
            if let Item::Rule(rule) = it { Some((&*rule.name, rule)) } else { None }
        });
        let mut inliner =
            Inliner { rules: rules.collect(), open: Vec::new(), parts: 0, lost: HashSet::new() };
        let mut mode = MAIN;
        for item in items {
            match item {
                Item::Mode(name) => mode = name,
                Item::Rule(rule) if is_token(&rule.name) && !rule.is_fragment => {
                    inliner.parts = 0;
                    let pattern = inliner.rule(rule, draft)?.nonempty();
                    lexer.add(rule, mode, pattern, draft);
                }
                _ => {}
            }
        }
        Ok(lexer)
    }

    fn add(&mut self, rule: &Rule, mode: &str, pattern: Expr, draft: &mut Draft) {
        let ignores_case = option(&rule.settings, "caseInsensitive", draft)
            .map_or(self.ignores_case, |it| it == "true");
        let pattern = match keyword(&pattern).unwrap_or(pattern) {
            never if never == NEVER => {
                return draft.lose(rule.span, "this token matches no character");
            }
            Expr::Literal(text, case) => {
                let case = if ignores_case && text.contains(char::is_alphabetic) {
                    Case::Ignored
                } else {
                    case
                };
                let first = *self
                    .by_text
                    .entry(if case == Case::Ignored { text.to_lowercase() } else { text.clone() })
                    .or_insert(self.tokens.len());
                let literal = Expr::Literal(text, case);
                // Only the first is what a literal in a rule means.
                if first == self.tokens.len() { literal } else { Expr::Pattern(regex(&literal)) }
            }
            other if ignores_case => Expr::Pattern(format!("(?i){}", regex(&other))),
            other => other,
        };
        let name = draft.names.of(&rule.name);
        let mut token = Token {
            span: rule.span,
            name,
            mode: mode.to_owned(),
            pattern,
            is_skipped: false,
            change: String::new(),
        };
        for (span, command, argument) in rule.alternatives.iter().flat_map(|it| &it.commands) {
            let target = if argument == MAIN { "main" } else { argument };
            match (command.as_str(), token.change.as_str()) {
                ("channel", _) if argument == "DEFAULT_TOKEN_CHANNEL" => {}
                ("skip" | "channel", _) => token.is_skipped = true,
                ("type", _) => self
                    .others
                    .entry(draft.names.of(argument))
                    .or_default()
                    .push(token.name.clone()),
                ("more", _) => {
                    token.is_skipped = true;
                    draft.lose(*span, "this text is skipped, and no part of the next token");
                }
                ("pushMode", "") => token.change = format!(" push({target})"),
                ("pushMode", " pop") | ("mode", "") => token.change = format!(" switch({target})"),
                ("popMode", "") => token.change = " pop".to_owned(),
                _ => draft.lose(*span, "a token changes the mode only once"),
            }
        }
        self.by_name.insert(token.name.clone(), self.tokens.len());
        self.tokens.push(token);
    }

    fn is_given(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(|&at| !self.tokens[at].is_skipped)
    }

    /// What a rule says for the token.
    pub fn symbol(&mut self, written: &str, span: Span, draft: &mut Draft) -> Expr {
        let name = draft.names.of(written);
        let Some(others) = self.others.get(&name) else {
            if !self.by_name.contains_key(&name) && !self.custom.contains(&name) {
                self.custom.push(name.clone());
            }
            return if self.is_given(&name) || self.custom.contains(&name) {
                Expr::Name(name, span)
            } else {
                NEVER
            };
        };
        let all = Expr::choice(
            [&name]
                .into_iter()
                .chain(others)
                .filter(|it| self.is_given(it))
                .map(|it| Expr::name(it)),
        );
        if !matches!(&all, Expr::Choice(all) if all.len() > 1) {
            return all;
        }
        let union = draft.names.of(&format!("_any {name}"));
        if self.unions.iter().all(|it| it.name != union) {
            self.unions.push(draft::Rule::new(union.clone(), all, Span::default()));
        }
        Expr::Name(union, span)
    }

    pub fn literal(&mut self, text: String) -> Expr {
        let token = self
            .by_text
            .get(&text)
            .or(self.by_text.get(&text.to_lowercase()).filter(|_| self.ignores_case));
        let case = if self.ignores_case && text.contains(char::is_alphabetic) {
            Case::Ignored
        } else {
            Case::Exact
        };
        let literal = Expr::Literal(text, case);
        match token.map(|&at| &self.tokens[at]) {
            Some(token) if token.is_skipped => NEVER,
            Some(token) if self.others.contains_key(&token.name) => Expr::choice(
                [&token.name]
                    .into_iter()
                    .chain(&self.others[&token.name])
                    .filter(|it| self.is_given(it))
                    .map(|it| Expr::name(it)),
            ),
            Some(token) if token.pattern != literal => Expr::name(&token.name),
            Some(_) => literal,
            None => {
                self.literals.extend((!self.literals.contains(&literal)).then(|| literal.clone()));
                literal
            }
        }
    }

    /// The same for a token's name and its text.
    pub fn identity(&self, token: &Expr) -> String {
        let named = if let Expr::Name(name, _) = token { self.by_name.get(name) } else { None };
        let pattern =
            named.map(|&at| &self.tokens[at].pattern).filter(|it| matches!(it, Expr::Literal(..)));
        symbol(pattern.unwrap_or(token))
    }

    /// Gives `.` and `~x` a rule with all the other tokens.
    pub fn fill_wildcards(&mut self, rules: &mut Vec<draft::Rule>, draft: &mut Draft) {
        let named =
            self.tokens.iter().filter(|it| !it.is_skipped).map(|it| &it.name).chain(&self.custom);
        let all =
            Vec::from_iter(named.map(|it| Expr::name(it)).chain(self.literals.iter().cloned()));
        let mut made: Vec<(HashSet<String>, draft::Rule)> = Vec::new();
        for rule in rules.iter_mut() {
            rule.rewrite(&mut |expr| {
                let Expr::Not(inner, span) = &expr else { return expr };
                let unions = self
                    .unions
                    .iter()
                    .filter(|union| inner.names().any(|it| it.0 == union.name))
                    .flat_map(|it| it.exprs());
                let tokens = inner
                    .walk()
                    .chain(unions)
                    .filter(|it| matches!(it, Expr::Name(..) | Expr::Literal(..)));
                let left_out = HashSet::from_iter(tokens.map(|it| self.identity(it)));
                let at = made.iter().position(|it| it.0 == left_out).unwrap_or_else(|| {
                    let rest =
                        all.iter().filter(|it| !left_out.contains(&self.identity(it))).cloned();
                    let name = draft.names.fresh(if left_out.is_empty() {
                        "_any_token"
                    } else {
                        "_other_token"
                    });
                    let rule = draft::Rule::new(name, Expr::choice(rest), Span::default());
                    made.push((left_out, rule));
                    made.len() - 1
                });
                Expr::Name(made[at].1.name.clone(), *span)
            });
        }
        rules.extend(made.into_iter().map(|it| it.1).chain(self.unions.drain(..)));
    }

    pub fn declare(self, draft: &mut Draft) {
        draft.items.push(draft::Item::Gap);
        self.custom.iter().for_each(|name| draft.line(Span::default(), format!("%token {name}")));
        let mut modes = vec![MAIN];
        self.tokens
            .iter()
            .for_each(|it| modes.extend((!modes.contains(&&*it.mode)).then_some(&*it.mode)));
        for mode in modes {
            if mode != MAIN {
                draft.items.push(draft::Item::Gap);
                draft.line(Span::default(), format!("%mode {mode} {{"));
            }
            for Token { span, name, pattern, is_skipped, change, .. } in
                self.tokens.iter().filter(|it| it.mode == mode)
            {
                let (indent, directive) = (
                    if mode == MAIN { "" } else { "    " },
                    if *is_skipped { "%skip" } else { "%token" },
                );
                draft.line(*span, format!("{indent}{directive} {name} {}{change}", spelt(pattern)));
            }
            if mode != MAIN {
                draft.line(Span::default(), "}");
            }
        }
    }
}

/// `S E L E C T`, with a fragment for each letter in both cases, as `"select"i`.
fn keyword(pattern: &Expr) -> Option<Expr> {
    let (mut text, mut case, mut has_exact_letter) = (String::new(), Case::Exact, false);
    for part in pattern.parts() {
        let letters = |it: &Expr| match it {
            Expr::Class(set) if set.iter().map(|it| it.len()).sum::<usize>() <= 2 => {
                Some(set.iter().flat_map(|it| it.start()..=it.end()).collect())
            }
            Expr::Literal(text, _) if text.chars().count() == 1 => Some(text.clone()),
            _ => None,
        };
        if let Expr::Literal(more, _) = part {
            has_exact_letter |= more.contains(char::is_alphabetic);
            text += more;
            continue;
        }
        let all =
            part.clone().into_alternatives().iter().map(letters).collect::<Option<String>>()?;
        match Vec::from_iter(all.chars())[..] {
            [only] => has_exact_letter |= only.is_alphabetic(),
            [one, other] if one != other && one.eq_ignore_ascii_case(&other) => {
                case = Case::Ignored
            }
            _ => return None,
        }
        text.extend(
            all.chars().next().map(|it| if all.len() == 2 { it.to_ascii_lowercase() } else { it }),
        );
    }
    (!text.is_empty() && (case == Case::Exact || !has_exact_letter))
        .then_some(Expr::Literal(text, case))
}

impl<'a> Inliner<'a> {
    fn lose(&mut self, span: Span, why: &str, draft: &mut Draft) {
        if self.lost.insert(span) {
            draft.lose(span, why);
        }
    }

    fn rule(&mut self, rule: &'a Rule, draft: &mut Draft) -> Done<Expr> {
        if self.open.iter().filter(|it| **it == rule.name).count() == NESTING {
            self.lose(
                rule.span,
                &format!("this nests only {NESTING} deep here, and `scan` would lift that limit"),
                draft,
            );
            return Ok(NEVER);
        } else if self.open.len() == MAX_DEPTH {
            return Err(messages::past_limit(rule.span, MAX_DEPTH, "fragments inside one another"));
        }
        self.open.push(&rule.name);
        let mut fault = None;
        let all = Expr::Choice(
            rule.alternatives.iter().map(|it| Expr::Sequence(it.parts.clone())).collect(),
        );
        let pattern = all.rewrite(&mut |expr| match fault {
            None => self.part(expr, rule, draft).unwrap_or_else(|error| {
                fault = Some(error);
                NEVER
            }),
            Some(_) => NEVER,
        });
        self.open.pop();
        fault.map_or(Ok(pattern), Err)
    }

    fn part(&mut self, expr: Expr, within: &Rule, draft: &mut Draft) -> Done<Expr> {
        self.parts += 1;
        Ok(match expr {
            _ if self.parts > MAX_PARTS => {
                self.lose(within.span, "with its fragments written out, this is too large", draft);
                NEVER
            }
            // What ends with a line or with the input, as a comment does, needs no more than the longest match.
            Expr::Name(name, _) if name == "EOF" => EMPTY,
            Expr::Name(name, span) => match self.rules.get(&*name) {
                Some(rule) if is_token(&name) => self.rule(rule, draft)?,
                _ => {
                    return Err(messages::malformed(
                        span,
                        format!("no lexer rule is named `{name}`"),
                    ));
                }
            },
            Expr::Bound(_, inner) => *inner,
            Expr::Foreign(span) => match draft.text(span) {
                "." => Expr::class([(0, u32::MAX)]),
                text if text.starts_with('[') => set(text).unwrap_or_else(|| {
                    self.lose(span, "this has a Unicode property that `regex` lacks", draft);
                    NEVER
                }),
                _ => {
                    self.lose(span, "this is code for ANTLR's target", draft);
                    EMPTY
                }
            },
            Expr::Not(inner, span) => complement(*inner).ok_or_else(|| {
                messages::malformed(span, "only single characters can be negated")
            })?,
            other => other,
        })
    }
}

fn set(text: &str) -> Option<Expr> {
    let (mut rest, mut ranges, mut properties) =
        (&text[1..text.len() - 1], Vec::new(), String::new());
    while !rest.is_empty() {
        if let Some(end) =
            rest.find('}').filter(|_| rest.starts_with("\\p{") || rest.starts_with("\\P{"))
        {
            properties += &rest[..=end];
            rest = &rest[end + 1..];
            continue;
        }
        let low = next_letter(&mut rest);
        let mut high = rest.strip_prefix('-').filter(|it| !it.is_empty());
        ranges.push((low, high.as_mut().map_or(low, next_letter)));
        rest = high.unwrap_or(rest);
    }
    let class = Expr::class(ranges);
    if properties.is_empty() {
        return Some(class);
    }
    let text = format!("[{properties}{}]", inside(&class)?);
    pattern::parse(&text).map(|_| Expr::Pattern(text))
}

/// As part of a class.
fn inside(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Class(set) => Some(
            set.iter()
                .map(|it| {
                    if it.len() == 1 {
                        in_class(it.start())
                    } else {
                        format!("{}-{}", in_class(it.start()), in_class(it.end()))
                    }
                })
                .collect(),
        ),
        Expr::Literal(text, _) if text.chars().count() == 1 => text.chars().next().map(in_class),
        Expr::Pattern(class) => Some(class.clone()),
        Expr::Choice(all) => all.iter().map(inside).collect(),
        _ => None,
    }
}

fn complement(expr: Expr) -> Option<Expr> {
    Some(match inside(&expr)? {
        none if none.is_empty() => Expr::class([(0, u32::MAX)]),
        some => Expr::Pattern(format!("[^{some}]")),
    })
}
