//! Nullable, FIRST, FOLLOW and the LL(1) table, for any grammar.

mod first;
mod follow;
pub mod graph;
mod structure;
mod table;

pub use first::{First, Firsts};
pub use follow::follow_sets;
pub use structure::{
    Shortest, cyclic_rules, left_corners, left_recursive_groups, reachable, right_corners, uses,
};
pub use table::{Conflict, ConflictKind, Table};

use crate::{Grammar, IdVec, RuleId, TerminalSet};

/// The sets and the table of one grammar, unreachable rules included.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub firsts: Firsts,
    pub follow: IdVec<RuleId, TerminalSet>,
    pub table: Table,
}

impl Analysis {
    pub fn new(grammar: &Grammar) -> Self {
        let firsts = Firsts::new(grammar);
        let follow = follow_sets(grammar, &firsts);
        let table = Table::new(grammar, &firsts, &follow);
        Self { firsts, follow, table }
    }
}
