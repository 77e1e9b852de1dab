//! Reads TOML 1.1 into a [`Table`].
//!
//! ```
//! use toml_example::{Value, parse};
//!
//! let table = parse("answer = 0x2A")?;
//! assert_eq!(table["answer"], Value::Integer(42));
//! # Ok::<(), toml_example::Error>(())
//! ```

mod datetime;
mod document;
mod number;
mod problem;
mod string;
mod value;

mod toml {
    include!(concat!(env!("OUT_DIR"), "/toml.rs"));
}

pub use datetime::{Date, Datetime, Offset, Time};
pub use problem::Problem;
pub use toml::Error;
pub use value::{Table, Value};

pub fn parse(input: &str) -> Result<Table, Error> {
    let mut document = document::Document::default();
    toml::parse_file(input, &mut document)?;
    Ok(document.finish())
}
