//! Names for files that still hold after a project has moved.
//!
//! With the package in `/a/calc` and the ledger in `/a/target/out`, `/a/target/out/g.rs` is
//! `ledger/g.rs`, and `/a/shared/g.ll1` is `package/../shared/g.ll1`.

use std::iter;
use std::path::{Component, Path, PathBuf};

use ll1gen::files::identity;

const LEDGER: &str = "ledger";
const PACKAGE: &str = "package";

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place(PathBuf);

impl Place {
    pub fn text(&self) -> String {
        self.0.to_string_lossy().into_owned()
    }

    /// The folders that hold it within the ledger's, innermost first; `None` if it lies elsewhere.
    pub fn folders_in_ledger(&self) -> Option<impl Iterator<Item = Self>> {
        let stays_below = self.0.components().all(|part| part != Component::ParentDir);
        let folders = self.0.ancestors().skip(1).take_while(|folder| *folder != Path::new(LEDGER));
        (self.0.starts_with(LEDGER) && stays_below)
            .then(|| folders.map(|folder| Self(folder.to_owned())))
    }
}

/// The two folders that places start at. They may move apart.
pub(crate) struct Anchors {
    ledger: PathBuf,
    package: PathBuf,
    /// `package` without links, which is where a `..` starts.
    real_package: PathBuf,
}

impl Anchors {
    pub fn new(ledger: &Path, package: &Path) -> Self {
        Self {
            ledger: absolute(ledger),
            package: absolute(package),
            real_package: identity(package),
        }
    }

    pub fn place(&self, path: &Path) -> Place {
        let path = absolute(path);
        for (name, folder) in [(LEDGER, &self.ledger), (PACKAGE, &self.package)] {
            if let Ok(below) = path.strip_prefix(folder) {
                return Place(Path::new(name).join(below));
            }
        }
        let mut above = self.real_package.ancestors().enumerate();
        let way = above.find_map(|(levels, folder)| {
            let up = iter::once(PACKAGE).chain(iter::repeat_n("..", levels));
            Some(PathBuf::from_iter(up).join(path.strip_prefix(folder).ok()?))
        });
        // No way leads to another drive.
        Place(way.unwrap_or(path))
    }

    /// From [`Place::text`], or from an absolute path.
    pub fn read(&self, text: &str) -> Place {
        match Path::new(text) {
            path if path.is_absolute() => self.place(path),
            path => Place(path.to_owned()),
        }
    }

    pub fn path(&self, Place(place): &Place) -> PathBuf {
        match (place.strip_prefix(LEDGER), place.strip_prefix(PACKAGE)) {
            (Ok(below), _) => self.ledger.join(below),
            (_, Ok(below)) => self.package.join(below),
            _ => place.clone(),
        }
    }
}

pub(crate) fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}
