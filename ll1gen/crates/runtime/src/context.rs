//! Reads tokens and answers questions for a parser, which only has to show its stack.

use super::alloc::vec::Vec;
use super::answers::Answers;
use super::host::Tables;
use super::phrases::{Phrases, Scene};
use super::probe::{Fit, Prober};
use super::reader::{Cursor, Lookahead, Need, Reader};
use super::shortcuts::Place;
use super::step::{Question, Step};
use super::text::*;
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
    pub fn answer(&mut self, input: &Text, question: Question, token: &Lookahead) -> bool {
        loop {
            match self.answers.answer(input, question, token) {
                Ok(answer) => return answer,
                Err(need) => self.search(input, need),
            }
        }
    }

    #[inline(never)]
    fn search(&mut self, input: &Text, need: Need) {
        let Self { reader, answers, phrases, .. } = self;
        phrases.search(need, &mut Scene { input, reader, answers });
    }

    /// The next token, for a stack whose top is at `place`.
    pub fn read<'s>(
        &mut self,
        input: &Text,
        cursors: (Cursor, Cursor),
        place: Place,
        below: impl Fn(Place) -> Option<&'s [Step]>,
    ) -> Lookahead {
        let tables = self.reader.lexer.tables;
        loop {
            let mut fits = |token| {
                fits((&mut self.prober, &mut self.answers), (tables, input), token, place, &below)
            };
            match self.reader.read(input, cursors, &mut fits) {
                Ok(token) => return token,
                Err(need) => self.search(input, need),
            }
        }
    }

    #[cfg(not(without = "rust"))]
    /// Leaves the tests in Rust with answers that let the stack take the token, if any do.
    pub fn assume<'s>(
        &mut self,
        input: &Text,
        token: Lookahead,
        place: Place,
        below: impl Fn(Place) -> Option<&'s [Step]>,
    ) {
        let tables = self.reader.lexer.tables;
        while let Err(need) =
            fits((&mut self.prober, &mut self.answers), (tables, input), token, place, &below)
        {
            self.search(input, need);
        }
    }

    /// The next token, with no contextual one competing.
    pub fn read_plainly(&mut self, input: &Text, cursors: (Cursor, Cursor)) -> Lookahead {
        self.read(input, cursors, Place { height: 0, outcome: None }, |_| None)
    }
}

fn fits<'s>(
    (prober, answers): (&mut Prober, &mut Answers),
    (tables, input): (&Tables, &Text),
    token: Lookahead,
    place: Place,
    below: &impl Fn(Place) -> Option<&'s [Step]>,
) -> Result<bool, Need> {
    let mut probe = |answers: &mut Answers| {
        let ask = |question| answers.answer(input, question, &token);
        Ok(prober.probe((tables, token.kind), place, below, ask)? == Fit::Taken)
    };
    #[cfg(not(without = "rust"))]
    if tables.asks_rust() {
        answers.kept.assumed.clear();
        while !probe(answers)? {
            if !answers.kept.assume_otherwise() {
                return Ok(false);
            }
        }
        return Ok(true);
    }
    probe(answers)
}
