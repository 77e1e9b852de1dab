//! Bison, Berkeley yacc and grmtools.

mod grmtools;
mod lex;
mod tokens;

use std::collections::HashMap;

use crate::draft::{self, Draft, Rule};
use crate::expr::{Expr, NEVER};
use crate::readers::{read, yacc};
use crate::{Done, messages};
use ll1gen_grammar::diagnostic::{Source, Span};
use tokens::Tokens;

pub enum Item {
    Declaration(Span, String, Vec<Word>),
    Prologue(Span),
    /// One of grmtools' that ends with Rust.
    Rust(Span),
    Rule(Span, String, Option<String>, Vec<Alternative>),
}

pub struct Alternative {
    pub span: Span,
    pub words: Vec<Word>,
}

pub enum Word {
    Name(Span),
    Quoted(Span),
    Number(Span),
    Tag,
    Code(Span),
    Level(Box<Word>),
    Other(Span),
}

impl Word {
    fn symbol(&self) -> Option<Span> {
        if let Self::Name(span) | Self::Quoted(span) = self { Some(*span) } else { None }
    }
}

fn associativity(directive: &str) -> Option<&str> {
    match directive {
        "%left" | "%right" | "%nonassoc" | "%precedence" => Some(directive),
        "%binary" => Some("%nonassoc"),
        _ => None,
    }
}

pub fn translate(draft: &mut Draft, lexer: Option<&Source>) -> Done {
    let text = draft.source.text.clone();
    let mut separators = yacc::tokenize(&text).filter(|it| &text[it.span.clone()] == "%%");
    let epilogue = separators.nth(1).map_or(text.len()..text.len(), |it| it.span);
    let items = read!(yacc, &text[..epilogue.start], draft)?;
    let epilogue = Span::new(epilogue.end, text.len());
    let is_rust = items.iter().any(|item| match item {
        Item::Declaration(_, head, _) => head == "%grmtools",
        Item::Rule(_, _, ty, _) => ty.is_some(),
        _ => matches!(item, Item::Rust(_)),
    });
    let mut tokens = Tokens::new(draft, &items, is_rust)?;
    let lexer = lexer.map(|file| lex::read(file, &tokens, draft)).transpose()?;
    tokens.take_patterns(lexer, draft);
    let mut rust = is_rust.then(grmtools::Rust::default);
    let (mut starts, mut places) = (Vec::new(), HashMap::new());
    let first_rule = items.iter().position(|it| matches!(it, Item::Rule(..)));
    let first_rule = first_rule.ok_or_else(|| {
        messages::malformed(
            Span::new(epilogue.start(), epilogue.start()),
            "the grammar has no rules",
        )
    })?;
    let mut has_warned = false;
    for (index, item) in items.iter().enumerate() {
        if index == first_rule {
            tokens.declare_the_rest(draft);
        }
        match item {
            Item::Prologue(span) => draft.comment_out(*span),
            Item::Rust(span) => rust.iter_mut().for_each(|it| it.directive(*span, draft)),
            Item::Declaration(span, head, words) => {
                let symbols = words.iter().filter_map(Word::symbol);
                match (head.as_str(), associativity(head)) {
                    ("%token" | "%term", _) => symbols.for_each(|it| tokens.declare(it, draft)),
                    ("%start", _) => {
                        starts.extend(symbols.map(|it| (draft.text(it).to_owned(), it)))
                    }
                    (_, Some(directive)) => tokens.add_level(*span, directive, symbols, draft),
                    ("%glr-parser" | "%no-default-prec" | "%implicit-tokens", _) => {
                        draft.lose(*span, "ll1gen has no such setting")
                    }
                    _ => draft.comment_out(*span),
                }
            }
            Item::Rule(span, name, ty, alternatives) => {
                let ty = rust.as_ref().and_then(|it| it.rule_type(ty));
                let mut rule =
                    Rule { span: *span, name: draft.names.of(name), ty, ..Rule::default() };
                for written in alternatives {
                    let mut alternative = alternative(written, &tokens, draft)?;
                    let actions = written.words.iter().filter_map(|it| {
                        if let Word::Code(span) = it { Some(*span) } else { None }
                    });
                    for action in actions.filter(|_| alternative.expr != NEVER).collect::<Vec<_>>()
                    {
                        match rust.as_mut().filter(|_| rule.ty.is_some()) {
                            Some(rust) => {
                                rust.add_action(&mut alternative, action, &rule, &tokens, draft)
                            }
                            None if std::mem::replace(&mut has_warned, true) => {
                                draft.comment_out(action)
                            }
                            None => draft.lose(
                                action,
                                "this action, and each one after it, has to be written in Rust",
                            ),
                        }
                    }
                    rule.alternatives.push(alternative);
                }
                // A rule may be continued further down.
                match places.get(name).map(|&at: &usize| &mut draft.items[at]) {
                    Some(draft::Item::Rule(first)) => {
                        first.alternatives.extend(
                            rule.alternatives
                                .into_iter()
                                .map(|it| draft::Alternative { span: Span::default(), ..it }),
                        );
                    }
                    _ => {
                        places.insert(name, draft.items.len());
                        draft.items.push(draft::Item::Rule(rule));
                    }
                }
            }
        }
    }
    let first = places.values().min().copied().filter(|_| starts.is_empty());
    let mut entries = Vec::from_iter(first);
    for (name, span) in starts {
        entries.push(
            *places
                .get(&name)
                .ok_or_else(|| messages::malformed(span, format!("no rule is named `{name}`")))?,
        );
    }
    for at in entries {
        if let draft::Item::Rule(rule) = &mut draft.items[at] {
            rule.is_public = true;
        }
    }
    match rust {
        Some(rust) => rust.finish(epilogue, draft),
        None if draft.text(epilogue).trim().is_empty() => {}
        None => draft.comment_out(epilogue),
    }
    tokens.add_lexer(draft);
    Ok(())
}

fn alternative(
    written: &Alternative,
    tokens: &Tokens,
    draft: &mut Draft,
) -> Done<draft::Alternative> {
    let (mut parts, mut level) = (Vec::new(), None);
    for word in &written.words {
        match word {
            Word::Name(span) if draft.text(*span) == "error" && !tokens.is_rule("error") => {
                draft.lose(
                    written.span,
                    "repair needs no `error` production, and `%recover` gives it values",
                );
                return Ok(draft::Alternative::new(NEVER, written.span));
            }
            Word::Name(span) | Word::Quoted(span) => parts.push(tokens.symbol(*span, draft)?),
            Word::Level(word) => level = word.symbol().and_then(|it| tokens.level(it, draft)),
            Word::Other(span) => draft.lose(*span, "only a GLR parser has a use for this"),
            _ => {}
        }
    }
    Ok(draft::Alternative { level, ..draft::Alternative::new(Expr::Sequence(parts), written.span) })
}
