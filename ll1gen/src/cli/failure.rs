//! The ways a command ends, and their exit statuses.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::files;

pub(super) type Fallible<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub(super) enum Failure {
    /// The grammar or input is rejected, or a file is stale. The command has said why.
    Rejected,
    /// Wrong usage or I/O, with the line that says so.
    Trouble(String),
    /// Wrong usage or I/O that the command has reported already.
    Reported,
    /// Nobody reads the output any more.
    ClosedPipe,
}

impl Failure {
    pub fn usage(message: impl Display) -> Self {
        Self::Trouble(message.to_string())
    }

    /// "cannot `verb` `path`: `error`"
    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::ClosedPipe;
        }
        Self::Trouble(format!("cannot {verb} `{}`: {error}", files::shown(path)))
    }

    /// A failed write to standard output.
    pub fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Trouble(format!("cannot write to standard output: {error}")),
        }
    }

    /// Ends a command whose verdict is "no" once `printed` has said so. A closed pipe must not
    /// turn that into a success.
    pub fn rejected_after(printed: Fallible) -> Self {
        match printed {
            Err(trouble @ Self::Trouble(_)) => trouble,
            _ => Self::Rejected,
        }
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Rejected => 1,
            Self::Trouble(_) | Self::Reported => 2,
        }
    }
}
