//! `ll1gen generate` on the `[package.metadata.ll1gen]` tables of a workspace.

use ll1gen_tests::{Folder, command, run, workspace_root};

use super::{BROKEN, constant, listing, modified};

/// Two packages that each list `src/g.ll1`, and one that lists nothing.
fn workspace() -> Folder {
    let folder = Folder::new();
    folder.write(
        "Cargo.toml",
        "[workspace]\nresolver = \"3\"\nmembers = [\"one\", \"two\", \"plain\"]\n",
    );
    for (name, table) in [("one", listing("g")), ("two", listing("g")), ("plain", String::new())] {
        set_table(&folder, name, &table);
        folder.write(&format!("{name}/src/lib.rs"), "");
    }
    folder.write("one/src/g.ll1", constant(1111)).write("two/src/g.ll1", constant(2222));
    folder
}

fn set_table(folder: &Folder, name: &str, table: &str) {
    let manifest = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n{table}");
    folder.write(&format!("{name}/Cargo.toml"), manifest);
}

#[test]
fn the_whole_workspace_is_generated_from_any_folder_in_it() {
    let folder = workspace();
    run(command().arg("generate").current_dir(folder.path("plain/src"))).succeeds();
    for name in ["one", "two"] {
        let printed = folder.ll1gen(&["generate", &format!("{name}/src/g.ll1")]).succeeds();
        assert_eq!(folder.read(&format!("{name}/src/g.rs")), printed.stdout);
    }
    let written = modified(&folder.path("one/src/g.rs"));
    folder.ll1gen(&["generate"]).succeeds().prints("g.rs: up to date");
    assert_eq!(modified(&folder.path("one/src/g.rs")), written);
}

#[test]
fn a_package_and_a_manifest_can_be_named() {
    let folder = workspace();
    let manifest = folder.path("Cargo.toml");
    let elsewhere = Folder::new();
    elsewhere
        .ll1gen(&["generate", "-p", "two", "--manifest-path", manifest.to_str().unwrap()])
        .succeeds();
    assert!(folder.path("two/src/g.rs").exists() && !folder.path("one/src/g.rs").exists());
    folder.ll1gen(&["generate", "--check", "-p", "two"]).succeeds();
    folder
        .ll1gen(&["generate", "--check", "-p", "one"])
        .exits(1)
        .says("run `ll1gen generate -p one`");

    folder.ll1gen(&["generate", "-p", "three"]).exits(2).says("no package `three`");
    folder
        .ll1gen(&["generate", "--check", "-p", "plain"])
        .exits(2)
        .says("[package.metadata.ll1gen]");
    elsewhere.ll1gen(&["generate"]).exits(2).says("Cargo.toml");
}

#[test]
fn check_reports_every_stale_or_missing_file_and_writes_nothing() {
    let folder = workspace();
    folder.ll1gen(&["generate"]).succeeds();
    let old = folder.read("one/src/g.rs");
    folder.write("one/src/g.ll1", constant(3333)).remove("two/src/g.rs");

    let checked = folder.ll1gen(&["generate", "--check"]).exits(1);
    let checked =
        checked.says("is stale; run `ll1gen generate`").says("is missing; run `ll1gen generate`");
    let shows = |sign, text| {
        checked.stdout.lines().any(|line| line.starts_with(sign) && line.contains(text))
    };
    assert!(shows('-', "1111") && shows('+', "3333"), "{}", checked.stdout);
    assert_eq!(folder.read("one/src/g.rs"), old);
    assert!(!folder.path("two/src/g.rs").exists() && !folder.path("Cargo.lock").exists());

    folder.ll1gen(&["generate"]).succeeds();
    folder.ll1gen(&["generate", "--check"]).succeeds();
}

#[test]
fn a_checkout_with_crlf_is_not_stale() {
    let folder = workspace();
    folder.ll1gen(&["generate"]).succeeds();
    for file in ["one/src/g.ll1", "one/src/g.rs"] {
        folder.write(file, folder.read(file).replace('\n', "\r\n"));
    }
    folder.ll1gen(&["generate", "--check"]).succeeds();
    folder.ll1gen(&["generate"]).succeeds();
    assert!(folder.read("one/src/g.rs").contains("\r\n"));
}

#[test]
fn one_fault_does_not_stop_the_other_grammars() {
    for (file, text, status) in [("one/src/g.ll1", BROKEN, 1), ("one/src/g.rs", "// Mine.", 2)] {
        let folder = workspace();
        folder.write(file, text).ll1gen(&["generate"]).exits(status);
        assert_eq!(folder.read(file), text);
        assert!(folder.read("two/src/g.rs").contains("2222"));
    }
}

#[test]
fn a_wrong_table_is_an_error_and_nothing_is_written() {
    let folder = workspace();
    for (keys, complaint) in [
        ("grammar = []", "unknown key `grammar`"),
        ("grammars = []\nverbose = true", "unknown key `verbose`"),
        (r#"grammars = [{ source = "g.ll1", output = "g.rs", out = "x" }]"#, "unknown key `out`"),
        (r#"grammars = [{ source = "g.ll1" }]"#, "missing key `output`"),
        (r#"grammars = ["g.ll1"]"#, "a table with `source` and `output`"),
        (
            r#"grammars = [{ source = "src/g.ll1", output = "../one/src/g.rs" }]"#,
            "the output of both",
        ),
    ] {
        set_table(&folder, "two", &format!("[package.metadata.ll1gen]\n{keys}\n"));
        folder.ll1gen(&["generate"]).exits(2).says(complaint).says("two");
        assert!(!folder.path("one/src/g.rs").exists());
    }
}

#[test]
fn this_repositorys_own_parsers_are_up_to_date() {
    run(command().args(["generate", "--check"]).current_dir(workspace_root())).succeeds();
}
