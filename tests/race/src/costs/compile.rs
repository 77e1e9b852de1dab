//! What generated code costs the compiler, and the binary.

use std::fs;

use anyhow::{Result, ensure};

use super::generate::{Generator, Profile};
use super::scratch::{BUILD_SCRIPT, LL1GEN_BUILD, LUA_GRAMMAR, Scratch};
use super::{best_of, run};
use crate::report::{Figure, Section, Topic, Unit};
use crate::repository;

const TRIES: usize = 2;
const VALIDATE: &str = "parser::parse_chunk(&text).is_ok()";
const BUILD_TREE: &str = "parser::parse_chunk_tree(&text).to_string()";

/// What one program costs to build.
struct Build {
    debug_seconds: f64,
    release_seconds: f64,
    /// Of the stripped release binary.
    kilobytes: f64,
}

pub fn measure() -> Result<Section> {
    let mut figures = lua_parser()?;
    figures.extend(clean_builds()?);
    Ok(Section::new(Topic::Compile, figures))
}

fn lua_parser() -> Result<Vec<Figure>> {
    let generator = Generator::build(Profile::Release)?;
    let whole = generator.module(LUA_GRAMMAR)?;
    let treeless = generator.module(&format!("%trees off\n{LUA_GRAMMAR}"))?;
    eprintln!("compiling the Lua parser");
    let called = lua_program(&whole, &format!("({VALIDATE}, {BUILD_TREE})"))?;
    let uncalled = lua_program(&whole, VALIDATE)?;
    let left_out = lua_program(&treeless, VALIDATE)?;

    let source = |title: &str, text: &str| {
        Figure::new(
            format!("Generated Lua parser{title}"),
            text.len() as f64 / 1e3,
            Unit::Kilobytes,
        )
    };
    let mut figures = vec![source("", &whole), source(", `%trees off`", &treeless)];
    for (title, build) in
        [("trees called", &called), ("trees never called", &uncalled), ("`%trees off`", &left_out)]
    {
        let figure =
            |what: &str, value, unit| Figure::new(format!("Lua, {title}: {what}"), value, unit);
        figures.extend([
            figure("debug compile", build.debug_seconds, Unit::Seconds),
            figure("release compile", build.release_seconds, Unit::Seconds),
            figure("stripped binary", build.kilobytes, Unit::Kilobytes),
        ]);
    }
    let dead_weight = uncalled.kilobytes - left_out.kilobytes;
    let measure = "What trees that are never called add to the binary";
    figures.push(Figure::new(measure, dead_weight, Unit::Kilobytes));
    Ok(figures)
}

/// Builds a program that prints `expression`.
fn lua_program(module: &str, expression: &str) -> Result<Build> {
    let folder = Scratch::new("lua");
    folder.write("parser.rs", module)?;
    folder.write("scan.rs", include_str!("../../../../examples/lua/src/scan.rs"))?;
    folder.write("main.rs", &program("mod parser;\nmod scan;", expression))?;
    let compile = |flags: &[&str]| {
        let mut rustc = folder.command("rustc");
        rustc.args(["main.rs", "--edition=2024", "-o", "program"]).args(flags);
        best_of(TRIES, || Ok(run(&mut rustc)?.seconds))
    };
    Ok(Build {
        debug_seconds: compile(&["-Cdebuginfo=2"])?,
        release_seconds: compile(&["-Copt-level=3", "-Cstrip=symbols"])?,
        kilobytes: fs::metadata(folder.path("program"))?.len() as f64 / 1e3,
    })
}

/// The JSON example as one small binary, with each generator set up as its own manual begins.
fn clean_builds() -> Result<Vec<Figure>> {
    let ours = Scratch::package("with-ll1gen", &format!("[build-dependencies]\n{LL1GEN_BUILD}"))?;
    ours.write("build.rs", BUILD_SCRIPT)?;
    ours.write("src/json.ll1", &json_example("json.ll1")?)?;
    json_sources(&ours, "parser::parse_value(&text)")?;

    let theirs = Scratch::package(
        "with-lalrpop",
        "[build-dependencies]\nlalrpop = \"0.23\"\n\
         [dependencies]\nlalrpop-util = { version = \"0.23\", features = [\"lexer\", \"unicode\"] }\n",
    )?;
    theirs.write("build.rs", "fn main() { lalrpop::process_src().unwrap(); }")?;
    theirs.write("src/json.lalrpop", include_str!("minimal.lalrpop"))?;
    json_sources(&theirs, "parser::ValueParser::new().parse(&text)")?;

    let (mut our_time, mut their_time) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..TRIES {
        eprintln!("building two JSON crates from clean");
        our_time = our_time.min(clean_build(&ours)?);
        their_time = their_time.min(clean_build(&theirs)?);
    }
    let title = "Clean debug build of a JSON crate";
    let ratio =
        Figure::new(format!("{title}, against LALRPOP"), our_time / their_time, Unit::Times);
    Ok(vec![
        Figure::new(format!("{title}, ll1gen"), our_time, Unit::Seconds),
        Figure::new(format!("{title}, LALRPOP"), their_time, Unit::Seconds),
        ratio,
    ])
}

fn json_sources(package: &Scratch, parse: &str) -> Result<()> {
    for name in ["literal.rs", "value.rs"] {
        package.write(&format!("src/{name}"), &json_example(name)?)?;
    }
    let items = r#"mod literal;
mod value;
mod parser { include!(concat!(env!("OUT_DIR"), "/json.rs")); }
pub use {literal::*, value::*};"#;
    package.write("src/main.rs", &program(items, parse))
}

fn json_example(name: &str) -> Result<String> {
    Ok(fs::read_to_string(repository().join("examples/json/src").join(name))?)
}

fn program(items: &str, expression: &str) -> String {
    format!(
        r#"{items}
fn main() {{
    let text = std::env::args().nth(1).unwrap_or_default();
    println!("{{:?}}", {expression});
}}"#
    )
}

fn clean_build(package: &Scratch) -> Result<f64> {
    // Cargo compiles a path dependency incrementally, but none from a registry or git.
    let cargo = |arguments: &[&str]| {
        run(package.command("cargo").args(arguments).env("CARGO_INCREMENTAL", "0"))
    };
    cargo(&["fetch"])?;
    cargo(&["clean"])?;
    let seconds = cargo(&["build", "--offline"])?.seconds;
    let printed = cargo(&["run", "--offline", "--", "[true]"])?.stdout;
    ensure!(printed.trim() == "Ok(Array([Bool(true)]))", "the crate prints {printed}");
    Ok(seconds)
}
