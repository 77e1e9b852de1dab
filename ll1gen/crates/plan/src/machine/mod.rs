//! The table compiled to a state machine, which the loops for values and for trees both follow.
//!
//! The textbook's parser pushes every symbol of a production, and pops each again. Here a state
//! stands for a whole run of symbols on top of that stack, and its block takes them as straight
//! code. Only the state to return to is ever pushed. For `sum -> N @1 sum'` and
//! `sum' -> + N @2 sum' | ε`, a [`Machine`] displays as:
//!
//! ```text
//! 0: expect N, take N, reduce sum, read, jump 1
//! 1: choose
//!     "+": take "+", read, expect N, take N, reduce sum, read, jump 1
//!     $: return
//! ```
//!
//! `Program` is the plain plan, one list of symbols for each production. `optimise` writes rules
//! out where they are used, as far as a budget allows, so that their values stay in locals.
//! `climb` gives all the levels of a precedence table one block.

mod climb;
mod optimise;
mod program;
#[cfg(test)]
mod tests;

use ll1gen_grammar::{
    Grammar, Id, IdVec, MarkerId, ProductionId, RuleId, TerminalId, TerminalSet, id_type,
};

use crate::Parser;
pub use climb::{Binary, Climb, Level};
use program::Program;
pub use program::{Chore, EmptyAt, Listed, StackSymbol};

id_type!(StateId);

pub enum Instruction {
    /// Reads the lookahead.
    Advance,
    Expect(TerminalSet),
    /// Pushes a state to return to.
    Push(StateId),
    Take(TerminalId),
    Reduce(MarkerId, EmptyAt),
    /// On these lookaheads, or on any.
    Anchor(Option<TerminalSet>),
    SetOutcome(RuleId),
    Nest,
    Unnest,
}

/// The lookahead has been read whenever a block is entered.
pub struct Block {
    pub instructions: Vec<Instruction>,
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
    /// By the outcome that was set last, which is one of those listed, or by the answer to a question.
    Branch(Vec<Arm>),
    Jump(StateId),
    Call {
        callee: StateId,
        then: StateId,
    },
    Return,
    Climb(Box<Climb>),
    /// All there is to a state that is part of a [`Climb`].
    Shared,
    /// Ends a part of a [`Climb`], which goes on.
    Onward,
}

pub struct Arm {
    /// Empty in a [`Exit::Branch`], where the production has the outcomes.
    pub lookaheads: TerminalSet,
    pub production: ProductionId,
    pub block: Block,
}

pub struct State {
    /// The top of the textbook's stack, topmost first.
    pub symbols: Vec<StackSymbol>,
    /// The rule in which it first came up.
    pub rule: RuleId,
}

#[derive(Default)]
pub struct Machine {
    pub states: IdVec<StateId, State>,
    pub blocks: IdVec<StateId, Block>,
    /// In the order of the grammar's entries.
    pub entries: Vec<StateId>,
    /// In instructions and exits.
    pub size: usize,
    /// How many of those read a token.
    pub advances: usize,
    pub depth_limit: Option<usize>,
    /// The markers that somewhere have [`EmptyAt::NextToken`].
    pub late_starts: Vec<MarkerId>,
    pub listing: IdVec<ProductionId, Vec<Listed>>,
}

impl Machine {
    pub fn new(parser: &Parser) -> Self {
        let program = Program::new(parser);
        // Without actions no first pass can find where a prefix ends, and only data can try a row again.
        let can_compile = parser.grammar.code.prefixes.is_empty() || !parser.grammar.asks_rust();
        Self {
            depth_limit: program.depth_limit(),
            late_starts: program.late_starts(),
            listing: program.listing(),
            ..can_compile.then(|| optimise::optimise(&program)).flatten().unwrap_or_default()
        }
    }

    /// Whether it would be too large to compile, and so has no states: the table is run as data.
    pub fn is_packed(&self) -> bool {
        self.states.is_empty()
    }

    /// Any outcome that the machine sets.
    pub fn first_outcome(&self) -> Option<RuleId> {
        self.blocks.iter().find_map(Block::first_outcome)
    }

    /// The states that can lie on the stack while a token is read.
    pub fn probed_states(&self) -> IdVec<StateId, bool> {
        let mut probed = IdVec::filled(false, self.states.len());
        self.entries.iter().for_each(|&it| probed[it] = true);
        let mut pending = Vec::from_iter(self.blocks.iter());
        while let Some(block) = pending.pop() {
            for instruction in &block.instructions {
                if let Instruction::Push(then) = *instruction {
                    probed[then] = true;
                }
            }
            match &block.exit {
                Exit::Choose { arms, otherwise } => {
                    pending.extend(arms.iter().map(|it| &it.block).chain(otherwise.as_deref()));
                }
                Exit::Branch(arms) => pending.extend(arms.iter().map(|it| &it.block)),
                &Exit::Jump(next) => probed[next] |= block.leaves_unread,
                &Exit::Call { callee, then } => {
                    probed[callee] |= block.leaves_unread;
                    probed[then] = true;
                }
                Exit::Return | Exit::Climb(_) | Exit::Shared | Exit::Onward => {}
            }
        }
        probed
    }

    /// A line for each state and each arm, as on this module's page.
    pub fn display(&self, grammar: &Grammar) -> String {
        let state = |(id, block): (StateId, &Block)| {
            format!("{}: {}\n", id.index(), block.display(grammar, 1))
        };
        self.blocks.enumerate().map(state).collect()
    }
}

impl Block {
    /// The blocks within this one that do not branch.
    pub fn ends(&self) -> Vec<&Self> {
        match &self.exit {
            Exit::Choose { arms, otherwise } => {
                let inner = arms.iter().map(|arm| &arm.block).chain(otherwise.as_deref());
                inner.flat_map(Self::ends).collect()
            }
            Exit::Branch(arms) => arms.iter().flat_map(|arm| arm.block.ends()).collect(),
            Exit::Climb(climb) => {
                climb.others.iter().flat_map(|arm| arm.block.ends()).chain([self]).collect()
            }
            Exit::Shared => Vec::new(),
            _ => vec![self],
        }
    }

    fn first_outcome(&self) -> Option<RuleId> {
        let own = self.instructions.iter().find_map(|it| match it {
            Instruction::SetOutcome(outcome) => Some(*outcome),
            _ => None,
        });
        let (arms, otherwise) = match &self.exit {
            Exit::Choose { arms, otherwise } => (&arms[..], otherwise.as_deref()),
            Exit::Branch(arms) => (&arms[..], None),
            _ => return own,
        };
        own.or_else(|| {
            arms.iter().map(|it| &it.block).chain(otherwise).find_map(Self::first_outcome)
        })
    }

    fn display(&self, grammar: &Grammar, depth: usize) -> String {
        let tokens = |set: &TerminalSet| {
            Vec::from_iter(set.iter().map(|it| grammar.terminal_text(it))).join(" ")
        };
        let instructions = self.instructions.iter().map(|instruction| match instruction {
            Instruction::Advance => "read".to_owned(),
            Instruction::Expect(set) => format!("expect {}", tokens(set)),
            Instruction::Push(state) => format!("push {}", state.index()),
            Instruction::Take(token) => format!("take {}", grammar.terminal_text(*token)),
            Instruction::Reduce(id, _) => {
                format!("reduce {}", grammar.rules[grammar.reduction_of(*id).rule].name)
            }
            Instruction::Anchor(_) => "anchor".to_owned(),
            Instruction::SetOutcome(outcome) => grammar.rules[*outcome].name.clone(),
            Instruction::Nest => "nest".to_owned(),
            Instruction::Unnest => "unnest".to_owned(),
        });
        let line = |on: String, block: &Self| {
            format!("\n{}{on}: {}", "    ".repeat(depth), block.display(grammar, depth + 1))
        };
        let exit = match &self.exit {
            Exit::Choose { arms, otherwise } => {
                let arms = arms.iter().map(|arm| line(tokens(&arm.lookaheads), &arm.block));
                format!(
                    "choose{}",
                    String::from_iter(
                        arms.chain(otherwise.iter().map(|it| line("else".to_owned(), it)))
                    )
                )
            }
            Exit::Branch(arms) => {
                let arms = arms.iter().map(|arm| {
                    line(grammar.condition_text(&grammar.productions[arm.production]), &arm.block)
                });
                format!("branch{}", String::from_iter(arms))
            }
            Exit::Jump(state) => format!("jump {}", state.index()),
            Exit::Call { callee, then } => format!("call {} then {}", callee.index(), then.index()),
            Exit::Return => "return".to_owned(),
            Exit::Climb(climb) => {
                let levels = climb
                    .levels
                    .iter()
                    .map(|it| format!(" {} above {},", it.state.index(), it.floor));
                let powers = climb.powers.iter().map(|it| format!(" [{}]", tokens(it)));
                let binaries = climb.binaries.iter().map(|it| {
                    line(
                        format!("{} before {}", grammar.terminal_text(it.token), it.right.index()),
                        &it.reducing,
                    )
                });
                let arms = climb
                    .others
                    .iter()
                    .chain(&climb.leaves)
                    .map(|arm| line(tokens(&arm.lookaheads), &arm.block));
                format!(
                    "climb{}",
                    String::from_iter(levels.chain(powers).chain(binaries).chain(arms))
                )
            }
            Exit::Shared => "shared".to_owned(),
            Exit::Onward => "go on".to_owned(),
        };
        let last_read = self.leaves_unread.then(|| "read".to_owned());
        Vec::from_iter(instructions.chain(last_read).chain([exit])).join(", ")
    }
}
