//! The options of `ll1gen_build::Builder`.

use std::fs;
use std::process::Command;

use ll1gen_tests::{Folder, Project, run};

use super::build_script::{PRINT_OUT_DIR, out_dir, parsers_in};
use super::{SUM, WARNED, constant, include, modified};

/// Runs one builder for each chain of options.
fn set_builders(project: &Project, chains: &[&str]) {
    let runs = chains.iter().map(|chain| format!("ll1gen_build::Builder::new(){chain}.run()?;\n"));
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
    set_builders(&project, &[r#".file("src/sub/a.ll1")"#, r#".source_dir("grammars")"#]);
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
    project.cargo(&["build"]).exits(101).says("unasked.ll1:2:1").says("`deny_warnings` is set");

    project.write("grammars/a.ll1", SUM);
    set_builders(&project, &[r#".source_dir("src/sub")"#, r#".source_dir("grammars")"#]);
    project.cargo(&["build"]).exits(101).says("would both become");

    set_builders(&project, &[r#".source_dir("nowhere")"#]);
    project.cargo(&["build"]).exits(101).says("cannot read `nowhere`");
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
    project.ll1gen(&["generate", "other.ll1", "-o", "out/by_command.rs"]).succeeds();
    set_builders(&project, &[r#".out_dir("out")"#]);
    project.cargo(&["build"]).succeeds();
    assert_eq!(parsers_in(&project.path("out")), ["a.rs", "b.rs", "by_command.rs", "by_hand.rs"]);

    project.write("out/b.rs", "// Now mine.");
    project.remove("src/a.ll1");
    project.remove("src/b.ll1");
    project.write("src/by_hand.ll1", SUM);
    project.cargo(&["build"]).exits(101).says("ll1gen did not generate this file");
    assert_eq!(parsers_in(&project.path("out")), ["b.rs", "by_command.rs", "by_hand.rs"]);
    assert_eq!(project.read("out/by_hand.rs"), "// Mine.");
}

/// A new generator means a new build script, as a change to `build.rs` does.
#[test]
fn a_new_script_or_a_damaged_output_is_generated_again() {
    let project = Project::with_build_script("new_script");
    project.write("src/main.rs", PRINT_OUT_DIR).write("src/a.ll1", SUM);
    let parser = out_dir(&project).join("a.rs");
    let code = fs::read_to_string(&parser).unwrap();
    for touched in ["build.rs", "src/main.rs"] {
        fs::write(&parser, format!("{code}// From an older generator.\n")).unwrap();
        project.write(touched, project.read(touched) + "\n");
        out_dir(&project);
        assert_eq!(fs::read_to_string(&parser).unwrap(), code);
    }
}

#[test]
fn a_lost_output_is_written_again_and_then_left_alone() {
    let project = Project::with_build_script("lost_output");
    project.write("src/main.rs", "fn main() {}").write("src/a.ll1", SUM);
    set_builders(&project, &[r#".out_dir("out")"#]);
    let build_twice = || {
        project.cargo(&["build"]).succeeds();
        let again = project.cargo(&["build", "--verbose"]).succeeds();
        again.says("Fresh lost_output");
        project.read("out/a.rs")
    };
    let code = build_twice();
    project.remove("out/a.rs");
    assert_eq!(build_twice(), code);
    fs::remove_dir_all(project.path("out")).unwrap();
    assert_eq!(build_twice(), code);
    project.write("out/a.rs", format!("{code}// Changed.\n"));
    assert_eq!(build_twice(), code);
}

#[test]
fn without_rerun_lines_the_other_inputs_of_a_script_stay_fresh() {
    let project = Project::with_build_script("no_rerun_lines");
    let script = r#"fn main() {
        let builder = ll1gen_build::Builder::new().emit_rerun_if_changed(false);
        builder.clone().run().unwrap();
        builder.file("other.ll1").out_dir("out").run().unwrap();
        let native = std::fs::read_to_string("native.c").unwrap();
        println!("cargo::rustc-env=NATIVE={native}");
    }"#;
    let main = r#"fn main() { print!("{} {}", env!("NATIVE"), a::parse_it("x").unwrap()); }"#;
    project
        .write("build.rs", script)
        .write("src/main.rs", include("a", "a.rs") + main)
        .write("src/a.ll1", constant(1))
        .write("other.ll1", SUM)
        .write("native.c", "old");
    assert_eq!(project.run(&[]).succeeds().stdout, "old 1");
    project.write("native.c", "new");
    assert_eq!(project.run(&[]).succeeds().stdout, "new 1");
    project.write("src/a.ll1", constant(2));
    assert_eq!(project.run(&[]).succeeds().stdout, "new 2");
}

/// The test stands in for Cargo, since a target folder of its own would take long to fill.
#[test]
fn a_moved_project_still_loses_the_parsers_of_removed_grammars() {
    let project = Project::with_build_script("moved_project");
    let script = r#"fn main() {
        use ll1gen_build::Builder;
        let package = std::path::PathBuf::from(std::env::var("CARGO_MANIFEST_DIR").unwrap());
        Builder::new().run().unwrap();
        Builder::new().source_dir(package.join("src")).out_dir(package.join("out")).run().unwrap();
        if package.with_file_name("shared").exists() {
            Builder::new().source_dir(package.with_file_name("shared")).run().unwrap();
            Builder::new().source_dir("../shared").out_dir("../beside").run().unwrap();
        }
        println!("cargo::rustc-env=SCRIPT={}", std::env::current_exe().unwrap().display());
    }"#;
    project
        .write("build.rs", script)
        .write("src/main.rs", r#"fn main() { print!("{}", env!("SCRIPT")); }"#);
    let script = project.run(&[]).succeeds().stdout;

    let folder = Folder::new();
    let build_in = |root: &str| {
        let (root, mut script) = (folder.path(root), Command::new(&script));
        script
            .current_dir(root.join("member"))
            .env("CARGO_MANIFEST_DIR", root.join("member"))
            .env("OUT_DIR", root.join("target/out"));
        run(&mut script).succeeds();
        parsers_in(&root)
    };
    for grammar in ["member/src/a", "member/src/sub/b", "shared/c", "shared/d"] {
        folder.write(&format!("old/{grammar}.ll1"), constant(1));
    }
    assert_eq!(build_in("old").len(), 8);
    let ledger = folder.read("old/target/out/.ll1gen-ledger");
    assert!(!ledger.contains(folder.root().to_str().unwrap()), "{ledger}");

    fs::create_dir(folder.path("deeper")).unwrap();
    fs::rename(folder.path("old"), folder.path("deeper/new")).unwrap();
    folder.remove("deeper/new/member/src/sub/b.ll1");
    folder.remove("deeper/new/shared/d.ll1");
    // Whatever now lies where the project was is not its own.
    let bystander = folder.read("deeper/new/member/out/sub/b.rs");
    folder.write("old/member/out/sub/b.rs", bystander);
    assert_eq!(
        build_in("deeper/new"),
        ["beside/c.rs", "member/out/a.rs", "target/out/a.rs", "target/out/c.rs"]
    );
    assert_eq!(parsers_in(&folder.path("old")), ["member/out/sub/b.rs"]);
}
