//! Messages about the Rust in a grammar.

use ll1gen_grammar::diagnostic::{Diagnostic, Span};

pub const INNER_ATTRIBUTE: &str = "an inner attribute or `//!` comment cannot stand here";

pub fn invalid(span: Span, what: &str, reason: &str, found: &str) -> Diagnostic {
    let help = match (found, what) {
        ("$", _) => {
            "there is no `$1` or `$$`: bind symbols by name and end with the value, as in `l:expr \"+\" r:term { l + r }`"
        }
        _ if reason == INNER_ATTRIBUTE => {
            "put it on the `mod` that holds the parser, or use `#[..]` on one item"
        }
        (_, "action") => {
            "braces hold only Rust: alternatives stand bare, as in `a = b c | d ;`, and a repetition is `( b c )*`"
        }
        ("", "type") => "the type ends here; check that each `<` has its `>`",
        (_, "type") => "write a Rust type, such as `Vec<&'input str>`",
        (_, "generic") => {
            "write one to a line, as in `%generic T: Clone` or `%generic 'input: 'ast`"
        }
        (_, "path") => "name a function, as in `scan(crate::long_string)`",
        _ => "`%{ %}` holds Rust items, such as `use`, `fn` and `struct`",
    };
    Diagnostic::error("E0120", span, format!("this {what} is not valid Rust"))
        .label(reason)
        .help(help)
}

pub fn bad_token(span: Span, what: &str, first: Option<char>) -> Diagnostic {
    let (label, help) = match first {
        Some('(' | '[' | '{') => ("never closed", "add the closing bracket"),
        Some(')' | ']' | '}') => {
            ("does not match the last open bracket", "check the brackets before it")
        }
        _ => ("no Rust token starts like this", "check its quotes and escapes"),
    };
    Diagnostic::error("E0120", span, format!("this {what} is not valid Rust"))
        .label(label)
        .help(help)
}

pub fn keyword_as_variable(span: Span, name: &str) -> Diagnostic {
    let message = format!("`{name}` is a keyword in Rust, so it cannot name a value");
    Diagnostic::error("E0220", span, message)
        .help(format!("choose another name, such as `{name}_`"))
}

pub fn span_as_variable(span: Span) -> Diagnostic {
    Diagnostic::error("E0220", span, "the name `span` is taken")
        .note("in every action, `span` is the byte range of the alternative")
        .help("choose another name")
}

pub fn variable_twice(span: Span, first: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0221", span, format!("`{name}` names two values"))
        .also(first, "the other one")
        .help("rename one of them")
}

pub fn unknown_lifetime(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0222", span, format!("the lifetime `'{name}` is not declared"))
        .help("a rule's type may use `'input` for the parsed text, `'static`, and the lifetimes of `%param` types and `%generic` lines")
}

pub fn elided_lifetime(span: Span) -> Diagnostic {
    Diagnostic::error("E0222", span, "a rule's type must name its lifetimes")
        .help("the parsed text lives for `'input`, as in `&'input str`")
}

pub fn borrowing_error(span: Span) -> Diagnostic {
    Diagnostic::error("E0222", span, "the `%error` type cannot borrow")
        .help("use an owned type, such as `String`, or `'static`")
}

pub fn inferred_type(span: Span) -> Diagnostic {
    Diagnostic::error("E0223", span, "this type must be spelled out, without `impl` or `_`")
        .help("name the type, or use `Box<dyn Trait>`")
}

/// Each side is an alternative and its type.
pub fn group_types_differ(other: (Span, &str), first: (Span, &str)) -> Diagnostic {
    Diagnostic::error("E0224", other.0, "the alternatives of this group have different types")
        .label(format!("this is `{}`", other.1))
        .also(first.0, format!("this is `{}`", first.1))
        .note("the group's value is used, so it needs one type")
        .help("give the group a rule of its own, with a type and an action for each alternative")
}

pub fn needs_action(span: Span, found: &str, wanted: &str) -> Diagnostic {
    Diagnostic::warning("W0234", span, format!("this alternative gives no `{wanted}`"))
        .label(format!("with no action, its value is `{found}`"))
        .help("add an action that builds the value, or the parser will not compile")
}

pub fn private_error(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0225", span, format!("the `%error` type `{name}` is private"))
        .note("it is part of the parser's public `Error`")
        .help("declare it with `pub` in `%{ %}`")
}

pub fn symbols_as_action(span: Span, symbols: &str) -> Diagnostic {
    Diagnostic::warning("W0226", span, "these braces were read as an action, not as a repetition")
        .label("Rust code, which matches no input")
        .help(format!(
            "write `({symbols})*` to repeat it; to use a symbol's value in an action, bind it, as in `x:item {{ x }}`"
        ))
}

pub fn recovered_twice(span: Span, first: Span, rule: &str) -> Diagnostic {
    Diagnostic::error("E0227", span, format!("`{rule}` has two `%recover` blocks"))
        .also(first, "the other one")
        .help("keep one of them")
}

pub fn rust_test_in_trial(span: Span, trial: Span) -> Diagnostic {
    Diagnostic::error("E0228", span, "a test in Rust cannot stand in what another test looks for")
        .also(trial, "this test looks for it")
        .note("it is asked only once its token is next, after the actions before it")
        .help("let the other test look for a rule without it")
}
