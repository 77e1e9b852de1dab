//! The grammar that is being written, with the comments and warnings that go with it.

use std::collections::{HashMap, HashSet};

use crate::expr::Expr;
use crate::{Done, messages};
use ll1gen_grammar::diagnostic::{Diagnostic, Source, Span, Stretch};

const MAX_RULES: usize = 20_000;

pub struct Draft {
    /// All the files, one after another.
    pub source: Source,
    pub items: Vec<Item>,
    pub comments: Vec<Comment>,
    pub diagnostics: Vec<Diagnostic>,
    pub names: Names,
}

/// Comments that lie before its span in the source are printed before it.
pub enum Item {
    Line(Span, String),
    Gap,
    Rule(Rule),
}

#[derive(Clone, Default)]
pub struct Rule {
    pub span: Span,
    pub name: String,
    pub is_public: bool,
    pub params: Vec<String>,
    pub ty: Option<String>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub struct Alternative {
    pub span: Span,
    pub expr: Expr,
    pub level: Option<String>,
    pub label: Option<String>,
    /// With its braces.
    pub action: Option<String>,
}

pub struct Comment {
    pub at: usize,
    /// With their slashes.
    pub lines: Vec<String>,
    /// Whether it may go at the end of the line before it.
    pub trails: bool,
}

/// Gives each of the source's names one that ll1gen takes, and no two the same.
#[derive(Default)]
pub struct Names {
    given: HashMap<String, String>,
    taken: HashSet<String>,
}

impl Alternative {
    pub fn new(expr: Expr, span: Span) -> Self {
        Self { span, expr, level: None, label: None, action: None }
    }
}

impl Rule {
    pub fn new(name: String, expr: Expr, span: Span) -> Self {
        let alternatives =
            expr.into_alternatives().into_iter().map(|it| Alternative::new(it, Span::default()));
        Self { span, name, alternatives: alternatives.collect(), ..Self::default() }
    }

    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.alternatives.iter().map(|it| &it.expr)
    }

    pub fn rewrite(&mut self, change: &mut impl FnMut(Expr) -> Expr) {
        for alternative in &mut self.alternatives {
            alternative.expr =
                std::mem::replace(&mut alternative.expr, crate::expr::EMPTY).rewrite(change);
        }
    }
}

impl Names {
    pub fn of(&mut self, written: &str) -> String {
        if !self.given.contains_key(written) {
            let name = self.fresh(written);
            self.given.insert(written.to_owned(), name);
        }
        self.given[written].clone()
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut base = wanted.replace(|it: char| !(it.is_alphabetic() || it.is_ascii_digit()), "_");
        if !base.starts_with(|it: char| it.is_alphabetic() || it == '_') {
            base.insert(0, 'n');
        } else if matches!(&*base, "_" | "pub" | "mut") {
            base.push('_');
        }
        let numbered =
            (self.taken.len().saturating_sub(1000) + 2..).map(|it| format!("{base}_{it}"));
        let name = [base.clone()].into_iter().chain(numbered).find(|it| !self.taken.contains(it));
        name.inspect(|it| _ = self.taken.insert(it.clone())).unwrap_or(base)
    }
}

impl Draft {
    pub fn new(source: &Source) -> Self {
        let (items, comments, diagnostics, names) = Default::default();
        Self { source: source.clone(), items, comments, diagnostics, names }
    }

    /// Returns its text behind as many spaces as give each offset its place in the whole source.
    pub fn add_file(&mut self, file: &Source) -> String {
        let before = format!("{}\n", self.source.text);
        self.source = self.source.with_text(&format!("{before}{}", file.text));
        let line = before.matches('\n').count();
        self.source.stretches.push(Stretch {
            line,
            line_in_file: 0,
            file: Some(file.name.clone()),
        });
        " ".repeat(before.len()) + &file.text
    }

    pub fn text(&self, span: Span) -> &str {
        &self.source.text[span.range()]
    }

    pub fn line(&mut self, span: Span, text: impl Into<String>) {
        self.items.push(Item::Line(span, text.into()));
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.items.iter().filter_map(|it| if let Item::Rule(rule) = it { Some(rule) } else { None })
    }

    /// A comment of the source, in any notation's marks.
    pub fn keep_comment(&mut self, span: Span) {
        let text = self.text(span);
        let marks = [("/**", "*/"), ("/*", "*/"), ("(*", "*)"), ("///", ""), ("//", ""), (";", "")];
        let inside = |(open, close): (&str, &str)| text.strip_prefix(open)?.strip_suffix(close);
        let (marks, inside) =
            marks.into_iter().find_map(|it| Some((it, inside(it)?))).unwrap_or((("", ""), text));
        let is_starred = inside
            .lines()
            .skip(1)
            .all(|it| it.trim().is_empty() || it.trim_start().starts_with('*'));
        let lines = inside
            .lines()
            .map(|it| if is_starred { it.trim_start().trim_start_matches('*') } else { it });
        let is_doc = marks.0 == "///" && !inside.starts_with('/');
        let lines = lines_of(&Vec::from_iter(lines).join("\n"), if is_doc { "///" } else { "//" });
        self.add_comment(span, lines);
    }

    /// Text of the source that means nothing here, as a comment.
    pub fn comment_out(&mut self, span: Span) {
        self.add_comment(span, lines_of(self.text(span), "//"));
    }

    fn add_comment(&mut self, span: Span, lines: Vec<String>) {
        let before = self.source.text[..span.start()].trim_end_matches([' ', '\t']);
        let trails = !before.is_empty() && !before.ends_with('\n') && lines.len() == 1;
        self.comments.push(Comment { at: span.start(), lines, trails });
    }

    /// Warns that the text is not carried over, and keeps it as a comment.
    pub fn lose(&mut self, span: Span, message: &str) {
        self.diagnostics.push(messages::lost(span, message));
        let lines = lines_of(&format!("{message}: {}", self.text(span)), "//");
        self.comments.push(Comment { at: span.start(), lines, trails: false });
    }
}

/// Less the indentation that they share.
fn lines_of(text: &str, slashes: &str) -> Vec<String> {
    let text =
        text.trim().replace('\t', "    ").replace(|it: char| it.is_control() && it != '\n', " ");
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let shared =
        text.lines().skip(1).filter(|it| !it.trim().is_empty()).map(indent).min().unwrap_or(0);
    let line =
        |it: &str| format!("{slashes} {}", &it[indent(it).min(shared)..]).trim_end().to_owned();
    if text.is_empty() { vec![slashes.to_owned()] } else { text.lines().map(line).collect() }
}

/// Keeps every later pass quick, and its recursion shallow.
pub fn check_count(count: usize) -> Done {
    if count > MAX_RULES {
        Err(messages::past_limit(Span::default(), MAX_RULES, "rules"))
    } else {
        Ok(())
    }
}
