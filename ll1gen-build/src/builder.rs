//! The options, and one run over the grammars that they choose.

use std::collections::BTreeMap;
use std::env;
use std::fs::File;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ll1gen::Severity;
use ll1gen::files::{self, shown};

use crate::ledger::Ledger;
use crate::place::absolute;
use crate::{Error, directives};

/// The grammar of each output, over all the `Builder`s of this process. Holding the lock also keeps
/// two threads out of one ledger.
static CLAIMED: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());

/// Generates parsers, with options. Relative paths start at the package's folder.
///
/// ```no_run
/// fn main() -> Result<(), ll1gen_build::Error> {
///     ll1gen_build::Builder::new()
///         .source_dir("grammars")
///         .deny_warnings(true)
///         .run()
/// }
/// ```
///
/// A build script may run several builders.
#[derive(Clone, Debug, Default)]
#[must_use = "a builder does nothing until it is run"]
pub struct Builder {
    source_dir: Option<PathBuf>,
    files: Vec<PathBuf>,
    out_dir: Option<PathBuf>,
    deny_warnings: bool,
    omit_rerun_lines: bool,
}

impl Builder {
    /// A builder that does what [`generate`](crate::generate) does.
    pub fn new() -> Self {
        Self::default()
    }

    /// Generates every `.ll1` file below this folder, instead of `src`.
    pub fn source_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.source_dir = Some(folder.as_ref().to_owned());
        self
    }

    /// Adds one grammar. `src` is then not searched, unless [`source_dir`](Self::source_dir) names it.
    ///
    /// The output has the grammar's path below the source folder, or just its name if it lies
    /// elsewhere.
    pub fn file(mut self, grammar: impl AsRef<Path>) -> Self {
        self.files.push(grammar.as_ref().to_owned());
        self
    }

    /// Writes the parsers below this folder, instead of `OUT_DIR`. A file that ll1gen did not
    /// generate is never overwritten or removed, and a parser that is deleted is written again.
    pub fn out_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.out_dir = Some(folder.as_ref().to_owned());
        self
    }

    /// Whether a grammar's warnings fail the build. By default they do not.
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.deny_warnings = deny;
        self
    }

    /// Whether to tell Cargo which files to watch. By default it is told.
    ///
    /// One `rerun-if-changed` line switches off Cargo's default, which is to rerun the script after
    /// any change in the package. Pass `false` if other work of the script, such as compiling C,
    /// relies on that. Cargo then misses a change to a grammar outside the package, and may miss a
    /// deleted file.
    pub fn emit_rerun_if_changed(mut self, emit: bool) -> Self {
        self.omit_rerun_lines = !emit;
        self
    }

    /// Generates the parsers, and tells Cargo the warnings and what to watch.
    ///
    /// # Errors
    ///
    /// If a grammar is rejected, or a file cannot be read or written. The other grammars are still
    /// generated, and the error reports on all of them.
    pub fn run(&self) -> Result<(), Error> {
        let cargo_out_dir = env::var_os("OUT_DIR").map(PathBuf::from);
        let out_dir = self.out_dir.as_ref().or(cargo_out_dir.as_ref()).ok_or_else(|| {
            Error::new("`OUT_DIR` is not set; call this from `build.rs`, or set `out_dir`")
        })?;
        let mut claimed = CLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
        let mut grammar_of = BTreeMap::new();
        for grammar in self.grammars()? {
            let output = out_dir.join(self.output_name(&grammar)?);
            claim(&mut claimed, &grammar, &output)?;
            grammar_of.insert(output, grammar);
        }

        let mut ledger = match (&cargo_out_dir, env::var_os("CARGO_MANIFEST_DIR")) {
            (Some(folder), Some(package)) => Ledger::open(folder, package.as_ref()),
            (Some(folder), None) => Ledger::open(folder, folder),
            // Outside a build script, only the outputs' folder is the same in every run.
            (None, _) => Ledger::open(out_dir, out_dir),
        };
        // Before writing, since a file system may take `Calc.rs` and `calc.rs` for one file.
        let mut results = vec![ledger.remove_leftovers(grammar_of.keys())];
        for (output, grammar) in &grammar_of {
            let result = self.generate(grammar, output, &mut ledger);
            if result.is_ok() && self.out_dir.is_some() && !self.omit_rerun_lines {
                directives::rerun_if_lost(output);
            }
            results.push(result);
        }
        results.push(ledger.save());
        let errors = results.into_iter().filter_map(Result::err);
        errors.reduce(Error::and).map_or(Ok(()), Err)
    }

    fn source_root(&self) -> &Path {
        self.source_dir.as_deref().unwrap_or(Path::new("src"))
    }

    fn watch(&self, path: &Path) {
        if !self.omit_rerun_lines {
            directives::rerun_if_changed(path);
        }
    }

    /// Finds the grammars, and has Cargo watch them.
    fn grammars(&self) -> Result<Vec<PathBuf>, Error> {
        let mut grammars = self.files.clone();
        for file in &self.files {
            self.watch(file);
        }
        if self.files.is_empty() || self.source_dir.is_some() {
            let root = self.source_root();
            self.watch(root);
            let found = files::find_grammars(root);
            let found = found.map_err(|(folder, error)| Error::io("read", &folder, &error))?;
            grammars.extend(files::without_parts(found, &self.files));
            if grammars.is_empty() {
                directives::warn(&format!("there is no `.ll1` file below `{}`", shown(root)));
            }
        }
        Ok(grammars)
    }

    fn output_name(&self, grammar: &Path) -> Result<PathBuf, Error> {
        let path = absolute(grammar);
        let below = path.strip_prefix(absolute(self.source_root())).ok();
        let stays_below = |below: &&Path| {
            below.file_name().is_some()
                && below.components().all(|part| part != Component::ParentDir)
        };
        match below.filter(stays_below).or(grammar.file_name().map(Path::new)) {
            Some(name) => Ok(name.with_extension("rs")),
            None => Err(Error::new(format_args!("`{}` is not a file", shown(grammar)))),
        }
    }

    fn generate(&self, grammar: &Path, output: &Path, ledger: &mut Ledger) -> Result<(), Error> {
        let bytes = File::open(grammar)
            .and_then(files::read_grammar)
            .map_err(|error| Error::io("read", grammar, &error))?;
        let mut whole = files::Whole::new(grammar, &bytes);
        whole.included.iter().for_each(|file| self.watch(file));
        let bytes = std::mem::take(&mut whole.bytes);
        if ledger.is_fresh(grammar, &bytes, output) {
            return Ok(());
        }
        let generated = whole.generate();
        let rejected = || Error::rendered(&generated.render_diagnostics());
        let code = generated.code().ok_or_else(rejected)?;
        let mut warnings =
            generated.diagnostics().filter(|said| said.severity() == Severity::Warning).peekable();
        let quiet = warnings.peek().is_none();
        if self.deny_warnings && !quiet {
            let name = shown(grammar);
            let why = Error::new(format_args!("`{name}` has warnings, and `deny_warnings` is set"));
            return Err(rejected().and(why));
        }
        for warning in warnings {
            directives::warn(&warning.to_string());
        }
        files::write_parser(output, code).map_err(|error| Error::io("write", output, &error))?;
        ledger.record(grammar, output, quiet.then_some((&bytes, code.as_bytes())));
        Ok(())
    }
}

/// Refuses to let one grammar's parser replace another's.
fn claim(
    claimed: &mut BTreeMap<PathBuf, PathBuf>,
    grammar: &Path,
    output: &Path,
) -> Result<(), Error> {
    let is_another = |other: &PathBuf| {
        other.exists() && other.canonicalize().ok() != grammar.canonicalize().ok()
    };
    let output = absolute(output);
    if let Some(other) = claimed.get(&output).filter(|other| is_another(other)) {
        return Err(Error::new(format_args!(
            "`{}` and `{}` would both become `{}`; rename one, or give it another `out_dir`",
            shown(other),
            shown(grammar),
            shown(&output)
        )));
    }
    claimed.insert(output, grammar.to_owned());
    Ok(())
}
