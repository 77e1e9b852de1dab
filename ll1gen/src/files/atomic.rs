//! Writes that happen whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Replaces the file whole or not at all, and creates the folders above it.
pub fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe has nothing to keep whole, and a rename would destroy it.
        return fs::write(path, contents);
    }
    let permissions = old.map(|old| old.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }

    let path = follow_links(path)?;
    let folder = match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    };
    fs::create_dir_all(folder)?;
    // `File::create_new` gives the usual permissions, where `tempfile` would give private ones.
    let mut draft = tempfile::Builder::new()
        .prefix(".ll1gen")
        .make_in(folder, |path| fs::File::create_new(path))?;
    draft.as_file_mut().write_all(contents)?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    // Some file systems report a full disk only now.
    draft.as_file().sync_data()?;
    draft.persist(path)?;
    Ok(())
}

/// The file that `path` stands for, which need not exist yet. Replacing it keeps the links to it.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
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
