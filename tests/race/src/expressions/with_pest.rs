//! pest with its Pratt parser, which is built once.

use std::sync::LazyLock;

use pest::Parser;
use pest::iterators::Pair;
use pest::pratt_parser::{self, Assoc, PrattParser};

use super::checksum::{Op, atom, infix, prefix};

#[derive(pest_derive::Parser)]
#[grammar = "expressions/expr.pest"]
struct Grammar;

static LEVELS: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rule| pratt_parser::Op::infix(rule, Assoc::Left);
    PrattParser::new()
        .op(left(Rule::or))
        .op(left(Rule::and))
        .op(left(Rule::equal) | left(Rule::unequal))
        .op(left(Rule::less) | left(Rule::at_most) | left(Rule::greater) | left(Rule::at_least))
        .op(left(Rule::add) | left(Rule::subtract))
        .op(left(Rule::multiply) | left(Rule::divide))
        .op(pratt_parser::Op::prefix(Rule::negate) | pratt_parser::Op::prefix(Rule::not))
});

pub fn parse(text: &str) -> Option<u64> {
    Grammar::parse(Rule::document, text).ok()?.next().map(evaluate)
}

fn evaluate(pair: Pair<'_, Rule>) -> u64 {
    if pair.as_rule() == Rule::atom {
        return atom(pair.as_str());
    }
    LEVELS
        .map_primary(evaluate)
        .map_prefix(|pair, operand| prefix(op(pair.as_rule()), operand))
        .map_infix(|left, pair, right| infix(left, op(pair.as_rule()), right))
        .parse(pair.into_inner())
}

fn op(rule: Rule) -> Op {
    match rule {
        Rule::or => Op::Or,
        Rule::and => Op::And,
        Rule::equal => Op::Equal,
        Rule::unequal => Op::Unequal,
        Rule::less => Op::Less,
        Rule::at_most => Op::AtMost,
        Rule::greater => Op::Greater,
        Rule::at_least => Op::AtLeast,
        Rule::add => Op::Add,
        Rule::subtract => Op::Subtract,
        Rule::multiply => Op::Multiply,
        Rule::divide => Op::Divide,
        Rule::negate => Op::Negate,
        Rule::not => Op::Not,
        _ => unreachable!("{rule:?} is no operator"),
    }
}
