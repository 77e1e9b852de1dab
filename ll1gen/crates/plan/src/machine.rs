//! The table compiled to a state machine, which the loops for values and for trees both follow.
//!
//! A state stands for a sequence of steps: the top of the textbook's stack. Its block runs them as
//! straight code, and pushes only the state to return to. As far as a budget allows, a rule is
//! written out where it is used, so that its values stay in locals.

use std::collections::HashMap;

use super::anchors::Anchors;
use ll1gen_grammar::analysis::{graph, left_corners, uses};
use ll1gen_grammar::{
    Depth, Id, IdVec, MarkerId, ProductionId, RuleId, Symbol, TerminalId, TerminalSet, id_type,
};
use crate::Parser;

id_type!(StateId);

/// How much code is copied to save jumps.
#[derive(Clone, Copy)]
struct Ambition {
    /// How many steps may wait behind a rule that is written out more than once; 0 for never.
    waiting: usize,
    /// Whether a small callee is written out after its return is pushed, in place of a jump to it.
    threads_calls: bool,
    /// The most operations that the machine may have.
    max_size: usize,
}

/// The first that fits is taken.
const AMBITIONS: [Ambition; 3] = [
    Ambition {
        waiting: 12,
        threads_calls: true,
        max_size: 400,
    },
    Ambition {
        waiting: 4,
        threads_calls: true,
        max_size: 400,
    },
    Ambition {
        waiting: 0,
        threads_calls: true,
        max_size: 600,
    },
];
const MODEST: Ambition = Ambition {
    waiting: 0,
    threads_calls: false,
    max_size: usize::MAX,
};
/// Against the modest machine. People read the code, and its compile time grows faster than its size.
const MAX_GROWTH: usize = 5;
const MAX_WAITING: usize = 24;
const MAX_NESTED_CHOICES: usize = 3;
const MAX_INLINED_IN_A_BLOCK: usize = 16;
const SMALL_RULE: usize = 4;
/// The default depth allows this many brackets, of at least four phrases each.
const BRACKETS: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    Take(TerminalId),
    Call(RuleId),
    Reduce(MarkerId, EmptyAt),
    /// Before this position of a production; see [`Anchors`].
    Anchor(ProductionId, usize),
    /// Around a recursive call with a token still to come, which counts towards the depth.
    Nest,
    Unnest,
}

/// Where the phrase of a late marker lies, should it be empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EmptyAt {
    LastToken,
    NextToken,
}

pub enum Op {
    /// Reads the lookahead.
    Advance,
    Expect(TerminalSet),
    /// Pushes a state to return to.
    Push(StateId),
    Take(TerminalId),
    Reduce(MarkerId, EmptyAt),
    /// On these lookaheads, or on any.
    Anchor(Option<TerminalSet>),
    Nest,
    Unnest,
}

/// The lookahead has been read whenever a block is entered.
pub struct Block {
    pub ops: Vec<Op>,
    /// Whether the lookahead is still to be read on the way out. Such blocks share a copy of the lexer.
    pub leaves_unread: bool,
    pub exit: Exit,
}

pub enum Exit {
    /// Any other lookahead is an error, unless there is an `otherwise`.
    Choose {
        arms: Vec<Arm>,
        otherwise: Option<Box<Block>>,
    },
    Jump(StateId),
    Call {
        callee: StateId,
        then: StateId,
    },
    Return,
}

pub struct Arm {
    pub lookaheads: TerminalSet,
    pub production: ProductionId,
    pub block: Block,
}

pub struct State {
    pub steps: Vec<Step>,
    /// The rule in which it first came up.
    pub rule: RuleId,
}

pub struct Machine {
    pub states: IdVec<StateId, State>,
    pub blocks: IdVec<StateId, Block>,
    /// In the order of the grammar's entries.
    pub entries: Vec<StateId>,
    pub size: usize,
    pub advances: usize,
    pub depth_limit: Option<usize>,
    /// The markers that somewhere have [`EmptyAt::NextToken`].
    pub late_starts: Vec<MarkerId>,
}

/// What is the same at every ambition.
struct Rules<'a> {
    parser: &'a Parser,
    anchors: Anchors<'a>,
    steps: IdVec<ProductionId, Vec<Step>>,
    /// Not counting a rule's call to itself at its end.
    calls: IdVec<RuleId, usize>,
    is_loop: IdVec<RuleId, bool>,
}

/// What is known at a point of a block.
#[derive(Clone)]
struct Context {
    /// What the lookahead may be: `None` if it has not been read.
    lookahead: Option<Option<TerminalSet>>,
    inlined: Vec<RuleId>,
    choices: usize,
    /// So many steps at the end are shared with other arms, and must not be copied wholesale.
    shared: usize,
}

struct Compiler<'a> {
    rules: &'a Rules<'a>,
    ambition: Ambition,
    machine: Machine,
    ids: HashMap<Vec<Step>, StateId>,
    current_rule: RuleId,
}

impl Machine {
    pub fn new(parser: &Parser) -> Self {
        let rules = Rules::new(parser);
        let modest = Compiler::run(&rules, MODEST).expect("a modest machine has no limit");
        let compile = |ambition: Ambition| {
            let max_size = ambition.max_size.min(MAX_GROWTH * modest.size);
            (modest.size <= max_size).then(|| {
                Compiler::run(
                    &rules,
                    Ambition {
                        max_size,
                        ..ambition
                    },
                )
            })?
        };
        let mut machine = AMBITIONS.into_iter().find_map(compile).unwrap_or(modest);
        let late_starts = rules.steps.iter().flatten().filter_map(|step| match step {
            Step::Reduce(marker, EmptyAt::NextToken) => Some(*marker),
            _ => None,
        });
        machine.late_starts = late_starts.collect();
        machine.depth_limit = match parser.grammar.code.depth {
            Depth::Unlimited => None,
            Depth::Limit(limit) => Some(limit as usize),
            Depth::Default => Some(BRACKETS * (rules.phrases_per_token() + 2).max(4)),
        };
        machine
    }
}

impl<'a> Rules<'a> {
    fn new(parser: &'a Parser) -> Self {
        let (grammar, firsts) = (&parser.grammar, &parser.analysis.firsts);
        let mut component = IdVec::filled(0, grammar.rules.len());
        for (index, rules) in graph::components(&uses(grammar)).into_iter().enumerate() {
            rules.into_iter().for_each(|rule| component[rule] = index);
        }
        let mut calls = IdVec::filled(0, grammar.rules.len());
        let mut is_loop = IdVec::filled(false, grammar.rules.len());
        grammar.entries.iter().for_each(|&entry| calls[entry] += 1);
        let anchors = Anchors::new(parser);
        let steps = grammar.productions.enumerate().map(|(id, production)| {
            let mut steps = Vec::new();
            for (position, item) in production.rhs.iter().enumerate() {
                let rest = &production.rhs[position + 1..];
                if !anchors.before(production, position).is_empty() {
                    steps.push(Step::Anchor(id, position));
                }
                match item.symbol {
                    Symbol::Terminal(terminal) => steps.push(Step::Take(terminal)),
                    Symbol::Reduce(marker) => {
                        let empty_at = match anchors.is_late_start(&production.rhs[position..]) {
                            true => EmptyAt::NextToken,
                            false => EmptyAt::LastToken,
                        };
                        steps.push(Step::Reduce(marker, empty_at));
                    }
                    Symbol::Rule(rule) => {
                        let repeats = rule == production.lhs && rest.is_empty();
                        is_loop[rule] |= repeats;
                        calls[rule] += usize::from(!repeats);
                        let nests = component[rule] == component[production.lhs]
                            && grammar.code.depth != Depth::Unlimited
                            && !rest.iter().all(|item| firsts.is_nullable(item.symbol));
                        steps.extend(nests.then_some(Step::Nest));
                        steps.push(Step::Call(rule));
                        steps.extend(nests.then_some(Step::Unnest));
                    }
                }
            }
            steps
        });
        Self {
            parser,
            steps: steps.collect(),
            anchors,
            calls,
            is_loop,
        }
    }

    /// The most nested phrases that can start at one token.
    fn phrases_per_token(&self) -> usize {
        let (grammar, firsts) = (&self.parser.grammar, &self.parser.analysis.firsts);
        let mut most = IdVec::filled(0, grammar.rules.len());
        for rule in graph::components(&left_corners(grammar, firsts)).concat() {
            for &id in &grammar.rules[rule].productions {
                let nests = self.steps[id].contains(&Step::Nest);
                for corner in firsts
                    .leading(&grammar.productions[id].rhs)
                    .iter()
                    .filter_map(|item| item.rule())
                {
                    most[rule] = most[rule].max(most[corner] + usize::from(nests));
                }
            }
        }
        most.iter().copied().max().unwrap_or(0)
    }

    fn is_leaf(&self, production: ProductionId) -> bool {
        !self.steps[production]
            .iter()
            .any(|step| matches!(step, Step::Call(_)))
    }
}

impl<'a> Compiler<'a> {
    fn run(rules: &'a Rules<'a>, ambition: Ambition) -> Option<Machine> {
        let entries = &rules.parser.grammar.entries;
        let (states, blocks) = (IdVec::new(), IdVec::new());
        let machine = Machine {
            states,
            blocks,
            entries: Vec::new(),
            size: 0,
            advances: 0,
            depth_limit: None,
            late_starts: Vec::new(),
        };
        let mut compiler = Self {
            rules,
            ambition,
            machine,
            ids: HashMap::new(),
            current_rule: entries[0],
        };
        compiler.machine.entries = entries
            .iter()
            .map(|&entry| compiler.state(&[Step::Call(entry)]))
            .collect();
        while compiler.machine.blocks.len() < compiler.machine.states.len() {
            let state = &compiler.machine.states[StateId::new(compiler.machine.blocks.len())];
            compiler.current_rule = state.rule;
            let context = Context {
                lookahead: Some(None),
                inlined: Vec::new(),
                choices: 0,
                shared: 0,
            };
            let block = compiler.block(state.steps.clone(), context, true);
            compiler.machine.blocks.push(block);
            if compiler.is_too_large() {
                return None;
            }
        }
        Some(compiler.machine)
    }

    fn is_too_large(&self) -> bool {
        self.machine.size > self.ambition.max_size
    }

    fn state(&mut self, steps: &[Step]) -> StateId {
        let rule = if let [Step::Call(rule), ..] = steps {
            *rule
        } else {
            self.current_rule
        };
        let states = &mut self.machine.states;
        *self.ids.entry(steps.to_vec()).or_insert_with(|| {
            states.push(State {
                steps: steps.to_vec(),
                rule,
            })
        })
    }

    fn advance(&mut self, ops: &mut Vec<Op>, context: &mut Context) {
        if context.lookahead.is_none() {
            context.lookahead = Some(None);
            self.machine.advances += 1;
            ops.push(Op::Advance);
        }
    }

    fn expect(&mut self, ops: &mut Vec<Op>, context: &mut Context, lookaheads: TerminalSet) {
        self.advance(ops, context);
        if !matches!(&context.lookahead, Some(Some(known)) if known.is_subset(&lookaheads)) {
            context.lookahead = Some(Some(lookaheads.clone()));
            ops.push(Op::Expect(lookaheads));
        }
    }

    /// `is_head` at the start of a state, which must not just jump to itself.
    fn block(&mut self, mut steps: Vec<Step>, mut context: Context, mut is_head: bool) -> Block {
        let mut ops = Vec::new();
        let exit = loop {
            let Some(&step) = steps.first() else {
                break Exit::Return;
            };
            let reads = matches!(step, Step::Take(_) | Step::Call(_));
            let is_bulky =
                || steps.len() > 4 || steps.iter().any(|step| matches!(step, Step::Call(_)));
            if reads && !is_head && steps.len() <= context.shared && is_bulky() {
                break Exit::Jump(self.state(&steps));
            }
            match step {
                Step::Take(terminal) => {
                    self.expect(&mut ops, &mut context, TerminalSet::of(terminal));
                    context.lookahead = None;
                    ops.push(Op::Take(terminal));
                }
                Step::Anchor(production, position) => {
                    self.advance(&mut ops, &mut context);
                    let production = &self.rules.parser.grammar.productions[production];
                    let tokens = self.rules.anchors.before(production, position);
                    match &context.lookahead {
                        Some(Some(known)) if known.is_subset(&tokens) => ops.push(Op::Anchor(None)),
                        Some(Some(known)) if !known.intersects(&tokens) => {}
                        _ => ops.push(Op::Anchor(Some(tokens))),
                    }
                }
                Step::Reduce(marker, empty_at) => {
                    // An empty phrase starts where the lookahead does.
                    if self
                        .rules
                        .parser
                        .grammar
                        .reduction_of(marker)
                        .operands
                        .is_empty()
                    {
                        self.advance(&mut ops, &mut context);
                    }
                    ops.push(Op::Reduce(marker, empty_at));
                }
                Step::Nest => ops.push(Op::Nest),
                Step::Unnest => ops.push(Op::Unnest),
                Step::Call(rule) => {
                    self.advance(&mut ops, &mut context);
                    match self.call(rule, &steps, &mut ops, &mut context, is_head) {
                        Called::Exit(exit) => break exit,
                        Called::Threaded => {
                            if steps.len() > 1 {
                                ops.push(Op::Push(self.state(&steps.split_off(1))));
                            }
                            (context.shared, is_head) = (0, true);
                            continue;
                        }
                        Called::Inlined(production) => {
                            steps.splice(..1, self.rules.steps[production].iter().copied());
                            is_head = false;
                            continue;
                        }
                    }
                }
            }
            steps.remove(0);
            is_head = false;
        };
        self.advance(&mut ops, &mut context);
        let last = ops
            .iter()
            .rposition(|op| !matches!(op, Op::Push(_) | Op::Nest | Op::Unnest));
        let last_read = last
            .filter(|&at| matches!(ops[at], Op::Advance) && !matches!(exit, Exit::Choose { .. }));
        if let Some(at) = last_read {
            ops.remove(at);
            self.machine.advances -= 1;
        }
        self.machine.size += ops.len() + 1;
        Block {
            ops,
            leaves_unread: last_read.is_some(),
            exit,
        }
    }

    /// `steps` start with the call.
    fn call(
        &mut self,
        rule: RuleId,
        steps: &[Step],
        ops: &mut Vec<Op>,
        context: &mut Context,
        is_head: bool,
    ) -> Called {
        let (rules, rest) = (self.rules, &steps[1..]);
        let parser = rules.parser;
        let known = context.lookahead.clone().flatten();
        let possible = |&id: &ProductionId| {
            let predict = &parser.analysis.table.predict[id];
            let lookaheads = known
                .as_ref()
                .map_or_else(|| predict.clone(), |known| known.intersection(predict));
            (!lookaheads.is_empty()).then_some((id, lookaheads))
        };
        let arms: Vec<_> = parser.grammar.rules[rule]
            .productions
            .iter()
            .filter_map(possible)
            .collect();

        let is_bold = self.ambition.waiting > 0
            && rest.len() <= self.ambition.waiting
            && !self.is_too_large();
        let is_only_use = rules.calls[rule] == 1 && rest.len() <= MAX_WAITING;
        let has_room =
            !context.inlined.contains(&rule) && context.inlined.len() < MAX_INLINED_IN_A_BLOCK;
        let may_branch = has_room && context.choices < MAX_NESTED_CHOICES;
        // A loop gets a state of its own for what follows it, and so needs no return.
        let is_own_loop = rules.is_loop[rule] && is_only_use;
        let has_state = self.ids.contains_key(steps) && !(is_bold && arms.len() == 1 && has_room);
        if !is_head && (has_state || is_own_loop) {
            return Called::Exit(Exit::Jump(self.state(steps)));
        }
        let must_expand = is_head && (rest.is_empty() || is_own_loop);
        if let [(only, lookaheads)] = &arms[..]
            && (must_expand || (has_room && (is_only_use || is_bold)))
        {
            // The first symbol checks the lookahead itself, unless it can be empty or a guard narrows it.
            let production = &parser.grammar.productions[*only];
            let checks_itself = production.unless.is_empty()
                && parser.grammar.rules[rule].productions.len() == 1
                && production
                    .rhs
                    .first()
                    .is_some_and(|item| !parser.analysis.firsts.is_nullable(item.symbol));
            if !checks_itself {
                self.expect(ops, context, lookaheads.clone());
            }
            context.inlined.push(rule);
            return Called::Inlined(*only);
        }
        let may_inline = may_branch && !rules.is_loop[rule];
        let inlines_all =
            must_expand || (may_inline && (is_only_use || (is_bold && arms.len() <= SMALL_RULE)));
        let total = arms.len();
        let is_small = total <= SMALL_RULE
            && (known.is_some() || parser.grammar.rules[rule].productions.len() == 1);
        if self.ambition.threads_calls
            && may_inline
            && is_small
            && !inlines_all
            && !self.is_too_large()
        {
            return Called::Threaded;
        }
        // An operand is mostly a single token, after which its loop is just a jump away.
        let precedes_loop = matches!(rest, [Step::Call(next)] if rules.is_loop[*next]);
        let copies_leaves =
            is_bold || (self.ambition.threads_calls && precedes_loop && context.choices == 0);
        let inlined: Vec<_> = arms
            .into_iter()
            .filter(|arm| inlines_all || (may_inline && copies_leaves && rules.is_leaf(arm.0)))
            .collect();
        if inlined.is_empty() && total > 0 {
            return Called::Exit(self.plain_call(rule, rest));
        }
        let otherwise = (inlined.len() < total).then(|| {
            Box::new(Block {
                ops: Vec::new(),
                leaves_unread: false,
                exit: self.plain_call(rule, rest),
            })
        });
        // The choice allows no more than a check just before it would.
        if otherwise.is_none() {
            ops.pop_if(|op| matches!(op, Op::Expect(_)));
        }
        let arms = inlined.into_iter().map(|(production, lookaheads)| {
            let mut inner = context.clone();
            inner.lookahead = Some(Some(lookaheads.clone()));
            inner.inlined.push(rule);
            inner.choices += 1;
            inner.shared = rest.len();
            let block = self.block([&rules.steps[production], rest].concat(), inner, false);
            Arm {
                lookaheads,
                production,
                block,
            }
        });
        Called::Exit(Exit::Choose {
            arms: arms.collect(),
            otherwise,
        })
    }

    fn plain_call(&mut self, rule: RuleId, rest: &[Step]) -> Exit {
        let callee = self.state(&[Step::Call(rule)]);
        if rest.is_empty() {
            Exit::Jump(callee)
        } else {
            Exit::Call {
                callee,
                then: self.state(rest),
            }
        }
    }
}

enum Called {
    Exit(Exit),
    Inlined(ProductionId),
    /// The callee's own block is to follow here.
    Threaded,
}
