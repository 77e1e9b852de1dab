//! Generated code against every lint of rustc and Clippy: it allows those that it trips, and no more.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use ll1gen_tests::Written;
use ll1gen_tests::{Folder, ll1gen_with_input, run, workspace_root};
use serde_json::Value;

/// Its Rust is spotless, so all that fires around it is the generator's doing.
const WITH_ACTIONS: &str = r#"%{
/// A thing.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Thing;
%}
%skip /\s+/
%token NAME /[a-z]+/
%param seen: &mut Vec<usize>
pub s: usize
    = "1" a:NAME b:NAME c:NAME d:NAME e:NAME f:NAME g:NAME h:NAME { [a, b, c, d, e, f, g, h].len() }
    | "2" names:NAME* { names.len() }
    | "3" name:NAME { name.parse()? }
    | "4" boxed:boxed { *boxed }
    | "5" unit { seen.len() }
    | "6" deep:(NAME (NAME "," (NAME "!" NAME)*)? ";")* { deep.len() }
    | "7" word:word { word.len() }
    | "8" thing { span.len() }
    | "9" { return Err("never".into()) }
    ;
boxed: Box<usize> = "b" { Box::default() } ;
unit = "u" { seen.clear(); } | "v" name:NAME { seen.push(name.parse()?); } ;
word: &'input str = name:NAME { name } ;
thing: Thing = "t" { Thing } ;
"#;

/// Names, types and comments that draw lints where the generator repeats them.
const AWKWARD: &str = r#"%{ use core::fmt::{Display, Formatter, Result as Shown};
/// An error.
#[derive(Debug, Clone, Copy)] pub struct Huge([u8; 900]);
impl Display for Huge {
    #[inline] fn fmt(&self, _: &mut Formatter<'_>) -> Shown { Ok(()) }
} %}
%error Huge
%param a: &mut Vec<u8>
%param b: &String
%param c: &Box<u8>
%param d: &u8
%param e: Option<Option<u8>>
%param f: [u8; 900]
%param _g: ()
%param h: &Option<u8>
%token WORD /[a-yA-Y]+|[0-8]|\u{200B}|e\u{301}/
/// A list, with snake_case and "quotes", in a first paragraph that goes on and on for well over the
/// two hundred characters that a summary is allowed to have, as the first paragraphs of grammars do
/// when they describe a whole language:
///
/// - one
/// two\ttabs http://example.com ["link"]
/// - three
///        four
pub s_rule: Vec<Box<u8>> = x:(a_rule | b_rule | HTTP | Http) { drop((a, b, c, d, e, f, _g, h, x, String::new())); Vec::new() } ;
a_rule = next:WORD new:WORD len:WORD from_x:WORD to_x:WORD is_x:WORD clone:WORD add:WORD iter:WORD* ;
b_rule = "\u{200B}\u{200B}" #x_b_rule | "\01" #y_b_rule | "e\u{301}e" #z_b_rule | "{x}" #w_b_rule ;
HTTP = "!" unit:nothing { drop((unit, String::new())); } ; nothing = "?" { } | "/" nothing:nothing? { drop((nothing, String::new())); } ; Http = "=" ;"#;

/// With all that a parse function can have besides.
const WITH_VALUES: &str = r#"%{ use core::str::from_utf8; %}
%input bytes
%generic T: Default
%param seen: &mut Vec<usize>
%token NAME /[a-z]+/
%prefix s
%recover thing { T::default() }
pub s: Vec<T> = (_:"," thing)* ;
thing: T = name:NAME { seen.push(from_utf8(name)?.len()); T::default() } | "(" thing ")" ;
"#;

const SMALL: [&str; 8] = [
    "%left '+'\n%nonassoc '<'\n%left '!'\ne: u8 = l:e '+' r:e { l.min(r) } | l:e '<' e { l } | l:e '!' { l } | 'n' { 1 } ;",
    "%recover s {}\n%prefix s\ns = &{ next.is_empty() } \"a\" | \"a\" s ;",
    "%token N /[nk]/\ns = N 'k' | 'a' x:N ++ ',' ';' y:(',' N ';' | '.' N) | 'b' z:_in ;\n_in = '(' N ')' ;",
    "cast = '(' cast:cast? ')' ;",
    "%trees off\ns = \"a\" ;",
    "%token A\n%token B\ns = A B* ;",
    "E -> E + e | e\ne -> id | ( E ) | 0",
    "%param Odd: u8\ns = Left:\"a\" node:\"b\" #label | \"C\"i ;",
];

/// The lints that the user's own Rust answers for, or that have nothing to say of one file.
const NOT_OURS: &str = "non_ascii_idents unused_crate_dependencies clippy::duplicate_mod clippy::blanket_clippy_restriction_lints";

fn grammars() -> Vec<String> {
    let read = |path: std::path::PathBuf| std::fs::read_to_string(path).unwrap();
    let root = workspace_root();
    let lexing = std::fs::read_dir(root.join("tests/lexing/project")).unwrap();
    let mut paths = Vec::from_iter(lexing.map(|it| it.unwrap().path()));
    paths.retain(|it| it.extension().is_some_and(|it| it == "ll1"));
    paths.sort();
    paths.push(root.join("examples/sql/src/sql.ll1"));
    let cases = ["tests", "contextual", "trailing"];
    paths.extend(cases.map(|it| root.join(format!("tests/cases/context_{it}.ll1"))));
    let random = (0..30).map(|seed| Written::any(seed).to_string());
    let accepted = random.filter(|it| ll1gen::generate("g.ll1", it).code().is_some());
    // The awkward one is there twice, to be both exported and not.
    let fixed = [WITH_ACTIONS, WITH_VALUES, AWKWARD, AWKWARD, "s = ;"]
        .into_iter()
        .chain(SMALL)
        .map(str::to_owned);
    fixed.chain(paths.into_iter().map(read)).chain(accepted).collect()
}

/// For each line: the part of the file that it lies in. Attributes count with the part below them.
fn parts(code: &str) -> Vec<&'static str> {
    let mut parts = Vec::new();
    let mut part = "exports";
    let lines: Vec<_> = code.lines().collect();
    for (index, line) in lines.iter().enumerate() {
        if line.starts_with("#[rustfmt::skip] #[allow(") {
            part = match *lines[index..].iter().find(|it| !it.starts_with('#')).unwrap() {
                "mod ll1_actions {" => "actions",
                "pub(super) mod ll1_entries {" => "entries",
                "mod ll1 {" => "machinery",
                "mod runtime {" => "runtime",
                "mod descent {" => "descent",
                _ => "exports",
            };
        }
        parts.push(part);
    }
    parts
}

fn allowed(code: &str) -> impl Iterator<Item = (&'static str, String)> {
    let is_list =
        |line: &str| line.starts_with("#[allow(") || line.starts_with("#[rustfmt::skip] ");
    let lists = code.lines().zip(parts(code)).filter(move |(line, _)| is_list(line));
    lists.flat_map(|(line, part)| {
        let lists = line.split("#[allow(").skip(1).filter_map(|rest| rest.split(')').next());
        lists.flat_map(|list| list.split(", ")).map(move |lint| (part, lint.to_owned()))
    })
}

/// The stable lints of rustc that are off by default, but for those that prepare an edition.
fn optional_lints() -> Vec<String> {
    let help = run(Command::new("rustc").args(["-W", "help"])).succeeds().stdout;
    let rows = help.lines().map(|line| Vec::from_iter(line.split_whitespace()));
    let off = rows.filter(|row| row.get(1) == Some(&"allow")).map(|row| row[0].to_owned());
    let is_for_edition = |lint: &String| {
        ["20", "rescope", "drop-order", "captures"].iter().any(|it| lint.contains(it))
    };
    off.filter(|lint| !is_for_edition(lint)).collect()
}

#[test]
fn each_part_allows_just_the_lints_that_it_trips() {
    let folder = Folder::new();
    let generate = |it: &String| ll1gen::generate("g.ll1", it).code().expect(it).to_owned();
    let mut files = Vec::from_iter(grammars().iter().map(generate));
    for flags in [&[][..], &["--backtrack"]] {
        for grammar in ["E -> T E'\nE' -> + T E' | ε\nT -> id | ( E )", "S -> a"] {
            let args = [&["generate", "-", "--descent"], flags].concat();
            files.push(ll1gen_with_input(&args, grammar).succeeds().stdout);
        }
    }
    let mut root = String::from("//! Parsers.\n");
    for (number, code) in files.iter().enumerate() {
        // Some lints look only at what a crate exports, and others at what it does not.
        let visibility = if number % 2 == 0 { "pub " } else { "" };
        root += &format!("/// A parser.\n{visibility}mod g{number};\n");
        folder.write(&format!("g{number}.rs"), code);
    }
    root +=
        "#[path = \"g0.rs\"]\nmod hidden;\n/// A parser.\n#[path = \"g1.rs\"]\npub mod shown;\n";
    // The first again, with its runtime in a file of its own.
    let names = [0, 1].map(|offset| format!("g{}.rs", files.len() + offset));
    folder.write("g.ll1", WITH_ACTIONS);
    folder.ll1gen(&["generate", "g.ll1", "-o", &names[0], "--runtime", &names[1]]).succeeds();
    root += &format!("/// A parser.\npub mod g{};\n", files.len());
    files.extend(names.map(|name| folder.read(&name)));
    folder.write("lib.rs", root);

    let groups =
        "unused nonstandard_style clippy::all clippy::pedantic clippy::nursery clippy::restriction";
    let lints = groups.split(' ').map(str::to_owned).chain(optional_lints());
    let output = run(Command::new("clippy-driver")
        .args([
            "lib.rs",
            "--crate-type=lib",
            "--edition=2024",
            "--emit=metadata",
            "--error-format=json",
        ])
        .args(lints.map(|lint| format!("--force-warn={lint}")))
        .current_dir(folder.root()))
    .succeeds();

    let parts = Vec::from_iter(files.iter().map(|code| parts(code)));
    let mut tripped = BTreeMap::new();
    for message in output.stderr.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let mut spans = message["spans"].as_array().unwrap().iter();
        let Some((lint, span)) =
            message["code"]["code"].as_str().zip(spans.find(|it| it["is_primary"] == true))
        else {
            continue;
        };
        // What a macro writes is allowed, or not, where the macro is called.
        let calls = std::iter::successors(Some(span), |it| it["expansion"].get("span"));
        let span = calls.last().unwrap();
        let number = span["file_name"].as_str().unwrap();
        let Ok(number) = number.trim_matches(|it: char| !it.is_numeric()).parse::<usize>() else {
            continue;
        };
        let part = parts[number][span["line_start"].as_u64().unwrap() as usize - 1];
        if !NOT_OURS.contains(lint) && (part != "actions" || number <= 1) {
            let rendered = message["rendered"].as_str().unwrap().to_owned();
            let shown: &mut BTreeMap<_, _> = tripped.entry((part, lint.to_owned())).or_default();
            if shown.len() < 4 {
                shown.entry(span["text"][0]["text"].to_string()).or_insert(rendered);
            }
        }
    }
    let allowed = BTreeSet::from_iter(files.iter().flat_map(|code| allowed(code)));
    // `ll1_entries` lies within `ll1_actions`, and `runtime` within `ll1`.
    let is_allowed = |(part, lint): &(&'static str, String)| {
        allowed.contains(&(*part, lint.clone()))
            || (*part == "entries" && allowed.contains(&("actions", lint.clone())))
            || (*part == "runtime" && allowed.contains(&("machinery", lint.clone())))
    };
    let missing = tripped.iter().filter(|it| !is_allowed(it.0));
    let missing = String::from_iter(missing.map(|((part, lint), text)| {
        format!("\n{part} trips {lint}\n{}", String::from_iter(text.values().cloned()))
    }));
    let trips_anywhere = |lint: &String| tripped.keys().any(|it| it.1 == *lint);
    // What only the runtime trips must stay out of the grammar's own file.
    let is_needed = |it: &(&'static str, String)| match it.0 {
        "machinery" | "runtime" if it.1.starts_with("clippy::") => tripped.contains_key(it),
        _ => trips_anywhere(&it.1),
    };
    let idle = Vec::from_iter(allowed.iter().filter(|it| !is_needed(it)));
    assert!(missing.is_empty() && idle.is_empty(), "{missing}\nallowed for nothing: {idle:?}");
}
