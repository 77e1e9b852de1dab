//! Modes, soft and caseless keywords, lazy patterns, parameters, and text that is no token.

use super::{compiled, interpreted, parse};

#[test]
fn each_mode_has_its_own_tokens_and_skips() {
    parse("interpolation", r#"a "b }{ "{c}" }""#)
        .gives(r#"(top a (string \" b } (hole { (string \" (hole { c }) \") }) \"))"#);
    parse("unbalanced", "a b<c d=12<e>3> f").gives("(top a b < c d = 1 2 < e > 3 > f)");
    parse("unbalanced", "<a= 1>").fails(&["3..4 unexpected character U+0020"]);
}

#[test]
fn modes_nest_deeply() {
    let input = format!("{}a{}", "\"{".repeat(200), "}\"".repeat(200));
    let parsed = compiled(&["interpolation"], &input);
    assert_eq!(parsed.tree.matches("(hole").count(), 200);
    parsed.fails(&[]);
    interpreted("interpolation", &input).succeeds();

    let input = format!("{}{}", "<=".repeat(50_000), ">".repeat(50_000));
    parse("unbalanced", &input).fails(&[]);
}

#[test]
fn a_stray_pop_is_located() {
    let stray = "unexpected `>`: there is nothing to close";
    parse("unbalanced", "<a> > b").fails(&[&format!("4..5 {stray}")]);
    parse("interpolation", "a } b").fails(&["2..3 unexpected `}`: there is nothing to close"]);
}

#[test]
fn an_open_push_is_reported_at_its_opener() {
    parse("unbalanced", "a <b").fails(&["2..3 unclosed `<`"]);
    parse("unbalanced", "<a=<b>").fails(&["0..1 unclosed `<`"]);
    parse("interpolation", "a \"b").fails(&["2..3 unclosed string"]);
    parse("interpolation", "\"a{b").fails(&["2..3 unclosed `{`"]);
}

#[test]
fn an_open_push_is_not_reported_twice() {
    let errors = parse("interpolation", "\"a{b c d e f").errors;
    assert_eq!(errors.len(), 1, "{errors:?}");
    // An error before the push has not said it.
    parse("unbalanced", "? a b c d <e")
        .fails(&["0..1 unexpected character `?`", "10..11 unclosed `<`"]);
}

#[test]
fn soft_keywords_are_names_too() {
    parse("soft", "match x: match = get; match match: get set; matches = x;").gives(
        "(top (branch match x :) (assign match = get ;) (branch match match :) \
         (access get set ;) (assign matches = x ;))",
    );
}

#[test]
fn a_soft_keyword_that_cannot_be_told_apart_wins_only_before_its_own_tokens() {
    parse("contested", "match (x): match = match(x); match.y; match x:").gives(
        "(top (branch match (group ( (name x) )) :) \
         (assign (name match) = (call (name match) ( (name x) )) ;) \
         (effect (member (name match) . y) ;) (branch match (name x) :))",
    );
    parse("contested", "match(x);").fails(&["8..9 expected `(`, `.` or `:`, found `;`"]);
}

#[test]
fn messages_name_the_identifier_and_not_its_soft_keywords() {
    parse("soft", "a = ;").fails(&["4..5 expected a name, found `;`"]);
    parse("soft", "get").fails(&["3..3 expected a name or `=`, found end of input"]);
}

#[test]
fn caseless_literals_match_any_case_and_keep_their_text() {
    parse("caseless", "select SeLECT ÉtÉ exact")
        .gives("(top (keyword select) (keyword SeLECT) (keyword ÉtÉ) (keyword exact))");
    parse("caseless", "SELECTED Exact ſelect")
        .gives("(top (name SELECTED) (name Exact) (keyword ſelect))");
    parse("caseless", "TOP Top !").gives("(top (name TOP) (limit Top !))");
}

#[test]
fn a_lazy_repetition_stops_at_the_first_closer() {
    parse("lazy", "<!-- a -- > --->b<!---->").gives("(top <!-- a -- > ---> b <!---->)");
    parse("lazy", "<!--\né-->a<!--b-->").gives(r"(top <!--\né--> a <!--b-->)");
}

#[test]
fn any_other_pattern_takes_its_longest_match() {
    parse("lazy", "[a]b[c]d-e").gives("(top [a]b[c] d-e)");
}

#[test]
fn rules_with_parameters_nest_and_recurse() {
    parse("parameters", "<a, [[], b,]>")
        .gives("(top < (nested a) , (nested [ (nested [ ]) , (nested b) , ]) >)");
    parse("parameters", "<[a>").fails(&["3..4 missing `]`"]);
}

#[test]
fn unicode_classes_match() {
    parse("code", "_é1/変数*𐐀x;").gives("(top _é1 / 変数 * 𐐀x ;)");
    parse("code", "a/b😀;").fails(&["3..7 unexpected character `😀`"]);
}

#[test]
fn a_bad_character_is_named() {
    parse("code", "a ?;").fails(&["2..3 unexpected character `?`"]);
    parse("code", "a ?@?;").fails(&["2..5 unexpected `?@?`"]);
    for invisible in ['\0', '\t', '\x1B', '\u{A0}', '\u{AD}', '\u{200B}', '\u{202E}', '\u{FEFF}'] {
        let (end, code) = (2 + invisible.len_utf8(), u32::from(invisible));
        parse("code", &format!("a {invisible};"))
            .fails(&[&format!("2..{end} unexpected character U+{code:04X}")]);
    }
}

#[test]
fn an_unclosed_string_or_comment_is_reported_at_its_opening() {
    parse("code", "a; \"b c").fails(&["3..4 unclosed string"]);
    parse("code", "a; \"b\\").fails(&["3..4 unclosed string"]);
    parse("code", "a; \"b;\nc; d;").fails(&["3..4 unclosed string"]);
    parse("code", "a; /* b;\nc ? d;").fails(&["3..5 unclosed comment"]);
    parse("code", "a /* b; c;").fails(&["2..4 unclosed comment"]);
    parse("failing", "ab {- ab\nab").fails(&["3..5 unclosed comment"]);
    parse("lazy", "a <!-- b --").fails(&["2..6 unclosed `<!--`"]);
}

#[test]
fn a_bad_escape_is_one_error() {
    parse("code", r#""a\qb"; "c";"#).fails(&[r"2..4 invalid escape `\q` in this string"]);
}

/// `parse` asserts that the interpreter, the tree function and the one with actions agree.
#[test]
fn all_parsers_agree_on_random_text() {
    let mut random = fastrand::Rng::with_seed(4);
    for (grammar, pieces) in [
        ("interpolation", &["\"", "{", "}", "a", " ", "é"][..]),
        ("unbalanced", &["<", ">", "=", "a", "1", " "]),
        ("soft", &["match ", "get ", "a ", "=", ":", ";"]),
        ("failing", &["a", "b", "\"", "\\", "{-", "-}", "\n"]),
    ] {
        for _ in 0..15 {
            let length = random.usize(..12);
            let text = (0..length).map(|_| pieces[random.usize(..pieces.len())]);
            parse(grammar, &String::from_iter(text));
        }
    }
}
