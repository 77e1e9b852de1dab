//! What a build script tells Cargo. Cargo obeys any line that starts with `cargo:`, so no text of
//! the user's may start one.

use std::fs::{self, File};
use std::path::Path;
use std::{env, io};

pub(crate) fn warn(text: &str) {
    for line in text.split(['\n', '\r']) {
        println!("cargo::warning={line}");
    }
}

/// Cargo watches a folder with all that is in it, so it also sees grammars come and go.
pub(crate) fn rerun_if_changed(path: &Path) {
    println!("cargo::rerun-if-changed={}", watchable(path));
}

/// Has Cargo run the script again if this file, which the script wrote, is deleted or changed.
pub(crate) fn rerun_if_lost(output: &Path) {
    rerun_if_changed(output);
    // If this fails, the script runs once more than it needs to.
    let _ = date_back(output);
}

/// Cargo takes a file for changed if it is younger than the script's start, which it notes beside
/// `OUT_DIR`.
fn date_back(output: &Path) -> io::Result<()> {
    let out_dir = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    let note = Path::new(&out_dir).with_file_name("invoked.timestamp");
    let start = fs::metadata(note)?.modified()?;
    if fs::metadata(output)?.modified()? > start {
        File::options().write(true).open(output)?.set_modified(start)?;
    }
    Ok(())
}

/// The path, or the nearest folder above it whose name survives as one trimmed line of UTF-8.
fn watchable(path: &Path) -> &str {
    let fits = |text: &&str| {
        !text.is_empty() && !text.contains(['\n', '\r']) && !text.ends_with(char::is_whitespace)
    };
    path.ancestors().filter_map(Path::to_str).find(fits).unwrap_or(".")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_that_would_break_the_line_is_watched_through_its_folder() {
        let watch = |path| watchable(Path::new(path));
        assert_eq!(watch("src/é t/g.ll1"), "src/é t/g.ll1");
        assert_eq!(watch("src/a\ncargo::rustc-cfg=x/g.ll1"), "src");
        assert_eq!(watch("src/trailing "), "src");
        assert_eq!(watch("a\rb.ll1"), ".");
    }
}
