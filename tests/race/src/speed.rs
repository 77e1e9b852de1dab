//! Times the contestants of a workload in interleaved rounds.

use std::time::{Duration, Instant};

use anyhow::Result;
use serde::Serialize;

use crate::report::{Figure, Unit};
use crate::workload::{Contestant, Input, Role, Workload};

const FEWEST_ROUNDS: usize = 5;

/// The outcome of one workload.
#[derive(Serialize)]
pub struct Standings {
    pub workload: &'static str,
    pub title: &'static str,
    pub inputs: Vec<String>,
    /// Fastest first.
    pub results: Vec<Speed>,
}

#[derive(Serialize)]
pub struct Speed {
    pub contestant: &'static str,
    pub role: Role,
    /// MB/s on each input.
    pub by_input: Vec<f64>,
    /// Their geometric mean.
    pub mean: f64,
    /// How many times as fast ll1gen is.
    pub ll1gen_ratio: f64,
}

/// Checks the workload's contestants, then races them for about `budget` on each input.
pub fn race(workload: &Workload, inputs: &[Input], budget: Duration) -> Result<Standings> {
    workload.check(inputs)?;
    let columns: Vec<_> = inputs
        .iter()
        .map(|input| {
            eprintln!("racing {} on {}", workload.name, input.name);
            best_speeds(workload.contestants, input, budget)
        })
        .collect();
    let row = |index: usize| -> Vec<f64> { columns.iter().map(|column| column[index]).collect() };

    let ours = geometric_mean(&row(0));
    let mut results = Vec::new();
    for (index, contestant) in workload.contestants.iter().enumerate() {
        let by_input = row(index);
        let mean = geometric_mean(&by_input);
        results.push(Speed {
            contestant: contestant.name,
            role: contestant.role,
            by_input,
            mean,
            ll1gen_ratio: ours / mean,
        });
    }
    results.sort_by(|a, b| b.mean.total_cmp(&a.mean));
    Ok(Standings {
        workload: workload.name,
        title: workload.title,
        inputs: inputs.iter().map(|input| input.name.clone()).collect(),
        results,
    })
}

/// Each contestant's best MB/s, since noise only ever slows a run down. The order changes with every
/// round, because a run inherits the caches and the heap of the one before it.
fn best_speeds(contestants: &[Contestant], input: &Input, budget: Duration) -> Vec<f64> {
    let mut best = vec![Duration::MAX; contestants.len()];
    let mut order: Vec<_> = (0..contestants.len()).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < FEWEST_ROUNDS || start.elapsed() < budget {
        random.shuffle(&mut order);
        for &index in &order {
            let lap = Instant::now();
            contestants[index].parse_all(input);
            best[index] = best[index].min(lap.elapsed());
        }
        rounds += 1;
    }
    let megabytes = input.bytes() as f64 / 1e6;
    best.iter().map(|time| megabytes / time.as_secs_f64()).collect()
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

impl Standings {
    /// ll1gen's speed as a multiple of the named contestant's.
    pub fn against(&self, contestant: &str) -> Figure {
        self.against_first(contestant, |speed| speed.contestant == contestant)
    }

    pub fn against_the_fastest_generator(&self) -> Figure {
        self.against_first("the fastest other generator", |speed| speed.role == Role::Generator)
    }

    fn against_first(&self, rival: &str, is_rival: impl Fn(&&Speed) -> bool) -> Figure {
        let speed = self.results.iter().find(is_rival).expect("a ratio names a contestant");
        let measure = format!("{}, against {rival}", self.title);
        Figure::new(measure, speed.ll1gen_ratio, Unit::Times)
    }
}
