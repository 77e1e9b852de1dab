//! Messages about rules in textbook notation, and warnings of how they were read.

use ll1gen_grammar::diagnostic::{Diagnostic, Span};

const SLASH_HELP: &str = r#"write `|` between alternatives, and `"/"` for the terminal"#;

/// `previous` is the rule above, if any.
pub fn not_a_rule(span: Span, previous: Option<&str>) -> Diagnostic {
    let help = match previous {
        Some(rule) => format!(
            "to go on with `{rule}`, start the line with `|`; for a title or remark, start it with `//`"
        ),
        None => {
            "if it is a title or remark, start it with `//`; a rule is `A -> b C | d`".to_owned()
        }
    };
    Diagnostic::error("E0130", span, "this line is not a rule: it has no arrow").help(help)
}

pub fn bad_left_side(span: Span, left: &str) -> Diagnostic {
    let help = if left.is_empty() {
        "to add an alternative to the rule above, write `|` for this arrow"
    } else if left.contains(['$', '&', '\\']) {
        r"delete the LaTeX markup (`$`, `&`, `\\`), and write `A -> b C | d`"
    } else {
        "put each rule on its own line, as `A -> b C | d`, and start a title with `//`; a name with spaces is `<like this>`"
    };
    Diagnostic::error("E0131", span, "the left side of a rule must be one name").help(help)
}

pub fn wrong_arrow(span: Span, found: &str) -> Diagnostic {
    Diagnostic::error("E0132", span, format!("expected an arrow, found `{found}`"))
        .help("write `->`, `→` or `::=`")
}

pub fn second_arrow(span: Span, arrow: &str) -> Diagnostic {
    Diagnostic::error("E0133", span, "there are several rules on one line")
        .label("a second arrow")
        .help(format!("put each rule on its own line, or write `{arrow:?}` if it is a terminal"))
}

pub fn bar_without_rule(span: Span) -> Diagnostic {
    Diagnostic::error("E0134", span, "there is no rule above for this `|` to go on with")
        .help("start the line with a name and `->`")
}

pub fn double_bar(span: Span) -> Diagnostic {
    Diagnostic::error("E0135", span, "`||` could be a terminal, or an empty alternative")
        .help(r#"write `"||"` for the terminal, or `| ε |`"#)
}

pub fn loose_prime(span: Span) -> Diagnostic {
    Diagnostic::error("E0136", span, "this prime belongs to no name")
        .help(r#"delete the space before it, or write `"'"` for the terminal"#)
}

pub fn unknown_mark(span: Span, word: &str) -> Diagnostic {
    Diagnostic::error("E0137", span, format!("`%{word}` cannot stand in a rule")).help(format!(
        r#"there are `%prec`, `%greedy` and `%empty`; for a terminal, write `"%{word}"`"#
    ))
}

pub fn invisible(span: Span, character: char) -> Diagnostic {
    let code = u32::from(character);
    let message = format!("the invisible character U+{code:04X} stands in a rule");
    Diagnostic::error("E0138", span, message)
        .help(format!(r#"delete it, or write `"\u{{{code:X}}}"` for the terminal"#))
}

/// `start_use` is where the start rule is used, if that is the cause.
pub fn misplaced_end(span: Span, start_use: Option<Span>) -> Diagnostic {
    let message = "`$` is the end of input, so it can only end a start rule that nothing else uses";
    let diagnostic = Diagnostic::error("E0139", span, message)
        .help(r#"delete it, or quote it for a dollar sign: `"$"`"#);
    match start_use {
        Some(used) => diagnostic.also(used, "the start rule is used here"),
        None => diagnostic,
    }
}

pub fn latex(span: Span, word: &str) -> Diagnostic {
    Diagnostic::error("E0140", span, format!("`{word}` looks like LaTeX"))
        .help(format!("write the symbol itself, or `{word:?}` for a terminal with this spelling"))
}

pub fn slash_for_bar(span: Span) -> Diagnostic {
    Diagnostic::error("E0141", span, "`/` does not separate alternatives").help(SLASH_HELP)
}

pub fn slash_as_terminal(span: Span) -> Diagnostic {
    let message = "`/` was read as a terminal; it does not separate alternatives";
    Diagnostic::warning("W0141", span, message).help(SLASH_HELP)
}

pub fn comment_hides_symbols(span: Span) -> Diagnostic {
    Diagnostic::warning("W0142", span, "`//` starts a comment, so the rest of the line was ignored")
        .help(r#"write `"//"` for the terminal, or move the comment to its own line"#)
}

pub fn foreign_comment(span: Span, mark: &str) -> Diagnostic {
    let message = format!("`{mark}` and the words after it were read as terminals");
    Diagnostic::warning("W0142", span, message)
        .help(format!("start a comment with `//`, or write `{mark:?}` for the terminal"))
}

pub fn empty_among_symbols(span: Span, word: &str) -> Diagnostic {
    let message = format!("`{word}` means nothing beside other symbols, so it was left out");
    Diagnostic::warning("W0143", span, message)
        .help(format!("delete it, add a missing `|`, or write `{word:?}` for a terminal"))
}

pub fn not_epsilon(span: Span, word: &str) -> Diagnostic {
    let message = format!("`{word}` was read as a terminal, not as the empty alternative");
    Diagnostic::warning("W0143", span, message).help(format!(
        "write `ε` or `%empty` for the empty alternative, or `{word:?}` for the terminal"
    ))
}

pub fn name_without_rule(span: Span, word: &str) -> Diagnostic {
    let message = format!("`{word}` has no rule, so it was read as a terminal");
    Diagnostic::warning("W0144", span, message)
        .help(format!("add a rule `{word} -> ..`, or write `{word:?}` for the terminal"))
}

pub fn unsplit(span: Span, word: &str, parts: &str) -> Diagnostic {
    Diagnostic::warning("W0145", span, format!("`{word}` was read as one terminal"))
        .help(format!("write `{parts}` for several symbols, or `{word:?}` for one"))
}

pub fn mark_after_rule(span: Span, mark: &str) -> Diagnostic {
    let what = match mark {
        "." => "full stop",
        "," => "comma",
        _ => "semicolon",
    };
    Diagnostic::warning("W0146", span, format!("the {what} after this rule was read as a terminal"))
        .help(format!(
            "a rule ends with its line: delete the `{mark}`, or write `{mark:?}` for the terminal"
        ))
}

pub fn number_after_rule(span: Span, number: &str) -> Diagnostic {
    let message = format!("the number `{number}` after this rule was read as part of it");
    Diagnostic::warning("W0146", span, message)
        .help("put a rule's number before it, or quote the terminal")
}

pub fn ellipsis(span: Span, word: &str) -> Diagnostic {
    Diagnostic::warning("W0147", span, format!("`{word}` was read as a terminal, not as a range"))
        .help("list every alternative, or declare a token such as `%token digit /[0-9]/`")
}

pub fn lookalike(span: Span, word: &str, plain: &str) -> Diagnostic {
    let message = format!("the terminal `{word}` is not the `{plain}` of a keyboard");
    Diagnostic::warning("W0148", span, message)
        .help(format!("write `{plain}`, or `{word:?}` to match this very character"))
}

pub fn bar_in_brackets(span: Span) -> Diagnostic {
    let message = "brackets are terminals here, so this `|` splits the whole rule";
    Diagnostic::warning("W0149", span, message)
        .help("give the choice a rule of its own, or quote the brackets")
}

pub fn empty_before_bar(span: Span) -> Diagnostic {
    let message = "nothing follows on this line, so the rule has an empty alternative";
    Diagnostic::warning("W0149", span, message)
        .help("write `ε` if that is meant; if not, join the two lines and drop the `|`")
}

pub fn words_split(span: Span, rules: &[String]) -> Diagnostic {
    Diagnostic::remark("N0150", span, "words were split into symbols")
        .note(format!("the grammar was read as\n{}", rules.join("\n")))
        .help("if that is wrong, put spaces between symbols and quote the terminal; `%notation spaced` keeps letters together")
}

const IMPORT: &str = "if the grammar is EBNF, `ll1gen import --from ebnf` converts it";

pub fn repetition(span: Span, operator: &str) -> Diagnostic {
    Diagnostic::warning("W0151", span, format!("`{operator}` and the brackets before it were read as terminals"))
        .note(IMPORT)
        .help(format!("groups and repetitions need full notation, as in `a = b (\",\" b)* ;`, and a class is `%token NAME /[0-9]+/`; write `{operator:?}` for the terminal"))
}

/// `reading` says what `name` and `operator` became.
pub fn postfix(span: Span, name: &str, operator: &str, reading: &str) -> Diagnostic {
    let (meaning, rule) = match operator {
        "?" => ("an option", format!("{name} | ε")),
        "*" => ("a repetition", format!("{name} R | ε")),
        _ => ("a repetition", format!("{name} R | {name}")),
    };
    let message = format!("`{name}{operator}` was read as {reading}, not as {meaning}");
    Diagnostic::warning("W0151", span, message).note(IMPORT).help(format!(
        "put a new rule `R -> {rule}` in its place, or use full notation, as in `a = b{operator} ;`; \
         write `{operator:?}` for the terminal"
    ))
}

/// What EBNF means by `{ }` and by `[ ]`.
#[derive(Clone, Copy)]
pub enum Ebnf {
    Repetition,
    Option,
}

pub fn ebnf_brackets(span: Span, meant: Ebnf, inside: &str) -> Diagnostic {
    let (open, close, meaning, again, operator) = match meant {
        Ebnf::Repetition => ("{", "}", "a repetition", " R", "*"),
        Ebnf::Option => ("[", "]", "an option", "", "?"),
    };
    let message = format!("`{open}` and `{close}` were read as terminals, not as {meaning}");
    Diagnostic::warning("W0152", span, message).note(IMPORT).help(format!(
        "put a new rule `R -> {inside}{again} | ε` in their place, or use full notation, as in \
         `a = b (c d){operator} ;`; write `{open:?}` and `{close:?}` for the terminals"
    ))
}
