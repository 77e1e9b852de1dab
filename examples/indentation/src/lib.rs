//! A small language with Python's layout.
//!
//! ```
//! let program = "
//! n = 2
//! while n > 0:
//!     print \"{n} to go\"
//!     n = n - 1
//! ";
//! assert_eq!(indentation::run(program).unwrap(), "2 to go\n1 to go\n");
//! ```

mod ast;
mod interpreter;
mod layout;
mod names;

mod script {
    include!(concat!(env!("OUT_DIR"), "/script.rs"));
}

/// Runs a program, and gives what it printed. Or else it gives every slip, and every name that is
/// not defined.
pub fn run(input: &str) -> Result<String, String> {
    let tokens = layout::tokens(input).map_err(|fault| fault.render(input))?;
    let (program, slips) = script::parse_program_recovering_from(input, tokens);
    let program = program.unwrap_or_default();
    let mut errors = Vec::from_iter(slips.iter().map(|slip| slip.render(input)));
    errors.extend(names::undefined(&program).iter().map(|fault| fault.render(input)));
    if !errors.is_empty() {
        return Err(errors.join("\n\n"));
    }
    interpreter::run(&program).map_err(|fault| fault.render(input))
}

/// An error that the parser does not find: bad indentation, an unknown name, or a failure at run time.
struct Fault {
    message: String,
    offset: usize,
}

impl Fault {
    fn render(&self, input: &str) -> String {
        let line = 1 + input[..self.offset].matches('\n').count();
        format!("error: {} on line {line}", self.message)
    }
}
