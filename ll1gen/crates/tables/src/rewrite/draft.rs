//! A grammar under rewriting.

use std::collections::{HashMap, HashSet};

use super::greedy::GreedyLog;
use crate::inline::LateMarkers;
use ll1gen_grammar::analysis::{First, Firsts, graph, uses};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::ordered::Sort;
use ll1gen_grammar::{
    Grammar, Id, IdVec, Level, Occurrence, Origin, Production, Rule, RuleId, Slot, Symbol,
    TerminalSet,
};

/// How many symbols a marker may move past: in effect, the longest lookahead.
const MAX_DELAY: usize = 8;

/// A production without its rule. Two are equal if they match and reduce alike.
#[derive(Clone, Debug, Eq)]
pub(super) struct Alternative {
    pub rhs: Vec<Occurrence>,
    pub unless: TerminalSet,
    pub level: Option<Level>,
    pub span: Span,
}

impl Alternative {
    pub fn new(rhs: Vec<Occurrence>, span: Span) -> Self {
        Self { rhs, unless: TerminalSet::new(), level: None, span }
    }

    pub fn with_rhs(&self, rhs: Vec<Occurrence>) -> Self {
        Self { rhs, unless: self.unless.clone(), level: self.level, span: self.span }
    }

    /// The position of the first item that is no marker.
    pub fn head(&self) -> Option<usize> {
        self.rhs.iter().position(|item| !item.is_marker())
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone + '_ {
        self.rhs.iter().filter(|item| !item.is_marker()).map(|item| item.symbol)
    }

    /// This alternative with `inner` in place of the item at `position`, which only markers precede.
    pub fn splice(&self, position: usize, inner: &Self) -> Self {
        let rhs = [&self.rhs[..position], &inner.rhs, &self.rhs[position + 1..]].concat();
        let mut spliced = self.with_rhs(rhs);
        spliced.unless.insert_all(&inner.unless);
        spliced.level = inner.level.or(self.level);
        spliced
    }
}

impl PartialEq for Alternative {
    fn eq(&self, other: &Self) -> bool {
        self.rhs == other.rhs && self.unless == other.unless
    }
}

impl std::hash::Hash for Alternative {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (&self.rhs, &self.unless).hash(state);
    }
}

#[derive(Clone)]
pub(super) struct Draft {
    /// Its productions are those of the last `refresh`.
    pub grammar: Grammar,
    pub alternatives: IdVec<RuleId, Vec<Alternative>>,
    pub firsts: Firsts,
    /// The written rule whose one slot a rule leaves on the stack, if it does just that.
    pub slots: IdVec<RuleId, Option<RuleId>>,
    pub greedy: GreedyLog,
    /// For each written rule: whether it is a few tokens with no action and no node.
    inert: IdVec<RuleId, bool>,
    late: LateMarkers,
}

impl Draft {
    pub fn new(written: &Grammar) -> Self {
        let alternatives = written.rules.ids().map(|rule| {
            let productions = written.productions_of(rule);
            let alternative = |production: &Production| Alternative {
                rhs: production.rhs.clone(),
                unless: production.unless.clone(),
                level: production.level,
                span: production.span,
            };
            productions.map(alternative).collect()
        });
        let mut slots = IdVec::filled(None, written.rules.len());
        written
            .reductions
            .iter()
            .for_each(|reduction| slots[reduction.rule] = Some(reduction.rule));
        let mut draft = Self {
            grammar: written.clone(),
            alternatives: alternatives.collect(),
            firsts: Firsts { rules: IdVec::new() },
            slots,
            greedy: GreedyLog::default(),
            inert: inert_rules(written),
            late: LateMarkers::default(),
        };
        draft.refresh();
        draft.greedy = GreedyLog::new(&draft.grammar);
        draft
    }

    /// Drops what no entry reaches, and brings `grammar` and `firsts` up to date.
    pub fn refresh(&mut self) {
        let used = |alternatives: &Vec<Alternative>| {
            alternatives.iter().flat_map(|a| &a.rhs).filter_map(Occurrence::rule).collect()
        };
        let graph = self.alternatives.iter().map(used).collect();
        let live = graph::reach(&graph, self.grammar.entries.iter().copied());
        self.grammar.productions = IdVec::new();
        for rule in self.alternatives.ids() {
            self.grammar.rules[rule].productions.clear();
            for alternative in self.alternatives[rule].iter().filter(|_| live[rule]) {
                let Alternative { rhs, unless, level, span } = alternative.clone();
                self.grammar.add_production(Production {
                    unless,
                    level,
                    ..Production::new(rule, rhs, span)
                });
            }
        }
        self.firsts = Firsts::new(&self.grammar);
        for rule in self.alternatives.ids().filter(|&rule| !live[rule]) {
            self.alternatives[rule].clear();
        }
    }

    pub fn first(&self, alternative: &Alternative) -> First {
        self.firsts.of_guarded(&alternative.rhs, &alternative.unless)
    }

    /// A rule with no alternatives yet, named after `from`. `finish` makes the names unique.
    pub fn add_rule(&mut self, from: RuleId, suffix: &str) -> RuleId {
        let from = match self.grammar.rules[from].origin {
            Origin::Rewritten { from } | Origin::OperatorLoop { from } => from,
            _ => from,
        };
        let source = &self.grammar.rules[from];
        let rule =
            Rule::new(format!("{}{suffix}", source.name), Origin::Rewritten { from }, source.span);
        self.alternatives.push(Vec::new());
        self.firsts.rules.push(First::default());
        self.slots.push(None);
        self.grammar.rules.push(rule)
    }

    /// Forgets every rule from the `len`th on.
    pub fn truncate(&mut self, len: usize) {
        self.alternatives.truncate(len);
        self.firsts.rules.truncate(len);
        self.slots.truncate(len);
        self.grammar.rules.truncate(len);
        self.greedy.forget_from(RuleId::new(len));
    }

    pub fn occurrence(&self, rule: RuleId) -> Occurrence {
        Occurrence::new(Symbol::Rule(rule), self.grammar.rules[rule].span)
    }

    /// The markers as they must be to stand after `symbol` instead of before it, if nobody could
    /// tell the difference.
    pub fn delay(&mut self, markers: &[Occurrence], symbol: Symbol) -> Option<Vec<Occurrence>> {
        let delay_one = |item: &Occurrence| {
            let Symbol::Reduce(id) = item.symbol else {
                return None;
            };
            let slot = match symbol {
                Symbol::Terminal(terminal) => Slot::Terminal(terminal),
                Symbol::Rule(rule) => Slot::Rule(self.slots[rule].filter(|&written| {
                    self.inert[written] || self.grammar.reduction_of(id).is_silent()
                })?),
                Symbol::Reduce(_) => return None,
            };
            let may_wait = self.grammar.markers[id].past.len() < MAX_DELAY;
            may_wait.then(|| self.late.delay(&mut self.grammar, *item, [slot]))
        };
        markers.iter().map(delay_one).collect()
    }

    pub fn finish(mut self) -> Grammar {
        self.refresh();
        let mut grammar = self.grammar;
        let is_new =
            Vec::from_iter(grammar.rules.iter().map(|it| {
                matches!(it.origin, Origin::Rewritten { .. } | Origin::OperatorLoop { .. })
            }));
        number_names(&mut grammar, |rule| is_new[rule.index()]);
        grammar
    }
}

/// Gives each new rule a name that no other symbol has.
pub fn number_names(grammar: &mut Grammar, is_new: impl Fn(RuleId) -> bool) {
    let (mut new, old): (Vec<_>, Vec<_>) = grammar.rules.ids().partition(|&id| is_new(id));
    let terminals = grammar.terminals.iter().map(|terminal| &terminal.name);
    let mut taken: HashSet<String> =
        old.iter().map(|&id| &grammar.rules[id].name).chain(terminals).cloned().collect();
    let mut counts: HashMap<String, usize> = HashMap::new();
    // Rules in use go first, so that they get the short names.
    new.order_by_key(|&id| grammar.rules[id].productions.is_empty());
    for id in new {
        let base = grammar.rules[id].name.clone();
        let count = counts.entry(base.clone()).or_insert(1);
        while !taken.insert(grammar.rules[id].name.clone()) {
            *count += 1;
            grammar.rules[id].name = format!("{base}{count}");
        }
    }
}

fn inert_rules(grammar: &Grammar) -> IdVec<RuleId, bool> {
    let mut inert = IdVec::filled(false, grammar.rules.len());
    for component in graph::components(&uses(grammar)) {
        let [rule] = component[..] else { continue };
        inert[rule] =
            grammar.productions_of(rule).flat_map(|production| &production.rhs).all(|item| {
                match item.symbol {
                    Symbol::Terminal(_) => true,
                    Symbol::Rule(inner) => inert[inner],
                    Symbol::Reduce(marker) => grammar.reduction_of(marker).is_silent(),
                }
            });
    }
    inert
}
