use std::io::Write;
use std::process::{Command, Output, Stdio};

fn json(arguments: &[&str], input: &str) -> Output {
    let mut child = Command::new(env!("CARGO_BIN_EXE_json"))
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    write!(child.stdin.take().unwrap(), "{input}").unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn prints_standard_input_compactly() {
    let output = json(&[], "\u{feff}[ 1, { \"a\": true } ]\r\n");
    assert_eq!(output.stdout, b"[1,{\"a\":true}]\n");
    assert!(output.status.success());
}

#[test]
fn shows_the_line_of_an_error_in_a_file() {
    let output = json(&["Cargo.toml"], "");
    assert!(String::from_utf8_lossy(&output.stderr).contains("[package]"));
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn names_a_missing_file() {
    let output = json(&["absent.json"], "");
    assert!(output.stderr.starts_with(b"error: absent.json: "));
    assert_eq!(output.status.code(), Some(2));
}
