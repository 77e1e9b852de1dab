//! Past a limit of the lexer or the rewriter, the refusal names it and comes under caps on memory
//! and processor time.

#![cfg(unix)]

use std::process::Command;

use ll1gen_tests::{Output, command, run_with_input};

/// The caps leave room for an unoptimised build on a slow machine, and none for a runaway.
fn check(grammar: &str) -> Output {
    let script = "ulimit -v 1500000; ulimit -t 40 && exec \"$0\" check -";
    let mut shell = Command::new("sh");
    run_with_input(shell.args(["-c", script]).arg(command().get_program()), grammar)
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn oversized_patterns_are_refused() {
    let distinct = String::from_iter(('一'..).take(5000));
    let classes = String::from_iter(('⌀'..).take(400).map(|it| format!("[\\w{it}]")));
    for (pattern, limit) in [
        ("a{999999999}", "200,000 positions"),
        ("((a{1000}){1000}){1000}", "200,000 positions"),
        ("[ab]*a[ab]{30}", "50,000 lexer states"),
        ("(a?){9000}b", "20 million steps"),
        (&"a".repeat(50_001), "50,000 bytes"),
        (&distinct, "4,000 kinds of character"),
        (&classes, "200,000 ranges"),
        (&format!("{}a{}", "(".repeat(5000), ")".repeat(5000)), "nested"),
    ] {
        check(&format!("%token T /{pattern}/\ns = T ;")).exits(1).says(limit);
    }
}

#[test]
fn patterns_that_are_no_regex_or_can_never_win_are_located() {
    for (pattern, code) in
        [("\\u{D800}", "E0301"), ("[z-a]", "E0301"), ("a*", "E0302"), ("^a", "E0305")]
    {
        check(&format!("%token T /{pattern}/\ns = T ;")).exits(1).says(code).says(":1:1");
    }
    check("%skip /\\s*/\ns = \"a\" ;").exits(1).says("E0302");
    check("%token BIT /[01]/\ns = \"0\" | \"1\" | BIT ;").succeeds().says("`BIT` can never win");
}

#[test]
fn a_conflict_under_thirteen_levels_is_explained() {
    let levels = lines(13, |it| format!("e{it} = e{it} \"o{it}\" e{0} | e{0} ;", it + 1));
    let grammar = format!("{levels}e13 = \"(\" e0 \")\" | \"x\" | \"if\" e0 ;");
    check(&grammar).exits(1).says("is ambiguous").says("two trees");
    let grammar = format!("{levels}e13 = \"(\" e0 \")\" | a | b ; a = \"x\" ; b = \"x\" ;");
    check(&grammar).exits(1).says("is ambiguous").says("two trees");
}

#[test]
fn rewriting_that_would_never_end_is_refused() {
    // Telling these apart takes a set for each choice of the last twenty tokens.
    let window = lines(20, |it| format!("T{it} -> a T{0} | b T{0}", it + 1));
    check(&format!("S -> a S | b S | a T0\n{window}T20 -> c")).exits(1).says("error[E040");
    let palindromes = "S -> a S a | b S b | c S c | d S d | ε";
    check(palindromes).exits(1).says("one token of lookahead cannot decide");
    let many =
        lines(300, |it| format!("P{it} -> a P{it} a | b P{it} b | c{it} P{} | ε", (it + 1) % 300));
    check(&many).exits(1).says("error[E040");
}

#[test]
fn a_huge_left_recursive_group_is_refused() {
    let count = 600;
    let ring = lines(count, |it| {
        format!("r{it} = r{0} \"a{it}\" | \"b{it}\" r{0} \"c\" | \"d{it}\" ;", (it + 1) % count)
    });
    check(&ring).exits(1).says("too many states");
}

#[test]
fn a_rule_whose_shortest_sentence_is_huge_is_refused() {
    let doubling = lines(80, |it| format!("r{it} = r{0} r{0} ;", it + 1));
    check(&format!("{doubling}r80 = \"a\" ;")).exits(1).says("the limit is 100000");
    check(&format!("{doubling}r80 = ;")).exits(1).says("the limit is 100000");
}
