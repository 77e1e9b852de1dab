//! The lines that start with `%`.

use super::reader::{Read, Reader, Spelling};
use super::rust::{self, TypeEnd};
use super::tree::{Associativity, Depth, Include, Input, Level, Name, Param, Soft, Word};
use crate::messages::syntax as messages;

impl Reader<'_> {
    /// Reads one directive, from its `%`.
    pub fn directive(&mut self) {
        if self.rest().starts_with("%{") {
            return self.rust_items();
        }
        let result = if self.at_token_line() { self.token(None) } else { self.other_directive() };
        self.skip_inline();
        if result.is_ok() && !self.at_line_end() {
            let _reported =
                self.expected::<()>("the end of the line", messages::DIRECTIVE_END_HELP);
        }
        self.skip_line();
    }

    fn other_directive(&mut self) -> Read<()> {
        self.doc.clear();
        let keyword = self.directive_keyword();
        self.skip_blanks();
        match keyword.text.as_str() {
            "%mode" => self.mode(),
            "%soft" => self.soft(),
            "%left" => self.level(Associativity::Left),
            "%right" => self.level(Associativity::Right),
            "%nonassoc" => self.level(Associativity::None),
            "%precedence" => self.level(Associativity::Unspecified),
            "%start" => self
                .rule_names("for example, `%start program`")
                .map(|it| self.file.starts.extend(it)),
            "%inline" => self
                .rule_names("for example, `%inline operator`")
                .map(|it| self.file.inline.extend(it)),
            "%contextual" => self
                .words("a token", r#"for example, `%contextual REGEX ">>"`"#)
                .map(|it| self.file.contextual.extend(it)),
            "%param" => self.param(),
            "%generic" => self.generic(),
            "%include" => self.include(),
            "%recover" => self.recovery(),
            "%prefix" => self
                .rule_names("for example, `%prefix expr`")
                .map(|it| self.file.prefixes.extend(it)),
            "%error" | "%depth" | "%input" | "%trees" | "%rewrite" | "%notation" => {
                self.setting(&keyword)
            }
            _ => self.unknown_directive(&keyword),
        }
    }

    /// The `%` and its word.
    pub fn directive_keyword(&mut self) -> Name {
        let start = self.at;
        self.bump();
        if !self.eat("%") && !self.eat("}") {
            self.name();
        }
        Name { text: self.text[start..self.at].to_owned(), span: self.since(start) }
    }

    fn unknown_directive(&mut self, keyword: &Name) -> Read<()> {
        // Skipping yacc's `%union { .. }` whole saves an error for each of its lines.
        if self.peek() == Some('{') {
            match rust::block_len(self.rest()) {
                Some(len) => self.at += len,
                None => self.unclosed_blocks += 1,
            }
        }
        self.fail(messages::unknown_directive(keyword.span, &keyword.text))
    }

    fn rust_items(&mut self) {
        let opener = self.ahead(2);
        self.at += 2;
        let Some(len) = rust::items_len(self.rest()) else {
            self.report(messages::unclosed(opener, "%{", "%}"));
            let closer = self.rest().find("%}");
            self.at += closer.map_or(self.rest().len(), |offset| offset + 2);
            return;
        };
        let items = self.check_items(self.ahead(len));
        self.file.items.extend(items.ok());
        self.at += len + 2;
    }

    /// The words up to the end of the line: at least one.
    fn words(&mut self, what: &str, help: &str) -> Read<Vec<Word>> {
        let mut words = Vec::new();
        loop {
            self.skip_inline();
            if !self.at_line_end() {
                words.push(self.word(&[])?);
            } else if words.is_empty() {
                return self.expected(what, help);
            } else {
                return Ok(words);
            }
        }
    }

    fn soft(&mut self) -> Read<()> {
        let help = r#"for example, `%soft NAME "get" "set"`"#;
        let token = self.expect_name("a token's name", help)?;
        let keywords = self.words("a keyword", help)?;
        self.file.soft.push(Soft { token, keywords });
        Ok(())
    }

    fn level(&mut self, associativity: Associativity) -> Read<()> {
        let members = self.words("an operator", r#"for example, `%left "+" "-"`"#)?;
        self.file.levels.push(Level { associativity, members });
        Ok(())
    }

    fn rule_names(&mut self, help: &str) -> Read<Vec<Name>> {
        if let Some(name) = self.angle_name() {
            return Ok(vec![name]);
        }
        let (what, mut names) = ("a rule's name", Vec::new());
        for word in self.words(what, help)? {
            match word {
                Word::Bare(name) => names.push(name),
                Word::Quoted(_, span) => {
                    let found = &self.text[span.range()];
                    return self.fail(messages::expected(span, found, what, help));
                }
            }
        }
        Ok(names)
    }

    fn param(&mut self) -> Read<()> {
        let help = "for example, `%param names: &mut Vec<String>`";
        let name = self.expect_name("the parameter's name", help)?;
        self.skip_blanks();
        if !self.eat(":") {
            return self.expected("`:` and a type", help);
        }
        let ty = self.rust_type(TypeEnd::Line)?;
        self.file.params.push(Param { name, ty });
        Ok(())
    }

    fn include(&mut self) -> Read<()> {
        if !self.at_quote() {
            return self.expected("a quoted path", r#"for example, `%include "tokens.ll1"`"#);
        }
        let start = self.at;
        let path = Name { text: self.quoted()?, span: self.since(start) };
        self.skip_inline();
        self.file.includes.push(Include { path, end: self.at + self.rest_of_line().len() });
        Ok(())
    }

    fn recovery(&mut self) -> Read<()> {
        let help = "for example, `%recover expr { Expr::Error }`";
        let rule = self.expect_name("a rule's name", help)?;
        self.skip_blanks();
        if self.peek() != Some('{') {
            return self.expected("a block with the rule's value", help);
        }
        let block = self.action()?;
        self.file.recoveries.push((rule, block));
        Ok(())
    }

    /// A directive that a file may have only once.
    fn setting(&mut self, keyword: &Name) -> Read<()> {
        if let Some(first) = self.settings.iter().find(|seen| seen.text == keyword.text) {
            return self.fail(messages::repeated(keyword.span, first.span, &keyword.text));
        }
        self.settings.push(keyword.clone());
        match keyword.text.as_str() {
            "%error" => self.file.error = Some(self.rust_type(TypeEnd::Line)?),
            "%depth" => self.file.depth = self.depth_limit()?,
            "%input" if self.eat_word("bytes") => self.file.input = Input::Bytes,
            "%input" => {
                return self
                    .expected("`bytes`", "the input is text unless `%input bytes` is given");
            }
            "%trees" if self.eat_word("off") => self.file.omit_trees = true,
            "%trees" => return self.expected("`off`", "trees are on unless `%trees off` is given"),
            "%rewrite" if self.eat_word("off") => self.file.omit_rewriting = true,
            "%rewrite" => {
                return self.expected("`off`", "rewriting is on unless `%rewrite off` is given");
            }
            _ if self.eat_word("compact") => self.spelling = Some(Spelling::Compact),
            _ if self.eat_word("spaced") => self.spelling = Some(Spelling::Spaced),
            _ => {
                let help = "`compact` reads `aSb` as three symbols, `spaced` as one";
                return self.expected("`compact` or `spaced`", help);
            }
        }
        Ok(())
    }

    fn depth_limit(&mut self) -> Read<Depth> {
        if self.eat_word("unlimited") {
            return Ok(Depth::Unlimited);
        }
        let start = self.at;
        let word = self.eat_while(|next| !next.is_whitespace() && next != '/');
        match word.replace('_', "").parse() {
            Ok(limit @ 1..) => Ok(Depth::Limit(limit)),
            _ => {
                let (span, what) = (self.since(start), "a number from 1 to 4294967295");
                let help = "for example, `%depth 1000` or `%depth unlimited`";
                self.fail(messages::expected(span, word, what, help))
            }
        }
    }
}
