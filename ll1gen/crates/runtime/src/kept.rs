//! What the tests in Rust have said, and what trials assume of those not yet asked.
//!
//! Such a test may depend on actions, so it is asked only when the parser itself gets there. A trial
//! takes a token if any answers let it, and first tries those that the same text got last time.

use super::alloc::collections::BTreeMap;
use super::alloc::vec::Vec;
use super::reader::Lookahead;
use super::text::*;

#[derive(Default)]
pub struct Kept {
    /// The token that was last asked about, and the answers for it.
    token: Option<Lookahead>,
    known: Vec<(u32, bool)>,
    /// By the test, and a hash of the token's text.
    latest: BTreeMap<(u32, u64), bool>,
    /// For the token in hand: each test, its answer, and whether the other has been tried.
    pub assumed: Vec<(u32, bool, bool)>,
}

fn hash(input: &Text, token: &Lookahead) -> u64 {
    let text = input.as_bytes().get(token.start..token.after.at).unwrap_or_default();
    text.iter().fold(0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3))
}

impl Kept {
    pub fn known(&self, test: u32, token: &Lookahead) -> Option<bool> {
        let answer = self.known.iter().find(|it| it.0 == test).map(|it| it.1);
        answer.filter(|_| self.token == Some(*token))
    }

    pub fn keep(&mut self, input: &Text, token: Lookahead, test: u32, answer: bool) {
        if self.token.replace(token) != Some(token) {
            self.known.clear();
        }
        self.known.push((test, answer));
        self.latest.insert((test, hash(input, &token)), answer);
    }

    pub fn answer(&mut self, input: &Text, test: u32, token: &Lookahead) -> bool {
        let assumed = self.assumed.iter().find(|it| it.0 == test).map(|it| it.1);
        self.known(test, token).or(assumed).unwrap_or_else(|| {
            let guess = self.latest.get(&(test, hash(input, token))) == Some(&true);
            self.assumed.push((test, guess, false));
            guess
        })
    }

    /// Goes on to the next way to answer, if there is one.
    pub fn assume_otherwise(&mut self) -> bool {
        while let Some((test, answer, is_second)) = self.assumed.pop() {
            if !is_second {
                self.assumed.push((test, !answer, true));
                return true;
            }
        }
        false
    }
}
