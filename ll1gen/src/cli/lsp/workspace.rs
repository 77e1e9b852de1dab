//! The open files, and which grammars each belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{self as lsp, Uri};

use super::program::{Encoding, Program};
use crate::files::includes::read_file;
use crate::files::{find_grammars, identity};
use ll1gen_syntax::{Loader, with_includes};

/// Cheap to clone, for the analysis.
#[derive(Clone, Default)]
pub struct Workspace {
    pub encoding: Encoding,
    documents: BTreeMap<PathBuf, Document>,
    /// The files near the open ones that include others.
    includers: BTreeSet<PathBuf>,
    last_edited: Option<PathBuf>,
}

#[derive(Clone)]
pub struct Document {
    /// As the client spells it.
    uri: String,
    pub version: i32,
    pub text: Arc<String>,
}

/// One for each file. What is no file stands for itself.
pub fn path_of(uri: &Uri) -> PathBuf {
    if !uri.as_str().starts_with("file:") {
        return uri.as_str().into();
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    identity(Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

impl Workspace {
    pub fn document(&self, path: &Path) -> Option<&Document> {
        self.documents.get(path)
    }

    pub fn open_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.documents.keys()
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        let escaped = |byte: u8| match byte {
            b'\\' if cfg!(windows) => "/".to_owned(),
            _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => {
                char::from(byte).into()
            }
            _ => format!("%{byte:02X}"),
        };
        let plain = || {
            String::from_iter(
                path.to_string_lossy().trim_start_matches(r"\\?\").bytes().map(escaped),
            )
        };
        let made = || format!("file:///{}", plain().trim_start_matches('/'));
        self.document(path).map_or_else(made, |it| it.uri.clone()).parse().ok()
    }

    pub fn open(&mut self, params: lsp::DidOpenTextDocumentParams) {
        let lsp::TextDocumentItem { uri, version, text, .. } = params.text_document;
        self.last_edited = Some(path_of(&uri));
        self.documents.insert(
            path_of(&uri),
            Document { uri: uri.as_str().to_owned(), version, text: text.into() },
        );
        self.look_around();
    }

    pub fn change(&mut self, params: lsp::DidChangeTextDocumentParams) {
        let path = path_of(&params.text_document.uri);
        let Some(document) = self.documents.get_mut(&path) else { return };
        (document.version, self.last_edited) = (params.text_document.version, Some(path));
        let text = Arc::make_mut(&mut document.text);
        for change in params.content_changes {
            let ends =
                change.range.map(|it| [it.start, it.end].map(|it| self.encoding.offset(text, it)));
            text.replace_range(
                ends.map_or(0..text.len(), |[start, end]| start.min(end)..end.max(start)),
                &change.text,
            );
        }
    }

    pub fn close(&mut self, params: &lsp::DidCloseTextDocumentParams) {
        self.documents.remove(&path_of(&params.text_document.uri));
        self.look_around();
    }

    /// In a file's package; with none, in its folder and in the one above.
    pub fn look_around(&mut self) {
        let mut near = BTreeSet::new();
        let files = self.documents.keys().filter(|it| it.is_absolute());
        for folder in BTreeSet::from_iter(files.filter_map(|it| it.parent())) {
            match folder.ancestors().find(|it| it.join("Cargo.toml").is_file()) {
                Some(package) => near.extend(find_grammars(package).unwrap_or_default()),
                None => {
                    let entries =
                        folder.ancestors().take(2).flat_map(std::fs::read_dir).flatten().flatten();
                    near.extend(
                        entries
                            .map(|it| it.path())
                            .filter(|it| it.extension() == Some("ll1".as_ref())),
                    );
                }
            }
        }
        let includes = |it: &&PathBuf| {
            read_file(it)
                .is_ok_and(|it| ll1gen_grammar::diagnostic::decode(&it).text.contains("%include"))
        };
        self.includers = near.iter().filter(includes).map(|it| identity(it)).collect();
    }

    fn bytes(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.document(path) {
            // A blank of the same length, so that the columns are the client's.
            Some(Document { text, .. }) if text.starts_with('\u{FEFF}') => {
                Ok(text.replacen('\u{FEFF}', "\u{2060}", 1).into())
            }
            Some(Document { text, .. }) => Ok(text.as_bytes().to_vec()),
            None => read_file(path),
        }
    }

    fn program(&self, root: &Path) -> Option<Program> {
        let mut load = |path: &Path| self.bytes(&identity(path));
        let decoded =
            with_includes(root, &self.bytes(root).ok()?, Loader { load: &mut load, identity });
        Some(Program::new(root, decoded, self.encoding))
    }

    /// Each grammar that has the file. One that others include is no grammar by itself.
    pub fn programs_with(&self, path: &Path) -> Vec<Program> {
        let open = self.documents.iter().filter(|it| it.1.text.contains("%include")).map(|it| it.0);
        let roots =
            BTreeSet::from_iter(open.chain(&self.includers).map(PathBuf::as_path).chain([path]));
        let all = Vec::from_iter(
            roots.into_iter().filter_map(|it| self.program(it)).filter(|it| it.has(path)),
        );
        let is_part =
            |part: &Program| all.iter().any(|it| it.has(&part.root) && !part.has(&it.root));
        let are_parts = Vec::from_iter(all.iter().map(is_part));
        all.into_iter().zip(are_parts).filter(|it| !it.1).map(|it| it.0).collect()
    }

    /// Those of all the open files, and first those of the last edit.
    pub fn programs(&self) -> Vec<Program> {
        let mut paths = Vec::from_iter(self.documents.keys());
        paths.sort_by_key(|&it| Some(it) != self.last_edited.as_ref());
        let mut seen = BTreeSet::new();
        paths
            .into_iter()
            .flat_map(|it| self.programs_with(it))
            .filter(|it| seen.insert(it.root.clone()))
            .collect()
    }
}
