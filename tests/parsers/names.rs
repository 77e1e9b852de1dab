//! Names that Rust reserves or that are nearly alike, and many entry rules.

use ll1gen_tests::Batch;

use super::{assert_answers, codes};

#[test]
fn awkward_names_give_code_that_compiles() {
    let mut batch = Batch::default();
    let reserved = r#"
        pub type: usize = a:gen b:self c:Self crate super { a + b + c.len() } ;
        pub gen: usize = "g" #fn { 1 } | "G" #Self { 2 } ;
        pub self: usize = "s" { 10 } ;
        Self: &'input str = "S" ;
        pub crate = type:"c" node:error cast:token ;
        super = option | node | tree ;
        error = "e" ; token = "t" ; option = "o" #some | "O" #other | "0" ; node = "n" ; tree = "T" ;"#;
    batch.add(
        reserved,
        r#"fn probe(input: &str) -> String {
            assert_eq!((parse_gen("G").ok(), parse_self("s").ok(), parse_crate("cet").ok()), (Some(2), Some(10), Some(())));
            parse_type(input).unwrap().to_string()
        }"#,
    );
    batch.add(
        "E -> e E'\nE' -> a | ε\ne -> x\na -> \"a\"\n",
        r#"fn probe(input: &str) -> String {
            parse_e_tree(input).root().walk().map(|node| format!("{:?} ", node.kind())).collect()
        }"#,
    );
    let probes = batch.build();
    assert_answers(&probes, 0, &[("gsScetO", "12")]);
    assert_answers(&probes, 1, &[("xa", "E e Token(KwX) EPrime A Token(KwA) ")]);
}

#[test]
fn parse_functions_that_clash_are_an_error() {
    for grammar in [
        r#"pub x = "a" ; pub x_tree = "b" ;"#,
        r#"pub x = "a" ; pub x_from = "b" ;"#,
        r#"pub E = "a" ; pub e = "b" ;"#,
    ] {
        let generated = ll1gen::generate("g.ll1", grammar);
        let error = generated.diagnostics().next().expect("an error");
        assert!(error.message().contains("`parse_") && error.column() == 19, "{error}");
        assert_eq!(generated.code(), None);
    }
    assert!(codes(r#"pub x = x_tree ; x_tree = "b" ;"#).is_empty());
}

#[test]
fn twenty_entry_rules_share_one_parser() {
    let size = |entries: usize| {
        let rule = |it: usize| {
            let visibility = if it < entries { "pub" } else { "" };
            format!(
                "{visibility} r{it}: usize = \"a{it}\" n:r{} \"b\" {{ n + 1 }} | \"c\" {{ 0 }} ;\n",
                (it + 1) % 20
            )
        };
        let generated = ll1gen::generate("g.ll1", String::from_iter((0..20).map(rule)));
        generated.code().expect("a parser").len()
    };
    let (one, twenty) = (size(1), size(20));
    assert!(twenty < one + one / 4, "{one} bytes against {twenty}");
}

#[test]
fn empty_values_that_no_action_takes_have_a_type() {
    let grammar = r#"pub s: u8 = "a"? "b"* "c" { 1 } | "d" t ; t: u8 = "e" { 2 } | { 3 } ;"#;
    let probe = "fn probe(input: &str) -> String { parse_s(input).unwrap().to_string() }";
    assert_answers(&super::compile(grammar, probe), 0, &[("c", "1"), ("de", "2"), ("d", "3")]);
}
