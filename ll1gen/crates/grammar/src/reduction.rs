//! What a matched alternative means.
//!
//! Picture a stack with one slot for each finished symbol of the grammar as written. A token pushes
//! a slot; a reduction replaces the slots of its operands with one for its rule. Helpers lower as:
//!
//! ```text
//! ( a | b c )   g  -> a @Select | b c @Select
//! x?            o  -> x @Present | @Absent
//! x+, x ++ s    p  -> x @FirstItem p'       p' -> [s] x @NextItem p' | ε
//! x*, x ** s    m  -> p @Select | @NoItems
//! soft NAME     n  -> NAME @Select | "get" @SoftName | ..
//! ```
//!
//! `p'` has no slot of its own: the operands of `NextItem` are `p [s] x`, and its rule is `p`.

use super::{Action, RuleId, Symbol, TerminalId, id_type};
use crate::diagnostic::Span;

id_type!(ReductionId);
id_type!(MarkerId);

/// A symbol of the grammar as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    Terminal(TerminalId),
    Rule(RuleId),
}

impl From<Slot> for Symbol {
    fn from(slot: Slot) -> Self {
        match slot {
            Slot::Terminal(terminal) => Self::Terminal(terminal),
            Slot::Rule(rule) => Self::Rule(rule),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Marker {
    pub reduction: ReductionId,
    /// The later symbols that rewriting moved this marker past: their slots lie above the operands.
    pub past: Vec<Slot>,
}

#[derive(Clone, Debug)]
pub struct Reduction {
    pub rule: RuleId,
    pub operands: Vec<Operand>,
    pub meaning: Meaning,
    /// The kind of tree node: the label, else the name of the rule or its template. `None` in
    /// helpers, and in unlabelled alternatives of a rule named `_like_this` that is no entry.
    pub node: Option<String>,
    /// Whether `node` comes from a `#label`.
    pub labelled: bool,
    /// The alternative without its label and action.
    pub span: Span,
}

impl Reduction {
    /// Whether nobody can tell when it runs: it has no action and leaves no node.
    pub fn is_silent(&self) -> bool {
        self.node.is_none() && !matches!(self.meaning, Meaning::Action(_))
    }
}

#[derive(Clone, Debug)]
pub struct Operand {
    pub slot: Slot,
    pub binding: Option<Binding>,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: String,
    pub mutable: bool,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    Action(Action),
    /// The values of these operands: `()`, the value itself, or a tuple. Empty if the rule's type is
    /// [`Type::Unit`](super::Type::Unit).
    Select(Vec<usize>),
    Present,
    Absent,
    NoItems,
    FirstItem,
    NextItem,
    /// In a list that recurs on the right: the operands are `x [s] p`, and the items come last first.
    PreviousItem,
    /// The whole of such a list, in order.
    Reversed,
    /// A soft keyword counts as this token.
    SoftName(TerminalId),
}
