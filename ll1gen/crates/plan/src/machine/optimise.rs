//! Partial evaluation of the textbook's parser on a [`Program`].
//!
//! It runs the symbols on top of the stack at compile time, and notes what it knows of the
//! lookahead, so that no token is checked twice. The one real decision is what to do at a call:
//! see [`Inlining`]. With `pair -> key : value` and `key -> NAME`, the call of `key` is spliced,
//! and `pair`'s block starts `expect NAME, take NAME` with nothing pushed.

use std::collections::HashMap;

use ll1gen_grammar::{Condition, Id, ProductionId, RuleId, TerminalId, TerminalSet};

use super::climb::{Binary, Climb, Level, Rows};
use super::program::{Program, StackSymbol};
use super::{Arm, Block, Exit, Instruction, Machine, State, StateId};
use crate::Parser;

/// How much code may be copied to save jumps.
#[derive(Clone, Copy)]
struct Budget {
    /// How many symbols may wait behind a rule that is written out more than once; 0 for never.
    waiting: usize,
    /// Whether [`Inlining::Thread`] is allowed.
    threads_calls: bool,
    max_size: usize,
}

/// The first that the machine keeps within is taken.
const BUDGETS: [Budget; 3] = [
    Budget { waiting: 12, threads_calls: true, max_size: 400 },
    Budget { waiting: 4, threads_calls: true, max_size: 400 },
    Budget { waiting: 0, threads_calls: true, max_size: 600 },
];
const NO_COPIES: Budget = Budget { waiting: 0, threads_calls: false, max_size: MAX_SIZE };
/// rustc's time grows with the square of a loop's size. Lua's is about half of this.
const MAX_SIZE: usize = 2000;
/// Against the machine with no copies. People read the code, and its compile time grows faster than its size.
const MAX_GROWTH: usize = 5;
/// How many symbols may wait behind a rule that is written out at its only use.
const MAX_WAITING: usize = 24;
const MAX_NESTED_CHOICES: usize = 3;
const MAX_INLINED_IN_A_BLOCK: usize = 16;
/// In productions.
const SMALL_RULE: usize = 4;
const MAX_LEAVES_IN_A_CLIMB: usize = 4;

/// `None` if even the smallest machine is too large.
pub(super) fn optimise(program: &Program<'_>) -> Option<Machine> {
    let climbing = &program.climbing_rows();
    let plainest = Optimiser::run(program, climbing, NO_COPIES)?;
    let within = |budget: Budget| {
        let max_size = budget.max_size.min(MAX_GROWTH * plainest.size);
        (plainest.size <= max_size)
            .then(|| Optimiser::run(program, climbing, Budget { max_size, ..budget }))?
    };
    BUDGETS.into_iter().find_map(within).or(Some(plainest))
}

/// A production, and the lookaheads on which it can be chosen here.
type Choice = (ProductionId, TerminalSet);

/// What becomes of a call.
enum Inlining {
    /// Push what waits behind it, and go to the rule's own state.
    None,
    /// Go to the state for the call together with all that waits. A loop then needs no return.
    Jump,
    /// Only one production is possible, and its symbols take the call's place.
    Splice(Choice),
    /// Push what waits, and write the rule out here. Its arms then all end in a return.
    Thread,
    /// An arm for each of these, with its own copy of what waits. For any others, a plain call.
    Branch { arms: Vec<Choice>, has_others: bool },
}

#[derive(Clone)]
enum Lookahead {
    Unread,
    Any,
    Among(TerminalSet),
}

/// What is known at a point of a block.
#[derive(Clone)]
struct Context {
    lookahead: Lookahead,
    /// An outcome that has been returned, but not yet stored: a branch here need not look at it.
    outcome: Option<RuleId>,
    /// Nothing has been done yet in this state, which must not just jump to itself.
    is_head: bool,
    inlined: Vec<RuleId>,
    choices: usize,
    /// So many symbols at the end are shared with other arms, and must not be copied wholesale.
    shared: usize,
}

impl Context {
    fn new(lookahead: Lookahead) -> Self {
        let is_head = matches!(lookahead, Lookahead::Any);
        Self { lookahead, outcome: None, is_head, inlined: Vec::new(), choices: 0, shared: 0 }
    }
}

struct Optimiser<'a> {
    program: &'a Program<'a>,
    climbing: &'a [Rows],
    /// The blocks of states that are still to come.
    ready: HashMap<StateId, Block>,
    budget: Budget,
    machine: Machine,
    ids: HashMap<Vec<StackSymbol>, StateId>,
    current_rule: RuleId,
}

impl<'a> Optimiser<'a> {
    /// `None` if the machine outgrows the budget.
    fn run(program: &'a Program<'a>, climbing: &'a [Rows], budget: Budget) -> Option<Machine> {
        let entries = &program.parser.grammar.entries;
        let mut this = Self {
            program,
            climbing,
            ready: HashMap::new(),
            budget,
            machine: Machine::default(),
            ids: HashMap::new(),
            current_rule: entries[0],
        };
        this.machine.entries =
            entries.iter().map(|&entry| this.state(&[StackSymbol::Call(entry)])).collect();
        while this.machine.blocks.len() < this.machine.states.len() {
            let id = StateId::new(this.machine.blocks.len());
            let (symbols, rule) =
                (this.machine.states[id].symbols.clone(), this.machine.states[id].rule);
            this.current_rule = rule;
            if let [StackSymbol::Call(row)] = symbols[..]
                && !this.ready.contains_key(&id)
            {
                this.rows_with(row).into_iter().for_each(|it| this.climb(it));
            }
            let block = this
                .ready
                .remove(&id)
                .unwrap_or_else(|| this.block(symbols, Context::new(Lookahead::Any)));
            this.machine.blocks.push(block);
            if this.is_too_large() {
                return None;
            }
        }
        Some(this.machine)
    }

    fn is_too_large(&self) -> bool {
        self.machine.size > self.budget.max_size
    }

    fn state(&mut self, symbols: &[StackSymbol]) -> StateId {
        let rule =
            if let [StackSymbol::Call(rule), ..] = symbols { *rule } else { self.current_rule };
        let states = &mut self.machine.states;
        *self
            .ids
            .entry(symbols.to_vec())
            .or_insert_with(|| states.push(State { symbols: symbols.to_vec(), rule }))
    }

    fn advance(&mut self, code: &mut Vec<Instruction>, context: &mut Context) {
        if matches!(context.lookahead, Lookahead::Unread) {
            context.lookahead = Lookahead::Any;
            self.machine.advances += 1;
            code.push(Instruction::Advance);
        }
    }

    fn expect(
        &mut self,
        code: &mut Vec<Instruction>,
        context: &mut Context,
        lookaheads: TerminalSet,
    ) {
        self.advance(code, context);
        if !matches!(&context.lookahead, Lookahead::Among(known) if known.is_subset(&lookaheads)) {
            context.lookahead = Lookahead::Among(lookaheads.clone());
            code.push(Instruction::Expect(lookaheads));
        }
    }

    fn block(&mut self, mut stack: Vec<StackSymbol>, mut context: Context) -> Block {
        let mut code = Vec::new();
        let exit = loop {
            let Some(&top) = stack.first() else { break Exit::Return };
            if let Some(production) = self.known_arm(top, context.outcome) {
                let body = &self.program.bodies[production];
                stack.splice(..1, body.iter().copied());
                // An empty arm passes the outcome on. Any other is likely to be reached from elsewhere too.
                context.outcome = context.outcome.filter(|_| body.is_empty());
                context.shared = if self.may_copy(&stack) { context.shared } else { stack.len() };
                continue;
            }
            let reads = matches!(top, StackSymbol::Take(_) | StackSymbol::Call(_));
            let is_bulky =
                || stack.len() > 4 || stack.iter().any(|it| matches!(it, StackSymbol::Call(_)));
            if reads && !context.is_head && stack.len() <= context.shared && is_bulky() {
                break Exit::Jump(self.state(&stack));
            }
            if self.must_leave_to_read(&stack, &context) {
                break Exit::Jump(self.state(&stack));
            }
            let StackSymbol::Call(rule) = top else {
                self.instruction(stack.remove(0), &mut code, &mut context);
                context.is_head = false;
                continue;
            };
            self.advance(&mut code, &mut context);
            match self.inlining(rule, &stack, &context) {
                Inlining::None => break self.call(rule, &stack[1..]),
                Inlining::Jump => break Exit::Jump(self.state(&stack)),
                Inlining::Branch { arms, has_others } => {
                    // The choice allows no more than a check just before it would.
                    let is_narrower = !has_others
                        && arms
                            .iter()
                            .all(|it| !it.1.is_empty() && !it.1.contains(TerminalId::INVALID));
                    code.pop_if(|it| is_narrower && matches!(it, Instruction::Expect(_)));
                    break self.branch(rule, &stack[1..], arms, has_others, &context);
                }
                Inlining::Splice((production, lookaheads)) => {
                    if !self.checks_itself(production) {
                        self.expect(&mut code, &mut context, lookaheads);
                    }
                    stack.splice(..1, self.program.bodies[production].iter().copied());
                    context.inlined.push(rule);
                    context.is_head = false;
                }
                Inlining::Thread => {
                    if stack.len() > 1 {
                        code.push(Instruction::Push(self.state(&stack.split_off(1))));
                    }
                    (context.shared, context.is_head) = (0, true);
                }
            }
        };
        code.extend(context.outcome.map(Instruction::SetOutcome));
        self.advance(&mut code, &mut context);
        self.finish(code, exit)
    }

    /// To lex a contextual token the loop must know its whole stack, and so reads it between states.
    fn must_leave_to_read(&self, stack: &[StackSymbol], context: &Context) -> bool {
        let grammar = &self.program.parser.grammar;
        let firsts = &self.program.parser.analysis.firsts.rules;
        let may_be_contextual = || {
            let mut solid = stack.iter().filter_map(|symbol| match *symbol {
                StackSymbol::Take(token) => Some(grammar.terminals[token].is_contextual),
                StackSymbol::Call(rule)
                    if firsts[rule].terminals.intersects(&self.program.contextual) =>
                {
                    Some(true)
                }
                StackSymbol::Call(rule) => (!firsts[rule].is_nullable()).then_some(false),
                _ => None,
            });
            solid.next().unwrap_or(true)
        };
        let reads_in_block = || match stack[0] {
            StackSymbol::Take(_) | StackSymbol::Anchor(..) => true,
            StackSymbol::Reduce(marker, _) => grammar.reduction_of(marker).operands.is_empty(),
            StackSymbol::Call(rule) => {
                !matches!(self.inlining(rule, stack, context), Inlining::None)
            }
            _ => false,
        };
        !self.program.contextual.is_empty()
            && matches!(context.lookahead, Lookahead::Unread)
            && may_be_contextual()
            && reads_in_block()
    }

    /// For any symbol but a call.
    fn instruction(
        &mut self,
        symbol: StackSymbol,
        code: &mut Vec<Instruction>,
        context: &mut Context,
    ) {
        let grammar = &self.program.parser.grammar;
        match symbol {
            StackSymbol::Take(terminal) => {
                self.expect(code, context, TerminalSet::of(terminal));
                context.lookahead = Lookahead::Unread;
                code.push(Instruction::Take(terminal));
            }
            StackSymbol::Anchor(production, position) => {
                self.advance(code, context);
                let tokens =
                    self.program.anchors.before(&grammar.productions[production], position);
                match &context.lookahead {
                    Lookahead::Among(known) if known.is_subset(&tokens) => {
                        code.push(Instruction::Anchor(None))
                    }
                    Lookahead::Among(known) if !known.intersects(&tokens) => {}
                    _ => code.push(Instruction::Anchor(Some(tokens))),
                }
            }
            StackSymbol::Reduce(marker, empty_at) => {
                // An empty phrase starts where the lookahead does.
                if grammar.reduction_of(marker).operands.is_empty() {
                    self.advance(code, context);
                }
                code.push(Instruction::Reduce(marker, empty_at));
            }
            StackSymbol::Return(outcome) => context.outcome = Some(outcome),
            StackSymbol::Nest => code.push(Instruction::Nest),
            StackSymbol::Unnest => code.push(Instruction::Unnest),
            StackSymbol::Call(_) => {}
        }
    }

    /// A read that nothing in the block looks at is left to the loop's head.
    fn finish(&mut self, mut instructions: Vec<Instruction>, exit: Exit) -> Block {
        use Instruction::{Advance, Nest, Push, SetOutcome, Unnest};
        let last = instructions
            .iter()
            .rposition(|it| !matches!(it, Push(_) | SetOutcome(_) | Nest | Unnest));
        let last_read = last.filter(|&at| {
            matches!(instructions[at], Advance)
                && !matches!(exit, Exit::Choose { .. } | Exit::Branch(_))
        });
        if let Some(at) = last_read {
            instructions.remove(at);
            self.machine.advances -= 1;
        }
        self.machine.size += instructions.len() + 1;
        Block { instructions, leaves_unread: last_read.is_some(), exit }
    }

    /// Whether the production's first symbol checks the lookahead as narrowly as its row would.
    fn checks_itself(&self, id: ProductionId) -> bool {
        let parser = self.program.parser;
        let production = &parser.grammar.productions[id];
        if production.condition != Condition::Predicted {
            return matches!(&production.condition, Condition::Otherwise { errors } if errors.is_empty());
        }
        production.unless.is_empty()
            && parser.grammar.rules[production.lhs].productions.len() == 1
            && production
                .rhs
                .first()
                .is_some_and(|it| !parser.analysis.firsts.is_nullable(it.symbol))
    }

    /// The production of a branch on top, if the outcome is known.
    fn known_arm(&self, top: StackSymbol, outcome: Option<RuleId>) -> Option<ProductionId> {
        let (StackSymbol::Call(rule), Parser { grammar, analysis, .. }) =
            (top, self.program.parser)
        else {
            return None;
        };
        outcome.filter(|_| grammar.is_branch(rule))?;
        analysis.table.choose(grammar, rule, TerminalId::END, &mut { outcome })
    }

    /// A default is chosen on invalid text too, and the arms of a branch on no token.
    fn choices(&self, rule: RuleId, lookahead: &Lookahead) -> Vec<Choice> {
        let Parser { grammar, analysis, .. } = self.program.parser;
        if grammar.is_asking(rule) {
            return grammar.rules[rule]
                .productions
                .iter()
                .map(|&it| (it, TerminalSet::new()))
                .collect();
        }
        let choice = |&id: &ProductionId| {
            let mut tokens = analysis.table.predict[id].clone();
            if matches!(&grammar.productions[id].condition, Condition::Otherwise { errors } if errors.is_empty())
            {
                tokens.insert(TerminalId::INVALID);
            }
            match lookahead {
                Lookahead::Among(known) => (id, known.intersection(&tokens)),
                _ => (id, tokens),
            }
        };
        let all = grammar.rules[rule].productions.iter().map(choice);
        all.filter(|it| !it.1.is_empty() || grammar.is_branch(rule)).collect()
    }

    fn may_copy(&self, waiting: &[StackSymbol]) -> bool {
        self.budget.waiting > 0 && waiting.len() <= self.budget.waiting && !self.is_too_large()
    }

    /// `stack` starts with the call of `rule`.
    fn inlining(&self, rule: RuleId, stack: &[StackSymbol], context: &Context) -> Inlining {
        let (program, waiting) = (self.program, &stack[1..]);
        if self.rows_with(rule).is_some() {
            return Inlining::None;
        }
        let mut arms = self.choices(rule, &context.lookahead);
        let total = arms.len();
        let may_copy = self.may_copy(waiting);
        let is_only_use = program.calls[rule] == 1 && waiting.len() <= MAX_WAITING;
        let is_own_loop = program.is_loop[rule] && is_only_use;
        let has_room =
            !context.inlined.contains(&rule) && context.inlined.len() < MAX_INLINED_IN_A_BLOCK;

        let has_state = self.ids.contains_key(stack) && !(may_copy && total == 1 && has_room);
        if !context.is_head && (has_state || is_own_loop) {
            return Inlining::Jump;
        }
        // This very state is the rule's, so there is nowhere else to go.
        let must_expand = context.is_head && (waiting.is_empty() || is_own_loop);
        if total == 1 && (must_expand || (has_room && (is_only_use || may_copy))) {
            return Inlining::Splice(arms.remove(0));
        }
        let may_branch = has_room && context.choices < MAX_NESTED_CHOICES && !program.is_loop[rule];
        if total == 0
            || must_expand
            || (may_branch && (is_only_use || (may_copy && total <= SMALL_RULE)))
        {
            return Inlining::Branch { arms, has_others: false };
        }
        let is_narrowed = matches!(context.lookahead, Lookahead::Among(_))
            || program.parser.grammar.rules[rule].productions.len() == 1;
        if self.budget.threads_calls
            && may_branch
            && total <= SMALL_RULE
            && is_narrowed
            && !self.is_too_large()
        {
            return Inlining::Thread;
        }
        // An operand is mostly a single token, after which its loop is just a jump away.
        let precedes_loop = matches!(waiting, [StackSymbol::Call(next)] if program.is_loop[*next]);
        let copies_leaves =
            may_copy || (self.budget.threads_calls && precedes_loop && context.choices == 0);
        let is_explicit =
            |tokens: &TerminalSet| !tokens.is_empty() && !tokens.contains(TerminalId::INVALID);
        arms.retain(|arm| {
            may_branch && copies_leaves && is_explicit(&arm.1) && program.is_leaf(arm.0)
        });
        if arms.is_empty() {
            Inlining::None
        } else {
            Inlining::Branch { has_others: arms.len() < total, arms }
        }
    }

    fn branch(
        &mut self,
        rule: RuleId,
        waiting: &[StackSymbol],
        arms: Vec<Choice>,
        has_others: bool,
        context: &Context,
    ) -> Exit {
        let plain = |exit| Box::new(Block { instructions: Vec::new(), leaves_unread: false, exit });
        let otherwise = has_others.then(|| plain(self.call(rule, waiting)));
        let arms = arms.into_iter().map(|(production, lookaheads)| {
            let inner = Context {
                lookahead: if lookaheads.is_empty() {
                    context.lookahead.clone()
                } else {
                    Lookahead::Among(lookaheads.clone())
                },
                outcome: None,
                is_head: false,
                inlined: [&context.inlined[..], &[rule]].concat(),
                choices: context.choices + 1,
                shared: waiting.len(),
            };
            let block = self.block([&self.program.bodies[production], waiting].concat(), inner);
            Arm { lookaheads, production, block }
        });
        let mut arms: Vec<_> = arms.collect();
        let grammar = &self.program.parser.grammar;
        if grammar.is_branch(rule) || grammar.is_asking(rule) {
            return Exit::Branch(arms);
        }
        let default =
            arms.extract_if(.., |arm| arm.lookaheads.contains(TerminalId::INVALID)).next();
        Exit::Choose { arms, otherwise: otherwise.or(default.map(|arm| Box::new(arm.block))) }
    }

    fn rows_with(&self, row: RuleId) -> Option<&'a Rows> {
        self.program
            .is_operator_loop(row)
            .then(|| self.climbing.iter().find(|it| it.rows.iter().any(|it| it.0 == row)))?
    }

    /// Makes the blocks of all these rows.
    fn climb(&mut self, rows: &Rows) {
        let (program, plain) =
            (self.program, |exit| Block { instructions: Vec::new(), leaves_unread: false, exit });
        let mut levels = Vec::from_iter(rows.rows.iter().map(|(row, floor, errors)| Level {
            state: self.state(&[StackSymbol::Call(*row)]),
            floor: *floor,
            errors: errors.clone(),
        }));
        self.ready.extend(levels.iter().map(|it| (it.state, plain(Exit::Shared))));
        let own = self.machine.states.push(State { symbols: Vec::new(), rule: rows.operand });
        levels.push(Level { state: own, floor: rows.powers.len(), errors: TerminalSet::new() });

        let (mut binaries, mut others, mut endings) = (Vec::new(), Vec::new(), HashMap::new());
        for &production in &rows.operators {
            let (body, mut lookaheads) = (&program.bodies[production], TerminalSet::new());
            let body = &body[..body.len() - 1];
            for token in program.parser.analysis.table.predict[production].iter() {
                let Some(parts) = program.binary(rows, token, body) else {
                    lookaheads.insert(token);
                    continue;
                };
                let state = State { symbols: parts.reducing.clone(), rule: self.current_rule };
                let ending = *endings
                    .entry(parts.reducing.clone())
                    .or_insert_with(|| self.machine.states.push(state));
                self.ready.insert(ending, plain(Exit::Shared));
                let right = parts.right.map_or(own, |it| self.state(&[StackSymbol::Call(it)]));
                let [taking, reducing] =
                    [parts.taking, parts.reducing].map(|it| self.part(it, TerminalSet::of(token)));
                binaries.push(Binary { token, taking, right, ending, reducing });
            }
            if !lookaheads.is_empty() {
                let block =
                    self.block(body.to_vec(), Context::new(Lookahead::Among(lookaheads.clone())));
                others.push(Arm { lookaheads, production, block });
            }
        }
        let leaves = self
            .choices(rows.operand, &Lookahead::Any)
            .into_iter()
            .filter(|it| program.is_leaf(it.0));
        let leaves = leaves.map(|(production, lookaheads)| Arm {
            block: self.part(program.bodies[production].clone(), lookaheads.clone()),
            lookaheads,
            production,
        });
        // The named tokens, such as numbers, are the common ones.
        let mut leaves = Vec::from_iter(leaves.filter(|it| it.block.leaves_unread));
        leaves.sort_by_key(|arm| {
            arm.lookaheads.iter().all(|it| program.parser.grammar.terminals[it].literal.is_some())
        });
        leaves.truncate(MAX_LEAVES_IN_A_CLIMB);
        self.machine.advances += 2;
        let operand = self.state(&[StackSymbol::Call(rows.operand)]);
        let climb =
            Climb { levels, powers: rows.powers.clone(), binaries, others, leaves, operand };
        self.ready.insert(own, plain(Exit::Climb(climb.into())));
    }

    /// For symbols with no call.
    fn part(&mut self, symbols: Vec<StackSymbol>, lookaheads: TerminalSet) -> Block {
        Block {
            exit: Exit::Onward,
            ..self.block(symbols, Context::new(Lookahead::Among(lookaheads)))
        }
    }

    fn call(&mut self, rule: RuleId, waiting: &[StackSymbol]) -> Exit {
        let callee = self.state(&[StackSymbol::Call(rule)]);
        if waiting.is_empty() {
            Exit::Jump(callee)
        } else {
            Exit::Call { callee, then: self.state(waiting) }
        }
    }
}
