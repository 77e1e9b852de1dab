//! Names the tokens that could come next.
//!
//! Each belongs to the topmost step of the stack that it can start. Where that is a rule with a
//! name, the name stands for the token: "an expression or `)`", not "`(`, a name, a number or `)`".

use super::alloc::{format, string::String, vec, vec::Vec};
use super::driver::{Driver, Trial};
use super::host::TokenKind;
use super::step::Step;

/// This many tokens are better called by the name of the rule that they start.
const PHRASE_TOKENS: usize = 3;
const MAX_LISTED: usize = 6;
/// Tokens that start a deeper step are named one by one.
const MAX_STEPS: usize = 64;

/// An expected token, and the step that it starts.
type Expectation = (TokenKind, Option<Step>);

impl<'a> Driver<'a> {
    /// `kinds` are the tokens that fit after `trial`. The nearest to the top of the stack come first.
    pub fn expectations(&mut self, trial: &Trial, kinds: &[TokenKind]) -> Vec<Expectation> {
        let mut unplaced = kinds.to_vec();
        // A soft keyword goes without saying where any name would do.
        #[cfg(not(without = "soft"))]
        unplaced.retain(|&it| !self.tables.stands_for(it).is_some_and(|it| kinds.contains(&it)));
        #[cfg(not(without = "outcomes"))]
        if self.tables.has_outcomes() {
            let mut placed = Vec::from_iter(unplaced.iter().map(|&it| self.row_for(trial, it)));
            placed.sort_by_key(|it| it.0);
            return placed.into_iter().map(|it| it.1).collect();
        }
        let steps = self.stack[..trial.base].iter().chain(&trial.top).rev();
        let mut placed = Vec::new();
        for step in steps.take(MAX_STEPS).copied().collect::<Vec<_>>() {
            unplaced.retain(|&kind| {
                let starts = self.can_start(step, kind);
                placed.extend(starts.then_some((kind, Some(step))));
                !starts
            });
        }
        placed.extend(unplaced.into_iter().map(|kind| (kind, None)));
        placed
    }

    #[cfg(not(without = "outcomes"))]
    /// The first row with words for the token on the way to taking it, and how far off that is.
    fn row_for(&self, trial: &Trial, kind: TokenKind) -> (usize, Expectation) {
        let (mut trial, mut outcome) = (trial.clone(), None);
        let (none, walk) = (&Default::default(), &mut Default::default());
        for steps in 0..MAX_STEPS {
            let rule = match self.next_step(&mut trial, &mut outcome, none, walk) {
                Some(Step::Expand(rule)) => rule,
                Some(Step::Reduce(_)) => continue,
                _ => return (steps, (kind, None)),
            };
            if self.tables.rule_words(rule, kind).is_some() {
                return (steps, (kind, Some(Step::Expand(rule))));
            }
            trial.top.extend(self.predict(rule, kind, &mut outcome).unwrap_or(&[]).iter().rev());
        }
        (MAX_STEPS, (kind, None))
    }

    /// As in "a name, `(` or `;`".
    pub fn in_words(&mut self, expectations: &[Expectation]) -> String {
        // The tokens of one phrase, or else one token with its own names.
        let mut groups: Vec<(Option<&str>, Vec<&str>)> = Vec::new();
        for &(kind, step) in expectations {
            #[cfg(not(without = "words"))]
            if let Some(words) = self.rule_words((kind, step)) {
                groups.push((None, words));
                continue;
            }
            let (phrase, name) = (self.phrase((kind, step)), self.tables.token_name(kind));
            match groups.iter_mut().find(|it| phrase.is_some() && it.0 == phrase) {
                Some(group) => group.1.push(name),
                None => groups.push((phrase, vec![name])),
            }
        }
        let mut names = Vec::new();
        for (phrase, tokens) in groups {
            let phrase = phrase.filter(|_| tokens.len() >= PHRASE_TOKENS);
            for name in phrase.map_or(tokens, |phrase| vec![phrase]) {
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        listed(names)
    }

    #[cfg(not(without = "words"))]
    /// Whether the token goes by the `as` words of a rule that it starts here.
    pub fn has_rule_words(&self, kind: TokenKind, expectations: &[Expectation]) -> bool {
        let mut all = expectations.iter();
        all.any(|&it| it.0 == kind && self.rule_words(it).is_some())
    }

    #[cfg(not(without = "words"))]
    fn rule_words(&self, (kind, step): Expectation) -> Option<Vec<&'a str>> {
        match step? {
            Step::Expand(rule) => self.tables.rule_words(rule, kind),
            _ => None,
        }
    }

    /// The words made from the name of a rule that the token starts here.
    fn phrase(&mut self, (kind, step): Expectation) -> Option<&'a str> {
        let Step::Expand(rule) = step? else {
            return None;
        };
        let (words, named) = self.tables.phrase(rule)?;
        self.can_start(Step::Expand(named), kind).then_some(words)
    }
}

fn listed(mut names: Vec<&str>) -> String {
    // Words say more than signs, and signs from deep in the stack must come in the end.
    let mut surplus = names.len().saturating_sub(MAX_LISTED - 1);
    if surplus > 1 {
        names.retain(|name| {
            let is_dropped = surplus > 0 && name.starts_with('`');
            surplus -= usize::from(is_dropped);
            !is_dropped
        });
        return format!("{} or another token", names[surplus..].join(", "));
    }
    match &names[..] {
        [] => "nothing".into(),
        [only] => (*only).into(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
