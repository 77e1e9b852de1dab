//! Standard output for results, standard error for diagnostics.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};

use super::{Failure, Fallible};
use ll1gen_grammar::diagnostic::{Diagnostic, Source, render_all};

pub(super) struct Console {
    out: BufWriter<Box<dyn Write>>,
    out_in_colour: bool,
    errors_in_colour: bool,
}

impl Console {
    pub fn new() -> Self {
        let out_in_colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        // A plain stream is not filtered, since escapes in the user's own text must survive.
        let out: Box<dyn Write> = if out_in_colour {
            Box::new(AutoStream::always(io::stdout()))
        } else {
            Box::new(io::stdout())
        };
        Self {
            out: BufWriter::new(out),
            out_in_colour,
            errors_in_colour: AutoStream::choice(&io::stderr()) != ColorChoice::Never,
        }
    }

    /// The columns that output should fit: `COLUMNS`, else the terminal's. A pipe has no limit.
    pub fn width(&self) -> Option<usize> {
        let asked = std::env::var("COLUMNS").ok();
        asked
            .and_then(|columns| columns.parse().ok())
            .filter(|&columns| columns > 0)
            .or_else(|| Some(terminal_size::terminal_size_of(io::stdout())?.0.0.into()))
    }

    /// `style` if standard output takes colour, else none. Use as `{style}text{style:#}`.
    pub fn style(&self, style: Style) -> Style {
        if self.out_in_colour { style } else { Style::new() }
    }

    pub fn print(&mut self, text: impl Display) -> Fallible {
        write!(self.out, "{text}").map_err(Failure::output)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Fallible {
        self.out.write_all(bytes).map_err(Failure::output)
    }

    pub fn println(&mut self, text: impl Display) -> Fallible {
        writeln!(self.out, "{text}").map_err(Failure::output)
    }

    /// Writes a line to standard error, after whatever was printed so far.
    pub fn eprintln(&mut self, text: impl Display) {
        // What cannot be flushed stays in the buffer, and `finish` reports it.
        let _ = self.out.flush();
        let text = format!("{text}\n");
        // A failure to report has nowhere to go.
        let _ = if self.errors_in_colour {
            AutoStream::always(io::stderr()).write_all(text.as_bytes())
        } else {
            io::stderr().write_all(text.as_bytes())
        };
    }

    pub fn diagnostics(&mut self, source: &Source, diagnostics: &[Diagnostic]) {
        let rendered = render_all(diagnostics, source, self.errors_in_colour);
        if let Some(lines) = rendered.strip_suffix('\n') {
            self.eprintln(lines);
        }
    }

    /// Writes `error: message` to standard error.
    pub fn error(&mut self, message: impl Display) {
        self.headed("error", AnsiColor::BrightRed, message);
    }

    /// Writes `note: message` to standard error.
    pub fn note(&mut self, message: impl Display) {
        self.headed("note", AnsiColor::BrightGreen, message);
    }

    fn headed(&mut self, heading: &str, colour: AnsiColor, message: impl Display) {
        let style = if self.errors_in_colour { colour.on_default().bold() } else { Style::new() };
        self.eprintln(format_args!("{style}{heading}{style:#}: {message}"));
    }

    /// For a command with more files to see to: reports the failure now, and keeps the worst.
    pub fn carry_on(&mut self, verdict: &mut Fallible, mut failure: Failure) {
        if let Failure::Trouble(message) = failure {
            self.error(message);
            failure = Failure::Reported;
        }
        if !verdict.as_ref().is_err_and(|old| old.exit_status() >= failure.exit_status()) {
            *verdict = Err(failure);
        }
    }

    pub fn finish(mut self, result: Fallible) -> ExitCode {
        let flushed = self.out.flush().map_err(Failure::output);
        let failure = match result {
            Ok(()) => flushed.err(),
            Err(Failure::Rejected) => Some(Failure::rejected_after(flushed)),
            Err(failure) => Some(failure),
        };
        if let Some(Failure::Trouble(message)) = &failure {
            self.error(message);
        }
        ExitCode::from(failure.map_or(0, |failure| failure.exit_status()))
    }
}
