//! Random operator tables against parsers built by Bison.

use std::collections::BTreeSet;
use std::process::Command;

use fastrand::Rng;
use ll1gen_tests::{Batch, Folder, run, run_with_input, seeds};
use serde_json::Value;

/// Each character is a token, but `e` is an operand and a capital is only a level's name.
struct Operators {
    /// Loosest first: the directive, and its tokens.
    levels: Vec<(&'static str, String)>,
    /// The symbols, and the token that `%prec` names.
    alternatives: Vec<(String, Option<char>)>,
}

impl Operators {
    /// Forms as real languages have them.
    fn usual(rng: &mut Rng) -> Self {
        let mut shapes =
            ["e+e", "e-e", "e*e", "e^e", "e<e", "-e", "~e", "e!", "e?e:e", "e[e]", "iete", "e<=e"];
        rng.shuffle(&mut shapes);
        let count = rng.usize(2..=7);
        Self::of(rng, &shapes[..count])
    }

    /// Any forms, over so few tokens that they share them.
    fn mixfix(rng: &mut Rng) -> Self {
        let forms = ["ete", "ete", "te", "et", "etete", "etet", "tete", "tet", "ette", "ett"];
        let tokens = &['+', '<', '!', '?', ':', '~'][..rng.usize(2..=6)];
        let mut shapes = BTreeSet::new();
        for _ in 0..rng.usize(2..=4) {
            let form = forms[rng.usize(..forms.len())].chars();
            let token = |symbol| {
                if symbol == 'e' { 'e' } else { tokens[rng.usize(..tokens.len())] }
            };
            shapes.insert(String::from_iter(form.map(token)));
        }
        Self::of(rng, &Vec::from_iter(shapes.iter().map(String::as_str)))
    }

    fn of(rng: &mut Rng, shapes: &[&str]) -> Self {
        let level =
            |name| (["%left", "%right", "%nonassoc"][rng.usize(..5) % 3], String::from(name));
        let mut levels: Vec<_> = "ABCDE".chars().map(level).collect();
        levels.truncate(rng.usize(1..=5));
        let mut alternatives = vec![("n".to_owned(), None), ("(e)".to_owned(), None)];
        for shape in shapes {
            for token in shape.chars().filter(|&symbol| symbol != 'e') {
                if !levels.iter().any(|(_, tokens)| tokens.contains(token)) {
                    let index = rng.usize(..levels.len());
                    levels[index].1.push(token);
                }
            }
            let prec = levels[rng.usize(..levels.len())].1.chars().next();
            alternatives.push((shape.to_string(), prec.filter(|_| rng.u8(..4) == 0)));
        }
        Self { levels, alternatives }
    }

    fn declarations(&self) -> String {
        let line =
            |(directive, tokens): &(&str, String)| format!("{directive} {}\n", symbols(tokens));
        self.levels.iter().map(line).collect()
    }

    fn rule(&self, body: impl Fn(&str, &str) -> String) -> String {
        let alternatives = self.alternatives.iter().map(|(shape, prec)| {
            let prec = prec.map(|name| format!("%prec {name}")).unwrap_or_default();
            body(shape, &prec)
        });
        alternatives.collect::<Vec<_>>().join("\n  | ")
    }

    fn ll1(&self) -> String {
        format!(
            "{}pub all = e ++ ';' ;\ne = {} ;\n",
            self.declarations(),
            self.rule(|shape, prec| format!("{} {prec}", symbols(shape)))
        )
    }

    /// A phrase's value is its place in `log`, which has its text and its reductions in order.
    fn ll1_with_actions(&self, sees_spans: bool) -> String {
        let rule = self.rule(|shape, prec| {
            let (mut bound, mut text, mut reductions) = (String::new(), Vec::new(), Vec::new());
            for (at, symbol) in shape.char_indices() {
                if symbol == 'e' {
                    bound += &format!("x{at}:e ");
                    text.push(format!("&*log[x{at}].0"));
                    reductions.push(format!("&*log[x{at}].1, "));
                } else {
                    bound += &format!("'{symbol}' ");
                    text.push(format!("\"{symbol}\""));
                }
            }
            let (text, reductions) = (text.join(", "), reductions.concat());
            let check = if sees_spans { "assert_eq!(text, input[span]);" } else { "" };
            format!(
                "{bound} {prec} {{
                    let text = [{text}].concat();
                    {check}
                    log.push((text, [{reductions} \"{shape} \"].concat()));
                    log.len() - 1
                }}"
            )
        });
        let declarations = self.declarations();
        format!("%param log: &mut Vec<(String, String)>\n{declarations}pub e: usize = {rule} ;\n")
    }

    /// A program that prints, for each line, its reductions in order or `error`.
    fn yacc(&self) -> String {
        let rule = self
            .rule(|shape, prec| format!(r#"{} {prec} {{ printf("{shape} "); }}"#, symbols(shape)));
        let declarations = self.declarations();
        format!(
            r#"%{{
#include <stdio.h>
static char line[4096], *next;
static int yylex(void) {{ return *next == '\n' ? 0 : *next++; }}
static void yyerror(const char *message) {{ printf("error"); }}
%}}
%expect 0
{declarations}%%
e: {rule} ;
%%
int main(void) {{
    while ((next = fgets(line, sizeof line, stdin))) {{ yyparse(); puts(""); }}
}}
"#
        )
    }

    fn sentence(&self, rng: &mut Rng, depth: usize) -> String {
        if depth == 0 || rng.u8(..6) == 0 {
            return "n".to_owned();
        }
        let (shape, _) = &self.alternatives[rng.usize(1..self.alternatives.len())];
        let part = |symbol| match symbol {
            'e' => self.sentence(rng, depth - 1),
            token => String::from(token),
        };
        shape.chars().map(part).collect()
    }
}

/// Both tools read these spellings.
fn symbols(shape: &str) -> String {
    let symbols = shape.chars().map(|symbol| match symbol {
        'e' | 'A'..='Z' => symbol.to_string(),
        token => format!("'{token}'"),
    });
    symbols.collect::<Vec<_>>().join(" ")
}

/// As the Bison parser prints them.
fn reductions(node: &Value) -> String {
    let Some(children) = node["children"].as_array() else {
        return String::new();
    };
    let shape: String =
        children.iter().map(|child| child["text"].as_str().unwrap_or("e")).collect();
    children.iter().map(reductions).collect::<String>() + &shape + " "
}

/// Answers as the Bison parser does, once the actions and the tree agree.
const PROBE: &str = r#"
fn reductions(node: Node<'_>) -> String {
    let symbol = |it: Node<'_>| if it.is_token() { it.text().to_owned() } else { "e".to_owned() };
    let inner = String::from_iter(node.children().filter(|it| !it.is_token()).map(reductions));
    inner + &String::from_iter(node.children().map(symbol)) + " "
}

fn probe(input: &str) -> String {
    let (tree, mut log) = (parse_e_tree(input), Vec::new());
    let Ok(value) = parse_e(input, &mut log) else {
        assert!(!tree.errors().is_empty());
        return "error".to_owned();
    };
    assert_eq!((tree.errors().len(), reductions(tree.root())), (0, log[value].1.clone()));
    assert_eq!(log.len(), log[value].1.matches(' ').count());
    log.swap_remove(value).1
}"#;

#[test]
fn usual_operators_parse_as_in_bison() {
    let tally = compare(30, 2, Operators::usual);
    assert_eq!(tally.with_conflicts, 0);
    assert!(tally.trees > 1500 && tally.rejections > 30, "{tally:?}");
}

#[test]
fn mixfix_forms_that_share_tokens_parse_as_in_bison() {
    let tally = compare(60, 6, Operators::mixfix);
    assert!(tally.trees > 1500 && tally.rejections > 30, "{tally:?}");
}

#[derive(Debug, Default)]
struct Tally {
    /// Tables in which Bison finds a conflict.
    with_conflicts: usize,
    trees: usize,
    rejections: usize,
}

/// One table in every `compiled` is also generated and compiled.
fn compare(tables: u64, compiled: u64, random: fn(&mut Rng) -> Operators) -> Tally {
    let folder = Folder::new();
    let mut tally = Tally::default();
    let (mut batch, mut wanted) = (Batch::default(), Vec::new());
    for seed in seeds(tables) {
        let rng = &mut Rng::with_seed(seed);
        let operators = random(rng);
        let grammar = operators.ll1();
        folder.write("g.y", operators.yacc()).write("g.ll1", &grammar);
        let bison = run(Command::new("bison")
            .args(["-Dlr.type=ielr", "-o", "g.c", "g.y"])
            .env("LC_ALL", "C")
            .current_dir(folder.root()));
        if bison.stderr.contains("reduce conflict") {
            tally.with_conflicts += 1;
            continue;
        }
        bison.succeeds();
        run(Command::new("cc").args(["-o", "g", "g.c"]).current_dir(folder.root())).succeeds();
        let texts: Vec<_> = (0..100).map(|index| operators.sentence(rng, 2 + index % 3)).collect();
        let answers = run_with_input(&mut Command::new(folder.path("g")), texts.join("\n") + "\n")
            .succeeds()
            .stdout;
        if seed % compiled == 0 {
            let grammar = operators.ll1_with_actions(rng.bool());
            wanted.push((batch.add(&grammar, PROBE), grammar, texts.clone(), answers.clone()));
        }
        let answers = texts.iter().map(String::as_str).zip(answers.lines());
        let (bad, good): (Vec<_>, Vec<_>) =
            answers.partition(|(_, answer)| answer.contains("error"));
        let all_good = good.iter().map(|&(text, _)| text).collect::<Vec<_>>().join(";");
        for method in ["--method=table", "--method=lr1", "--all"] {
            let parse =
                |text: &str| folder.ll1gen(&["parse", "g.ll1", "-e", text, "--json", method]);
            let ours = parse(&all_good);
            assert_eq!(ours.status, Some(0), "{method}\n{grammar}{}", ours.stderr);
            let ours = ours.json();
            assert_ne!(
                ours["trees"].as_array().map(|trees| trees.len() > 1),
                Some(true),
                "{grammar}"
            );
            let trees = ours["tree"]["children"].as_array().unwrap().iter().step_by(2);
            for (tree, (text, theirs)) in trees.zip(&good) {
                assert_eq!(reductions(tree), *theirs, "{method}\n{grammar}{text}");
            }
            for (text, _) in bad.iter().take(10) {
                assert_eq!(parse(text).status, Some(1), "{method}\n{grammar}{text}");
            }
        }
        tally.trees += good.len();
        tally.rejections += bad.len().min(10);
    }
    let probes = batch.build();
    for (parser, grammar, texts, answers) in wanted {
        for ((text, ours), theirs) in
            texts.iter().zip(probes.ask(parser, &texts)).zip(answers.lines())
        {
            let theirs = if theirs.contains("error") { "error" } else { theirs };
            assert_eq!(ours, theirs, "{grammar}{text}");
        }
    }
    println!("{tally:?}");
    tally
}
