//! Tests: symbols that take no input, and open or close a way by what comes next.

use super::{Grammar, Id, Occurrence, RuleId, id_type};
use crate::diagnostic::Span;

id_type!(RustTestId);

/// What a test asks of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Question {
    Newline,
    Adjacent,
    End,
    /// Whether it starts with a phrase of this rule, which only tests use.
    Phrase(RuleId),
    /// What the user's Rust says.
    Rust(RustTestId),
}

/// One `&` or `!`. In a production it stands as a helper of its own, which is empty and leaves no slot.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub question: Question,
    /// The answer on which it holds.
    pub wants: bool,
    pub span: Span,
}

impl Grammar {
    /// The test's helper, if the occurrence is a test.
    pub fn test_at(&self, occurrence: &Occurrence) -> Option<RuleId> {
        occurrence.rule().filter(|it| self.tests.contains_key(it))
    }

    /// The helper of each `%greedy` phrase, with the mark.
    pub fn greedy_phrases(&self) -> impl Iterator<Item = (RuleId, Span)> + '_ {
        let occurrences = self.productions.iter().flat_map(|it| &it.rhs);
        occurrences.filter(|it| it.reading.greedy).filter_map(|it| Some((it.rule()?, it.span)))
    }

    pub fn has_contextual_tokens(&self) -> bool {
        self.terminals.iter().any(|it| it.is_contextual)
    }

    /// Whether its table needs more of the input than a list of tokens.
    pub fn needs_context(&self) -> bool {
        self.asks() || self.has_contextual_tokens()
    }

    /// Whether a row asks something that the lookahead's kind does not tell.
    pub fn asks(&self) -> bool {
        self.productions.iter().any(|it| it.question().is_some())
    }

    pub fn asks_rust(&self) -> bool {
        self.productions.iter().any(|it| matches!(it.question(), Some(Question::Rust(_))))
    }

    /// As written: the helper's name has a number to tell equal tests apart.
    pub fn test_text(&self, test: RuleId) -> &str {
        let name = &self.rules[test].name;
        name.strip_suffix(&format!("#{}", test.index())).unwrap_or(name)
    }

    pub fn question_text(&self, question: Question) -> &str {
        match question {
            Question::Newline => "%newline",
            Question::Adjacent => "%adjacent",
            Question::End => "%end",
            Question::Phrase(rule) => &self.rules[rule].name,
            Question::Rust(test) => Some(&*self.code.tests[test].block.text)
                .filter(|it| !it.contains('\n'))
                .unwrap_or("{ .. }"),
        }
    }
}
