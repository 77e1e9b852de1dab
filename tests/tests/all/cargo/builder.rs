//! The options of `ll1gen_build::Builder`.

use ll1gen_tests::Project;

use super::build_script::{PRINT_OUT_DIR, out_dir, parsers_in};
use super::{SUM, WARNED, constant, modified};

/// Runs one builder for each chain of options.
fn set_builders(project: &Project, chains: &[&str]) {
    let runs = chains
        .iter()
        .map(|chain| format!("ll1gen_build::Builder::new(){chain}.run()?;\n"));
    let runs: String = runs.collect();
    project.write(
        "build.rs",
        format!("fn main() -> Result<(), ll1gen_build::Error> {{ {runs} Ok(()) }}"),
    );
}

#[test]
fn builders_share_a_folder_and_a_change_of_options_leaves_nothing_behind() {
    let project = Project::with_build_script("two_builders");
    project
        .write("src/main.rs", PRINT_OUT_DIR)
        .write("src/sub/a.ll1", constant(1))
        .write("src/sub/unasked.ll1", WARNED)
        .write("grammars/b.ll1", constant(2))
        .write("grammars/c.ll1", constant(3));
    set_builders(
        &project,
        &[r#".file("src/sub/a.ll1")"#, r#".source_dir("grammars")"#],
    );
    let out = out_dir(&project);
    assert_eq!(parsers_in(&out), ["b.rs", "c.rs", "sub/a.rs"]);

    let times = || ["b.rs", "sub/a.rs"].map(|file| modified(&out.join(file)));
    let before = times();
    project.remove("grammars/c.ll1");
    assert_eq!(parsers_in(&out_dir(&project)), ["b.rs", "sub/a.rs"]);
    assert_eq!(times(), before);

    set_builders(&project, &[r#".source_dir("src/sub")"#]);
    assert_eq!(parsers_in(&out_dir(&project)), ["a.rs", "unasked.rs"]);

    set_builders(&project, &[r#".source_dir("src/sub").deny_warnings(true)"#]);
    project
        .cargo(&["build"])
        .exits(101)
        .says("unasked.ll1:2:1")
        .says("`deny_warnings` is set");

    project.write("grammars/a.ll1", SUM);
    set_builders(
        &project,
        &[r#".source_dir("src/sub")"#, r#".source_dir("grammars")"#],
    );
    project
        .cargo(&["build"])
        .exits(101)
        .says("would both become");

    set_builders(&project, &[r#".source_dir("nowhere")"#]);
    project
        .cargo(&["build"])
        .exits(101)
        .says("cannot read `nowhere`");
}

#[test]
fn files_of_others_are_neither_removed_nor_overwritten() {
    let project = Project::with_build_script("own_out_dir");
    project
        .write("src/main.rs", "fn main() {}")
        .write("src/a.ll1", SUM)
        .write("src/b.ll1", SUM)
        .write("other.ll1", SUM)
        .write("out/by_hand.rs", "// Mine.");
    project
        .ll1gen(&["generate", "other.ll1", "-o", "out/by_command.rs"])
        .succeeds();
    set_builders(&project, &[r#".out_dir("out")"#]);
    project.cargo(&["build"]).succeeds();
    assert_eq!(
        parsers_in(&project.path("out")),
        ["a.rs", "b.rs", "by_command.rs", "by_hand.rs"]
    );

    project.write("out/b.rs", "// Now mine.");
    project.remove("src/a.ll1");
    project.remove("src/b.ll1");
    project.write("src/by_hand.ll1", SUM);
    project
        .cargo(&["build"])
        .exits(101)
        .says("ll1gen did not generate this file");
    assert_eq!(
        parsers_in(&project.path("out")),
        ["b.rs", "by_command.rs", "by_hand.rs"]
    );
    assert_eq!(project.read("out/by_hand.rs"), "// Mine.");
}

/// A new generator means a new build script, as a change to `build.rs` does.
#[test]
fn a_new_script_or_a_damaged_output_is_generated_again() {
    let project = Project::with_build_script("new_script");
    project
        .write("src/main.rs", PRINT_OUT_DIR)
        .write("src/a.ll1", SUM);
    let parser = out_dir(&project).join("a.rs");
    let code = std::fs::read_to_string(&parser).unwrap();
    for touched in ["build.rs", "src/main.rs"] {
        std::fs::write(&parser, format!("{code}// From an older generator.\n")).unwrap();
        project.write(touched, project.read(touched) + "\n");
        out_dir(&project);
        assert_eq!(std::fs::read_to_string(&parser).unwrap(), code);
    }
}
