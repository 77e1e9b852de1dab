//! The names of a grammar: where each is defined, and where it is used.

use std::collections::{HashMap, HashSet};

use crate::lexemes::{Kind, Lexeme, lexemes};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_syntax::tree::{self, File, Form, Notation, Pattern, Word};

pub struct Outline {
    pub text: String,
    pub lexemes: Vec<Lexeme>,
    pub(crate) file: File,
    /// What a lexeme says, if that is not its text: a literal's value, or a textbook name's usual form.
    meanings: HashMap<Span, String>,
    errors: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Name {
    Symbol(String),
    Mode(String),
    /// With the index of its rule.
    Parameter(String, usize),
    Literal(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Rule,
    Token,
    Level,
    Mode,
}

impl Outline {
    pub fn new(text: &str) -> Self {
        let (file, diagnostics) = ll1gen_syntax::read_tree(text);
        let symbols =
            file.rules.iter().flat_map(|it| it.symbols()).filter_map(|it| match &it.form {
                Form::Name(name) if *name != text[it.span.range()] => Some((it.span, name.clone())),
                Form::Literal(literal) => Some((it.span, literal.text.clone())),
                _ => None,
            });
        let members = file
            .levels
            .iter()
            .flat_map(|it| &it.members)
            .map(|it| (it.span(), it.text().to_owned()));
        let heads = file
            .rules
            .iter()
            .map(|it| &it.name)
            .chain(&file.starts)
            .map(|it| (it.span, it.text.clone()));
        let meanings = symbols.chain(members).chain(heads).collect();
        let errors = diagnostics.iter().filter(|it| it.is_error()).count();
        Self { text: text.to_owned(), lexemes: lexemes(text, &file), file, meanings, errors }
    }

    /// The one that holds the offset, or else a word that ends there.
    pub fn lexeme_at(&self, offset: usize) -> Option<Lexeme> {
        let near = self.lexemes[self.lexemes.partition_point(|it| it.span.end() < offset)..].iter();
        let touching = near.take_while(|it| it.span.start() <= offset);
        touching.max_by_key(|it| it.kind != Kind::Mark && it.kind != Kind::Opener).copied()
    }

    pub fn name_at(&self, offset: usize) -> Option<Name> {
        self.name(self.lexeme_at(offset)?)
    }

    pub fn name(&self, lexeme: Lexeme) -> Option<Name> {
        let text = || {
            self.meanings
                .get(&lexeme.span)
                .map_or(&self.text[lexeme.span.range()], |it| it)
                .to_owned()
        };
        match lexeme.kind {
            Kind::Symbol => Some(Name::Symbol(text())),
            Kind::Mode => Some(Name::Mode(text())),
            Kind::Parameter => Some(Name::Parameter(text(), self.rule_at(lexeme.span.start())?)),
            Kind::Literal => self.meanings.get(&lexeme.span).cloned().map(Name::Literal),
            _ => None,
        }
    }

    fn rule_at(&self, offset: usize) -> Option<usize> {
        self.file.rules.partition_point(|it| it.name.span.start() <= offset).checked_sub(1)
    }

    /// The rule or the directive that holds the offset.
    pub fn part_at(&self, offset: usize) -> Option<Span> {
        self.file.parts.get(self.file.parts.partition_point(|it| it.end() <= offset)).copied()
    }

    /// Each name's first, in file order.
    pub fn definitions(&self) -> Vec<(&tree::Name, Definition)> {
        let file = &self.file;
        let rules = file.rules.iter().map(|it| (&it.name, Definition::Rule));
        let tokens = file.tokens.iter().flat_map(|it| &it.name).map(|it| (it, Definition::Token));
        let members = file
            .levels
            .iter()
            .flat_map(|it| &it.members)
            .filter(|_| file.notation == Notation::Full);
        let levels = members.filter_map(|it| {
            if let Word::Bare(name) = it { Some((name, Definition::Level)) } else { None }
        });
        let mut seen = HashSet::new();
        let mut all =
            Vec::from_iter(rules.chain(tokens).chain(levels).filter(|it| seen.insert(&it.0.text)));
        all.extend(file.modes.iter().map(|it| (it, Definition::Mode)));
        all.sort_by_key(|it| it.0.span);
        all
    }

    pub fn definition(&self, name: &Name) -> Option<Span> {
        let found = match name {
            Name::Symbol(text) | Name::Mode(text) => {
                let is_kind = |it| (it == Definition::Mode) == matches!(name, Name::Mode(_));
                self.definitions()
                    .into_iter()
                    .find(|it| it.0.text == *text && is_kind(it.1))
                    .map(|it| it.0)
            }
            Name::Parameter(text, rule) => {
                self.file.rules[*rule].params.iter().find(|it| it.text == *text)
            }
            Name::Literal(text) => {
                let spells = |it: &&tree::Token| matches!(&it.pattern, Some(Pattern::Literal(own)) if own.text == *text);
                self.file.tokens.iter().find(spells)?.name.as_ref()
            }
        };
        found.map(|it| it.span)
    }

    /// With its definition.
    pub fn mentions(&self, name: &Name) -> Vec<Span> {
        let mut all = Vec::from_iter(
            self.lexemes
                .iter()
                .filter(|it| self.name(**it).as_ref() == Some(name))
                .map(|it| it.span),
        );
        if let Name::Parameter(text, rule) = name {
            let in_type = self.file.rules[*rule].ty.iter().flat_map(|it| &it.names);
            all.extend(in_type.filter(|it| it.text == *text).map(|it| it.span));
            all.sort();
        }
        all
    }

    /// The places at which to write `new`, or why that would change the grammar.
    pub fn rename(&self, name: &Name, new: &str) -> Result<Vec<Span>, String> {
        let renamed = match name {
            Name::Symbol(_) => Name::Symbol(new.to_owned()),
            Name::Mode(_) => Name::Mode(new.to_owned()),
            Name::Parameter(_, rule) => Name::Parameter(new.to_owned(), *rule),
            Name::Literal(_) => return Err("a literal has no name".to_owned()),
        };
        if renamed != *name
            && (!self.mentions(&renamed).is_empty() || renamed == Name::Mode("main".to_owned()))
        {
            return Err(format!("`{new}` is taken"));
        }
        let (places, mut text) = (self.mentions(name), self.text.clone());
        places.iter().rev().for_each(|it| text.replace_range(it.range(), new));
        let after = Self::new(&text);
        let is_same = after.errors <= self.errors
            && after.lexemes.iter().map(|it| it.kind).eq(self.lexemes.iter().map(|it| it.kind))
            && after.mentions(&renamed).len() == places.len();
        is_same.then_some(places).ok_or_else(|| format!("`{new}` would not be read as this name"))
    }

    /// Those of the rule that holds the offset.
    pub fn parameters_at(&self, offset: usize) -> &[tree::Name] {
        self.rule_at(offset).map_or(&[], |it| &self.file.rules[it].params)
    }
}
