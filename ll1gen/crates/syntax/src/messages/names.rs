//! Messages about what names refer to.

use ll1gen_grammar::diagnostic::{Diagnostic, Span};

fn suggest(near: Option<&str>, otherwise: String) -> String {
    near.map_or(otherwise, |near| format!("did you mean `{near}`?"))
}

pub fn no_rules(span: Span) -> Diagnostic {
    Diagnostic::error("E0200", span, "the grammar has no rule to start from")
        .help(r#"add a rule without parameters, such as `start = "a" ;` or `S -> a`"#)
}

/// `next_token` is the start of a line where a token can be declared.
pub fn unknown_symbol(span: Span, name: &str, near: Option<&str>, next_token: Span) -> Diagnostic {
    let help = match name {
        "ε" | "ϵ" | "λ" | "epsilon" => {
            "the empty alternative is `%empty`, or nothing".to_owned()
        }
        "EOF" | "EOI" => "delete it: an entry rule must always match the whole input".to_owned(),
        "error" => {
            "delete this alternative: errors are repaired without marks in the grammar".to_owned()
        }
        _ => {
            let define = match name.contains(char::is_lowercase) {
                true => format!("add a rule `{name} = .. ;`"),
                false => format!("declare it with `%token {name} /regex/`"),
            };
            suggest(near, format!("{define}, or write `{name:?}` to match this text"))
        }
    };
    let error = Diagnostic::error("E0201", span, format!("no rule or token is named `{name}`"));
    let error = error.help(help).respelt(name, near);
    let text = format!("{:?}", name.to_lowercase());
    match name.contains(char::is_lowercase) {
        _ if span.range().len() != name.len() => error,
        true => error.fix(format!("Match the text `{name:?}`"), span, format!("{name:?}")),
        false => error.fix(
            format!("Declare the token `{name}`"),
            next_token,
            format!("%token {name} {text}\n"),
        ),
    }
}

/// `what` is "rule", "token" or "mode".
pub fn unknown(span: Span, what: &str, name: &str, near: Option<&str>) -> Diagnostic {
    Diagnostic::error("E0201", span, format!("no {what} is named `{name}`"))
        .help(suggest(near, format!("define the {what}, or correct the name")))
        .respelt(name, near)
}

pub fn rule_twice(span: Span, first: Span, name: &str) -> Diagnostic {
    defined_twice(span, first, name)
        .help("join the alternatives with `|` in one rule, or rename one")
}

pub fn defined_twice(span: Span, first: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0202", span, format!("`{name}` is defined twice"))
        .also(first, "also defined here")
        .help("rename or delete one of them")
}

pub fn skip_in_rule(span: Span, declared: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0203", span, format!("`{name}` is skipped, so no rule can match it"))
        .also(declared, "declared here")
        .help("declare it with `%token`, or delete it from the rule")
}

pub fn needs_pattern(span: Span, name: &str) -> Diagnostic {
    let message = format!("`{name}` has no pattern, so the lexer cannot find it");
    Diagnostic::error("E0204", span, message).help(
        "give it a `/regex/` or a \"text\"; only a plain `%token NAME` outside modes goes without",
    )
}

pub fn which_pattern(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0204", span, format!("`{name}` has different patterns in other modes"))
        .help("repeat the one that is meant here")
}

pub fn ambiguous_literal(span: Span, text: &str, first: &str, second: &str) -> Diagnostic {
    let message = format!("`{text:?}` is the text of both `{first}` and `{second}`");
    Diagnostic::error("E0205", span, message).help("use the name of the one that is meant")
}

pub fn needs_quotes(span: Span, word: &str) -> Diagnostic {
    let help = match word {
        ";" | "," => format!(
            "separate tokens by spaces alone and end the line without `;`; for the token, write `{word:?}`"
        ),
        _ => format!("write `{word:?}`"),
    };
    Diagnostic::error("E0206", span, format!("`{word}` is neither a token's name nor quoted"))
        .help(help)
}

pub fn level_on_rule(span: Span, name: &str) -> Diagnostic {
    let message = format!("`{name}` is a rule, and only tokens have a precedence");
    Diagnostic::error("E0207", span, message).help("list the operator tokens themselves")
}

pub fn level_twice(span: Span, first: Span, word: &str) -> Diagnostic {
    Diagnostic::error("E0207", span, format!("`{word}` is given a precedence twice"))
        .also(first, "first here")
        .help("for a prefix use of the same token, declare a name such as `%right NEG`, and end that alternative with `%prec NEG`")
}

pub fn no_level(span: Span, word: &str, near: Option<&str>) -> Diagnostic {
    Diagnostic::error("E0207", span, format!("`{word}` has no precedence"))
        .help(suggest(near, "list it in a `%left`, `%right` or `%nonassoc` line".to_owned()))
}

pub fn bad_soft_keyword(span: Span, word: &str) -> Diagnostic {
    let message = format!("`{word}` has no fixed text, so it cannot be a soft keyword");
    Diagnostic::error("E0208", span, message)
        .help(r#"list keywords, as in `%soft NAME "get" "set"`"#)
}

pub fn bad_soft_token(span: Span, name: &str) -> Diagnostic {
    let message =
        format!("`{name}` is skipped or has a fixed text, so no keyword can stand for it");
    Diagnostic::error("E0208", span, message)
        .help(r#"name the identifier token first, as in `%soft NAME "get" "set"`"#)
}

pub fn soft_twice(span: Span, first: Span, word: &str) -> Diagnostic {
    Diagnostic::error("E0208", span, format!("`{word}` is declared soft twice"))
        .also(first, "first here")
        .help("a keyword can stand for one token only")
}

pub fn argument_count(span: Span, name: &str, wanted: usize, given: usize) -> Diagnostic {
    let (takes, help) = match wanted {
        0 => (
            "no arguments".to_owned(),
            format!("for a group after `{name}`, put a space before `(`"),
        ),
        1 => ("1 argument".to_owned(), format!("write `{name}(a)`, with no space before `(`")),
        _ => (
            format!("{wanted} arguments"),
            format!("write `{name}(a, b)`, with no space before `(`"),
        ),
    };
    Diagnostic::error("E0209", span, format!("`{name}` takes {takes}"))
        .label(format!("{given} given"))
        .help(help)
}

pub fn entry_with_parameters(span: Span, name: &str) -> Diagnostic {
    let message = format!("`{name}` has parameters, so it cannot be an entry rule");
    Diagnostic::error("E0210", span, message)
        .help(format!("add an entry rule that uses it: `pub start = {name}(..) ;`"))
}

pub fn endless_expansion(span: Span, name: &str, limit: usize, what: &str) -> Diagnostic {
    Diagnostic::error("E0211", span, format!("the rule `{name}` expands without end, or too far"))
        .label(format!("this passes the limit of {limit} {what}"))
        .help("where a rule uses itself, pass its parameters on unchanged")
}

/// Points also at the use that led to the instance at fault, if it is in one.
pub fn in_instance(mistake: Diagnostic, used_at: Option<Span>) -> Diagnostic {
    used_at.into_iter().fold(mistake, super::file::in_instance)
}

pub fn unused_rule(span: Span, name: &str, start: &str) -> Diagnostic {
    Diagnostic::warning("W0230", span, format!("the rule `{name}` is never used"))
        .label(format!("cannot be reached from `{start}`"))
        .help("use it, delete it, or make it an entry rule with `pub` or `%start`")
}

pub fn unused_token(span: Span, name: &str) -> Diagnostic {
    Diagnostic::warning("W0231", span, format!("the token `{name}` is never used"))
        .help("use it in a rule, delete it, or declare it with `%skip`")
}

pub fn unused_level(span: Span, word: &str) -> Diagnostic {
    let message = format!("`{word}` has a precedence, but no rule or `%prec` uses it");
    Diagnostic::warning("W0232", span, message)
        .help("check its spelling, with spaces between operators, or delete it")
}

pub fn unused_mode(span: Span, name: &str) -> Diagnostic {
    Diagnostic::warning("W0233", span, format!("the mode `{name}` is never entered"))
        .help(format!("add `push({name})` or `switch({name})` to a token"))
}

pub fn inline_entry(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0212", span, format!("the entry rule `{name}` cannot be `%inline`"))
        .help("a parse needs a rule to start from; add one that only uses this rule")
}

pub fn inline_recursion(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0212", span, format!("`{name}` uses itself, so it cannot be `%inline`"))
        .label("writing it out would never end")
        .help("take it off this line")
}

pub fn inline_label(span: Span, line: Span, name: &str) -> Diagnostic {
    Diagnostic::error(
        "E0212",
        span,
        format!("`{name}` is `%inline`, so it leaves no node to label"),
    )
    .also(line, "declared here")
    .help("label the alternatives that use it instead")
}

pub fn contextual_skip(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error("E0213", span, format!("the skip `{name}` cannot be contextual"))
        .label("the parser never takes it, so it would never be read")
        .help("take it off this line; to skip it only in places, use a `%mode`")
}

pub fn contextual_rule(span: Span, name: &str) -> Diagnostic {
    Diagnostic::error(
        "E0213",
        span,
        format!("`{name}` is a rule, and only tokens can be contextual"),
    )
    .help("list the tokens that it starts with")
}

pub fn contextual_unused(span: Span, text: &str) -> Diagnostic {
    Diagnostic::error("E0213", span, format!("no rule has the token `{text:?}`"))
        .help("use it in a rule, or take it off this line")
}
