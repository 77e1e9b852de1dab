//! Turning precedence declarations into one rule for each level.
//!
//! What an operand may be depends on its [`Context`]: the operator that waits on its left, and the
//! one that follows. Each context is a rule, and those with equal alternatives merge. Ordinary
//! tables come out as the textbook's ladder; a loose prefix operator, as in `a + not b`, needs more.

use std::collections::{BTreeSet, HashMap};

use super::draft::{Alternative, Declarations, Draft, TooLarge, use_of};
use super::useless;
use ll1gen_grammar::analysis::reachable;
use ll1gen_grammar::{Associativity, Level, Occurrence, RuleId};

/// How deep rules of single tokens may nest and still count as an operator.
const OPERATOR_DEPTH: usize = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Context {
    waiting: Option<Level>,
    following: Option<Level>,
}

/// An alternative, seen as an operator.
struct Operator {
    /// All but the operands at its ends.
    middle: Vec<Occurrence>,
    /// If it starts with an operand: the level of the token after that.
    left: Option<Option<Level>>,
    /// If it ends with an operand: the level of the whole alternative.
    right: Option<Option<Level>>,
}

/// An operator that fits a context, with the contexts of its operands, by number.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Use {
    operator: usize,
    left: Option<usize>,
    right: Option<usize>,
}

/// The rules in which the declarations may decide something.
pub(super) fn governed_rules(draft: &Draft) -> Vec<RuleId> {
    let has_level = |alternative: &Alternative| {
        let mut items = alternative.items.iter();
        alternative.level.is_some() || items.any(|item| level_of(draft, item).is_some())
    };
    let mut rules = draft.order();
    rules.retain(|&rule| draft.alternatives(rule).iter().any(has_level) || has_ladder(draft, rule));
    rules
}

pub(super) fn remove(draft: &mut Draft) -> Result<(), TooLarge> {
    let was_reached = reachable(&draft.grammar());
    let mut rules = draft.order();
    rules.retain(|&rule| has_ladder(draft, rule));
    for &rule in &rules {
        build_ladder(draft, rule)?;
    }
    draft.declarations = Declarations::Spent;
    // Rules of operator tokens have been written out.
    if !rules.is_empty() && was_reached.iter().all(|&reached| reached) {
        useless::remove_unreachable(draft);
    }
    Ok(())
}

/// Reads each operator rule as a flat run of operands and operators, if that keeps its language.
/// Returns whether there was any.
pub(super) fn flatten(draft: &mut Draft) -> bool {
    let mut rules = draft.order();
    rules.retain(|&rule| has_ladder(draft, rule));
    for &rule in &rules {
        let operators = operators(draft, rule);
        let mut levels = operators.iter().filter_map(|op| op.left.flatten());
        if levels.any(|level| {
            level.associativity == Associativity::None
                && operators.iter().any(|op| op.right == Some(Some(level)))
        }) {
            return false;
        }
        let tail = draft.add_primed(rule);
        let (mut starts, mut continuations) = (Vec::new(), Vec::new());
        for operator in operators {
            let next = if operator.right.is_some() { rule } else { tail };
            let alternative = Alternative::of(&[&operator.middle, &[use_of(next)]]);
            match operator.left {
                Some(_) => continuations.push(alternative),
                None => starts.push(alternative),
            }
        }
        continuations.push(Alternative::default());
        let reason = format!(
            "One rule for each level of {} is not LL(1): read its operands and operators in a row.",
            draft.name(rule)
        );
        draft.step(reason, [(rule, starts), (tail, continuations)]);
    }
    draft.declarations = Declarations::Spent;
    !rules.is_empty()
}

fn level_of(draft: &Draft, item: &Occurrence) -> Option<Level> {
    draft.written.terminals[item.terminal()?].level
}

fn has_ladder(draft: &Draft, rule: RuleId) -> bool {
    let operators = operators(draft, rule);
    operators.iter().any(|op| op.left.flatten().is_some())
        && operators.iter().any(|op| op.right.flatten().is_some())
}

/// The tokens that `item` stands for, if it is always one token.
fn single_tokens(draft: &Draft, item: Occurrence, depth: usize) -> Option<Vec<Occurrence>> {
    let Some(rule) = item.rule() else {
        return Some(vec![item]);
    };
    let mut tokens = Vec::new();
    for alternative in draft.alternatives(rule) {
        let [only] = alternative.items[..] else {
            return None;
        };
        for token in single_tokens(draft, only, depth.checked_sub(1)?)? {
            if !tokens.contains(&token) {
                tokens.push(token);
            }
        }
    }
    Some(tokens)
}

fn operators(draft: &Draft, rule: RuleId) -> Vec<Operator> {
    let is_operand = |item: Option<&Occurrence>| item.and_then(Occurrence::rule) == Some(rule);
    let is_open = |a: &Alternative| is_operand(a.items.first()) || is_operand(a.items.last());
    // In `E -> Sum` with `Sum -> E + E`, the operator is E's.
    let alternatives = draft.alternatives(rule).iter().flat_map(|alternative| {
        let inner = alternative.unit().map(|unit| draft.alternatives(unit));
        let inner = inner.filter(|inner| inner.iter().any(is_open));
        inner.unwrap_or(std::slice::from_ref(alternative))
    });
    let mut operators = Vec::new();
    for alternative in alternatives.filter(|a| a.unit() != Some(rule)) {
        let items = &alternative.items;
        let (left, right) = (is_operand(items.first()), is_operand(items.last()));
        let middle = &items[usize::from(left)..items.len() - usize::from(right)];
        let tokens = (middle.first())
            .filter(|_| left || right)
            .and_then(|&sign| single_tokens(draft, sign, OPERATOR_DEPTH))
            .filter(|tokens| tokens.iter().any(|token| level_of(draft, token).is_some()));
        let middles = match tokens {
            Some(tokens) => {
                (tokens.iter()).map(|&token| [&[token], &middle[1..]].concat()).collect()
            }
            None => vec![middle.to_vec()],
        };
        operators.extend(middles.into_iter().map(|middle| {
            let sign = middle.first().and_then(|sign| level_of(draft, sign));
            let last = middle.iter().rev().find_map(|item| level_of(draft, item));
            Operator {
                left: left.then_some(sign.or(alternative.level)),
                right: right.then_some(alternative.level.or(last)),
                middle,
            }
        }));
    }
    operators
}

/// Whether `winner` gets an operand that `other` also wants; `tie` is the side that it stands on.
fn wins(winner: Option<Level>, other: Option<Level>, tie: Associativity) -> bool {
    // An operator with no level stays as ambiguous as it was.
    winner.zip(other).is_none_or(|(winner, other)| {
        winner.rank > other.rank || (winner.rank == other.rank && winner.associativity == tie)
    })
}

/// What each context allows. The first is the context of a whole expression.
fn contexts(draft: &mut Draft, operators: &[Operator]) -> Result<Vec<Vec<Use>>, TooLarge> {
    let mut contexts = vec![Context::default()];
    let mut numbers = HashMap::from([(Context::default(), 0)]);
    let mut uses = Vec::new();
    while let Some(&Context { waiting, following }) = contexts.get(uses.len()) {
        draft.reserve(1)?;
        let mut number = |waiting, following| {
            let context = Context { waiting, following };
            *numbers.entry(context).or_insert_with(|| {
                contexts.push(context);
                contexts.len() - 1
            })
        };
        let fitting = operators.iter().enumerate().filter(|(_, op)| {
            wins(op.left.flatten(), waiting, Associativity::Right)
                && wins(op.right.flatten(), following, Associativity::Left)
        });
        let fitting = fitting.map(|(operator, op)| Use {
            operator,
            left: op.left.map(|sign| number(waiting, sign)),
            right: op.right.map(|level| number(level, following)),
        });
        uses.push(fitting.collect());
    }
    Ok(uses)
}

/// Merges the contexts that allow the same, by refining one class until nothing splits.
fn merge(contexts: &[Vec<Use>]) -> Vec<BTreeSet<Use>> {
    let mut class_of = vec![0; contexts.len()];
    let mut count = 0;
    loop {
        let mut classes = Vec::new();
        let mut numbers = HashMap::new();
        let refined = contexts.iter().map(|uses| {
            let uses = uses.iter().map(|usage| Use {
                left: usage.left.map(|context| class_of[context]),
                right: usage.right.map(|context| class_of[context]),
                ..*usage
            });
            *numbers.entry(BTreeSet::from_iter(uses)).or_insert_with_key(|uses| {
                classes.push(uses.clone());
                classes.len() - 1
            })
        });
        class_of = refined.collect();
        if std::mem::replace(&mut count, classes.len()) == classes.len() {
            return classes;
        }
    }
}

fn build_ladder(draft: &mut Draft, rule: RuleId) -> Result<(), TooLarge> {
    let operators = operators(draft, rule);
    let classes = merge(&contexts(draft, &operators)?);
    let mut loosest_first = Vec::from_iter(0..classes.len());
    loosest_first.sort_by_key(|&class| std::cmp::Reverse(classes[class].len()));
    let mut rules = vec![rule; classes.len()];
    for &class in &loosest_first[1..] {
        let name = draft.names.numbered(&draft.rules[rule].name);
        rules[class] = draft.add_rule(name, rule);
    }
    let operand = |class: Option<usize>| Vec::from_iter(class.map(|class| use_of(rules[class])));
    let mut ladder = Vec::new();
    for (position, &class) in loosest_first.iter().enumerate() {
        let mut tighter = loosest_first[position + 1..].iter().copied();
        let below = tighter.find(|&other| classes[other].is_subset(&classes[class]));
        let own = (classes[class].iter())
            .filter(|usage| below.is_none_or(|below| !classes[below].contains(usage)));
        let own = own.map(|usage| {
            let middle = &operators[usage.operator].middle;
            Alternative::of(&[&operand(usage.left), middle, &operand(usage.right)])
        });
        let step_down = below.map(|_| Alternative::of(&[&operand(below)]));
        let alternatives: Vec<_> = own.chain(step_down).collect();
        draft.reserve(alternatives.iter().map(Alternative::size).sum())?;
        ladder.push((rules[class], alternatives));
    }
    let is_hollow = ladder.iter().any(|(_, rung)| rung.is_empty());
    let reason = format!(
        "Give each precedence level of {} its own rule, loosest first. An operator repeats on the side that it groups to.",
        draft.name(rule)
    );
    draft.step(reason, ladder);
    if is_hollow {
        useless::remove_unproductive(draft);
    }
    Ok(())
}
