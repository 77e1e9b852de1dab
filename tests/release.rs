//! Runs `tests/release`, whose README explains it.

use std::fs;

use ll1gen_tests::{Project, run_with_input, workspace_root};
use serde_json::Value;

/// A copy of that folder of `tests/release`.
fn copy_of(folder: &str) -> Project {
    let project = Project::new(&format!("release_{folder}"));
    let root = workspace_root().join("tests/release").join(folder);
    let mut pending = vec![root.clone()];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
            project.write(name, fs::read(&path).unwrap());
        }
    }
    let repository = workspace_root().to_str().unwrap().replace('\\', "/");
    let manifest = project.read("Cargo.toml").replace("../../..", &repository);
    project.write("Cargo.toml", manifest);
    project.pin_versions();
    project
}

/// Whether `found` has all that `promised` has.
fn keeps(found: &Value, promised: &Value) -> bool {
    match (found, promised) {
        (Value::Object(found), Value::Object(promised)) => promised
            .iter()
            .all(|(key, value)| found.get(key).is_some_and(|found| keeps(found, value))),
        (Value::Array(found), Value::Array(promised)) => {
            let is_open = promised.last().is_some_and(|last| last == "<more>");
            let promised = &promised[..promised.len() - usize::from(is_open)];
            (found.len() == promised.len() || is_open && found.len() > promised.len())
                && found.iter().zip(promised).all(|(a, b)| keeps(a, b))
        }
        _ if promised == "<string>" => found.is_string(),
        _ if promised == "<number>" => found.is_number(),
        _ => found == promised,
    }
}

fn replay(project: &Project) {
    let script = project.read("commands.txt");
    let mut lines = script.lines().filter(|line| !line.is_empty()).peekable();
    while let Some(line) = lines.next() {
        let (status, args) = line.split_once(' ').unwrap();
        let details = std::iter::from_fn(|| lines.next_if(|line| line.starts_with(' ')));
        let details = Vec::from_iter(details.map(|it| it.trim_start().split_once(' ').unwrap()));
        let input = details.iter().find(|detail| detail.0 == "<");
        let output = run_with_input(
            project.command().args(shlex::split(args).unwrap()),
            input.map_or("", |detail| detail.1),
        );
        let context = format!("ll1gen {args}\n{}", output.text());
        assert_eq!(output.status, Some(status.parse().unwrap()), "{context}");
        for (sign, text) in details {
            let holds = match sign {
                "<" => continue,
                ">" => output.stdout.contains(text),
                "=" => keeps(&output.json(), &serde_json::from_str(text).unwrap()),
                "+" => project.path(text).is_file(),
                _ => panic!("unknown sign {sign}"),
            };
            assert!(holds, "{sign} {text}\nfails for {context}");
        }
    }
}

#[test]
fn a_build_script_and_its_parsers_still_work() {
    copy_of("built").run(&[]).succeeds().prints("kept");
}

#[test]
fn committed_parsers_still_work() {
    let project = copy_of("committed");
    replay(&project);
    project.run(&[]).succeeds().prints("kept");
}

#[test]
fn flags_statuses_and_json_keys_still_work() {
    replay(&copy_of("commands"));
}

#[test]
fn a_lost_or_changed_key_breaks_a_promise_and_a_new_one_does_not() {
    let json = |text| serde_json::from_str::<Value>(text).unwrap();
    let promised = json(r#"{"a":[1,"<more>"],"b":"<string>","c":null,"d":["<number>"]}"#);
    for (found, is_kept) in [
        (r#"{"a":[1,2],"b":"x","c":null,"d":[3],"new":0}"#, true),
        (r#"{"a":[1],"b":"x","d":[3]}"#, false),
        (r#"{"a":[],"b":"x","c":null,"d":[3]}"#, false),
        (r#"{"a":[2],"b":"x","c":null,"d":[3]}"#, false),
        (r#"{"a":[1],"b":0,"c":null,"d":[3]}"#, false),
        (r#"{"a":[1],"b":"x","c":null,"d":[3,4]}"#, false),
    ] {
        assert_eq!(keeps(&json(found), &promised), is_kept, "{found}");
    }
}
