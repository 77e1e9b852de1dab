//! Races ll1gen against its peers and measures what it costs. `docs/speed.md` has the method.

mod conditions;
mod costs;
mod expressions;
mod javascript_tree;
mod json_inputs;
mod json_tree;
mod json_value;
mod logos_tokens;
mod lua_tree;
mod report;
mod spans;
mod speed;
mod with_tree_sitter;
mod workload;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
// The included JSON grammar finds these in its own crate.
use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};
use json::{Value, number, string};

use report::{Report, Section, Topic};
use workload::{Input, Size, Workload};

const WORKLOADS: [Workload; 6] = [
    json_value::WORKLOAD,
    expressions::WORKLOAD,
    conditions::WORKLOAD,
    json_tree::WORKLOAD,
    lua_tree::WORKLOAD,
    javascript_tree::WORKLOAD,
];

/// Races ll1gen against its peers and measures what it costs. With no command, runs `speed`.
#[derive(Parser)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Only check that all contestants agree on small inputs; time nothing
    #[arg(long, exclusive = true)]
    check: bool,
    /// Print JSON instead of tables
    #[arg(long, global = true)]
    json: bool,
    /// Put the results, and the chart, in docs/speed.md
    #[arg(long, global = true)]
    write_docs: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Race the contestants of every workload, or of one
    Speed(SpeedArgs),
    /// Time and memory on large inputs and on garbage, and the size of a tree's nodes
    Scale,
    /// The generator's own time: on Lua, on large grammars, on a deep conflict
    Generate,
    /// The size of generated code, and the time to compile it
    Compile,
    /// Everything above
    All,
    /// Run one contestant over its inputs once, for a profiler
    Once {
        #[arg(value_parser = workload_names())]
        workload: String,
        contestant: String,
        /// Only the input of this name
        input: Option<String>,
    },
    /// One parse in a fresh process, for `scale`
    #[command(hide = true)]
    Probe { job: costs::scale::Job, bytes: usize },
}

#[derive(Args, Default)]
struct SpeedArgs {
    #[arg(value_parser = workload_names())]
    workload: Option<String>,
    /// How long to race on each input [default: 5]
    #[arg(long)]
    seconds: Option<u32>,
    /// A further input for json-value
    #[arg(long = "file", value_name = "JSON")]
    files: Vec<PathBuf>,
}

fn workload_names() -> PossibleValuesParser {
    PossibleValuesParser::new(WORKLOADS.map(|workload| workload.name))
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(cli: Cli) -> Result<()> {
    if cli.check {
        ensure!(cli.command.is_none(), "--check takes no command");
        return check();
    }
    ensure!(!cfg!(debug_assertions), "build with --release to measure, or pass --check");

    let sections = match cli.command.unwrap_or(Command::Speed(SpeedArgs::default())) {
        Command::Speed(args) => {
            let is_standard = args.workload.is_none() && args.files.is_empty();
            ensure!(is_standard || !cli.write_docs, "--write-docs needs the whole standard race");
            vec![speed(&args)?]
        }
        Command::Scale => vec![costs::scale::measure()?],
        Command::Generate => vec![costs::generate::measure()?],
        Command::Compile => vec![costs::compile::measure()?],
        Command::All => vec![
            speed(&SpeedArgs::default())?,
            costs::scale::measure()?,
            costs::generate::measure()?,
            costs::compile::measure()?,
        ],
        Command::Once { workload, contestant, input } => {
            return once(&workload, &contestant, input.as_deref());
        }
        Command::Probe { job, bytes } => return costs::scale::probe(job, bytes),
    };

    let report = Report::new(sections)?;
    if cli.write_docs {
        report.write_docs(&repository().join("docs"))?;
    }
    let text = if cli.json { serde_json::to_string_pretty(&report)? } else { report.markdown() };
    Ok(writeln!(io::stdout(), "{text}")?)
}

fn repository() -> &'static Path {
    let race = Path::new(env!("CARGO_MANIFEST_DIR"));
    race.ancestors().nth(2).expect("the race lies in tests/race")
}

fn check() -> Result<()> {
    for workload in &WORKLOADS {
        workload.check(&(workload.inputs)(Size::Small)?)?;
        println!("{}: {} contestants agree", workload.name, workload.contestants.len());
    }
    Ok(())
}

fn speed(args: &SpeedArgs) -> Result<Section> {
    let is_chosen = |name: &str| args.workload.as_deref().is_none_or(|chosen| chosen == name);
    let takes_files = json_value::WORKLOAD.name;
    ensure!(args.files.is_empty() || is_chosen(takes_files), "only {takes_files} takes --file");

    // Every input is read before any race, so that a missing one shows at once.
    let mut heats = Vec::new();
    for workload in WORKLOADS.iter().filter(|workload| is_chosen(workload.name)) {
        let mut inputs = (workload.inputs)(Size::Full)?;
        for path in args.files.iter().filter(|_| workload.name == takes_files) {
            let name = path.display().to_string();
            let text = fs::read_to_string(path).with_context(|| name.clone())?;
            inputs.push(Input::single(&name, text));
        }
        heats.push((workload, inputs));
    }

    let budget = Duration::from_secs(args.seconds.unwrap_or(5).into());
    let mut section = Section::new(Topic::Speed, Vec::new());
    for (workload, inputs) in heats {
        let standings = speed::race(workload, &inputs, budget)?;
        section.figures.extend((workload.ratios)(&standings));
        section.standings.push(standings);
    }
    Ok(section)
}

fn once(workload: &str, contestant: &str, input: Option<&str>) -> Result<()> {
    let workload = named(&WORKLOADS, |workload| workload.name, workload)?;
    let contestant = named(workload.contestants, |contestant| contestant.name, contestant)?;
    let inputs = (workload.inputs)(Size::Full)?;
    let chosen = match input {
        Some(name) => std::slice::from_ref(named(&inputs, |input| &input.name, name)?),
        None => &inputs,
    };
    for input in chosen {
        contestant.parse_all(input);
        println!("{} parsed {}: {} bytes", contestant.name, input.name, input.bytes());
    }
    Ok(())
}

fn named<'a, T>(items: &'a [T], name_of: fn(&T) -> &str, name: &str) -> Result<&'a T> {
    items.iter().find(|item| name_of(item) == name).with_context(|| {
        let names: Vec<_> = items.iter().map(name_of).collect();
        format!("`{name}` is not one of: {}", names.join(", "))
    })
}
