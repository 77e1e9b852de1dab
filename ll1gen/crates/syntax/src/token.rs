//! `%token`, `%skip` and `%mode`.

use super::reader::{Read, Reader, leading_name};
use super::tree::{Island, ModeChange, Name, Pattern, Role, Token};
use crate::messages::syntax as messages;

const TOKEN_HELP: &str = r#"a token is `%token NAME /regex/` or `%token NAME "text"`, one a line"#;

impl Reader<'_> {
    /// A `%token` or `%skip` line. A broken one is still declared, to spare later errors.
    pub fn token(&mut self, mode: Option<&str>) -> Read<()> {
        let doc = std::mem::take(&mut self.doc);
        let role = if self.at_word("%skip") { Role::Skip } else { Role::Token };
        let keyword = self.directive_keyword().span;
        self.skip_blanks();
        if self.peek() == Some('<') {
            self.report(messages::yacc_token_type(self.here()));
            self.eat_while(|next| !matches!(next, '>' | '\n'));
            self.eat(">");
            self.skip_blanks();
        }
        let name = match role {
            Role::Token => Some(self.expect_name("the token's name", TOKEN_HELP)?),
            Role::Skip => self.name(),
        };
        let span = name.as_ref().map_or(keyword, |name| keyword.to(name.span));
        let mut token =
            Token { name, role, mode: mode.map(str::to_owned), doc, span, ..Token::default() };
        let result = self.pattern(&mut token).and_then(|()| self.options(&mut token));
        token.is_broken = result.is_err();
        let is_none = token.name.as_ref().is_some_and(|name| name.text == "none");
        if is_none && role == Role::Skip && mode.is_none() && token.pattern.is_none() {
            self.file.keep_whitespace = true;
        } else {
            self.file.tokens.push(token);
        }
        result
    }

    pub fn at_token_line(&self) -> bool {
        self.at_word("%token") || self.at_word("%skip")
    }

    fn pattern(&mut self, token: &mut Token) -> Read<()> {
        self.skip_blanks();
        if let Some(comment) = self.rest().strip_prefix("//") {
            let line = self.rest_of_line().trim_end();
            if !comment.starts_with(char::is_whitespace) && line.ends_with('/') {
                return self.fail(messages::slash_starts_regex(self.ahead(line.len())));
            }
        } else if self.at_quote() {
            let start = self.at;
            let literal = self.literal()?;
            let has_range = ["0-9", "a-z", "A-Z"].iter().any(|range| literal.text.contains(range));
            if has_range && literal.text.contains('[') {
                self.warnings.push(messages::regex_as_literal(self.since(start), &literal.text));
            }
            token.pattern = Some(Pattern::Literal(literal));
        } else if self.peek() == Some('/') {
            token.pattern = Some(self.regex()?);
        }
        if token.pattern.is_some() {
            token.span = token.span.to(self.ahead(0));
        } else if token.name.is_none() {
            return self.expected("a pattern", r"for example, `%skip /[ \t\r\n]+/`");
        }
        Ok(())
    }

    fn regex(&mut self) -> Read<Pattern> {
        let opener = self.ahead(1);
        self.bump();
        let Some(len) = regex_len(self.rest()) else {
            return self.fail(messages::unclosed_regex(opener));
        };
        let (source, span) = (self.rest()[..len].to_owned(), self.ahead(len));
        self.at += len + 1;
        self.file.islands.push((self.since(opener.start()), Island::Regex));
        let flags = leading_name(self.rest());
        if !flags.is_empty() && flags.chars().all(|flag| "imsxug".contains(flag)) {
            return self.fail(messages::regex_flags(self.here(), flags));
        }
        Ok(Pattern::Regex { source, span })
    }

    fn options(&mut self, token: &mut Token) -> Read<()> {
        let (mut description, mut scan, mut change, mut trailing) = (None, None, None, None);
        loop {
            self.skip_inline();
            if self.at_line_end() || token.mode.is_some() && self.rest().starts_with(['}', '%']) {
                return Ok(());
            }
            let span = self.here();
            let word = leading_name(self.rest());
            let (seen, what) = match word {
                "as" => (&mut description, "as"),
                "scan" => (&mut scan, "scan"),
                "unless_before" => (&mut trailing, word),
                "push" | "switch" | "pop" => (&mut change, "a change of mode"),
                _ => return self.unknown_option(token),
            };
            if let Some(first) = seen.replace(span) {
                return self.fail(messages::repeated(span, first, what));
            }
            self.at += word.len();
            self.skip_blanks();
            match word {
                "as" if self.at_quote() => token.description = Some(self.quoted()?),
                "as" => return self.expected("quoted words", r#"for example, `as "a number"`"#),
                "scan" => token.scan = Some(self.in_parentheses(word, Self::rust_path)?),
                "unless_before" => token.unless_before = Some(self.trailing_context()?),
                "push" => token.change = Some(ModeChange::Push(self.mode_argument(word)?)),
                "switch" => token.change = Some(ModeChange::Switch(self.mode_argument(word)?)),
                _ => token.change = Some(ModeChange::Pop),
            }
        }
    }

    /// What follows `unless_before`.
    fn trailing_context(&mut self) -> Read<Pattern> {
        let help = r#"write `unless_before(/regex/)` or `unless_before("text")`"#;
        self.expect("(", help)?;
        self.skip_blanks();
        let pattern = match self.peek() {
            Some('/') => self.regex()?,
            _ if self.at_quote() => Pattern::Literal(self.literal()?),
            _ => return self.expected("a pattern", help),
        };
        self.skip_blanks();
        self.expect(")", help).map(|()| pattern)
    }

    fn unknown_option(&mut self, token: &Token) -> Read<()> {
        let help = match token.pattern {
            _ if self.peek() == Some(';') => messages::DIRECTIVE_END_HELP,
            None => TOKEN_HELP,
            _ if self.rest().starts_with("unless") => "write `unless_before(/regex/)`",
            Some(Pattern::Regex { .. }) if self.rest_of_line().contains('/') => {
                r"inside a regex, write a slash as `\/`"
            }
            Some(_) => {
                r#"a pattern may be followed by `as "words"`, `scan(path)`, `unless_before(/regex/)`, and `push(mode)`, `switch(mode)` or `pop`"#
            }
        };
        let what = if token.pattern.is_some() { "the end of the line" } else { "a pattern" };
        self.expected(what, help)
    }

    fn mode_argument(&mut self, option: &str) -> Read<Name> {
        self.in_parentheses(option, |reader| {
            reader.expect_name("a mode's name", "the outermost mode is `main`")
        })
    }

    fn in_parentheses<T>(&mut self, option: &str, inner: fn(&mut Self) -> Read<T>) -> Read<T> {
        let help = format!("write `{option}(name)`");
        self.expect("(", &help)?;
        self.skip_blanks();
        let value = inner(self)?;
        self.skip_blanks();
        self.expect(")", &help).map(|()| value)
    }

    /// What follows `%mode`.
    pub fn mode(&mut self) -> Read<()> {
        let help =
            "a mode is `%mode name { %token .. }`, and holds only `%token` and `%skip` lines";
        let name = self.expect_name("the mode's name", help)?;
        self.file.modes.push(name.clone());
        let after_name = self.at;
        self.skip_trivia();
        let opener = self.ahead(1);
        if !self.eat("{") {
            self.at = after_name;
            return self.expected("`{`", help);
        }
        loop {
            let previous = self.at;
            self.skip_trivia();
            if self.eat("}") {
                return Ok(());
            } else if self.at_token_line() {
                if self.token(Some(&name.text)).is_err() {
                    let line = self.rest_of_line();
                    let closes_mode = line.trim_end().strip_suffix(" }");
                    self.at += closes_mode.map_or(line.len(), str::len);
                }
            } else if self.has_given_up()
                || self.rest().is_empty()
                || self.at_word("%mode")
                || self.at_rule_head()
            {
                self.at = previous;
                return self.fail(messages::unclosed(opener, "{", "}"));
            } else {
                let _reported = self.expected::<()>("`%token`, `%skip` or `}`", help);
                self.skip_line();
            }
        }
    }
}

/// The length up to the closing slash. One inside a class, as in `[^/]`, closes nothing, unless the
/// class itself is never closed.
fn regex_len(text: &str) -> Option<usize> {
    let (mut classes, mut first_slash) = (0, None);
    let mut bytes = text.bytes().enumerate().take_while(|&(_, byte)| byte != b'\n');
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'[' => classes += 1,
            b']' if classes > 0 => classes -= 1,
            b'/' if classes == 0 => return Some(offset),
            b'/' => first_slash = first_slash.or(Some(offset)),
            _ => {}
        }
    }
    first_slash
}
