//! Precedence declarations become precedence climbing.
//!
//! yacc compares the level of the alternative that could end with the level of the operator that
//! could go on. Here the first is known from the start of the right operand, so each level gets its
//! own version of the rule, whose loop takes the operators that yacc would shift:
//!
//! ```text
//! e     -> e.operand e'          e'    -> + e[+] @1 e' | * e[*] @2 e' | ε
//! e[+]  -> e.operand e[+]'       e[+]' -> * e[*] @2 e[+]' | ε unless *
//! ```
//!
//! A pair with a missing level gets no guard, and so stays a conflict.

use super::draft::{Alternative, Draft};
use ll1gen_grammar::analysis::graph::{self, Graph};
use ll1gen_grammar::analysis::left_corners;
use ll1gen_grammar::ordered::{Map, Set, Sort};
use ll1gen_grammar::{
    Grammar, Id, IdVec, Level, Occurrence, Origin, Resolution, RuleId, Symbol, TerminalId,
    TerminalSet, resolve,
};

/// Bounds the inlining of rules that start with the operator rule.
const MAX_INLINED: usize = 5000;
const MAX_LOOPS_WITH_OWN_OPERATORS: usize = 8;

/// What ends an operand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bound {
    /// An operator that loses to this level.
    Level(Level),
    /// This token alone, as `and` ends the middle operand of `between`.
    Delimiter(TerminalId),
}

/// Whether a middle operand ends at the token after it, where that is an operator too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiting {
    Always,
    /// yacc lets the operand go on as well, and decides later.
    WhereYaccDoes,
}

fn shifts(ending: Level, next: Option<Level>) -> bool {
    resolve(Some(ending), next) == Some(Resolution::Shift)
}

fn own_level(grammar: &Grammar, alternative: &Alternative) -> Option<Level> {
    grammar.level_of(alternative.level, &alternative.rhs)
}

/// Returns the level of each rule that it made for a right operand.
pub(super) fn apply(draft: &mut Draft, delimiting: Delimiting) -> Map<RuleId, Level> {
    draft.alternatives.ids().for_each(|rule| prefer_longer_alternatives(draft, rule));
    let recursive = graph::cycles(&left_corners(&draft.grammar, &draft.firsts));
    let ends = right_corners(draft);
    let mut right_recursive = IdVec::filled(false, ends.len());
    graph::cycles(&ends).concat().into_iter().for_each(|rule| right_recursive[rule] = true);
    // Of `expr = binary | ..` and `binary = expr "+" expr`, the operand is the one to climb.
    let mut is_operand = IdVec::filled(false, ends.len());
    for production in draft.grammar.productions.iter() {
        let after_first = production.rhs.get(1..).unwrap_or_default();
        draft
            .firsts
            .trailing(after_first)
            .iter()
            .filter_map(Occurrence::rule)
            .for_each(|rule| is_operand[rule] = true);
    }
    let mut bounds = Map::new();
    for group in recursive {
        let mut candidates: Vec<_> =
            group.iter().copied().filter(|&rule| right_recursive[rule]).collect();
        candidates.order_by_key(|&rule| !is_operand[rule]);
        let climb = |rule| Climber::new(draft, rule, delimiting).run(&group);
        for (bound, rule) in candidates.into_iter().find_map(climb).unwrap_or_default() {
            if let Bound::Level(level) = bound {
                bounds.insert(rule, level);
            }
        }
    }
    draft.refresh();
    bounds
}

/// yacc's way with the dangling `else`: a token that binds tighter than the shorter alternative is
/// as good as `%greedy`.
fn prefer_longer_alternatives(draft: &mut Draft, rule: RuleId) {
    for short in draft.alternatives[rule].clone() {
        let Some(level) = own_level(&draft.grammar, &short) else {
            continue;
        };
        let len = short.symbols().count();
        for long in &mut draft.alternatives[rule] {
            if let Some(next) = long.rhs.get(len)
                && len > 0
                && long.rhs[..len] == short.rhs[..len]
                && shifts(level, draft.grammar.level_of_symbol(next))
            {
                long.rhs[len].reading.greedy = true;
            }
        }
    }
}

/// An edge from each rule to those that can stand last in it.
fn right_corners(draft: &Draft) -> Graph<RuleId> {
    let corners = |alternatives: &Vec<Alternative>| {
        alternatives
            .iter()
            .flat_map(|a| draft.firsts.trailing(&a.rhs))
            .filter_map(Occurrence::rule)
            .collect()
    };
    draft.alternatives.iter().map(corners).collect()
}

/// The operators of one level, as the alternatives that follow the left operand.
#[derive(Default)]
struct Operators {
    tokens: TerminalSet,
    alternatives: Vec<Alternative>,
}

struct Climber<'a> {
    draft: &'a mut Draft,
    rule: RuleId,
    /// The rules that can end in `rule`.
    ends_in_rule: IdVec<RuleId, bool>,
    /// Those of them in which that operand has a level of its own.
    has_level: IdVec<RuleId, bool>,
    delimiting: Delimiting,
    /// The version of `rule` to use as an operand with each bound.
    operands: Map<Bound, RuleId>,
    /// Copies of other rules, whose last operand is bound to a level.
    copies: Map<(RuleId, Option<Level>), RuleId>,
    unfilled_copies: Vec<(RuleId, Option<Level>)>,
}

impl<'a> Climber<'a> {
    fn new(draft: &'a mut Draft, rule: RuleId, delimiting: Delimiting) -> Self {
        let mut ends = right_corners(draft);
        ends[rule].clear();
        let ended_by = graph::reversed(&ends);
        let ends_in_rule = graph::reach(&ended_by, [rule]);
        let levelled = draft.alternatives.enumerate().filter(|(_, alternatives)| {
            alternatives.iter().any(|alternative| {
                let mut last =
                    draft.firsts.trailing(&alternative.rhs).iter().filter_map(Occurrence::rule);
                last.any(|rule| ends_in_rule[rule])
                    && own_level(&draft.grammar, alternative).is_some()
            })
        });
        let has_level =
            graph::reach(&ended_by, levelled.map(|(id, _)| id).filter(|&id| id != rule));
        let (operands, copies) = Default::default();
        Self {
            draft,
            rule,
            ends_in_rule,
            has_level,
            delimiting,
            operands,
            copies,
            unfilled_copies: Vec::new(),
        }
    }

    /// Returns the versions of the rule, if precedence had anything to settle.
    fn run(mut self, group: &[RuleId]) -> Option<Map<Bound, RuleId>> {
        let rules_before = self.draft.alternatives.len();
        let (infix, others): (Vec<_>, Vec<_>) =
            self.inline_left_corners(group).into_iter().partition(|alternative| {
                alternative.rhs.first().and_then(Occurrence::rule) == Some(self.rule)
            });
        let infix: Vec<_> = infix.iter().map(|a| a.with_rhs(a.rhs[1..].to_vec())).collect();

        let mut levels: Map<Option<Level>, Operators> = Map::new();
        for alternative in &infix {
            for (level, mut part) in self.split_by_level(alternative) {
                self.bind_middle_operands(&mut part, &infix);
                let operators = levels.get_or_default(level);
                operators.tokens.insert_all(&self.draft.first(&part).terminals);
                self.bind_last_operand(&mut part, level);
                operators.alternatives.push(part);
            }
        }
        let mut operand_alternatives = Vec::new();
        for alternative in others {
            let is_open = self.open_positions(&alternative).next().is_some();
            let parts = if is_open && own_level(&self.draft.grammar, &alternative).is_none() {
                self.split_by_level(&alternative)
            } else {
                vec![(None, alternative)]
            };
            for (level, mut part) in parts {
                self.bind_last_operand(&mut part, level);
                operand_alternatives.push(part);
            }
        }
        self.fill_copies();
        if levels.is_empty() || self.operands.is_empty() {
            self.draft.truncate(rules_before);
            return None;
        }
        self.bind_variants(&levels);
        self.share_prefixes(&mut operand_alternatives);
        levels
            .iter_mut()
            .for_each(|(_, operators)| self.share_prefixes(&mut operators.alternatives));
        self.build(operand_alternatives, levels);
        Some(self.operands)
    }

    /// A rule such as `start = start "+" expr | atom` has the operators of `expr`, and only begins
    /// differently. Its right operands are bound too, where it can go on with all that they leave.
    fn bind_variants(&mut self, levels: &Map<Option<Level>, Operators>) {
        let endings = graph::reach(&right_corners(self.draft), [self.rule]);
        for variant in self
            .ends_in_rule
            .ids()
            .filter(|&id| self.ends_in_rule[id] && !endings[id])
            .collect::<Vec<_>>()
        {
            self.bind_variant(variant, levels);
        }
    }

    fn bind_variant(&mut self, variant: RuleId, levels: &Map<Option<Level>, Operators>) {
        let is_infix =
            |it: &Alternative| it.rhs.first().and_then(Occurrence::rule) == Some(variant);
        let mut own_operators = TerminalSet::new();
        for infix in self.draft.alternatives[variant].iter().filter(|it| is_infix(it)) {
            own_operators.insert_all(&self.draft.firsts.of_sequence(&infix.rhs[1..]).terminals);
        }
        if own_operators.is_empty() {
            return;
        }
        let takes_the_rest = |level: &Level| {
            levels.iter().all(|(&next, operators)| {
                shifts(*level, next) || operators.tokens.is_subset(&own_operators)
            })
        };
        let mut alternatives = Vec::new();
        for alternative in self.draft.alternatives[variant].clone() {
            if self.right_operands(&alternative).is_empty() {
                alternatives.push(alternative);
                continue;
            }
            let operator_position = usize::from(is_infix(&alternative));
            for mut part in self.with_each_operator(&alternative, operator_position) {
                if let Some(level) = own_level(&self.draft.grammar, &part).filter(takes_the_rest) {
                    for position in self.right_operands(&part) {
                        let operand = self.operand(Bound::Level(level));
                        part.rhs[position].symbol = self.draft.occurrence(operand).symbol;
                    }
                }
                alternatives.push(part);
            }
        }
        self.draft.alternatives[variant] = alternatives;
    }

    /// The open positions that hold this very rule.
    fn right_operands(&self, alternative: &Alternative) -> Vec<usize> {
        self.open_positions(alternative)
            .filter(|&(_, rule)| rule == self.rule)
            .map(|(position, _)| position)
            .collect()
    }

    /// One copy for each token, if the item at `position` is a group or a rule of single tokens.
    fn with_each_operator(&self, alternative: &Alternative, position: usize) -> Vec<Alternative> {
        let is_token =
            |it: &Alternative| it.symbols().count() == 1 && it.rhs[0].terminal().is_some();
        match alternative.rhs[position].rule().map(|rule| &self.draft.alternatives[rule]) {
            Some(tokens) if !tokens.is_empty() && tokens.iter().all(is_token) => {
                tokens.iter().map(|token| alternative.splice(position, token)).collect()
            }
            _ => vec![alternative.clone()],
        }
    }

    /// The rule's alternatives, with `binary` written out where `binary = expr "+" expr`.
    fn inline_left_corners(&self, group: &[RuleId]) -> Vec<Alternative> {
        let written = &self.draft.alternatives[self.rule];
        let mut pending: Vec<_> =
            written.iter().rev().map(|a| (a.clone(), vec![self.rule])).collect();
        let mut inlined = Vec::new();
        for _ in 0..MAX_INLINED + written.len() {
            let Some((alternative, path)) = pending.pop() else {
                return inlined;
            };
            let corner = alternative.rhs.first().and_then(Occurrence::rule);
            match corner.filter(|corner| group.contains(corner) && !path.contains(corner)) {
                Some(corner) => {
                    pending.extend(self.draft.alternatives[corner].iter().rev().map(|inner| {
                        (alternative.splice(0, inner), [&path[..], &[corner]].concat())
                    }))
                }
                None => inlined.push(alternative),
            }
        }
        written.clone()
    }

    /// One copy for each level among the tokens that it starts with, as in `("+" | "*") expr`.
    fn split_by_level(&self, alternative: &Alternative) -> Vec<(Option<Level>, Alternative)> {
        let first = self.draft.first(alternative).terminals;
        let mut levels: Map<Option<Level>, TerminalSet> = Map::new();
        for terminal in first.iter() {
            let level = self.draft.grammar.terminals[terminal].level.or(alternative.level);
            levels.get_or_default(level).insert(terminal);
        }
        if levels.is_empty() {
            return vec![(alternative.level, alternative.clone())];
        }
        let part = |(level, tokens): (_, TerminalSet)| {
            let mut part = alternative.clone();
            part.unless.insert_all(&first.difference(&tokens));
            (level, part)
        };
        levels.into_iter().map(part).collect()
    }

    /// Where the alternative can end in the rule, directly or through another.
    fn open_positions(
        &self,
        alternative: &Alternative,
    ) -> impl Iterator<Item = (usize, RuleId)> + use<> {
        let start = alternative.rhs.len() - self.draft.firsts.trailing(&alternative.rhs).len();
        let rules = alternative
            .rhs
            .iter()
            .enumerate()
            .skip(start)
            .filter_map(|(at, item)| Some((at, item.rule()?)));
        let is_open =
            |rule: RuleId| rule.index() < self.ends_in_rule.len() && self.ends_in_rule[rule];
        rules.filter(|&(_, rule)| is_open(rule)).collect::<Vec<_>>().into_iter()
    }

    fn bind_last_operand(&mut self, alternative: &mut Alternative, inherited: Option<Level>) {
        let level = own_level(&self.draft.grammar, alternative).or(inherited);
        for (position, last) in self.open_positions(alternative) {
            let bound = match level {
                Some(level) if last == self.rule => self.operand(Bound::Level(level)),
                None if last == self.rule || !self.has_level[last] => continue,
                _ => self.copy(last, level),
            };
            alternative.rhs[position].symbol = self.draft.occurrence(bound).symbol;
        }
    }

    /// In `e "between" e "and" e`, where `and` is an operator too, the middle operand ends at it.
    fn bind_middle_operands(&mut self, alternative: &mut Alternative, infix: &[Alternative]) {
        for position in 1..alternative.rhs.len() {
            let next = alternative.rhs[position];
            let Some((token, level)) =
                next.terminal().zip(self.draft.grammar.level_of_symbol(&next))
            else {
                continue;
            };
            let rivals = infix.iter().filter(|it| self.draft.first(it).terminals.contains(token));
            let is_delimited = match (self.delimiting, rivals.count()) {
                (Delimiting::Always, rivals) => rivals > 0,
                // In `e < e < e` alone, the levels rule out that the middle operand starts another.
                (Delimiting::WhereYaccDoes, rivals) => {
                    let half = [next.symbol, Symbol::Rule(self.rule)];
                    let own = own_level(&self.draft.grammar, alternative);
                    rivals == 1
                        && alternative.symbols().eq([half, half].concat())
                        && own.is_some_and(|own| !shifts(own, Some(level)))
                }
            };
            if is_delimited && alternative.rhs[position - 1].rule() == Some(self.rule) {
                let operand = self.operand(Bound::Delimiter(token));
                alternative.rhs[position - 1].symbol = Symbol::Rule(operand);
            }
        }
    }

    /// `if e then e else e` must read its second operand as `if e then e` does, as yacc has one
    /// state for both.
    fn share_prefixes(&self, alternatives: &mut [Alternative]) {
        let operands: Set<_> = self.operands.values().copied().collect();
        let models = alternatives.to_vec();
        for model in &models {
            for (position, item) in model.rhs.iter().enumerate() {
                if !item.rule().is_some_and(|rule| operands.contains(&rule)) {
                    continue;
                }
                for other in alternatives.iter_mut().filter(|other| other.unless == model.unless) {
                    if other.rhs.get(position).and_then(Occurrence::rule) == Some(self.rule)
                        && other.rhs[..position] == model.rhs[..position]
                    {
                        other.rhs[position].symbol = item.symbol;
                    }
                }
            }
        }
    }

    fn level_name(&self, level: Option<Level>) -> String {
        let Some(level) = level else {
            return "?".to_owned();
        };
        let mut terminals = self.draft.grammar.terminals.iter();
        let named =
            terminals.find(|terminal| terminal.level.is_some_and(|its| its.rank == level.rank));
        named.map_or_else(|| level.rank.to_string(), |terminal| terminal.name.clone())
    }

    /// A new rule that leaves the same slot as `like`, and begins like it.
    fn version(&mut self, like: RuleId, suffix: &str) -> RuleId {
        let version = self.draft.add_rule(like, suffix);
        self.draft.slots[version] = self.draft.slots[like];
        self.draft.firsts.rules[version] = self.draft.firsts.rules[like].clone();
        version
    }

    fn operand(&mut self, bound: Bound) -> RuleId {
        if !self.operands.contains_key(&bound) {
            let suffix = match bound {
                Bound::Level(level) => format!("[{}]", self.level_name(Some(level))),
                Bound::Delimiter(token) => {
                    format!("[..{}]", self.draft.grammar.terminals[token].name)
                }
            };
            let operand = self.version(self.rule, &suffix);
            self.operands.insert(bound, operand);
        }
        self.operands[&bound]
    }

    fn copy(&mut self, rule: RuleId, level: Option<Level>) -> RuleId {
        if !self.copies.contains_key(&(rule, level)) {
            let copy = self.version(rule, ".operand");
            self.copies.insert((rule, level), copy);
            self.unfilled_copies.push((rule, level));
        }
        self.copies[&(rule, level)]
    }

    fn fill_copies(&mut self) {
        while let Some((rule, level)) = self.unfilled_copies.pop() {
            let mut alternatives = self.draft.alternatives[rule].clone();
            alternatives
                .iter_mut()
                .for_each(|alternative| self.bind_last_operand(alternative, level));
            self.share_prefixes(&mut alternatives);
            self.draft.alternatives[self.copies[&(rule, level)]] = alternatives;
        }
    }

    fn build(
        &mut self,
        operand_alternatives: Vec<Alternative>,
        mut levels: Map<Option<Level>, Operators>,
    ) {
        let span = self.draft.grammar.rules[self.rule].span;
        let operand = self.version(self.rule, ".operand");
        self.draft.alternatives[operand] = operand_alternatives;
        // The loops share a level's operators, so that their number does not multiply.
        let has_many_loops = self.operands.len() > MAX_LOOPS_WITH_OWN_OPERATORS;
        for (&level, operators) in levels
            .iter_mut()
            .filter(|(_, operators)| has_many_loops || operators.alternatives.len() > 1)
        {
            let shared =
                self.draft.add_rule(self.rule, &format!(".op[{}]", self.level_name(level)));
            let call = vec![Alternative::new(vec![self.draft.occurrence(shared)], span)];
            self.draft.alternatives[shared] = std::mem::replace(&mut operators.alternatives, call);
        }
        let bounded = self.operands.iter().map(|(&bound, &rule)| (Some(bound), rule));
        for (bound, version) in [(None, self.rule)].into_iter().chain(bounded) {
            let repeat = self.draft.add_rule(self.rule, "");
            self.draft.grammar.rules[repeat].name =
                format!("{}'", self.draft.grammar.rules[version].name);
            self.draft.grammar.rules[repeat].origin = Origin::OperatorLoop { from: self.rule };
            let again = self.draft.occurrence(repeat);
            let mut alternatives = Vec::new();
            let mut stop = Alternative::new(Vec::new(), span);
            for (&level, operators) in levels.iter() {
                let (resolution, barred) = match bound {
                    Some(Bound::Level(bound)) => (resolve(Some(bound), level), None),
                    Some(Bound::Delimiter(token)) => (None, Some(token)),
                    None => (None, None),
                };
                let barred = TerminalSet::from_iter(barred).intersection(&operators.tokens);
                if matches!(resolution, Some(Resolution::Shift | Resolution::Error)) {
                    stop.unless.insert_all(&operators.tokens);
                }
                if matches!(resolution, Some(Resolution::Shift) | None)
                    && (barred.is_empty() || barred != operators.tokens)
                {
                    alternatives.extend(operators.alternatives.iter().map(|operator| {
                        let mut repeated =
                            operator.with_rhs([&operator.rhs[..], &[again]].concat());
                        repeated.unless.insert_all(&barred);
                        repeated
                    }));
                }
            }
            let mut items = vec![self.draft.occurrence(operand)];
            items.extend((!alternatives.is_empty() || !stop.unless.is_empty()).then_some(again));
            alternatives.push(stop);
            self.draft.firsts.rules[repeat].empty_unless = Some(TerminalSet::new());
            self.draft.alternatives[repeat] = alternatives;
            self.draft.alternatives[version] = vec![Alternative::new(items, span)];
        }
    }
}
