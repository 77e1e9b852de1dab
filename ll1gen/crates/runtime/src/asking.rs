//! The driver's side of tests in Rust.
//!
//! It runs ahead only up to a token that such a test decides about. It then takes all before that for
//! good, runs the reductions that the token itself calls for, and asks. So no repair reaches back
//! past a test that has been asked.

use super::driver::{Driver, Listener, Trial};
use super::host::TokenKind;
use super::reader::Lookahead;
use super::step::{Question, Step};

impl Driver<'_> {
    /// Picks the answers with which the trial is to go on.
    pub fn assume_answers(&mut self, trial: &Trial, kind: TokenKind) {
        if let Some((_, token)) = self.ahead.filter(|_| self.tables.asks_rust()) {
            let (input, token) = (self.input, Lookahead { kind, ..token });
            self.with_stack(trial, |context, place, below| {
                context.assume(input, token, place, below)
            });
        }
    }

    /// The test that the top of the stack has yet to ask about the token in hand.
    pub fn open_test(&self) -> Option<u32> {
        let (&Step::Expand(rule), (_, token)) = self.stack.last().zip(self.ahead)? else {
            return None;
        };
        let (Question::Rust(test), _) = self.tables.question(rule)? else { return None };
        self.context.borrow().answers.kept.known(test, &token).is_none().then_some(test)
    }

    /// Asks the first open test about the token at `index`, which then stays as it was read.
    pub fn ask_rust(&mut self, index: usize, listener: &mut impl Listener) {
        self.take_up_to(index, listener);
        self.awaits_rust = true;
        let token = self.lookahead(index);
        self.ahead = Some((index, token));
        self.tokens.readings.iter_mut().for_each(|it| it[index].1 = false);
        self.take(token.kind, Some(token.start..token.after.at), listener);
        self.awaits_rust = false;
        let Some(test) = self.open_test() else { return };
        let earlier = self.tokens.answers.last().filter(|it| (it.0, it.1) == (token.start, test));
        let answer = match earlier {
            Some(_) => self.tokens.answers.pop().is_some_and(|it| it.2),
            None => listener.ask(test),
        };
        self.context.get_mut().answers.kept.keep(self.input, token, test, answer);
    }
}
