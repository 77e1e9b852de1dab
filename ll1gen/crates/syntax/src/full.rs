//! Rules in full notation.
//!
//! Recursive descent, straight on the characters. After an error the reader skips to the next `|`,
//! `;` or line that starts a rule, so `a = b ] | c ] ;` gets two errors and still defines `a`.

use super::reader::{Read, Reader, is_blank, leading_name};
use super::rust::{self, TypeEnd};
use super::tree::{Alternative, Binding, Element, Form, Name, Rule, Symbol};
use crate::messages::syntax as messages;
use ll1gen_grammar::diagnostic::Span;

const RULE_HELP: &str =
    "a rule is `name = a b | c ;`, or with a type, `name: Type = a b { action } ;`";

/// How many bytes are searched for the `=` that tells a new rule from a binding.
const HEAD_REACH: usize = 400;

impl Reader<'_> {
    /// Reads one rule. A broken one is still defined, to spare later errors.
    pub fn rule(&mut self) {
        let doc = std::mem::take(&mut self.doc);
        self.depth = 0;
        let public = self.visibility();
        let Ok(name) = self.expect_name("a rule or a directive", RULE_HELP) else {
            self.skip_token();
            return self.skip_rule();
        };
        let mut rule = Rule { name, public, doc, ..Rule::default() };
        match self.rule_head(&mut rule) {
            Ok(()) => self.alternatives(&mut rule),
            Err(_) => self.skip_rule(),
        }
        self.file.rules.push(rule);
    }

    fn visibility(&mut self) -> bool {
        let start = self.at;
        if self.eat_word("pub") {
            if self.eat("(crate)") || self.eat("(super)") {
                self.report(messages::restricted_visibility(self.since(start)));
            }
            self.skip_trivia();
            if !leading_name(self.rest()).is_empty() {
                return true;
            }
        }
        self.at = start;
        false
    }

    /// From after the name to after the `=`.
    fn rule_head(&mut self, rule: &mut Rule) -> Read<()> {
        self.skip_trivia();
        if self.eat("(") {
            rule.params = self.parameters()?;
            self.skip_trivia();
        }
        if self.eat_word("as") {
            rule.description = Some(self.rule_words()?);
            self.skip_trivia();
        }
        for operator in ["::=", "-->", "->", "→", "⟶", ":=", "<-", "=>"] {
            if self.rest().starts_with(operator) {
                return self.fail(messages::foreign_operator(self.ahead(operator.len()), operator));
            }
        }
        let colon = self.ahead(1);
        if self.eat(":") {
            if let Some(keyword) = self.as_after_type() {
                return self.fail(messages::words_after_type(keyword, &rule.name.text));
            } else if self.at_yacc_body() {
                return self.fail(messages::yacc_rule(colon, &rule.name.text));
            }
            rule.ty = Some(self.rust_type(TypeEnd::Equals)?);
            self.skip_trivia();
        }
        let help = match rule.name.text.as_str() {
            _ if self.eat("=") => return Ok(()),
            _ if self.peek() == Some('<') => {
                "parameters go in round brackets, as in `commas(x) = x ** \",\" ;`"
            }
            "use" | "fn" | "struct" | "enum" | "impl" | "const" | "mod" => {
                "Rust items go in `%{ %}`"
            }
            "grammar" => "delete this line; an argument of the parser is `%param name: Type`",
            _ => RULE_HELP,
        };
        self.expected("`=`", help)
    }

    /// What follows a rule's `as`.
    fn rule_words(&mut self) -> Read<String> {
        self.skip_trivia();
        if !self.at_quote() {
            return self.expected("quoted words", r#"for example, `e as "an expression" = .. ;`"#);
        }
        let start = self.at;
        let words = self.quoted()?;
        if words.trim().is_empty() {
            return self.fail(messages::no_words(self.since(start)));
        }
        Ok(words)
    }

    /// The `as` in `Type as "words" =`, if that comes next.
    fn as_after_type(&self) -> Option<Span> {
        let len = rust::type_len(self.rest(), TypeEnd::Equals);
        let start = self.rest()[..len].strip_suffix(" as")?.len() + 1;
        let is_head = after_words(&self.rest()[start..])?.starts_with('=');
        is_head.then(|| Span::new(self.at + start, self.at + len))
    }

    /// Whether what follows a rule's `:` is alternatives rather than a type and `=`.
    fn at_yacc_body(&self) -> bool {
        let (written, after) = self.rest().split_at(rust::type_len(self.rest(), TypeEnd::Equals));
        let is_type = written.contains(['<', '&']) || written.contains("::");
        !is_type && !after.trim_start().starts_with('=')
    }

    fn parameters(&mut self) -> Read<Vec<Name>> {
        let help = r#"for example, `commas(x) = x ** "," ;`"#;
        let mut names = Vec::new();
        loop {
            self.skip_trivia();
            if !names.is_empty() && self.eat(")") {
                return Ok(names);
            }
            names.push(self.expect_name("a parameter's name", help)?);
            self.skip_trivia();
            if !self.eat(",") && self.peek() != Some(')') {
                return self.expected("`,` or `)`", help);
            }
        }
    }

    fn alternatives(&mut self, rule: &mut Rule) {
        let mut end = self.at;
        self.skip_trivia();
        // As a layout, a bar before every alternative is not meant to add an empty one.
        if self.peek() == Some('|') && (self.at_line_start() || rule.ty.is_some()) {
            self.warnings.push(messages::leading_bar(self.ahead(1)));
        }
        self.at = end;
        loop {
            let mut alternative = Alternative::default();
            let result = self.alternative(&mut alternative, &mut end);
            if result.is_err() {
                // In `n=NUMBER`, what was read as a symbol is none.
                if self.peek() == Some('=') {
                    alternative.elements.pop();
                }
                self.skip_alternative();
            }
            rule.alternatives.push(alternative);
            if self.eat(";") {
                return;
            } else if !self.eat("|") {
                if result.is_ok() {
                    self.report(messages::missing_semicolon(Span::new(end, end), &rule.name.text));
                }
                return;
            }
        }
    }

    /// Stops at a `|`, a `;` or the next definition, with `end` just after the last thing read.
    fn alternative(&mut self, alternative: &mut Alternative, end: &mut usize) -> Read<()> {
        // An alternative with no symbols is located at the `=` or `|` before it.
        alternative.span = Span::new(self.at - 1, self.at);
        let (mut written, mut empty, mut tail) = (None::<Span>, None, None);
        loop {
            *end = self.at;
            self.skip_trivia();
            let start = self.at;
            if self.rest().starts_with(['|', ';']) || self.at_next_definition() {
                return Ok(());
            } else if let Some(action) = &alternative.action {
                let action = action.block.span;
                return self.fail(messages::after_action(self.here(), action, self.rest()));
            } else if self.peek() == Some('{') {
                alternative.action = Some(self.action()?);
                continue;
            } else if self.eat("#") {
                let label =
                    self.expect_name("a label", "a label is `#name`; comments start with `//`")?;
                if let Some(first) = alternative.label.replace(label) {
                    return self.fail(messages::repeated(self.since(start), first.span, "a label"));
                }
                tail = Some(self.since(start));
                continue;
            } else if self.eat_word("%prec") {
                self.skip_trivia();
                let level = self.word(&[';', '|', '{', '#', '/'])?;
                if let Some(first) = alternative.level.replace(level) {
                    return self.fail(messages::repeated(self.since(start), first.span(), "%prec"));
                }
                tail = Some(self.since(start));
            } else if self.eat_word("%empty") {
                empty = Some(self.since(start));
            } else {
                let element = self.element()?;
                if let Some(tail) = tail {
                    return self.fail(messages::symbol_after_tail(element.symbol.span, tail));
                }
                alternative.elements.push(element);
            }
            if let (Some(empty), [_, ..]) = (empty, &alternative.elements[..]) {
                return self.fail(messages::empty_beside_symbols(empty));
            }
            alternative.span = written.get_or_insert(self.since(start)).to(self.since(start));
        }
    }

    fn element(&mut self) -> Read<Element> {
        let start = self.at;
        if self.eat_word("%greedy") {
            let mark = self.since(start);
            self.skip_trivia();
            if let Some(binding) = self.binding() {
                let token = self.atom()?;
                let span = mark.to(token.span);
                let form = Form::Greedy(Box::new(token));
                let symbol = self.postfix(Symbol { form, span })?;
                return Ok(Element { binding: Some(binding), symbol });
            }
            self.at = start;
        }
        Ok(Element { binding: self.binding(), symbol: self.symbol()? })
    }

    /// `name:` or `mut name:`, and the space after it.
    pub fn binding(&mut self) -> Option<Binding> {
        let start = self.at;
        let mut name = self.variable()?;
        self.eat_while(is_blank);
        let bound = (name.text == "mut").then(|| self.variable()).flatten();
        let mutable = bound.is_some();
        name = bound.unwrap_or(name);
        self.eat_while(is_blank);
        // `_:` belongs to the symbol.
        if (name.text == "_" && !mutable) || !self.eat(":") {
            self.at = start;
            return None;
        }
        self.skip_trivia();
        Some(Binding { name, mutable })
    }

    /// A name, which may be raw as it must be in an action: `r#type`.
    fn variable(&mut self) -> Option<Name> {
        let start = self.at;
        self.eat("r#");
        self.name().or_else(|| {
            self.at = start;
            None
        })
    }

    /// Whether the current rule cannot go on here: another rule, a directive or the end comes.
    pub fn at_next_definition(&self) -> bool {
        match self.peek() {
            None => true,
            Some('%') => {
                let is_inner = ["%prec", "%greedy", "%empty"].iter().any(|word| self.at_word(word));
                !is_inner && self.at_line_start()
            }
            Some(_) => self.at_line_start() && self.at_rule_head(),
        }
    }

    /// Whether `[pub] name [(params)] [as "words"] [: Type] =` comes next.
    pub fn at_rule_head(&self) -> bool {
        let is_space = |next| next == '\n' || is_blank(next);
        let reach =
            (0..=HEAD_REACH.min(self.rest().len())).rfind(|&len| self.rest().is_char_boundary(len));
        let mut rest = &self.rest()[..reach.unwrap_or(0)];
        if self.at_word("pub") {
            rest = rest[3..].trim_start_matches(is_space);
        }
        let name = leading_name(rest);
        rest = rest[name.len()..].trim_start_matches(is_space);
        if let Some(params) = rest.strip_prefix('(') {
            let is_plain =
                |next: char| next.is_alphanumeric() || "_,".contains(next) || is_blank(next);
            let Some(after) = params.trim_start_matches(is_plain).strip_prefix(')') else {
                return false;
            };
            rest = after.trim_start_matches(is_space);
        }
        rest = after_words(rest).unwrap_or(rest);
        if let Some(ty) = rest.strip_prefix(':').filter(|ty| !ty.starts_with([':', '='])) {
            let line = &ty[..rust::type_len(ty, TypeEnd::Equals)];
            if line.trim().contains('\n') && !line.contains(['<', '(']) {
                return false;
            }
            rest = ty[line.len()..].trim_start_matches(is_space);
        }
        !name.is_empty() && rest.starts_with('=') && !rest.starts_with("=>")
    }

    fn skip_rule(&mut self) {
        loop {
            self.skip_alternative();
            if !self.eat("|") {
                self.eat(";");
                return;
            }
        }
    }

    fn skip_alternative(&mut self) {
        loop {
            self.skip_trivia();
            let at_bar = self.depth == 0 && self.peek() == Some('|');
            if at_bar || self.peek() == Some(';') || self.at_next_definition() {
                self.depth = 0;
                return;
            }
            self.skip_token();
        }
    }

    fn skip_token(&mut self) {
        match self.peek() {
            Some('{') => self.skip_block(),
            Some('"' | '\'') => {
                let reported = self.diagnostics.len();
                let _skipped = self.quoted();
                self.diagnostics.truncate(reported);
            }
            next => {
                self.depth += usize::from(next == Some('('));
                self.depth = self.depth.saturating_sub(usize::from(next == Some(')')));
                self.at = self.here().end();
            }
        }
    }

    /// Skips a `{ }`. If it is never closed, skips up to the next unindented definition.
    pub fn skip_block(&mut self) {
        if let Some(len) = rust::block_len(self.rest()) {
            self.at += len;
            return;
        }
        self.unclosed_blocks += 1;
        loop {
            self.skip_line();
            if !self.eat("\n") || self.at_next_definition() {
                return;
            }
        }
    }
}

/// What comes after the `as "words"` that start `text`.
fn after_words(text: &str) -> Option<&str> {
    let mut reader = Reader::new(text);
    reader.eat_word("as").then(|| reader.skip_trivia())?;
    reader.at_quote().then(|| reader.quoted().ok())??;
    reader.skip_trivia();
    Some(reader.rest())
}
