//! Why a build failed.

use std::path::Path;
use std::{fmt, io};

use ll1gen::files::shown;

/// Everything that went wrong in one [`Builder::run`](crate::Builder::run), in rustc's style.
///
/// `Debug` prints the same as `Display`, so that `?` in `main` and `unwrap` read well.
pub struct Error {
    text: String,
}

impl Error {
    pub(crate) fn rendered(text: &str) -> Self {
        Self { text: text.trim_end().to_owned() }
    }

    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self::rendered(&format!("error: {message}"))
    }

    pub(crate) fn io(verb: &str, path: &Path, error: &io::Error) -> Self {
        Self::new(format_args!("cannot {verb} `{}`: {error}", shown(path)))
    }

    pub(crate) fn and(self, next: Self) -> Self {
        Self::rendered(&format!("{self}\n\n{next}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
