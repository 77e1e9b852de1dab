//! Writes that happen whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Replaces the file whole or not at all, and creates the folders above it.
pub fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    Staged::new(path, contents)?.commit()
}

/// A write of which all that is likely to fail has been done.
pub(super) enum Staged<'a> {
    File(tempfile::NamedTempFile, PathBuf),
    /// A device or a pipe has nothing to keep whole, and a rename would destroy it.
    Device(&'a Path, &'a [u8]),
}

/// Fails if no file can stand at `path`, or the one there is read-only.
pub(super) fn check_writable(path: &Path) -> io::Result<()> {
    let name = path.file_name().map(|name| name.as_encoded_bytes());
    if path.is_dir() || !name.is_some_and(|it| path.as_os_str().as_encoded_bytes().ends_with(it)) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if fs::metadata(path).is_ok_and(|old| old.is_file() && old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    Ok(())
}

impl<'a> Staged<'a> {
    pub(super) fn new(path: &'a Path, contents: &'a [u8]) -> io::Result<Self> {
        check_writable(path)?;
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self::Device(path, contents));
        }
        let path = follow_links(path)?;
        fs::create_dir_all(folder_of(&path))?;
        // `File::create_new` gives the usual permissions, where `tempfile` would give private ones.
        let mut draft = tempfile::Builder::new()
            .prefix(".ll1gen")
            .make_in(folder_of(&path), |path| fs::File::create_new(path))?;
        draft.as_file_mut().write_all(contents)?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        // Some file systems report a full disk only now.
        draft.as_file().sync_data()?;
        Ok(Self::File(draft, path))
    }

    pub(super) fn commit(self) -> io::Result<()> {
        match self {
            Self::File(draft, path) => Ok(draft.persist(path).map(drop)?),
            Self::Device(path, contents) => fs::write(path, contents),
        }
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that `path` stands for, which need not exist yet. Replacing it keeps the links to it.
pub(crate) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            return Ok(path);
        };
        path.set_file_name(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
