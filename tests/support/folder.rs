//! Temporary folders to run the command in.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Output, command, run};

/// A temporary folder outside the repository, removed when dropped.
pub struct Folder(tempfile::TempDir);

impl Default for Folder {
    fn default() -> Self {
        Self::new()
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::TempDir::with_prefix("ll1gen-test-").expect("a temporary folder"))
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.root().join(file)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, file: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(file);
        fs::create_dir_all(path.parent().expect("a file has a folder")).expect("a new folder");
        fs::write(path, contents).expect("a new file");
        self
    }

    #[track_caller]
    pub fn read(&self, file: &str) -> String {
        match fs::read_to_string(self.path(file)) {
            Ok(text) => text,
            Err(error) => panic!("cannot read {file}: {error}"),
        }
    }

    pub fn remove(&self, file: &str) {
        fs::remove_file(self.path(file)).expect("the file exists");
    }

    /// Runs `ll1gen` in this folder.
    pub fn ll1gen(&self, args: &[&str]) -> Output {
        run(command().current_dir(self.root()).args(args))
    }
}
