//! Just below a limit a grammar is read; far past it, the refusal names the limit.

use super::{grammar, read_text};
use crate::limits::{RUST_CHAIN, RUST_NESTING};
use ll1gen_grammar::diagnostic::Source;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn assert_refused(text: &str, limit: &str) {
    let (grammar, diagnostics) = read_text(text);
    let names_limit =
        diagnostics.iter().any(|it| it.message.contains(limit) || it.primary.text.contains(limit));
    assert!(grammar.is_none() && names_limit, "{limit}: {:?}", diagnostics.first());
}

#[test]
fn sizes() {
    let (_, diagnostics) = Source::decode("g", &vec![b' '; Source::MAX_BYTES + 1]);
    assert!(diagnostics[0].message.contains("4 MiB"));
    assert_refused(&format!("a = {} ;", "(".repeat(50_000)), "100 nested");
    assert_refused(&format!("a = {} ;", "f(".repeat(50_000)), "100 nested");
    assert_refused(&format!("a = {} ;", "a ".repeat(251)), "250 symbols");
    assert_refused(&format!("a = ({})? ;", "a ".repeat(251)), "250 symbols");
    assert_refused(&format!("S -> {}", "aS".repeat(5_000)), "250 symbols");
    assert_refused(&lines(20_001, |n| format!("r{n}=;")), "20000 rules");
    assert_refused(&format!("a = 'a' {} ;", "|".repeat(29_000)), "29000 alternatives");
    assert_refused(&lines(15_001, |n| format!("%token T{n}")), "15000 tokens");
    assert_refused(&lines(251, |n| format!("%mode m{n} {{}}")), "250 modes");
    assert_refused(&"%what\n".repeat(10_000), "too many mistakes");
    assert_refused(&"a = {\n".repeat(20), "too many mistakes");
    grammar(&format!("a = {}{} ;", "('a' ".repeat(100), ")*".repeat(100)));
    grammar(&format!("a = {} ;", "a ".repeat(250)));
}

#[test]
fn expansion() {
    assert_refused("a = f('a') ; f(x) = f((x x)) ;", "64 instances inside");
    assert_refused("a = f('a') ; f(x) = f(x?) f(x+) ;", "5000 instances");
    let doubling = lines(40, |n| format!("f{n}(x): x = v:f{}((x x)) {{ v }} ;", n + 1));
    assert_refused(&format!("a = f0(a) ;\n{doubling} f40(x) = x ;"), "500 parts");
}

#[test]
fn rust_never_overflows_the_stack() {
    let chains = [
        ("", "-", "1", ""),
        ("", "return ", "1", ""),
        ("", "break ", "1", ""),
        ("", "a=", "1", ""),
        ("", "..", "1", ""),
        ("", "||", "1", ""),
        ("", "-|a,b|", "1", ""),
        ("", "if ", "a", "{}"),
        ("", "match ", "a", "{}"),
        ("", "if a {} else ", "{}", ""),
        ("", "", "1", "+1"),
        ("", "", "a", "?"),
        ("a as ", "&", "u8", ""),
        ("a as ", "V<", "u8", ">"),
        ("a as ", "V<u8,", "u8", ">"),
        ("a as ", "<", "u8", ">::X"),
        ("a as ", "fn()->", "u8", ""),
        ("let ", "&", "a = 1;", ""),
        ("let ", "a@", "a = 1;", ""),
    ];
    for (start, before, middle, after) in chains {
        let action = |count| {
            format!("a = {{ {start}{}{middle}{} }} ;", before.repeat(count), after.repeat(count))
        };
        assert_refused(&action(RUST_CHAIN * 2), "2000 tokens");
        // Whichever count comes closest to the limit, reading it returns.
        let is_within =
            |count: &usize| read_text(&action(*count)).1.iter().all(|it| it.code != "E0101");
        assert!(
            (1..10).map(|tokens| (RUST_CHAIN - 10) / tokens).any(|count| is_within(&count)),
            "{before}"
        );
    }
    let nested = |depth| format!("a = {}{} ;", "{ a(-[".repeat(depth), "]) }".repeat(depth));
    grammar(&nested(RUST_NESTING / 3));
    assert_refused(&nested(10_000), "128 nested");
}

#[test]
fn long_flat_rust_is_no_chain() {
    let items = lines(1_000, |n| format!("/// Doc.\n#[inline] fn f{n}<T>(a: T) {{}}"));
    let arms = lines(1_000, |n| format!("{n} | 0 => a < b,"));
    let list = "Vec::<u8>::new(), ".repeat(1_000);
    grammar(&format!("%{{ {items} %}}\na = {{ [{list}]; match a {{ {arms} }} }} ;"));
}
