//! Levels from the order of a left-recursive rule's alternatives: the earlier binds tighter.
//!
//! A token has one level in all, that of the first alternative in which it follows the left operand. Any
//! alternative that is not just `e op e` with its own operators gets a level by `%prec`.

use std::collections::{HashMap, HashSet};

use super::lexer::Lexer;
use crate::draft::{Draft, Rule};
use crate::expr::Expr;
use crate::print::symbol;
use crate::prune::least_set;

pub const RIGHT: &str = "%right";

struct Firsts<'a> {
    rules: HashMap<&'a str, &'a Rule>,
    empty: HashSet<&'a str>,
}

impl<'a> Firsts<'a> {
    fn add(&self, parts: &'a [Expr], seen: &mut HashSet<&'a str>, tokens: &mut Vec<&'a Expr>) {
        for part in parts {
            match part {
                Expr::Name(name, _) if self.rules.contains_key(&**name) => {
                    if seen.insert(name) {
                        self.rules[&**name]
                            .exprs()
                            .for_each(|it| self.add(it.parts(), seen, tokens));
                    }
                }
                Expr::Name(..) | Expr::Literal(..) => tokens.push(part),
                Expr::Sequence(parts) => self.add(parts, seen, tokens),
                _ => part
                    .children()
                    .iter()
                    .for_each(|it| self.add(std::slice::from_ref(it), seen, tokens)),
            }
            if !part.can_be_empty(&|it| self.empty.contains(it)) {
                break;
            }
        }
    }
}

/// Returns the lines, loosest first.
pub fn levels(rules: &mut [Rule], lexer: &Lexer, draft: &mut Draft) -> Vec<String> {
    let written = rules.to_vec();
    let empty = least_set(&Vec::from_iter(&written), |rule, empty| {
        rule.exprs().any(|it| it.can_be_empty(&|it| empty.contains(it)))
    });
    let firsts = Firsts { rules: written.iter().map(|it| (&*it.name, it)).collect(), empty };
    let (mut lines, mut placed) = (Vec::new(), HashSet::new());
    for (rule, own) in written.iter().zip(rules) {
        let is_self = |part: Option<&Expr>| matches!(part.map(Expr::unbound), Some(Expr::Name(name, _)) if *name == rule.name);
        let needs_levels = rule.exprs().any(|it| is_self(it.parts().first()))
            && rule.exprs().any(|it| is_self(it.parts().last()));
        let mut own_lines = Vec::new();
        for (index, (alternative, own)) in
            rule.alternatives.iter().zip(&mut own.alternatives).enumerate()
        {
            let (parts, directive) =
                (alternative.expr.parts(), own.level.take().unwrap_or("%left".to_owned()));
            let (starts, ends) = (is_self(parts.first()), is_self(parts.last()));
            if !needs_levels || !(starts || ends) || parts.len() < 2 {
                continue;
            }
            let mut operators = Vec::new();
            firsts.add(if starts { &parts[1..] } else { &[] }, &mut HashSet::new(), &mut operators);
            let count = operators.len();
            operators.retain(|it| placed.insert(lexer.identity(it)));
            let is_plain = matches!(parts, [_, op, _] if starts && op.walk().all(|it| matches!(it, Expr::Choice(_) | Expr::Bound(..)) || operators.contains(&it)));
            let mut members = Vec::from_iter(operators.iter().copied().map(symbol));
            if ends && !(is_plain && count == members.len()) {
                let wanted =
                    alternative.label.clone().unwrap_or(format!("{}_{}", rule.name, index + 1));
                own.level = Some(draft.names.fresh(&wanted.to_uppercase()));
                members.extend(own.level.clone());
            }
            own_lines.extend(
                (!members.is_empty()).then(|| format!("{directive} {}", members.join(" "))),
            );
        }
        lines.extend(own_lines.into_iter().rev());
    }
    lines
}
