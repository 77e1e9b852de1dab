//! How long the generator takes, from the start of its process to the written file.

use std::fs;

use anyhow::{Result, ensure};

use super::scratch::{BUILD_SCRIPT, JAVASCRIPT_GRAMMAR, LL1GEN_BUILD, LUA_GRAMMAR, Scratch};
use super::{Finished, attempt, best_of, grammars, run};
use crate::report::{Figure, Section, Topic, Unit};

const TRIES: usize = 3;

/// A user's one-line `build.rs`, built as a program so that it can be timed without Cargo.
pub struct Generator {
    package: Scratch,
    profile: Profile,
}

#[derive(Clone, Copy)]
pub enum Profile {
    /// As Cargo builds a build script.
    Unoptimised,
    Release,
}

pub fn measure() -> Result<Section> {
    let release = Generator::build(Profile::Release)?;
    let unoptimised = Generator::build(Profile::Unoptimised)?;
    let seconds = |measure: &str, value| Figure::new(measure, value, Unit::Seconds);
    let mut figures = vec![
        seconds("Lua, release build", release.time(LUA_GRAMMAR)?),
        seconds("Lua, unoptimised `build.rs`", unoptimised.time(LUA_GRAMMAR)?),
        seconds("JavaScript, release build", release.time(JAVASCRIPT_GRAMMAR)?),
        seconds("JavaScript, unoptimised `build.rs`", unoptimised.time(JAVASCRIPT_GRAMMAR)?),
    ];

    figures.extend(growth(&release, "rules", 200, grammars::with_rules)?);
    figures.extend(growth(&release, "keywords", 100, grammars::with_keywords)?);

    let conflict = grammars::with_a_conflict_under(13);
    for (generator, build) in
        [(&release, "release build"), (&unoptimised, "unoptimised `build.rs`")]
    {
        let measure = format!("A conflict under 13 levels of expressions, {build}");
        figures.push(seconds(&measure, generator.time_to_explain(&conflict)?));
    }
    figures.extend(sizes(&release)?);
    figures.extend(super::editor::measure()?);
    Ok(Section::new(Topic::Generate, figures))
}

fn sizes(generator: &Generator) -> Result<[Figure; 3]> {
    let size = |grammar: String| generator.module(&grammar).map(|it| it.len() as f64);
    let [one, few, many] = [1, 20, 200].map(grammars::with_levels).map(size);
    let (one, few, many) = (one?, few?, many?);
    Ok([
        Figure::new(
            "Code for 2000 rules",
            size(grammars::with_rules(2000))? / 1e6,
            Unit::Megabytes,
        ),
        Figure::new("Code added by 200 levels of precedence", (many - one) / 1e3, Unit::Kilobytes),
        Figure::new("The same, against 20 levels", (many - one) / (few - one), Unit::Times),
    ])
}

/// The time for a grammar with `count` of `what`, and for one with ten times as many.
fn growth(
    release: &Generator,
    what: &str,
    count: usize,
    grammar: fn(usize) -> String,
) -> Result<[Figure; 3]> {
    let tenfold = 10 * count;
    let (small, large) = (release.time(&grammar(count))?, release.time(&grammar(tenfold))?);
    let each = format!("Time for each of {tenfold} {what}, against each of {count}");
    Ok([
        Figure::new(format!("{count} {what}, release build"), small, Unit::Seconds),
        Figure::new(format!("{tenfold} {what}, release build"), large, Unit::Seconds),
        Figure::new(each, large / small / 10.0, Unit::Times),
    ])
}

impl Generator {
    pub fn build(profile: Profile) -> Result<Generator> {
        eprintln!("building the generator");
        let package = Scratch::package("generator", &format!("[dependencies]\n{LL1GEN_BUILD}"))?;
        package.write("src/main.rs", BUILD_SCRIPT)?;
        let name = match profile {
            Profile::Unoptimised => "dev",
            Profile::Release => "release",
        };
        run(package.command("cargo").args(["build", "--profile", name]))?;
        Ok(Generator { package, profile })
    }

    /// The Rust source generated from `grammar`.
    pub fn module(&self, grammar: &str) -> Result<String> {
        self.accept(grammar)?;
        Ok(fs::read_to_string(Self::project().path("out/grammar.rs"))?)
    }

    fn time(&self, grammar: &str) -> Result<f64> {
        best_of(TRIES, || Ok(self.accept(grammar)?.seconds))
    }

    fn time_to_explain(&self, grammar: &str) -> Result<f64> {
        best_of(TRIES, || {
            let Finished { succeeded, seconds, stdout, stderr } = self.generate(grammar)?;
            let message = stdout + &stderr;
            ensure!(!succeeded && message.contains("ambiguous"), "no ambiguity shown:\n{message}");
            Ok(seconds)
        })
    }

    fn accept(&self, grammar: &str) -> Result<Finished> {
        let finished = self.generate(grammar)?;
        ensure!(finished.succeeded, "grammar refused:\n{}{}", finished.stdout, finished.stderr);
        Ok(finished)
    }

    fn generate(&self, grammar: &str) -> Result<Finished> {
        let project = Self::project();
        project.write("src/grammar.ll1", grammar)?;
        let out_dir = project.path("out");
        if out_dir.exists() {
            fs::remove_dir_all(&out_dir)?;
        }
        fs::create_dir(&out_dir)?;
        let mut command = project.command(self.package.path(match self.profile {
            Profile::Unoptimised => "target/debug/generator",
            Profile::Release => "target/release/generator",
        }));
        attempt(command.env("CARGO_MANIFEST_DIR", project.path("")).env("OUT_DIR", out_dir))
    }

    fn project() -> Scratch {
        Scratch::new("project")
    }
}
