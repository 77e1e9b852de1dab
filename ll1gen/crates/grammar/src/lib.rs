//! A grammar's model, its sets and its table, and the diagnostics that all the passes give.
//!
//! A [`Grammar`] is resolved BNF. A [`Production`] says what to match. A [`Reduction`] says what a
//! match means: which action runs and which node closes. A reduce [`Marker`] in the production links
//! the two, so rewriting may reshape productions at will while reductions stay those written.
//!
//! # Invariants
//!
//! - Everything is found by a typed id, and an id is valid in every grammar made from this one.
//! - Every symbol knows its place in the file, so any pass can point at what the user wrote.
//! - Nothing here recurses on the grammar, which may be one long chain of rules.
//!
//! # Example
//!
//! ```
//! use ll1gen_grammar::analysis::{Analysis, ConflictKind};
//! use ll1gen_grammar::diagnostic::Source;
//!
//! let grammar = ll1gen_syntax::read(&Source::new("sum.ll1", "E -> E + n | n")).0.unwrap();
//! let first = grammar.productions.iter().next().unwrap();
//! assert_eq!(grammar.sequence_text(first.rhs.iter().map(|it| it.symbol)), "E + n @E");
//!
//! // As written, both productions want the cell for `n`.
//! let conflict = &Analysis::new(&grammar).table.conflicts[0];
//! assert_eq!(grammar.terminal_text(conflict.terminal), "n");
//! assert_eq!(conflict.kind, ConflictKind::LeftRecursion);
//! ```
//!
//! This crate is a part of `ll1gen`, and not an interface: anything in it may change.

pub mod analysis;
pub mod cancel;
mod code;
pub mod diagnostic;
mod display;
mod id;
mod leaves;
mod level;
pub mod ordered;
pub mod outline;
mod reduction;
mod rule;
mod terminal;
mod terminal_set;
mod test;

pub use code::{Code, Generic, Input, Param, Type, is_keyword};
pub use display::{SOFT_NAME, words};
pub use id::{Id, IdVec};
pub use leaves::{Action, Associativity, Case, Depth, Literal, Notation, Pattern, RustCode};
pub use level::{Level, Resolution, resolve};
pub use reduction::{Binding, Marker, MarkerId, Meaning, Operand, Reduction, ReductionId, Slot};
pub use rule::{
    Condition, Occurrence, Origin, Production, ProductionId, Reading, Rule, RuleId, Symbol,
};
pub use terminal::{Mode, ModeChange, ModeId, Terminal, TerminalId, TerminalKind, TokenRule};
pub use terminal_set::TerminalSet;
pub use test::{Question, RustTestId, Test};

#[derive(Clone, Debug)]
pub struct Grammar {
    pub notation: Notation,
    /// Starts with [`TerminalId::END`], [`TerminalId::INVALID`] and [`TerminalId::SKIPPED`].
    pub terminals: IdVec<TerminalId, Terminal>,
    /// Written rules in file order, then instances and helpers. Rewriting keeps the ids.
    pub rules: IdVec<RuleId, Rule>,
    /// Written alternatives in file order, then those of instances and helpers.
    pub productions: IdVec<ProductionId, Production>,
    /// Never empty; the first is the start symbol.
    pub entries: Vec<RuleId>,
    /// The start rule, if a textbook file ends it with `$`. Its productions leave that out, as the end
    /// of input follows it anyway.
    pub end_marked: Option<RuleId>,
    /// The rules named by `%inline`, and their instances.
    pub inline: Vec<RuleId>,
    /// Set by `%rewrite off`: the table comes from the states alone.
    pub omit_rewriting: bool,
    /// By the helpers that stand for them.
    pub tests: ordered::Map<RuleId, Test>,
    pub reductions: IdVec<ReductionId, Reduction>,
    pub markers: IdVec<MarkerId, Marker>,
    /// Starts with [`ModeId::MAIN`].
    pub modes: IdVec<ModeId, Mode>,
    pub code: Code,
}

impl Grammar {
    /// The terminals that a production may hold, and the end of input.
    pub fn parser_terminals(&self) -> impl Iterator<Item = TerminalId> + '_ {
        self.terminals.ids().filter(|&id| {
            !matches!(self.terminals[id].kind, TerminalKind::Invalid | TerminalKind::Skip)
        })
    }

    pub fn productions_of(&self, rule: RuleId) -> impl Iterator<Item = &Production> + Clone {
        self.rules[rule].productions.iter().map(|&id| &self.productions[id])
    }

    /// `b`, if all there is to `rule` is `a = b`.
    pub fn wrapped_rule(&self, rule: RuleId) -> Option<RuleId> {
        let &[only] = &self.rules[rule].productions[..] else {
            return None;
        };
        let production = &self.productions[only];
        let is_unit = production.symbols().count() == 1;
        production.rules().next().filter(|_| is_unit)
    }

    pub fn has_greedy(&self) -> bool {
        let mut items = self.productions.iter().flat_map(|it| &it.rhs);
        items.any(|item| item.reading.greedy)
    }

    pub fn has_soft_keywords(&self) -> bool {
        self.terminals.iter().any(|it| it.stands_for.is_some())
    }

    /// Whether the rules are the rows of LR states. The last production of each is then the one with
    /// which repair completes it.
    pub fn has_outcome_rows(&self) -> bool {
        self.productions.iter().next().is_some_and(|it| it.condition != Condition::Predicted)
    }

    /// Whether the rule chooses its production by an outcome, and not by the lookahead.
    pub fn is_branch(&self, rule: RuleId) -> bool {
        matches!(
            self.productions_of(rule).next().map(|it| &it.condition),
            Some(Condition::Outcomes(_))
        )
    }

    /// Whether the rule chooses its production by a question: the first on yes, the second on no.
    pub fn is_asking(&self, rule: RuleId) -> bool {
        self.productions_of(rule).next().is_some_and(|it| it.question().is_some())
    }

    /// The same rules and reductions, with these productions.
    pub fn with_productions(&self, productions: impl IntoIterator<Item = Production>) -> Self {
        let mut grammar = Self { productions: IdVec::new(), ..self.clone() };
        grammar.rules.iter_mut().for_each(|rule| rule.productions.clear());
        productions.into_iter().for_each(|it| _ = grammar.add_production(it));
        grammar
    }

    /// What a symbol leaves on the stack, if it is a token, a written rule or a version of one.
    pub fn slot(&self, occurrence: &Occurrence) -> Option<Slot> {
        match occurrence.symbol {
            Symbol::Terminal(terminal) => Some(Slot::Terminal(terminal)),
            Symbol::Rule(rule) if self.tests.contains_key(&rule) => None,
            Symbol::Rule(rule) => Some(Slot::Rule(match self.rules[rule].origin {
                Origin::Rewritten { from } => from,
                _ => rule,
            })),
            Symbol::Reduce(_) => None,
        }
    }

    pub fn add_production(&mut self, production: Production) -> ProductionId {
        let rule = production.lhs;
        let id = self.productions.push(production);
        self.rules[rule].productions.push(id);
        id
    }

    pub fn reduction_of(&self, marker: MarkerId) -> &Reduction {
        &self.reductions[self.markers[marker].reduction]
    }
}
