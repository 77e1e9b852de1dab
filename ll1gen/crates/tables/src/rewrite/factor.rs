//! Factoring, as a subset construction: alternatives that collide on a token share what they can,
//! and a new rule stands for the set of their remainders.
//!
//! ```text
//! S -> a b @1 | a c @2      becomes      S -> a S'      S' -> b @1 | c @2
//! ```
//!
//! Where they differ in a marker before the shared token, the marker is *delayed* past it, and
//! notes how far back it now lies.

use std::collections::HashSet;

use super::determinise::{Determiniser, KeywordPriority, KeywordWin, RuleInfo, Stuck};
use super::draft::Alternative;
use ll1gen_grammar::analysis::First;
use ll1gen_grammar::ordered::Sort;
use ll1gen_grammar::{Occurrence, Reading, RuleId, Symbol, TerminalId, TerminalSet};

/// Fewer bystanders than this are cheaper to copy than to give a rule.
const MIN_BUNDLE: usize = 3;

/// Alternatives linked by shared first tokens.
#[derive(Clone, Default)]
struct Group {
    members: Vec<(Alternative, First)>,
    tokens: TerminalSet,
    /// The tokens that more than one member starts with.
    contested: TerminalSet,
}

impl Group {
    fn into_alternatives(self) -> impl Iterator<Item = Alternative> {
        self.members.into_iter().map(|member| member.0)
    }
}

impl Determiniser<'_> {
    /// Each group is an attempt of its own, so that one conflict does not hide the others.
    pub fn factor_written_rule(&mut self, rule: RuleId) {
        let groups = self.groups(self.draft.alternatives[rule].clone());
        if groups.iter().any(|group| group.members.len() > 1) {
            let mut alternatives = Vec::new();
            for group in groups {
                if group.members.len() > 1 && !self.is_exhausted() {
                    let settled = self.attempt(rule, |determiniser| {
                        let settled = determiniser.separate(vec![group.clone()])?;
                        determiniser.factor_new_rules().map(|()| settled)
                    });
                    if let Some(settled) = settled {
                        alternatives.extend(settled);
                        continue;
                    }
                    self.give_up(rule, group.contested.clone());
                }
                alternatives.extend(group.into_alternatives());
            }
            self.draft.alternatives[rule] = alternatives;
            self.draft.guard_against_greedy(rule);
        }
        if self.is_empty_in_two_ways(rule) {
            self.give_up(rule, self.draft.grammar.parser_terminals().collect());
        }
    }

    /// Newest first: a search that cannot end meets the limit on delays sooner that way.
    pub fn factor_new_rules(&mut self) -> Result<(), Stuck> {
        while let Some(rule) = self.unfactored.pop() {
            self.undecided = self.info[rule].undecided;
            let groups = self.groups(self.draft.alternatives[rule].clone());
            self.draft.alternatives[rule] = self.separate(groups)?;
            self.draft.guard_against_greedy(rule);
            if self.is_empty_in_two_ways(rule) {
                return Err(Stuck);
            }
        }
        Ok(())
    }

    fn is_empty_in_two_ways(&self, rule: RuleId) -> bool {
        self.draft.alternatives[rule].iter().filter(|a| self.draft.first(a).is_nullable()).count()
            > 1
    }

    /// Also tidies guards, and drops the alternatives that theirs rules out altogether.
    fn groups(&self, alternatives: Vec<Alternative>) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        let mut seen = TerminalSet::new();
        for mut alternative in alternatives {
            let first = self.draft.first(&alternative);
            if !first.is_nullable() {
                if first.terminals.is_empty() {
                    continue;
                }
                if !alternative.unless.is_empty() {
                    let unguarded = self.draft.firsts.of_sequence(&alternative.rhs).terminals;
                    alternative.unless = alternative.unless.intersection(&unguarded);
                }
            }
            let contested = seen.intersection(&first.terminals);
            seen.insert_all(&first.terminals);
            let mut group =
                Group { members: Vec::new(), tokens: first.terminals.clone(), contested };
            let mut place = groups.len();
            if !group.contested.is_empty() {
                let meets = |other: &Group| other.tokens.intersects(&first.terminals);
                place = groups.iter().position(meets).unwrap_or(place);
                for other in groups.extract_if(.., |other| meets(other)) {
                    group.tokens.insert_all(&other.tokens);
                    group.contested.insert_all(&other.contested);
                    group.members.extend(other.members);
                }
            }
            // Only a grammar without markers can say the same thing twice.
            if group.members.iter().all(|member| member.0 != alternative) {
                group.members.push((alternative, first));
            }
            groups.insert(place, group);
        }
        groups
    }

    /// Rewrites until no two alternatives start with the same token.
    fn separate(&mut self, mut pending: Vec<Group>) -> Result<Vec<Alternative>, Stuck> {
        let mut separated = Vec::new();
        pending.reverse();
        while let Some(group) = pending.pop() {
            self.spend(group.members.iter().map(|member| member.0.rhs.len() + 4).sum())?;
            if group.members.len() == 1 {
                separated.extend(group.into_alternatives());
            } else if let Some(guarded) = self.let_keywords_win(&group) {
                pending.extend(self.groups(guarded).into_iter().rev());
            } else if let Some(merged) = self.merge(&group)? {
                separated.push(merged);
            } else {
                let expanded = self.expand_outermost(group)?;
                pending.extend(self.groups(expanded).into_iter().rev());
            }
        }
        Ok(separated)
    }

    fn let_keywords_win(&mut self, group: &Group) -> Option<Vec<Alternative>> {
        let (keyword, winner) = group.contested.iter().find_map(|keyword| {
            let as_name = |first: &First| {
                first.terminals.contains(keyword) && !first.as_keyword.contains(keyword)
            };
            let applies = group.members.iter().any(|member| as_name(&member.1))
                && self.soft_choice(keyword).priority == KeywordPriority::Always;
            Some((
                keyword,
                group
                    .members
                    .iter()
                    .find(|member| applies && member.1.as_keyword.contains(keyword))?,
            ))
        })?;
        self.note_keyword_win(&winner.0.rhs, keyword);
        let guard = |(alternative, first): &(Alternative, First)| {
            let mut alternative = alternative.clone();
            if first.terminals.contains(keyword) && !first.as_keyword.contains(keyword) {
                alternative.unless.insert(keyword);
            }
            alternative
        };
        Some(group.members.iter().map(guard).collect())
    }

    /// `items` start with the keyword, as a keyword.
    pub fn note_keyword_win(&mut self, items: &[Occurrence], keyword: TerminalId) {
        let uses = self.draft.firsts.leading(items).iter().flat_map(|item| match item.rule() {
            Some(rule) => self.draft.leading_uses(rule, keyword),
            None => vec![*item],
        });
        let mut as_keyword =
            uses.filter(|item| item.terminal() == Some(keyword) && !item.reading.as_name);
        let win = as_keyword.next().map(|item| KeywordWin {
            place: item.span,
            keyword,
            priority: KeywordPriority::Always,
        });
        self.keyword_wins.extend(win);
    }

    /// One alternative for the whole group, if all its members start with the same symbol.
    fn merge(&mut self, group: &Group) -> Result<Option<Alternative>, Stuck> {
        let model = &group.members[0].0;
        let head_of = |alternative: &Alternative| alternative.symbols().next();
        let Some(head) = head_of(model) else {
            return Ok(None);
        };
        if group
            .members
            .iter()
            .any(|(other, _)| head_of(other) != Some(head) || other.unless != model.unless)
        {
            return Ok(None);
        }
        let mut sequences: Vec<_> =
            group.members.iter().map(|member| member.0.rhs.clone()).collect();
        let shared_markers =
            common_prefix(&sequences).iter().take_while(|item| item.is_marker()).count();
        for items in &mut sequences {
            let position = items.iter().take_while(|item| item.is_marker()).count();
            if position == shared_markers {
                continue;
            }
            let delayed = self.draft.delay(&items[shared_markers..position], head);
            let Some(delayed) = delayed.filter(|_| !self.draft.firsts.is_nullable(head)) else {
                return if matches!(head, Symbol::Terminal(_)) { Err(Stuck) } else { Ok(None) };
            };
            items[shared_markers] = items[position];
            items[shared_markers + 1..=position].copy_from_slice(&delayed);
        }

        let mut prefix = common_prefix(&sequences);
        let mut undecided = self.undecided;
        let mut contested = None;
        for (position, item) in prefix.iter_mut().enumerate() {
            let uses = sequences.iter().map(|items| items[position]);
            if let Some(keyword) =
                item.terminal().filter(|_| uses.clone().any(|it| it.reading.as_name))
                && let Some(as_keyword) = uses.clone().find(|it| !it.reading.as_name)
            {
                let choice = self.soft_choice(keyword);
                undecided.get_or_insert(choice);
                contested =
                    (choice.priority != KeywordPriority::Never).then_some((position, keyword));
                item.span = as_keyword.span;
            }
            item.reading = Reading {
                greedy: uses.clone().all(|it| it.reading.greedy),
                as_name: uses.clone().all(|it| it.reading.as_name),
            };
        }
        let remainders = sequences
            .iter()
            .zip(&group.members)
            .map(|(items, member)| Alternative::new(items[prefix.len()..].to_vec(), member.0.span));
        let mut remainders: Vec<_> = remainders.collect();
        if let Some((position, keyword)) = contested {
            let as_name = sequences.iter().map(|items| items[position].reading.as_name);
            self.prefer_keyword_reading(&mut remainders, as_name);
            self.keyword_wins.push(KeywordWin {
                place: prefix[position].span,
                keyword,
                priority: KeywordPriority::IfNextFits,
            });
        }
        let outer = std::mem::replace(&mut self.undecided, undecided);
        if reads_twice(&remainders) {
            return Err(Stuck);
        }
        let rest = self.rule_for(remainders);
        self.undecided = outer;
        prefix.push(self.draft.occurrence(rest));
        Ok(Some(model.with_rhs(prefix)))
    }

    /// Bars the remainders that follow a name from the tokens that can follow the keyword.
    fn prefer_keyword_reading(
        &self,
        remainders: &mut [Alternative],
        as_name: impl Iterator<Item = bool>,
    ) {
        let (mut after_name, mut taken) = (Vec::new(), TerminalSet::new());
        for (remainder, is_name) in remainders.iter_mut().zip(as_name) {
            if is_name {
                after_name.push(remainder);
            } else {
                taken.insert_all(&self.draft.first(remainder).terminals);
            }
        }
        for remainder in after_name {
            remainder.unless.insert_all(&taken);
        }
    }

    /// Expands the leading rule that none of the others can start with.
    fn expand_outermost(&mut self, group: Group) -> Result<Vec<Alternative>, Stuck> {
        let head_rule = |alternative: &Alternative| alternative.rhs[alternative.head()?].rule();
        let heads = group.members.iter().filter_map(|member| head_rule(&member.0));
        let outermost = heads.max_by_key(|&rule| (self.info[rule].height, rule)).ok_or(Stuck)?;
        let contested = group.contested.clone();
        let inner = self.bundled(outermost, |_, _, first| first.terminals.intersects(&contested));
        let mut expanded = Vec::new();
        for alternative in group.into_alternatives() {
            match alternative.head().filter(|_| head_rule(&alternative) == Some(outermost)) {
                Some(position) => {
                    self.spend(inner.len() * alternative.rhs.len())?;
                    expanded.extend(inner.iter().map(|inner| alternative.splice(position, inner)));
                }
                None => expanded.push(alternative),
            }
        }
        Ok(expanded)
    }

    /// The alternatives of `rule`, with those that do not matter bundled into one.
    pub fn bundled(
        &mut self,
        rule: RuleId,
        matters: impl Fn(&Self, &Alternative, &First) -> bool,
    ) -> Vec<Alternative> {
        let all = self.draft.alternatives[rule].clone();
        let (mut kept, bystanders): (Vec<_>, Vec<_>) =
            all.iter().cloned().partition(|alternative| {
                let first = self.draft.first(alternative);
                first.is_nullable() || matters(self, alternative, &first)
            });
        if bystanders.len() < MIN_BUNDLE || kept.is_empty() {
            return all;
        }
        let bundle = self.rule_for(bystanders);
        self.draft.slots[bundle] = self.draft.slots[rule];
        kept.push(Alternative::new(
            vec![self.draft.occurrence(bundle)],
            self.draft.grammar.rules[rule].span,
        ));
        kept
    }

    /// The rule that stands for this set of alternatives.
    pub fn rule_for(&mut self, alternatives: Vec<Alternative>) -> RuleId {
        let mut set = alternatives.clone();
        set.order_by(|a, b| {
            a.rhs.iter().map(|item| item.symbol).cmp(b.rhs.iter().map(|item| item.symbol))
        });
        set.dedup();
        if let Some(&rule) = self.sets.get(&set) {
            return rule;
        }
        let rule = self.draft.add_rule(self.root, "'");
        let height = self.height_of(&alternatives);
        self.info.push(RuleInfo { height, undecided: self.undecided, ..RuleInfo::default() });
        let mut distinct = HashSet::new();
        let alternatives =
            alternatives.into_iter().filter(|alternative| distinct.insert(alternative.clone()));
        self.draft.alternatives[rule] = alternatives.collect();
        self.draft.guard_against_greedy(rule);
        self.sets.insert(set, rule);
        self.unfactored.push(rule);
        rule
    }
}

fn common_prefix(sequences: &[Vec<Occurrence>]) -> Vec<Occurrence> {
    let shared = sequences[0].iter().enumerate().take_while(|(position, item)| {
        sequences
            .iter()
            .all(|other| other.get(*position).is_some_and(|other| other.symbol == item.symbol))
    });
    shared.map(|(_, item)| *item).collect()
}

/// Whether two alternatives match the same symbols and differ in their markers: an ambiguity.
fn reads_twice(alternatives: &[Alternative]) -> bool {
    let mut readings = std::collections::HashMap::new();
    alternatives.iter().any(|alternative| {
        let symbols: Vec<_> = alternative.symbols().collect();
        let other: &Alternative =
            readings.entry((symbols, &alternative.unless)).or_insert(alternative);
        !other.rhs.iter().map(|item| item.symbol).eq(alternative.rhs.iter().map(|item| item.symbol))
    })
}
