//! Changes of form that remove the conflicts which the user's shorthand causes.
//!
//! | Shorthand | Its conflict | The change |
//! | --- | --- | --- |
//! | `a? b \| a c` | Whether `a` is an `a?` | The helper is written out |
//! | `e op e`, with `op = "+" \| "*"` | The alternative has no level | `op` is split by level |
//! | `e "between" e "and" e` | `and` is an operator too | The middle operand ends at it |
//! | `a a+ x \| a+ y` | Where the list starts | The list recurs on the right |

use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Grammar, Level, Marker, Meaning, Occurrence, Origin, Production, ProductionId, Reduction, Rule,
    RuleId, Symbol, TerminalId,
};

use super::{Action, Conflict, Decisive, Item, States};
use crate::inline::write_out;

/// How deep rules of operators may nest.
const MAX_NESTING: usize = 8;

#[derive(Clone)]
pub(super) struct Form {
    /// With left-recursive lists, and with its markers in place.
    pub grammar: Grammar,
    /// A rule and a token: a middle operand of that rule ends at that token.
    pub delimiters: Set<(RuleId, TerminalId)>,
    pub is_beyond_yacc: bool,
    pub decisive: Decisive,
}

impl Form {
    /// `p -> x @First p'` and `p' -> x @Next p' | ε` become `p -> x @First | p x @Next`.
    pub fn new(written: &Grammar) -> Self {
        let productions = written.productions.iter().filter_map(|production| {
            let mut production = production.clone();
            if written.tests.contains_key(&production.lhs) {
                return Some(production);
            }
            let reduction =
                written.reduction_of(production.rhs.iter().rev().find_map(Occurrence::marker)?);
            if matches!(reduction.meaning, Meaning::FirstItem | Meaning::NextItem) {
                production.rhs.pop();
            }
            if production.lhs != reduction.rule {
                production.lhs = reduction.rule;
                production
                    .rhs
                    .insert(0, Occurrence::new(Symbol::Rule(reduction.rule), production.span));
            }
            Some(production)
        });
        Self {
            grammar: written.with_productions(productions),
            delimiters: Set::new(),
            is_beyond_yacc: false,
            decisive: Decisive::new(),
        }
    }

    /// The form after the first three changes, if any applies to the conflicts of its `states`.
    pub fn written_out(&self, states: &States) -> Option<Self> {
        let (bnf, grammar) = (&states.bnf, &self.grammar);
        states.conflicts.first()?;
        let is_group = |rule: RuleId| {
            matches!(grammar.rules[rule].origin, Origin::Helper { .. })
                && !bnf.is_list(rule)
                && !bnf.greedy.contains_key(&rule)
                && !bnf.is_sought(rule)
        };
        let (mut groups, mut operators, mut form) = (Set::new(), Set::new(), self.clone());
        for conflict in &states.conflicts {
            // A name's soft keywords are many, so they are written out only against each other.
            let are_all_names =
                reductions(conflict).filter(|&it| bnf.is_soft_name(bnf.lhs(it))).count()
                    == conflict.actions.len();
            for complete in reductions(conflict).filter(|&it| !bnf.is_call(it)) {
                let (lhs, symbols) = (bnf.lhs(complete), bnf.symbols(complete));
                if is_group(lhs) {
                    groups.extend((are_all_names || !bnf.is_soft_name(lhs)).then_some(lhs));
                } else if conflict.actions[0] == Action::Shift
                    && grammar.level_of(bnf.grammar.productions[complete].level, symbols).is_none()
                {
                    let rules = symbols.iter().filter_map(Occurrence::rule);
                    groups.extend(rules.filter(|&it| {
                        is_group(it) && !bnf.is_soft_name(it) && self.has_levels(it)
                    }));
                    let operator = symbols.iter().rev().skip(1).filter_map(Occurrence::rule);
                    operators.extend(operator.filter(|&it| {
                        !is_group(it) && self.is_operator(it, 0) && self.has_levels(it)
                    }));
                }
            }
            form.delimiters.extend(delimiter(states, conflict));
        }
        if !groups.is_empty() {
            return Some(Self { grammar: write_out(grammar, &groups).ok()?, ..self.clone() });
        }
        operators.iter().for_each(|&rule| form.split(rule));
        let has_changed =
            form.delimiters != self.delimiters || form.grammar.rules.len() > grammar.rules.len();
        has_changed.then_some(Self { is_beyond_yacc: true, ..form })
    }

    /// Whether a token with a level stands in the rule, or in a rule of operators within it.
    fn has_levels(&self, rule: RuleId) -> bool {
        self.grammar.productions_of(rule).flat_map(|it| &it.rhs).any(|it| {
            self.grammar.level_of_symbol(it).is_some()
                || it
                    .rule()
                    .is_some_and(|inner| self.is_operator(inner, 0) && self.has_levels(inner))
        })
    }

    /// Whether each production is a few tokens, or another such rule.
    fn is_operator(&self, rule: RuleId, nesting: usize) -> bool {
        let is_fit = |production: &Production| match production.rules().next() {
            None => production.symbols().next().is_some(),
            Some(inner) => {
                production.symbols().count() == 1 && self.is_operator(inner, nesting + 1)
            }
        };
        nesting < MAX_NESTING && self.grammar.productions_of(rule).all(is_fit)
    }

    /// One rule for each level among the operators of `rule`, each with just those.
    fn parts(&mut self, rule: RuleId) -> Map<Option<Level>, RuleId> {
        let mut parts = Map::new();
        for production in Vec::from_iter(self.grammar.productions_of(rule).cloned()) {
            let own = self.grammar.level_of(production.level, &production.rhs);
            let copies = match production.rhs.iter().position(|it| it.rule().is_some()) {
                None => vec![(own, production)],
                Some(at) => self.with_each_part(&production, at),
            };
            for (level, copy) in copies {
                let lhs = *parts.get_or(level, || add_version(&mut self.grammar, rule));
                self.grammar.add_production(Production { lhs, ..copy });
            }
        }
        parts
    }

    fn with_each_part(
        &mut self,
        production: &Production,
        at: usize,
    ) -> Vec<(Option<Level>, Production)> {
        let parts = production.rhs[at].rule().map(|it| self.parts(it)).unwrap_or_default();
        parts.into_iter().map(|(level, part)| (level, with_rule_at(production, at, part))).collect()
    }

    /// Every alternative that has the operator first, or after its left operand, gets a copy for
    /// each level. Others would compete with those for the operator's tokens.
    fn split(&mut self, operator: RuleId) {
        let parts = self.parts(operator);
        let grammar = &self.grammar;
        let productions = grammar.productions.iter().flat_map(|production| {
            let first_two =
                production.rhs.iter().enumerate().filter(|it| !it.1.is_marker()).take(2);
            let Some((at, _)) = first_two.clone().find(|it| it.1.rule() == Some(operator)) else {
                return vec![production.clone()];
            };
            let own = grammar.level_of(production.level, &production.rhs);
            let copy = |(&level, &part)| Production {
                level: own.or(level),
                ..with_rule_at(production, at, part)
            };
            parts.iter().map(copy).collect()
        });
        self.grammar = grammar.with_productions(productions);
    }

    /// The form in which the lists that conflict are `p -> r @Reversed` and
    /// `r -> x @First | x r @Previous`, if there are any. No group has been written out in this one.
    pub fn with_lists_turned(&self, states: &States) -> Option<Self> {
        let lists = states.conflicts.iter().flat_map(reductions).map(|it| states.bnf.lhs(it));
        let is_left_recursive = |&rule: &RuleId| {
            self.grammar.productions_of(rule).any(|it| it.rhs[0].rule() == Some(rule))
        };
        let lists: Set<_> = lists
            .filter(|&it| {
                states.bnf.is_list(it)
                    && matches!(states.bnf.grammar.rules[it].origin, Origin::Helper { .. })
            })
            .filter(is_left_recursive)
            .collect();
        lists.first()?;
        let mut grammar = self.grammar.with_productions(
            self.grammar.productions.iter().filter(|it| !lists.contains(&it.lhs)).cloned(),
        );
        for &list in lists.iter() {
            let (span, turned) = (grammar.rules[list].span, add_version(&mut grammar, list));
            let again = Occurrence::new(Symbol::Rule(turned), span);
            let (next, first): (Vec<_>, Vec<_>) =
                self.grammar.productions_of(list).partition(|it| it.rhs[0].rule() == Some(list));
            let model = self.grammar.reduction_of(next[0].rhs.last()?.marker()?);
            let mut marker = |operands, meaning| {
                let reduction =
                    grammar.reductions.push(Reduction { operands, meaning, ..model.clone() });
                Occurrence::new(
                    Symbol::Reduce(grammar.markers.push(Marker { reduction, past: Vec::new() })),
                    span,
                )
            };
            let previous =
                marker(model.operands.iter().rev().cloned().collect(), Meaning::PreviousItem);
            let reversed = marker(model.operands[..1].to_vec(), Meaning::Reversed);
            // What stands between the list and the first form of its item is the separator.
            let separators = next
                .iter()
                .step_by(first.len())
                .map(|it| &it.rhs[1..it.rhs.len() - first[0].rhs.len()]);
            for item in &first {
                grammar.add_production(Production { lhs: turned, ..(*item).clone() });
                for separator in separators.clone() {
                    let rhs =
                        [&item.rhs[..item.rhs.len() - 1], separator, &[again, previous]].concat();
                    grammar.add_production(Production::new(turned, rhs, span));
                }
            }
            grammar.add_production(Production::new(list, vec![again, reversed], span));
        }
        Some(Self {
            grammar,
            delimiters: Set::new(),
            is_beyond_yacc: true,
            decisive: self.decisive.clone(),
        })
    }
}

pub(super) fn reductions(conflict: &Conflict) -> impl Iterator<Item = ProductionId> + '_ {
    conflict.actions.iter().filter_map(|action| match *action {
        Action::Reduce(production) => Some(production),
        _ => None,
    })
}

/// In `e between e and e •` beside `e and e •`, the rule `e` and the token `and`.
fn delimiter(states: &States, conflict: &Conflict) -> Option<(RuleId, TerminalId)> {
    let (bnf, kernel) = (&states.bnf, &states.states[conflict.state].kernel);
    let ends_middle_operand = |inner: &Item, outer: &Item| {
        let (lhs, symbols) = (bnf.lhs(outer.production), bnf.symbols(outer.production));
        let at =
            usize::from(outer.dot.checked_sub(inner.dot).filter(|&at| at >= 2 && inner.dot >= 2)?);
        let token =
            symbols[at + 1].terminal().filter(|&it| bnf.grammar.terminals[it].level.is_some())?;
        let is_operand = |at: usize| symbols[at].rule() == Some(lhs);
        (is_operand(0) && is_operand(at) && bnf.lhs(inner.production) == lhs)
            .then_some((lhs, token))
    };
    let mut pairs = kernel.iter().flat_map(|inner| kernel.iter().map(move |outer| (inner, outer)));
    pairs.find_map(|(inner, outer)| ends_middle_operand(inner, outer))
}

fn with_rule_at(production: &Production, at: usize, rule: RuleId) -> Production {
    let mut copy = production.clone();
    copy.rhs[at].symbol = Symbol::Rule(rule);
    copy
}

/// A rule with no productions yet, which leaves the same slot as `from`.
fn add_version(grammar: &mut Grammar, from: RuleId) -> RuleId {
    let from = match grammar.rules[from].origin {
        Origin::Rewritten { from } => from,
        _ => from,
    };
    let name = format!("{}.{}", grammar.rules[from].name, grammar.rules.len());
    grammar.rules.push(Rule::new(name, Origin::Rewritten { from }, grammar.rules[from].span))
}
