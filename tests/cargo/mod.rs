//! ll1gen in Cargo projects and in CI.

mod build_script;
mod builder;
mod check;
mod committed;
mod generate;
mod includes;
mod runtime_file;
mod streams;
mod types;
mod user_crate;

use std::path::Path;
use std::time::SystemTime;

const SUM: &str = r#"%skip /\s+/
%token NUMBER /[0-9]+/

pub sum: u32
    = l:sum "+" r:number  { l + r }
    | number
    ;
number: u32 = n:NUMBER { n.parse()? } ;
"#;

/// Its error is on line 2, column 15.
const BROKEN: &str = "\npub sum = \"a\" missing ;\n";

/// Its warning is on line 2.
const WARNED: &str = "pub sum = \"a\" ;\nspare = \"b\" ;\n";

/// A grammar whose `parse_it("x")` gives `value`.
fn constant(value: u32) -> String {
    format!("pub it: u32 = \"x\" {{ {value} }} ;\n")
}

/// `mod name`, holding `file` of `OUT_DIR`.
fn include(name: &str, file: &str) -> String {
    format!("mod {name} {{\n    include!(concat!(env!(\"OUT_DIR\"), \"/{file}\"));\n}}\n")
}

/// The table that lists `src/name.ll1` with its output beside it.
fn listing(name: &str) -> String {
    format!(
        "[package.metadata.ll1gen]\n\
         grammars = [{{ source = \"src/{name}.ll1\", output = \"src/{name}.rs\" }}]\n"
    )
}

fn modified(path: &Path) -> SystemTime {
    path.metadata().unwrap().modified().unwrap()
}
