//! A line on the terminal for work that takes more than a second.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use ll1gen_workbench::Progress;

const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);

/// What the work said last.
struct Meter(Mutex<String>);

impl Progress for Meter {
    fn report(&self, task: &str, steps: usize, limit: usize) {
        if let Ok(mut status) = self.0.lock() {
            let percent = steps / limit.div_ceil(100).max(1);
            *status = format!("{task}, {percent}% of the step limit used");
        }
    }
}

/// Runs `work`, which must not print.
pub(super) fn with_progress<T>(task: &str, work: impl FnOnce(&dyn Progress) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(&());
    }
    let meter = &Meter(Mutex::new(task.to_owned()));
    std::thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let (start, mut widest) = (Instant::now(), 0);
            let mut wait = PATIENCE;
            // Progress that cannot be shown is not worth failing for.
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let Ok(status) = meter.0.lock() else { break };
                let line = format!("{} s: {status}", start.elapsed().as_secs());
                (widest, wait) = (widest.max(line.len()), REFRESH);
                let _ = write!(io::stderr(), "\r{line:widest$}");
            }
            if widest > 0 {
                let _ = write!(io::stderr(), "\r{:widest$}\r", "");
            }
        });
        work(meter)
    })
}
