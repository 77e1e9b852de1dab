//! The user's Rust.

use super::{grammar, read_text};
use ll1gen_grammar::{Action, Meaning, Type};

fn action(block: &str) -> Action {
    let grammar = grammar(&format!("a = {block} ; // }}"));
    match &grammar.reductions.iter().next().unwrap().meaning {
        Meaning::Action(action) => action.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_action_ends_at_its_own_brace() {
    for block in [
        r#"{ "}"; "\"}"; b"}"; "\\" }"#,
        r"{ '}'; '\''; '\\'; b'{'; '\u{7D}'; '日' }",
        r#"{ '"' }"#,
        r###"{ r#"}"#; r"\"; br##"}"#}"##; r#type }"###,
        "{ 'outer: loop { let x: &'static str = f::<'a,'b>(); break 'outer } }",
        "{ /* } /* } */ } */ 1 // }\n }",
    ] {
        assert_eq!(action(block).block.text, block);
    }
}

#[test]
fn a_type_ends_at_its_rules_equals_sign() {
    for ty in [
        "Box<dyn Iterator<Item = u8>>",
        "Box<dyn Lend<u8, Item<'input> = u8, Other = u8>>",
        "Box<dyn Lend<Item<'input> = u8>>",
        "fn(u8) -> u8",
        "[u8; 4]",
        "[u8; { 1 << 2 }]",
        "Array<{ 2 > 1 }, -1, 'x'>",
        "Box<dyn for<'a> Fn(&'a str, &str) -> &str + Send>",
        "Box<dyn Send + 'input>",
        "&'input (dyn Send + 'input)",
        "extern \"C\" fn(&u8)",
        "<u8 as std::ops::Add>::Output",
        "::std::string::String",
        "(\n  u8, // =\n  u8,\n)",
        "ty![a = b]",
    ] {
        for equals in ["=", " = ", "\n  = "] {
            let grammar = grammar(&format!("b = a ;\na: {ty}{equals}{{ todo!() }} ;"));
            let Type::Rust { code, .. } = &grammar.rules.iter().nth(1).unwrap().ty else {
                panic!("{ty}")
            };
            assert_eq!(code.text, ty);
        }
    }
}

#[test]
fn what_an_action_needs() {
    for (block, uses_span, fallible) in [
        ("{ 1 }", false, false),
        ("{ Node(span.clone()) }", true, false),
        ("{ format!(\"{span:?}\") }", true, false),
        ("{ 0..span.end }", true, false),
        ("{ other.span /* span? */ }", false, false),
        ("{ n.parse()? }", false, true),
        ("{ return Err(e) }", false, true),
        ("{ bail!(\"no\") }", false, true),
        ("{ my::vec![1] }", false, true),
        ("{ std::vec![matches!(a, B), if !(a) { \"?\" } else { b != (c) }] }", false, false),
        ("{ vec![f(span)?] }", true, true),
    ] {
        let action = action(block);
        assert_eq!((action.uses_span, action.fallible), (uses_span, fallible), "{block}");
    }
}

#[test]
fn only_supers_that_leave_the_module_are_noted() {
    // Each `^` marks one.
    for marked in [
        "use ^super::a; use ^super::super::b; use self::^super::c; use {^super::d, e::f};",
        "use ^super::{super::a, b}; use self::{^super::c};",
        "pub(super) fn é(x: ^super::T) { m!(^super::f(\"super::g\")); let y:^super::U; }",
        "mod m { use super::a; use ^super::super::b; use super::{^super::c, d}; }",
        "mod m { mod n { use super::super::a; } fn f() { super::g(<^super::super::T>::X) } }",
        "fn f(x: u8) -> ^super::T { a::b(x, ^super::C) }",
    ] {
        let grammar = grammar(&format!("%{{{}%}}\na = ;", marked.replace('^', "")));
        let code = &grammar.code.items[0];
        let mut found = code.text.clone();
        code.supers.iter().rev().for_each(|&offset| found.insert(offset, '^'));
        assert_eq!(found, marked);
    }
}

#[test]
fn bad_rust_is_located_after_wide_characters() {
    let text = "a = { let é日 = \"🎉\" + ; } ;";
    let (_, diagnostics) = read_text(text);
    assert_eq!(diagnostics[0].primary.span.start(), text.find(';').unwrap());
}

#[test]
fn a_value_that_surely_has_the_wrong_type_is_a_warning() {
    for (rules, is_wrong) in [
        (r#"a: u8 = "x" "y" ;"#, true),
        (r#"a: Expr = "x" ;"#, true),
        (r#"a: u8 = b ; b = "x" ;"#, true),
        (r#"a: u8 = b* ; b: u8 = "x" { 1 } ;"#, true),
        (r#"a: String = b b ; b: u8 = "x" { 1 } ;"#, true),
        (r#"a: Nothing = "x" "y" ;"#, false),
        (r#"a: Word<'input> = "x" ;"#, false),
        (r#"a: Bytes = b* ; b: u8 = "x" { 1 } ;"#, false),
        (r#"a: (u8, u8) = b "," b ; b: u8 = "x" { 1 } ;"#, false),
        (r#"a: u8 = "(" a ")" | "x" { 1 } ;"#, false),
    ] {
        let codes = Vec::from_iter(read_text(rules).1.iter().map(|it| it.code));
        assert_eq!(codes, Vec::from_iter(is_wrong.then_some("W0234")), "{rules}");
    }
}
