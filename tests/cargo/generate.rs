//! `ll1gen generate` on one grammar.

use ll1gen_tests::{Folder, ll1gen};

use super::{BROKEN, SUM, constant, modified};

fn folder_with_parser() -> Folder {
    let folder = Folder::new();
    folder.write("g.ll1", SUM);
    assert_eq!(folder.ll1gen(&["generate", "g.ll1", "-o", "new/g.rs"]).succeeds().text(), "");
    folder
}

#[test]
fn the_bytes_depend_on_neither_the_route_the_folder_nor_the_line_ends() {
    let folder = folder_with_parser();
    let code = folder.read("new/g.rs");
    folder.write("far/away/g.ll1", SUM.replace('\n', "\r\n"));
    let absolute = folder.path("far/away/g.ll1");
    assert_eq!(ll1gen(&["generate", absolute.to_str().unwrap()]).succeeds().stdout, code);
    assert_eq!(folder.ll1gen(&["generate", "./far/../g.ll1", "-o", "-"]).succeeds().stdout, code);
    assert_eq!(ll1gen::generate("any/where/g.ll1", SUM).code(), Some(code.as_str()));
}

#[test]
fn a_comment_gives_each_actions_line() {
    let code = folder_with_parser().read("new/g.rs");
    for place in ["g.ll1:5", "g.ll1:8"] {
        let mut comments = code.lines().filter(|line| line.trim_start().starts_with("//"));
        assert!(comments.any(|comment| comment.contains(place)), "{place}");
    }
}

#[test]
fn an_unchanged_file_keeps_its_time_and_a_broken_grammar_keeps_the_file() {
    let folder = folder_with_parser();
    let written = modified(&folder.path("new/g.rs"));
    folder.ll1gen(&["generate", "g.ll1", "-o", "new/g.rs"]).succeeds();
    folder.write("g.ll1", BROKEN);
    folder.ll1gen(&["generate", "g.ll1", "-o", "new/g.rs"]).exits(1).says("g.ll1:2:15");
    assert_eq!(modified(&folder.path("new/g.rs")), written);
    assert_eq!(folder.ll1gen(&["generate", "g.ll1"]).exits(1).stdout, "");
}

#[test]
fn check_names_the_command_that_mends_the_file() {
    let folder = folder_with_parser();
    folder.ll1gen(&["generate", "g.ll1", "-o", "new/g.rs", "--check"]).succeeds();
    let missing = folder.ll1gen(&["generate", "g.ll1", "-o", "my g.rs", "--check"]).exits(1);
    missing.says("`my g.rs` is missing; run `ll1gen generate g.ll1 -o 'my g.rs'`");
    assert!(!folder.path("my g.rs").exists());
}

#[test]
fn only_generated_or_empty_files_are_overwritten() {
    let folder = folder_with_parser();
    folder.write("mine.rs", "fn mine() {}\n").write("empty.rs", "");
    for file in ["mine.rs", "g.ll1"] {
        let before = folder.read(file);
        folder.ll1gen(&["generate", "g.ll1", "-o", file]).exits(2).says("did not generate");
        folder.ll1gen(&["generate", "g.ll1", "-o", file, "--check"]).exits(1).says("not generated");
        assert_eq!(folder.read(file), before);
    }
    folder.write("g.ll1", constant(4321));
    for file in ["empty.rs", "new/g.rs"] {
        folder.ll1gen(&["generate", "g.ll1", "-o", file]).succeeds();
        assert!(folder.read(file).contains("4321"));
    }
}

#[test]
fn a_file_that_cannot_be_read_or_written_gives_one_line() {
    let folder = folder_with_parser();
    let code = folder.read("new/g.rs");
    let mut permissions = folder.path("new/g.rs").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("new/g.rs"), permissions).unwrap();
    folder.write("g.ll1", constant(1));
    for (grammar, output, start) in [
        ("absent\n.ll1", "g.rs", "error: cannot read `absent\\n.ll1`: "),
        ("new", "g.rs", "error: cannot read `new`: "),
        ("g.ll1", "new", "error: cannot write `new`: "),
        ("g.ll1", "g.ll1/g.rs", "error: cannot write `g.ll1/g.rs`: "),
        ("g.ll1", "new/g.rs", "error: cannot write `new/g.rs`: "),
    ] {
        let failed = folder.ll1gen(&["generate", grammar, "-o", output]).exits(2);
        assert!(failed.stderr.starts_with(start), "{}", failed.stderr);
        assert_eq!(failed.stderr.lines().count(), 1, "{}", failed.stderr);
    }
    assert_eq!(folder.read("new/g.rs"), code);
}

/// A cap on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_output_whole() {
    let folder = folder_with_parser();
    let code = folder.read("new/g.rs");
    folder.write("g.ll1", constant(1));
    for (output, start) in [
        ("-o new/g.rs", "error: cannot write `new/g.rs`: "),
        ("> piped.rs", "error: cannot write to standard output: "),
    ] {
        let mut shell = std::process::Command::new("sh");
        shell
            .arg("-c")
            .arg(format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" generate g.ll1 {output}"))
            .arg(ll1gen_tests::command().get_program())
            .current_dir(folder.root());
        let failed = ll1gen_tests::run(&mut shell).exits(2).says(start);
        assert_eq!(failed.stderr.lines().count(), 1, "{}", failed.stderr);
    }
    assert_eq!(folder.read("new/g.rs"), code);
    assert_eq!(folder.path("new").read_dir().unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn writing_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = folder_with_parser();
    let mode = |file| folder.path(file).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(mode("new/g.rs"), mode("g.ll1"));

    std::fs::set_permissions(folder.path("new/g.rs"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("new/g.rs", folder.path("link.rs")).unwrap();
    folder.write("g.ll1", constant(4321));
    folder.ll1gen(&["generate", "g.ll1", "-o", "link.rs"]).succeeds();
    assert!(folder.path("link.rs").is_symlink());
    assert!(folder.read("new/g.rs").contains("4321"));
    assert_eq!(mode("new/g.rs"), 0o640);
}
