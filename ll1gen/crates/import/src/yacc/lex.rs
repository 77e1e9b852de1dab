//! The patterns of a lex, flex or lrlex file. Its lines and their indentation are its syntax, so it is read by hand.

use std::collections::{HashMap, HashSet};

use super::tokens::Tokens;
use crate::code::{Quotes, block, next_letter, pieces, unquoted};
use crate::draft::{Draft, Item};
use crate::expr::{Expr, NEVER};
use crate::pattern::{self, spelt, token_of};
use crate::{Done, messages};
use ll1gen_grammar::Case;
use ll1gen_grammar::diagnostic::{Source, Span};

const MAX_PATTERN: usize = 50_000;
const INITIAL: &str = "INITIAL";

#[derive(Default)]
pub struct Lexer {
    pub lines: Vec<Item>,
    /// The named tokens that it finds.
    pub tokens: HashSet<String>,
    /// For characters that it returns on other text, or in other modes.
    pub names_of_texts: HashMap<String, String>,
}

#[derive(Default)]
struct Definitions {
    patterns: HashMap<String, String>,
    /// Each start condition, and whether the rules with none apply in it too.
    states: Vec<(String, bool)>,
    ignores_case: bool,
}

struct Line {
    span: Span,
    states: Vec<String>,
    pattern: Expr,
    action: String,
}

pub fn read(file: &Source, tokens: &Tokens, draft: &mut Draft) -> Done<Lexer> {
    let text = draft.add_file(file);
    let (mut at, mut definitions) = (text.len() - file.text.len(), Definitions::default());
    let line_at = |at: usize| text[at..].split('\n').next().unwrap_or_default();
    let past =
        |at: usize, end: &str| text[at..].find(end).map_or(text.len(), |it| at + it + end.len());
    while !line_at(at).starts_with("%%") {
        let line = line_at(at);
        if at == text.len() {
            return Err(messages::malformed(
                Span::new(at, at),
                "a lex file has its rules after `%%`",
            ));
        } else if line.starts_with("%top") || line.starts_with("%grmtools") {
            at += block(&text[at..]).unwrap_or(0);
        } else if let Some(end) =
            [("%{", "%}"), ("/*", "*/")].iter().find(|it| line.trim_start().starts_with(it.0))
        {
            at = past(at, end.1);
        } else {
            definitions.add(line);
        }
        at = past(at, "\n");
    }
    at = past(at, "\n");
    let (mut lines, mut scopes) = (Vec::new(), Vec::new());
    while at < text.len() && !line_at(at).starts_with("%%") {
        let line = line_at(at);
        let rest = line.trim_start();
        let start = at + line.len() - rest.len();
        let (states, rest) = states_of(rest);
        at = match rest.trim_end() {
            "" => at,
            _ if rest.starts_with("/*") || (rest.starts_with("//") && states.is_empty()) => {
                let end = if rest.starts_with("/*") { past(start, "*/") } else { at + line.len() };
                draft.keep_comment(Span::new(start, end));
                end
            }
            "%{" => past(at, "%}"),
            "{" if !states.is_empty() => {
                scopes.push(states);
                at
            }
            "}" if !scopes.is_empty() => scopes.pop().map_or(at, |_| at),
            _ if start > at && scopes.is_empty() => at,
            _ => {
                let is_lrlex = tokens.is_rust() || rest.trim_end().ends_with('"');
                let len = if is_lrlex {
                    rest.trim_end()
                        .rfind([' ', '\t'])
                        .map_or(rest.len(), |it| rest[..it].trim_end().len())
                } else {
                    pattern_len(rest)
                };
                let from = at + line.len() - rest[len..].trim_start().len();
                let opener = text[from..at + line.len()].find('{').filter(|_| !is_lrlex);
                let end = opener
                    .and_then(|it| Some(from + it + block(&text[from + it..])?))
                    .unwrap_or(0)
                    .max(at + line.len());
                let span = Span::new(start, end);
                let regex = if is_lrlex {
                    Some(rest[..len].to_owned())
                } else {
                    definitions.regex(&rest[..len], 0)
                };
                let pattern = regex.and_then(|it| token_of(&it)).unwrap_or_else(|| {
                    draft.lose(
                        span,
                        "a token has no anchors, no `<<EOF>>` and no context but `unless_before`",
                    );
                    NEVER
                });
                let pattern = match pattern {
                    Expr::Literal(text, _)
                        if definitions.ignores_case && text.contains(char::is_alphabetic) =>
                    {
                        Expr::Literal(text, Case::Ignored)
                    }
                    Expr::Pattern(text) if definitions.ignores_case => {
                        Expr::Pattern(format!("(?i:{text})"))
                    }
                    other => other,
                };
                let states = scopes.concat().into_iter().chain(states).collect();
                lines.push(Line {
                    span,
                    states,
                    pattern,
                    action: text[from..end].trim().to_owned(),
                });
                end
            }
        };
        at = past(at, "\n");
    }
    for index in (1..lines.len()).rev() {
        if lines[index - 1].action == "|" {
            lines[index - 1].action = lines[index].action.clone();
        }
    }
    lines.retain(|it| it.pattern != NEVER);
    Ok(lexer(&lines, &definitions, tokens, draft))
}

fn states_of(line: &str) -> (Vec<String>, &str) {
    let is_list = |it: &(&str, &str)| {
        !it.0.is_empty() && it.0.chars().all(|it| it.is_alphanumeric() || "_,* ".contains(it))
    };
    match line.strip_prefix('<').and_then(|it| it.split_once('>')).filter(is_list) {
        Some((states, rest)) => (states.split(',').map(|it| it.trim().to_owned()).collect(), rest),
        None => (Vec::new(), line),
    }
}

fn pattern_len(line: &str) -> usize {
    let (mut closer, mut letters) = (None, line.char_indices());
    while let Some((at, letter)) = letters.next() {
        match (letter, closer) {
            ('\\', _) => _ = letters.next(),
            (' ' | '\t', None) => return at,
            ('"', None) => closer = Some('"'),
            ('[', None) => closer = Some(']'),
            (']', _)
                if line[..at].ends_with(['[', ':']) && line[at + 1..].contains(']')
                    || line[..at].ends_with("[^") => {}
            _ if closer == Some(letter) => closer = None,
            _ => {}
        }
    }
    line.len()
}

impl Definitions {
    fn add(&mut self, line: &str) {
        let (head, rest) = line.split_once([' ', '\t']).unwrap_or_default();
        match &*head.to_lowercase() {
            "%x" | "%s" | "%start" => self.states.extend(
                rest.split_whitespace().map(|it| (it.to_owned(), !head.eq_ignore_ascii_case("%x"))),
            ),
            "%option" => {
                self.ignores_case |=
                    rest.split_whitespace().any(|it| matches!(it, "case-insensitive" | "caseless"))
            }
            _ => {
                _ = self
                    .patterns
                    .insert(head.to_owned(), rest.trim()[..pattern_len(rest.trim())].to_owned())
            }
        }
    }

    /// lex's pattern in the syntax of `regex`. `None` if it has what a token cannot.
    fn regex(&self, mut rest: &str, depth: usize) -> Option<String> {
        let (mut regex, mut closer) = (String::new(), None);
        (depth < 50 && !rest.starts_with(['^']) && rest != "<<EOF>>").then_some(())?;
        while let Some(first) = rest.chars().next() {
            let named = rest
                .strip_prefix('{')
                .and_then(|it| it.split_once('}'))
                .filter(|it| !it.0.starts_with(|it: char| it.is_ascii_digit()));
            let posix = rest.strip_prefix("[:").and_then(|it| it.find(":]")).map(|it| it + 4);
            let is_class_start =
                (regex.ends_with('[') && !regex.ends_with("\\[")) || regex.ends_with("[^");
            let whole = rest;
            let mut take = |len: usize| {
                whole.split_at_checked(len).inspect(|it| rest = it.1).map(|it| it.0.to_owned())
            };
            regex += &match (first, closer) {
                ('"', None) | ('[', None) | ('"', Some('"')) | (']', Some(']'))
                    if !(first == ']' && is_class_start) =>
                {
                    closer = closer.xor(Some(if first == '[' { ']' } else { first }));
                    take(1).map(|it| {
                        if first != '"' {
                            it
                        } else if closer.is_some() {
                            "(?:".to_owned()
                        } else {
                            ")".to_owned()
                        }
                    })?
                }
                ('[', Some(']')) if posix.is_some() => take(posix?)?,
                ('^', Some(']')) if regex.ends_with('[') => take(1)?,
                ('-', Some(']')) if !is_class_start && !whole.starts_with("-]") => take(1)?,
                ('{', None) if named.is_some() => {
                    rest = named?.1;
                    format!("({})", self.regex(self.patterns.get(named?.0)?, depth + 1)?)
                }
                ('/', None) => return None,
                ('$', None) if whole.len() == 1 => return None,
                ('.' | '*' | '+' | '?' | '|' | '(' | ')' | '{' | '}', None) => take(1)?,
                (_, Some(']')) => pattern::in_class(match next_letter(&mut rest) {
                    // A range up to the last byte is meant to take all of UTF-8.
                    0xFF if regex.ends_with('-') => char::MAX,
                    letter => char::from_u32(letter)?,
                }),
                _ => pattern::letter(char::from_u32(next_letter(&mut rest))?, r"\.+*?()|[]{}^$"),
            };
            (regex.len() < MAX_PATTERN).then_some(())?;
        }
        Some(regex)
    }
}

enum Outcome {
    Skip,
    Named(String),
    Text(String),
    /// The character that it has matched.
    Itself,
    Unclear,
}

fn outcome(action: &str, tokens: &Tokens) -> Outcome {
    let words = Vec::from_iter(
        pieces(action, Quotes::Characters).map(|it| it.1).filter(|it| !it.trim().is_empty()),
    );
    let quoted = |word: &str| {
        (word.len() > 2 && word.starts_with(['\'', '"']) && word.ends_with(&word[..1]))
            .then(|| unquoted(word))
            .flatten()
    };
    if let Some(text) = quoted(&action[action.find(['\'', '"']).unwrap_or(0)..])
        .filter(|_| !words.contains(&"return"))
    {
        return if tokens.is_named(&text) { Outcome::Named(text) } else { Outcome::Text(text) };
    }
    let last_return = words.iter().rposition(|&it| it == "return");
    let returned = &words[last_return.unwrap_or(0)..];
    let is_error = |it: &&str| {
        ["error", "abort", "exit", "fatal", "printf", "yyterminate"]
            .iter()
            .any(|word| it.to_lowercase().contains(word))
    };
    match (returned.iter().find(|it| tokens.is_named(it)), last_return) {
        (Some(name), _) => Outcome::Named((*name).to_owned()),
        (None, None) if words.iter().any(is_error) => Outcome::Unclear,
        (None, None) => Outcome::Skip,
        _ if returned.contains(&"yytext") && !returned.contains(&",") => Outcome::Itself,
        _ => returned
            .iter()
            .find(|it| it.starts_with('\''))
            .and_then(|it| quoted(it))
            .map_or(Outcome::Unclear, Outcome::Text),
    }
}

fn change_of_mode(action: &str) -> String {
    let mode = |name: &str| {
        if matches!(name, INITIAL | "0") { "main".to_owned() } else { name.to_owned() }
    };
    if let Some((target, _)) = action.strip_prefix('<').and_then(|it| it.split_once('>')) {
        return match target.split_at_checked(1) {
            Some(("+", name)) => format!(" push({})", mode(name)),
            Some(("-", _)) => " pop".to_owned(),
            _ => format!(" switch({})", mode(target)),
        };
    }
    let words = Vec::from_iter(
        pieces(action, Quotes::Characters)
            .map(|it| it.1)
            .filter(|it| it.starts_with(char::is_alphanumeric)),
    );
    let change = (0..words.len()).find_map(|at| match words[at..] {
        ["BEGIN", name, ..] => Some(format!(" switch({})", mode(name))),
        ["yy_push_state", name, ..] => Some(format!(" push({})", mode(name))),
        ["yy_pop_state", ..] => Some(" pop".to_owned()),
        _ => None,
    });
    change.unwrap_or_default()
}

fn lexer(lines: &[Line], definitions: &Definitions, tokens: &Tokens, draft: &mut Draft) -> Lexer {
    let mut lexer = Lexer::default();
    let initial = (INITIAL.to_owned(), true);
    for (state, is_inclusive) in [&initial].into_iter().chain(&definitions.states) {
        // The patterns of one token become one, where the first stands.
        let mut entries: Vec<(Span, Option<String>, Vec<Expr>, String)> = Vec::new();
        let applies = |it: &&Line| {
            it.states.iter().any(|it| it == state || it == "*")
                || (it.states.is_empty() && *is_inclusive)
        };
        for Line { span, pattern, action, .. } in lines.iter().filter(applies) {
            let change = change_of_mode(action);
            let is_implied = state == INITIAL && change.is_empty();
            let name = match outcome(action, tokens) {
                Outcome::Skip => None,
                Outcome::Named(name) => {
                    Some(draft.names.of(&name)).inspect(|_| _ = lexer.tokens.insert(name))
                }
                Outcome::Itself if is_implied => continue,
                Outcome::Text(text)
                    if !tokens.is_literal(&text)
                        || (is_implied && *pattern == Expr::literal(&text)) =>
                {
                    continue;
                }
                Outcome::Text(text) => {
                    let wanted = if text.chars().all(char::is_alphanumeric) {
                        text.to_uppercase()
                    } else {
                        format!("CHAR_{:02X}", text.bytes().next().unwrap_or(0))
                    };
                    Some(
                        lexer
                            .names_of_texts
                            .entry(text)
                            .or_insert_with(|| draft.names.fresh(&wanted))
                            .clone(),
                    )
                }
                Outcome::Itself | Outcome::Unclear => {
                    draft.lose(*span, "it is not clear which token this gives");
                    continue;
                }
            };
            match entries.iter_mut().find(|it| name.is_some() && it.1 == name) {
                Some(first) if first.3 == change => first.2.push(pattern.clone()),
                Some(_) => draft.lose(*span, "a token changes the mode in one way only"),
                None => entries.push((*span, name, vec![pattern.clone()], change)),
            }
        }
        let indent = if state == INITIAL { "" } else { "    " };
        lexer.lines.push(Item::Gap);
        lexer.lines.extend(
            (state != INITIAL).then(|| Item::Line(Span::default(), format!("%mode {state} {{"))),
        );
        lexer.lines.extend(entries.into_iter().map(|(span, name, patterns, change)| {
            let head = name.map_or("%skip".to_owned(), |it| format!("%token {it}"));
            Item::Line(span, format!("{indent}{head} {}{change}", spelt(&Expr::choice(patterns))))
        }));
        lexer.lines.extend((state != INITIAL).then(|| Item::Line(Span::default(), "}".to_owned())));
    }
    lexer
}
