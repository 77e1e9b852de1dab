//! What `check` says about patterns, soft keywords and rules with parameters.

use ll1gen_tests::{Output, ll1gen_with_input};

fn check(grammar: &str) -> Output {
    ll1gen_with_input(&["check", "-"], grammar)
}

/// The pattern's first character is at 1:11.
fn check_pattern(pattern: &str) -> Output {
    check(&format!("%token T /{pattern}/\ntop = T ;"))
}

#[test]
fn a_token_that_never_wins_names_the_winner_and_a_text() {
    check("%token BIT /[01]/\ntop = BIT | \"0\" | \"1\" ;")
        .succeeds()
        .says("`BIT` can never win")
        .says("beats it on \"0\"");
    check("%token NAME /[a-z]+/\n%token HEX /[c-f]{2}/\ntop = NAME | HEX ;")
        .succeeds()
        .says("`HEX` can never win: `NAME` beats it on \"cc\"");
    check("%skip BLANK /\\s+/\n%token NEWLINE /\\n/\ntop = NEWLINE ;")
        .says("`NEWLINE` can never win: `BLANK` beats it on \"\\n\"");
}

#[test]
fn a_token_that_can_win_gets_no_warning() {
    for grammar in [
        "%token BIT /[012]/\ntop = BIT | \"0\" | \"1\" ;",
        "%token HEX /[c-f]{2}/\n%token NAME /[a-z]+/\ntop = NAME | HEX ;",
        "%token A /a/ switch(other)\n%mode other {\n%token B /a/\n}\ntop = A B ;",
    ] {
        assert_eq!(check(grammar).succeeds().stderr, "");
    }
}

#[test]
fn a_feature_that_no_lexer_has_says_what_to_use() {
    for (pattern, message, instead) in [
        ("a(?=b)", "look ahead or behind", "scan(path)"),
        ("a(?<!b)", "look ahead or behind", "%mode"),
        (r"(a|b)\1", "refer back", "scan(path)"),
        ("^a", "anchor", "%mode"),
        ("a$", "anchor", r"[^\n]*"),
        (r"if\b", "word boundary", "longest match"),
    ] {
        check_pattern(pattern).exits(1).says(message).says(instead);
    }
}

#[test]
fn a_bad_pattern_is_a_located_error() {
    for (pattern, place, message) in [
        (r"a\u{D800}", ":1:15", "not a Unicode scalar value"),
        ("a[z-a]", ":1:13", "invalid character class range"),
        ("é(a", ":1:12", "unclosed group"),
        (r"\p{Nope}", ":1:11", "property not found"),
        (r"(?-u)\xFF", ":1:16", "the input is UTF-8"),
        (r"a(?-u:[^b])", ":1:17", "the input is UTF-8"),
        (r"(?-u)\pL", ":1:16", "the input is UTF-8"),
        ("a{999999999}", ":1:", "too large"),
        ("((a{999}){999}){999}", ":1:", "too large"),
        ("[ab]*a[ab]{40}", ":1:", "too large"),
    ] {
        check_pattern(pattern).exits(1).says(place).says(message);
    }
    check(r#"top = "\u{D800}" ;"#).exits(1).says(":1:8");
}

#[test]
fn nothing_may_match_the_empty_string() {
    for pattern in ["a*", "a|", "(a?)+", "a{0}", "a*?", "a*|[a&&b]", "[a&&b]*", r"(a\P{any})?"] {
        let message = "matches the empty string";
        check_pattern(pattern).exits(1).says(message);
        let skip = format!("%skip /{pattern}/\ntop = \"b\" ;");
        check(&skip).exits(1).says(message).says(":1:");
    }
    check("top = \"\" ;").exits(1).says("empty");
}

#[test]
fn a_pattern_that_matches_nothing_is_a_warning() {
    for pattern in ["[a&&b]", r"a+[^\s\S]", r"a.*?\P{any}"] {
        check_pattern(pattern).succeeds().says("`T` matches no text");
    }
}

#[test]
fn a_long_choice_in_a_lazy_repetition_is_within_the_limits() {
    let words = Vec::from_iter((1000..5000).step_by(7).map(|word| word.to_string()));
    check_pattern(&format!("x({})*?y", words.join("|"))).succeeds();
}

#[test]
fn spellings_that_fold_alike_are_one_token() {
    check("%left \"οδοσ\"i\ne = e \"ΟΔΟΣ\"i e | e \"οδος\"i \"!\" | \"n\" ;").succeeds();
    check("top = a | b ;\na = \"straße\"i ;\nb = \"STRAẞE\"i ;").exits(1);
    let distinct = check("top = a | b ;\na = \"ı\"i ;\nb = \"I\"i ;");
    assert_eq!(distinct.succeeds().stderr, "");
}

fn with_skip(skip: &str, token: &str) -> Output {
    check(&format!("%token T {token}\n%skip /{skip}/\n%token NAME /[a-z]+/\ntop = (NAME T)* ;"))
        .succeeds()
}

#[test]
fn a_skip_that_can_swallow_a_token_gets_a_fix_that_works() {
    for (skip, token, text, fix) in [
        (r"\s+", r#""\n""#, r#"" \n""#, r"[^\S\n]+"),
        (r"\s+", r"/\r?\n/", r#"" \n""#, r"[^\S\n]+"),
        (r"\s+", r"/[\t\n]/", r#"" \t""#, r"[^\S\t\n]+"),
        (r"\s+", r"/\n+/", r#"" \n""#, r"[^\S\n]+"),
        (r"\s+", r"/\n-/", r#"" \n-""#, r"[^\S\n]+"),
        (r"[ \t]+", r#""\t""#, r#"" \t""#, r"[[ \t]--[\t]]+"),
        ("[,;]+", r#"";""#, r#"";,""#, "[[,;]--[;]]+"),
        (r"#.*\n?", r#""\n""#, r##""#\n""##, r"#[^\n]*"),
        (r"#.*?\n", r"/\r?\n/", r##""#\n""##, r"#[^\n]*"),
        (r"\n\s*", r#""\n""#, r#""\n"#, r"[^\S\n]+"),
    ] {
        let warned = with_skip(skip, token).says("W0312").says(text);
        warned.says(&format!("`/{fix}/`"));
        assert_eq!(with_skip(fix, token).stderr, "", "{fix}");
    }
    with_skip("#.*", r##""#if""##).says(r##""#if ""##);
    check("%skip /\\s+/\n%token NAME /[a-z]+/\ns = (NAME \"\\n\")* ;").says("W0312");
    check("%token NL /\\x0A/\nS -> a NL").says("W0312").says("%skip none");
}

#[test]
fn a_skip_that_loses_no_token_is_quiet() {
    for (skip, token) in [
        (r"\s", r#""\n""#),
        (r"[ \t\r]+", r"/\r?\n/"),
        (r"\s+", r"/\s*\n\s*/"),
        (r" +|\\\n|#[^\n]*|\/\*(?s:.)*?\*\/", r#""\n""#),
        (r"\/\/.*", r#""/""#),
        (r"\/\/.*", r"/\/\/\/.*/"),
        (r"\s+", r#"/"[^"]*"/"#),
    ] {
        assert_eq!(with_skip(skip, token).stderr, "", "{skip}");
    }
}

#[test]
fn a_note_shows_where_a_soft_keyword_wins() {
    let tokens = "%skip / +/\n%token NAME /[a-z]+/\n%soft NAME \"stop\"\n";
    let grammar = format!("{tokens}top = halt | call ;\nhalt = \"stop\" ;\ncall = NAME ;");
    check(&grammar).succeeds().says("note[").says("soft keyword `stop`").says(":5:8");
    let parsed = ll1gen_with_input(&["parse", "-", "-e", "stop", "--json"], grammar);
    assert_eq!(parsed.json()["tree"]["children"][0]["rule"], "halt");

    let distinct = format!("{tokens}top = \"stop\" NAME | NAME ;");
    assert_eq!(check(&distinct).succeeds().stderr, "");
}

#[test]
fn an_endless_expansion_is_a_located_error() {
    check("top = f(\"a\") ;\nf(x) = x | \"(\" f(g(x)) ;\ng(x) = x x ;")
        .exits(1)
        .says("without end")
        .says(":2:");
}

#[test]
fn an_error_inside_an_instance_points_at_the_use_too() {
    check("top = either(\"a\", \"a\") ;\n\n\n\neither(x, y) = x | y ;")
        .exits(1)
        .says("5 | either(x, y)")
        .says("1 | top = either");
}
