//! Shows how a query is read: `cargo run -p sql -- 'select a from t where not a = 1 or b'`.

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Some(input) = env::args().nth(1) else {
        eprintln!("usage: sql QUERY");
        return ExitCode::FAILURE;
    };
    let tree = sql::parser::parse_script_tree(&input);
    for error in tree.errors() {
        eprintln!("{}", error.render(&input));
    }
    if !tree.errors().is_empty() {
        return ExitCode::FAILURE;
    }
    println!("{}", sql::parenthesised(&tree));
    println!("-- reads: {}", sql::tables(&tree).join(", "));
    ExitCode::SUCCESS
}
