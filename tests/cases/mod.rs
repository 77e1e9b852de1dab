//! Each `.ll1` file here is a test. The snapshot beside it holds what `ll1gen check` says, and what
//! `ll1gen parse` makes of each `// input: TEXT` line.

use std::fs;

use ll1gen_tests::{command, run, workspace_root};

#[test]
fn each_grammar_matches_its_snapshot() {
    let folder = workspace_root().join("tests/cases");
    let ll1gen = |args: &[&str]| {
        let output = run(command().current_dir(&folder).args(args));
        let line = shlex::try_join(args.iter().copied()).unwrap();
        format!("$ ll1gen {line}\n{}[exit {}]\n\n", output.text(), output.status.unwrap())
    };
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);

    let files = fs::read_dir(&folder).unwrap().map(|it| it.unwrap().file_name());
    let files: Vec<_> = files.map(|file| file.into_string().unwrap()).collect();
    let names = |suffix| files.iter().filter_map(move |file| file.strip_suffix(suffix));
    assert!(names(".ll1").count() > 0);
    for name in names(".snap") {
        assert!(names(".ll1").any(|it| it == name), "{name}.snap has no grammar");
    }
    for name in names(".ll1") {
        let file = format!("{name}.ll1");
        let grammar = fs::read_to_string(folder.join(&file)).unwrap();
        let mut transcript = ll1gen(&["check", &file]);
        for input in grammar.lines().filter_map(|line| line.strip_prefix("// input: ")) {
            transcript += &ll1gen(&["parse", &file, "-e", input]);
        }
        settings.bind(|| insta::assert_snapshot!(name, transcript));
    }
}
