//! The TOML example against the `toml` crate, on the manifests of our own dependencies.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use ll1gen_tests::{cargo, run, workspace_root};
use toml_example::{Date, Datetime, Offset, Time, Value};

const CHANGES_PER_FILE: usize = 60;
/// A change goes into this many lines of a file, since the rest would only take time.
const EXCERPT_LINES: usize = 25;

/// Manifests have few numbers, dates, escapes or nested values, so these are changed as well.
const RARE_SYNTAX: &[&str] = &[
    "a = [0, +1_0, -0, 0xA_f, 0o1_7, 0b1_0, 9223372036854775807]",
    "a = [0.0, -1_0.2_5e+0_1, 1E5, 1e308, +inf, -nan]",
    "a = 2000-02-29T23:59:60.1234567891-07:30\nb = 1979-05-27 07:32Z",
    "a = [1999-12-31, 00:00, 07:32:00.5, 1979-05-27t07:32:00]",
    r#"a = "\b\t\n\f\r\e\"\\\x7F\u00e9\U0010FFFF é""#,
    "a = \"\"\"\r\n\"b\"\" \\ \n\n c\r\n\"\"\"\"\nb = '''\n'c''\\\n''''",
    "a = { # b\n c.d = 1 ,\n 'e' = [ { }, [ ], # f\n ],\n \"\" = {g=true}\n}",
    "[a.b.c]\n[a]\nd.e = 1\n[a.d.f]\n[[a.g]]\n[a.g.b]\n[[a.g]]\nb.c = 1\n[b]\na = {}",
];

const INSERTIONS: &[&str] = &[
    "\"", "'", "\"\"\"", "'''", "\\", "[", "]", "{", "}", "=", ",", ".", "#", " ", "\t", "\n",
    "\r", "\r\n", "_", "-", "+", ":", "0", "1", "9", "a", "b", "e", "x", "T", "Z", "é", "\0",
    "\x7F",
];

fn manifests() -> BTreeSet<PathBuf> {
    let args = ["metadata", "--format-version=1", "--all-features"];
    let output = run(cargo().current_dir(workspace_root()).args(args));
    let metadata = output.succeeds().json();
    let packages = metadata["packages"].as_array().unwrap().iter();
    let mut folders: Vec<PathBuf> = packages
        .filter(|package| !package["source"].is_null())
        .map(|package| Path::new(package["manifest_path"].as_str().unwrap()))
        .map(|manifest| manifest.parent().unwrap().to_owned())
        .collect();
    let mut found = BTreeSet::new();
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.ends_with("Cargo.toml") || path.ends_with("Cargo.toml.orig") {
                found.insert(path);
            }
        }
    }
    assert!(found.len() >= 100, "only {} manifests", found.len());
    found
}

fn convert(value: toml::Value) -> Value {
    match value {
        toml::Value::String(text) => Value::String(text),
        toml::Value::Integer(number) => Value::Integer(number),
        toml::Value::Float(number) => Value::Float(number),
        toml::Value::Boolean(truth) => Value::Boolean(truth),
        toml::Value::Array(items) => Value::Array(items.into_iter().map(convert).collect()),
        toml::Value::Table(table) => {
            let pairs = table.into_iter().map(|(key, value)| (key, convert(value)));
            Value::Table(pairs.collect())
        }
        toml::Value::Datetime(datetime) => Value::Datetime(Datetime {
            date: datetime.date.map(|date| Date {
                year: date.year,
                month: date.month,
                day: date.day,
            }),
            time: datetime.time.map(|time| Time {
                hour: time.hour,
                minute: time.minute,
                second: time.second.unwrap_or(0),
                nanosecond: time.nanosecond.unwrap_or(0),
            }),
            offset: datetime.offset.map(|offset| match offset {
                toml::value::Offset::Z => Offset { minutes: 0 },
                toml::value::Offset::Custom { minutes } => Offset { minutes },
            }),
        }),
    }
}

/// Whether both accept the text with one value, or both refuse it; else how they differ.
fn verdict(text: &str) -> Result<bool, String> {
    let ours = toml_example::parse(text).map(Value::Table);
    let theirs = text.parse().map(|table| convert(toml::Value::Table(table)));
    match (ours, theirs) {
        (Err(_), Err(_)) => Ok(false),
        // As text, `nan` equals itself.
        (Ok(ours), Ok(theirs)) if format!("{ours:?}") == format!("{theirs:?}") => Ok(true),
        (Err(error), Ok(_)) if breaks_a_pair(text, error.span()) => Ok(false),
        (ours, theirs) => Err(format!(
            "{text:?}\n  ours: {:?}\n  theirs: {:?}",
            ours.map_err(|error| error.to_string()),
            theirs.map_err(|error| error.message().to_owned())
        )),
    }
}

/// In an inline table the `toml` crate allows a line break on either side of `=`. TOML 1.1 does not:
/// its `keyval-sep` is `ws %x3D ws`.
fn breaks_a_pair(text: &str, fault: std::ops::Range<usize>) -> bool {
    let (before, after) = (&text[..fault.start], &text[fault.end..]);
    let ends_in_equals = |code: &str| code.trim_end().ends_with('=');
    matches!(&text[fault], "\n" | "\r\n")
        && (ends_in_equals(before)
            || before.rsplit_once('#').is_some_and(|(code, _)| ends_in_equals(code))
            || after.trim_start().starts_with('='))
}

/// Inserts, deletes or replaces a few characters, or copies a line.
fn change(text: &str, random: &mut fastrand::Rng) -> String {
    if random.u8(..6) == 0 {
        let mut lines = Vec::from_iter(text.split('\n'));
        let line = lines[random.usize(..lines.len())];
        lines.insert(random.usize(..=lines.len()), line);
        return lines.join("\n");
    }
    let mut letters = Vec::from_iter(text.chars());
    let start = random.usize(..=letters.len());
    let end = letters.len().min(start + random.usize(..3));
    let inserted = match start == end || random.bool() {
        true => INSERTIONS[random.usize(..INSERTIONS.len())],
        false => "",
    };
    letters.splice(start..end, inserted.chars());
    String::from_iter(letters)
}

/// Some whole tables of a file.
fn excerpt(text: &str, random: &mut fastrand::Rng) -> String {
    let lines = Vec::from_iter(text.split_inclusive('\n'));
    let is_boundary = |&at: &usize| lines.get(at).is_none_or(|line| line.starts_with('['));
    let middle = random.usize(..=lines.len());
    let start = (0..middle).rev().find(is_boundary).unwrap_or(0);
    let end = (start + EXCERPT_LINES..lines.len()).find(is_boundary);
    lines[start..end.unwrap_or(lines.len())].concat()
}

fn assert_agreement(texts: impl IntoIterator<Item = String>) {
    let (mut accepted, mut refused, mut differences) = (0, 0, Vec::new());
    for text in texts {
        match verdict(&text) {
            Ok(true) => accepted += 1,
            Ok(false) => refused += 1,
            Err(difference) => differences.push(difference),
        }
    }
    println!("{accepted} accepted and {refused} refused by both");
    differences.sort_by_key(String::len);
    let shortest = differences[..differences.len().min(20)].join("\n");
    assert!(differences.is_empty(), "{} differ:\n{shortest}", differences.len());
    assert!(accepted * 10 > refused && refused * 10 > accepted);
}

#[test]
fn every_manifest_has_the_same_value() {
    let manifests = manifests();
    for path in &manifests {
        let text = fs::read_to_string(path).unwrap();
        assert_eq!(verdict(&text), Ok(true), "{}", path.display());
    }
    println!("{} manifests", manifests.len());
}

#[test]
fn changed_manifests_get_the_same_verdict() {
    let mut random = fastrand::Rng::with_seed(1);
    assert_agreement(manifests().iter().flat_map(|path| {
        let text = fs::read_to_string(path).unwrap();
        [(); CHANGES_PER_FILE].map(|()| change(&excerpt(&text, &mut random), &mut random))
    }));
}

#[test]
fn changes_to_rare_syntax_get_the_same_verdict() {
    for text in RARE_SYNTAX {
        assert_eq!(verdict(text), Ok(true), "{text}");
    }
    let mut random = fastrand::Rng::with_seed(2);
    let texts = RARE_SYNTAX.iter().cycle().take(40_000);
    assert_agreement(texts.map(|text| change(text, &mut random)));
}
