use std::io::Write;
use std::process::{Command, Stdio};

use calc::Variables;
use calc::parser::{Error, parse_program};

fn evaluate(text: &str) -> Result<f64, Error> {
    parse_program(text, &mut Variables::default())
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, value) in [
        ("1 + 2 * 3", 7.0),
        ("(1 + 2) * 3", 9.0),
        ("10 - 4 - 3", 3.0),
        ("16 / 4 / 2", 2.0),
        ("2 * 7 % 4", 2.0),
        ("2 ^ 3 ^ 2", 512.0),
        ("-2 ^ 2", -4.0),
        ("2 ^ -3 + 1", 1.125),
        ("2 ^ -1 * 4", 2.0),
        ("1 - -1", 2.0),
    ] {
        assert_eq!(evaluate(text).unwrap(), value, "{text}");
    }
}

#[test]
fn has_variables_and_functions() {
    let text = "a = 3; b = a + 1; sqrt(a ^ 2 + b ^ 2) * max(1, cos(pi), 2)";
    assert_eq!(evaluate(text).unwrap(), 10.0);
}

#[test]
fn an_action_error_covers_its_phrase() {
    for (text, phrase, message) in [
        ("1 + 6 / (2 - 2) + 3", "6 / (2 - 2)", "division by zero"),
        ("2 * width", "width", "unknown variable `width`"),
        ("1 + tan(1)", "tan(1)", "unknown function `tan`"),
        ("-sqrt(1, 2)", "sqrt(1, 2)", "takes one argument"),
        ("min()", "min()", "takes at least one argument"),
    ] {
        let error = evaluate(text).unwrap_err();
        assert_eq!(&text[error.span()], phrase);
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn survives_a_million_operators_on_a_small_stack() {
    let test = || {
        for (link, value) in [("1+", 1_000_001.0), ("1^", 1.0), ("-", 1.0)] {
            let text = link.repeat(1_000_000) + "1";
            assert_eq!(evaluate(&text).unwrap(), value, "{link}");
        }
    };
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(test);
    thread.unwrap().join().unwrap();
}

#[test]
fn the_command_evaluates_its_arguments() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_calc"));
    let output = command.arg("2 ^ -3 + 1").output().unwrap();
    assert_eq!(output.stdout, b"1.125\n");
    assert!(output.status.success());
}

#[test]
fn the_command_keeps_its_variables_after_an_error() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_calc"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    write!(child.stdin.take().unwrap(), "x = 2\n\nx + * 3\nx * x\n").unwrap();
    let output = child.wait_with_output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.stdout, b"2\n4\n");
    assert!(errors.contains("x + * 3") && errors.contains("    ^"), "{errors}");
    assert_eq!(output.status.code(), Some(1));
}
