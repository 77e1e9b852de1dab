//! A large table as arrays of numbers, and the loop that runs it.
//!
//! Compiling a loop with thousands of states takes minutes, and arrays take no time. As in yacc, the
//! rows are laid over one another so that their cells fill each other's gaps: the cell for `key` in a
//! row lies at `base + key`, and is that row's only if `keys` says so.

use super::alloc::vec::Vec;
use super::host::{Reduction, Rule, TokenKind};
#[cfg(not(without = "no_loops"))]
use super::machine::{Event, Lexed, Skips, Source, Stop};
#[cfg(not(without = "context"))]
use super::step::Question;
use super::step::Step;
use super::text::*;

/// What a row chooses by. Any other asks a question.
const BY_TOKEN: u32 = 0;
const BY_OUTCOME: u32 = 1;
const SETS_OUTCOME: u32 = 2;
const FIRST_QUESTION: u32 = 3;

/// What it chooses by; its `base`; its choice where it has no cell; where its `choices` start; and
/// the one with which repair completes it. Choices count from 1, and 0 is an error.
pub type Row = [u32; 5];

pub struct Packed {
    pub rows: &'static [Row],
    /// One more than a token's or an outcome's index.
    pub keys: &'static [u32],
    pub cells: &'static [u16],
    /// Where each starts and ends in `steps`.
    pub choices: &'static [u32],
    pub steps: &'static [Step],
    #[cfg(not(without = "context"))]
    pub questions: &'static [Question],
}

/// The low two bits of a number say which kind of step it is.
pub const fn unpacked<const N: usize>(numbers: [u32; N], kinds: &[TokenKind]) -> [Step; N] {
    let (mut steps, mut at) = ([Step::Take(TokenKind::EndOfInput); N], 0);
    while at < N {
        let index = numbers[at] >> 2;
        steps[at] = match numbers[at] & 3 {
            0 => Step::Take(kinds[index as usize]),
            1 => Step::Expand(Rule(index)),
            _ => Step::Reduce(Reduction(index)),
        };
        at += 1;
    }
    steps
}

impl Packed {
    #[inline(always)]
    fn choice(&self, row: &Row, choice: u32) -> Option<&'static [Step]> {
        let at = 2 * (row[3] + choice.checked_sub(1)?) as usize;
        let [start, end] = *self.choices[at..].first_chunk()?;
        self.steps.get(start as usize..end as usize)
    }

    #[inline(always)]
    fn cell(&self, row: &Row, key: usize) -> Option<&'static [Step]> {
        let at = row[1] as usize + key;
        let is_own = self.keys.get(at).is_some_and(|&it| it as usize == key + 1);
        self.choice(row, if is_own { self.cells[at].into() } else { row[2] })
    }

    pub fn predict(&self, rule: Rule, lookahead: TokenKind) -> Option<&'static [Step]> {
        let row = &self.rows[rule.index()];
        self.cell(row, lookahead.index()).filter(|_| !matches!(row[0], BY_OUTCOME | SETS_OUTCOME))
    }

    #[cfg(not(without = "outcomes"))]
    pub fn by_outcome(&self, rule: Rule, outcome: &mut Option<Rule>) -> Option<&'static [Step]> {
        let row = &self.rows[rule.index()];
        match row[0] {
            BY_OUTCOME => return self.cell(row, outcome.unwrap_or(rule).index()),
            SETS_OUTCOME => *outcome = Some(rule),
            _ => return None,
        }
        Some(&[])
    }

    #[cfg(not(without = "context"))]
    /// The first choice is the one for yes.
    pub fn question(&self, rule: Rule) -> Option<(Question, &'static [Step])> {
        let row = &self.rows[rule.index()];
        Some((self.questions[row[0].checked_sub(FIRST_QUESTION)? as usize], self.choice(row, 1)?))
    }

    #[cfg(not(without = "repair"))]
    pub fn shortest(&self, rule: Rule) -> &'static [Step] {
        let row = &self.rows[rule.index()];
        self.choice(row, row[4]).unwrap_or_default()
    }

    #[cfg(not(without = "no_loops"))]
    /// Takes the place of a compiled loop. Its stack holds what is left of each open production.
    #[inline(always)]
    pub fn run<K: Skips, E>(
        &self,
        entry: Rule,
        (input, source): (&Text, &mut impl Source),
        skips: &mut K,
        mut on: impl FnMut(&mut K, Event, Lexed) -> Result<bool, Stop<E>>,
    ) -> Result<(), Stop<E>> {
        let whole = [Step::Expand(entry), Step::Take(TokenKind::EndOfInput)];
        let (mut steps, mut stack, mut token) =
            (&whole[..], Vec::new(), (TokenKind::Invalid, 0, 0));
        let (mut outcome, mut lowest) = (entry, 0);
        'read: loop {
            token = source.next_above((&stack, steps, &mut lowest), input, token.2, skips);
            loop {
                let Some((&step, rest)) = steps.split_first() else {
                    steps = stack.pop().unwrap_or(&whole[1..]);
                    lowest = lowest.min(stack.len());
                    continue;
                };
                let row = match step {
                    Step::Take(kind) if kind != token.0 => None,
                    Step::Take(TokenKind::EndOfInput) => return Ok(()),
                    Step::Take(_) => {
                        steps = rest;
                        on(skips, Event::Take, token)?;
                        continue 'read;
                    }
                    Step::Reduce(reduction) => {
                        steps = rest;
                        on(skips, Event::Reduce(reduction), token)?;
                        continue;
                    }
                    Step::Expand(rule) => Some((rule, &self.rows[rule.index()])),
                };
                let chosen = match row {
                    None => None,
                    Some((_, row @ [BY_TOKEN, ..])) => self.cell(row, token.0.index()),
                    Some((_, row @ [BY_OUTCOME, ..])) => self.cell(row, outcome.index()),
                    #[cfg(not(without = "context"))]
                    Some((_, row @ [FIRST_QUESTION..=u32::MAX, ..])) => {
                        let is_yes = match self.questions[(row[0] - FIRST_QUESTION) as usize] {
                            #[cfg(not(without = "rust"))]
                            Question::Rust(test) => source.answer(test, token.1, || {
                                matches!(on(skips, Event::Ask(test), token), Ok(true))
                            }),
                            question => source.ask(question, input, token.0, token.1..token.2),
                        };
                        self.choice(row, if is_yes { 1 } else { row[2] })
                    }
                    Some((rule, _)) => {
                        (outcome, steps) = (rule, rest);
                        continue;
                    }
                };
                let Some(chosen) = chosen else {
                    #[cfg(not(without = "prefix"))]
                    if token.0 != TokenKind::EndOfInput && source.may_end_early() {
                        token = (TokenKind::EndOfInput, token.1, token.1);
                        continue;
                    }
                    return Err(Stop::Syntax(token.1));
                };
                if !rest.is_empty() {
                    stack.push(rest);
                }
                steps = chosen;
            }
        }
    }
}
