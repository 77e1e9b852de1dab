//! `%include`, for the command and in a build script.

use ll1gen_tests::{Folder, Project};

const MAIN: &str = "%include \"parts/tokens.ll1\"\n%include \"parts/../parts/tokens.ll1\"\nlist: usize = all:word* { all.len() } ;\n";
const TOKENS: &str =
    "%include \"../list.ll1\"\n%token WORD /[a-z]+/\n%token UNUSED /[0-9]/\nword = WORD ;";

#[test]
fn a_file_counts_once_and_messages_name_it() {
    let folder = Folder::new();
    folder.write("list.ll1", MAIN).write("parts/tokens.ll1", TOKENS);
    assert_eq!(folder.ll1gen(&["check", "list.ll1"]).succeeds().text(), "list.ll1: ok\n");
    folder.ll1gen(&["parse", "list.ll1", "-e", "a"]).succeeds().prints("list\n└─ word");
    folder.ll1gen(&["generate", "list.ll1", "-o", "list.rs"]).succeeds();
    assert!(folder.read("list.rs").contains("// list.ll1:3: list"));

    folder.write("parts/tokens.ll1", TOKENS.replace("a-z", "a-y"));
    folder.ll1gen(&["generate", "list.ll1", "-o", "list.rs", "--check"]).exits(1).says("is stale");

    folder.write("parts/tokens.ll1", format!("{TOKENS}\nlist = WROD ;"));
    let checked = folder.ll1gen(&["check", "list.ll1"]).exits(1);
    checked
        .says("--> parts/tokens.ll1:5:8")
        .says("--> list.ll1:3:1")
        .says("::: parts/tokens.ll1:5:1");
    let json = folder.ll1gen(&["check", "list.ll1", "--json"]).json();
    assert_eq!(
        (&json["diagnostics"][0]["file"], &json["diagnostics"][0]["line"]),
        (&"parts/tokens.ll1".into(), &5.into())
    );
}

#[test]
fn the_library_reads_nothing_unless_it_is_given_a_loader() {
    let generated = ll1gen::generate("list.ll1", MAIN);
    let error = generated.diagnostics().next().unwrap();
    assert!(error.message().contains("generate_with_loader") && error.line() == 1, "{error}");
}

#[test]
fn cargo_watches_an_included_file_and_gives_it_no_parser() {
    let project = Project::with_build_script("includes");
    let main = r#"
        mod list { include!(concat!(env!("OUT_DIR"), "/list.rs")); }
        fn main() {
            assert!(!std::path::Path::new(concat!(env!("OUT_DIR"), "/words.rs")).exists());
            print!("{}", list::parse_list("ab").unwrap());
        }"#;
    project
        .write("src/main.rs", main)
        .write(
            "src/list.ll1",
            "%trees off\n%include \"words.ll1\"\nlist: usize = all:word* { all.len() } ;",
        )
        .write("src/words.ll1", "%include \"../shared.ll1\"\nword: u8 = WORD { 0 } ;")
        .write("shared.ll1", "%token WORD /[a-z]+/");
    assert_eq!(project.run(&[]).succeeds().stdout, "1");
    project.write("shared.ll1", "%token WORD /[a-z]/");
    assert_eq!(project.run(&[]).succeeds().stdout, "2");

    project.write("shared.ll1", "%token WORD /[a-z]/\n%recover word { \"none\" }");
    project.ll1gen(&["check", "--types"]).exits(1).says("mismatched types").says("shared.ll1:2:17");
}
