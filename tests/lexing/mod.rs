//! The lexer's features. Each input goes through `ll1gen parse` and through compiled code, which
//! must agree. The grammars and the program that holds them are in `project/`.

mod diagnostics;
mod features;
mod generated;
mod linear;
mod user_code;

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use ll1gen_tests::{Output, Project, ll1gen_with_input, run_with_input, workspace_root};
use serde_json::Value;

#[derive(Debug, PartialEq)]
struct Parsed {
    /// As `(rule token (rule token))`.
    tree: String,
    /// Each as `3..4 message`.
    errors: Vec<String>,
}

impl Parsed {
    #[track_caller]
    fn gives(self, tree: &str) {
        assert_eq!(self.errors, [""; 0]);
        assert_eq!(self.tree, tree);
    }

    #[track_caller]
    fn fails(self, errors: &[&str]) {
        assert_eq!(self.errors, errors);
    }
}

fn project_folder() -> PathBuf {
    workspace_root().join("tests/lexing/project")
}

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let project = Project::new("lexing");
    for entry in fs::read_dir(project_folder()).unwrap() {
        let path = entry.unwrap().path();
        let file = format!("src/{}", path.file_name().unwrap().display());
        project.write(&file, fs::read(&path).unwrap());
        if let Some(stem) = file.strip_suffix(".ll1") {
            let output = format!("{stem}.rs");
            let generated = project.ll1gen(&["generate", &file, "-o", &output]);
            assert!(!generated.succeeds().stderr.contains("warning"), "{file}");
        }
    }
    let built = project.cargo(&["build", "--quiet"]).succeeds();
    assert_eq!(built.stderr, "");
    project.built("lexing").get_program().into()
});

/// `args` are the grammar's name, then any custom tokens.
#[track_caller]
fn compiled(args: &[&str], input: &str) -> Parsed {
    let output = run_with_input(Command::new(&*PROGRAM).args(args), input).succeeds();
    let mut lines = output.stdout.lines().map(str::to_owned);
    Parsed { tree: lines.next().unwrap(), errors: lines.collect() }
}

fn interpreted(grammar: &str, input: &str) -> Output {
    let path = project_folder().join(format!("{grammar}.ll1"));
    ll1gen_with_input(&["parse", path.to_str().unwrap(), "--json"], input)
}

#[track_caller]
fn parse(grammar: &str, input: &str) -> Parsed {
    let parsed = compiled(&[grammar], input);
    let status = i32::from(!parsed.errors.is_empty());
    let json = interpreted(grammar, input).exits(status).json();
    let errors = json["errors"].as_array().unwrap().iter().map(|error| {
        let message = error["message"].as_str().unwrap();
        format!("{}..{} {message}", error["start"], error["end"])
    });
    assert_eq!(Vec::from_iter(errors), parsed.errors, "{input:?}");
    if parsed.errors.is_empty() {
        assert_eq!(outline(&json["tree"]), parsed.tree);
    }
    parsed
}

fn outline(node: &Value) -> String {
    let Some(rule) = node["rule"].as_str() else {
        return node["text"].as_str().unwrap().escape_debug().to_string();
    };
    let children = node["children"].as_array().unwrap().iter();
    let children = children.map(|child| format!(" {}", outline(child)));
    format!("({rule}{})", String::from_iter(children))
}
