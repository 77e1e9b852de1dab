use std::process::Command;

/// The exit status, standard output and standard error.
fn lua(arguments: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lua"));
    let output = command.args(arguments).output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, errors)
}

#[test]
fn check_reports_each_slip_once() {
    assert_eq!(lua(&["check", "tests/account.lua"]).0, 0);
    let (status, _, errors) = lua(&["check", "tests/account.lua", "tests/broken.lua"]);
    assert_eq!(status, 1);
    assert_eq!(errors.matches("tests/broken.lua: ").count(), 3, "{errors}");
    for message in ["missing `)`", "unexpected `then`", "`$`"] {
        assert!(errors.contains(message), "{errors}");
    }
}

#[test]
fn functions_are_listed_with_their_lines() {
    let expected = "4: Account.new(balance)\n8: Account:withdraw(amount, ...)\n9: refuse()\n";
    assert_eq!(lua(&["functions", "tests/account.lua"]).1, expected);
    let expected = "1: area(width, height)\n13: total()\n";
    assert_eq!(lua(&["functions", "tests/broken.lua"]).1, expected);
}

#[test]
fn rename_changes_fields_and_no_other_byte() {
    let expected = include_str!("account.lua")
        .replace("{ balance =", "{ funds =")
        .replace("self . balance", "self . funds")
        .replace("self.balance", "self.funds");
    assert_eq!(lua(&["rename", "balance", "funds", "tests/account.lua"]).1, expected);
}

#[test]
fn rename_covers_methods_and_declarations() {
    let tree = lua::parse("function a.a.a:a(a) a:a(a) end");
    assert_eq!(lua::rename_field(&tree, "a", "b"), "function a.b.b:b(a) a:b(a) end");
}

#[test]
fn wrong_usage_is_explained() {
    for (arguments, message) in [
        (&["check"][..], "usage: "),
        (&["check", "absent.lua"], "error: absent.lua: "),
        (&["rename", "a", "end", "tests/account.lua"], "`end` is not a Lua name"),
    ] {
        let (status, _, errors) = lua(arguments);
        assert_eq!(status, 2);
        assert!(errors.contains(message), "{errors}");
    }
}
