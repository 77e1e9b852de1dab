//! What each of yacc's names, characters and aliases stands for.

use std::collections::{HashMap, HashSet};

use super::lex::Lexer;
use super::{Item, Word, associativity};
use crate::code::unquoted;
use crate::draft::{self, Draft};
use crate::expr::Expr;
use crate::print::symbol;
use crate::{Done, messages};
use ll1gen_grammar::diagnostic::Span;

/// An alias that is one of these says what a token is, and not how it is spelt.
const KINDS: &str = "char character comment constant eof eol float id ident identifier int integer \
    literal name newline num number real string text variable word";

#[derive(Default)]
struct Token {
    alias: Option<String>,
    has_value: bool,
    /// It has the number 0.
    is_end: bool,
}

#[derive(Default)]
pub struct Tokens {
    rules: HashSet<String>,
    named: HashMap<String, Token>,
    order: Vec<String>,
    by_alias: HashMap<String, String>,
    /// The texts of the characters and strings that are no alias.
    literals: HashSet<String>,
    /// The names that the rules use, and those that have a level, as the result spells them.
    used: HashSet<String>,
    with_level: HashSet<String>,
    declared: HashSet<String>,
    /// grmtools quotes names too.
    is_rust: bool,
    lexer: Option<Lexer>,
}

enum Meaning {
    Named(String),
    Text(String),
}

impl Tokens {
    pub fn new(draft: &mut Draft, items: &[Item], is_rust: bool) -> Done<Self> {
        let mut tokens = Self { is_rust, ..Self::default() };
        for item in items {
            match item {
                Item::Rule(_, name, ..) => _ = tokens.rules.insert(name.clone()),
                Item::Declaration(_, head, words)
                    if matches!(&**head, "%token" | "%term") || associativity(head).is_some() =>
                {
                    tokens.add(words, associativity(head).is_none(), draft);
                }
                _ => {}
            }
        }
        draft::check_count(tokens.rules.len())?;
        let rules = items
            .iter()
            .filter_map(|it| if let Item::Rule(.., all) = it { Some(all) } else { None });
        for span in rules.flatten().flat_map(|it| &it.words).filter_map(Word::symbol) {
            match tokens.meaning(span, draft) {
                Some(Meaning::Text(text)) => _ = tokens.literals.insert(text),
                Some(Meaning::Named(name)) => {
                    if draft.text(span) != name {
                        tokens.entry(&name);
                    }
                    tokens.used.insert(name);
                }
                None => return Err(messages::malformed(span, "this names no text")),
            }
        }
        // A name that needs no change keeps it.
        let mut names = Vec::from_iter(tokens.rules.iter().chain(&tokens.order));
        names.sort_by_key(|it| (it.contains(['.', '-']), *it));
        names.into_iter().for_each(|it| _ = draft.names.of(it));
        Ok(tokens)
    }

    fn entry(&mut self, name: &str) -> &mut Token {
        self.order.extend((!self.named.contains_key(name)).then(|| name.to_owned()));
        self.named.entry(name.to_owned()).or_default()
    }

    fn add(&mut self, words: &[Word], takes_aliases: bool, draft: &Draft) {
        let (mut last, mut has_value) = (None::<String>, false);
        for word in words {
            match (word, last.clone()) {
                (Word::Tag, _) => has_value = true,
                (Word::Number(span), Some(name)) => {
                    self.entry(&name).is_end = draft.text(*span) == "0"
                }
                (Word::Quoted(span), Some(name))
                    if takes_aliases && !self.is_rust && !draft.text(*span).starts_with('\'') =>
                {
                    let alias = text_of(draft.text(*span)).unwrap_or_default();
                    self.by_alias.insert(alias.clone(), name.clone());
                    (self.entry(&name).alias, last) = (Some(alias), None);
                }
                (Word::Name(span) | Word::Quoted(span), _) => {
                    last = if let Some(Meaning::Named(name)) = self.meaning(*span, draft) {
                        Some(name)
                    } else {
                        None
                    };
                    last.iter().for_each(|it| self.entry(it).has_value |= has_value);
                }
                _ => {}
            }
        }
    }

    fn meaning(&self, span: Span, draft: &Draft) -> Option<Meaning> {
        let written = draft.text(span);
        if !written.ends_with(['\'', '"', ')']) {
            return Some(Meaning::Named(written.to_owned()));
        }
        let text = text_of(written).filter(|it| !it.is_empty())?;
        let is_name =
            self.is_rust && text.starts_with(|it: char| it.is_ascii_uppercase()) && text.len() > 1;
        Some(match self.by_alias.get(&text).filter(|_| !written.starts_with('\'')) {
            Some(name) => Meaning::Named(name.clone()),
            None if is_name || (self.is_rust && self.named.contains_key(&text)) => {
                Meaning::Named(text)
            }
            None => Meaning::Text(text),
        })
    }

    pub fn is_rule(&self, name: &str) -> bool {
        self.rules.contains(name)
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.named.contains_key(name)
    }

    pub fn is_literal(&self, text: &str) -> bool {
        self.literals.contains(text)
    }

    pub fn is_rust(&self) -> bool {
        self.is_rust
    }

    /// The alias, if it spells the token: `"<="` does, `"if"` for `T_IF` does, and `"number"` does not.
    fn spelling(&self, name: &str) -> Option<&str> {
        let token = self.named.get(name).filter(|it| !it.is_end && self.lexer.is_none())?;
        let alias =
            token.alias.as_deref().filter(|it| !it.is_empty() && !self.literals.contains(*it))?;
        let is_keyword = alias.chars().all(|it| it.is_alphanumeric() || "_%@#".contains(it))
            && !token.has_value
            && !KINDS.split(' ').any(|it| it.eq_ignore_ascii_case(alias));
        (is_keyword || alias.chars().all(|it| it.is_ascii_punctuation())).then_some(alias)
    }

    pub fn symbol(&self, span: Span, draft: &mut Draft) -> Done<Expr> {
        let is_quoted = draft.text(span).ends_with('"');
        let renamed = |text: &str| self.lexer.as_ref().and_then(|it| it.names_of_texts.get(text));
        Ok(match self.meaning(span, draft) {
            Some(Meaning::Text(text)) => {
                renamed(&text).map_or_else(|| Expr::literal(&text), |it| Expr::name(it))
            }
            Some(Meaning::Named(name)) if self.is_rule(&name) => {
                Expr::Name(draft.names.of(&name), span)
            }
            Some(Meaning::Named(name))
                if name == "YYEOF" || self.named.get(&name).is_some_and(|it| it.is_end) =>
            {
                Expr::Verbatim("&%end".to_owned())
            }
            Some(Meaning::Named(name)) if self.is_named(&name) => {
                match self.spelling(&name).filter(|_| is_quoted) {
                    Some(text) => Expr::literal(text),
                    None => Expr::Name(draft.names.of(&name), span),
                }
            }
            _ => {
                return Err(messages::malformed(
                    span,
                    format!("`{}` is neither a token nor a rule", draft.text(span)),
                ));
            }
        })
    }

    /// What `%prec` says, unless the token has no level.
    pub fn level(&self, span: Span, draft: &mut Draft) -> Option<String> {
        let word = self.level_word(span, draft)?;
        if !self.with_level.contains(&word) {
            draft.lose(span, "`%prec` names a token that has no level");
        }
        self.with_level.contains(&word).then_some(word)
    }

    fn level_word(&self, span: Span, draft: &mut Draft) -> Option<String> {
        match self.meaning(span, draft)? {
            Meaning::Named(name) => Some(draft.names.of(&name)),
            Meaning::Text(_) => self.symbol(span, draft).ok().as_ref().map(symbol),
        }
    }

    pub fn add_level(
        &mut self,
        span: Span,
        directive: &str,
        members: impl Iterator<Item = Span>,
        draft: &mut Draft,
    ) {
        let words = members.filter_map(|it| self.level_word(it, draft));
        let words = Vec::from_iter(words);
        if self.with_level.is_empty() {
            draft.items.push(draft::Item::Gap);
        }
        let words =
            Vec::from_iter(words.into_iter().filter(|it| self.with_level.insert(it.clone())));
        if !words.is_empty() {
            draft.line(span, format!("{directive} {}", words.join(" ")));
        }
    }

    pub fn declare(&mut self, span: Span, draft: &mut Draft) {
        if let Some(Meaning::Named(name)) = self.meaning(span, draft) {
            self.declare_name(&name, span, draft);
        }
    }

    fn declare_name(&mut self, name: &str, span: Span, draft: &mut Draft) {
        let is_lexed = self.lexer.as_ref().is_some_and(|it| it.tokens.contains(name));
        let Some(token) = self
            .named
            .get(name)
            .filter(|it| !it.is_end && !is_lexed && name != "error" && !self.rules.contains(name))
        else {
            return;
        };
        let rest =
            match (self.spelling(name), token.alias.as_ref().filter(|it| !it.trim().is_empty())) {
                (Some(text), _) => format!(" {text:?}"),
                (None, Some(words)) => format!(" as {words:?}"),
                (None, None) => String::new(),
            };
        if self.declared.insert(name.to_owned()) {
            let name = draft.names.of(name);
            draft.line(span, format!("%token {name}{rest}"));
        }
    }

    /// Those that only a level or a rule names.
    pub fn declare_the_rest(&mut self, draft: &mut Draft) {
        draft.items.push(draft::Item::Gap);
        let used = Vec::from_iter(self.order.iter().filter(|it| self.used.contains(*it)).cloned());
        used.iter().for_each(|name| self.declare_name(name, Span::default(), draft));
        let spaces = [' ', '\t', '\r', '\n']
            .into_iter()
            .filter(|it| !self.literals.iter().any(|text| text.starts_with(*it)));
        let spaces = String::from_iter(spaces.map(crate::pattern::in_class));
        if self.lexer.is_none() && !spaces.is_empty() {
            draft.line(Span::default(), format!("%skip /[{spaces}]+/"));
        }
    }

    pub fn take_patterns(&mut self, lexer: Option<Lexer>, draft: &mut Draft) {
        self.lexer = lexer;
        draft.items.push(draft::Item::Gap);
    }

    /// The lex file's tokens go last, as that file does.
    pub fn add_lexer(self, draft: &mut Draft) {
        draft.items.extend(self.lexer.into_iter().flat_map(|it| it.lines));
    }
}

fn text_of(quoted: &str) -> Option<String> {
    unquoted(quoted.strip_prefix("_(").and_then(|it| it.strip_suffix(')')).unwrap_or(quoted))
}
