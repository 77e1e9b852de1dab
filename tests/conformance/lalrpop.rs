//! An imported grammar gives LALRPOP's own values.

use std::fs;

use ll1gen_tests::{Project, cargo, run, workspace_root};

const MAIN: &str = r#"
lalrpop_util::lalrpop_mod!(terms);
mod imported;

fn main() {
    for text in std::env::args().skip(1) {
        let theirs = terms::ProgramParser::new().parse(2, &text).ok();
        assert_eq!(imported::parse_program(&text, 2).ok(), theirs, "on {text:?}");
        println!("{}", theirs.is_some());
    }
}
"#;

#[test]
fn an_import_gives_the_same_values() {
    let case = |file: &str| {
        fs::read_to_string(workspace_root().join("tests/import/cases").join(file)).unwrap()
    };
    let project = Project::new("against-lalrpop");
    project
        .add_to_manifest("[dependencies]\nlalrpop-util = { version = \"0.23\", features = [\"lexer\", \"unicode\"] }")
        .add_to_manifest("[build-dependencies]\nlalrpop = \"0.23\"")
        .write("build.rs", "fn main() { lalrpop::process_src().unwrap(); }")
        .write("src/terms.lalrpop", case("terms.lalrpop"))
        .write("src/main.rs", MAIN);
    project.ll1gen(&["import", "src/terms.lalrpop", "-o", "terms.ll1"]).succeeds();
    project.ll1gen(&["generate", "terms.ll1", "-o", "src/imported.rs"]).succeeds();
    run(cargo().current_dir(project.root()).arg("fetch")).succeeds();

    // Each line, and each with one word left out.
    let mut texts = Vec::new();
    for line in case("terms.txt").lines() {
        let words = Vec::from_iter(line[2..].split(' '));
        texts.push(words.join(" "));
        texts
            .extend((0..words.len()).map(|at| [&words[..at], &words[at + 1..]].concat().join(" ")));
    }
    let verdicts = project.run(&Vec::from_iter(texts.iter().map(String::as_str))).succeeds().stdout;
    assert!(["true", "false"].iter().all(|it| verdicts.matches(it).count() > 10), "{verdicts}");
}
