//! How time and memory grow with the input. Each parse has a fresh process, so that small and large
//! inputs alike pay for their pages, and the peak is its own. Memory is read from Linux's `/proc`.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::run;
use crate::json_inputs::{compact, pick};
use crate::report::{Figure, Section, Topic, Unit};

const MEGABYTE: f64 = 1e6;
const TRIES: usize = 5;

#[derive(Clone, Copy, ValueEnum)]
pub enum Job {
    JsonValue,
    JsonTree,
    JsonGarbage,
    LuaGarbage,
    NestedTests,
    Slashes,
    JavascriptGarbage,
}

/// What one parse took.
#[derive(Deserialize, Serialize)]
struct Cost {
    seconds: f64,
    /// The most that resident memory rose above what it was with the input alone.
    peak_bytes: f64,
    /// For the tree of valid input: resident bytes for each node, tokens included.
    node_bytes: Option<f64>,
}

pub fn measure() -> Result<Section> {
    let mut figures = Vec::new();
    for (title, job, megabytes) in [
        ("JSON value", Job::JsonValue, 10.0),
        ("JSON tree", Job::JsonTree, 10.0),
        ("JSON tree of garbage", Job::JsonGarbage, 1.0),
        ("Lua tree of garbage", Job::LuaGarbage, 1.0),
        ("JavaScript `(a = (b = ..`", Job::NestedTests, 0.1),
        ("JavaScript `a / b / ..`", Job::Slashes, 1.0),
        ("JavaScript tree of garbage", Job::JavascriptGarbage, 0.1),
    ] {
        eprintln!("measuring {title}");
        let tenfold = 10.0 * megabytes;
        let (small, large) = (cheapest(job, megabytes)?, cheapest(job, tenfold)?);
        let growth = |what: &str, of: fn(&Cost) -> f64| {
            let measure =
                format!("{title}: {what} for each byte, {tenfold} MB against {megabytes} MB");
            Figure::new(measure, of(&large) / of(&small) / 10.0, Unit::Times)
        };
        let peak = large.peak_bytes / MEGABYTE;
        figures.extend([
            Figure::new(format!("{title}: time at {tenfold} MB"), large.seconds, Unit::Seconds),
            Figure::new(format!("{title}: peak memory at {tenfold} MB"), peak, Unit::Megabytes),
            growth("time", |cost| cost.seconds),
            growth("peak memory", |cost| cost.peak_bytes),
        ]);
        figures.extend(large.node_bytes.map(|bytes| {
            let measure = format!("{title}: memory for each node");
            // Whole pages and the allocator add a few thousandths.
            Figure::new(measure, (bytes * 10.0).round() / 10.0, Unit::Bytes)
        }));
    }
    Ok(Section::new(Topic::Scale, figures))
}

fn cheapest(job: Job, megabytes: f64) -> Result<Cost> {
    let job = job.to_possible_value().context("every job has a name")?;
    let mut command = Command::new(env::current_exe()?);
    command.args(["probe", job.get_name(), &format!("{:.0}", megabytes * MEGABYTE)]);
    let mut costs: Vec<Cost> = Vec::new();
    for _ in 0..TRIES {
        costs.push(serde_json::from_str(&run(&mut command)?.stdout)?);
    }
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(costs.swap_remove(0))
}

/// The child's side: parses `bytes` of input and prints the cost as JSON.
pub fn probe(job: Job, bytes: usize) -> Result<()> {
    let text = match job {
        Job::JsonValue | Job::JsonTree => compact(bytes),
        Job::JsonGarbage => garbage(bytes, r#"{ } [ ] , : "key" 12.5 true null"#),
        Job::LuaGarbage => garbage(
            bytes,
            "and do else elseif end for function if in local not repeat return then until while \
             + - .. == = ( ) { } [ ] :: ; : , . ... name other 12.5 'text'",
        ),
        Job::NestedTests => format!("{}1{}", "(a = ".repeat(bytes / 6), ")".repeat(bytes / 6)),
        Job::Slashes => "a / ".repeat(bytes / 4) + "a",
        Job::JavascriptGarbage => garbage(
            bytes,
            "async class const else for function if in let new return yield + - / => = ( ) { } [ ] ; : , \
             . ... name other 12.5 'text' `text`",
        ),
    };
    let before = memory("VmRSS:")?;
    let start = Instant::now();
    let finish = || -> Result<Cost> {
        let seconds = start.elapsed().as_secs_f64();
        Ok(Cost { seconds, peak_bytes: memory("VmHWM:")? - before, node_bytes: None })
    };
    let cost = match job {
        Job::JsonValue => {
            let value = black_box(json::parser::parse_value(&text));
            ensure!(value.is_ok(), "the JSON is refused");
            finish()?
        }
        Job::JsonTree => {
            let tree = json::parser::parse_value_tree(&text);
            let (cost, resident) = (finish()?, memory("VmRSS:")? - before);
            ensure!(tree.errors().is_empty(), "the JSON is refused");
            // The text has no whitespace, whose leaves are not stored and would flatter the figure.
            Cost { node_bytes: Some(resident / tree.root().walk().count() as f64), ..cost }
        }
        Job::JsonGarbage => {
            let tree = json::parser::parse_value_tree(&text);
            ensure!(!tree.errors().is_empty(), "the garbage is accepted");
            finish()?
        }
        Job::LuaGarbage => {
            let tree = lua::parse(&text);
            ensure!(!tree.errors().is_empty(), "the garbage is accepted");
            finish()?
        }
        Job::NestedTests | Job::Slashes | Job::JavascriptGarbage => {
            let tree = javascript::parse(&text, javascript::Goal::Script);
            let is_garbage = matches!(job, Job::JavascriptGarbage);
            ensure!(tree.errors().is_empty() != is_garbage, "the verdict is wrong");
            finish()?
        }
    };
    println!("{}", serde_json::to_string(&cost)?);
    Ok(())
}

/// The language's own tokens in random order, among characters that start no token.
fn garbage(bytes: usize, tokens: &str) -> String {
    let words: Vec<_> = tokens.split(' ').chain(["$", "é", "\n"]).collect();
    let mut random = Rng::with_seed(4);
    let mut text = String::with_capacity(bytes + 100);
    while text.len() < bytes {
        text.extend([pick(&mut random, &words), " "]);
    }
    text
}

/// A line of `/proc/self/status`, in bytes.
fn memory(label: &str) -> Result<f64> {
    let status =
        fs::read_to_string("/proc/self/status").context("memory is measured on Linux only")?;
    let amount = status.lines().find_map(|line| line.strip_prefix(label)?.strip_suffix("kB"));
    let kibibytes: f64 = amount.with_context(|| format!("no {label} line"))?.trim().parse()?;
    Ok(kibibytes * 1024.0)
}
