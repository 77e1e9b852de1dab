//! `ll1gen_build::generate()` in real projects.

use std::fs;
use std::path::{Path, PathBuf};

use ll1gen_tests::Project;

use super::{BROKEN, SUM, WARNED, constant, include, modified};

pub const PRINT_OUT_DIR: &str = "fn main() { print!(\"{}\", env!(\"OUT_DIR\")); }\n";

/// Builds a project whose `main` is [`PRINT_OUT_DIR`].
pub fn out_dir(project: &Project) -> PathBuf {
    project.run(&[]).succeeds().stdout.into()
}

/// The Rust files below `root`, by their paths from it.
pub fn parsers_in(root: &Path) -> Vec<String> {
    let mut found = Vec::new();
    for entry in fs::read_dir(root).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            found.extend(parsers_in(&path).iter().map(|below| format!("{name}/{below}")));
        } else if name.ends_with(".rs") {
            found.push(name.to_owned());
        }
    }
    found.sort();
    found
}

#[test]
fn a_first_build_parses_a_rebuild_does_nothing_and_an_edit_shows() {
    let project = Project::with_build_script("first_build");
    let main = "fn main() { print!(\"{}\", sum::parse_sum(\"4 + 5\").unwrap()); }";
    project.write("src/sum.ll1", SUM).write("src/main.rs", include("sum", "sum.rs") + main);
    project.cargo(&["clean", "-p", "first_build"]).succeeds();
    assert_eq!(project.run(&[]).succeeds().stdout, "9");

    project.write("README.md", "Touched.");
    let again = project.cargo(&["build", "--verbose"]).succeeds().says("Fresh first_build");
    assert!(!again.stderr.contains("Running"), "{}", again.stderr);

    project.write("src/sum.ll1", SUM.replace("l + r", "l * r"));
    assert_eq!(project.run(&[]).succeeds().stdout, "20");
}

#[test]
fn outputs_follow_grammars_as_they_come_and_go() {
    let project = Project::with_build_script("come_and_go");
    project.write("src/main.rs", PRINT_OUT_DIR).write("src/kept.ll1", SUM);
    let out = out_dir(&project);
    assert_eq!(parsers_in(&out), ["kept.rs"]);
    let first_written = modified(&out.join("kept.rs"));

    project.write("src/deep/er/new.ll1", constant(1));
    assert_eq!(parsers_in(&out_dir(&project)), ["deep/er/new.rs", "kept.rs"]);

    fs::rename(project.path("src/deep/er/new.ll1"), project.path("src/renamed.ll1")).unwrap();
    assert_eq!(parsers_in(&out_dir(&project)), ["kept.rs", "renamed.rs"]);
    assert!(!out.join("deep").exists());

    project.remove("src/renamed.ll1");
    assert_eq!(parsers_in(&out_dir(&project)), ["kept.rs"]);
    assert_eq!(modified(&out.join("kept.rs")), first_written);

    project.remove("src/kept.ll1");
    project.cargo(&["build"]).succeeds().says("there is no `.ll1` file below `src`");
    assert_eq!(parsers_in(&out), [""; 0]);
}

#[test]
fn broken_grammars_fail_the_build_with_their_lines_until_mended() {
    let project = Project::with_build_script("broken_grammar");
    project.write("src/main.rs", PRINT_OUT_DIR).write("src/a.ll1", SUM);
    let parser = out_dir(&project).join("a.rs");
    let good = fs::read_to_string(&parser).unwrap();

    project.write("src/a.ll1", BROKEN).write("src/b.ll1", BROKEN);
    for _ in 0..2 {
        let failed = project.cargo(&["build"]).exits(101);
        let failed = failed.says("a.ll1:2:15").says("b.ll1:2:15").says("pub sum = \"a\" missing ;");
        assert!(!failed.stderr.contains("panicked"), "{}", failed.stderr);
    }
    assert_eq!(fs::read_to_string(&parser).unwrap(), good);

    project.write("src/a.ll1", SUM).write("src/b.ll1", WARNED);
    project.cargo(&["build"]).succeeds().says("b.ll1:2:1");
    // The script runs again, and must not forget the warning of an unchanged grammar.
    project.write("src/main.rs", "fn main() {}");
    project.cargo(&["build"]).succeeds().says("b.ll1:2:1");
}

#[test]
fn equal_names_spaces_and_accents_work_and_give_the_bytes_of_the_command() {
    let project = Project::with_build_script("odd_paths");
    let paths = ["a/g", "b/g", "mes règles/été 1.0"];
    let mut main = String::new();
    for (number, path) in (1..).zip(paths) {
        project.write(&format!("src/{path}.ll1"), constant(number));
        main += &include(&format!("m{number}"), &format!("{path}.rs"));
    }
    main += r#"fn main() {
        assert_eq!([m1::parse_it("x").ok(), m2::parse_it("x").ok(), m3::parse_it("x").ok()], [1, 2, 3].map(Some));
        print!("{}", env!("OUT_DIR"));
    }"#;
    project.write("src/main.rs", main).write("src/.#editor-lock.ll1", BROKEN);
    let out = out_dir(&project);
    for path in paths {
        let printed = project.ll1gen(&["generate", &format!("src/{path}.ll1")]).succeeds();
        assert_eq!(fs::read_to_string(out.join(format!("{path}.rs"))).unwrap(), printed.stdout);
    }
}

#[cfg(unix)]
#[test]
fn names_and_grammar_text_stay_text() {
    let project = Project::with_build_script("stays_text");
    let name = "g\"*\u{202E}\ncargo::rustc-cfg=leaked\n";
    let grammar = "/// Ends */ a \"comment\" \u{202E} \\\n\
                   pub it: u32 = \"*/\" \"\\\"\" \"\u{202E}\" \"\\n\" { 7 } ;\n\
                   spare = \"\\ncargo::rustc-cfg=leaked\" /*\ncargo::rustc-cfg=leaked\n*/ ;\n";
    let main = r#"#![allow(unexpected_cfgs)]
        fn main() { print!("{} {}", cfg!(leaked), g::parse_it("*/\"\u{202E}\n").unwrap()); }
    "#;
    let module = include("g", &format!("{}.rs", name.escape_default()));
    let script = format!(
        "fn main() {{ ll1gen_build::Builder::new().source_dir(\"src\").file({:?}).run().unwrap(); }}",
        format!("src/{name}.ll1")
    );
    project
        .write(&format!("src/{name}.ll1"), grammar)
        .write("build.rs", script)
        .write("src/main.rs", format!("{main}{module}"));
    std::os::unix::fs::symlink(".", project.path("src/loop")).unwrap();
    project.cargo(&["build"]).succeeds().says("spare");
    assert_eq!(project.run(&[]).succeeds().stdout, "false 7");
}
