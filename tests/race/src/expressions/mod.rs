//! Expressions with seven precedence levels, evaluated to a checksum of their tree.

mod by_hand;
pub mod checksum;
pub mod inputs;
mod with_lalrpop;
mod with_peg;
mod with_pest;

mod generated {
    include!(concat!(env!("OUT_DIR"), "/expressions/expr.rs"));
}

use crate::workload::{Workload, contestant};

pub const WORKLOAD: Workload = Workload {
    name: "expressions",
    title: "Expressions",
    contestants: &[
        contestant!("ll1gen", Ll1gen, with_ll1gen, u64::to_string),
        contestant!("hand-written", HandWritten, by_hand::parse, u64::to_string),
        contestant!("rust-peg", Generator, with_peg::parse, u64::to_string),
        contestant!("lalrpop-ascent", Generator, with_lalrpop::ascent, u64::to_string),
        contestant!("lalrpop-table", Generator, with_lalrpop::table, u64::to_string),
        contestant!("pest", Generator, with_pest::parse, u64::to_string),
    ],
    inputs: |size| Ok(inputs::all(size)),
    invalid: &["", "1 +", "1 2", "(1", "1)", "()", "1 | 2", "1 = 2", "1 < = 2", "1 ! 2", "1a"],
    ratios: |standings| {
        vec![standings.against_the_fastest_generator(), standings.against("hand-written")]
    },
};

fn with_ll1gen(text: &str) -> Option<u64> {
    generated::parse_expr(text).ok()
}
