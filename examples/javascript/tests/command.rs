use std::process::Command;

/// The exit status and standard error.
fn javascript(arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_javascript")).args(arguments).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn check_takes_scripts_and_modules() {
    assert_eq!(javascript(&["check", "tests/cart.js", "tests/library.mjs"]), (0, String::new()));
}

#[test]
fn check_reports_each_slip_once() {
    let (status, errors) = javascript(&["check", "tests/broken.js", "tests/cart.js"]);
    let errors =
        Vec::from_iter(errors.lines().filter_map(|it| it.strip_prefix("tests/broken.js: error: ")));
    assert_eq!(status, 1);
    assert_eq!(
        errors,
        ["expected an expression, found `)`", "missing `)`", "expected an expression, found `}`"]
    );
}

#[test]
fn wrong_usage_is_explained() {
    for (arguments, message) in
        [(&["check"][..], "usage: "), (&["check", "absent.js"], "error: absent.js: ")]
    {
        let (status, errors) = javascript(arguments);
        assert!(status == 2 && errors.contains(message), "{errors}");
    }
}
