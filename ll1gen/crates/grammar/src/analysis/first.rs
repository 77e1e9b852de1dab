//! Nullable and FIRST, as a least fixed point: a production is looked at again whenever a rule that
//! can start it gains a token. With `S -> A b` and `A -> a | ε`, FIRST(`S`) is `{ a, b }`.

use super::graph::Worklist;
use crate::{Grammar, IdVec, Occurrence, Production, ProductionId, RuleId, Symbol, TerminalSet};

/// How a rule or a sequence of symbols can begin.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct First {
    pub terminals: TerminalSet,
    /// Those of `terminals` that can come from a use without `%greedy`.
    pub ungreedy: TerminalSet,
    /// Those of `terminals` that can come as themselves, not as a soft keyword for a name.
    pub as_keyword: TerminalSet,
    /// `Some` if it can be empty, with the lookaheads that rule that out.
    pub empty_unless: Option<TerminalSet>,
}

impl First {
    pub fn is_nullable(&self) -> bool {
        self.empty_unless.is_some()
    }

    /// The members of `following` that can come first because this is empty.
    pub fn lets_through(&self, following: &TerminalSet) -> TerminalSet {
        self.empty_unless.as_ref().map(|unless| following.difference(unless)).unwrap_or_default()
    }

    /// Adds another way to begin, and returns whether that changed anything.
    pub fn merge(&mut self, other: &Self) -> bool {
        let mut changed = self.terminals.insert_all(&other.terminals);
        changed |= self.ungreedy.insert_all(&other.ungreedy);
        changed |= self.as_keyword.insert_all(&other.as_keyword);
        if let Some(theirs) = &other.empty_unless {
            let both = self.empty_unless.as_ref().unwrap_or(theirs).intersection(theirs);
            changed |= self.empty_unless.as_ref() != Some(&both);
            self.empty_unless = Some(both);
        }
        changed
    }
}

#[derive(Clone, Debug)]
pub struct Firsts {
    pub rules: IdVec<RuleId, First>,
}

impl Firsts {
    pub fn new(grammar: &Grammar) -> Self {
        let mut firsts = Self { rules: IdVec::filled(First::default(), grammar.rules.len()) };
        let mut users: IdVec<RuleId, Vec<ProductionId>> =
            IdVec::filled(Vec::new(), grammar.rules.len());
        for (id, production) in grammar.productions.enumerate() {
            let leading = production.rhs.iter().take_while(|item| item.terminal().is_none());
            leading.filter_map(Occurrence::rule).for_each(|rule| users[rule].push(id));
        }
        // Rules mostly use those below them, so going upwards settles most in one pass.
        let mut work = Worklist::new(grammar.productions.ids().rev());
        while let Some(id) = work.pop() {
            let production = &grammar.productions[id];
            let first = firsts.of_production(production);
            if firsts.rules[production.lhs].merge(&first) {
                users[production.lhs].iter().for_each(|&user| work.push(user));
            }
        }
        firsts
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(_) => false,
            Symbol::Rule(rule) => self.rules[rule].is_nullable(),
            Symbol::Reduce(_) => true,
        }
    }

    pub fn of_production(&self, production: &Production) -> First {
        self.of_guarded(&production.rhs, &production.unless)
    }

    pub fn of_sequence(&self, items: &[Occurrence]) -> First {
        self.of_guarded(items, &TerminalSet::new())
    }

    /// FIRST of `items` where the lookahead is not in `unless`.
    pub fn of_guarded(&self, items: &[Occurrence], unless: &TerminalSet) -> First {
        let mut first = First::default();
        let mut unless = unless.clone();
        for item in items {
            match item.symbol {
                Symbol::Reduce(_) => {}
                Symbol::Terminal(terminal) => {
                    if !unless.contains(terminal) {
                        first.terminals.insert(terminal);
                        if !item.reading.greedy {
                            first.ungreedy.insert(terminal);
                        }
                        if !item.reading.as_name {
                            first.as_keyword.insert(terminal);
                        }
                    }
                    return first;
                }
                Symbol::Rule(rule) => {
                    let inner = &self.rules[rule];
                    first.terminals.insert_all(&inner.terminals.difference(&unless));
                    first.ungreedy.insert_all(&inner.ungreedy.difference(&unless));
                    first.as_keyword.insert_all(&inner.as_keyword.difference(&unless));
                    let Some(more) = &inner.empty_unless else {
                        return first;
                    };
                    unless.insert_all(more);
                }
            }
        }
        first.empty_unless = Some(unless);
        first
    }
}
