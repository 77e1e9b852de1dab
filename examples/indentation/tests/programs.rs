use indentation::run;

#[track_caller]
fn prints(program: &str, expected: &str) {
    match run(program) {
        Ok(printed) => assert_eq!(printed, expected),
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
fn fails(program: &str, message: &str) {
    let error = run(program).unwrap_err();
    assert_eq!(error.lines().next(), Some(message), "{error}");
}

#[test]
fn plays_fizzbuzz() {
    let expected = "1 2 Fizz 4 Buzz Fizz 7 8 Fizz Buzz 11 Fizz 13 14 FizzBuzz ";
    prints(include_str!("../fizzbuzz.txt"), &expected.replace(' ', "\n"));
}

#[test]
fn indentation_says_whose_else_it_is() {
    prints("if 1:\n  if 0:\n    print 1\n  else:\n    print 2", "2\n");
    prints("if 1:\n  if 0:\n    print 1\nelse:\n    print 2", "");
    prints("if 0:\n\tprint 1\nelif 1:\n print 2\nprint 3\n", "2\n3\n");
}

#[test]
fn blank_lines_comments_and_brackets_do_not_count() {
    prints("", "");
    prints("\n  # note\n  ", "");
    prints("if 1: # yes\r\n\r\n# no\r\n  print (1 +\r\n2)\r\n   ", "3\n");
}

#[test]
fn match_is_a_keyword_and_a_name() {
    let program = "match = 1\ncase = -1\nmatch -match:\n  case case:\n    print match - case\n";
    prints(program, "2\n");
}

#[test]
fn strings_nest() {
    prints(r#"print "a{"b{1 + 2}c"}d \{ } \" # e""#, "ab3cd { } \" # e\n");
    let (open, close) = ("\"<{".repeat(100), "}>\"".repeat(100));
    let expected = format!("{}0{}\n", "<".repeat(100), ">".repeat(100));
    prints(&format!("print {open}0{close}"), &expected);
}

#[test]
fn bad_layout_is_reported() {
    let unmatched = "error: the indentation matches no open block on line 3";
    fails("if 1:\n    print 1\n  print 2\n", unmatched);
    fails("if 1:\n\tprint 1\n    print 2\n", unmatched);
    fails("if 1:\nprint 1\n", "error: expected an indented block, found `print`");
}

#[test]
fn bad_strings_are_reported() {
    fails("print \"abc", "error: unclosed string");
    fails("print \"abc\nprint 1\n", "error: unclosed string");
    fails("print 1}", "error: unexpected `}`: there is nothing to close");
}

#[test]
fn every_slip_is_reported_and_then_the_unknown_names() {
    let errors = run(include_str!("../broken.txt")).unwrap_err();
    let expected = [
        "error: expected an expression, found the end of the line",
        "error: missing `:`",
        "error: expected an expression, found `*`",
        "error: `totl` is not defined on line 6",
    ];
    assert_eq!(Vec::from_iter(errors.lines().filter(|it| it.starts_with("error"))), expected);
}

#[test]
fn failures_at_run_time_name_their_line() {
    fails("a = 1\nprint b\nb = 2", "error: `b` has no value on line 2");
    fails("print 1 / 0", "error: cannot compute 1 / 0 on line 1");
    fails("print \"a\" + 1", "error: `+` needs numbers on line 1");
}

#[test]
fn long_input_runs_and_absurd_nesting_is_refused() {
    prints(&format!("print 0{}", " + 1".repeat(100_000)), "100000\n");
    let nested = |depth: usize| {
        let headers = (0..depth).map(|level| format!("{}if 1:\n", " ".repeat(level)));
        format!("{}{}print 1", String::from_iter(headers), " ".repeat(depth))
    };
    prints(&nested(200), "1\n");
    assert!(run(&nested(3000)).unwrap_err().contains("deep"));
}
