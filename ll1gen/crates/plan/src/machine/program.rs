//! The plain plan of the loops: each production as the symbols that it puts on the stack.

use ll1gen_grammar::analysis::{graph, left_corners, uses};
use ll1gen_grammar::{
    Condition, Depth, IdVec, MarkerId, Origin, Production, ProductionId, RuleId, Symbol,
    TerminalId, TerminalSet,
};

use crate::Parser;
use crate::anchors::Anchors;

/// The default depth allows this many brackets, of at least four phrases each.
const BRACKETS: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum StackSymbol {
    Take(TerminalId),
    Call(RuleId),
    Reduce(MarkerId, EmptyAt),
    /// Sets the outcome that this rule stands for.
    Return(RuleId),
    /// A phrase with an empty start may begin at this position of a production.
    Anchor(ProductionId, usize),
    /// Around a recursive call with a token still to come, which counts towards the depth.
    Nest,
    Unnest,
}

/// Where the phrase of a late marker lies, should it be empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum EmptyAt {
    LastToken,
    NextToken,
}

/// What the loop with actions does between two symbols.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Chore {
    Reduce(MarkerId, EmptyAt),
    /// On these lookaheads.
    Anchor(TerminalSet),
    Nest,
    Unnest,
}

/// A symbol of a production, for a table that is run as data.
pub enum Listed {
    Take(TerminalId),
    Expand(RuleId),
    Do(Chore),
}

pub(super) struct Program<'a> {
    pub parser: &'a Parser,
    pub anchors: Anchors<'a>,
    pub bodies: IdVec<ProductionId, Vec<StackSymbol>>,
    /// How often each rule is called, not counting a loop's call to itself.
    pub calls: IdVec<RuleId, usize>,
    /// Whether the rule calls itself at its very end.
    pub is_loop: IdVec<RuleId, bool>,
    pub contextual: TerminalSet,
}

impl<'a> Program<'a> {
    pub fn new(parser: &'a Parser) -> Self {
        let (grammar, firsts) = (&parser.grammar, &parser.analysis.firsts);
        let mut program = Self {
            parser,
            anchors: Anchors::new(parser),
            bodies: IdVec::new(),
            contextual: grammar
                .terminals
                .ids()
                .filter(|&it| grammar.terminals[it].is_contextual)
                .collect(),
            calls: IdVec::filled(0, grammar.rules.len()),
            is_loop: IdVec::filled(false, grammar.rules.len()),
        };
        grammar.entries.iter().for_each(|&entry| program.calls[entry] += 1);
        let component = graph::component_numbers(&uses(grammar));
        for (id, production) in grammar.productions.enumerate() {
            let mut body = Vec::new();
            for (position, occurrence) in production
                .rhs
                .iter()
                .enumerate()
                .filter(|_| production.condition != Condition::Repair)
            {
                if !program.anchors.before(production, position).is_empty() {
                    body.push(StackSymbol::Anchor(id, position));
                }
                let rest = &production.rhs[position + 1..];
                match occurrence.symbol {
                    Symbol::Terminal(terminal) => body.push(StackSymbol::Take(terminal)),
                    Symbol::Reduce(marker) => {
                        let is_start = program.anchors.is_late_start(&production.rhs[position..]);
                        body.push(StackSymbol::Reduce(
                            marker,
                            if is_start { EmptyAt::NextToken } else { EmptyAt::LastToken },
                        ));
                    }
                    Symbol::Rule(rule)
                        if matches!(grammar.rules[rule].origin, Origin::Outcome { .. }) =>
                    {
                        body.push(StackSymbol::Return(rule))
                    }
                    Symbol::Rule(rule) => {
                        let repeats = rule == production.lhs && rest.is_empty();
                        program.is_loop[rule] |= repeats;
                        program.calls[rule] += usize::from(!repeats);
                        let nests = component[rule] == component[production.lhs]
                            && grammar.code.depth != Depth::Unlimited
                            && !rest.iter().all(|it| firsts.is_nullable(it.symbol));
                        body.extend(nests.then_some(StackSymbol::Nest));
                        body.push(StackSymbol::Call(rule));
                        body.extend(nests.then_some(StackSymbol::Unnest));
                    }
                }
            }
            program.bodies.push(body);
        }
        program
    }

    pub fn listing(&self) -> IdVec<ProductionId, Vec<Listed>> {
        let list = |(production, body): (&Production, &Vec<StackSymbol>)| {
            let listed = |symbol| match symbol {
                StackSymbol::Take(token) => Listed::Take(token),
                StackSymbol::Call(rule) | StackSymbol::Return(rule) => Listed::Expand(rule),
                StackSymbol::Reduce(marker, at) => Listed::Do(Chore::Reduce(marker, at)),
                StackSymbol::Anchor(_, at) => {
                    Listed::Do(Chore::Anchor(self.anchors.before(production, at)))
                }
                StackSymbol::Nest => Listed::Do(Chore::Nest),
                StackSymbol::Unnest => Listed::Do(Chore::Unnest),
            };
            let plain = production.rhs.iter().map(|it| match it.symbol {
                Symbol::Terminal(token) => Listed::Take(token),
                Symbol::Rule(rule) => Listed::Expand(rule),
                Symbol::Reduce(marker) => Listed::Do(Chore::Reduce(marker, EmptyAt::LastToken)),
            });
            match production.condition {
                Condition::Repair => plain.collect(),
                _ => body.iter().copied().map(listed).collect(),
            }
        };
        self.parser.grammar.productions.iter().zip(self.bodies.iter()).map(list).collect()
    }

    pub fn is_operator_loop(&self, rule: RuleId) -> bool {
        matches!(self.parser.grammar.rules[rule].origin, Origin::OperatorLoop { .. })
    }

    /// Whether the production calls no rule.
    pub fn is_leaf(&self, production: ProductionId) -> bool {
        !self.bodies[production].iter().any(|it| matches!(it, StackSymbol::Call(_)))
    }

    pub fn late_starts(&self) -> Vec<MarkerId> {
        let late_start = |symbol: &StackSymbol| match *symbol {
            StackSymbol::Reduce(marker, EmptyAt::NextToken) => Some(marker),
            _ => None,
        };
        self.bodies.iter().flatten().filter_map(late_start).collect()
    }

    pub fn depth_limit(&self) -> Option<usize> {
        match self.parser.grammar.code.depth {
            Depth::Unlimited => None,
            Depth::Limit(limit) => Some(limit as usize),
            Depth::Default => Some(BRACKETS * (self.phrases_per_token() + 2).max(4)),
        }
    }

    /// The most nested phrases that can start at one token.
    fn phrases_per_token(&self) -> usize {
        let (grammar, firsts) = (&self.parser.grammar, &self.parser.analysis.firsts);
        let mut most = IdVec::filled(0, grammar.rules.len());
        for rule in graph::components(&left_corners(grammar, firsts)).concat() {
            for &id in &grammar.rules[rule].productions {
                let nests = self.bodies[id].contains(&StackSymbol::Nest);
                for corner in
                    firsts.leading(&grammar.productions[id].rhs).iter().filter_map(|it| it.rule())
                {
                    most[rule] = most[rule].max(most[corner] + usize::from(nests));
                }
            }
        }
        most.iter().copied().max().unwrap_or(0)
    }
}
