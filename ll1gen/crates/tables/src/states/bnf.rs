//! The grammar in the form that states are made of: each production reduces at its end.

use super::fork::Decisive;
use super::guards::{self, Guards};
use super::marks::{MarkId, Marks};
use super::shorthand::Form;
use crate::context;
use crate::inline::delay_markers;
use ll1gen_grammar::analysis::{Firsts, graph, left_corners};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{
    Grammar, Id, IdVec, Meaning, Occurrence, Production, ProductionId, ReductionId, RuleId, Symbol,
    TerminalId, TerminalSet,
};

/// A production, and how many of its symbols have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub production: ProductionId,
    pub dot: u16,
}

impl Item {
    pub fn start(production: ProductionId) -> Self {
        Self { production, dot: 0 }
    }

    pub fn retreated(self) -> Self {
        Self { dot: self.dot - 1, ..self }
    }

    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

/// FIRST of the end of a production.
#[derive(Clone, Default)]
pub struct Rest {
    pub first: TerminalSet,
    /// Whether what comes after it can come first, as it is.
    pub is_nullable: bool,
    /// The marks with which that can, past tests.
    pub through: Vec<MarkId>,
}

/// What opening a rule brings into a state.
#[derive(Clone, Default)]
pub struct Opening {
    /// The tokens that stand first in its productions.
    pub tokens: TerminalSet,
    /// The rules that do, with all that follows each there.
    pub corners: Vec<(RuleId, Rest)>,
    pub has_empty_production: bool,
    /// Whether a test may refuse a token that starts it.
    pub starts_with_test: bool,
    /// Whether it can be the last part of a greedy phrase.
    pub ends_greedy_phrase: bool,
    /// Greater than that of each rule that can start it, unless that one is started by it too.
    pub height: usize,
}

pub struct Bnf {
    /// Its markers stand last. Each rule `N` also has a production `N -> N` that stands for a whole
    /// call, and is not among the rule's own.
    pub grammar: Grammar,
    pub firsts: Firsts,
    first_call: usize,
    delimiters: Set<(RuleId, TerminalId)>,
    lengths: IdVec<ProductionId, u16>,
    /// For each position, FIRST of what comes after the symbol there.
    pub(super) after: IdVec<ProductionId, Vec<Rest>>,
    pub openings: IdVec<RuleId, Opening>,
    pub(super) guards: Guards,
    pub(super) marks: Marks,
    /// The helper of each greedy phrase, and where it is used.
    pub(super) greedy: Map<RuleId, Vec<Span>>,
    pub(super) decisive: Decisive,
}

impl Bnf {
    pub(super) fn new(form: &Form) -> Self {
        let (mut grammar, mut guards) = (delay_markers(&form.grammar, |_| true), Guards::default());
        let starts = (!grammar.tests.is_empty()).then(|| context::starts(&grammar));
        let bounds = starts.iter().flat_map(|starts| {
            grammar
                .tests
                .iter()
                .map(|(&rule, test)| (rule, (starts[rule].empty.clone(), test.wants)))
        });
        let marks = Marks::new(grammar.terminals.len(), bounds.collect());
        if starts.is_some() {
            (grammar, guards) = guards::take_out(&grammar, &marks);
        }
        let mut firsts = Firsts::new(&grammar);
        for (first, start) in firsts.rules.iter_mut().zip(starts.iter().flat_map(|it| it.iter())) {
            first.terminals = start.first.maybe.clone();
        }
        let first_call = grammar.productions.len();
        for rule in grammar.rules.ids() {
            let span = grammar.rules[rule].span;
            let whole = vec![Occurrence::new(Symbol::Rule(rule), span)];
            grammar.productions.push(Production::new(rule, whole, span));
        }
        let after = grammar.productions.iter().map(|production| {
            let rest = |position: usize| {
                let first = firsts.of_sequence(&production.rhs[position + 1..]);
                Rest {
                    is_nullable: first.is_nullable(),
                    first: first.terminals,
                    through: Vec::new(),
                }
            };
            (0..production.symbols().count()).map(rest).collect()
        });
        let after: IdVec<ProductionId, Vec<Rest>> = after.collect();
        let mut greedy: Map<_, Vec<_>> = Map::new();
        grammar.greedy_phrases().for_each(|(rule, span)| greedy.get_or_default(rule).push(span));
        let mut bnf = Self {
            lengths: after.iter().map(|it| it.len() as u16).collect(),
            openings: IdVec::new(),
            greedy,
            grammar,
            firsts,
            first_call,
            delimiters: form.delimiters.clone(),
            decisive: form.decisive.clone(),
            after,
            guards,
            marks,
        };
        let marked = bnf.has_context().then(|| bnf.mark_lookaheads());
        bnf.openings = bnf.grammar.rules.ids().map(|it| bnf.opening(it, |_| true)).collect();
        if let Some(starts) = marked {
            bnf.note_context(&starts);
        }
        let corners = left_corners(&bnf.grammar, &bnf.firsts);
        for group in graph::components(&corners) {
            let inner = group.iter().flat_map(|&rule| &corners[rule]);
            let height = 1 + inner.map(|&it| bnf.openings[it].height).max().unwrap_or(0);
            for rule in group {
                bnf.openings[rule].height = height;
            }
        }
        bnf
    }

    /// Whether there are tests or greedy phrases.
    pub fn has_context(&self) -> bool {
        !self.grammar.tests.is_empty() || !self.greedy.is_empty()
    }

    pub(super) fn opening(&self, rule: RuleId, is_open: impl Fn(Item) -> bool) -> Opening {
        let mut opening = Opening::default();
        for &production in &self.grammar.rules[rule].productions {
            let item = Item::start(production);
            match self.next(item).map(|it| it.symbol) {
                _ if !is_open(item) => {}
                Some(Symbol::Terminal(token)) => _ = opening.tokens.insert(token),
                Some(Symbol::Rule(corner)) => {
                    let known = opening.corners.iter().position(|it| it.0 == corner);
                    let at = known.unwrap_or_else(|| {
                        opening.corners.push((corner, Rest::default()));
                        opening.corners.len() - 1
                    });
                    opening.corners[at].1.merge(self.after_next(item));
                }
                _ => opening.has_empty_production = true,
            }
        }
        opening
    }

    /// The production that stands for a whole call of `rule`.
    pub fn call_of(&self, rule: RuleId) -> ProductionId {
        ProductionId::new(self.first_call + rule.index())
    }

    pub fn is_call(&self, production: ProductionId) -> bool {
        production.index() >= self.first_call
    }

    /// The reduction of the alternative itself, after those of any rules written out in it.
    pub fn reduction(&self, production: ProductionId) -> Option<ReductionId> {
        Some(self.grammar.markers[self.markers(production).last()?.marker()?].reduction)
    }

    fn meanings(&self, rule: RuleId) -> impl Iterator<Item = &Meaning> {
        let reductions =
            self.grammar.rules[rule].productions.iter().filter_map(|&it| self.reduction(it));
        reductions.map(|it| &self.grammar.reductions[it].meaning)
    }

    /// Whether trials start from the rule.
    pub fn is_sought(&self, rule: RuleId) -> bool {
        self.grammar.tests.values().any(|it| context::sought(it) == Some(rule))
    }

    pub fn is_list(&self, rule: RuleId) -> bool {
        matches!(self.meanings(rule).next(), Some(Meaning::FirstItem | Meaning::Reversed))
    }

    /// Whether the rule stands for a token and its soft keywords.
    pub fn is_soft_name(&self, rule: RuleId) -> bool {
        matches!(self.meanings(rule).nth(1), Some(Meaning::SoftName(_)))
    }

    /// The token after the dot, if it ends the middle operand before it.
    pub(super) fn delimiter(&self, item: Item) -> Option<Symbol> {
        let (lhs, token) = (self.lhs(item.production), self.next(item)?.terminal()?);
        let is_middle = item.dot > 2 && self.next(item.retreated())?.rule() == Some(lhs);
        (is_middle && self.delimiters.contains(&(lhs, token))).then_some(Symbol::Terminal(token))
    }

    /// `e -> e • "+" e`
    pub fn item_text(&self, item: Item) -> String {
        let slots = self.symbols(item.production).iter().filter_map(|it| self.grammar.slot(it));
        let mut words = Vec::from_iter(slots.map(|it| self.grammar.slot_text(it)));
        let guards = self.guards(item).iter().map(|&it| self.grammar.test_text(it));
        let dot = usize::from(item.dot);
        words.splice(dot..dot, ["•"].into_iter().chain(guards).map(str::to_owned));
        let lhs = Occurrence::new(Symbol::Rule(self.lhs(item.production)), Default::default());
        let lhs = self.grammar.slot(&lhs).map(|it| self.grammar.slot_text(it)).unwrap_or_default();
        format!("{lhs} -> {}", words.join(" "))
    }

    pub fn has_level(&self, production: ProductionId) -> bool {
        self.grammar
            .level_of(self.grammar.productions[production].level, self.symbols(production))
            .is_some()
    }

    pub fn end_of(&self, production: ProductionId) -> Item {
        Item { production, dot: self.lengths[production] }
    }

    pub fn lhs(&self, production: ProductionId) -> RuleId {
        self.grammar.productions[production].lhs
    }

    pub fn symbols(&self, production: ProductionId) -> &[Occurrence] {
        &self.grammar.productions[production].rhs[..usize::from(self.lengths[production])]
    }

    pub fn markers(&self, production: ProductionId) -> &[Occurrence] {
        &self.grammar.productions[production].rhs[usize::from(self.lengths[production])..]
    }

    /// The symbols after the dot.
    pub fn rest(&self, item: Item) -> &[Occurrence] {
        &self.symbols(item.production)[usize::from(item.dot)..]
    }

    pub fn next(&self, item: Item) -> Option<&Occurrence> {
        self.rest(item).first()
    }

    pub(super) fn after_next(&self, item: Item) -> &Rest {
        &self.after[item.production][usize::from(item.dot)]
    }

    pub fn first(&self, rule: RuleId) -> &TerminalSet {
        &self.firsts.rules[rule].terminals
    }
}
