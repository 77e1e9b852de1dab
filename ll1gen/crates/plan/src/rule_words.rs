//! Where errors use the words of `rule as "words"`.
//!
//! A token that can come next goes by the words of the outermost rules that it would start. With
//! `s = e ";" | "let" NAME ";"`, the tokens of `e` are "an expression" before `s` too, and `let` is
//! itself.

use super::heads::Heads;
use super::wording::{Named, noun, phrases, token_name};
use ll1gen_grammar::analysis::{Firsts, Shortest, graph, left_corners};
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{Grammar, Id, IdVec, Origin, Rule, RuleId, Slot, TerminalId, TerminalSet};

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
        let words = words_of(written, &written_firsts, &written_starts, &heads.of(rule));
        all[rule] = grouped(firsts.rules[rule].terminals.iter(), words);
    }
    all
}

/// For the rows of states, whose kernels say what they await. These words are all that they have,
/// so a rule's name serves too where it stands for enough tokens.
pub(super) fn state_words(
    [written, grammar]: [&Grammar; 2],
    firsts: &Firsts,
) -> IdVec<RuleId, Vec<Named>> {
    let written_starts = starts(written, firsts);
    let phrases =
        phrases([written, written], firsts, &IdVec::filled(Vec::new(), written.rules.len()));
    let of_row = |(id, rule): (RuleId, &Rule)| {
        let (awaits, operators) = match &rule.origin {
            _ if rule.productions.is_empty() => return Vec::new(),
            Origin::State { awaits, operators, .. } => (awaits.clone(), operators.clone()),
            _ if id.index() < written.rules.len() => (vec![Slot::Rule(id)], TerminalSet::new()),
            _ => return Vec::new(),
        };
        let rules = Vec::from_iter(
            awaits
                .iter()
                .filter_map(|it| if let Slot::Rule(rule) = *it { Some(rule) } else { None }),
        );
        let mut nouns = Vec::from_iter(
            rules
                .iter()
                .filter_map(|&it| phrases[it].as_ref())
                .map(|it| (&*it.words, &firsts.rules[it.starts_like].terminals)),
        );
        nouns.order_by_key(|it| usize::MAX - it.1.len());
        nouns.push(("an operator", &operators));
        nouns.retain(|it| it.1.len() >= WORTH_A_NOUN);
        let mut tokens = operators.clone();
        rules.iter().for_each(|&it| _ = tokens.insert_all(&firsts.rules[it].terminals));
        let own_words = words_of(written, firsts, &written_starts, &awaits);
        grouped(tokens.iter(), |token| match own_words(token) {
            words if words.is_empty() => Vec::from_iter(
                nouns.iter().find(|it| it.1.contains(token)).map(|it| it.0.to_owned()),
            ),
            words => words,
        })
    };
    grammar.rules.enumerate().map(of_row).collect()
}

/// The `as` words for a token that starts any of `heads`.
fn words_of<'a>(
    written: &'a Grammar,
    firsts: &'a Firsts,
    all: &IdVec<RuleId, Starts>,
    heads: &[Slot],
) -> impl Fn(TerminalId) -> Vec<String> + use<'a> {
    let mut starts = Starts::default();
    for &head in heads {
        match head {
            Slot::Terminal(terminal) => _ = starts.unnamed.insert(terminal),
            Slot::Rule(head) => starts.add(&all[head]),
        }
    }
    move |terminal| {
        let named = starts.named.iter().filter(|it| it.1.contains(terminal));
        let mut words = Vec::from_iter(named.filter_map(|it| noun(written, firsts, *it.0)));
        words.extend(
            (!words.is_empty() && starts.unnamed.contains(terminal))
                .then(|| token_name(written, terminal)),
        );
        words
    }
}

fn grouped(
    tokens: impl Iterator<Item = TerminalId>,
    words_of: impl Fn(TerminalId) -> Vec<String>,
) -> Vec<Named> {
    let mut tokens_by_words: Map<Vec<String>, TerminalSet> = Map::new();
    for (token, words) in tokens.map(|it| (it, words_of(it))).filter(|it| !it.1.is_empty()) {
        tokens_by_words.get_or_default(words).insert(token);
    }
    tokens_by_words.into_iter().map(|(words, tokens)| Named { tokens, words }).collect()
}
