//! What each feature adds to a generated file.

use ll1gen_tests::ll1gen_with_input;

fn generate(directives: &str) -> String {
    let grammar = format!("%skip / +/\n{directives}\ntop = \"go\" NAME* ;");
    ll1gen_with_input(&["generate", "-"], grammar).succeeds().stdout
}

const PLAIN: &str = "%token NAME /[a-z]+/";

#[test]
fn a_unicode_identifier_adds_at_most_40_kb() {
    let unicode = generate(r"%token NAME /[\p{XID_Start}_]\p{XID_Continue}*/");
    let added = unicode.len() - generate(PLAIN).len();
    assert!(added <= 40_000, "{added} bytes");
}

#[test]
fn a_grammar_without_a_feature_has_none_of_its_code() {
    let plain = generate(PLAIN);
    for (directives, traces) in [
        ("%token NAME /[a-z]+/ push(main)", &["ModeChange", "outer_modes", "NothingToClose"][..]),
        ("%token NAME /[a-z]+/ scan(end)", &["Scanner", "ScanLength"]),
        ("%token NAME /[a-z]+/\n%soft NAME \"go\"", &["stands_for"]),
        ("%token NAME /a|a+b/", &["DeadEnds", "blame_opener"]),
    ] {
        let with_feature = generate(directives);
        for trace in traces {
            assert!(with_feature.contains(trace), "no {trace} for {directives}");
            assert!(!plain.contains(trace), "{trace} is in a plain parser");
        }
    }
}
