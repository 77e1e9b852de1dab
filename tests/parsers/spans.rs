//! Where empty phrases lie, in actions and in trees.

use ll1gen_tests::Batch;

use super::assert_answers;

const PRELUDE: &str = r#"
%param log: &mut Vec<std::ops::Range<usize>>
%skip / +/
%token NAME /[a-z]+/
marks = "!"* { log.push(span) } ;
"#;

/// The spans of `marks`, which must be the same both ways.
const PROBE: &str = r#"
fn probe(input: &str) -> String {
    let mut log = Vec::new();
    parse_s(input, &mut log).unwrap();
    let tree = parse_s_tree(input);
    let marks = tree.root().walk().filter(|node| node.kind() == NodeKind::Marks);
    assert_eq!(Vec::from_iter(marks.map(|node| node.span())), log);
    format!("{log:?}")
}"#;

#[test]
fn an_empty_phrase_lies_within_its_parent() {
    let cases: [(&str, &[(&str, &str)]); 6] = [
        (
            r#"pub s = "<" item ">" ; item = marks NAME ;"#,
            &[("<  a >", "[3..3]"), ("< ! a >", "[2..3]")],
        ),
        (r#"pub s = "<" item ">" ; item = NAME marks "." marks ;"#, &[("< a . >", "[3..3, 5..5]")]),
        (
            r#"pub s = "<" item ">" ; item = inner NAME? ; inner = "?"? marks ;"#,
            &[("<  >", "[1..1]"), ("<  a >", "[3..3]"), ("< ? a >", "[3..3]")],
        ),
        (
            r#"pub s = "<" list ">" ; list = marks | list NAME ;"#,
            &[("<  >", "[1..1]"), ("<  a b >", "[3..3]")],
        ),
        (
            r#"pub s = "<" item item ">" ; item = marks NAME "?" | "(" marks ")" marks "." ;"#,
            &[("< a ?  ( ) . >", "[2..2, 8..8, 10..10]")],
        ),
        // The action waits for the token after the name.
        (
            r#"pub s = "<" (item | other) ; item = marks NAME "." ; other = NAME ";" ;"#,
            &[("<  a .", "[3..3]")],
        ),
    ];
    let mut batch = Batch::default();
    for (rules, _) in cases {
        batch.add(&format!("{PRELUDE}{rules}"), PROBE);
    }
    let probes = batch.build();
    for (parser, (_, answers)) in cases.iter().enumerate() {
        assert_answers(&probes, parser, answers);
    }
}
