//! The values of number tokens.

use crate::Problem;

pub fn integer(token: &str) -> Result<i64, Problem> {
    let (radix, digits) = match token.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, token),
    };
    i64::from_str_radix(&digits.replace('_', ""), radix)
        .map_err(|_| Problem::OutOfRange(token.to_owned()))
}

pub fn float(token: &str) -> Result<f64, Problem> {
    let value = token.replace('_', "").parse::<f64>().ok();
    value
        .filter(|value| !value.is_infinite() || token.ends_with("inf"))
        .ok_or_else(|| Problem::OutOfRange(token.to_owned()))
}
