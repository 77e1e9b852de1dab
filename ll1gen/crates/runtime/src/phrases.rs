//! Answers a test that looks for a phrase, by running the table from that phrase's row.
//!
//! A search that meets another test waits while that one runs on top of it, so nothing recurses. In
//! `(a = (b = (c = ..` each search would then read all that the inner ones have read. So where each
//! long row ended is remembered, and a later search jumps there. That is sound unless the row's tokens
//! depended on the stack below it, as a contextual token may: such a *leak* is noted too.

use super::alloc::collections::BTreeMap;
use super::alloc::vec::Vec;
use super::answers::{Answers, Key, Verdict, key};
use super::host::{Rule, TokenKind};
use super::probe::{Fit, Prober, expansion};
use super::reader::{Cursor, Lookahead, Need, Reader};
use super::shortcuts::Place;
use super::step::Step;
use super::text::*;

/// In bytes. A shorter row is quicker to run again.
const WORTH_REMEMBERING: usize = 32;

struct Search {
    need: Need,
    /// The height of the stack and of the open rows, where its own begin.
    floor: usize,
    first_row: usize,
    before: Cursor,
    /// The one after `before`, once it is read.
    token: Option<Lookahead>,
    outcome: Option<Rule>,
    reach: Cursor,
}

/// A row that is complete once the stack is back at this height.
struct OpenRow {
    height: usize,
    key: Key,
    start: usize,
    /// The token for which the stack below was looked at, and with which outcome.
    leak: Option<(Cursor, Option<Rule>)>,
}

#[derive(Clone, Copy)]
enum Ending {
    Failed,
    Before { token: Lookahead, outcome: Option<Rule>, has_leak: bool },
}

#[derive(Default)]
pub struct Phrases {
    searches: Vec<Search>,
    stack: Vec<Step>,
    /// The stack's least height since the prober was told.
    lowest: usize,
    prober: Prober,
    open: Vec<OpenRow>,
    /// Each with its reach.
    endings: BTreeMap<Key, (Ending, Cursor)>,
    /// Nothing that is remembered starts after this.
    pub furthest: usize,
    /// The steps that searches have taken.
    pub work: u64,
}

/// What a search reads from.
pub struct Scene<'s, 'a> {
    pub input: &'s Text,
    pub reader: &'s mut Reader<'a>,
    pub answers: &'s mut Answers,
}

impl Phrases {
    pub fn forget_all(&mut self) {
        self.endings.clear();
    }

    /// Leaves the verdict in the scene's answers.
    pub fn search(&mut self, need: Need, scene: &mut Scene<'_, '_>) {
        self.begin(need);
        while let Some(mut search) = self.searches.pop() {
            match self.run(&mut search, scene) {
                Ok(answer) => self.end(&search, answer, scene.answers),
                Err(inner) => {
                    self.searches.push(search);
                    self.begin(inner);
                }
            }
        }
    }

    fn begin(&mut self, need: Need) {
        let (floor, first_row, before) = (self.stack.len(), self.open.len(), need.1.before);
        let (token, outcome, reach) = (Some(need.1), None, before);
        self.searches.push(Search { need, floor, first_row, before, token, outcome, reach });
        self.stack.push(Step::Expand(need.0));
    }

    fn end(&mut self, search: &Search, answer: Option<bool>, answers: &mut Answers) {
        for row in self.open.drain(search.first_row..) {
            let is_long = row.start + WORTH_REMEMBERING < search.before.at;
            if answer == Some(false) && is_long && row.leak.is_none() {
                self.endings.insert(row.key, (Ending::Failed, search.reach));
            }
        }
        self.stack.truncate(search.floor);
        self.lowest = self.lowest.min(search.floor);
        self.furthest = self.furthest.max(search.reach.at);
        answers.remember(search.need, Verdict { answer, reach: search.reach });
    }

    /// Can be taken up again after an `Err`.
    fn run(
        &mut self,
        search: &mut Search,
        scene: &mut Scene<'_, '_>,
    ) -> Result<Option<bool>, Need> {
        let tables = scene.reader.lexer.tables;
        while let Some(&step) = self.stack[search.floor..].last() {
            self.work += 1;
            let token = match search.token {
                Some(token) => token,
                None => match self.read(search, (search.before, None), scene)? {
                    Some(token) => token,
                    None => return Ok(self.is_complete(search, scene).then_some(true)),
                },
            };
            (search.token, search.reach) = (Some(token), search.reach.max(token.before));
            self.close_rows(search, token);
            self.stack.pop();
            self.lowest = self.lowest.min(self.stack.len());
            let rule = match step {
                Step::Take(kind) if kind != token.kind => return Ok(Some(false)),
                Step::Take(_) => {
                    (search.before, search.token, search.outcome) = (token.after, None, None);
                    continue;
                }
                Step::Reduce(_) => continue,
                Step::Expand(rule) => rule,
            };
            let may_recall = !scene.answers.sees_patch(&token);
            #[cfg(not(without = "outcomes"))]
            let may_recall = may_recall && tables.by_outcome(rule, &mut None).is_none();
            let ending = may_recall.then(|| self.recall(search, (rule, token), scene)).transpose();
            match ending.inspect_err(|_| self.stack.push(step))?.flatten() {
                Some(Ending::Failed) => return Ok(Some(false)),
                Some(Ending::Before { token, outcome, .. }) => {
                    (search.before, search.token, search.outcome) =
                        (token.before, Some(token), outcome);
                    continue;
                }
                None => {}
            }
            let ask = |question| {
                let verdict = scene.answers.verdict(scene.input, question, &token).map_err(Some)?;
                search.reach = search.reach.max(verdict.reach);
                verdict.answer.ok_or(None)
            };
            let steps = match expansion(tables, (rule, token.kind), &mut search.outcome, ask) {
                Ok(Some(steps)) => steps,
                Ok(None) => return Ok(Some(false)),
                Err(None) => return Ok(None),
                Err(Some(need)) => {
                    self.stack.push(step);
                    return Err(need);
                }
            };
            let (height, key, start) = (self.stack.len(), key(rule, &token), token.start);
            // Rows that end together are remembered at intervals, and a search soon meets one.
            let last = self.open[search.first_row..].last();
            let is_near =
                last.is_some_and(|it| it.height == height && start < it.start + WORTH_REMEMBERING);
            self.open.extend((may_recall && !is_near).then_some(OpenRow {
                height,
                key,
                start,
                leak: None,
            }));
            self.stack.extend(steps.iter().rev().filter(|it| !matches!(it, Step::Reduce(_))));
        }
        Ok(Some(true))
    }

    /// How the row ended when it last ran from this token, if it would do the same now.
    fn recall(
        &mut self,
        search: &mut Search,
        (rule, token): Need,
        scene: &mut Scene<'_, '_>,
    ) -> Result<Option<Ending>, Need> {
        let Some(&(ending, reach)) = self.endings.get(&key(rule, &token)) else { return Ok(None) };
        if let Ending::Before { token, outcome, has_leak: true } = ending {
            if self.read(search, (token.before, outcome), scene)? != Some(token) {
                return Ok(None);
            }
        }
        search.reach = search.reach.max(reach);
        Ok(Some(ending))
    }

    fn close_rows(&mut self, search: &Search, token: Lookahead) {
        while let Some(row) = self.open[search.first_row..].last() {
            if row.height < self.stack.len() {
                break;
            }
            let (outcome, has_leak) = (search.outcome, row.leak.is_some());
            let is_long = row.start + WORTH_REMEMBERING < token.before.at;
            if is_long && row.leak.is_none_or(|it| it == (token.before, outcome)) {
                self.endings
                    .insert(row.key, (Ending::Before { token, outcome, has_leak }, search.reach));
            }
            self.open.pop();
        }
    }

    /// `None` past a blind patch.
    fn read(
        &mut self,
        search: &mut Search,
        (mut before, outcome): (Cursor, Option<Rule>),
        Scene { input, reader, answers }: &mut Scene<'_, '_>,
    ) -> Result<Option<Lookahead>, Need> {
        match answers.patch {
            Some(patch) if before.is_past_edit && patch.is_blind => return Ok(None),
            Some(patch) if before == patch.at && patch.inserted.is_some() => {
                return Ok(patch.inserted);
            }
            Some(patch) if before == patch.at => before = patch.resume,
            _ => {}
        }
        let (tables, floor) = (reader.lexer.tables, search.floor);
        let mut fits = |token: Lookahead| {
            self.prober.forget_above(core::mem::replace(&mut self.lowest, usize::MAX));
            let mut passed = Vec::new();
            let below = |place: Place| {
                passed.push(place);
                self.stack[floor..place.height.max(floor)].last().map(core::slice::from_ref)
            };
            let ask =
                |question| Ok(answers.verdict(input, question, &token)?.answer != Some(false));
            let place = Place { height: self.stack.len(), outcome };
            let fit = self.prober.probe((tables, token.kind), place, below, ask);
            note_leaks(&mut self.open, search.first_row, &passed, before);
            Ok(fit? == Fit::Taken)
        };
        reader.read(input, (before, before), &mut fits).map(Some)
    }

    /// Whether the search has found its phrase, whatever comes next.
    fn is_complete(&self, search: &Search, scene: &Scene<'_, '_>) -> bool {
        let below =
            |it: Place| self.stack[search.floor..it.height].last().map(core::slice::from_ref);
        let any = (scene.reader.lexer.tables, TokenKind::Skipped);
        let place = Place { height: self.stack.len(), outcome: None };
        matches!(Prober::default().probe(any, place, below, |_| Err(search.need)), Ok(Fit::Passed))
    }
}

/// A probe has `passed` these places, the highest first. A row with two leaks is given up.
fn note_leaks(open: &mut Vec<OpenRow>, first: usize, passed: &[Place], before: Cursor) {
    let lowest = passed.last().map_or(usize::MAX, |it| it.height);
    let mut left = open.split_off(first + open[first..].partition_point(|row| row.height < lowest));
    left.retain_mut(|row| {
        let place = passed.binary_search_by(|it| row.height.cmp(&it.height));
        place.is_ok_and(|at| {
            let leak = (before, passed[at].outcome);
            *row.leak.get_or_insert(leak) == leak
        })
    });
    open.append(&mut left);
}
