//! Symbols in full notation: names, literals, groups and postfix forms.
//!
//! A symbol is an atom and at most one operator: `arg ** ","` is `arg`, repeated, with a separator.

use super::limits;
use super::reader::{Read, Reader, is_blank, leading_name};
use super::tree::{Alternative, Element, Form, Minimum, Name, Question, Subject, Symbol};
use crate::messages::{file::past_limit, syntax as messages};
use ll1gen_grammar::diagnostic::Span;

pub const BUILT_IN_TESTS: [(&str, Question); 3] =
    [("%newline", Question::Newline), ("%adjacent", Question::Adjacent), ("%end", Question::End)];

impl Reader<'_> {
    pub fn symbol(&mut self) -> Read<Symbol> {
        let start = self.at;
        match self.peek() {
            Some('_') if self.eat_drop() => {
                let inner = self.marked_atom().and_then(|atom| self.postfix(atom))?;
                Ok(Symbol { form: Form::Dropped(Box::new(inner)), span: self.since(start) })
            }
            Some(mark @ ('&' | '!')) => self.test(mark == '&'),
            _ => self.marked_atom().and_then(|atom| self.postfix(atom)),
        }
    }

    /// `_:`, and the space after it.
    fn eat_drop(&mut self) -> bool {
        let found = self.rest()[1..].trim_start_matches(is_blank).starts_with(':');
        if found {
            self.eat_while(|next| next != ':');
            self.bump();
            self.skip_trivia();
        }
        found
    }

    /// From its `&` or `!`. As in a PEG, `!x*` is `!(x*)`.
    fn test(&mut self, wants: bool) -> Read<Symbol> {
        let mark = self.ahead(1);
        self.bump();
        self.skip_trivia();
        let built_in = BUILT_IN_TESTS.into_iter().find(|it| self.eat_word(it.0));
        let starts_phrase = self.at_quote()
            || self.peek() == Some('(')
            || self.at_word("%greedy")
            || !leading_name(self.rest()).is_empty();
        let subject = match built_in {
            Some((_, question)) => Subject::BuiltIn(question),
            None if self.peek() == Some('{') => Subject::Rust(Box::new(self.action()?)),
            None if starts_phrase && !self.at_next_definition() => {
                let atom = self.marked_atom()?;
                Subject::Phrase(Box::new(self.postfix(atom)?))
            }
            None => return self.fail(messages::test_of_nothing(mark, &self.text[mark.range()])),
        };
        // Lowering says why a test takes no operator.
        self.postfix(Symbol { form: Form::Test { wants, subject }, span: self.since(mark.start()) })
    }

    /// Applies the operators that follow `symbol`.
    pub fn postfix(&mut self, symbol: Symbol) -> Read<Symbol> {
        let Some(operator) = self.operator() else {
            return Ok(symbol);
        };
        let start = symbol.span.start();
        let inner = Box::new(symbol);
        let form = if operator == "?" {
            Form::Optional(inner)
        } else {
            let minimum = if operator.starts_with('*') { Minimum::Zero } else { Minimum::One };
            let separator = (operator.len() == 2).then(|| {
                self.skip_trivia();
                self.marked_atom().map(Box::new)
            });
            Form::Repeat { inner, separator: separator.transpose()?, minimum }
        };
        let span = self.since(start);
        if let Some(second) = self.operator() {
            let written = &self.text[span.range()];
            let at = self.since(self.at - second.len());
            return self.fail(messages::stacked_operator(at, written, second));
        }
        Ok(Symbol { form, span })
    }

    fn operator(&mut self) -> Option<&'static str> {
        let (start, reported) = (self.at, self.diagnostics.len());
        self.skip_trivia();
        let found = ["**", "++", "*", "+", "?"].into_iter().find(|operator| self.eat(operator));
        if found.is_none() {
            self.at = start;
            self.diagnostics.truncate(reported);
        }
        found
    }

    fn marked_atom(&mut self) -> Read<Symbol> {
        let start = self.at;
        if !self.eat_word("%greedy") {
            return self.atom();
        }
        self.skip_trivia();
        let form = Form::Greedy(Box::new(self.atom()?));
        Ok(Symbol { form, span: self.since(start) })
    }

    pub fn atom(&mut self) -> Read<Symbol> {
        let start = self.at;
        let form = if self.at_quote() {
            Form::Literal(self.literal()?)
        } else if self.peek() == Some('(') {
            Form::Group(self.group()?)
        } else if let Some(name) = self.name() {
            match self.peek() {
                Some('(') => self.arguments(name)?,
                _ => Form::Name(name.text),
            }
        } else {
            let span = self.here();
            let found = &self.text[span.range()];
            return self.fail(messages::not_a_symbol(span, found, self.rest()));
        };
        Ok(Symbol { form, span: self.since(start) })
    }

    fn open(&mut self) -> Read<Span> {
        let opener = self.ahead(1);
        if self.depth == limits::NESTING {
            return self.fail(past_limit(opener, limits::NESTING, "nested parentheses"));
        }
        self.bump();
        self.depth += 1;
        Ok(opener)
    }

    /// Skips trivia, and then the `)` of `opener` if it is there.
    fn close(&mut self, opener: Span) -> Read<bool> {
        self.skip_trivia();
        if self.peek() == Some(';') || self.at_next_definition() {
            return self.fail(messages::unclosed(opener, "(", ")"));
        }
        let closed = self.eat(")");
        self.depth -= usize::from(closed);
        Ok(closed)
    }

    fn group(&mut self) -> Read<Vec<Alternative>> {
        let opener = self.open()?;
        let mut alternatives = Vec::new();
        let (mut symbols, mut before, mut empty) = (Vec::<Symbol>::new(), opener, None);
        loop {
            let closed = self.close(opener)?;
            let start = self.at;
            if closed || self.eat("|") {
                let span = match (symbols.first().zip(symbols.last()), empty.take()) {
                    (Some(_), Some(empty)) => {
                        return self.fail(messages::empty_beside_symbols(empty));
                    }
                    (Some((first, last)), None) => first.span.to(last.span),
                    (None, empty) => empty.unwrap_or(before),
                };
                let elements =
                    symbols.drain(..).map(|symbol| Element { binding: None, symbol }).collect();
                alternatives.push(Alternative { elements, span, ..Alternative::default() });
                before = self.since(start);
                if closed {
                    return Ok(alternatives);
                }
            } else if self.eat_word("%empty") {
                empty = Some(self.since(start));
            } else {
                symbols.push(self.inner_symbol()?);
            }
        }
    }

    fn arguments(&mut self, name: Name) -> Read<Form> {
        let opener = self.open()?;
        let mut arguments = Vec::new();
        while !self.close(opener)? {
            arguments.push(self.inner_symbol()?);
            if self.close(opener)? {
                break;
            } else if !self.eat(",") {
                let help = format!(
                    "an argument is one symbol; for a group after `{}`, put a space before `(`",
                    name.text
                );
                return self.expected("`,` or `)`", &help);
            }
        }
        Ok(Form::Use { name, arguments })
    }

    /// A symbol inside parentheses.
    fn inner_symbol(&mut self) -> Read<Symbol> {
        let what = match self.peek() {
            Some('{') => "an action",
            Some('#') => "a label",
            _ if self.at_word("%prec") => "`%prec`",
            _ => {
                if let Some(binding) = self.binding() {
                    self.report(messages::inside_group(binding.name.span, "a binding"));
                }
                return self.symbol();
            }
        };
        self.fail(messages::inside_group(self.here(), what))
    }
}
