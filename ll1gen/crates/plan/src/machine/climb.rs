//! Operators as data: one loop for all the levels of a rule.
//!
//! The table has a row for each level, and each row repeats the tighter operators:
//!
//! ```text
//! e'    -> + e[+] @1 e' | * e[*] @2 e' | ε          e[+] -> operand e[+]'
//! e[+]' -> * e[*] @2 e[+]' | ε                      e[*] -> operand
//! ```
//!
//! The rows differ only in how many operators they take. So each gets a *floor* and each operator a
//! *power*, and a row takes the operators whose power is above its floor. Here `e'` has 0 and `e[+]'`
//! has 1; `+` has 1 and `*` has 2. The states of the rows then share one block.

use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{Origin, ProductionId, RuleId, TerminalId, TerminalSet};

use super::program::{Program, StackSymbol};
use super::{Arm, Block, StateId};

/// The block of all the rows.
pub struct Climb {
    /// The last is the state with this block. It takes no operator, and stands for the end of `e[*]`.
    pub levels: Vec<Level>,
    /// The tokens of each power. Those of the first only end an operand.
    pub powers: Vec<TerminalSet>,
    pub binaries: Vec<Binary>,
    /// Postfix and mixfix operators. Their row has been pushed, and each returns to it.
    pub others: Vec<Arm>,
    /// Right operands that need no call.
    pub leaves: Vec<Arm>,
    pub operand: StateId,
}

pub struct Level {
    pub state: StateId,
    pub floor: usize,
    /// The operators that `%nonassoc` refuses here.
    pub errors: TerminalSet,
}

/// An operator of one token, with an operand on each side.
pub struct Binary {
    pub token: TerminalId,
    pub taking: Block,
    /// The level of the right operand.
    pub right: StateId,
    /// Is pushed above the operator's row, and stands for `reducing`.
    pub ending: StateId,
    pub reducing: Block,
}

/// The rows of one rule that can share a block.
pub(super) struct Rows {
    /// Each with its floor and its errors.
    pub rows: Vec<(RuleId, usize, TerminalSet)>,
    pub powers: Vec<TerminalSet>,
    /// The productions of the loosest row, which has all the operators.
    pub operators: Vec<ProductionId>,
    pub operand: RuleId,
}

/// The parts of a [`Binary`].
pub(super) struct Parts {
    pub taking: Vec<StackSymbol>,
    pub right: Option<RuleId>,
    pub reducing: Vec<StackSymbol>,
}

impl Program<'_> {
    /// A probe for a contextual token needs a state for each run of symbols, so then there are none.
    pub(super) fn climbing_rows(&self) -> Vec<Rows> {
        let mut by_rule = Map::<RuleId, Vec<RuleId>>::new();
        for (id, rule) in
            self.parser.grammar.rules.enumerate().filter(|_| self.contextual.is_empty())
        {
            if let Origin::OperatorLoop { from } = rule.origin
                && !rule.productions.is_empty()
            {
                by_rule.get_or_default(from).push(id);
            }
        }
        by_rule.into_values().filter_map(|it| self.rows(&it)).collect()
    }

    /// What the row does on each operator before it repeats. `None` if some production does not repeat.
    fn operators(&self, row: RuleId) -> Option<Map<TerminalId, &[StackSymbol]>> {
        let mut all = Map::new();
        for &id in &self.parser.grammar.rules[row].productions {
            let Some((&last, body)) = self.bodies[id].split_last() else { continue };
            (last == StackSymbol::Call(row)).then_some(())?;
            self.parser.analysis.table.predict[id].iter().for_each(|it| _ = all.insert(it, body));
        }
        Some(all)
    }

    /// A row whose operators are not some of those of the row before it keeps its own block.
    fn rows(&self, candidates: &[RuleId]) -> Option<Rows> {
        let (grammar, predict) = (&self.parser.grammar, &self.parser.analysis.table.predict);
        let mut all =
            Vec::from_iter(candidates.iter().filter_map(|&it| Some((it, self.operators(it)?))));
        all.order_by_key(|it| std::cmp::Reverse(it.1.len()));
        let (loosest, bodies) = all.first()?;
        let (mut rows, mut taken, mut enders) =
            (Vec::new(), Vec::<TerminalSet>::new(), TerminalSet::new());
        for (row, own) in &all {
            let tokens = TerminalSet::from_iter(own.keys().copied());
            let is_alike = own.iter().all(|(token, body)| bodies.get(token) == Some(body));
            let stop =
                grammar.rules[*row].productions.iter().find(|&&it| self.bodies[it].is_empty());
            if let Some(&stop) =
                stop.filter(|_| is_alike && taken.last().is_none_or(|it| tokens.is_subset(it)))
            {
                let errors = grammar.productions[stop].unless.difference(&tokens);
                taken.extend((taken.last() != Some(&tokens)).then_some(tokens));
                enders.insert_all(&predict[stop]);
                rows.push((*row, taken.len() - 1, errors));
            }
        }
        (rows.first()?.0 == *loosest).then_some(())?;
        let tighter = |at: usize| taken.get(at + 1).cloned().unwrap_or_default();
        let own = taken.iter().enumerate().map(|(at, it)| it.difference(&tighter(at)));
        let powers = [enders.difference(&taken[0])].into_iter().chain(own).collect();
        let operand = bodies.iter().find_map(|(&token, body)| self.split(token, body))?.1;
        let operators = grammar.rules[*loosest]
            .productions
            .iter()
            .copied()
            .filter(|&it| !self.bodies[it].is_empty());
        (bodies.len() > 1).then(|| Rows { rows, powers, operators: operators.collect(), operand })
    }

    /// `body` is that of an operator's production, less the call that repeats.
    pub(super) fn binary(
        &self,
        rows: &Rows,
        token: TerminalId,
        body: &[StackSymbol],
    ) -> Option<Parts> {
        let (parts, operand) = self.split(token, body)?;
        (operand == rows.operand
            && parts.right.is_none_or(|right| rows.rows.iter().any(|it| it.0 == right)))
        .then_some(parts)
    }

    /// Also gives the rule of the right operand's start.
    fn split(&self, token: TerminalId, body: &[StackSymbol]) -> Option<(Parts, RuleId)> {
        use StackSymbol::{Call, Reduce, Take};
        let (grammar, predict) = (&self.parser.grammar, &self.parser.analysis.table.predict);
        let mut body = body.to_vec();
        while let Call(rule) = *body.first()? {
            let chosen =
                grammar.rules[rule].productions.iter().find(|&&it| predict[it].contains(token))?;
            body.splice(..1, self.bodies[*chosen].iter().copied());
        }
        let is_plain = |it: &StackSymbol| matches!(*it, Reduce(marker, _) if !grammar.reduction_of(marker).operands.is_empty());
        let (taking, rest) =
            body.split_at(1 + body[1..].iter().take_while(|it| is_plain(it)).count());
        let ([Take(_), ..], [Call(version), reducing @ ..]) = (taking, rest) else { return None };
        let &[only] = &grammar.rules[*version].productions[..] else { return None };
        let (operand, right) = match self.bodies[only][..] {
            [Call(operand)] => (operand, None),
            [Call(operand), Call(right)] => (operand, Some(right)),
            _ => return None,
        };
        let is_whole = grammar.productions[only].unless.is_empty() && reducing.iter().all(is_plain);
        is_whole.then(|| {
            (Parts { taking: taking.to_vec(), right, reducing: reducing.to_vec() }, operand)
        })
    }
}
