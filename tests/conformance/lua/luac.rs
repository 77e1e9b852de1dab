//! What Lua's own compiler says of a text.

use std::io::Write;
use std::process::{Command, Stdio};

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Valid,
    SyntaxError(String),
    /// It stopped at a fault that no grammar describes, so the syntax of the rest is unknown.
    BeyondSyntax,
}

const BEYOND_SYNTAX: &[&str] = &[
    "break outside",
    "no visible label",
    "already defined",
    "jumps into the scope",
    "outside a vararg function",
    "assign to const",
    "unknown attribute",
    "multiple to-be-closed",
    "too many",
];

pub fn verdict(text: &str) -> Verdict {
    let mut luac = Command::new("luac5.4")
        .args(["-p", "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("luac5.4, from Debian's lua5.4, is installed");
    let written = luac.stdin.take().unwrap().write_all(text.as_bytes());
    let output = luac.wait_with_output().unwrap();
    if output.status.success() {
        // It may close the pipe early only when it has found an error.
        written.unwrap();
        return Verdict::Valid;
    }
    let message = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(message.contains("stdin:"), "luac failed: {message}");
    // What follows "near" is quoted from the text.
    let reason = message.split(" near ").next().unwrap();
    if BEYOND_SYNTAX.iter().any(|words| reason.contains(words)) {
        Verdict::BeyondSyntax
    } else {
        Verdict::SyntaxError(message)
    }
}

#[test]
fn tells_the_three_verdicts_apart() {
    assert_eq!(verdict("x = 1"), Verdict::Valid);
    assert_eq!(verdict("break"), Verdict::BeyondSyntax);
    assert!(matches!(verdict("x = 1 'too many'"), Verdict::SyntaxError(_)));
}
