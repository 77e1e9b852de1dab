//! A calculator. The grammar is `calc.ll1`; this file holds what its actions call.
//!
//! ```
//! let mut variables = calc::Variables::default();
//! let value = calc::parser::parse_program("x = 3; -x ^ 2 + max(1, 2)", &mut variables);
//! assert_eq!(value.unwrap(), -7.0);
//! ```

use std::collections::HashMap;
use std::f64::consts;

/// The parser generated from `calc.ll1`.
pub mod parser {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

/// The values assigned so far. `pi` and `e` are there from the start.
#[derive(Clone, Debug)]
pub struct Variables(HashMap<String, f64>);

impl Default for Variables {
    fn default() -> Self {
        let constants = [("pi".into(), consts::PI), ("e".into(), consts::E)];
        Variables(HashMap::from(constants))
    }
}

impl Variables {
    fn get(&self, name: &str) -> Result<f64, String> {
        let value = self.0.get(name).copied();
        value.ok_or_else(|| format!("unknown variable `{name}`"))
    }

    fn set(&mut self, name: &str, value: f64) -> f64 {
        self.0.insert(name.to_owned(), value);
        value
    }
}

fn apply(left: f64, operator: &str, right: f64) -> Result<f64, &'static str> {
    match operator {
        "+" => Ok(left + right),
        "-" => Ok(left - right),
        "*" => Ok(left * right),
        "/" | "%" if right == 0.0 => Err("division by zero"),
        "/" => Ok(left / right),
        "%" => Ok(left % right),
        "^" => Ok(left.powf(right)),
        _ => unreachable!("the grammar has no operator `{operator}`"),
    }
}

fn call(name: &str, arguments: &[f64]) -> Result<f64, String> {
    let of_one = |function: fn(f64) -> f64| match arguments {
        [argument] => Ok(function(*argument)),
        _ => Err(format!("`{name}` takes one argument")),
    };
    let of_many = |function: fn(f64, f64) -> f64| {
        let value = arguments.iter().copied().reduce(function);
        value.ok_or_else(|| format!("`{name}` takes at least one argument"))
    };
    match name {
        "abs" => of_one(f64::abs),
        "cos" => of_one(f64::cos),
        "exp" => of_one(f64::exp),
        "ln" => of_one(f64::ln),
        "sin" => of_one(f64::sin),
        "sqrt" => of_one(f64::sqrt),
        "max" => of_many(f64::max),
        "min" => of_many(f64::min),
        _ => Err(format!("unknown function `{name}`")),
    }
}
