//! `rust` blocks: each is a program, or the body of its `main`.

use std::collections::BTreeMap;
use std::path::Path;

use ll1gen_tests::{Project, run};

use super::page::{Block, Kind, Page};

/// Builds every block as one binary of a project, runs them all and lists the faults.
pub fn run_all(pages: &[Page]) -> Vec<String> {
    let project = Project::new("doc_examples");
    let mut faults = Vec::new();
    let mut programs = Vec::new();
    for page in pages {
        for block in page.blocks.iter().filter(|block| block.kind == Kind::Rust) {
            let place = page.place(block);
            let name = format!("doc_{}", place.replace(|c: char| !c.is_alphanumeric(), "_"))
                .to_lowercase();
            match write_program(&project, &format!("src/bin/{name}"), page, block) {
                Ok(()) => programs.push((name, place)),
                Err(fault) => faults.push(format!("{place}:\n{fault}")),
            }
        }
    }
    if programs.is_empty() {
        return faults;
    }
    let built = project.cargo(&["build", "--quiet", "--bins", "--keep-going"]);
    if built.status != Some(0) {
        faults.push(built.text());
        return faults;
    }
    for (name, place) in programs {
        let folder = project.path(&format!("src/bin/{name}"));
        let ran = run(project.built(&name).current_dir(folder));
        if ran.status != Some(0) {
            faults.push(format!("{place}:\n{}", ran.text()));
        }
    }
    faults
}

/// Each `name.ll1` of the page that the block mentions becomes `mod name`.
fn write_program(
    project: &Project,
    folder: &str,
    page: &Page,
    block: &Block,
) -> Result<(), String> {
    let out_dir = format!("{:?}", project.path(folder));
    let code = block.text.replace("env!(\"OUT_DIR\")", &out_dir);
    let mut program = String::from("#![allow(unused)]\n");
    for (file, text) in page.files_for(block).collect::<BTreeMap<_, _>>() {
        project.write(&format!("{folder}/{file}"), text);
        let name = Path::new(file).file_stem().unwrap().to_str().unwrap();
        let declared =
            mentions(&code, &format!("mod {name} ")) || mentions(&code, &format!("mod {name};"));
        if !file.ends_with(".ll1") || !(declared || mentions(&code, &format!("{name}::"))) {
            continue;
        }
        let (grammar, output) = (format!("{folder}/{file}"), format!("{folder}/{name}.rs"));
        let generated = project.ll1gen(&["generate", &grammar, "-o", &output]);
        if generated.status != Some(0) {
            return Err(generated.text());
        }
        if !declared {
            program += &format!("mod {name};\n");
        }
    }
    let main = "fn main() -> std::result::Result<(), Box<dyn std::error::Error + Send + Sync>>";
    program += &if code.lines().any(|line| line.starts_with("fn main(")) {
        code
    } else if code.ends_with("Ok(())\n") {
        format!("{main} {{\n{code}}}\n")
    } else {
        format!("{main} {{\n{code};\nOk(())\n}}\n")
    };
    project.write(&format!("{folder}/main.rs"), program);
    Ok(())
}

fn mentions(code: &str, text: &str) -> bool {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    code.match_indices(text).any(|(at, _)| !code[..at].ends_with(in_word))
}
