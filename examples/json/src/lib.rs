//! A strict JSON parser whose values borrow from the text. The grammar is `json.ll1`.
//!
//! ```
//! use json::{Value, parser::parse_value};
//!
//! let value = parse_value("[1, null]").unwrap();
//! assert_eq!(value, Value::Array(vec![Value::Number(1.0), Value::Null]));
//! ```

mod literal;
mod value;

/// The parser generated from `json.ll1`.
pub mod parser {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

pub use literal::{number, string};
pub use value::Value;
