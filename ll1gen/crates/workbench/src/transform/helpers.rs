//! Groups and repetitions, in as few rules as one would write by hand.
//!
//! A helper with one short alternative is written out where it is used, so `a (b c)` is `a b c`
//! again.

use super::worksheet::{SheetRule, use_of};
use ll1gen_grammar::{Grammar, IdVec, Occurrence, Origin, RuleId};

/// Only so short a helper is written out, which bounds the growth.
const LONGEST_INLINED: usize = 12;

pub(super) fn tidy(written: &Grammar, rules: &mut IdVec<RuleId, SheetRule>) {
    let is_helper = |rule: &RuleId| matches!(written.rules[*rule].origin, Origin::Helper { .. });
    // What stands in place of each helper that has gone.
    let mut replacements: IdVec<RuleId, Option<Vec<Occurrence>>> = IdVec::filled(None, rules.len());
    for rule in written.rules.ids().filter(is_helper) {
        write_out(&mut rules[rule], &replacements);
        if let [only] = &rules[rule].alternatives[..]
            && only.rhs.len() <= LONGEST_INLINED
            && only.rules().all(|inner| inner != rule)
        {
            replacements[rule] = Some(only.rhs.clone());
        }
    }
    for rule in rules.iter_mut() {
        write_out(rule, &replacements);
    }
    // `x*` is now `x x+' | ε`, as is `x+'`.
    for rule in written.rules.ids().filter(is_helper) {
        let last = (rules[rule].alternatives.first()).and_then(|a| a.rhs.last()?.rule());
        if let Some(more) = last.filter(|more| is_helper(more) && *more != rule)
            && replacements[more].is_none()
            && rules[more].alternatives == rules[rule].alternatives
        {
            replacements[more] = Some(vec![use_of(rule)]);
        }
    }
    for (id, rule) in written.rules.ids().zip(rules.iter_mut()) {
        match replacements[id] {
            Some(_) => rule.alternatives.clear(),
            None => write_out(rule, &replacements),
        }
    }
}

fn write_out(rule: &mut SheetRule, replacements: &IdVec<RuleId, Option<Vec<Occurrence>>>) {
    for alternative in &mut rule.alternatives {
        let mut pending = std::mem::take(&mut alternative.rhs);
        pending.reverse();
        while let Some(occurrence) = pending.pop() {
            match occurrence.rule().and_then(|rule| replacements[rule].as_ref()) {
                Some(rhs) => pending.extend(rhs.iter().rev()),
                None => alternative.rhs.push(occurrence),
            }
        }
    }
}
