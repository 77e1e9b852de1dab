//! Precedence: which level an alternative has, and what two levels decide.
//!
//! With `%left "+"` before `%left "*"`, a parser that holds `e + e` and sees `*` shifts it, as the
//! token's level is the tighter. One that holds `e * e` and sees `+` reduces first.

use std::cmp::Ordering;

use super::{Associativity, Grammar, Occurrence};

/// One line of the precedence table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Level {
    /// Higher binds tighter.
    pub rank: u32,
    pub associativity: Associativity,
}

/// What becomes of a complete alternative and a token that could go on instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    Shift,
    Reduce,
    /// Neither: the input is wrong, as `a < b < c` is under `%nonassoc`.
    Error,
}

/// yacc's rule. `None` if a level is missing or says nothing, and the conflict stays.
pub fn resolve(complete: Option<Level>, token: Option<Level>) -> Option<Resolution> {
    let (complete, token) = (complete?, token?);
    Some(match (token.rank.cmp(&complete.rank), token.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Resolution::Shift,
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Resolution::Reduce,
        (Ordering::Equal, Associativity::None) => Resolution::Error,
        (Ordering::Equal, Associativity::Unspecified) => return None,
    })
}

impl Grammar {
    /// The level of a token; a rule has none.
    pub fn level_of_symbol(&self, item: &Occurrence) -> Option<Level> {
        self.terminals[item.terminal()?].level
    }

    /// The level of an alternative: that of its `%prec`, or else of its last token that has one.
    pub fn level_of(&self, prec: Option<Level>, items: &[Occurrence]) -> Option<Level> {
        prec.or_else(|| items.iter().rev().find_map(|it| self.level_of_symbol(it)))
    }

    /// As [`level_of`](Self::level_of), but yacc looks no further than the very last token.
    pub fn yacc_level_of(&self, prec: Option<Level>, items: &[Occurrence]) -> Option<Level> {
        prec.or_else(|| self.level_of_symbol(items.iter().rfind(|it| it.terminal().is_some())?))
    }

    pub fn has_levels(&self) -> bool {
        self.terminals.iter().any(|it| it.level.is_some())
            || self.productions.iter().any(|it| it.level.is_some())
    }
}
