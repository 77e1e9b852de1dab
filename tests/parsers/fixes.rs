//! Each fix that a conflict suggests, applied as its words say.

use super::codes;

const TOKENS: &str = "%skip / +/\n%token ID /[a-z]+/\n";

fn messages(rules: &str) -> String {
    ll1gen::generate("g.ll1", format!("{TOKENS}{rules}")).render_diagnostics()
}

/// The rules with a conflict, what the message must say, and the rules once that is done.
const FIXES: &[(&str, &str, &str)] = &[
    (r#"e = e "-" e | ID ;"#, r#"`%left "-"`"#, "%left \"-\"\ne = e \"-\" e | ID ;"),
    (
        r#"e = e "-" e | "!" e | ID ;"#,
        r#"`%left "-"` and `%right "!"`"#,
        "%left \"-\"\n%right \"!\"\ne = e \"-\" e | \"!\" e | ID ;",
    ),
    (
        "e = e e | ID ;",
        "`%left APPLY` with `%prec APPLY` after `e e`",
        "%left APPLY\ne = e e %prec APPLY | ID ;",
    ),
    ("s = ID? ID? ;", "write `%greedy ID`", "s = %greedy ID? ID? ;"),
    ("s = ID* ID* ;", "write `%greedy ID`", "s = %greedy ID* ID* ;"),
    (
        r#"s = "if" s ("else" s)? | ID ;"#,
        r#"write `%greedy "else"`"#,
        r#"s = "if" s (%greedy "else" s)? | ID ;"#,
    ),
    (
        r#"s = stmt* ; stmt = "if" e block | e ";" | block ; block = "{" stmt* "}" ;
           e = ID | ID "{" ID ** "," "}" | "(" e ")" ;"#,
        "use a form of `e` that has e -> ID \"{\" ID ** \",\" \"}\" only inside brackets",
        r#"s = stmt* ; stmt = "if" plain block | e ";" | block ; block = "{" stmt* "}" ;
           e = plain | ID "{" ID ** "," "}" ; plain = ID | "(" e ")" ;"#,
    ),
    (r#"s = ID "!" | ID "!" ;"#, "these alternatives are the same: remove one", r#"s = ID "!" ;"#),
    ("s = a | b ; a = ID ; b = ID ;", "merge `a` and `b` into one rule", "s = a ; a = ID ;"),
    (r#"s = ID "!"? | ID "?"? ;"#, "merge the alternatives into one", r#"s = ID ("!" | "?")? ;"#),
    (
        r#"s = (ID | ID "!"?) ";" ;"#,
        "two parts of this alternative can match the same text: keep one",
        r#"s = (ID "!"?) ";" ;"#,
    ),
    ("s = (ID?)* ;", "make it take a token", "s = ID* ;"),
    ("s = s | ID ;", "make that alternative take a token", r#"s = s "!" | ID ;"#),
    (
        r#"s = a s "!" | ID ; a = "?"? ;"#,
        "write the alternative twice",
        r#"s = s "!" | a s "." | ID ; a = "?" ;"#,
    ),
];

#[test]
fn each_kind_of_fix_removes_its_conflict() {
    for (broken, help, fixed) in FIXES {
        let said = messages(broken);
        assert!(said.contains(help), "{broken}\n{said}");
        assert_eq!(said.matches("error[").count(), 1, "{said}");
        assert_eq!(messages(fixed), "", "{fixed}");
    }
}

#[test]
fn greedy_is_shown_at_the_use_that_needs_it() {
    let said = messages("s = a \";\" | \"!\" b ;\na = ID? ;\nb = ID? ID? ;");
    let marked = "5 | b = ID? ID? ;\n  |     --^^^^^\n";
    assert!(said.contains(marked) && !said.contains("4 | a"), "{said}");
}

#[test]
fn a_fix_that_loses_sentences_shows_one() {
    let said = messages("s = ID* ID ID? ;");
    let lost = "also refuses some input that is valid now, such as\n              ID ID ID\n";
    assert!(said.contains(lost), "{said}");

    let said = messages(FIXES[6].0);
    assert!(said.contains("would refuse this valid input\n              if ID { }\n"), "{said}");
    assert!(!said.contains("%greedy") && said.contains("cookbook"), "{said}");
}

#[test]
fn a_level_that_an_operators_first_token_overrules_is_a_warning() {
    let grammar = |levels: &str, operator: &str| {
        format!("{TOKENS}{levels}\ne = e \"<\" e | e {operator} | ID ;")
    };
    for (levels, operator) in [
        (r#"%left "<" ">""#, r#"">" ">" e"#),
        ("%left \"<\" \">\"\n%left SHIFT", r#"">" ">" e %prec SHIFT"#),
        ("%left \"not\"\n%left \"<\"\n%left \"in\"", r#""not" "in" e"#),
    ] {
        assert_eq!(codes(&grammar(levels, operator)), ["W0412"], "{operator}");
    }
    for (levels, operator) in [
        (r#"%left "<" ">""#, r#"">" ">" e %prec ">""#),
        ("%left \"<\"\n%left \">\"", r#"">" ">" e"#),
        ("%left \"not\"\n%left \"<\" \"in\"", r#""not" "in" e"#),
        (r#"%left "<" "is""#, r#""is" "not" e"#),
    ] {
        assert_eq!(codes(&grammar(levels, operator)), [""; 0], "{operator}");
    }
}
