//! The grammar in the form that states are made of: each production reduces at its end.

use ll1gen_grammar::analysis::{Firsts, graph, left_corners};
use ll1gen_grammar::{
    Grammar, Id, IdVec, Meaning, Occurrence, Production, ProductionId, RuleId, Symbol, TerminalSet,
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

    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

/// FIRST of the end of a production.
#[derive(Clone, Default)]
pub(super) struct Rest {
    pub first: TerminalSet,
    pub is_nullable: bool,
}

/// What opening a rule brings into a state.
#[derive(Clone, Default)]
pub(super) struct Opening {
    /// The tokens that stand first in its productions.
    pub tokens: TerminalSet,
    /// The rules that do, with all that follows each there.
    pub corners: Vec<(RuleId, Rest)>,
    pub has_empty_production: bool,
    /// Greater than that of each rule that can start it, unless that one is started by it too.
    pub height: usize,
}

pub struct Bnf {
    /// Its markers stand last. Each rule `N` also has a production `N -> N` that stands for a whole
    /// call, and is not among the rule's own.
    pub grammar: Grammar,
    pub firsts: Firsts,
    first_call: usize,
    lengths: IdVec<ProductionId, u16>,
    /// For each position, FIRST of what comes after the symbol there.
    after: IdVec<ProductionId, Vec<Rest>>,
    pub(super) openings: IdVec<RuleId, Opening>,
}

impl Bnf {
    pub fn new(written: &Grammar) -> Self {
        let mut grammar = with_left_recursive_lists(written);
        let firsts = Firsts::new(&grammar);
        let first_call = grammar.productions.len();
        for rule in grammar.rules.ids() {
            let span = grammar.rules[rule].span;
            let whole = vec![Occurrence::new(Symbol::Rule(rule), span)];
            grammar.productions.push(Production::new(rule, whole, span));
        }
        let after = grammar.productions.iter().map(|production| {
            let rest = |position: usize| {
                let first = firsts.of_sequence(&production.rhs[position + 1..]);
                Rest { is_nullable: first.is_nullable(), first: first.terminals }
            };
            (0..production.symbols().count()).map(rest).collect()
        });
        let after: IdVec<ProductionId, Vec<Rest>> = after.collect();
        let mut bnf = Self {
            lengths: after.iter().map(|it| it.len() as u16).collect(),
            openings: IdVec::new(),
            grammar,
            firsts,
            first_call,
            after,
        };
        bnf.openings = bnf.grammar.rules.ids().map(|it| bnf.opening(it)).collect();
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

    fn opening(&self, rule: RuleId) -> Opening {
        let mut opening = Opening::default();
        for &production in &self.grammar.rules[rule].productions {
            let item = Item::start(production);
            match self.next(item).map(|it| it.symbol) {
                Some(Symbol::Terminal(token)) => _ = opening.tokens.insert(token),
                Some(Symbol::Rule(corner)) => {
                    let known = opening.corners.iter().position(|it| it.0 == corner);
                    let at = known.unwrap_or_else(|| {
                        opening.corners.push((corner, Rest::default()));
                        opening.corners.len() - 1
                    });
                    let (all, rest) = (&mut opening.corners[at].1, self.after_next(item));
                    all.first.insert_all(&rest.first);
                    all.is_nullable |= rest.is_nullable;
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

/// `p -> x @First p'` and `p' -> x @Next p' | ε` become `p -> x @First | p x @Next`.
fn with_left_recursive_lists(written: &Grammar) -> Grammar {
    let mut grammar = written.clone();
    grammar.productions = IdVec::new();
    grammar.rules.iter_mut().for_each(|it| it.productions.clear());
    for mut production in written.productions.iter().cloned() {
        let Some(marker) = production.rhs.iter().find_map(Occurrence::marker) else {
            continue;
        };
        let reduction = written.reduction_of(marker);
        if matches!(reduction.meaning, Meaning::FirstItem | Meaning::NextItem) {
            production.rhs.pop();
        }
        if production.lhs != reduction.rule {
            production.lhs = reduction.rule;
            let list = Occurrence::new(Symbol::Rule(reduction.rule), production.span);
            production.rhs.insert(0, list);
        }
        grammar.add_production(production);
    }
    grammar
}
