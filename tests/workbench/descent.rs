//! `ll1gen generate --descent`: the recognisers are compiled, and run against brute force.

use std::fmt::Write;

use ll1gen_tests::{Project, ll1gen, ll1gen_with_input, random, run_with_input, textbook};

const PREDICTIVE: &[&str] = &["generate", "-", "--descent"];
const BACKTRACKING: &[&str] = &["generate", "-", "--descent", "--backtrack"];

/// Recognisers in one program, with the texts that each will get and what it must say.
struct Trial {
    project: Project,
    calls: Vec<String>,
    cases: Vec<(usize, String, &'static str)>,
}

impl Trial {
    fn new(name: &str) -> Self {
        Self { project: Project::new(name), calls: Vec::new(), cases: Vec::new() }
    }

    fn add(&mut self, code: &str, function: &str) {
        let module = format!("g{}", self.calls.len());
        self.project.write(&format!("src/{module}.rs"), code);
        self.calls.push(format!("{module}::{function}"));
    }

    /// The latest recogniser's answer to `text` must hold `answer`.
    fn expect(&mut self, text: &str, answer: &'static str) {
        (self.cases).push((self.calls.len() - 1, text.to_owned(), answer));
    }

    fn run(self) {
        let (mut modules, mut arms) = (String::new(), String::new());
        for (index, call) in self.calls.iter().enumerate() {
            writeln!(modules, "mod g{index};").unwrap();
            writeln!(arms, "\"{index}\" => {call}(text).map_err(|e| e.to_string()),").unwrap();
        }
        // A spawned thread has the smallest stack that a user is likely to meet.
        let main = format!(
            r#"#![deny(warnings)]
            {modules}
            fn main() {{
                let answer = || for line in std::io::stdin().lines().map(Result::unwrap) {{
                    let (index, text) = line.split_once(' ').unwrap();
                    println!("{{:?}}", match index {{ {arms} _ => unreachable!() }});
                }};
                std::thread::spawn(answer).join().unwrap();
            }}"#
        );
        self.project.write("src/main.rs", main);
        let lines = self.cases.iter().map(|(index, text, _)| format!("{index} {text}\n"));
        let output = run_with_input(&mut self.project.binary(), String::from_iter(lines));
        let output = output.succeeds();
        assert_eq!(output.stdout.lines().count(), self.cases.len());
        for (line, (index, text, answer)) in output.stdout.lines().zip(&self.cases) {
            let code = || self.project.read(&format!("src/g{index}.rs"));
            assert!(line.contains(answer), "{text:.80}: {line}\n{}", code());
        }
    }
}

#[test]
fn random_grammars_accept_exactly_their_language() {
    let mut trial = Trial::new("descent_random");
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
        for (grammar, code) in generated.take(20) {
            trial.add(&code, "parse_s");
            for text in grammar.strings(5) {
                trial.expect(&text, if grammar.accepts(&text) { "Ok" } else { "Err" });
            }
        }
    }
    trial.run();
}

#[test]
fn worked_examples_limits_and_awkward_names() {
    let mut trial = Trial::new("descent_examples");
    let text = textbook::text;
    let generate = |command, grammar: &str| ll1gen_with_input(command, grammar).succeeds();
    let nested = |depth, atom| format!("{}{atom}{}", "(".repeat(depth), ")".repeat(depth));

    trial.add(&generate(BACKTRACKING, &text("backtrack")).stdout, "parse_s");
    trial.expect("c a d", "Ok");
    trial.expect("c a b d", "Ok");
    trial.expect("c a b", "expected `d`");

    // The first alternative of A matches, and only what follows shows it to be wrong.
    trial.add(&generate(BACKTRACKING, "S -> c A d\nA -> a | a b").stdout, "parse_s");
    trial.expect("c a b d", "Ok");

    trial.add(&generate(BACKTRACKING, &text("float_sum")).stdout, "parse_e");
    trial.expect(&nested(500, "float"), "Ok");
    trial.expect(&nested(100_000, "float"), "too deep");

    let expr = generate(PREDICTIVE, &text("expr")).prints("fn e_prime(");
    trial.add(&expr.stdout, "parse_e");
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
        trial.add(&generate(command, awkward).stdout, "parse_type");
        trial.expect("*/ iffy, */ if, ` , `", "Ok");
        trial.expect("*/ iffy,", "Err");
        trial.expect("` open", "Err");
    }
    trial.run();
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
