//! LR(0), SLR(1), LALR(1) and canonical LR(1).
//!
//! A state is the set of items that may be under way. Its row shifts each token that stands after a
//! dot, and reduces by each complete item. The kinds differ in when they reduce `A -> α •`: always,
//! before FOLLOW(A), or before the item's own lookaheads.

mod automaton;
mod parse;
mod show;
mod table;

pub use table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lr0,
    Slr,
    Lalr,
    Lr1,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Lr0 => "LR(0)",
            Self::Slr => "SLR(1)",
            Self::Lalr => "LALR(1)",
            Self::Lr1 => "LR(1)",
        })
    }
}
