//! The right side of a rule, in any notation.

use std::ops::Range;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use ll1gen_grammar::Case;
use ll1gen_grammar::diagnostic::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Name(String, Span),
    Use(String, Vec<Expr>, Span),
    Literal(String, Case),
    Class(ClassUnicode),
    /// In the syntax of `regex`.
    Pattern(String),
    Sequence(Vec<Expr>),
    /// With no alternatives, it matches nothing.
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, Count),
    /// With what stands before the colon.
    Bound(String, Box<Expr>),
    Except(Box<[Expr; 2]>, Span),
    Not(Box<Expr>, Span),
    /// Text of the source that its own notation makes sense of.
    Foreign(Span),
    /// Text of the result.
    Verbatim(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    pub min: u32,
    pub max: Option<u32>,
    /// Where it is marked as lazy.
    pub lazy: Option<Span>,
}

pub const EMPTY: Expr = Expr::Sequence(Vec::new());
pub const NEVER: Expr = Expr::Choice(Vec::new());

pub fn at(range: Range<usize>) -> Span {
    Span::new(range.start, range.end)
}

impl Count {
    pub const OPTIONAL: Self = Self::new(0, Some(1));
    pub const ANY: Self = Self::new(0, None);
    pub const SOME: Self = Self::new(1, None);

    pub const fn new(min: u32, max: Option<u32>) -> Self {
        Self { min, max, lazy: None }
    }

    /// `?`, `*` or `+`, and any `?` after that.
    pub fn of(operator: &str, span: Range<usize>) -> Self {
        let count = match &operator[..1] {
            "?" => Self::OPTIONAL,
            "*" => Self::ANY,
            _ => Self::SOME,
        };
        Self { lazy: (operator.len() > 1).then(|| at(span)), ..count }
    }
}

impl Expr {
    pub fn name(text: &str) -> Self {
        Self::Name(text.to_owned(), Span::default())
    }

    pub fn literal(text: impl Into<String>) -> Self {
        Some(text.into())
            .filter(|it| !it.is_empty())
            .map_or(EMPTY, |it| Self::Literal(it, Case::Exact))
    }

    /// Numbers that are no characters are left out.
    pub fn class(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        // One range over the surrogates, as two would leave a gap to negate.
        let range = |(low, high): (u32, u32)| {
            let low = char::from_u32(low).or((low < 0xE000).then_some('\u{E000}'))?;
            let high = char::from_u32(high.min(0x10_FFFF)).unwrap_or('\u{D7FF}');
            (low <= high).then(|| ClassUnicodeRange::new(low, high))
        };
        Self::of_class(ClassUnicode::new(ranges.into_iter().filter_map(range)))
    }

    pub fn of_class(class: ClassUnicode) -> Self {
        if class.ranges().is_empty() { NEVER } else { Self::Class(class) }
    }

    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::from_iter(parts.into_iter().flat_map(Self::into_parts));
        match parts.len() {
            _ if parts.contains(&NEVER) => NEVER,
            1 => parts.remove(0),
            _ => Self::Sequence(parts),
        }
    }

    pub fn choice(all: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Vec::from_iter(all.into_iter().flat_map(Self::into_alternatives));
        if all.len() == 1 { all.remove(0) } else { Self::Choice(all) }
    }

    /// `(x?)*` and its kin, which a parser could repeat for ever, become one operator.
    pub fn repeat(self, count: Count) -> Self {
        let is_plain = |it: &Count| [Count::OPTIONAL, Count::ANY, Count::SOME].contains(it);
        match self {
            _ if count.max == Some(0) || self == EMPTY || (self == NEVER && count.min == 0) => {
                EMPTY
            }
            _ if self == NEVER || (count.min, count.max) == (1, Some(1)) => self,
            Self::Repeat(inner, own) if is_plain(&own) && is_plain(&count) => {
                Self::Repeat(inner, Count::new(own.min * count.min, own.max.and(count.max)))
            }
            _ => Self::Repeat(self.into(), count),
        }
    }

    pub fn into_parts(self) -> Vec<Self> {
        if let Self::Sequence(parts) = self { parts } else { vec![self] }
    }

    pub fn into_alternatives(self) -> Vec<Self> {
        if let Self::Choice(all) = self { all } else { vec![self] }
    }

    pub fn parts(&self) -> &[Self] {
        if let Self::Sequence(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub fn unbound(&self) -> &Self {
        if let Self::Bound(_, inner) = self { inner } else { self }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Use(_, all, _) | Self::Sequence(all) | Self::Choice(all) => all,
            Self::Repeat(inner, _) | Self::Bound(_, inner) | Self::Not(inner, _) => {
                std::slice::from_ref(inner)
            }
            Self::Except(both, _) => &both[..],
            _ => &[],
        }
    }

    fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Use(_, all, _) | Self::Sequence(all) | Self::Choice(all) => all,
            Self::Repeat(inner, _) | Self::Bound(_, inner) | Self::Not(inner, _) => {
                std::slice::from_mut(inner)
            }
            Self::Except(both, _) => &mut both[..],
            _ => &mut [],
        }
    }

    /// Itself and all within it, from left to right.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|it| pending.extend(it.children().iter().rev()))
        })
    }

    pub fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.walk().filter_map(|it| match it {
            Self::Name(name, span) | Self::Use(name, _, span) => Some((name.as_str(), *span)),
            _ => None,
        })
    }

    /// Changes each part, the inner ones first.
    pub fn map(mut self, change: &mut impl FnMut(Self) -> Self) -> Self {
        for child in self.children_mut() {
            *child = std::mem::replace(child, EMPTY).map(change);
        }
        change(self)
    }

    /// As `map`, and without the groups and the dead ends that come of it.
    pub fn rewrite(self, change: &mut impl FnMut(Self) -> Self) -> Self {
        // What shrinks to one of its parts has been changed as that part.
        self.map(&mut |expr| match expr {
            Self::Sequence(parts) => Self::sequence(parts),
            Self::Choice(all) => Self::choice(all),
            Self::Repeat(inner, Count { min: 1, max: Some(1), .. }) => *inner,
            Self::Repeat(inner, count) => match inner.repeat(count) {
                repeat @ Self::Repeat(..) => change(repeat),
                nothing => nothing,
            },
            Self::Bound(_, inner) if *inner == NEVER || *inner == EMPTY => *inner,
            Self::Use(_, arguments, _) if arguments.contains(&NEVER) => NEVER,
            other => change(other),
        })
    }

    pub fn can_be_empty(&self, rule: &impl Fn(&str) -> bool) -> bool {
        match self {
            Self::Name(name, _) => rule(name),
            Self::Sequence(parts) => parts.iter().all(|it| it.can_be_empty(rule)),
            Self::Choice(all) => all.iter().any(|it| it.can_be_empty(rule)),
            Self::Repeat(inner, count) => count.min == 0 || inner.can_be_empty(rule),
            Self::Bound(_, inner) => inner.can_be_empty(rule),
            Self::Verbatim(_) => true,
            _ => false,
        }
    }

    /// The same, less the empty text. A name counts as never empty.
    pub fn nonempty(self) -> Self {
        match self {
            _ if !self.can_be_empty(&|_| false) => self,
            Self::Choice(all) => Self::choice(all.into_iter().map(Self::nonempty)),
            Self::Repeat(inner, count) => inner.nonempty().repeat(Count { min: 1, ..count }),
            Self::Sequence(parts) => Self::choice((0..parts.len()).map(|first| {
                Self::sequence(
                    [parts[first].clone().nonempty()]
                        .into_iter()
                        .chain(parts[first + 1..].iter().cloned()),
                )
            })),
            _ => NEVER,
        }
    }
}
