//! Opening: in `N β`, if a token can both extend a complete `N` and start `β`, a new rule stands
//! for both with `N` written out, which turns the question into a collision that factoring can settle.
//!
//! In `x ("," x)* ","?` a comma may go on with the list or end it. Written out, both start with the
//! comma, and the token after it decides.

use std::ops::Range;

use super::determinise::{Determiniser, Stuck};
use super::draft::Alternative;
use ll1gen_grammar::analysis::graph::Worklist;
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{Id, Occurrence, RuleId, TerminalId, TerminalSet};

/// `N β` within an alternative, up to the last symbol of `β` that is contested.
struct Site {
    inner: RuleId,
    range: Range<usize>,
    tokens: TerminalSet,
}

impl Determiniser<'_> {
    /// Attempts the first site of each alternative. Returns whether there was any.
    pub fn open_everywhere(&mut self) -> bool {
        let mut found = false;
        self.find_extenders(0);
        for rule in self.draft.alternatives.ids() {
            for index in 0..self.draft.alternatives[rule].len() {
                let alternative = self.draft.alternatives[rule][index].clone();
                let Some(site) = self.site(&alternative).filter(|_| !self.is_exhausted()) else {
                    continue;
                };
                found = true;
                let first_new = self.info.len();
                let opened = self.attempt(rule, |determiniser| {
                    let opened = determiniser.open(&alternative, &site)?;
                    determiniser.close_new_rules(first_new).map(|()| opened)
                });
                match opened {
                    Some(opened) => self.draft.alternatives[rule][index] = opened,
                    None => {
                        self.leave_unopened(&site, &alternative.rhs[site.range.start + 1..]);
                        self.find_extenders(0);
                    }
                }
            }
        }
        found
    }

    /// Factors and opens the rules from `first_new` on until no conflict is left in them.
    fn close_new_rules(&mut self, first_new: usize) -> Result<(), Stuck> {
        loop {
            self.factor_new_rules()?;
            let work = self.find_extenders(first_new);
            self.spend(work)?;
            let mut found = false;
            for rule in (first_new..self.info.len()).map(RuleId::new) {
                for index in 0..self.draft.alternatives[rule].len() {
                    let Some(site) = self.site(&self.draft.alternatives[rule][index]) else {
                        continue;
                    };
                    found = true;
                    self.undecided = self.info[rule].undecided.or(self.info[site.inner].undecided);
                    let alternative = self.draft.alternatives[rule][index].clone();
                    self.draft.alternatives[rule][index] = self.open(&alternative, &site)?;
                }
            }
            if !found {
                return Ok(());
            }
        }
    }

    /// Works out `extenders` for the rules from `first` on. Returns the steps taken.
    fn find_extenders(&mut self, first: usize) -> usize {
        let rules = (first..self.info.len()).map(RuleId::new);
        let mut users = vec![Vec::new(); self.info.len() - first];
        let mut steps = 0;
        for rule in rules.clone() {
            self.info[rule].extenders = self.contested(rule);
            for alternative in &self.draft.alternatives[rule] {
                steps += alternative.rhs.len() + 4;
                let last = self
                    .draft
                    .firsts
                    .trailing(&alternative.rhs)
                    .iter()
                    .filter_map(Occurrence::rule);
                last.filter_map(|inner| inner.index().checked_sub(first))
                    .for_each(|inner| users[inner].push(rule));
            }
        }
        let mut work = Worklist::new(rules.rev());
        while let Some(rule) = work.pop() {
            let mut grew = false;
            for alternative in &self.draft.alternatives[rule] {
                let extenders = self.extenders_of(&alternative.rhs);
                grew |= self.info[rule].extenders.insert_all(&extenders);
            }
            if grew {
                users[rule.index() - first].iter().for_each(|&user| work.push(user));
            }
        }
        steps
    }

    /// The tokens on which `rule` could as well be empty as begin.
    fn contested(&self, rule: RuleId) -> TerminalSet {
        let first = &self.draft.firsts.rules[rule];
        first.lets_through(&first.terminals).difference(&self.info[rule].given_up)
    }

    fn extenders_of(&self, items: &[Occurrence]) -> TerminalSet {
        let (mut extenders, mut blocked) = (TerminalSet::new(), TerminalSet::new());
        for rule in self.draft.firsts.trailing(items).iter().rev().filter_map(Occurrence::rule) {
            extenders.insert_all(&self.info[rule].extenders.difference(&blocked));
            if let Some(unless) = &self.draft.firsts.rules[rule].empty_unless {
                blocked.insert_all(unless);
            }
        }
        extenders
    }

    fn site(&self, alternative: &Alternative) -> Option<Site> {
        alternative.rhs.iter().enumerate().find_map(|(position, item)| {
            let inner = item.rule().filter(|&rule| !self.info[rule].extenders.is_empty())?;
            let rest = self.draft.firsts.leading(&alternative.rhs[position + 1..]);
            let contested = |items: &[Occurrence]| {
                self.draft
                    .firsts
                    .of_sequence(items)
                    .terminals
                    .intersection(&self.info[inner].extenders)
            };
            let tokens = Some(contested(rest)).filter(|tokens| !tokens.is_empty())?;
            let last = rest.iter().rposition(|item| contested(&[*item]).intersects(&tokens))?;
            Some(Site { inner, range: position..position + last + 2, tokens })
        })
    }

    fn open(&mut self, alternative: &Alternative, site: &Site) -> Result<Alternative, Stuck> {
        let phrase = &alternative.rhs[site.range.clone()];
        // Markers left inside would pile up on each turn of a right-recursive rule.
        let (phrase, markers) = self.markers_last(phrase).unwrap_or((phrase.to_vec(), Vec::new()));
        let rule = match self.opened.get(&phrase) {
            Some(&rule) => rule,
            None => {
                let inner = self.bundled(site.inner, |determiniser, alternative, _| {
                    determiniser.extenders_of(&alternative.rhs).intersects(&site.tokens)
                });
                self.spend(inner.iter().map(|inner| inner.rhs.len() + phrase.len()).sum())?;
                let whole = Alternative::new(phrase.clone(), alternative.span);
                let rule =
                    self.rule_for(inner.iter().map(|inner| whole.splice(0, inner)).collect());
                self.opened.insert(phrase, rule);
                rule
            }
        };
        let (before, after) =
            (&alternative.rhs[..site.range.start], &alternative.rhs[site.range.end..]);
        Ok(alternative.with_rhs([before, &[self.draft.occurrence(rule)], &markers, after].concat()))
    }

    /// The symbols of `items`, and its markers moved past them.
    fn markers_last(&mut self, items: &[Occurrence]) -> Option<(Vec<Occurrence>, Vec<Occurrence>)> {
        let (mut symbols, mut markers) = (Vec::new(), Vec::new());
        for item in items {
            if item.is_marker() {
                markers.push(*item);
            } else {
                markers = self.draft.delay(&markers, item.symbol)?;
                symbols.push(*item);
            }
        }
        Some((symbols, markers))
    }

    /// Blames the rules at the end of the site's `N` that make the choice.
    fn leave_unopened(&mut self, site: &Site, following: &[Occurrence]) {
        let mut seen = Set::from_iter([site.inner]);
        let mut pending = vec![site.inner];
        while let Some(rule) = pending.pop() {
            let mut tokens = self.contested(rule).intersection(&site.tokens);
            tokens = tokens
                .iter()
                .filter(|&token| !self.let_keyword_win(rule, token, following))
                .collect();
            if !tokens.is_empty() {
                self.give_up(rule, tokens);
            }
            for alternative in &self.draft.alternatives[rule] {
                let last = self
                    .draft
                    .firsts
                    .trailing(&alternative.rhs)
                    .iter()
                    .filter_map(Occurrence::rule);
                pending.extend(last.filter(|&inner| {
                    self.info[inner].extenders.intersects(&site.tokens) && seen.insert(inner)
                }));
            }
        }
    }

    /// Settles a choice between `token` as a keyword and as a name, if that is what it is.
    fn let_keyword_win(
        &mut self,
        rule: RuleId,
        token: TerminalId,
        following: &[Occurrence],
    ) -> bool {
        let keyword_here = self.draft.firsts.rules[rule].as_keyword.contains(token);
        if keyword_here == self.draft.firsts.of_sequence(following).as_keyword.contains(token) {
            return false;
        }
        let here = [self.draft.occurrence(rule)];
        self.note_keyword_win(if keyword_here { &here } else { following }, token);
        for index in 0..self.draft.alternatives[rule].len() {
            let first = self.draft.first(&self.draft.alternatives[rule][index]);
            let takes_token = first.terminals.contains(token);
            if takes_token != keyword_here && (takes_token || first.is_nullable()) {
                self.draft.alternatives[rule][index].unless.insert(token);
            }
        }
        self.info[rule].given_up.insert(token);
        true
    }
}
