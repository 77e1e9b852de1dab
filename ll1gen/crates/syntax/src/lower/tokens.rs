//! What `%token`, `%skip` and `%mode` declare.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};

use super::scope::Scope;
use super::terminals::Terminals;
use crate::limits;
use crate::messages::{file::past_limit, names as messages};
use crate::tree::{self, File, Name, Role, Token};
use ll1gen_grammar::diagnostic::{Diagnostic, Span, nearest};
use ll1gen_grammar::{
    Case, Id, IdVec, Literal, Mode, ModeChange, ModeId, Notation, Pattern, Terminal, TerminalId,
    TerminalKind, TokenRule,
};

const MAIN: &str = "main";

/// A literal that equals its other spellings: `"select"i` and `"SELECT"i`, or `"+"i` and `"+"`.
#[derive(Clone, Debug, Eq)]
pub(super) struct Folded(pub Literal);

impl Folded {
    /// The first case of each character, and whether any has another.
    fn identity(&self) -> (String, Case) {
        if self.0.case == Case::Exact || self.0.letters().all(|cases| cases.literal().is_some()) {
            return (self.0.text.clone(), Case::Exact);
        }
        let first_cases = self.0.letters().map(|cases| cases.ranges()[0].start());
        (first_cases.collect(), Case::Ignored)
    }
}

impl PartialEq for Folded {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Hash for Folded {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

pub(super) fn terminal(name: &str, kind: TerminalKind, span: Span) -> Terminal {
    let (literal, description, stands_for, level, is_contextual, doc) = Default::default();
    let name = name.to_owned();
    Terminal { name, kind, literal, description, stands_for, level, is_contextual, doc, span }
}

fn mode_of(token: &Token) -> &str {
    token.mode.as_deref().unwrap_or(MAIN)
}

/// The named tokens.
pub(super) struct Declared<'a> {
    /// The lines that list each, one for each mode.
    listings: HashMap<&'a str, Vec<&'a Token>>,
    /// In file order.
    names: Vec<&'a str>,
    /// The tokens that a literal may mean.
    texts: HashMap<Folded, Vec<&'a str>>,
}

impl<'a> Declared<'a> {
    pub fn new(file: &'a File, scope: &Scope, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut declared =
            Self { listings: HashMap::new(), names: Vec::new(), texts: HashMap::new() };
        let mut listed = HashMap::new();
        for token in &file.tokens {
            let Some(Name { text, span }) = &token.name else {
                continue;
            };
            let listings = declared.listings.entry(text).or_default();
            let other_role =
                listings.first().filter(|first| first.role != token.role).map(|first| first.span);
            if let Some(first) = listed.insert((text, mode_of(token)), *span).or(other_role) {
                diagnostics.push(messages::defined_twice(*span, first, text));
                continue;
            }
            if listings.is_empty() {
                declared.names.push(text);
                let rule = scope.rule(text);
                diagnostics
                    .extend(rule.map(|rule| messages::defined_twice(rule.name.span, *span, text)));
            }
            listings.push(token);
        }
        // A literal means a token of the outer mode, if it has one with that text.
        let is_outer = |name: &str| declared.listings[name].iter().any(|it| mode_of(it) == MAIN);
        let (outer, inner): (Vec<&str>, _) = declared.names().partition(|name| is_outer(name));
        for names in [inner, outer] {
            let mut texts = HashMap::<_, Vec<_>>::new();
            for name in names {
                let terminal = declared.terminal(name);
                if let Some(literal) =
                    terminal.literal.filter(|_| terminal.kind == TerminalKind::Named)
                {
                    texts.entry(Folded(literal)).or_default().push(name);
                }
            }
            declared.texts.extend(texts);
        }
        declared
    }

    pub fn contains(&self, name: &str) -> bool {
        self.listings.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.iter().copied()
    }

    pub fn with_text(&self, literal: &Literal) -> &[&'a str] {
        self.texts.get(&Folded(literal.clone())).map_or(&[], Vec::as_slice)
    }

    /// The first listing of a token that has a pattern, and whether all others agree with it.
    fn definition(&self, name: &str) -> Option<(&'a Token, &'a Pattern, bool)> {
        let mut patterns =
            self.listings[name].iter().filter_map(|&it| Some((it, it.pattern.as_ref()?)));
        let (token, pattern) = patterns.next()?;
        let is_unique = patterns.all(|(_, other)| match (pattern, other) {
            (Pattern::Regex { source: a, .. }, Pattern::Regex { source: b, .. }) => a == b,
            (Pattern::Literal(a), Pattern::Literal(b)) => a == b,
            _ => false,
        });
        Some((token, pattern, is_unique))
    }

    pub fn terminal(&self, name: &str) -> Terminal {
        let listings = &self.listings[name];
        let kind = match listings[0].role {
            Role::Token => TerminalKind::Named,
            Role::Skip => TerminalKind::Skip,
        };
        let span = listings[0].name.as_ref().map_or(listings[0].span, |name| name.span);
        Terminal {
            literal: match self.definition(name) {
                Some((_, Pattern::Literal(literal), true)) => Some(literal.clone()),
                _ => None,
            },
            description: listings.iter().find_map(|token| token.description.clone()),
            doc: listings.iter().flat_map(|token| token.doc.clone()).collect(),
            ..terminal(name, kind, span)
        }
    }
}

pub(super) fn modes(
    file: &File,
    terminals: &Terminals,
    diagnostics: &mut Vec<Diagnostic>,
) -> IdVec<ModeId, Mode> {
    let mut names = vec![MAIN];
    for name in &file.modes {
        if names.contains(&name.text.as_str()) {
            continue;
        } else if names.len() > limits::MODES {
            diagnostics.push(past_limit(name.span, limits::MODES, "modes"));
            return IdVec::new();
        }
        names.push(&name.text);
    }
    let id = |name: &str| names.iter().position(|&mode| mode == name).map(ModeId::new);
    let mut modes: IdVec<ModeId, _> =
        names.iter().map(|&name| Mode { name: name.to_owned(), rules: Vec::new() }).collect();
    for token in &file.tokens {
        let mut target = |name: &Name| {
            id(&name.text).or_else(|| {
                let known = names.iter().filter(|_| diagnostics.len() < limits::DIAGNOSTICS);
                let near = nearest(&name.text, known.copied());
                diagnostics.push(messages::unknown(name.span, "mode", &name.text, near));
                None
            })
        };
        let change = token.change.as_ref().and_then(|change| match change {
            tree::ModeChange::Push(name) => target(name).map(ModeChange::Push),
            tree::ModeChange::Switch(name) => target(name).map(ModeChange::Switch),
            tree::ModeChange::Pop => Some(ModeChange::Pop),
        });
        if let (Some(mode), Some(rule)) =
            (id(mode_of(token)), token_rule(token, terminals, diagnostics))
        {
            modes[mode].rules.push(TokenRule { change, ..rule });
        }
    }
    let implied = |terminal, pattern, span| TokenRule {
        terminal,
        pattern,
        scan: None,
        change: None,
        unless_before: None,
        span,
    };
    let main = &mut modes[ModeId::MAIN].rules;
    for (id, terminal) in terminals.list.enumerate() {
        if let (TerminalKind::Literal, Some(literal)) = (terminal.kind, &terminal.literal) {
            main.push(implied(id, Pattern::Literal(literal.clone()), Some(terminal.span)));
        }
    }
    if file.notation == Notation::Textbook && !file.keep_whitespace {
        // A whole run of whitespace would be longer than a token such as "\n", and hide it.
        let competes = main.iter().any(|rule| may_start_with_whitespace(&rule.pattern));
        let source = if competes { r"\s" } else { r"\s+" }.to_owned();
        let whitespace = Pattern::Regex { source, span: Span::default() };
        main.push(implied(TerminalId::SKIPPED, whitespace, None));
    }
    modes
}

fn may_start_with_whitespace(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Literal(literal) => literal.text.starts_with(char::is_whitespace),
        Pattern::Regex { source, .. } => {
            [" ", r"\n", r"\r", r"\t", r"\s"].iter().any(|space| source.contains(space))
        }
    }
}

/// Without its change of mode. `None` for a token that the lexer does not find.
fn token_rule(
    token: &Token,
    terminals: &Terminals,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<TokenRule> {
    let (pattern, model) = match (&token.pattern, &token.name) {
        (Some(pattern), _) => (pattern, token),
        (None, None) => return None,
        (None, Some(name)) => match terminals.declared.definition(&name.text) {
            Some((other, pattern, true)) => (pattern, other),
            Some(_) => {
                diagnostics.push(messages::which_pattern(name.span, &name.text));
                return None;
            }
            None => {
                let is_plain = token.role == Role::Token
                    && token.scan.is_none()
                    && token.change.is_none()
                    && token.unless_before.is_none();
                if !token.is_broken && (!is_plain || mode_of(token) != MAIN) {
                    diagnostics.push(messages::needs_pattern(name.span, &name.text));
                }
                return None;
            }
        },
    };
    let name = token.name.as_ref();
    let terminal = name.map_or(Some(TerminalId::SKIPPED), |name| terminals.named(&name.text))?;
    Some(TokenRule {
        terminal,
        pattern: pattern.clone(),
        scan: token.scan.as_ref().or(model.scan.as_ref()).cloned(),
        change: None,
        unless_before: token.unless_before.as_ref().or(model.unless_before.as_ref()).cloned(),
        span: Some(token.span),
    })
}

pub(super) fn unused_modes(file: &File) -> impl Iterator<Item = Diagnostic> {
    let targets = file.tokens.iter().filter_map(|token| match &token.change {
        Some(tree::ModeChange::Push(name) | tree::ModeChange::Switch(name))
            if name.text != mode_of(token) =>
        {
            Some(name.text.as_str())
        }
        _ => None,
    });
    let mut known: HashSet<_> = targets.chain([MAIN]).collect();
    let unused = file.modes.iter().filter(move |name| known.insert(&name.text));
    unused.map(|name| messages::unused_mode(name.span, &name.text))
}
