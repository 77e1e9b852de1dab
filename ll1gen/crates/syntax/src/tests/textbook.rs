//! Grammars as they are pasted from course notes.

use super::{dump, grammar, read_text};

fn codes(text: &str) -> String {
    let codes: Vec<_> = read_text(text).1.iter().map(|diagnostic| diagnostic.code).collect();
    codes.join(" ")
}

/// Each row is a text, its productions, and the codes of all messages.
fn check(rows: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for &(text, productions, wanted) in rows {
        let read = read_text(text).0.as_ref().map_or_else(String::new, dump::productions);
        if (read.as_str(), codes(text).as_str()) != (productions, wanted) {
            wrong.push(format!("{text:?} gave {read:?} {:?}", codes(text)));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_arrow_and_every_empty_alternative() {
    for arrow in ["->", "→", "⟶", "-->", "::=", "–>", r"\rightarrow", r"\to"] {
        for empty in ["ε", "ϵ", "λ", "epsilon", "%empty", "", r"\epsilon"] {
            check(&[(&format!("S {arrow} a S | {empty}"), "S -> `a` S | ε", "")]);
            check(&[(&format!("S{arrow} {empty} |a S"), "S -> ε | `a` S", "")]);
        }
    }
}

#[test]
fn spaced_spellings() {
    check(&[
        ("E -> T E′\nE’ -> + T E' | ε\nT -> id", "E -> T E'; E' -> `+` T E' | ε; T -> `id`", ""),
        ("E -> E'' a\nE″ -> b", "E -> E'' `a`; E'' -> `b`", ""),
        ("S -> Z2 Z₂\nZ₂ -> a\nZ2 -> b", "S -> Z₂ Z₂; Z₂ -> `a` | `b`", ""),
        ("<if stmt> ::= if <e> < <e>\n<e> ::= e", "<if stmt> -> `if` <e> `<` <e>; <e> -> `e`", ""),
        (
            "%start b\n<a> ::= x\n<b> ::= <a><a>'\n<a>' ::= y",
            "<a> -> `x`; <b> -> <a> <a>'; <a>' -> `y`",
            "N0150",
        ),
        (
            "if-stmt -> if else-part end-if\nelse-part -> else",
            "if-stmt -> `if` else-part `end-if`; else-part -> `else`",
            "",
        ),
        (r#"S -> "|" "->" "$" 'S' "ε" "//""#, "S -> `|` `->` `$` `S` `ε` `//`", ""),
        ("S -> “+” ‘*’ S | a", "S -> `+` `*` S | `a`", ""),
        (
            "1. S -> A\n(2) A -> a\n• A -> b\n3) | c\n- A -> d",
            "S -> A; A -> `a` | `b` | `c` | `d`",
            "",
        ),
        ("S -> a // the first\n\n  // more\n  | b /* too */ c", "S -> `a` | `b` `c`", ""),
        ("S -> SELECT E EOF\nE -> Id | ID", "S -> `SELECT` E `EOF`; E -> `Id` | `ID`", ""),
        ("S -> I | Id\nI -> a", "S -> I | `Id`; I -> `a`", ""),
        (
            "S -> id := E ;\nE -> E <= E | E % E | E / E | x",
            "S -> `id` `:=` E `;`; E -> E `<=` E | E `%` E | E `/` E | `x`",
            "",
        ),
        ("E -> E / T\nE -> T\nT -> id", "E -> E `/` T | T; T -> `id`", ""),
        ("S -> D x ;\nD -> T x ;\nT -> t", "S -> D `x` `;`; D -> T `x` `;`; T -> `t`", ""),
        ("op -> ( | ) | / | *", "op -> `(` | `)` | `/` | `*`", ""),
        ("P -> B .\nB -> begin end", "P -> B `.`; B -> `begin` `end`", ""),
        ("S -> E $\nE -> id", "S -> E; E -> `id`", ""),
    ]);
}

#[test]
fn compact_spellings() {
    let note = "N0150";
    check(&[
        (
            "E→E+T|T\nT→T*F|F\nF→(E)|id",
            "E -> E `+` T | T; T -> T `*` F | F; F -> `(` E `)` | `id`",
            note,
        ),
        ("S → aABe\nA → Abc | b\nB → d", "S -> `a` A B `e`; A -> A `b` `c` | `b`; B -> `d`", note),
        ("S→iEtSS'|a\nS'→eS|ε\nE→b", "S -> `i` E `t` S S' | `a`; S' -> `e` S | ε; E -> `b`", note),
        (
            "E → TE'\nE' → or TE' | ε\nT → not T | true",
            "E -> T E'; E' -> `or` T E' | ε; T -> `not` T | `true`",
            note,
        ),
        (
            "E → TE'\nE' → == TE' | xyz T\nT → (E) | id",
            "E -> T E'; E' -> `==` T E' | `xyz` T; T -> `(` E `)` | `id`",
            note,
        ),
        ("S → aSb | ab", "S -> `a` S `b` | `a` `b`", note),
        (
            "S → 0A1 | A1A1\nA → 01\nA1 → x",
            "S -> `0` A1 | A1 A1; A -> `0` `1`; A1 -> `x`",
            "N0150 W0230",
        ),
        ("S → <S> | ε", "S -> `<` S `>` | ε", note),
        ("%token n /1/\nE→E+n|-n*n", "E -> E `+` `n` | `-` `n` `*` `n`", note),
        ("S → 0S1 | 01", "S -> `0` S `1` | `0` `1`", note),
        ("S → SS+ | SS* | a", "S -> S S `+` | S S `*` | `a`", note),
        ("S → ifEthenS | id=E\nE → num", "S -> `if` E `then` S | `id` `=` E; E -> `num`", note),
        ("S → AB EOF\nA → a\nB → b", "S -> A B `EOF`; A -> `a`; B -> `b`", note),
        ("%token nl /;/\nS → aSnl | nl", "S -> `a` S `nl` | `nl`", note),
        ("S'→S$\nS→(L)|a\nL→L,S|S", "S' -> S; S -> `(` L `)` | `a`; L -> L `,` S | S", note),
        (
            "expr -> (expr) | expr==expr | f(x,y)",
            "expr -> `(` expr `)` | expr `==` expr | `f` `(` `x` `,` `y` `)`",
            note,
        ),
        ("%notation compact\nS → ab | id", "S -> `a` `b` | `id`", note),
        ("%notation spaced\nS → aSb | a S b", "S -> `aSb` | `a` S `b`", ""),
    ]);
}

#[test]
fn a_doubtful_reading_is_named() {
    for (text, code) in [
        ("E → E+T/T\nT → id", "E0141"),
        ("A → aA / ε", "E0141"),
        ("A → aA/ε", "E0141"),
        ("S → A\nA → a/b", "W0141"),
        ("S → A b / c\nA → a", "W0141"),
        ("S → AB, A → a, B → b", "E0133"),
        ("S -> A  A -> a", "E0133"),
        ("Expression grammar\nE -> id", "E0130"),
        ("Grammar 1: sums\nE -> id ;", "E0130"),
        ("Grammar:\nE -> id", "E0130"),
        ("G = (V, T, P, S)\nE -> id", "E0130"),
        ("S -> a |\n  b", "E0130"),
        ("aB -> c\na B -> c", "E0131"),
        (r"$E \rightarrow id$", "E0131"),
        ("E => id", "E0132"),
        ("E ⇒ id", "E0132"),
        ("S -> E\nE = id", "E0132"),
        ("E -> E || E | id", "E0135"),
        ("E -> T E '\nT -> id", "E0136"),
        ("S -> a\u{202E} b", "E0138"),
        ("\u{1B}[1mS -> a", "E0138"),
        ("S -> a $ b", "E0139"),
        ("S -> a S $ | b", "E0139"),
        ("S -> A\nA -> a $", "E0139"),
        (r"E -> E \times E | id", "E0140"),
        ("E -> E // T | T\nT -> id", "W0142"),
        ("E -> T | E // T\nT -> id", "W0142"),
        ("E -> id # one name", "W0142"),
        ("E -> λ x . E | x", "W0143"),
        ("S -> a S | ∈", "W0143"),
        ("S -> a S | #", "W0143"),
        ("S -> a B", "W0144"),
        ("S -> a S'", "W0144"),
        ("S -> aS' | bS", "W0144"),
        ("<s> ::= <t> a", "W0144"),
        ("S -> a S b | ab", "W0145"),
        ("S -> aS | aB", "W0145"),
        ("S -> aSB | c", "W0145"),
        ("S -> aB | c", "W0145"),
        ("S -> id+id", "W0145"),
        ("expr -> term\nterm -> aB | termterm\nB -> b", "W0145"),
        ("S -> a S | b .", "W0146"),
        ("S -> a S | b ;", "W0146"),
        ("S -> A b,\nA -> a", "W0146"),
        ("S -> a//b", "W0142"),
        ("S -> a\n  -> b", "E0131"),
        ("S -> a S | b .", "W0146"),
        ("S -> A b ;\nA -> a ;", "W0146"),
        ("S -> a A (1)\nA -> b (2)", "W0146"),
        ("S -> a A   1\nA -> b   2", "W0146"),
        ("D -> 0 | 1 | ... | 9", "W0147"),
        ("E -> E − E | id", "W0148"),
        ("S -> a ( b | c ) d", "W0149"),
        ("S ->\n | a", "W0149"),
    ] {
        assert!(codes(text).contains(code), "{text:?} gave {:?}", codes(text));
    }
}

#[test]
fn a_final_dollar_is_remembered() {
    for (text, spelled) in [("S -> a $", true), ("S -> a \"$\"", false), ("S -> a", false)] {
        assert_eq!(grammar(text).end_marked.is_some(), spelled, "{text}");
    }
}

#[test]
fn whitespace_is_skipped_without_hiding_tokens() {
    let skip = |text| {
        dump::whole(&grammar(text))
            .lines()
            .find_map(|line| Some(line.strip_prefix("    skipped text ")?.to_owned()))
    };
    assert_eq!(skip("S -> a").as_deref(), Some(r"/\s+/"));
    assert_eq!(skip(r#"S -> a "\n""#).as_deref(), Some(r"/\s/"));
    assert_eq!(skip("%skip none\nS -> a"), None);
}

fn warnings(text: &str) -> String {
    codes(text).replace("N0150", "").trim().to_owned()
}

#[test]
fn ebnf_and_glued_letters_are_named() {
    for (text, code) in [
        ("A -> B { + B }\nB -> b", "W0152"),
        ("E→T{+T}\nT→(E)|id", "W0152"),
        ("<a> ::= x [ y z ]", "W0152"),
        ("<a> ::= x [ y ]", "W0152"),
        ("<n> ::= [ <sign> ] d\n<sign> ::= + | -", "W0152"),
        ("N -> [ - ] d", "W0152"),
        ("L -> id { , id }", "W0152"),
        ("L -> { , id }", "W0152"),
        ("L -> { E , } E\nE -> ( L ) | x", "W0152"),
        ("L -> E { \",\" E }\nE -> ( L ) | x", "W0152"),
        ("E -> T { O T }\nT -> ( E ) | x\nO -> + | -", "W0152"),
        ("S -> if c then S [ else S ] | go", "W0152"),
        ("list -> item { item }", "W0152"),
        ("B -> \"{\" { S } \"}\"\nS -> B | x", "W0152"),
        ("row ::= cell+ tail?", "W0151"),
        ("row ::= cell+ tail?\ncell ::= c\ntail ::= t", "W0151"),
        ("<row> ::= <cell>* end\n<cell> ::= c", "W0151"),
        ("S -> \"a\"? b", "W0151"),
        ("S -> a*", "W0151"),
        ("S -> ( S* ) | a", "W0151"),
        ("%token N /1/\nS -> N+", "W0151"),
        ("S -> a ( , a )* end", "W0151"),
        ("S -> [ a ]+", "W0151"),
        ("S → ab | ac", "W0145 W0145"),
        ("S → abc", "W0145"),
        ("S → 01 | 10", "W0145 W0145"),
        ("S → mn | ε", "W0145"),
        ("S → A A\nA → xy | z", "W0145"),
        ("<s> ::= aa | c", "W0145"),
        ("list = item { item } ;\nitem = \"i\" ;", "W0226"),
        ("list: u8 = item { item } ;\nitem = \"i\" ;", "W0226"),
        ("%token N /1/\nlist = N { N | \"x\" } ;", "W0226"),
        ("list = \"a\" { \"a\" } ;", "W0226"),
        ("s = many(\"a\") ;\nmany(x) = x { x } ;", "W0226"),
    ] {
        assert_eq!(warnings(text), code, "{text}");
    }
}

#[test]
fn real_brackets_operators_words_and_actions_are_quiet() {
    for text in [
        "S -> [ S ] | { S } | a",
        "B -> { L }\nL -> x",
        "B -> { D L }\nD -> d\nL -> x",
        "S -> [ S ] S | S { S } | { } | ε",
        "S -> while ( c ) { T }\nT -> x",
        "S -> do { L } until c | x\nL -> S ; L | ε",
        "C -> class id { M }\nM -> m",
        "E -> E [ E ] | id [ E , E ] | id",
        "T -> array [ num .. num ] of T | int [ 10 ]",
        "A -> b \"{\" + b \"}\"",
        "S → SS+ | SS* | a",
        "R → R+R | RR | R* | (R) | a",
        "E → E+T | (E)*T | T\nT → id",
        "E -> E + T | E * | E ++ | T\nT -> id",
        "S -> a \"+\" | \"cell+\"",
        "S -> yes | no",
        "S -> N V\nN -> cat | dog\nV -> add | is",
        "S -> ab S | id",
        "op -> lt | gt",
        "S -> \"ab\" | \"ac\"",
        "%notation spaced\nS → ab | ac",
        "s: u8 = item:item { item } ;\nitem: u8 = \"i\" { 1 } ;",
        "s: &'static str = \"a\" { \"a\" } ;",
        "%{ use crate::Op::*; %}\n%token Plus \"+\"\ns: Op = Plus { Plus } ;",
        "%{ const N: u8 = 1; %}\n%token N /1/\ns: u8 = N { N } ;",
        "s = \"a\" { } | \"b\" { () } | \"c\" { s() } ;",
    ] {
        assert_eq!(warnings(text), "", "{text}");
    }
}

#[test]
fn a_doubt_says_how_to_write_what_was_meant() {
    for (text, reading, fix) in [
        ("A -> b { + b }", "read as terminals", "`R -> + b R | ε`"),
        ("<a> ::= x [ y z ]", "not as an option", "`R -> y z | ε`"),
        ("row ::= cell+", "read as one terminal", "`R -> cell R | cell`"),
        ("S → ab", "read as one terminal", "`a b`"),
        ("s = t { t } ;\nt = 'i' ;", "read as an action", "`(t)*`"),
    ] {
        let warning = &read_text(text).1[0];
        let help = warning.help.as_deref().unwrap();
        assert!(warning.message.contains(reading) && help.contains(fix), "{warning:?}");
    }
}
