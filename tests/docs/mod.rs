//! Runs the examples in the READMEs and in `docs`. [`page::Kind`] lists the fences.
//!
//! `UPDATE_DOCS=1` rewrites the outputs that differ, and `DOCS=cargo` keeps to the pages with that
//! in their path.

mod console;
mod page;
mod rust;

use ll1gen_tests::ll1gen_with_input;
use page::{Kind, Page};

fn pages() -> Vec<Page> {
    let wanted = std::env::var("DOCS").unwrap_or_default();
    let mut pages = Page::all();
    pages.retain(|page| page.name.contains(&wanted));
    assert!(!pages.is_empty(), "no page is called {wanted:?}");
    pages
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn grammars_pass_check() {
    let mut faults = Vec::new();
    for page in pages() {
        for block in page.blocks.iter().filter(|block| block.kind == Kind::Grammar) {
            let checked = ll1gen_with_input(&["check", "-"], &block.text);
            if checked.status != Some(0) {
                faults.push(format!("{}:\n{}", page.place(block), checked.text()));
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn commands_print_what_is_shown() {
    let faults: Vec<_> = pages().iter().flat_map(console::replay).collect();
    assert_none(&faults);
}

#[test]
fn rust_compiles_and_runs() {
    assert_none(&rust::run_all(&pages()));
}

#[test]
fn links_lead_to_files() {
    let mut faults = Vec::new();
    for page in pages() {
        for (index, line) in page.lines.iter().enumerate() {
            if page.blocks.iter().any(|block| block.lines.contains(&index)) {
                continue;
            }
            let outside_code: String = line.split('`').step_by(2).collect();
            for link in outside_code.split("](").skip(1) {
                let file = link.split([')', '#']).next().unwrap();
                let local = !file.is_empty() && !file.contains("://");
                if local && !page.path.with_file_name(file).exists() {
                    faults.push(format!("{}:{}: no file {file}", page.name, index + 1));
                }
            }
        }
    }
    assert_none(&faults);
}
