//! Earley sets that count trees as far as two.
//!
//! The set after some tokens holds each production that may be under way there, with a dot and the
//! set in which it began. Under `E -> E + E | a`, the set after `a + a` has `E -> E • + E` twice:
//! from the start, and from after the `+`.
//!
//! The `unless` guards of a rewritten grammar make a set depend on the token after it. Tokens that
//! no guard tells apart form a class, and each set is built for one class.

use std::collections::HashMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::augmented::{Augmented, DotId};
use crate::{Budget, Limit};
use ll1gen_grammar::analysis::graph::{Worklist, reversed};
use ll1gen_grammar::analysis::{Shortest, uses};
use ll1gen_grammar::{IdVec, ProductionId, RuleId, Slot, TerminalId, TerminalSet, id_type};

id_type!(SetId);
id_type!(ClassId);

/// A number of trees, where `MANY` stands for two or more.
pub(super) type Trees = u8;
pub(super) const MANY: Trees = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct EarleyItem {
    pub next: Slot,
    pub dot: DotId,
    /// `None` if it starts in the set that holds it, and for `S' -> S`.
    pub origin: Option<SetId>,
    pub trees: Trees,
}

/// What the future needs of a set: its unfinished items. Equal sets have the same continuations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Set {
    pub class: ClassId,
    /// Sorted, and without the predicted items.
    pub kernel: Rc<[EarleyItem]>,
    /// How many trees the tokens so far have as a sentence.
    pub accepted: Trees,
}

/// The dot reached the newest set by passing a symbol that starts at `split`, or that is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub dot: DotId,
    pub origin: Option<SetId>,
    pub split: Option<SetId>,
}

pub(super) struct Chart {
    pub augmented: Augmented,
    pub shortest: Shortest,
    pub class_of: IdVec<TerminalId, ClassId>,
    pub classes: IdVec<ClassId, Class>,
    /// Each with its predicted items, sorted.
    sets: IdVec<SetId, (Set, Rc<[EarleyItem]>)>,
    predictions: FxHashMap<(ClassId, Vec<RuleId>), Rc<[EarleyItem]>>,
    /// How the last set that was built came about.
    pub links: Vec<Link>,
    /// The dot that stands for each: itself, unless `forget_pasts` was called.
    representatives: IdVec<DotId, DotId>,
}

pub(super) struct Class {
    /// The productions that derive a sentence and that no guard rules out.
    pub allowed: IdVec<ProductionId, bool>,
    /// The trees of the empty string.
    pub empty: IdVec<RuleId, Trees>,
}

impl Class {
    fn new(augmented: &Augmented, shortest: &Shortest, member: TerminalId) -> Self {
        let grammar = &augmented.grammar;
        let allowed = grammar.productions.iter().map(|production| {
            !production.unless.contains(member) && shortest.of_sequence(&production.rhs).is_some()
        });
        let mut class =
            Self { allowed: allowed.collect(), empty: IdVec::filled(0, grammar.rules.len()) };
        let users = reversed(&uses(grammar));
        let nullable = |&rule: &RuleId| shortest.len(rule) == Some(0);
        let mut work = Worklist::new(grammar.rules.ids().filter(nullable));
        while let Some(rule) = work.pop() {
            let productions = grammar.rules[rule].productions.iter();
            let trees = productions.fold(0, |sum, &production| {
                MANY.min(sum + class.empty_trees(augmented, production))
            });
            if std::mem::replace(&mut class.empty[rule], trees) != trees {
                users[rule].iter().for_each(|&user| work.push(user));
            }
        }
        class
    }

    pub fn empty_trees(&self, augmented: &Augmented, production: ProductionId) -> Trees {
        let symbols = augmented.rest(augmented.first_dots[production]);
        symbols.fold(self.allowed[production].into(), |trees, symbol| self.skipping(symbol, trees))
    }

    /// The trees after passing `symbol` with no token.
    fn skipping(&self, symbol: Slot, trees: Trees) -> Trees {
        match symbol {
            Slot::Terminal(_) => 0,
            Slot::Rule(rule) => MANY.min(trees * self.empty[rule]),
        }
    }
}

impl Chart {
    pub fn new(augmented: Augmented) -> Self {
        let grammar = &augmented.grammar;
        let shortest = Shortest::new(grammar);
        let guards: FxHashSet<&TerminalSet> =
            grammar.productions.iter().map(|p| &p.unless).collect();
        let mut classes = IdVec::new();
        let mut known = HashMap::new();
        let class_of = grammar.terminals.ids().map(|terminal| {
            let membership: Vec<_> = guards.iter().map(|set| set.contains(terminal)).collect();
            *known
                .entry(membership)
                .or_insert_with(|| classes.push(Class::new(&augmented, &shortest, terminal)))
        });
        Self {
            class_of: class_of.collect(),
            representatives: augmented.dots.ids().collect(),
            classes,
            augmented,
            shortest,
            sets: IdVec::new(),
            predictions: FxHashMap::default(),
            links: Vec::new(),
        }
    }

    /// Makes one item of those that differ only before the dot, so that more sets are equal. Links
    /// then mean nothing.
    pub fn forget_pasts(&mut self) {
        let mut futures = FxHashMap::default();
        for (id, dot) in self.augmented.dots.enumerate().rev() {
            let rest = dot.next.map(|next| (next, self.representatives[id.advanced()]));
            self.representatives[id] = *futures.entry((dot.lhs, rest)).or_insert(id);
        }
    }

    pub fn set(&self, id: SetId) -> &Set {
        &self.sets[id].0
    }

    /// The kernel, then the predicted items.
    pub fn items(&self, id: SetId) -> impl Iterator<Item = &EarleyItem> {
        let (set, predicted) = &self.sets[id];
        set.kernel.iter().chain(predicted.iter())
    }

    /// The terminals that can come after the set.
    pub fn expected(&self, id: SetId) -> impl Iterator<Item = TerminalId> + '_ {
        let set = self.set(id);
        let shifted = self.items(id).filter_map(|item| match item.next {
            Slot::Terminal(terminal) => Some(terminal),
            Slot::Rule(_) => None,
        });
        shifted
            .chain((set.accepted > 0).then_some(TerminalId::END))
            .filter(|&terminal| self.class_of[terminal] == set.class)
    }

    pub fn add(&mut self, set: Set, budget: &mut Budget<'_>) -> Result<SetId, Limit> {
        let mut wanted: Vec<_> = set.kernel.iter().filter_map(EarleyItem::wanted_rule).collect();
        wanted.dedup();
        let key = (set.class, wanted);
        if !self.predictions.contains_key(&key) {
            let predicted = self.predict(&self.classes[set.class], &key.1);
            budget.spend(predicted.len())?;
            self.predictions.insert(key.clone(), predicted);
        }
        Ok(self.sets.push((set, self.predictions[&key].clone())))
    }

    fn predict(&self, class: &Class, wanted: &[RuleId]) -> Rc<[EarleyItem]> {
        let mut pending = wanted.to_vec();
        let mut seen: FxHashSet<RuleId> = wanted.iter().copied().collect();
        let mut items = Vec::new();
        while let Some(rule) = pending.pop() {
            for &production in &self.augmented.grammar.rules[rule].productions {
                let mut dot = self.augmented.first_dots[production];
                let mut trees = class.allowed[production].into();
                while let Some(next) = self.augmented.dots[dot].next.filter(|_| trees > 0) {
                    let item = EarleyItem { next, dot, origin: None, trees };
                    pending.extend(item.wanted_rule().filter(|&rule| seen.insert(rule)));
                    items.push(item);
                    (dot, trees) = (dot.advanced(), class.skipping(next, trees));
                }
            }
        }
        items.sort_unstable();
        items.into()
    }

    /// The items of set `from` with their dots moved over `symbol`.
    pub fn passing(&self, from: SetId, symbol: Slot) -> impl Iterator<Item = (Link, Trees)> + '_ {
        fn waiting(items: &[EarleyItem], symbol: Slot) -> impl Iterator<Item = &EarleyItem> {
            let start = items.partition_point(|item| item.next < symbol);
            items[start..].iter().take_while(move |e| e.next == symbol)
        }
        let (set, predicted) = &self.sets[from];
        let kernel = waiting(&set.kernel, symbol).map(|item| (item, item.origin));
        let predicted = waiting(predicted, symbol).map(move |item| (item, Some(from)));
        kernel.chain(predicted).map(move |(item, origin)| {
            let (dot, split) = (self.representatives[item.dot.advanced()], Some(from));
            (Link { dot, origin, split }, item.trees)
        })
    }

    /// The set after one more token, or with none the first set. Only rules that `may_end` here are
    /// completed. Passes on only what each count gained, so a cycle ends once it has made `MANY`.
    pub fn scan(
        &mut self,
        after: Option<(SetId, TerminalId)>,
        class: ClassId,
        may_end: impl Fn(RuleId) -> bool,
        budget: &mut Budget<'_>,
    ) -> Result<Set, Limit> {
        let mut pending = match after {
            Some((from, terminal)) => self.passing(from, Slot::Terminal(terminal)).collect(),
            None => {
                vec![(Link { dot: self.augmented.start_dots()[0], origin: None, split: None }, 1)]
            }
        };
        let gain = |count: &mut Trees, more: Trees| {
            let gained = more.min(MANY - *count);
            *count += gained;
            gained
        };
        let mut unfinished: FxHashMap<(Slot, DotId, Option<SetId>), Trees> = FxHashMap::default();
        let mut finished: FxHashMap<(RuleId, SetId), Trees> = FxHashMap::default();
        let mut accepted = 0;
        self.links.clear();
        while let Some((link, trees)) = pending.pop() {
            budget.spend(1)?;
            self.links.push(link);
            let dot = self.augmented.dots[link.dot];
            match (dot.next, link.origin) {
                (Some(next), origin) => {
                    let gained =
                        gain(unfinished.entry((next, link.dot, origin)).or_default(), trees);
                    let trees = self.classes[class].skipping(next, gained);
                    let (dot, split) = (self.representatives[link.dot.advanced()], None);
                    pending.extend((trees > 0).then_some((Link { dot, origin, split }, trees)));
                }
                (None, None) => accepted = MANY.min(accepted + trees),
                (None, Some(origin)) => {
                    let gained = gain(finished.entry((dot.lhs, origin)).or_default(), trees);
                    if gained > 0 && may_end(dot.lhs) {
                        let parents = self.passing(origin, Slot::Rule(dot.lhs));
                        pending
                            .extend(parents.map(|(link, trees)| (link, MANY.min(trees * gained))));
                    }
                }
            }
        }
        let item = |((next, dot, origin), trees)| EarleyItem { next, dot, origin, trees };
        let mut kernel: Vec<_> = unfinished.into_iter().map(item).collect();
        kernel.sort_unstable();
        let may_stop = self.class_of[TerminalId::END] == class;
        Ok(Set { class, kernel: kernel.into(), accepted: if may_stop { accepted } else { 0 } })
    }
}

impl EarleyItem {
    pub fn wanted_rule(&self) -> Option<RuleId> {
        match self.next {
            Slot::Rule(rule) => Some(rule),
            Slot::Terminal(_) => None,
        }
    }
}
