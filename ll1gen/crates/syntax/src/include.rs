//! Puts the text of each included file below its `%include`, so that later passes see one text.

use std::io;
use std::path::{Path, PathBuf};

use crate::messages::syntax::cannot_include;
use crate::tree::Include;
use ll1gen_grammar::diagnostic::file::past_limit;
use ll1gen_grammar::diagnostic::{Diagnostic, Source, Span, Stretch};

const MAX_FILES: usize = 200;

/// How to get at other files.
pub struct Loader<'a> {
    pub load: &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    /// The same for all paths of one file.
    pub identity: fn(&Path) -> PathBuf,
}

struct Splicer<'a> {
    loader: Loader<'a>,
    seen: Vec<PathBuf>,
    bytes: usize,
    text: String,
    lines: usize,
    stretches: Vec<Stretch>,
    diagnostics: Vec<Diagnostic>,
}

/// Decodes a grammar and all that it includes. A file that is named again is left out.
pub fn with_includes(path: &Path, bytes: &[u8], loader: Loader<'_>) -> (Source, Vec<Diagnostic>) {
    let (source, diagnostics) = Source::decode(path.to_string_lossy(), bytes);
    if !source.text.contains("%include") {
        return (source, diagnostics);
    }
    let mut splicer = Splicer {
        seen: vec![(loader.identity)(path)],
        loader,
        bytes: bytes.len(),
        text: String::new(),
        lines: 0,
        stretches: Vec::new(),
        diagnostics: Vec::new(),
    };
    splicer.splice(path, None, &source, diagnostics);
    let mut whole = source.with_text(&splicer.text);
    whole.stretches = splicer.stretches;
    (whole, splicer.diagnostics)
}

fn includes(text: &str) -> Vec<Include> {
    let parsed = text.contains("%include").then(|| crate::on_large_stack(|| crate::parse(text).0));
    parsed.flatten().map_or(Vec::new(), |file| file.includes)
}

impl Splicer<'_> {
    fn splice(
        &mut self,
        path: &Path,
        file: Option<&str>,
        source: &Source,
        mut remarks: Vec<Diagnostic>,
    ) {
        let mut start = 0;
        for include in includes(&source.text).into_iter().map(Some).chain([None]) {
            let end =
                include.as_ref().map_or(source.text.len(), |it| source.text.len().min(it.end + 1));
            let (base, piece) = (self.text.len(), &source.text[start..end]);
            let moved =
                |span: Span| Span::new(span.start() - start + base, span.end() - start + base);
            let is_here = |it: &mut Diagnostic| it.primary.span.start() < end || include.is_none();
            for mut remark in remarks.extract_if(.., is_here) {
                remark.primary.span = moved(remark.primary.span);
                self.diagnostics.push(remark);
            }
            if !piece.is_empty() {
                let (line_in_file, file) = (source.line_col(start).0 - 1, file.map(str::to_owned));
                self.stretches.push(Stretch { line: self.lines, line_in_file, file });
                self.text += piece;
                self.text.extend((!piece.ends_with('\n')).then_some('\n'));
                self.lines += self.text[base..].matches('\n').count();
            }
            if let Some(Include { path: name, .. }) = include {
                let joined = path.parent().unwrap_or(path).join(&name.text);
                let fault =
                    self.include(&joined.components().collect::<PathBuf>(), moved(name.span));
                self.diagnostics.extend(fault);
            }
            start = end;
        }
    }

    fn include(&mut self, path: &Path, span: Span) -> Option<Diagnostic> {
        let (identity, name) = ((self.loader.identity)(path), path.to_string_lossy());
        if self.seen.contains(&identity) {
            return None;
        } else if self.seen.len() > MAX_FILES {
            return Some(past_limit(span, MAX_FILES, "included files"));
        }
        self.seen.push(identity);
        let bytes = match (self.loader.load)(path) {
            Ok(bytes) => bytes,
            Err(error) => return Some(cannot_include(span, &name, &error.to_string())),
        };
        self.bytes += bytes.len();
        if self.bytes > Source::MAX_BYTES {
            return Some(past_limit(
                span,
                Source::MAX_BYTES >> 20,
                "MiB in a grammar with its includes",
            ));
        }
        let (source, remarks) = Source::decode(&*name, &bytes);
        if let Some(error) = remarks.first().filter(|_| source.text.is_empty()) {
            return Some(cannot_include(span, &name, &error.message));
        }
        self.splice(path, Some(&name), &source, remarks);
        None
    }
}
