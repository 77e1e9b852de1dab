//! The measurements that are not races. Each runs in a child process.

pub mod compile;
mod editor;
pub mod generate;
mod grammars;
pub mod scale;
mod scratch;

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// A command that has ended.
pub struct Finished {
    pub seconds: f64,
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command that may fail.
fn attempt(command: &mut Command) -> Result<Finished> {
    let start = Instant::now();
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    Ok(Finished {
        seconds: start.elapsed().as_secs_f64(),
        succeeded: output.status.success(),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    })
}

/// Runs a command that must succeed.
pub fn run(command: &mut Command) -> Result<Finished> {
    let finished = attempt(command)?;
    ensure!(finished.succeeded, "{command:?} failed:\n{}{}", finished.stdout, finished.stderr);
    Ok(finished)
}

/// The least of several timings.
fn best_of(tries: usize, mut seconds: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..tries).try_fold(f64::INFINITY, |best, _| Ok(best.min(seconds()?)))
}
