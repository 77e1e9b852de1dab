//! The grammars below a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

use ll1gen_grammar::ordered::Sort;

/// Every `.ll1` file below `root`, in order. Hidden names, such as an editor's lock files, and
/// Cargo's target folders are left out. An error comes with the folder that cannot be read.
pub fn find_grammars(root: &Path) -> Result<Vec<PathBuf>, (PathBuf, io::Error)> {
    let mut grammars = Vec::new();
    // Each folder comes with the real paths of those above it, to see a link that leads back.
    let mut pending = vec![(root.to_owned(), Vec::new())];
    while let Some((folder, mut above)) = pending.pop() {
        let blame = |error| (folder.clone(), error);
        let real = fs::canonicalize(&folder).map_err(blame)?;
        if above.contains(&real) {
            continue;
        }
        above.push(real);
        for entry in fs::read_dir(&folder).map_err(blame)? {
            let entry = entry.map_err(blame)?;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if !path.is_dir() {
                grammars.extend((path.extension() == Some("ll1".as_ref())).then_some(path));
            } else if !path.join("CACHEDIR.TAG").exists() {
                pending.push((path, above.clone()));
            }
        }
    }
    grammars.order();
    Ok(grammars)
}
