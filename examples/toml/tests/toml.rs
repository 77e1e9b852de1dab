use toml_example::{Date, Datetime, Error, Offset, Problem, Table, Time, Value, parse};

#[track_caller]
fn table(input: &str) -> Table {
    parse(input).unwrap_or_else(|error| panic!("{}", error.render(input)))
}

#[track_caller]
fn value(text: &str) -> Value {
    table(&format!("key = {text}")).remove("key").unwrap()
}

/// What an action refused, and the text that the error points at.
#[track_caller]
fn problem(input: &str) -> (Problem, &str) {
    match parse(input) {
        Err(Error::Action { error, span }) => (error, &input[span]),
        other => panic!("{input:?} gave {other:?}"),
    }
}

fn nest(key: &str, value: Value) -> Value {
    Value::Table(Table::from([(key.to_owned(), value)]))
}

#[test]
fn the_same_text_is_a_key_or_a_value() {
    let read = table("3.14 = 2.5\ntrue = true\n2020-01-01 = [[1]]\n[[inf]]");
    assert_eq!(read["3"], nest("14", Value::Float(2.5)));
    assert_eq!(read["true"], Value::Boolean(true));
    let one = Value::Array(vec![Value::Integer(1)]);
    assert_eq!(read["2020-01-01"], Value::Array(vec![one]));
    assert_eq!(read["inf"], Value::Array(vec![Value::Table(Table::new())]));
}

#[test]
fn numbers() {
    for (text, number) in [("+1_000", 1000), ("0xfF", 255), ("0o17", 15), ("0b1_1", 3)] {
        assert_eq!(value(text), Value::Integer(number));
    }
    assert_eq!(value("-9223372036854775808"), Value::Integer(i64::MIN));
    assert_eq!(value("-1_0.5e-0_1"), Value::Float(-1.05));
    assert_eq!(value("-inf"), Value::Float(f64::NEG_INFINITY));
    assert!(matches!(value("nan"), Value::Float(it) if it.is_nan()));
}

#[test]
fn strings() {
    for (text, expected) in [
        (r#""\e\x41\u00e9\U0001F600\t\"\\""#, "\x1BAé😀\t\"\\"),
        (r"'C:\new'", r"C:\new"),
        ("\"\"\"\na \\ \n\n  b\nc\"\"\"\"\"", "a b\nc\"\""),
        ("'''\r\n'a' \\n''''", "'a' \\n'"),
        ("\"\"", ""),
        ("''''''", ""),
    ] {
        assert_eq!(value(text), Value::String(expected.to_owned()), "{text}");
    }
}

#[test]
fn dates_and_times() {
    let expected = Datetime {
        date: Some(Date { year: 2000, month: 2, day: 29 }),
        time: Some(Time { hour: 7, minute: 32, second: 5, nanosecond: 250_000_000 }),
        offset: Some(Offset { minutes: -90 }),
    };
    let read = value("2000-02-29 07:32:05.25-01:30");
    assert_eq!(read, Value::Datetime(expected));
    assert_eq!(value("07:32"), value("07:32:00"));
    assert_eq!(value("2000-01-01T07:32Z"), value("2000-01-01t07:32:00z"));
}

#[test]
fn arrays_and_inline_tables_span_lines() {
    let long = "[ # one\n {\n a.b = 1 # two\n ,\n c = [\n],\n },\n]";
    assert_eq!(value(long), value("[{ a = { b = 1 }, c = [] }]"));
    assert_eq!(value("{ a.b = 1 }"), nest("a", nest("b", Value::Integer(1))));
}

#[test]
fn headers_say_where_pairs_go() {
    let input = "\u{FEFF}[a.b]\nx = 1\n[a]\ny.z = 2\n[a.y.w]\n[[t]]\n[t.u]\n[[t]]\n[t.u]\nv = 3\n";
    let inline = "a = { b.x = 1, y = { z = 2, w = {} } }\nt = [{ u = {} }, { u.v = 3 }]";
    assert_eq!(table(input), table(inline));
}

#[test]
fn nothing_is_defined_twice() {
    for (input, key, place) in [
        ("a = 1\n'a' = 2", "a", "'a' = 2"),
        ("a = 1\na.b = 2", "a", "a.b = 2"),
        ("[a]\n[ a ]", "a", "[ a ]"),
        ("a.b = 1\n[a]", "a", "[a]"),
        ("[a.b]\n[a]\nb.c = 1", "b", "b.c = 1"),
        ("a = {}\n[a.b]", "a", "[a.b]"),
        ("a = []\n[[a]]", "a", "[[a]]"),
        ("[[a]]\n[a]", "a", "[a]"),
        ("a = { b.c = 1, b.c = 2 }", "b.c", "{ b.c = 1, b.c = 2 }"),
    ] {
        assert_eq!(problem(input), (Problem::DuplicateKey(key.into()), place));
    }
}

#[test]
fn impossible_values_are_refused() {
    for text in ["9223372036854775808", "1e999", "1900-02-29", "24:00"] {
        let expected = (Problem::OutOfRange(text.into()), text);
        assert_eq!(problem(&format!("a = {text}")), expected);
    }
    let surrogate = Problem::NoSuchCharacter(r"\uD800".into());
    assert_eq!(problem(r#"a = "\uD800""#).0, surrogate);
}

#[test]
fn syntax_errors_are_located() {
    for (input, place, message) in [
        ("a = 1\nb =\n", (2, 4), "expected a value, found a line break"),
        ("a = \"x\nb = 1", (1, 5), "unclosed string"),
        ("a = \"\"\"x\nb = 1", (1, 5), "unclosed string"),
        ("a = \"x\\qy\"", (1, 7), "invalid escape `\\q` in this string"),
        ("a = [1,\n2", (1, 5), "unclosed `[`"),
        ("a = [1 2]", (1, 8), "missing `,`"),
        ("# \x07", (1, 3), "unexpected character U+0007"),
    ] {
        let error = parse(input).unwrap_err();
        let found = (error.line_col(input), error.to_string());
        assert_eq!(found, (place, message.to_owned()), "{input:?}");
    }
}

#[test]
fn absurd_nesting_is_an_error() {
    let key = "a.".repeat(100_000);
    assert_eq!(problem(&format!("{key}a = 1")).0, Problem::TooDeep);
    assert_eq!(problem(&format!("[{key}a]")).0, Problem::TooDeep);
    let (open, close) = (format!("{{{}a = ", &key[..200]), "}");
    let input = format!("a = {}1{}", open.repeat(200), close.repeat(200));
    assert_eq!(problem(&input).0, Problem::TooDeep);
    let brackets = parse(&format!("a = {}", "[".repeat(100_000))).unwrap_err();
    assert!(brackets.to_string().contains("deep"), "{brackets}");
}
