//! `ll1gen check`

use ll1gen_tests::{Folder, ll1gen, ll1gen_with_input, textbook};
use serde_json::json;

use super::{BROKEN, SUM, WARNED};

#[test]
fn as_written_gives_the_textbooks_verdict() {
    for grammar in textbook::all() {
        let status = if grammar.expected["ll1"] == true { 0 } else { 1 };
        let checked = ll1gen(&["check", "--as-written", &grammar.path]);
        assert_eq!(checked.status, Some(status), "{}:\n{}", grammar.name, checked.text());
    }
}

#[test]
fn left_recursion_passes_only_with_rewriting() {
    let checked = ll1gen_with_input(&["check", "-"], SUM).succeeds();
    assert_eq!(checked.text(), "<stdin>: ok\n");
    ll1gen_with_input(&["check", "--as-written", "-"], SUM).exits(1).says("<stdin>:");
}

#[test]
fn every_file_is_checked_and_the_worst_status_wins() {
    let folder = Folder::new();
    folder.write("broken.ll1", BROKEN).write("good.ll1", SUM).write("warned.ll1", WARNED);
    folder.ll1gen(&["check", "good.ll1", "warned.ll1"]).succeeds().says("warned.ll1:2:1");

    let checked = folder.ll1gen(&["check", "broken.ll1", "good.ll1"]).exits(1);
    assert_eq!(checked.says("broken.ll1:2:15").stdout, "good.ll1: ok\n");

    let checked = folder.ll1gen(&["check", "absent.ll1", "broken.ll1", "good.ll1"]).exits(2);
    checked.says("cannot read `absent.ll1`").says("broken.ll1:2:15").prints("good.ll1: ok");
}

#[test]
fn json_has_the_diagnostics_of_all_files_and_nothing_else_is_printed() {
    let folder = Folder::new();
    folder.write("broken.ll1", BROKEN).write("good.ll1", SUM).write("warned.ll1", WARNED);
    let clean = folder.ll1gen(&["check", "--json", "good.ll1"]).succeeds();
    assert_eq!(clean.json(), json!({ "diagnostics": [] }));

    let checked = folder.ll1gen(&["check", "--json", "broken.ll1", "warned.ll1"]).exits(1);
    assert_eq!(checked.stderr, "");
    let json = checked.json();
    let all = json["diagnostics"].as_array().unwrap();
    let places: Vec<_> =
        all.iter().map(|d| json!([d["severity"], d["file"], d["line"], d["column"]])).collect();
    assert_eq!(
        places,
        [json!(["error", "broken.ll1", 2, 15]), json!(["warning", "warned.ll1", 2, 1])]
    );
    assert!(all[0]["code"].as_str().unwrap().starts_with('E'));
    assert!(all[0]["message"].as_str().unwrap().contains("missing"));
}

#[test]
fn wrong_usage_exits_with_2() {
    let cases: [&[&str]; 7] = [
        &[],
        &["check"],
        &["check", "--types", "-"],
        &["check", "-", "-p", "x"],
        &["generate", "-o", "x.rs"],
        &["generate", "-", "--check"],
        &["generate", "-", "-p", "x"],
    ];
    for args in cases {
        assert_eq!(ll1gen_with_input(args, SUM).exits(2).stdout, "", "{args:?}");
    }
}
