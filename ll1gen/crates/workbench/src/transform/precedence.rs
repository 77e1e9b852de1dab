//! Turning precedence declarations into one rule for each level.
//!
//! What an operand may be depends on its [`Context`]: the operator that waits on its left, and the
//! one that follows. Each context is a rule, and those with equal alternatives merge. Ordinary
//! tables come out as the textbook's ladder; a loose prefix operator, as in `a + not b`, needs
//! more.
//!
//! No level applies to a middle operand: that of `E ? E : E` is a whole `E`. But if `:` is an
//! operator too, the operand ends at the first `:` that no operand inside it takes, as in a
//! generated parser.

use std::collections::{BTreeSet, HashMap};

use super::useless;
use super::worksheet::{Alternative, Declarations, TooLarge, Worksheet, use_of};
use ll1gen_grammar::analysis::reachable;
use ll1gen_grammar::{Associativity, Level, Occurrence, Resolution, RuleId, TerminalId, resolve};

/// How deep rules of single tokens may nest and still count as an operator.
const OPERATOR_DEPTH: usize = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Context {
    waiting: Option<Level>,
    following: Option<Level>,
    /// The token that ends a middle operand, and so is no operator here.
    delimiter: Option<TerminalId>,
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

impl Operator {
    /// The token after its left operand.
    fn sign(&self) -> Option<TerminalId> {
        self.left.and(self.middle.first())?.terminal()
    }
}

/// An operator that fits a context, with the contexts of its operands, by number.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Use {
    operator: usize,
    /// Each after its position in the alternative.
    operands: Vec<(usize, usize)>,
}

/// The rules in which the declarations may decide something.
pub(super) fn governed_rules(sheet: &Worksheet) -> Vec<RuleId> {
    let has_level = |it: &Alternative| sheet.written.level_of(it.level, &it.rhs).is_some();
    let mut rules = sheet.order();
    rules.retain(|&rule| sheet.alternatives(rule).iter().any(has_level) || has_ladder(sheet, rule));
    rules
}

pub(super) fn remove(sheet: &mut Worksheet) -> Result<(), TooLarge> {
    let was_reached = reachable(&sheet.grammar());
    let mut rules = sheet.order();
    rules.retain(|&rule| has_ladder(sheet, rule));
    for &rule in &rules {
        build_ladder(sheet, rule)?;
    }
    sheet.declarations = Declarations::Spent;
    // Rules of operator tokens have been written out.
    if !rules.is_empty() && was_reached.iter().all(|&reached| reached) {
        useless::remove_unreachable(sheet);
    }
    Ok(())
}

/// Reads each operator rule as a flat run of operands and operators, if that keeps its language.
/// Returns whether there was any.
pub(super) fn flatten(sheet: &mut Worksheet) -> bool {
    let mut rules = sheet.order();
    rules.retain(|&rule| has_ladder(sheet, rule));
    for &rule in &rules {
        let operators = operators(sheet, rule);
        let mut levels = operators.iter().filter_map(|op| op.left.flatten());
        if levels.any(|level| {
            level.associativity == Associativity::None
                && operators.iter().any(|op| op.right == Some(Some(level)))
        }) {
            return false;
        }
        let tail = sheet.add_primed(rule);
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
            sheet.name(rule)
        );
        sheet.revise(reason, [(rule, starts), (tail, continuations)]);
    }
    sheet.declarations = Declarations::Spent;
    !rules.is_empty()
}

fn has_ladder(sheet: &Worksheet, rule: RuleId) -> bool {
    let operators = operators(sheet, rule);
    operators.iter().any(|op| op.left.flatten().is_some())
        && operators.iter().any(|op| op.right.flatten().is_some())
}

/// The tokens that `occurrence` stands for, if it is always one token.
fn single_tokens(
    sheet: &Worksheet,
    occurrence: Occurrence,
    depth: usize,
) -> Option<Vec<Occurrence>> {
    let Some(rule) = occurrence.rule() else {
        return Some(vec![occurrence]);
    };
    let mut tokens = Vec::new();
    for alternative in sheet.alternatives(rule) {
        let [only] = alternative.rhs[..] else {
            return None;
        };
        for token in single_tokens(sheet, only, depth.checked_sub(1)?)? {
            if !tokens.contains(&token) {
                tokens.push(token);
            }
        }
    }
    Some(tokens)
}

fn operators(sheet: &Worksheet, rule: RuleId) -> Vec<Operator> {
    let is_operand =
        |occurrence: Option<&Occurrence>| occurrence.and_then(Occurrence::rule) == Some(rule);
    let is_open = |a: &Alternative| is_operand(a.rhs.first()) || is_operand(a.rhs.last());
    // In `E -> Sum` with `Sum -> E + E`, the operator is E's.
    let alternatives = sheet.alternatives(rule).iter().flat_map(|alternative| {
        let inner = alternative.unit().map(|unit| sheet.alternatives(unit));
        let inner = inner.filter(|inner| inner.iter().any(is_open));
        inner.unwrap_or(std::slice::from_ref(alternative))
    });
    let mut operators = Vec::new();
    for alternative in alternatives.filter(|a| a.unit() != Some(rule)) {
        let rhs = &alternative.rhs;
        let (left, right) = (is_operand(rhs.first()), is_operand(rhs.last()));
        let middle = &rhs[usize::from(left)..rhs.len() - usize::from(right)];
        let tokens = (middle.first())
            .filter(|_| left || right)
            .and_then(|&sign| single_tokens(sheet, sign, OPERATOR_DEPTH))
            .filter(|tokens| {
                tokens.iter().any(|token| sheet.written.level_of_symbol(token).is_some())
            });
        let middles = match tokens {
            Some(tokens) => {
                (tokens.iter()).map(|&token| [&[token], &middle[1..]].concat()).collect()
            }
            None => vec![middle.to_vec()],
        };
        operators.extend(middles.into_iter().map(|middle| {
            let sign = middle.first().and_then(|sign| sheet.written.level_of_symbol(sign));
            Operator {
                left: left.then_some(sign.or(alternative.level)),
                right: right.then_some(sheet.written.level_of(alternative.level, &middle)),
                middle,
            }
        }));
    }
    operators
}

/// What each context allows. The first is the context of a whole expression.
fn contexts(
    sheet: &mut Worksheet,
    rule: RuleId,
    operators: &[Operator],
) -> Result<Vec<Vec<Use>>, TooLarge> {
    let mut contexts = vec![Context::default()];
    let mut numbers = HashMap::from([(Context::default(), 0)]);
    let mut uses = Vec::new();
    let signs: BTreeSet<_> = operators.iter().filter_map(Operator::sign).collect();
    while let Some(&Context { waiting, following, delimiter }) = contexts.get(uses.len()) {
        sheet.reserve(1)?;
        let mut number = |waiting, following, delimiter| {
            let context = Context { waiting, following, delimiter };
            *numbers.entry(context).or_insert_with(|| {
                contexts.push(context);
                contexts.len() - 1
            })
        };
        // An operator with no level stays as ambiguous as it was.
        let fitting = operators.iter().enumerate().filter(|(_, op)| {
            matches!(resolve(waiting, op.left.flatten()), None | Some(Resolution::Shift))
                && matches!(resolve(op.right.flatten(), following), None | Some(Resolution::Reduce))
                && (delimiter.is_none() || op.sign() != delimiter)
        });
        let fitting = fitting.map(|(operator, op)| {
            let mut operands =
                Vec::from_iter(op.left.map(|it| (0, number(waiting, it, delimiter))));
            let end = operands.len() + op.middle.len();
            for (position, pair) in (1..).zip(op.middle.windows(2)).filter(|_| op.left.is_some()) {
                let (next, level) = (pair[1].terminal(), sheet.written.level_of_symbol(&pair[1]));
                if pair[0].rule() == Some(rule)
                    && level.and(next).is_some_and(|it| signs.contains(&it))
                {
                    operands.push((position, number(None, level, next)));
                }
            }
            operands.extend(op.right.map(|level| (end, number(level, following, None))));
            Use { operator, operands }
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
                operator: usage.operator,
                operands: usage.operands.iter().map(|&(at, it)| (at, class_of[it])).collect(),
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

fn build_ladder(sheet: &mut Worksheet, rule: RuleId) -> Result<(), TooLarge> {
    let operators = operators(sheet, rule);
    let classes = merge(&contexts(sheet, rule, &operators)?);
    let mut loosest_first = Vec::from_iter(0..classes.len());
    loosest_first.sort_by_key(|&class| std::cmp::Reverse(classes[class].len()));
    let mut rules = vec![rule; classes.len()];
    for &class in &loosest_first[1..] {
        let name = sheet.names.numbered(&sheet.rules[rule].name);
        rules[class] = sheet.add_rule(name, rule);
    }
    let mut ladder = Vec::new();
    for (position, &class) in loosest_first.iter().enumerate() {
        let mut tighter = loosest_first[position + 1..].iter().copied();
        let below = tighter.find(|&other| classes[other].is_subset(&classes[class]));
        let own = (classes[class].iter())
            .filter(|usage| below.is_none_or(|below| !classes[below].contains(usage)));
        let own = own.map(|usage| {
            let Operator { middle, left, right } = &operators[usage.operator];
            let [left, right] = [left, right].map(|end| end.map(|_| use_of(rule)));
            let mut alternative = Alternative::of(&[left.as_slice(), middle, right.as_slice()]);
            for &(position, class) in &usage.operands {
                alternative.rhs[position] = use_of(rules[class]);
            }
            alternative
        });
        let step_down = below.map(|class| Alternative::of(&[&[use_of(rules[class])]]));
        let alternatives: Vec<_> = own.chain(step_down).collect();
        sheet.reserve(alternatives.iter().map(Alternative::size).sum())?;
        ladder.push((rules[class], alternatives));
    }
    let is_hollow = ladder.iter().any(|(_, rung)| rung.is_empty());
    let reason = format!(
        "Give each precedence level of {} its own rule, loosest first. An operator repeats on the side that it groups to.",
        sheet.name(rule)
    );
    sheet.revise(reason, ladder);
    if is_hollow {
        useless::remove_unproductive(sheet);
    }
    Ok(())
}
