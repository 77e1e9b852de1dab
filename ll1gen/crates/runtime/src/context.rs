//! Reads tokens and answers questions for a parser, which only has to show its stack.

use super::alloc::vec::Vec;
use super::answers::Answers;
use super::host::Tables;
use super::phrases::{Phrases, Scene};
use super::probe::{Fit, Prober};
use super::reader::{Cursor, Lookahead, Need, Reader};
use super::shortcuts::Place;
use super::step::{Question, Step};
use super::tokens::Token;

pub struct Context<'a> {
    pub reader: Reader<'a>,
    pub answers: Answers,
    pub phrases: Phrases,
    /// For the parser's own stack.
    pub prober: Prober,
}

impl<'a> Context<'a> {
    pub fn new(tables: &'a Tables, stream: Option<Vec<Token>>) -> Self {
        let (answers, phrases, prober) = Default::default();
        Self { reader: Reader::new(tables, stream), answers, phrases, prober }
    }

    #[inline]
    pub fn answer(&mut self, input: &str, question: Question, token: &Lookahead) -> bool {
        loop {
            match self.answers.answer(input, question, token) {
                Ok(answer) => return answer,
                Err(need) => self.search(input, need),
            }
        }
    }

    #[inline(never)]
    fn search(&mut self, input: &str, need: Need) {
        let Self { reader, answers, phrases, .. } = self;
        phrases.search(need, &mut Scene { input, reader, answers });
    }

    /// The next token, for a stack whose top is at `place`.
    pub fn read<'s>(
        &mut self,
        input: &str,
        cursors: (Cursor, Cursor),
        place: Place,
        below: impl Fn(Place) -> Option<&'s [Step]>,
    ) -> Lookahead {
        let tables = self.reader.lexer.tables;
        loop {
            let mut fits = |token: Lookahead| {
                let ask = |question| self.answers.answer(input, question, &token);
                Ok(self.prober.probe((tables, token.kind), place, &below, ask)? == Fit::Taken)
            };
            match self.reader.read(input, cursors, &mut fits) {
                Ok(token) => return token,
                Err(need) => self.search(input, need),
            }
        }
    }

    /// The next token, with no contextual one competing.
    pub fn read_plainly(&mut self, input: &str, cursors: (Cursor, Cursor)) -> Lookahead {
        self.read(input, cursors, Place { height: 0, outcome: None }, |_| None)
    }
}
