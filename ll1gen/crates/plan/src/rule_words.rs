//! Where errors use the words of `rule as "words"`.
//!
//! A token that can come next goes by the words of the outermost rules that it would start. With
//! `s = e ";" | "let" NAME ";"`, the tokens of `e` are "an expression" before `s` too, and `let` is
//! itself.

use super::heads::Heads;
use super::wording::{Named, noun, token_name};
use ll1gen_grammar::analysis::{Firsts, Shortest, graph, left_corners};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{Grammar, IdVec, RuleId, Slot, TerminalSet};

/// A rule with no words of its own and fewer first tokens hides no words of the rules within it.
const WORTH_A_NOUN: usize = 3;

/// The ways to start a rule.
#[derive(Clone, Default)]
struct Starts {
    /// By the written rule whose words they go by.
    named: Map<RuleId, TerminalSet>,
    unnamed: TerminalSet,
}

impl Starts {
    fn add(&mut self, other: &Self) {
        self.unnamed.insert_all(&other.unnamed);
        for (&rule, tokens) in other.named.iter() {
            self.named.get_or(rule, || tokens.clone());
        }
    }
}

/// For each rule as written.
fn starts(written: &Grammar, firsts: &Firsts) -> IdVec<RuleId, Starts> {
    let mut corners = left_corners(written, firsts);
    for (id, _) in written.rules.enumerate().filter(|(_, rule)| rule.description.is_some()) {
        corners[id].clear();
    }
    let mut starts = IdVec::filled(Starts::default(), written.rules.len());
    for group in graph::components(&corners) {
        let mut shared = Starts::default();
        for &rule in &group {
            corners[rule].iter().for_each(|&corner| shared.add(&starts[corner]));
            let leading = written.productions_of(rule).flat_map(|it| firsts.leading(&it.rhs));
            for terminal in leading.filter_map(|item| item.terminal()) {
                shared.unnamed.insert(terminal);
            }
        }
        for rule in group {
            let tokens = &firsts.rules[rule].terminals;
            // "A statement" says more than "`let`, `if` or an expression".
            let is_better_whole = !shared.named.is_empty()
                && !shared.unnamed.is_empty()
                && tokens.len() >= WORTH_A_NOUN
                && noun(written, firsts, rule).is_some();
            if written.rules[rule].description.is_some() || is_better_whole {
                starts[rule].named.insert(rule, tokens.clone());
            } else {
                starts[rule] = shared.clone();
            }
        }
    }
    starts
}

/// For each rule of `grammar`, which is `written` after rewriting.
pub(super) fn rule_words(
    [written, grammar]: [&Grammar; 2],
    firsts: &Firsts,
    shortest: &Shortest,
) -> IdVec<RuleId, Vec<Named>> {
    let mut all = IdVec::filled(Vec::new(), grammar.rules.len());
    if written.rules.iter().all(|rule| rule.description.is_none()) {
        return all;
    }
    let written_firsts = Firsts::new(written);
    let written_starts = starts(written, &written_firsts);
    let heads = Heads::new(grammar, firsts, shortest);
    for rule in grammar.rules.ids() {
        let mut starts = Starts::default();
        for head in heads.of(rule) {
            match head {
                Slot::Terminal(terminal) => _ = starts.unnamed.insert(terminal),
                Slot::Rule(head) => starts.add(&written_starts[head]),
            }
        }
        let mut tokens_by_words: Map<Vec<String>, TerminalSet> = Map::new();
        for terminal in firsts.rules[rule].terminals.iter() {
            let named = starts.named.iter().filter(|it| it.1.contains(terminal));
            let mut words: Vec<_> =
                named.filter_map(|it| noun(written, &written_firsts, *it.0)).collect();
            if !words.is_empty() {
                words.extend(
                    starts.unnamed.contains(terminal).then(|| token_name(grammar, terminal)),
                );
                tokens_by_words.get_or_default(words).insert(terminal);
            }
        }
        all[rule]
            .extend(tokens_by_words.into_iter().map(|(words, tokens)| Named { tokens, words }));
    }
    all
}
