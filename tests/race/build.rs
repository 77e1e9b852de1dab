//! Runs the generators that work from a build script: ll1gen, LALRPOP and lelwel.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    ll1gen_build::generate();
    lalrpop("src/json_value/json.lalrpop", "json", &out_dir)?;
    lalrpop("src/expressions/expr.lalrpop", "expr", &out_dir)?;
    lalrpop("src/conditions/conditions.lalrpop", "conditions", &out_dir)?;
    lelwel("src/json_tree/json.llw", &out_dir)
}

/// Generates `NAME_table.rs` and `NAME_ascent.rs`: one grammar through both back ends.
fn lalrpop(path: &str, name: &str, out_dir: &Path) -> Result<(), Box<dyn Error>> {
    let grammar = read(path)?;
    for (suffix, attribute) in [("table", "table_driven"), ("ascent", "recursive_ascent")] {
        let copy = out_dir.join(format!("{name}_{suffix}.lalrpop"));
        fs::write(&copy, grammar.replacen("\ngrammar", &format!("\n#[{attribute}] grammar"), 1))?;
        lalrpop::Configuration::new().set_out_dir(out_dir).process_file(copy)?;
    }
    Ok(())
}

/// Works on a copy, since lelwel writes skeleton files beside its grammar.
fn lelwel(path: &str, out_dir: &Path) -> Result<(), Box<dyn Error>> {
    let copy = out_dir.join("json.llw");
    fs::write(&copy, read(path)?)?;
    let (input, output) = (copy.to_string_lossy(), out_dir.to_string_lossy());
    if !lelwel::compile(&input, &output, false, false, 0, false, false)? {
        return Err(format!("lelwel rejects {path}").into());
    }
    Ok(())
}

fn read(path: &str) -> std::io::Result<String> {
    println!("cargo::rerun-if-changed={path}");
    fs::read_to_string(path)
}
