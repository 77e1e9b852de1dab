//! `ll1gen check --types`

use std::collections::BTreeSet;

use ll1gen_tests::{Output, Project, run};

use super::{SUM, include, listing};

/// Each diagnostic as `severity file:line:column code`.
fn places(output: &Output) -> Vec<String> {
    let json = output.json();
    let all = json["diagnostics"].as_array().unwrap().iter();
    let mut places: Vec<_> = all
        .map(|d| {
            format!("{} {}:{}:{} {}", d["severity"], d["file"], d["line"], d["column"], d["code"])
        })
        .map(|place| place.replace('"', "").replace("\\\\", "/"))
        .collect();
    places.sort();
    places
}

const MISTAKEN: &str = r#"%{
fn half(n: u32) -> u32 { "é"; n / 2.0 }
%}
%token NUMBER /[0-9]+/
pub sum: u32
    = l:sum "+" r:number  {
        let total = l + r;
        println!("{}", totl);
        total
    }
    | number
    ;
number: u32 = n:NUMBER { n } | "h" n:number { half(n) } ;
"#;

#[test]
fn errors_of_a_build_script_project_land_on_the_grammar() {
    let project = Project::with_build_script("types_built");
    project.write("src/lib.rs", include("sum", "sum.rs")).write("src/sum.ll1", SUM);
    assert_eq!(
        project.ll1gen(&["check", "--types", "src/sum.ll1"]).succeeds().text(),
        "src/sum.ll1: ok\n"
    );

    project.write("src/sum.ll1", MISTAKEN);
    project.ll1gen(&["check", "src/sum.ll1"]).succeeds();
    let checked = project.ll1gen(&["check", "--types", "--json"]).exits(1);
    assert_eq!(
        places(&checked),
        [
            "error src/sum.ll1:13:26 rustc E0308",
            "error src/sum.ll1:2:33 rustc E0277",
            "error src/sum.ll1:8:24 rustc E0425",
        ]
    );
    let shown = project.ll1gen(&["check", "--types", "src/sum.ll1"]).exits(1);
    let shown = shown
        .says("expected `u32`, found `&str`")
        .says("number: u32 = n:NUMBER { n }")
        .says("`total`");
    assert!(!shown.text().contains("sum.rs"), "{}", shown.text());

    project.write("src/sum.ll1", SUM.replace("number: u32", "number: Count"));
    let checked = project.ll1gen(&["check", "--types", "--json"]).exits(1);
    assert_eq!(places(&checked), ["error src/sum.ll1:8:9 rustc E0425"]);

    project.write("src/sum.ll1", SUM).write("src/unused.ll1", SUM);
    let checked = project.ll1gen(&["check", "--types", "--json"]).exits(1);
    assert_eq!(places(&checked), ["error src/unused.ll1:1:1 E0591"]);
}

#[test]
fn errors_of_a_committed_parser_land_on_the_grammar() {
    let project = Project::new("types_committed");
    project.add_to_manifest(&listing("sum"));
    project.write("src/lib.rs", "pub mod sum;\n").write("src/sum.ll1", SUM);
    project.ll1gen(&["generate"]).succeeds();
    project.ll1gen(&["check", "--types"]).succeeds();

    project.write("src/sum.ll1", SUM.replace("l + r", "l + r.len()"));
    project.ll1gen(&["check", "--types"]).exits(1).says("run `ll1gen generate`");
    project.ll1gen(&["generate"]).succeeds();
    project.write("src/sum.rs", project.read("src/sum.rs").replace('\n', "\r\n"));
    let checked = project.ll1gen(&["check", "--types", "--json"]).exits(1);
    assert_eq!(places(&checked), ["error src/sum.ll1:5:35 rustc E0599"]);
}

#[test]
fn warnings_pass_and_errors_elsewhere_keep_their_place() {
    let project = Project::new("types_elsewhere");
    project.add_to_manifest("[features]\nparser = []");
    project.write("src/lib.rs", "#[cfg(feature = \"parser\")]\npub mod sum;\n").write(
        "sum.ll1",
        SUM.replace("{ l + r }", "{ l + r.to_string().trim_left().len() as u32 }"),
    );
    project.ll1gen(&["generate", "sum.ll1", "-o", "src/sum.rs"]).succeeds();
    project.ll1gen(&["check", "--types", "sum.ll1"]).exits(1).says("--features");
    let checked =
        project.ll1gen(&["check", "--types", "sum.ll1", "--json", "-F", "parser"]).succeeds();
    assert_eq!(places(&checked), ["warning sum.ll1:5:47 rustc deprecated"]);

    project.write("src/lib.rs", "pub const N: u8 = \"one\";\n");
    let checked = project.ll1gen(&["check", "--types", "sum.ll1", "--json"]).exits(1);
    assert_eq!(places(&checked), ["error src/lib.rs:1:19 rustc E0308"]);
    project.ll1gen(&["check", "--types", "sum.ll1"]).exits(1).says("lib.rs:1:19");
}

#[test]
fn errors_that_surface_in_generated_code_land_on_their_cause() {
    let project = Project::new("types_indirect");
    let grammar = "%{ pub struct Silent; %}\n\
                   %error Silent\n\
                   %param seen: Vec<u8>\n\
                   pub it: usize = v:one* { v.len() } ;\n\
                   one: usize = \"x\" { seen.len() } ;\n";
    project.add_to_manifest(&listing("it"));
    project.write("src/lib.rs", "pub mod it;\n").write("src/it.ll1", grammar);
    project.ll1gen(&["generate"]).succeeds();
    let places = places(&project.ll1gen(&["check", "--types", "--json"]).exits(1));
    let lines: BTreeSet<_> = places.iter().map(|place| &place[..18]).collect();
    assert_eq!(lines, ["error src/it.ll1:1", "error src/it.ll1:3"].into(), "{places:?}");
}

#[test]
fn a_parser_that_only_a_build_script_compiles_is_checked() {
    for (name, script, key) in [
        ("types_script", "build.rs", ""),
        ("types-own-script", "make-it.rs", "build = \"make-it.rs\"\n"),
    ] {
        let project = Project::new(name);
        project
            .add_to_manifest(&format!("{key}{}", listing("sum")))
            .write(script, "#[path = \"src/sum.rs\"]\nmod sum;\nfn main() {}\n")
            .write("src/lib.rs", "")
            .write("src/sum.ll1", SUM);
        project.ll1gen(&["generate"]).succeeds();
        // The second time, Cargo compiles nothing.
        for _ in 0..2 {
            project.ll1gen(&["check", "--types"]).succeeds().prints("sum.ll1: ok");
        }

        project.write("src/sum.ll1", SUM.replace("l + r", "l + r.len()"));
        project.ll1gen(&["generate"]).succeeds();
        let checked = project.ll1gen(&["check", "--types", "--json"]).exits(1);
        assert_eq!(places(&checked), ["error src/sum.ll1:5:35 rustc E0599"]);

        project.write(script, "fn main() {}\n");
        let checked = project.ll1gen(&["check", "--types", "--json"]).exits(1);
        assert_eq!(places(&checked), ["error src/sum.ll1:1:1 E0591"]);
    }
}

#[test]
fn each_member_is_checked_with_its_own_settings() {
    let project = Project::new("types_members");
    project.write(
        "Cargo.toml",
        "[workspace]\nresolver = \"3\"\nmembers = [\"a\", \"group/b\", \"c\"]\n",
    );
    for (name, folder, settings) in [
        ("a", "a", "a/.cargo/config.toml"),
        ("b", "group/b", "group/.cargo/config.toml"),
        ("c", "c", ".cargo/config.toml"),
    ] {
        let manifest = format!(
            "[package]\nname = \"types_member_{name}\"\nedition = \"2024\"\n[features]\nonly_{name} = []\n{}",
            listing("it")
        );
        let grammar = format!(
            "pub it: &'static str = \"x\" {{ env!(\"SET_FOR_{name}\") }} ;\n\
             %{{ #[cfg(feature = \"only_{name}\")] const N: u8 = \"one\"; %}}\n"
        );
        project
            .write(&format!("{folder}/Cargo.toml"), manifest)
            .write(&format!("{folder}/src/lib.rs"), "pub mod it;\n")
            .write(&format!("{folder}/src/it.ll1"), grammar)
            .write(settings, format!("[env]\nSET_FOR_{name} = \"yes\"\n"));
    }
    project.ll1gen(&["generate"]).succeeds();
    for args in [&[][..], &["a/src/it.ll1"], &["-p", "types_member_b"]] {
        project.ll1gen(&[&["check", "--types"], args].concat()).succeeds();
    }
    let mut inside = project.command();
    run(inside.current_dir(project.path("a")).args(["check", "--types"])).succeeds();

    let features = "--features=only_a,types_member_b/only_b";
    let checked = project.ll1gen(&["check", "--types", "--json", features]).exits(1);
    assert_eq!(
        places(&checked),
        ["error a/src/it.ll1:2:45 rustc E0308", "error group/b/src/it.ll1:2:45 rustc E0308"]
    );
    assert_eq!(checked.stderr, "");
    project.ll1gen(&["check", "--types", "--features=unknown"]).exits(1).says("unknown");
}
