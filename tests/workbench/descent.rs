//! `ll1gen generate --descent`: the recognisers are compiled, and run against brute force.

use ll1gen_tests::{Batch, ll1gen, ll1gen_with_input, random, textbook};

const PREDICTIVE: &[&str] = &["generate", "-", "--descent"];
const BACKTRACKING: &[&str] = &["generate", "-", "--descent", "--backtrack"];

#[test]
fn random_grammars_accept_exactly_their_language() {
    let mut trial = Batch::default();
    for command in [PREDICTIVE, BACKTRACKING] {
        let grammars = random::Grammar::reduced().filter(|g| g.productions.len() >= 4);
        let generated = grammars.filter_map(|grammar| {
            let output = ll1gen_with_input(command, grammar.to_string());
            if output.status == Some(0) {
                return Some((grammar, output.stdout));
            }
            output.exits(1).says("error");
            None
        });
        for (grammar, code) in generated.take(10) {
            trial.add_recogniser(&code, "parse_s");
            for text in grammar.strings(5) {
                trial.expect(&text, if grammar.accepts(&text) { "Ok" } else { "Err" });
            }
        }
    }
    trial.build();
}

#[test]
fn worked_examples_limits_and_awkward_names() {
    let mut trial = Batch::default();
    let text = textbook::text;
    let generate = |command, grammar: &str| ll1gen_with_input(command, grammar).succeeds();
    let nested = |depth, atom| format!("{}{atom}{}", "(".repeat(depth), ")".repeat(depth));

    trial.add_recogniser(&generate(BACKTRACKING, &text("backtrack")).stdout, "parse_s");
    trial.expect("c a d", "Ok");
    trial.expect("c a b d", "Ok");
    trial.expect("c a b", "expected `d`");

    // The first alternative of A matches, and only what follows shows it to be wrong.
    trial.add_recogniser(&generate(BACKTRACKING, "S -> c A d\nA -> a | a b").stdout, "parse_s");
    trial.expect("c a b d", "Ok");

    trial.add_recogniser(&generate(BACKTRACKING, &text("float_sum")).stdout, "parse_e");
    trial.expect(&nested(500, "float"), "Ok");
    trial.expect(&nested(100_000, "float"), "too deep");

    let expr = generate(PREDICTIVE, &text("expr")).prints("fn e_prime(");
    trial.add_recogniser(&expr.stdout, "parse_e");
    trial.expect(&("id + ".repeat(100_000) + "id"), "Ok");
    trial.expect(&nested(500, "id"), "Ok");
    trial.expect(&nested(100_000, "id"), "too deep");
    trial.expect("id + ?", "Err");
    trial.expect("id id", "Err");

    let awkward = r#"
        %skip / +/
        %token NAME /[a-z]+/
        %token OPEN "`" push(text)
        %mode text {
            %token CHARS /[^`]+/
            %token CLOSE "`" pop
        }
        pub type = self ++ "," ;
        self = "*/" expect | "\u{202e}\n" Self | OPEN CHARS? CLOSE ;
        expect = NAME | "if" ;
        Self = call ;
        call = "\"" ;
    "#;
    for command in [PREDICTIVE, BACKTRACKING] {
        trial.add_recogniser(&generate(command, awkward).stdout, "parse_type");
        trial.expect("*/ iffy, */ if, ` , `", "Ok");
        trial.expect("*/ iffy,", "Err");
        trial.expect("` open", "Err");
    }
    trial.build();
}

#[test]
fn grammars_that_cannot_work_are_refused_with_the_reason() {
    let generate = |name, options: &[&str]| {
        ll1gen(&[&["generate", &textbook::path(name), "--descent"], options].concat()).exits(1)
    };
    generate("expr", &["--backtrack"]).says("left-recursive");
    generate("indirect_left_recursion", &["--backtrack"]).says("left-recursive");
    generate("dangling_else", &[]).says("ambiguous");
}
