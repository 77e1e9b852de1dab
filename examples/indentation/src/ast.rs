//! A parsed program.

use crate::script::Span;

pub type Block<'input> = Vec<Statement<'input>>;

pub enum Statement<'input> {
    Assign(&'input str, Expr<'input>),
    Print(Expr<'input>),
    While(Expr<'input>, Block<'input>),
    /// The `if` and each `elif`, then the `else`.
    If(Vec<(Expr<'input>, Block<'input>)>, Block<'input>),
    Match(Expr<'input>, Vec<(Expr<'input>, Block<'input>)>),
    /// What a slip has left of a statement.
    Broken,
}

/// Steps in postfix order. Being flat, an expression of any length runs and drops without recursion.
#[derive(Default)]
pub struct Expr<'input>(pub Vec<(Step<'input>, Span)>);

pub enum Step<'input> {
    Number(i64),
    Text(&'input str),
    Variable(&'input str),
    Negate,
    Apply(&'input str),
    /// Makes one string of this many values.
    Join(usize),
}

impl<'input> Expr<'input> {
    pub fn new(step: Step<'input>, span: Span) -> Self {
        Self::default().step(step, span)
    }

    pub fn join(parts: Vec<Self>, span: Span) -> Self {
        let join = Step::Join(parts.len());
        let parts = parts.into_iter().fold(Self::default(), Self::then);
        parts.step(join, span)
    }

    pub fn then(mut self, next: Self) -> Self {
        self.0.extend(next.0);
        self
    }

    pub fn step(mut self, step: Step<'input>, span: Span) -> Self {
        self.0.push((step, span));
        self
    }
}

pub fn unescape(escape: &str) -> &str {
    match escape {
        r"\n" => "\n",
        r"\t" => "\t",
        _ => &escape[1..],
    }
}
