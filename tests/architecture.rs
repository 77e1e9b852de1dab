//! The walk through the generator in `docs/architecture.md` still describes the code.

use ll1gen::pipeline::{Rewriting, compile};
use ll1gen_grammar::diagnostic::Source;
use ll1gen_plan::machine::Machine;
use ll1gen_tests::workspace_root;

fn page() -> String {
    std::fs::read_to_string(workspace_root().join("docs/architecture.md")).unwrap()
}

/// The inside of the first block that starts so.
fn block<'a>(page: &'a str, start: &str) -> &'a str {
    let rest = &page[page.find(start).expect(start)..];
    &rest[rest.find('\n').unwrap() + 1..rest.find("\n```\n").unwrap() + 1]
}

#[test]
fn each_name_stands_in_the_file_that_it_links_to() {
    let page = page();
    let walk = &page[page.find("## One grammar").unwrap()..page.find("## The other").unwrap()];
    let links = Vec::from_iter(
        walk.split("[`").skip(1).filter_map(|it| it.split_once(')')?.0.split_once("`](")),
    );
    assert!(links.len() > 10);
    for (name, path) in links {
        let code = std::fs::read_to_string(workspace_root().join("docs").join(path)).unwrap();
        let defines = |word: &str| {
            ["fn", "struct", "trait"].iter().any(|it| code.contains(&format!("{it} {word}")))
        };
        assert!(name.split("::").all(defines), "{name} is not in {path}");
    }
}

#[test]
fn the_machine_and_the_loop_are_the_real_ones() {
    let page = page();
    let text = block(&page, "```ll1 count.ll1");
    let source = Source::new("count.ll1", text);
    let written = ll1gen_syntax::read(&source).0.unwrap();
    let parser = compile(&source, &written, Rewriting::Automatic).0.unwrap();
    assert_eq!(Machine::new(&parser).display(&parser.grammar), block(&page, "```text\n0: "));

    let flat = |code: &str| String::from_iter(code.lines().map(str::trim));
    let generated = ll1gen::generate("count.ll1", text);
    assert!(flat(generated.code().unwrap()).contains(&flat(block(&page, "```rust ignore"))));
}
