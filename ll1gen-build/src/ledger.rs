//! The record of what earlier runs generated. It says which outputs need no work, and which are
//! left over. Nothing that it does not list is ever removed.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

use ll1gen::files;

use crate::Error;
use crate::place::{Anchors, Place};

/// The one character that no path holds.
const SEPARATOR: &str = "\0";

pub(crate) struct Ledger {
    file: PathBuf,
    anchors: Anchors,
    /// Stands for the running build script, and so for its options and the generator's version.
    script: Option<String>,
    /// By output.
    entries: BTreeMap<Place, Entry>,
    saved: String,
}

struct Entry {
    grammar: Place,
    script: String,
    /// Of the grammar and the code. Empty if there were warnings, which must be given again.
    fingerprint: String,
}

impl Ledger {
    /// Every `Builder` of a build script shares the ledger in `folder`.
    pub fn open(folder: &Path, package: &Path) -> Self {
        let (file, anchors) = (folder.join(".ll1gen-ledger"), Anchors::new(folder, package));
        let saved = fs::read_to_string(&file).unwrap_or_default();
        let fields: Vec<&str> = saved.split(SEPARATOR).collect();
        let entries = fields.as_chunks().0.iter().map(|&[output, grammar, script, fingerprint]| {
            let entry = Entry {
                grammar: anchors.read(grammar),
                script: script.to_owned(),
                fingerprint: fingerprint.to_owned(),
            };
            (anchors.read(output), entry)
        });
        Self { script: script_fingerprint(), entries: entries.collect(), file, anchors, saved }
    }

    /// Whether this very script made what `output` holds from these bytes, with nothing to say.
    pub fn is_fresh(&self, grammar: &Path, bytes: &[u8], output: &Path) -> bool {
        self.entries.get(&self.anchors.place(output)).is_some_and(|entry| {
            Some(&entry.script) == self.script.as_ref()
                && entry.grammar == self.anchors.place(grammar)
                && fs::read(output)
                    .is_ok_and(|code| entry.fingerprint == fingerprint((bytes, code)))
        })
    }

    /// Without `reusable`, the grammar's bytes and the code, the next run generates it again.
    pub fn record(&mut self, grammar: &Path, output: &Path, reusable: Option<(&[u8], &[u8])>) {
        let entry = Entry {
            grammar: self.anchors.place(grammar),
            script: self.script.clone().unwrap_or_default(),
            fingerprint: reusable.map(fingerprint).unwrap_or_default(),
        };
        self.entries.insert(self.anchors.place(output), entry);
    }

    /// Removes each output, other than `wanted`, whose grammar is gone. After a change to the
    /// script, its options may no longer cover a grammar, so the ledger's own folder is also
    /// cleared of the old script's outputs; a later `Builder` that wants one writes it again.
    pub fn remove_leftovers<'a>(
        &mut self,
        wanted: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<(), Error> {
        let wanted: Vec<_> = wanted.map(|output| self.anchors.place(output)).collect();
        let is_leftover = |(output, entry): &(&Place, &Entry)| {
            let outdated = self.script.as_ref().is_some_and(|script| *script != entry.script);
            !wanted.contains(output)
                && (!self.anchors.path(&entry.grammar).exists()
                    || outdated && output.folders_in_ledger().is_some())
        };
        let leftovers = self.entries.iter().filter(is_leftover);
        for output in leftovers.map(|(output, _)| output.clone()).collect::<Vec<_>>() {
            let path = self.anchors.path(&output);
            files::remove_parser(&path).map_err(|error| Error::io("remove", &path, &error))?;
            self.entries.remove(&output);
            for folder in output.folders_in_ledger().into_iter().flatten() {
                // This fails, rightly, unless the folder is empty.
                let _ = fs::remove_dir(self.anchors.path(&folder));
            }
        }
        Ok(())
    }

    pub fn save(self) -> Result<(), Error> {
        let fields = self.entries.iter().flat_map(|(output, entry)| {
            [output.text(), entry.grammar.text(), entry.script.clone(), entry.fingerprint.clone()]
        });
        let text = fields.collect::<Vec<_>>().join(SEPARATOR);
        if text == self.saved {
            return Ok(());
        }
        files::write_atomically(&self.file, text.as_bytes())
            .map_err(|error| Error::io("write", &self.file, &error))
    }
}

fn script_fingerprint() -> Option<String> {
    let script = fs::metadata(env::current_exe().ok()?).ok()?;
    Some(fingerprint((script.len(), script.modified().ok()?, env!("CARGO_PKG_VERSION"))))
}

fn fingerprint(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}
