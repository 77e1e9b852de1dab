//! `%recover`, tests in Rust, `%prefix`, `%input bytes`, `%generic`, `_:` and `input`, apart and together.

use ll1gen_tests::Batch;

const RECOVERING: &str = r#"fn probe(input: &str) -> String {
    let (value, errors) = parse_s_recovering(input);
    format!("{value:?} {:?}", Vec::from_iter(errors.iter().map(|it| (it.span().start, it.to_string()))))
}"#;

#[test]
fn a_slip_spoils_only_what_needs_the_invented_token() {
    let grammar = r#"
        %trees off
        %depth 5
        %skip / +/
        %token NAME /[a-z]+/ as "a name"
        %token N /[0-9]+/ as "a number"
        %left "+"
        %recover stmt { format!("broken {span:?}") }
        %recover e { 1000 }
        pub s: Vec<String> = stmt* ;
        stmt: String = "let" n:NAME "=" v:e ";" { format!("{n}={v}") } ;
        e: u32 = l:e "+" r:e { l + r } | n:N { n.parse::<u8>()?.into() } | "(" e ")" ;
    "#;
    let mut batch = Batch::default();
    batch.add(grammar, RECOVERING);
    batch.expect("let a = 1 + 2;", r#"Some(["a=3"]) []"#);
    batch.expect(
        "let a = (1 + 2; let b = 3",
        r#"Some(["a=3", "b=3"]) [(14, "missing `)`"), (25, "missing `;`")]"#,
    );
    batch.expect("let a = 1 + ; let = 2;", r#"Some(["a=1001", "broken 14..22"]) [(12, "#);
    batch.expect("let a = 1 ? + 2;", r#"Some(["a=3"]) [(10, "#);
    batch.expect("let a = 256 + 1;", r#"Some(["a=1001"]) [(8, "number too large"#);
    batch.expect(
        "let a = 1 1; let b = 256; let c = 1",
        r#"(10, "unexpected `1`"), (21, "number too large to fit in target type"), (35, "#,
    );
    batch.expect("let a = (((((((1)))))));", "None [(13, \"nesting is too deep");
    batch.expect("let a = (((((((1)))))))", "None [(14, \"nesting is too deep");
    // If this were quadratic, the test would not end.
    batch.expect(&"let ? = ) 1 + ; ".repeat(3000), "Some([");

    let unguarded = "%token N /[0-9]/\n%recover other { 0 }\npub s: u8 = \"(\" n:N \")\" { n.as_bytes()[0] } | other ;\nother: u8 = \"!\" { 1 } ;";
    batch.add(unguarded, RECOVERING);
    batch.expect("(1", "Some(49) [(2, ");
    batch.expect("()", "None [(1, ");
    batch.build();
}

/// It has a contextual token and outcome rows too.
const TYPEDEFS: &str = r#"
    %param types: &mut Vec<String>
    %param asked: &mut usize
    %skip /\s+/
    %token NAME /[A-Za-z]+/ as "a name"
    %contextual ">>"
    %recover stmt { "broken".to_owned() }
    pub s: String = all:stmt* { all.join(" ") } ;
    stmt: String
        = "typedef" type n:NAME ";" { types.push(n.into()); format!("def:{n}") }
        | type "*"? n:NAME ";" { format!("var:{n}") }
        | NAME (("*" | ">>") NAME)* ";" { "expr".to_owned() }
        ;
    type = "int" | &{ *asked += 1; types.iter().any(|it| it == next) } NAME ("<" type ">")? ;
"#;

const TYPEDEFS_PROBE: &str = r#"fn probe(input: &str) -> String {
    let (mut asked, mut asked_again) = (0, 0);
    let strict = parse_s(input, &mut Vec::new(), &mut asked);
    let (value, errors) = parse_s_recovering(input, &mut Vec::new(), &mut asked_again);
    let mut types = Vec::new();
    let tree = parse_s_tree(input, &mut types, &mut 0);
    check_structure(&tree, input);
    let words = Vec::from_iter(errors.iter().map(Error::to_string));
    assert!(tree.errors().iter().map(SyntaxError::to_string).eq(words.clone()));
    match strict {
        Ok(strict) => assert_eq!((Some(strict), asked), (value.clone(), asked_again)),
        Err(error) => assert_eq!(error.render(input), errors[0].render(input)),
    }
    format!("{} {words:?} {types:?}, asked {asked}", value.unwrap())
}"#;

#[test]
fn a_test_in_rust_sees_what_earlier_actions_did() {
    let mut batch = Batch::default();
    // The second is run as data, as a prefix with tests in Rust must be.
    for more in ["", "%prefix stmt"] {
        batch.add(&format!("{TYPEDEFS}{more}"), &[Batch::TREE_CHECKS, TYPEDEFS_PROBE].concat());
        batch.expect("typedef int T; T * x; a * b;", r#"def:T var:x expr [] ["T"], asked 2"#);
        batch.expect("typedef int T; T<T<int>> x; a >> b;", "def:T var:x expr []");
        batch.expect(
            "typedef int T T * x; T y; a * * b;",
            r#"def:T var:x var:y expr ["missing `;`", "#,
        );
        batch.expect("typedef int T; T * ; T z;", "def:T broken var:z [");
        batch.expect(&"typedef int T; T * * x a ; ".repeat(500), "def:T");
    }
    let probe = r#"fn probe(input: &str) -> String {
        format!("{:?}", parse_stmt_prefix(input, &mut vec!["T".into()], &mut 0).map_err(|it| it.to_string()))
    }"#;
    batch.add(&format!("%trees off{TYPEDEFS}%prefix stmt"), probe);
    batch.expect("T * x; ) and so on", r#"Ok(("var:x", 6))"#);
    batch.expect("T * ;", "Err(\"expected a name");
    batch.build();
}

#[test]
fn a_prefix_ends_before_the_first_text_that_cannot_go_on() {
    let grammar = r#"
        %trees off
        %skip / +/
        %token N /[0-9]+/ as "a number"
        %left "+"
        %prefix e
        pub s: u32 = "[" e "]" ;
        e: u32 = l:e "+" r:e { l + r } | n:N { n.parse()? } | "(" e ")" ;
    "#;
    let probe = r#"fn probe(input: &str) -> String {
        format!("{:?}", parse_e_prefix(input).map_err(|it| it.to_string()))
    }"#;
    let mut batch = Batch::default();
    for more in ["", "%contextual \"+\""] {
        batch.add(&format!("{grammar}{more}"), probe);
        for text in ["1 + 2", "1 + 2  ", "1 + 2 }} \"é", "1 + 2)", "1 + 2 ]", "1 + 2 3"] {
            batch.expect(text, "Ok((3, 5))");
        }
        batch.expect("1 + }}", "Err(\"unexpected `}}`");
        batch.expect("(1 ]", "Err(");
        batch.expect("", "Err(");
    }
    batch.build();
}

#[test]
fn bytes_need_not_be_text() {
    let grammar = r#"
        %input bytes
        %skip /\s+/
        %token STRING /"[^"]*"/ as "a string"
        %token HIGH /[\xE0-\xE9]+/
        %token GREEK /(?u:\p{Greek})/
        %recover item { b"?" }
        pub s: Vec<&'input [u8]> = item* ;
        item: &'input [u8] = STRING | HIGH | GREEK | "é" | "get"i | "<" STRING ">" | "@" { &input[..span.start] } ;
    "#;
    let probe = r#"fn probe(input: &str) -> String {
        let input = Vec::from_iter(input.chars().map(|it| it as u8));
        let (items, errors) = parse_s_recovering(&input);
        let leaves = parse_s_tree(&input).root().walk().filter(|it| it.is_token()).flat_map(|it| it.text().to_vec()).collect::<Vec<_>>();
        assert_eq!(leaves, input);
        assert_eq!(tokenize(&input).last().map(|it| it.span.end), Some(input.len()));
        format!("{:X?} {}", items.unwrap(), String::from_iter(errors.iter().map(|it| it.render(&input))))
    }"#;
    let mut batch = Batch::default();
    batch.add(grammar, probe);
    batch.expect(
        "\"\u{FF}\0\" \u{E0}\u{E9} \u{CE}\u{B1}\u{C3}\u{A9}GeT",
        "[[22, FF, 0, 22], [E0, E9], [CE, B1], [C3, A9], [47, 65, 54]] ",
    );
    batch.expect("\u{E0}@", "[[E0], [E0]] ");
    batch.expect(
        "\u{E0}\u{E0} <>",
        "[[E0, E0], [3F]] error: expected a string, found `>`\n --> 1:5\n  |\n1 | àà <>\n  |     ^",
    );
    batch.build();
}

#[test]
fn generics_reach_rule_types_params_and_the_error() {
    let grammar = r#"
        %{ use std::str::FromStr; %}
        %generic T: FromStr + Default
        %generic T::Err: std::fmt::Display
        %generic const N: usize
        %generic 'input: 'seen
        %error T::Err
        %param seen: &mut Vec<&'seen str>
        %token WORD /[0-9a-z.]+/
        %token COMMA ","
        %recover item { T::default() }
        %prefix s
        pub s: Vec<T> = mut rest:(_:COMMA item)* { rest.truncate(N); rest } ;
        item: T = w:WORD { seen.push(w); w.parse()? } ;
    "#;
    let probe = r#"fn probe(input: &str) -> String {
        let mut seen = Vec::new();
        let floats = parse_s::<f64, 2>(input, &mut seen).map_err(|it| it.to_string());
        let (whole, errors) = parse_s_recovering::<u8, 9>(input, &mut Vec::new());
        let kinds = errors.iter().map(|it| if let Error::Action { error, .. } = it { Some(error.kind()) } else { None });
        format!("{floats:?} {seen:?} {whole:?} {:?}", Vec::from_iter(kinds))
    }"#;
    let mut batch = Batch::default();
    batch.add(grammar, probe);
    batch.expect(
        ",1,2.5,3",
        r#"Ok([1.0, 2.5]) ["1", "2.5", "3"] Some([1, 0, 3]) [Some(InvalidDigit)]"#,
    );
    batch.build();
}

#[test]
fn a_type_may_have_the_name_of_one_of_the_loop() {
    let grammar =
        "%{ #[derive(Debug)] pub struct S; %}\npub s: Option<S> = one? ;\none: S = \"a\" { S } ;";
    let mut batch = Batch::default();
    batch.add(
        grammar,
        r#"fn probe(input: &str) -> String { format!("{:?}", parse_s(input).unwrap()) }"#,
    );
    batch.expect("a", "Some(S)");
    batch.build();
}

#[test]
fn a_binding_a_param_or_an_item_called_input_wins() {
    let mut batch = Batch::default();
    let probe = |arguments| {
        format!("fn probe(text: &str) -> String {{ parse_s(text{arguments}).unwrap() }}")
    };
    for (lines, arguments, answer) in [
        (
            r#"pub s: String = "a" b:b { format!("{input}{b}") } ; b: usize = input:"b" { input.len() } ;"#,
            "",
            "ab1",
        ),
        ("%param input: u8\npub s: String = \"a\" \"b\" { input.to_string() } ;", ", 7", "7"),
        (
            "%{ #[allow(non_upper_case_globals)] const input: u8 = 8; %}\npub s: String = \"a\" \"b\" { input.to_string() } ;",
            "",
            "8",
        ),
    ] {
        batch.add(&format!("%trees off\n{lines}"), &probe(arguments));
        batch.expect("ab", answer);
    }
    batch.build();
}
