//! Expressions of several shapes, the same in every run.

use fastrand::Rng;

use crate::json_inputs::pick;
use crate::workload::{Input, Size};

/// Arithmetic is listed twice: it is commoner than logic.
const INFIX: &[&str] =
    &["||", "&&", "==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "+", "-", "*", "/"];
const NAMES: &[&str] = &["i", "x", "y1", "len", "rate", "total", "offset", "line_width"];

/// How an expression is written.
#[derive(Clone, Copy)]
struct Style {
    /// Around each infix operator.
    space: &'static str,
    /// How deep brackets may go.
    depth: usize,
}

pub fn all(size: Size) -> Vec<Input> {
    let random = &mut Rng::with_seed(3);
    let spaced = |depth| Style { space: " ", depth };
    let dense = Style { space: "", depth: 2 };
    vec![
        Input::single("flat", chain(random, size.bytes(), spaced(0))),
        Input::single("nested", chain(random, size.bytes(), spaced(12))),
        Input::single("dense", chain(random, size.bytes(), dense)),
        Input::many("tiny", size, || chain(random, 20, spaced(1))),
    ]
}

/// Operands with operators between them, at least `bytes` long.
fn chain(random: &mut Rng, bytes: usize, style: Style) -> String {
    let mut text = operand(random, style);
    loop {
        text.extend([style.space, pick(random, INFIX), style.space]);
        text += &operand(random, style);
        if text.len() >= bytes {
            return text;
        }
    }
}

fn operand(random: &mut Rng, style: Style) -> String {
    match random.u8(..10) {
        0 => format!("{}{}", pick(random, &["-", "!"]), operand(random, style)),
        1..=3 if style.depth > 0 => {
            let (bytes, depth) = (random.usize(..20), style.depth - 1);
            format!("({})", chain(random, bytes, Style { depth, ..style }))
        }
        _ => atom(random),
    }
}

pub fn atom(random: &mut Rng) -> String {
    match random.bool() {
        true => pick(random, NAMES).to_owned(),
        false => (random.u32(..100_000) >> random.u8(..16)).to_string(),
    }
}
