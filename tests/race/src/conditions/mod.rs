//! Conditions and numbers that share their brackets. No LL(1) grammar has this language, so ll1gen
//! needs outcomes within every bracket.

mod with_lalrpop;

mod generated {
    include!(concat!(env!("OUT_DIR"), "/conditions/conditions.rs"));
}

use fastrand::Rng;

use crate::expressions::inputs::atom;
use crate::json_inputs::pick;
use crate::workload::{Input, Size, Workload, contestant};

pub const WORKLOAD: Workload = Workload {
    name: "conditions",
    title: "Conditions",
    contestants: &[
        contestant!("ll1gen", Ll1gen, with_ll1gen, u64::to_string),
        contestant!("lalrpop-ascent", Generator, with_lalrpop::ascent, u64::to_string),
        contestant!("lalrpop-table", Generator, with_lalrpop::table, u64::to_string),
    ],
    inputs: |size| Ok(inputs(size)),
    invalid: &["", "1", "(1 < 2) < 3", "(1 ? 2 : 3) < 4", "((1)) && 1 < 2", "(1 < 2"],
    ratios: |standings| vec![standings.against_the_fastest_generator()],
};

fn with_ll1gen(text: &str) -> Option<u64> {
    generated::parse_either(text).ok()
}

fn inputs(size: Size) -> Vec<Input> {
    let random = &mut Rng::with_seed(7);
    vec![
        Input::single("shallow", condition(random, size.bytes(), 1)),
        Input::single("nested", condition(random, size.bytes(), 6)),
        Input::many("tiny", size, || condition(random, 20, 2)),
    ]
}

/// At least `bytes` long, with brackets up to `depth` deep.
fn condition(random: &mut Rng, bytes: usize, depth: usize) -> String {
    let mut text = test(random, depth);
    while text.len() < bytes {
        text += pick(random, &[" || ", " && "]);
        text += &test(random, depth);
    }
    text
}

fn test(random: &mut Rng, depth: usize) -> String {
    match random.u8(..10) {
        0 => format!("!{}", test(random, depth)),
        1..=4 if depth > 0 => format!("({})", condition(random, 15, depth - 1)),
        _ => [&*sum(random, depth), pick(random, &[" < ", " == "]), &sum(random, depth)].concat(),
    }
}

fn sum(random: &mut Rng, depth: usize) -> String {
    let first = match (random.u8(..10), depth.checked_sub(1)) {
        (0, _) => format!("-{}", atom(random)),
        (1..=3, Some(depth)) => format!("({})", sum(random, depth)),
        (4, Some(depth)) => {
            let test = test(random, depth);
            format!("({test} ? {} : {})", sum(random, depth), sum(random, depth))
        }
        _ => atom(random),
    };
    match random.u8(..3) {
        0 => first + pick(random, &[" + ", " - ", " * "]) + &sum(random, depth),
        _ => first,
    }
}
