//! `ll1gen import`. In `cases`, each `NAME.txt` has texts to accept (`+`) and to refuse (`-`) for the
//! grammar beside it, and `NAME.snap` is the import with its warnings.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use ll1gen_grammar::diagnostic::{Source, render_all};
use ll1gen_import::{candidates, import};
use ll1gen_tests::{Batch, Folder, Output, command, ll1gen_with_input, run, seeds, workspace_root};

const EXTENSIONS: [&str; 6] = ["y", "lalrpop", "g4", "ebnf", "w3c", "abnf"];

fn folder() -> PathBuf {
    workspace_root().join("tests/import/cases")
}

/// The name and the extension of each grammar.
fn cases() -> Vec<(String, &'static str)> {
    let files = fs::read_dir(folder()).unwrap().map(|it| it.unwrap().file_name());
    let names = files.filter_map(|it| Some(it.to_str()?.strip_suffix(".txt")?.to_owned()));
    let mut cases = Vec::from_iter(names.map(|name| {
        let exists = |it: &&str| folder().join(format!("{name}.{it}")).exists();
        (EXTENSIONS.into_iter().find(exists).expect(&name), name)
    }));
    cases.sort();
    assert!(EXTENSIONS.iter().all(|wanted| cases.iter().any(|it| it.0 == *wanted)));
    cases.into_iter().map(|it| (it.1, it.0)).collect()
}

fn imported(name: &str, extension: &str) -> Output {
    let lexer = format!("{name}.l");
    let flags = folder().join(&lexer).exists().then_some(["--lexer", &lexer]);
    let file = format!("{name}.{extension}");
    run(command().current_dir(folder()).args(["import", &file]).args(flags.iter().flatten()))
        .succeeds()
}

#[test]
fn each_case_keeps_its_language() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(folder());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for (name, extension) in cases() {
        let output = imported(&name, extension);
        settings.bind(|| insta::assert_snapshot!(name.as_str(), output.text()));
        ll1gen_with_input(&["check", "-"], &output.stdout).succeeds();
        ll1gen_with_input(&["fmt", "--check", "-"], &output.stdout).succeeds();
        for line in fs::read_to_string(folder().join(format!("{name}.txt"))).unwrap().lines() {
            let parsed = ll1gen_with_input(&["parse", "-", "-e", &line[2..]], &output.stdout);
            assert_eq!(
                parsed.status,
                Some(line.starts_with('-').into()),
                "{name}: {line}\n{}",
                parsed.text()
            );
        }
    }
}

#[test]
fn antlrs_order_gives_the_levels() {
    let text = imported("Tiny", "g4").stdout;
    let tree = ll1gen_with_input(&["parse", "-", "-e", "x = -1^2^3*4-5-6;", "--json"], text)
        .succeeds()
        .json();
    fn brackets(node: &serde_json::Value) -> String {
        match node["children"].as_array().map(|all| Vec::from_iter(all.iter().map(brackets))) {
            None => node["text"].as_str().unwrap().trim().to_owned(),
            Some(one) if one.len() == 1 => one.concat(),
            Some(all) => format!("({})", all.concat()),
        }
    }
    assert_eq!(brackets(&tree["tree"]), "(x=((((-(1^(2^3)))*4)-5)-6);)");
}

#[test]
fn grmtools_actions_stay_code() {
    let mut batch = Batch::default();
    let probe = r#"fn probe(input: &str) -> String { format!("{:?}", parse_sum(input).ok()) }"#;
    batch.add(&imported("sums", "y").stdout, probe);
    batch.expect("1 + 22", "Some(Ok(23))");
    batch.expect("1 + 99999999999999999999999", "Some(Err(()))");
    batch.build();
}

#[test]
fn it_asks_before_it_guesses_or_overwrites() {
    let folder = Folder::new();
    folder.write("g.txt", "a = \"x\" b\nb = \"y\"\n").write("g.ll1", "mine");
    folder.ll1gen(&["import", "g.txt"]).exits(2).says("--from ebnf|abnf");
    folder.ll1gen(&["import", "g.txt", "--from", "abnf", "-o", "g.ll1"]).exits(2).says("--force");
    folder.write("broken.y", "%%\na: 'x' (\n");
    folder.ll1gen(&["import", "broken.y", "-o", "g.ll1", "--force"]).exits(1).says("broken.y:2:8");
    assert_eq!(folder.read("g.ll1"), "mine");
    folder.ll1gen(&["import", "g.txt", "--from", "ebnf", "-o", "g.ll1", "--force"]).succeeds();
    folder.ll1gen(&["parse", "g.ll1", "-e", "x y"]).succeeds();
}

#[test]
fn deep_nesting_is_a_located_error() {
    let deep =
        |open: &str, close: &str| format!("{}\"x\"{}", open.repeat(50_000), close.repeat(50_000));
    let files = [
        ("abnf", format!("a = {}", deep("(", ")"))),
        ("ebnf", format!("a = {};", deep("[", "]"))),
        ("w3c", format!("a ::= {}", deep("(", ")"))),
        ("antlr", format!("grammar G; a: {};", deep("(", ")").replace('"', "'"))),
        ("lalrpop", format!("grammar; pub A = {};", deep("(", ")"))),
    ];
    for (notation, text) in files {
        ll1gen_with_input(&["import", "-", "--from", notation], text).exits(1).says("<stdin>:1:");
    }
}

/// Whatever is written must at least be a grammar's syntax.
#[test]
fn damaged_files_give_a_grammar_or_an_error() {
    let mut outcomes = [0, 0];
    for (name, extension) in cases() {
        let read = |it: &str| fs::read_to_string(folder().join(format!("{name}.{it}"))).ok();
        let (grammar, lexer) = (read(extension).unwrap(), read("l"));
        let notation = candidates(extension, &grammar)[0];
        for seed in seeds(40) {
            let rng = &mut Rng::with_seed(seed);
            let lexer = lexer.as_ref().map(|it| Source::new("lexer", &damaged(it, rng)));
            let text = if lexer.is_some() && rng.bool() {
                grammar.clone()
            } else {
                damaged(&grammar, rng)
            };
            let imported =
                import(&Source::new("g", &text), notation, lexer.as_ref(), &mut |_| None);
            let said = render_all(&imported.diagnostics, &imported.source, false);
            assert_eq!(
                imported.text.is_none(),
                said.contains("error["),
                "{name}, seed {seed}\n{said}"
            );
            outcomes[usize::from(imported.text.is_some())] += 1;
            let Some(result) = imported.text.map(|it| Source::new("", &it)) else { continue };
            let faults = ll1gen_syntax::read(&result).1;
            let is_told = said.contains("W0704") || !faults.iter().any(|it| it.is_error());
            assert!(is_told, "{name}, seed {seed}\n{}", render_all(&faults, &result, false));
        }
    }
    assert!(outcomes.iter().all(|&it| it > 100), "{outcomes:?}");
}

fn damaged(text: &str, rng: &mut Rng) -> String {
    let mut letters = Vec::from_iter(text.chars());
    for _ in 0..rng.usize(1..=2) {
        let [at, from] = [(); 2].map(|()| rng.usize(..letters.len()));
        let copied = Vec::from_iter(
            letters[from..]
                .iter()
                .copied()
                .take(rng.usize(..6))
                .chain((rng.u8(..8) == 0).then_some('é')),
        );
        letters.splice(at..letters.len().min(at + rng.usize(..4)), copied);
    }
    String::from_iter(letters)
}

#[test]
fn a_keyword_among_single_letters_is_warned_of() {
    let import = |keyword: &str| {
        let text = format!("s = '{keyword}' | l, {{ l }} ; l = 'b' | 'e' | 'n' | 'd' ;");
        ll1gen_with_input(&["import", "-", "--from", "ebnf"], text).succeeds()
    };
    import("end").says("W0705");
    assert_eq!(import("stop").stderr, "");
}
