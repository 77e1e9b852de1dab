//! The Rust in a grmtools grammar. Small stand-ins for `$lexer`, `$span` and a lexeme let it stay as it is.

use super::tokens::Tokens;
use crate::code::{Quotes, as_action, pieces};
use crate::draft::{Alternative, Draft, Item, Rule};
use crate::expr::Expr;
use ll1gen_grammar::diagnostic::Span;

const SPAN: &str = "\
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span(usize, usize);

impl Span {
    pub fn new(start: usize, end: usize) -> Self { Self(start, end) }
    pub fn start(&self) -> usize { self.0 }
    pub fn end(&self) -> usize { self.1 }
}
";

const LEXER: &str = "\
#[derive(Clone, Copy, Debug)]
pub struct Lexeme(Span);

impl Lexeme {
    pub fn span(&self) -> Span { self.0 }
}

pub struct Lexer<'input>(&'input str);

impl<'input> Lexer<'input> {
    pub fn span_str(&self, span: Span) -> &'input str { &self.0[span.start()..span.end()] }
}
";

#[derive(Default)]
pub struct Rust {
    /// From `%actiontype`.
    ty: Option<String>,
    /// The rule that makes a token's value, once one is used.
    lexeme: Option<String>,
    needs_stand_ins: bool,
}

impl Rust {
    pub fn directive(&mut self, span: Span, draft: &mut Draft) {
        let (head, rest) = draft.text(span).split_once([' ', '\t']).unwrap_or_default();
        let rest = rest.trim().to_owned();
        match head {
            "%actiontype" => self.ty = Some(rest),
            "%parse-param" => draft.line(span, format!("%param {rest}")),
            _ => rest.split(',').for_each(|it| draft.line(span, format!("%generic {}", it.trim()))),
        }
    }

    pub fn rule_type(&self, own: &Option<String>) -> Option<String> {
        own.clone().or(self.ty.clone())
    }

    pub fn add_action(
        &mut self,
        alternative: &mut Alternative,
        span: Span,
        rule: &Rule,
        tokens: &Tokens,
        draft: &mut Draft,
    ) {
        let (written, mut code) = (draft.text(span).to_owned(), String::new());
        let Expr::Sequence(parts) = &mut alternative.expr else { return };
        let mut all = pieces(&written, Quotes::Characters).map(|it| it.1);
        while let Some(piece) = all.next() {
            let word = if piece == "$" { all.next().unwrap_or_default() } else { "" };
            self.needs_stand_ins |= matches!(word, "lexer" | "span");
            let part = word.parse::<usize>().ok().and_then(|it| parts.get_mut(it.checked_sub(1)?));
            match (word, part) {
                ("", _) | ("$", _) => code += piece,
                ("lexer", _) => code += "(&Lexer(input))",
                ("span", _) => code += "Span::new(span.start, span.end)",
                (_, Some(part)) => {
                    code += &format!("v{word}");
                    let value = match part.clone() {
                        Expr::Bound(..) => continue,
                        Expr::Name(name, span) if tokens.is_rule(draft.text(span)) => {
                            Expr::Name(name, span)
                        }
                        token => Expr::Use(
                            self.lexeme.get_or_insert_with(|| draft.names.fresh("lexeme")).clone(),
                            vec![token],
                            span,
                        ),
                    };
                    let is_changed = [".push(", ".insert(", ".extend(", ".append("]
                        .iter()
                        .any(|it| written.contains(&format!("${word}{it}")));
                    *part = Expr::Bound(
                        format!("{}v{word}", if is_changed { "mut " } else { "" }),
                        value.into(),
                    );
                }
                _ => code.extend([piece, word]),
            }
        }
        alternative.action = Some(as_action("", &code, rule.ty.as_deref().unwrap_or("()")));
    }

    pub fn finish(self, epilogue: Span, draft: &mut Draft) {
        if let Some(name) = &self.lexeme {
            let value = "{ Ok(Lexeme(Span::new(span.start, span.end))) }".to_owned();
            let alternatives = vec![Alternative {
                action: Some(value),
                ..Alternative::new(Expr::name("token"), Span::default())
            }];
            let ty = Some("Result<Lexeme, Lexeme>".to_owned());
            draft.items.push(Item::Rule(Rule {
                name: name.clone(),
                params: vec!["token".into()],
                ty,
                alternatives,
                ..Rule::default()
            }));
            draft.line(Span::default(), format!("%inline {name}"));
        }
        let is_ours =
            |line: &&str| ["use cfgrammar::Span;", "use lrpar::Span;"].contains(&line.trim());
        let own = Vec::from_iter(draft.text(epilogue).trim().lines().filter(|it| !is_ours(it)))
            .join("\n");
        let needs_them =
            self.needs_stand_ins || self.lexeme.is_some() || draft.source.text.contains("Span");
        let stand_ins = if needs_them {
            format!("// In place of grmtools' own.\n{SPAN}\n{LEXER}")
        } else {
            String::new()
        };
        let items = [own, stand_ins].join("\n\n");
        if !items.trim().is_empty() {
            draft.items.push(Item::Gap);
            draft.line(epilogue, format!("%{{\n{}\n%}}", items.trim()));
        }
    }
}
