//! Writes a draft, an alternative a line, with each comment before what followed it in the source.

use std::iter::Peekable;
use std::vec::IntoIter;

use crate::draft::{Alternative, Comment, Draft, Item, Rule};
use crate::expr::{Count, Expr};
use crate::{Done, messages};
use ll1gen_grammar::Case;
use ll1gen_grammar::diagnostic::{Source, Span};
use ll1gen_grammar::ordered::Sort;

pub struct Printed {
    pub text: String,
    /// Where each rule, alternative and directive starts in the text, and where it stood in the source.
    pub origins: Vec<(usize, Span)>,
}

struct Printer {
    printed: Printed,
    comments: Peekable<IntoIter<Comment>>,
    /// Whether a comment may go at the end of the last line.
    has_room: bool,
}

pub fn print(draft: &mut Draft) -> Done<Printed> {
    let mut comments = std::mem::take(&mut draft.comments);
    comments.order_by_key(|it| it.at);
    comments.dedup_by(|a, b| (a.at, &a.lines) == (b.at, &b.lines));
    let printed = Printed { text: String::new(), origins: Vec::new() };
    let mut printer =
        Printer { printed, comments: comments.into_iter().peekable(), has_room: false };
    let mut follows_rule = false;
    for item in &draft.items {
        match item {
            Item::Gap => printer.gap(0),
            Item::Line(span, text) => {
                if follows_rule {
                    printer.gap(span.start());
                }
                printer
                    .comments_before(span.start(), if text.starts_with(' ') { "    " } else { "" });
                printer.line(*span, text);
            }
            Item::Rule(rule) => printer.rule(rule),
        }
        follows_rule = matches!(item, Item::Rule(_));
        if printer.printed.text.len() > Source::MAX_BYTES {
            return Err(messages::past_limit(
                Span::default(),
                Source::MAX_BYTES >> 20,
                "MiB in the result",
            ));
        }
    }
    printer.gap(usize::MAX);
    printer.comments_before(usize::MAX, "");
    let text = &mut printer.printed.text;
    text.truncate(text.trim_end().len());
    text.push('\n');
    Ok(printer.printed)
}

impl Printer {
    fn line(&mut self, origin: Span, text: &str) {
        let Printed { text: all, origins } = &mut self.printed;
        origins.extend((origin != Span::default()).then_some((all.len(), origin)));
        all.extend([text, "\n"]);
        self.has_room = true;
    }

    /// A blank line, once the last line has any comment that trails it before `offset`.
    fn gap(&mut self, offset: usize) {
        if let Some(at) = self
            .comments
            .peek()
            .filter(|it| it.trails && it.at < offset && self.has_room)
            .map(|it| it.at)
        {
            self.comments_before(at + 1, "");
        }
        let text = &mut self.printed.text;
        text.extend((!text.is_empty() && !text.ends_with("\n\n")).then_some('\n'));
        self.has_room = false;
    }

    fn comments_before(&mut self, offset: usize, indent: &str) {
        while let Some(comment) = self.comments.next_if(|it| it.at < offset) {
            let text = &mut self.printed.text;
            let indent = if comment.trails && self.has_room {
                text.pop().map_or("", |_| "  ")
            } else {
                indent
            };
            comment.lines.iter().for_each(|line| text.extend([indent, line, "\n"]));
            self.has_room = false;
        }
    }

    fn rule(&mut self, rule: &Rule) {
        self.gap(rule.span.start());
        self.comments_before(rule.span.start(), "");
        let params =
            Some(&rule.params).filter(|it| !it.is_empty()).map(|it| format!("({})", it.join(", ")));
        let ty = rule.ty.as_ref().map(|it| format!(": {it}"));
        let public = if rule.is_public { "pub " } else { "" };
        let head = format!(
            "{public}{}{}{}",
            rule.name,
            params.unwrap_or_default(),
            ty.unwrap_or_default()
        );
        let bodies = Vec::from_iter(rule.alternatives.iter().map(alternative));
        let has_comments = self.comments.peek().is_some_and(|it| it.at < rule.span.end());
        if rule.alternatives.iter().all(|it| it.span == Span::default())
            || (bodies.len() == 1 && !has_comments)
        {
            self.line(rule.span, &format!("{head} = {} ;", bodies.join(" | ")));
            return self.comments_before(rule.span.end(), "");
        }
        self.line(rule.span, &head);
        for (index, (body, Alternative { span, .. })) in
            bodies.iter().zip(&rule.alternatives).enumerate()
        {
            self.comments_before(span.start(), "    ");
            self.line(*span, &format!("    {} {body}", if index == 0 { '=' } else { '|' }));
            self.comments_before(span.end(), "    ");
        }
        self.comments_before(rule.span.end(), "    ");
        self.line(Span::default(), "    ;");
    }
}

fn alternative(alternative: &Alternative) -> String {
    let tail = [
        alternative.level.as_ref().map(|it| format!("%prec {it}")),
        alternative.label.as_ref().map(|it| format!("#{it}")),
        alternative.action.clone(),
    ];
    Vec::from_iter([sequence(&alternative.expr)].into_iter().chain(tail.into_iter().flatten()))
        .join(" ")
}

fn sequence(expr: &Expr) -> String {
    match expr.parts() {
        [] => "%empty".to_owned(),
        parts => Vec::from_iter(parts.iter().map(symbol)).join(" "),
    }
}

pub fn symbol(expr: &Expr) -> String {
    let atom = |inner: &Expr| match inner {
        Expr::Repeat(..) | Expr::Bound(..) | Expr::Verbatim(_) => format!("({})", symbol(inner)),
        _ => symbol(inner),
    };
    match expr {
        Expr::Name(text, _) | Expr::Verbatim(text) => text.clone(),
        Expr::Use(name, arguments, _) => {
            format!("{name}({})", Vec::from_iter(arguments.iter().map(symbol)).join(", "))
        }
        Expr::Literal(text, Case::Exact) => format!("{text:?}"),
        Expr::Literal(text, Case::Ignored) => format!("{text:?}i"),
        Expr::Sequence(_) => format!("({})", sequence(expr)),
        Expr::Choice(all) => format!("({})", Vec::from_iter(all.iter().map(sequence)).join(" | ")),
        Expr::Repeat(inner, Count { max: Some(_), .. }) => atom(inner) + "?",
        Expr::Repeat(inner, Count { min: 0, .. }) => atom(inner) + "*",
        Expr::Repeat(inner, _) => atom(inner) + "+",
        Expr::Bound(binding, inner) => format!("{binding}:{}", symbol(inner)),
        Expr::Class(_) | Expr::Pattern(_) | Expr::Except(..) | Expr::Not(..) | Expr::Foreign(_) => {
            unreachable!("each notation translates these")
        }
    }
}
