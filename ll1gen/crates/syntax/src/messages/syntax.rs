//! Messages about directives, and rules in full notation.

use crate::symbol::BUILT_IN_TESTS;
use ll1gen_grammar::diagnostic::{Diagnostic, Span, nearest};

pub const DIRECTIVE_END_HELP: &str = "a directive ends with its line, without `;`";
const ORDER_HELP: &str = "the order is: symbols, `%prec`, `#label`, action";

pub const DIRECTIVES: &str = "%token, %skip, %mode, %soft, %left, %right, %nonassoc, %precedence, \
    %start, %inline, %contextual, %include, %recover, %prefix, %param, %generic, %input, %error, %depth, %trees, \
    %rewrite, %notation";

fn describe(found: &str) -> String {
    match found.chars().next() {
        None => "the end of the line".to_owned(),
        Some(first) if first.is_ascii_graphic() || first.is_alphanumeric() => format!("`{found}`"),
        Some(first) => format!("`{found}` (U+{:04X})", u32::from(first)),
    }
}

pub fn gave_up(span: Span) -> Diagnostic {
    Diagnostic::error("E0102", span, "too many mistakes; the rest of the file was not read")
        .help("check that this is an `.ll1` grammar")
}

pub fn expected(span: Span, found: &str, what: &str, help: &str) -> Diagnostic {
    Diagnostic::error("E0103", span, format!("expected {what}, found {}", describe(found)))
        .help(help)
}

const BARE_TEST_HELP: &str =
    "this is a test in a rule, and needs `&` to require it or `!` to forbid it: `&%newline`";

/// `rest` is the text from `found` on.
pub fn not_a_symbol(span: Span, found: &str, rest: &str) -> Diagnostic {
    let help = match found {
        "=" | "-" if rest[1..].starts_with('>') => {
            "an action follows its symbols directly: `a:x b:y { a + b }`"
        }
        "=" => {
            r#"end the rule before this one with `;`, bind with `name:symbol`, or quote the token: `"="`"#
        }
        "<" => {
            r#"a binding is `name:symbol`, arguments are `name(a, b)`, and a token is quoted: `"<"`"#
        }
        "[" => r#"an optional part is `( a b )?`, and a token is quoted: `"["`"#,
        "/" => {
            r#"alternatives are separated by `|`, a regex belongs in `%token NAME /regex/`, and a token is quoted: `"/"`"#
        }
        "~" | "," => {
            r#"symbols follow one another with only a space between; a token needs quotes"#
        }
        "%" if BUILT_IN_TESTS.iter().any(|it| rest.starts_with(it.0)) => BARE_TEST_HELP,
        "&" | "!" => {
            r#"a test stands by itself among the symbols, or in a group: `(!"a" x)`; a token is quoted"#
        }
        "%" => {
            "inside a rule there are `%prec`, `%greedy` and `%empty`; other directives start a line"
        }
        ")" => r#"no `(` is open here; a token is quoted: `")"`"#,
        "" | ";" | "|" | "{" | "#" => r#"a symbol is a name, a "literal" or a ( group )"#,
        _ => {
            return expected(span, found, "a symbol", &format!("a token is quoted: `{found:?}`"));
        }
    };
    expected(span, found, "a symbol", help)
}

pub fn unclosed(span: Span, opener: &str, closer: &str) -> Diagnostic {
    Diagnostic::error("E0104", span, format!("this `{opener}` is never closed"))
        .help(format!("add `{closer}`"))
}

pub fn unclosed_comment(span: Span) -> Diagnostic {
    unclosed(span, "/*", "*/")
        .help(r#"add `*/` (comments nest); for the two tokens, write `"/" "*"`"#)
}

pub fn unclosed_literal(span: Span) -> Diagnostic {
    Diagnostic::error("E0104", span, "this quote is not closed on its line")
        .help(r#"add the closing quote; inside quotes, a backslash is `\\` and a quote `\"`"#)
}

pub fn unclosed_regex(span: Span) -> Diagnostic {
    Diagnostic::error("E0104", span, "this regex is not closed on its line").help("add `/`")
}

pub fn bad_escape(span: Span) -> Diagnostic {
    Diagnostic::error("E0105", span, "this escape names no character")
        .help(r#"there are `\n`, `\r`, `\t`, `\0`, `\\`, `\'`, `\"`, `\x00` to `\x7F`, and `\u{..}` up to 10FFFF without the surrogates D800 to DFFF"#)
}

pub fn empty_literal(span: Span) -> Diagnostic {
    Diagnostic::error("E0106", span, "a token cannot be empty")
        .help("for an alternative that matches nothing, write `%empty`")
}

pub fn no_words(span: Span) -> Diagnostic {
    Diagnostic::error("E0117", span, "the words after `as` are empty")
        .help(r#"write what messages should call the rule, such as `as "an expression"`"#)
}

pub fn words_after_type(keyword: Span, rule: &str) -> Diagnostic {
    Diagnostic::error("E0118", keyword, "`as` goes before the rule's type")
        .help(format!(r#"write `{rule} as "words": Type = .. ;`"#))
}

pub fn unknown_directive(span: Span, keyword: &str) -> Diagnostic {
    let help = match keyword {
        "%%" => "delete this line: directives and rules mix freely, and Rust items go in `%{ %}`"
            .to_owned(),
        "%type" | "%union" | "%nterm" => "a rule names its own type: `expr: i64 = .. ;`".to_owned(),
        "%expect" => "a conflict is always an error; settle it with `%left`, `%right` or `%greedy`"
            .to_owned(),
        "%code" => "Rust items go in `%{ %}`".to_owned(),
        "%parse" => "write `%param name: Type`".to_owned(),
        "%ignore" => "write `%skip /regex/`".to_owned(),
        "%prec" | "%greedy" | "%empty" => format!("`{keyword}` stands inside an alternative"),
        "%newline" | "%adjacent" | "%end" => BARE_TEST_HELP.to_owned(),
        "%}" => "no `%{` is open here".to_owned(),
        "%" => "a directive has no space after its `%`, and comments start with `//`".to_owned(),
        _ => match nearest(keyword, DIRECTIVES.split(", ")) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("there are {DIRECTIVES}"),
        },
    };
    let near =
        nearest(keyword, DIRECTIVES.split(", ")).filter(|_| help.starts_with("did you mean"));
    let error = Diagnostic::error("E0107", span, format!("`{keyword}` is not a directive"));
    error.help(help).respelt(keyword, near)
}

pub fn repeated(span: Span, first: Span, what: &str) -> Diagnostic {
    let what = if what.contains(' ') { what.to_owned() } else { format!("`{what}`") };
    Diagnostic::error("E0108", span, format!("{what} is given twice"))
        .also(first, "first given here")
        .help("keep one")
}

pub fn yacc_token_type(span: Span) -> Diagnostic {
    Diagnostic::error("E0109", span, "a token has no type of its own")
        .help("write `%token NAME /regex/`; its value is its text, which an action can convert")
}

pub fn yacc_rule(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0109", span, "`:` gives a rule's type, and `=` starts its alternatives")
        .help(format!("write `{name} = a | b ;`, or with a type, `{name}: Type = a | b ;`"))
}

pub fn foreign_operator(span: Span, operator: &str) -> Diagnostic {
    Diagnostic::error("E0109", span, format!("expected `=`, found `{operator}`"))
        .note(
            "a file keeps to one notation: `a = b c ;` in every rule, or `A -> b c` in every rule",
        )
        .help("write `=`, and end the rule with `;`")
}

pub fn restricted_visibility(span: Span) -> Diagnostic {
    Diagnostic::error("E0109", span, "an entry rule is marked by `pub` alone")
        .help("write `pub`; the module that holds the parser decides who sees it")
}

pub fn slash_starts_regex(span: Span) -> Diagnostic {
    Diagnostic::error("E0110", span, "`//` starts a comment, so this token has no pattern")
        .help(r"inside a regex, write a slash as `\/`")
}

pub fn regex_flags(span: Span, flags: &str) -> Diagnostic {
    Diagnostic::error("E0110", span, "a regex takes its flags at its start")
        .help(format!("write `/(?{flags})../`"))
}

pub fn missing_semicolon(span: Span, rule: &str) -> Diagnostic {
    Diagnostic::error("E0111", span, format!("the rule `{rule}` does not end with `;`"))
        .help("add `;` here")
}

/// `rest` is the text from `span` on.
pub fn after_action(span: Span, action: Span, rest: &str) -> Diagnostic {
    let help = match rest.chars().next() {
        Some(',') => "alternatives are separated by `|`",
        Some('%' | '#') => ORDER_HELP,
        _ => {
            "start another alternative with `|`; to run code midway, give the first part a rule of its own"
        }
    };
    Diagnostic::error("E0112", span, "nothing may follow an action in its alternative")
        .label("expected `|` or `;`")
        .also(action, "the action")
        .help(help)
}

pub fn symbol_after_tail(span: Span, tail: Span) -> Diagnostic {
    Diagnostic::error("E0112", span, "a symbol follows the end of its alternative")
        .also(tail, "this comes after the last symbol")
        .help(ORDER_HELP)
}

pub fn empty_beside_symbols(span: Span) -> Diagnostic {
    Diagnostic::error("E0113", span, "`%empty` stands in an alternative that is not empty")
        .help("delete it, or add the missing `|`")
}

pub fn inside_group(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error("E0114", span, format!("{what} cannot stand inside parentheses"))
        .help("bind the whole group, as in `pair:(a b)`, or give it a rule of its own")
}

pub fn stacked_operator(span: Span, form: &str, operator: &str) -> Diagnostic {
    Diagnostic::error("E0115", span, format!("`{operator}` follows another operator"))
        .help(format!("add parentheses around what it applies to, as in `({form}){operator}`"))
}

pub fn greedy_without_token(span: Span) -> Diagnostic {
    Diagnostic::error("E0116", span, "`%greedy` must stand before a symbol")
        .help(r#"mark what the parser should take, as in `(%greedy "else" stmt)?`"#)
}

pub fn test_of_nothing(span: Span, mark: &str) -> Diagnostic {
    Diagnostic::error("E0119", span, format!("this `{mark}` has nothing to test for")).help(format!(
        "write a token, a rule or a group after it, or `%newline`, `%adjacent` or `%end`; the token is `\"{mark}\"`"
    ))
}

pub fn test_as_operand(span: Span) -> Diagnostic {
    Diagnostic::error("E0119", span, "a test cannot be repeated, made optional or passed on")
        .label("this takes no input")
        .help(r#"put it in a group with what it guards, as in `(!"end" item)*`"#)
}

pub fn bound_test(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0119", span, "a test has no value")
        .help(format!("remove `{name}:`, or bind the symbol after the test: `&x {name}:x`"))
}

pub fn leading_bar(span: Span) -> Diagnostic {
    Diagnostic::warning("W0117", span, "the rule's first alternative is empty")
        .help("delete this `|`, or write `%empty` before it if the rule may match nothing")
}

pub fn regex_as_literal(span: Span, text: &str) -> Diagnostic {
    Diagnostic::warning("W0311", span, "this token is fixed text, but looks like a regex")
        .help(format!("write `/{text}/` for a pattern"))
}

pub fn cannot_include(span: Span, path: &str, reason: &str) -> Diagnostic {
    Diagnostic::error("E0121", span, format!("cannot include `{path}`: {reason}"))
        .help("the path starts at the folder of the file that holds this line")
}
