//! Faults in token patterns.

use std::fmt::Display;

use crate::TooLarge;
use ll1gen_grammar::diagnostic::{Diagnostic, Span};

pub fn bad_pattern(span: Span, reason: impl Display) -> Diagnostic {
    Diagnostic::error("E0301", span, "this pattern is not a valid regex")
        .label(reason.to_string())
        .help(
            "patterns use the syntax of the `regex` crate; put `\\` before punctuation to match it",
        )
}

pub fn not_bytes(span: Span) -> Diagnostic {
    Diagnostic::error("E0301", span, "under `%input bytes`, a class holds bytes, not characters")
        .help("write a byte as `\\xE9`, or match a character's UTF-8 with `(?u:..)`")
}

pub fn not_unicode(span: Span) -> Diagnostic {
    let message = "the input is UTF-8 text, so a pattern matches characters, not bytes";
    Diagnostic::error("E0301", span, message)
        .label("with `(?-u)`, only ASCII may be matched")
        .help("remove the `-u` flag; `\\xFF` is then the character U+00FF")
}

pub fn matches_empty(span: Span) -> Diagnostic {
    Diagnostic::error("E0302", span, "this pattern matches the empty string")
        .label("the lexer would never move on")
        .help("make it take at least one character, with `+` for `*`, and put `?` on the token in the rules")
}

pub fn look_around(span: Span) -> Diagnostic {
    Diagnostic::error("E0303", span, "a token pattern cannot look ahead or behind")
        .label("look-around")
        .help(
            "instead, put `unless_before(/../)` after the pattern or a test such as `&\"(\"` in a rule\n\
             or let a longer token win (`if` does not match in `iffy`), end at a delimiter \
             with a lazy `.*?`, or use a `%mode` or `scan(path)`",
        )
}

pub fn back_reference(span: Span) -> Diagnostic {
    Diagnostic::error("E0304", span, "a token pattern cannot refer back to a group")
        .label("back-reference")
        .help("instead, write one alternative for each case, or match the opener and find the end with `scan(path)`")
}

pub fn anchor(span: Span) -> Diagnostic {
    Diagnostic::error("E0305", span, "a token pattern cannot hold an anchor or a word boundary")
        .label("anchor")
        .note("a token starts where the last one ended, and the longest match wins")
        .help(
            "remove it; instead, use `[^\\n]*` to reach the end of a line, a `%mode` for the start \
             of one, and `\\^` or `\\$` for the character",
        )
}

impl TooLarge {
    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::error("E0306", span, "this pattern makes the lexer too large")
            .note(format!("the limit is {}", self.0))
            .help("use `+` or `*` for a counted repetition, and check the length in an action")
    }
}

pub fn never_wins(span: Span, name: &str, winner: (Span, String), example: &str) -> Diagnostic {
    let (winner_span, winner) = winner;
    let message = format!("`{name}` can never win: `{winner}` beats it on {example:?}");
    Diagnostic::warning("W0307", span, message)
        .label("every text that this matches goes to another token")
        .also(winner_span, format!("takes {example:?}"))
        .note("on a tie in length, a literal beats a regex, and an earlier regex a later one")
        .help("put the narrower regex first, or use the winning tokens in its place")
}

pub fn matches_nothing(span: Span, name: &str) -> Diagnostic {
    Diagnostic::warning("W0308", span, format!("`{name}` matches no text"))
        .help("look for a character class with no members")
}

pub fn takes_one_spelling(exact: Span, any_case: Span, text: &str) -> Diagnostic {
    let message = format!("{text:?} takes this spelling from a literal that ignores case");
    Diagnostic::remark("N0309", exact, message)
        .also(any_case, format!("this never matches {text:?}"))
        .help("if they are one token, write `i` after both")
}

pub fn not_in_mode(span: Span, name: &str, mode: &str) -> Diagnostic {
    let message = format!(
        "`{name}` can never be read: where the rules want it, the lexer is in the mode `{mode}`"
    );
    Diagnostic::warning("W0310", span, message)
        .note("a mode has only the tokens that it lists, and undeclared literals belong to `main`")
        .help(format!("list it with `%token` in `{mode}`"))
}

/// How to keep a skip from swallowing a token.
pub enum SkipFix {
    /// Write this in its place.
    Pattern(String),
    EndBeforeLineBreak,
    LeaveOut,
}

/// `skip` is `None` for the whitespace that textbook notation skips unasked.
pub fn swallows(token: (Span, &str), skip: Option<Span>, text: &str, fix: SkipFix) -> Diagnostic {
    let (token_span, token) = token;
    let fix = match fix {
        SkipFix::Pattern(pattern) => format!("leave the token out of the skip: `/{pattern}/`"),
        SkipFix::EndBeforeLineBreak => {
            r"end the skip before the line break, as `/#[^\n]*/` does".to_owned()
        }
        SkipFix::LeaveOut => r"make the skip stop short of the token, as `/[^\S\n]+/` does for a line break, or make the token's pattern take all this text".to_owned(),
    };
    let message = format!("a skip can swallow the token `{token}`");
    let warning = Diagnostic::warning("W0312", skip.unwrap_or(token_span), message)
        .label(format!("the token is lost in {text:?}"))
        .note("the longest match wins, even if it is skipped");
    match skip {
        Some(_) => warning.also(token_span, "the token").help(fix),
        None => warning.help(format!("write `%skip none` and a `%skip` of your own; {fix}")),
    }
}
