//! Bounds on work that can explode. They count steps, so they fall in the same place everywhere.

use std::fmt;

/// For a parser that runs a table.
pub const PARSING_STEPS: usize = 50_000_000;

/// Hears how long work is getting on.
pub trait Progress {
    fn report(&self, task: &str, steps: usize, limit: usize);
}

/// Nobody listens.
impl Progress for () {
    fn report(&self, _: &str, _: usize, _: usize) {}
}

/// Work stopped here. Prints as "the limit of 1,000 steps".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub amount: usize,
    pub unit: &'static str,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = super::format::counted(self.amount, self.unit);
        write!(f, "the limit of {amount}")
    }
}

pub struct Budget<'a> {
    task: &'static str,
    spent: usize,
    limit: usize,
    next_report: usize,
    progress: &'a dyn Progress,
}

impl<'a> Budget<'a> {
    const STEPS_BETWEEN_REPORTS: usize = 1 << 14;

    pub fn new(task: &'static str, limit: usize, progress: &'a dyn Progress) -> Self {
        Self { task, spent: 0, limit, next_report: 0, progress }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > self.limit {
            return Err(Limit { amount: self.limit, unit: "step" });
        }
        if self.spent >= self.next_report {
            self.next_report = self.spent + Self::STEPS_BETWEEN_REPORTS;
            self.progress.report(self.task, self.spent, self.limit);
        }
        Ok(())
    }
}
