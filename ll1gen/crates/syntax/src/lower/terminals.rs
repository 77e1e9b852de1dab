//! Numbering the terminals, and giving them their precedence and soft keywords.
//!
//! Terminals are numbered as they first appear, and all spellings of one share a [`Key`]: after
//! `%token PLUS "+"`, both `PLUS` and `"+"` are that token.

use std::collections::HashMap;

use super::scope::Scope;
use super::tokens::{self, Declared, Folded};
use crate::limits;
use crate::messages::{file::past_limit, names as messages};
use crate::reader::is_name;
use crate::tree::{File, Form, Word};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::ordered::Sort;
use ll1gen_grammar::{Case, IdVec, Level, Literal, Notation, Terminal, TerminalId, TerminalKind};

/// What all spellings of one terminal, or of one precedence level, resolve to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key<'a> {
    Name(&'a str),
    Text(Folded),
}

pub(super) struct Terminals<'a> {
    pub list: IdVec<TerminalId, Terminal>,
    pub declared: Declared<'a>,
    /// The keywords of each `%soft` token.
    pub soft: HashMap<TerminalId, Vec<TerminalId>>,
    ids: HashMap<Key<'a>, TerminalId>,
    levels: HashMap<Key<'a>, (Level, Span)>,
    notation: Notation,
}

impl<'a> Terminals<'a> {
    /// `None` if there are too many.
    pub fn new(scope: &Scope<'a>, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let file = scope.file;
        let builtin = [
            ("$", TerminalKind::End),
            ("invalid text", TerminalKind::Invalid),
            ("skipped text", TerminalKind::Skip),
        ];
        let builtin = builtin.map(|(name, kind)| tokens::terminal(name, kind, Span::default()));
        let mut terminals = Self {
            list: builtin.into_iter().collect(),
            declared: Declared::new(file, scope, diagnostics),
            soft: HashMap::new(),
            ids: HashMap::new(),
            levels: HashMap::new(),
            notation: file.notation,
        };
        for (span, key) in terminals.appearances(file) {
            if let Key::Text(Folded(literal)) = &key
                && let [first, second, ..] = terminals.declared.with_text(literal)
            {
                diagnostics.push(messages::ambiguous_literal(span, &literal.text, first, second));
            }
            if terminals.ids.contains_key(&key) {
                continue;
            } else if terminals.ids.len() == limits::TOKENS {
                diagnostics.push(past_limit(span, limits::TOKENS, "tokens"));
                return None;
            }
            let terminal = match &key {
                Key::Name(name) => terminals.declared.terminal(name),
                Key::Text(Folded(literal)) => Terminal {
                    literal: Some(literal.clone()),
                    ..tokens::terminal(&literal.text, TerminalKind::Literal, span)
                },
            };
            terminals.ids.insert(key, terminals.list.push(terminal));
        }
        terminals.assign_levels(file, scope, diagnostics);
        terminals.assign_soft(file, scope, diagnostics);
        terminals.mark_contextual(file, scope, diagnostics);
        Some(terminals)
    }

    /// Each declaration and use, in file order. A precedence line alone makes no terminal.
    fn appearances(&self, file: &'a File) -> Vec<(Span, Key<'a>)> {
        let names = file.tokens.iter().filter_map(|token| token.name.as_ref());
        let mut found: Vec<_> = names.map(|name| (name.span, Key::Name(&name.text))).collect();
        let keywords = file.soft.iter().flat_map(|soft| &soft.keywords);
        found.extend(keywords.map(|word| (word.span(), self.word_key(word))));
        for symbol in file.rules.iter().flat_map(|rule| rule.symbols()) {
            match &symbol.form {
                Form::Name(name) => found.push((symbol.span, Key::Name(name))),
                Form::Literal(literal) => found.push((symbol.span, self.literal_key(literal))),
                _ => {}
            }
        }
        found.retain(|(_, key)| !matches!(key, Key::Name(name) if !self.declared.contains(name)));
        found.order_by_key(|(span, _)| *span);
        found
    }

    fn literal_key(&self, literal: &Literal) -> Key<'a> {
        match self.declared.with_text(literal) {
            [name] => Key::Name(name),
            _ => Key::Text(Folded(literal.clone())),
        }
    }

    pub fn word_key(&self, word: &'a Word) -> Key<'a> {
        match word {
            Word::Quoted(literal, _) => self.literal_key(literal),
            Word::Bare(name)
                if self.notation == Notation::Full || self.declared.contains(&name.text) =>
            {
                Key::Name(&name.text)
            }
            Word::Bare(name) => {
                self.literal_key(&Literal { text: name.text.clone(), case: Case::Exact })
            }
        }
    }

    pub fn get(&self, key: &Key<'a>) -> Option<TerminalId> {
        self.ids.get(key).copied()
    }

    pub fn named(&self, name: &'a str) -> Option<TerminalId> {
        self.get(&Key::Name(name))
    }

    /// For a literal that stands in a rule.
    pub fn literal(&self, literal: &Literal) -> TerminalId {
        self.ids[&self.literal_key(literal)]
    }

    pub fn level(&self, word: &'a Word) -> Option<Level> {
        self.levels.get(&self.word_key(word)).map(|&(level, _)| level)
    }

    fn assign_levels(&mut self, file: &'a File, scope: &Scope, diagnostics: &mut Vec<Diagnostic>) {
        for (rank, line) in (1..).zip(&file.levels) {
            let level = Level { rank, associativity: line.associativity };
            for word in &line.members {
                let (key, span, text) = (self.word_key(word), word.span(), word.text());
                if matches!(word, Word::Bare(_)) && scope.rule(text).is_some() {
                    diagnostics.push(messages::level_on_rule(span, text));
                } else if matches!(key, Key::Name(name) if !is_name(name)) {
                    diagnostics.push(messages::needs_quotes(span, text));
                } else if let Some(&(_, first)) = self.levels.get(&key) {
                    diagnostics.push(messages::level_twice(span, first, text));
                } else {
                    if let Some(terminal) = self.get(&key) {
                        self.list[terminal].level = Some(level);
                    }
                    self.levels.insert(key, (level, span));
                }
            }
        }
    }

    fn mark_contextual(
        &mut self,
        file: &'a File,
        scope: &Scope,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        for word in &file.contextual {
            let (key, span, text) = (self.word_key(word), word.span(), word.text());
            match (self.get(&key), word) {
                (Some(id), _) if self.list[id].kind == TerminalKind::Skip => {
                    diagnostics.push(messages::contextual_skip(span, text));
                }
                (Some(id), _) => self.list[id].is_contextual = true,
                (None, Word::Bare(_)) if scope.rule(text).is_some() => {
                    diagnostics.push(messages::contextual_rule(span, text));
                }
                (None, Word::Bare(name)) if matches!(key, Key::Name(_)) => {
                    diagnostics.push(match is_name(text) {
                        true => scope.unknown("token", name, self.declared.names()),
                        false => messages::needs_quotes(span, text),
                    });
                }
                (None, _) => diagnostics.push(messages::contextual_unused(span, text)),
            }
        }
    }

    fn assign_soft(&mut self, file: &'a File, scope: &Scope, diagnostics: &mut Vec<Diagnostic>) {
        let mut seen = HashMap::new();
        for soft in &file.soft {
            let (span, name) = (soft.token.span, soft.token.text.as_str());
            let Some(token) = self.named(name) else {
                diagnostics.push(scope.unknown("token", &soft.token, self.declared.names()));
                continue;
            };
            if self.list[token].kind == TerminalKind::Skip || self.list[token].literal.is_some() {
                diagnostics.push(messages::bad_soft_token(span, name));
                continue;
            }
            for word in &soft.keywords {
                let (span, text) = (word.span(), word.text());
                let Some(keyword) = self.get(&self.word_key(word)) else {
                    diagnostics.push(messages::needs_quotes(span, text));
                    continue;
                };
                let terminal = &mut self.list[keyword];
                if terminal.literal.is_none() || terminal.kind == TerminalKind::Skip {
                    diagnostics.push(messages::bad_soft_keyword(span, text));
                } else if let Some(first) = seen.insert(keyword, span) {
                    diagnostics.push(messages::soft_twice(span, first, text));
                } else {
                    terminal.stands_for = Some(token);
                    self.soft.entry(token).or_default().push(keyword);
                }
            }
        }
    }
}
