//! Rules and their productions.

use std::hash::{Hash, Hasher};

use super::{Level, MarkerId, Question, Slot, TerminalId, TerminalSet, Type, id_type};
use crate::diagnostic::Span;

id_type!(RuleId);
id_type!(ProductionId);

#[derive(Clone, Debug)]
pub struct Rule {
    /// Unique: `expr`, `commas(expr)`, `stmt*`, `expr'`.
    pub name: String,
    pub origin: Origin,
    pub productions: Vec<ProductionId>,
    /// [`Type::Unit`] for a helper whose value nothing uses.
    pub ty: Type,
    /// The lines of its `///` comment, without the slashes.
    pub doc: Vec<String>,
    /// What messages call it, from `as "words"`.
    pub description: Option<String>,
    /// The name in the definition, or a helper's first use.
    pub span: Span,
}

impl Rule {
    /// With no productions yet, and no value.
    pub fn new(name: String, origin: Origin, span: Span) -> Self {
        Self {
            name,
            origin,
            productions: Vec::new(),
            ty: Type::Unit,
            doc: Vec::new(),
            description: None,
            span,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    /// A rule with parameters, applied to arguments.
    Instance {
        template: String,
        used_at: Span,
    },
    /// A group, `?`, a repetition, a test or a soft name, first used in the written rule `owner`. Equal
    /// forms share one helper.
    Helper {
        owner: RuleId,
    },
    /// The loop over the operators of `from`.
    OperatorLoop {
        from: RuleId,
    },
    /// Any other rule made by rewriting `from`, which is a rule of the grammar as written.
    Rewritten {
        from: RuleId,
    },
    /// The row of an LR state within `from`. Its `doc` has the state's kernel items.
    State {
        from: RuleId,
        /// The symbols after the dots.
        awaits: Vec<Slot>,
        /// The tokens that would go on with a left operand.
        operators: TerminalSet,
    },
    /// A row that chooses by the outcome of the row before it.
    Branch {
        from: RuleId,
    },
    /// Matches no input, and is itself the outcome that it sets: a `from` is complete.
    Outcome {
        from: RuleId,
    },
}

/// When a production is chosen.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// By FIRST and FOLLOW, as the textbook does. The others are for the rows of states.
    Predicted,
    Tokens(TerminalSet),
    /// On any token that chooses no other production, but for `errors`.
    Otherwise {
        errors: TerminalSet,
    },
    Outcomes(Vec<RuleId>),
    /// If the answer is yes.
    Answer(Question),
    /// Only when repair completes the rule.
    Repair,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub lhs: RuleId,
    pub rhs: Vec<Occurrence>,
    /// Lookaheads on which precedence, `%greedy` or a keyword rules this production out. Empty in
    /// the grammar as written.
    pub unless: TerminalSet,
    pub condition: Condition,
    /// From `%prec`.
    pub level: Option<Level>,
    /// The alternative without its label and action.
    pub span: Span,
}

impl Production {
    pub fn new(lhs: RuleId, rhs: Vec<Occurrence>, span: Span) -> Self {
        Self {
            lhs,
            rhs,
            unless: TerminalSet::new(),
            condition: Condition::Predicted,
            level: None,
            span,
        }
    }

    /// The right side as a textbook has it: without reduce markers.
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = Symbol> + Clone + '_ {
        self.rhs.iter().filter(|item| !item.is_marker()).map(|item| item.symbol)
    }

    pub fn question(&self) -> Option<Question> {
        match self.condition {
            Condition::Answer(question) => Some(question),
            _ => None,
        }
    }

    /// The rules on the right side.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = RuleId> + Clone + '_ {
        self.rhs.iter().filter_map(|item| item.rule())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Terminal(TerminalId),
    Rule(RuleId),
    /// Matches no input: runs an action, or closes a node.
    Reduce(MarkerId),
}

/// How one use of a symbol competes with the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reading {
    /// Marked `%greedy`.
    pub greedy: bool,
    /// A soft keyword that stands for a name here.
    pub as_name: bool,
}

/// One use of a symbol. Two are equal wherever they stand in the file.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Occurrence {
    pub symbol: Symbol,
    pub reading: Reading,
    /// Includes a `%greedy` before the symbol.
    pub span: Span,
}

impl Occurrence {
    pub fn new(symbol: Symbol, span: Span) -> Self {
        Self { symbol, reading: Reading::default(), span }
    }

    pub fn is_marker(&self) -> bool {
        matches!(self.symbol, Symbol::Reduce(_))
    }

    pub fn marker(&self) -> Option<MarkerId> {
        match self.symbol {
            Symbol::Reduce(marker) => Some(marker),
            _ => None,
        }
    }

    pub fn rule(&self) -> Option<RuleId> {
        match self.symbol {
            Symbol::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    pub fn terminal(&self) -> Option<TerminalId> {
        match self.symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            _ => None,
        }
    }
}

impl PartialEq for Occurrence {
    fn eq(&self, other: &Self) -> bool {
        (self.symbol, self.reading) == (other.symbol, other.reading)
    }
}

impl Hash for Occurrence {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.symbol, self.reading).hash(state);
    }
}
