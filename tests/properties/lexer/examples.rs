//! Patterns whose tokens are known, in the table and in the compiled lexer.

use ll1gen_tests::Batch;

use super::{PROBE, interpret_all};

/// The patterns of `T0`, `T1` and so on; then texts, each cut into its tokens with their numbers.
type Example = (&'static [&'static str], &'static [&'static [(u8, &'static str)]]);

const INVALID: u8 = u8::MAX;
const EXAMPLES: &[Example] = &[
    (
        &[r"/\/\/[^\n]*|\/\*(?s:.)*?\*\//"],
        &[&[(0, "// b c")], &[(0, "/* a\n*/"), (0, "/**/"), (0, "// */ d")]],
    ),
    (&[r#"/".*?"(i|in)?/"#], &[&[(0, r#""x"i"#), (0, r#""y"in"#), (0, r#""""#)]]),
    (&[r#"/"(\\.|.)*?"/"#], &[&[(0, r#""a\"b""#), (0, r#""c\\""#), (0, r#""d""#)]]),
    (&["/[0-9]+|x.*?y|a|ab/"], &[&[(0, "12"), (0, "x1y"), (0, "ab"), (0, "xy")]]),
    (&["/(?U)<.+>/", r"/(?U)\[.+?\]/"], &[&[(0, "<a>"), (0, "<b>"), (1, "[a][b]")]]),
    (&["/<.*?>|<.*?;/"], &[&[(0, "<a>b;")], &[(0, "<a;b>"), (0, "<;")]]),
    (
        &["/a{2,5}?/", "/bc??/", "/c/", "/(<.*?>)+/"],
        &[&[(0, "aa"), (0, "aa"), (1, "b"), (2, "c"), (3, "<a><b>"), (2, "c"), (3, "<>")]],
    ),
    (&["/[a&&b]/"], &[&[(INVALID, "a")]]),
    (&["/a[a&&b]*|b[a&&b]/"], &[&[(0, "a"), (INVALID, "b")]]),
    (&[r#""ΟΔΟΣ"i"#, r#""straße"i"#], &[&[(0, "οδος"), (0, "οδοσ"), (1, "STRAẞE"), (1, "Straße")]]),
    // Keywords that are looked up after a name, but for the one with too many spellings.
    (
        &[r#""ask"i"#, r#""assesses"i"#, r#""if"i"#, r"/\pL+/", "/ /"],
        &[
            &[(0, "Aſ\u{212A}"), (4, " "), (0, "ASK"), (4, " "), (3, "aſks")],
            &[(1, "aſSeſſEs"), (4, " "), (3, "ıf"), (4, " "), (3, "İf")],
        ],
    ),
    (&[r#""ask"i"#, "/[a-zA-Z]+/"], &[&[(0, "aſk")], &[(0, "ASK")], &[(1, "asks")]]),
];

#[test]
fn each_example_gives_its_tokens() {
    let grammar = |patterns: &[&str]| {
        let tokens = patterns.iter().enumerate();
        let tokens: String = tokens.map(|(n, it)| format!("%token T{n} {it}\n")).collect();
        format!("%trees off\n{tokens}s = T0 ;")
    };
    let mut batch = Batch::default();
    for (patterns, _) in EXAMPLES {
        batch.add(&grammar(patterns), PROBE);
    }
    let probes = batch.build();
    for (number, (patterns, texts)) in EXAMPLES.iter().enumerate() {
        for tokens in *texts {
            let (mut text, mut wanted) = (String::new(), String::new());
            for &(kind, token) in *tokens {
                let span = text.len()..text.len() + token.len();
                text += token;
                wanted += &match kind {
                    INVALID => format!("Invalid {span:?}\n"),
                    _ => format!("T{kind} {span:?}\n"),
                };
            }
            let texts = [text];
            assert_eq!(interpret_all(&grammar(patterns), &texts), [&*wanted], "{texts:?}");
            assert_eq!(probes.ask(number, &texts), [wanted], "{texts:?}");
        }
    }
}
