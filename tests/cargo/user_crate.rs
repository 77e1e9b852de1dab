//! A generated module is a good guest in the user's crate.

use ll1gen_tests::{Project, ll1gen_with_input};

use super::{include, listing};

/// Uses the user's own items under the names that the generated module has too, and every feature
/// that shapes the generated code.
const GRAMMAR: &str = r#"%{
use super::Beside;
use crate::Total;
use alloc::vec::Vec;

pub type Result = u32;
pub struct Error(pub u32);
pub struct Token(pub u32);
pub struct TokenKind(pub u32);
pub struct Span(pub u32);
pub struct Tree(pub u32);
pub struct Node(pub u32);

fn through_all(n: u32) -> Result {
    Error(Token(TokenKind(Span(Tree(Node(n).0).0).0).0).0).0
}

fn comment(rest: &str) -> Option<usize> {
    rest.find("*)").map(|end| end + 2)
}
%}

%skip /\s+/
%skip COMMENT /\(\*/ scan(comment)
%token NUMBER /[0-9]+/
%token NAME /[a-z]+/
%soft NAME "double"
%token OPEN "<" push(raw)
%mode raw {
    %token TEXT /[^>]+/
    %token CLOSE ">" pop
}
%left "+"
%left "*"
%param steps: &mut u32

/// Numbers with commas.
pub list: Total = v:(expr ++ "," ","?)? { Total(v.unwrap_or_default().iter().sum()) } ;

pub expr: Result
    = l:expr "+" r:expr  #add     { *steps += 1; l + r }
    | l:expr "*" r:expr  #times   { l * r }
    | n:NUMBER           #number  { through_all(n.parse()?) }
    | n:NAME             #name    { u32::try_from(n.len() + span.start)? }
    | "double" "!" b:beside       { b.0 * super::TWO }
    | OPEN t:TEXT? CLOSE          { u32::from(t.is_some()) }
    | "(" expr ")"
    ;

beside: Beside = n:NUMBER { Beside(n.parse()?) } ;

pub never_called: Vec<&'input str> = NAME* ;
"#;

/// The crate's root. The parser's module lies in `outer`, which `super::` must name.
const ROOT: &str = r#"#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs, rust_2018_idioms, unused_qualifications)]
//! A user's library.

extern crate alloc;

mod outer;

/// What a list adds up to.
#[derive(Debug, PartialEq)]
pub struct Total(pub u32);

/// Adds up a list.
pub fn total(text: &str) -> Option<Total> {
    outer::parser::parse_list(text, &mut 0).ok()
}

#[test]
fn adds_up() {
    let text = "1 + 2 * 3, (* none *) double ! 4, <x>,";
    assert_eq!(total(text), Some(Total(16)));
}
"#;

const OUTER: &str = "const TWO: u32 = 2;\n\npub struct Beside(u32);\n\npub ";

fn assert_clean(project: &Project) {
    for edition in ["2024", "2021"] {
        project.set_edition(edition);
        project.cargo(&["fmt", "--check"]).succeeds();
        project.cargo(&["clippy", "--quiet", "--all-targets", "--", "-D", "warnings"]).succeeds();
    }
    project.cargo(&["test", "--quiet", "--lib"]).succeeds().prints("1 passed");
}

#[test]
fn an_included_parser_passes_fmt_and_clippy_without_std_in_both_editions() {
    let project = Project::with_build_script("guest_included");
    project
        .write("src/lib.rs", ROOT)
        .write("src/outer.rs", OUTER.to_owned() + &include("parser", "parser.rs"))
        .write("src/parser.ll1", GRAMMAR);
    assert_clean(&project);
}

#[test]
fn a_committed_parser_passes_fmt_and_clippy_without_std_in_both_editions() {
    let project = Project::new("guest_committed");
    project
        .add_to_manifest(&listing("outer/parser"))
        .write("src/lib.rs", ROOT)
        .write("src/outer.rs", OUTER.to_owned() + "mod parser;\n")
        .write("src/outer/parser.ll1", GRAMMAR);
    project.ll1gen(&["generate"]).succeeds();
    assert_clean(&project);

    project.write("rustfmt.toml", "max_width = 60\nhard_tabs = true\n");
    project.cargo(&["fmt"]).succeeds();
    project.ll1gen(&["generate", "--check"]).succeeds();
}

#[test]
fn parsers_that_are_exported_or_never_used_raise_no_lint() {
    let project = Project::new("guest_unused");
    let mut root = String::from("#![deny(missing_docs)]\n//! A user's library.\n");
    for (name, grammar) in [
        ("textbook", "E -> E + T | T\nT -> id | ( E )\n"),
        ("tiny", "pub a = \"a\" ;\n"),
        ("treeless", "%trees off\npub a: usize = v:\"a\"* { v.len() } ;\n"),
    ] {
        let code = ll1gen_with_input(&["generate", "-"], grammar).succeeds().stdout;
        project
            .write(&format!("src/{name}.rs"), &code)
            .write(&format!("src/{name}_unused.rs"), &code);
        root += &format!("\n/// Exported.\npub mod {name};\nmod {name}_unused;\n");
    }
    project.write("src/lib.rs", root);
    project.cargo(&["fmt", "--check"]).succeeds();
    project.cargo(&["clippy", "--quiet", "--", "-D", "warnings"]).succeeds();
    let documented = project.cargo(&["doc", "--quiet", "--no-deps"]).succeeds();
    assert_eq!(documented.stderr, "");
    project.cargo(&["test", "--quiet", "--doc"]).succeeds();
}

#[test]
fn twenty_entry_rules_cost_little_more_than_one() {
    let size = |entries: usize| {
        let rule = |n| {
            let public = if n < entries { "pub " } else { "" };
            format!(
                "{public}r{n}: u32 = \"k{n}\" v:r{} {{ v + 1 }} | \"e{n}\" {{ 0 }} ;\n",
                (n + 1) % 20
            )
        };
        let grammar: String = (0..20).map(rule).collect();
        ll1gen_with_input(&["generate", "-"], grammar).succeeds().stdout.len()
    };
    let (one, twenty) = (size(1), size(20));
    assert!(twenty < one + one / 4, "{one} bytes grew to {twenty}");
}

#[test]
fn lints_that_the_code_does_not_trip_can_be_forbidden_and_slips_in_actions_show() {
    let project = Project::new("guest_forbids");
    let forbidden = "#![forbid(unused_must_use, unused_variables, unused_mut, unused_assignments, \
        unreachable_code, unreachable_patterns, nonstandard_style, private_interfaces)]\n\
        #![forbid(clippy::unwrap_used, clippy::panic, clippy::float_cmp, clippy::eq_op)]\n";
    project
        .add_to_manifest(&listing("outer/parser"))
        .write("src/lib.rs", forbidden.to_owned() + ROOT)
        .write("src/outer.rs", OUTER.to_owned() + "mod parser;\n");
    let clippy = |action: &str| {
        project.write("src/outer/parser.ll1", GRAMMAR.replace("{ l * r }", action));
        project.ll1gen(&["generate"]).succeeds();
        project.cargo(&["clippy", "--quiet", "--", "-D", "warnings"])
    };
    clippy("{ l * r }").succeeds();
    for (action, message) in [
        ("{ u8::try_from(l); r }", "Result` that must be used"),
        ("{ l }", "unused variable: `r`"),
        ("{ u32::from(l == l) * r }", "equal expressions as operands"),
        ("{ l * r * 1 }", "this operation has no effect"),
    ] {
        let said = clippy(action).stderr;
        assert!(said.contains(message), "{action}\n{said}");
    }
}
