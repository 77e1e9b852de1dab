//! From bytes to a grammar. Each file in `cases/` has a snapshot beside it of all that was said
//! about it, and of the grammar that came out.

mod dump;
mod encodings;
mod limits;
mod rust;
mod slips;
mod textbook;

use std::path::{Path, PathBuf};

use crate::read;
use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::{Diagnostic, Source, render_all};

fn read_text(text: &str) -> (Option<Grammar>, Vec<Diagnostic>) {
    read(&Source::new("test.ll1", text))
}

fn grammar(text: &str) -> Grammar {
    let (grammar, diagnostics) = read_text(text);
    grammar.unwrap_or_else(|| {
        panic!("{}", render_all(&diagnostics, &Source::new("test.ll1", text), false))
    })
}

fn cases_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("cases")
}

/// The name and text of each case, in order.
fn cases() -> Vec<(String, String)> {
    let paths = std::fs::read_dir(cases_folder()).unwrap().map(|entry| entry.unwrap().path());
    let mut cases: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "ll1"))
        .map(|path| {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            (name, Source::new("", &std::fs::read_to_string(path).unwrap()).text)
        })
        .collect();
    cases.sort();
    assert!(!cases.is_empty());
    cases
}

#[test]
fn cases_match_their_snapshots() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(cases_folder());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for (name, text) in cases() {
        let source = Source::new(format!("{name}.ll1"), &text);
        let (grammar, diagnostics) = read(&source);
        assert_eq!(grammar.is_none(), name.starts_with("bad_"), "{name}: {diagnostics:#?}");
        assert!(diagnostics.iter().all(|it| it.help.is_some()), "{name}");
        let said = render_all(&diagnostics, &source, false);
        let transcript = said + &grammar.as_ref().map_or_else(String::new, dump::whole);
        settings.bind(|| insta::assert_snapshot!(name, transcript));
    }
}
