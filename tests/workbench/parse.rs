//! `parse`, by every method.

use ll1gen_tests::{Folder, ll1gen_with_input, textbook};
use serde_json::json;

use super::{METHODS, book, column, items, lua, on, set, sketch};

const LISTS: &str = r#"
    %skip /\s+/
    %token NAME /[a-z]+/
    pub list = "[" _item ** "," "]" ;
    _item = list | pair ;
    pair = NAME ":" NAME #named | NAME ;
"#;

#[test]
fn every_method_gives_the_tree_of_the_grammar_as_written() {
    let ways = METHODS.iter().filter(|&&m| m != "lr0").map(|method| format!("--method={method}"));
    for way in ways.chain(["--all".to_owned()]) {
        let parse = on(LISTS, "parse", &["-e", "[a, [], b: c]", "--json", &way]).succeeds().json();
        assert_eq!(sketch(&parse["tree"]), "list([ pair(a) , list([ ]) , named(b : c) ])", "{way}");
        assert_eq!(
            parse["tree"]["children"][1]["children"][0],
            json!({"token": "NAME", "text": "a"})
        );
    }
}

#[test]
fn a_soft_keyword_that_stands_for_a_name_is_a_name() {
    let grammar =
        "%skip / /\n%token NAME /[a-z]+/\n%soft NAME \"get\"\ns = \"get\" NAME | NAME \"=\" ;";
    for way in ["--method=table", "--method=backtrack", "--method=lalr", "--all"] {
        let parse = on(grammar, "parse", &["-e", "get get", "--json", way]).succeeds().json();
        let leaves = json!([{"token": "get", "text": "get"}, {"token": "NAME", "text": "get"}]);
        assert_eq!(parse["tree"]["children"], leaves, "{way}");
    }
}

#[test]
fn any_rule_can_be_the_start() {
    let parse = on(LISTS, "parse", &["-e", "a: b", "--start", "_item", "--json"]).succeeds();
    assert_eq!(sketch(&parse.json()["tree"]), "_item(named(a : b))");
    on(LISTS, "parse", &["-e", "a", "--start", "item"]).exits(2).says("it has list, _item, pair");
    // A conflict that the rule does not lead to is not in its way.
    on("S -> S S | A\nA -> a", "parse", &["-e", "a", "--start", "A"]).succeeds();
}

#[test]
fn every_error_is_shown_with_the_repaired_tree() {
    let text = "[a b,\n [c, d, e], [f, g], h ?,\n [i: ]]";
    insta::assert_snapshot!(on(LISTS, "parse", &["-e", text]).exits(1).text());
    let parse = on(LISTS, "parse", &["-e", text, "--json"]).exits(1).json();
    assert_eq!((&parse["accepted"], items(&parse["errors"]).len()), (&json!(false), 3));
    assert_eq!(set(&parse["errors"][0]["expected"]), [",", ":", "]"].into());
}

#[test]
fn a_trace_marks_the_error_and_shows_the_recovery() {
    insta::assert_snapshot!(
        book("expr_ll1", "parse", &["-e", "id + + id * id + ( id * id", "--trace"]).exits(1).text()
    );
}

#[test]
fn the_calls_of_recursive_descent() {
    insta::assert_snapshot!(
        book("list_ll1", "parse", &["-e", "(a)", "--method=descent"]).succeeds().text()
    );
}

#[test]
fn the_shifts_and_reductions() {
    insta::assert_snapshot!(
        book("expr", "parse", &["-e", "id * id + id", "--method=slr"]).succeeds().text()
    );
}

#[test]
fn a_trace_says_when_it_runs_the_rewritten_grammar() {
    book("expr", "parse", &["-e", "id", "--trace"]).succeeds().says("rewritten").prints("$ E' T");
    assert_eq!(book("expr_ll1", "parse", &["-e", "id", "--trace"]).stderr, "");
}

#[test]
fn a_trace_runs_until_it_meets_a_conflict() {
    let name = "dangling_else_factored";
    book(name, "parse", &["-e", "a"]).exits(1).says("--all");
    book(name, "parse", &["-e", "i b t a", "--trace"]).succeeds().prints("accept");
    let stopped = book(name, "parse", &["-e", "i b t a e a", "--trace"]).exits(1);
    assert_eq!(column(&stopped.stdout, "output").last().unwrap(), "! conflict in M[S', e]");
    stopped.says("(3) S' -> e S").says("(4) S' -> ε");
    let stopped = book(name, "parse", &["-e", "i b t i b t a e a", "--method=lalr"]).exits(1);
    stopped.prints("! conflict in ACTION[").says("reduce S' -> ε");
}

#[test]
fn backtracking_returns_into_a_finished_rule() {
    let parse =
        on("S -> A b c\nA -> a | a b", "parse", &["-e", "a b b c", "--method=backtrack", "--json"]);
    assert_eq!(sketch(&parse.succeeds().json()["tree"]), "S(A(a b) b c)");
}

#[test]
fn backtracking_refuses_left_recursion_and_has_a_limit() {
    let args = ["-e", "b a", "--method=backtrack"];
    book("indirect_left_recursion", "parse", &args)
        .exits(1)
        .says("left-recursive")
        .says("S -> L a");
    on("S -> A S a | b\nA -> ε", "parse", &args).exits(1).says("left-recursive");
    on("S -> b a\nU -> U u | u", "parse", &args).succeeds();
    let hopeless = "a ".repeat(40);
    let stopped = on("S -> a S b | a S c | d", "parse", &["-e", &hopeless, "--method=backtrack"]);
    assert!(stopped.stdout.lines().count() < 2000);
    stopped.exits(1).says("stopped at the limit of 5,000,000 steps");
}

#[test]
fn an_lr_parser_does_not_reduce_empty_rules_for_ever() {
    on("S -> A S\nA -> ε", "parse", &["-e", "", "--method=lr0"])
        .exits(1)
        .says("unexpected end of input");
}

#[test]
fn all_shows_trees_or_derivations_up_to_a_limit() {
    let both = book("expr_ambiguous", "parse", &["-e", "a + a * b", "--all"]).succeeds();
    insta::assert_snapshot!(both.text());
    let forms = book("expr_ambiguous", "parse", &["-e", "a + a * b", "--all", "--derivation=left"]);
    assert_eq!(forms.succeeds().stdout.matches("a + a * b").count(), 2);
    book("parens_cyclic", "parse", &["-e", "()", "--all"]).succeeds().says("the limit of 10 trees");
    let catalan =
        book("expr_ambiguous", "parse", &["-e", "a+a+a+a+a+a", "--all", "--limit=99", "--json"]);
    assert_eq!(items(&catalan.json()["trees"]).len(), 42);
    book("expr_ambiguous", "parse", &["-e", "a + + a", "--all"])
        .exits(1)
        .says("expected `a` or `b`");
}

#[test]
fn a_final_dollar_is_the_end_of_input_unless_it_is_a_token() {
    for way in ["--method=table", "--method=slr", "--all"] {
        on("S -> E $\nE -> a", "parse", &["-e", "a $\n", way]).succeeds();
        on("S -> E $\nE -> a", "parse", &["-e", "a", way]).succeeds();
        on("S -> E $\nE -> a a", "parse", &["-e", "a $ a", way]).exits(1);
        on("S -> a \"$\"", "parse", &["-e", "a $", way]).succeeds();
        on(r#"s = "a" ;"#, "parse", &["-e", "a$", way]).exits(1);
    }
}

#[test]
fn a_final_dollar_changes_nothing_under_a_grammar_that_does_not_spell_it() {
    let grammar = "S -> a S | b";
    let methods = METHODS.map(|method| format!("--method={method}"));
    let others = ["--trace", "--all", "--derivation=left", "--format=csv", "--json"];
    for way in methods.iter().map(String::as_str).chain(others) {
        let plain = on(grammar, "parse", &["-e", "a b", way]).succeeds();
        for text in ["a b $", "ab$", "a b $\r\n"] {
            assert_eq!(on(grammar, "parse", &["-e", text, way]), plain, "{text} {way}");
        }
        for text in ["a $", "a $ b", "b $ $", "$"] {
            on(grammar, "parse", &["-e", text, way]).exits(1);
        }
    }
    let page = |text| on(grammar, "report", &["-e", text, "-o", "-"]).succeeds();
    assert_eq!(page("a b $").prints(r#""kind":"accept""#), page("a b"));
}

#[test]
fn a_final_dollar_stays_where_the_lexer_has_a_use_for_it() {
    for (grammar, text, tree) in [
        ("S -> a S | ε", "$", "S()"),
        ("S -> a | a \"$\"", "a $", "S(a $)"),
        ("%token D /[$]/\nS -> a | a D", "a $", "S(a $)"),
        ("%token ID /[a-z]+[$]?/\nS -> ID", "name$", "S(name$)"),
        ("%token ID /[a-z]+[$]?/\nS -> ID", "name $", "S(name)"),
        ("%token VAR /[$][a-z]+/\nS -> VAR", "$x $", "S($x)"),
        ("S -> \"US$\" a", "US$ a $", "S(US$ a)"),
        ("%skip none\nS -> a b", "ab $\n", "S(a b)"),
        ("%skip none\nS -> a | a \" \"", "a $", "S(a  )"),
    ] {
        let parsed = on(grammar, "parse", &["-e", text, "--json"]).succeeds();
        assert_eq!(sketch(&parsed.json()["tree"]), tree, "{grammar}");
    }
}

#[test]
fn inputs_are_decoded_like_grammars() {
    let folder = Folder::new();
    folder.write("g.ll1", "S -> é a");
    let utf16: Vec<u8> = "\u{feff}é\r\na".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&utf16[..], "\u{feff}é a".as_bytes()] {
        assert_eq!(
            folder.write("in", bytes).ll1gen(&["parse", "g.ll1", "in"]).succeeds().stderr,
            ""
        );
    }
    folder.write("in", b"\xe9 a").ll1gen(&["parse", "g.ll1", "in"]).succeeds().says("Windows-1252");
    folder.write("in", "é\r\n\r\n  é").ll1gen(&["parse", "g.ll1", "in"]).exits(1).says("in:3:3");
    folder.ll1gen(&["parse", "g.ll1", "absent"]).exits(2).says("cannot read `absent`");
    on("S -> a", "parse", &[]).exits(2).says("standard input");
}

#[test]
fn a_token_that_needs_the_users_code_stops_the_parse() {
    on(&lua(), "parse", &["-e", "x = -2 ^ f 'a'"]).succeeds().prints("binary");
    for way in ["--method=table", "--all"] {
        on(&lua(), "parse", &["-e", "x = [[a]]", way]).exits(2).says("LONG_STRING").says("scan");
    }
}

#[test]
fn output_grows_as_the_input_does() {
    let ways: [&[&str]; 7] = [
        &[],
        &["--json"],
        &["--trace"],
        &["--method=descent"],
        &["--method=lalr"],
        &["--method=backtrack"],
        &["--derivation=right", "--all"],
    ];
    let path = textbook::path("brackets_ll1");
    for way in ways {
        let size = |depth: usize| {
            let text = "(".repeat(depth) + &")".repeat(depth);
            ll1gen_with_input(&[&["parse", &path], way].concat(), text).succeeds().stdout.len()
        };
        assert!(size(2000) < size(500) * 9 / 2, "{way:?}");
    }
}

#[test]
fn a_deep_tree_prints_without_recursion() {
    const DEPTH: usize = 200_000;
    let folder = Folder::new();
    folder.write("g.ll1", "S -> S a | b").write("in", "b".to_owned() + &"a".repeat(DEPTH));
    let text = folder.ll1gen(&["parse", "g.ll1", "in"]).succeeds().stdout;
    assert_eq!(text.lines().count(), 2 * DEPTH + 2);
    assert!(text.lines().all(|line| line.chars().count() < 100));
    let json = folder.ll1gen(&["parse", "g.ll1", "in", "--json"]).succeeds().stdout;
    assert_eq!(json.matches(r#""rule":"S""#).count(), DEPTH + 1);
}
