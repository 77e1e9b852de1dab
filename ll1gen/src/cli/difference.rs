//! How a stale file differs from what it should hold.

use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};
use similar::TextDiff;

use super::{Console, Fallible};

/// A new rule renumbers whole tables, and nobody reads that in a CI log.
const MAX_LINES: usize = 200;

pub(super) fn print_difference(
    name: &str,
    change: &str,
    old: &str,
    new: &str,
    console: &mut Console,
) -> Fallible {
    // Past the timeout the difference is still right, but no longer the shortest.
    let difference = TextDiff::configure()
        .timeout(Duration::from_secs(2))
        .diff_lines(old, new)
        .unified_diff()
        .context_radius(2)
        .header(name, &format!("{name} ({change})"))
        .to_string();
    let mut lines = difference.lines();
    for line in lines.by_ref().take(MAX_LINES) {
        let style = console.style(match line.chars().next() {
            Some('-') => AnsiColor::Red.on_default(),
            Some('+') => AnsiColor::Green.on_default(),
            Some('@') => AnsiColor::Cyan.on_default(),
            _ => Style::new(),
        });
        console.println(format_args!("{style}{line}{style:#}"))?;
    }
    match lines.count() {
        0 => Ok(()),
        more => console.println(format_args!("... and {more} more lines")),
    }
}
