//! LALRPOP.

mod expand;
mod tokens;
mod values;

use crate::draft::{self, Draft};
use crate::expr::Expr;
use crate::readers::read;
use crate::{Done, messages};
use ll1gen_grammar::diagnostic::Span;

pub enum Item {
    Attributed(Vec<Span>, Box<Item>),
    Use(Span, String),
    /// With its generics and bounds, and its parameters.
    Header(Span, Vec<String>, Vec<String>),
    Extern(Vec<Item>),
    Type(Span, String, String),
    /// The tiers of a `match`, or the one list of an `enum`.
    Match(Span, Vec<Vec<Entry>>),
    Nonterminal(Nonterminal),
}

pub struct Entry {
    pub span: Span,
    pub from: Expr,
    pub to: Option<String>,
}

#[derive(Clone)]
pub struct Nonterminal {
    pub span: Span,
    pub attributes: Vec<Span>,
    pub is_public: bool,
    pub name: String,
    pub params: Vec<String>,
    pub ty: Option<String>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub struct Alternative {
    pub span: Span,
    pub attributes: Vec<Span>,
    /// One that is chosen with `<..>` is bound to the empty name.
    pub symbols: Vec<Expr>,
    pub condition: Option<Condition>,
    /// What follows `=>`.
    pub action: Option<String>,
}

#[derive(Clone)]
pub struct Condition {
    pub span: Span,
    pub param: String,
    pub operator: String,
    pub text: String,
}

pub fn translate(draft: &mut Draft) -> Done {
    let text = draft.source.text.clone();
    let (mut rules, mut uses, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    let (mut tokens, mut error, mut header) = (tokens::Tokens::default(), None, None);
    let mut pending = read!(lalrpop, &text, draft)?;
    pending.reverse();
    while let Some(item) = pending.pop() {
        match item {
            Item::Attributed(attributes, item) => {
                attributes.into_iter().for_each(|it| draft.comment_out(it));
                pending.push(*item);
            }
            Item::Use(span, code) => uses.push((span, code)),
            Item::Header(span, generics, params) => {
                header = Some(span);
                lines.extend(
                    generics
                        .iter()
                        .filter(|it| *it != "'input")
                        .map(|it| (span, format!("%generic {it}"))),
                );
                // Actions see the input anyway.
                let params = params.iter().filter(|it| it.replace(' ', "") != "input:&'inputstr");
                lines.extend(params.map(|it| (span, format!("%param {it}"))));
            }
            Item::Extern(items) => {
                for item in items {
                    match item {
                        Item::Type(span, name, ty) if name == "Error" => error = Some((span, ty)),
                        Item::Type(span, _, ty) if ty != "usize" => {
                            draft.lose(span, "a place is always a `usize`")
                        }
                        Item::Match(span, entries) => {
                            tokens.external = Some((span, entries.into_iter().flatten().collect()))
                        }
                        _ => {}
                    }
                }
            }
            Item::Match(_, tiers) => tokens.tiers = tiers,
            Item::Nonterminal(rule) => rules.push(rule),
            Item::Type(..) => {}
        }
    }
    let header = header.ok_or_else(|| {
        messages::malformed(Span::default(), "a LALRPOP grammar starts with `grammar;`")
    })?;
    draft::check_count(rules.len())?;
    rules.iter().for_each(|it| _ = draft.names.of(&it.name));
    let mut rules = expand::expand(rules, draft)?;
    let can_fail = rules
        .iter()
        .flat_map(|it| &it.alternatives)
        .any(|it| it.action.as_ref().is_some_and(|it| it.starts_with('?')));
    let start = uses.first().map_or(header, |it| it.0);
    let mut items = Vec::from_iter(
        uses.into_iter().filter_map(|(span, code)| without_runtime(span, code, draft)),
    );
    if can_fail {
        items.push(error_type(error, draft));
        lines.push((header, "%error ParseError".to_owned()));
    }
    if !items.is_empty() {
        draft.line(start, format!("%{{\n{}\n%}}", items.join("\n")));
    }
    lines.into_iter().for_each(|(span, line)| draft.line(span, line));
    draft.items.push(draft::Item::Gap);
    let (place, first) = (tokens.place(), draft.items.len());
    tokens.declare(&mut rules, draft)?;
    let count = draft.items.len() - first;
    values::add_rules(&rules, draft)?;
    // The tokens go where they stood, so that the comments keep their order.
    let is_before = |it: &&draft::Item| matches!(it, draft::Item::Rule(rule) if rule.span != Span::default() && rule.span.start() < place);
    let before = draft.items[first + count..].iter().take_while(is_before).count();
    draft.items[first..first + count + before].rotate_left(count);
    Ok(())
}

/// The result needs no `lalrpop_util`.
fn without_runtime(span: Span, code: String, draft: &mut Draft) -> Option<String> {
    if !code.contains("lalrpop_util") {
        return Some(code);
    } else if code.replace(['{', '}', ' '], "") != "uselalrpop_util::ParseError;" {
        draft.lose(span, "the parser has no runtime crate");
    }
    None
}

/// Stands in for LALRPOP's own, so that the actions stay as they are.
fn error_type(declared: Option<(Span, String)>, draft: &mut Draft) -> String {
    let ty = declared.as_ref().map_or("&'static str", |it| &it.1).to_owned();
    if let Some((span, _)) = declared.filter(|_| ty.replace("'static", "").contains('\'')) {
        draft.lose(span, "an action's error cannot borrow");
    }
    let form = if matches!(&*ty, "&'static str" | "String") { "{error}" } else { "{error:?}" };
    format!(
        "
/// What an action fails with.
#[derive(Debug)]
pub enum ParseError {{
    User {{ error: {ty} }},
}}

impl From<{ty}> for ParseError {{
    fn from(error: {ty}) -> Self {{
        Self::User {{ error }}
    }}
}}

impl core::fmt::Display for ParseError {{
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {{
        let Self::User {{ error }} = self;
        write!(f, \"{form}\")
    }}
}}"
    )
}
