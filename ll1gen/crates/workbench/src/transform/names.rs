//! FreshNames for new rules, and for those that textbook notation cannot spell.

use std::collections::{HashMap, HashSet};

use ll1gen_grammar::{Grammar, Notation, Origin, RuleId};

/// More primes than this are hard to count, so numbers take over.
const MOST_PRIMES: usize = 3;

/// Textbook notation reads these as the empty alternative.
pub(super) const EMPTY_WORDS: [&str; 4] = ["ε", "ϵ", "λ", "epsilon"];

#[derive(Clone, Debug)]
pub(super) struct FreshNames {
    taken: HashSet<String>,
    /// The last number given to each stem.
    numbers: HashMap<String, usize>,
}

impl FreshNames {
    pub fn new(grammar: &Grammar) -> Self {
        let rules = grammar.rules.iter().map(|rule| &rule.name);
        let terminals = grammar.terminals.iter().map(|terminal| &terminal.name);
        Self { taken: rules.chain(terminals).cloned().collect(), numbers: HashMap::new() }
    }

    /// A written rule keeps its name; `stmt*` becomes `stmt_list`, and `commas(expr)` `commas_expr`.
    pub fn for_rule(&mut self, grammar: &Grammar, id: RuleId) -> String {
        let rule = &grammar.rules[id];
        if rule.origin == Origin::Written {
            let is_misread =
                grammar.notation == Notation::Full && EMPTY_WORDS.contains(&rule.name.as_str());
            return if is_misread { self.numbered(&rule.name) } else { rule.name.clone() };
        }
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let words = rule.name.split(|c| !is_word(c));
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let is_telling = (1..=3).contains(&words.len())
            && !words[0].starts_with(char::is_numeric)
            && !rule.name.contains('|');
        let stem = match (is_telling, &rule.origin) {
            (true, _) => words.join("_"),
            (false, Origin::Instance { template, .. }) => template.clone(),
            (false, _) => {
                let owner = &grammar.rules[grammar.written_rule(id)].name;
                owner.chars().take_while(|&c| is_word(c)).collect()
            }
        };
        let suffix = match rule.origin {
            Origin::Instance { .. } => "",
            _ if rule.name.ends_with('\'') => "_more",
            _ if rule.name.ends_with('?') => "_opt",
            _ if rule.name.ends_with('*') || rule.name.contains(" ** ") => "_list",
            _ if rule.name.ends_with('+') || rule.name.contains(" ++ ") => "_list",
            _ => "_group",
        };
        let name = format!("{stem}{suffix}");
        if self.taken.insert(name.clone()) { name } else { self.numbered(&format!("{name}_")) }
    }

    /// `E'` for `E`, or the next name that is free.
    pub fn primed(&mut self, name: &str) -> String {
        let (stem, closer) = split(name);
        for primes in 1..=MOST_PRIMES {
            let name = format!("{stem}{}{closer}", "'".repeat(primes));
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
        self.numbered(name)
    }

    /// `E1` for `E`, or the next name that is free.
    pub fn numbered(&mut self, name: &str) -> String {
        let (stem, closer) = split(name);
        let number = self.numbers.entry(stem.to_owned()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}{number}{closer}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// The name up to its primes, and the `>` of a name such as `<expr>`.
fn split(name: &str) -> (&str, &str) {
    let name = name.trim_end_matches('\'');
    match name.strip_suffix('>') {
        Some(inside) => (inside.trim_end_matches('\''), ">"),
        None => (name, ""),
    }
}
