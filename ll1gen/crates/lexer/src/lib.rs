//! Token patterns to one minimal DFA over character classes, with a start state for each mode.

mod alphabet;
mod dfa;
mod messages;
mod minimize;
mod modes;
mod nfa;
mod pattern;
mod subset;
mod swallow;
mod threads;

pub use alphabet::{Alphabet, ClassId};
pub use dfa::{Dfa, StateId};

use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{
    Case, Grammar, Id, IdVec, Literal, ModeId, Pattern, TerminalId, TokenRule, id_type,
};
use nfa::Nfa;
use subset::Subsets;

id_type!(
    /// A token rule of any mode. Of two that match the same text, the lower id wins.
    TokenRuleId
);

/// A keyword with more stays in the DFA.
const MAX_SPELLINGS: usize = 16;

/// A stated limit that the patterns went past.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge(pub &'static str);

#[derive(Clone, Debug)]
pub struct Lexer {
    pub dfa: Dfa,
    pub rules: IdVec<TokenRuleId, TokenRule>,
    /// Words that the DFA leaves to the rule that also matches them, to be looked up after it has.
    pub keywords: Map<TokenRuleId, Vec<(Literal, TokenRuleId)>>,
    /// For each state that loops without accepting, as in a string's body: the rule under way.
    pub inside: IdVec<StateId, Option<TokenRuleId>>,
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> (Option<Self>, Vec<Diagnostic>) {
        let mut diagnostics = Vec::new();
        let mut nfa = Nfa::default();
        let mut rules = IdVec::new();
        for (mode, definition) in grammar.modes.enumerate() {
            nfa.add_mode();
            let mut by_priority: Vec<_> = definition.rules.iter().collect();
            by_priority.order_by_key(|rule| match &rule.pattern {
                Pattern::Literal(literal) => (false, literal.case),
                Pattern::Regex { .. } => (true, Case::Exact),
            });
            for rule in by_priority {
                let id = rules.push(rule.clone());
                let span = place(grammar, rule);
                let added = pattern::compile(&rule.pattern, span).and_then(|pattern| {
                    nfa.add(mode, id, &pattern)
                        .map_err(|limit| messages::too_large(span, limit.0).into())
                });
                // A token listed in several modes would say the same each time.
                if let Err(problem) = added
                    && !diagnostics.contains(&*problem)
                {
                    diagnostics.push(*problem);
                }
            }
        }
        if !diagnostics.is_empty() {
            return (None, diagnostics);
        }
        match Subsets::new(&nfa) {
            Ok(subsets) => {
                let mut warnings = losers(grammar, &rules, &subsets);
                warnings.extend(shadowed_spellings(grammar, &rules, &subsets));
                warnings.extend(swallow::swallowed_tokens(grammar, &rules, &subsets));
                warnings.extend(modes::stranded_tokens(grammar));
                (Some(Self::finish(rules, subsets)), warnings)
            }
            Err((culprit, limit)) => {
                (None, vec![messages::too_large(place(grammar, &rules[culprit]), limit.0)])
            }
        }
    }

    fn finish(rules: IdVec<TokenRuleId, TokenRule>, subsets: Subsets) -> Self {
        let Subsets { mut dfa, matches, .. } = subsets;
        // A keyword can leave the DFA if one regex would win on every spelling of it.
        let mut hosts: Map<TokenRuleId, Option<TokenRuleId>> = Map::new();
        for matched in matches.iter().filter(|matched| !matched.is_empty()) {
            let mut regexes = matched.iter().filter(|&&id| literal_of(&rules[id]).is_none());
            let acts_alike = |&id: &TokenRuleId| {
                rules[id].scan.is_none() && rules[id].change == rules[matched[0]].change
            };
            let host = regexes.next().copied().filter(acts_alike);
            let known = hosts.get_or(matched[0], || host);
            *known = known.filter(|&known| Some(known) == host);
        }
        let mut keywords: Map<_, Vec<_>> = Map::new();
        hosts.retain(|&id, host| match (keyword_of(&rules[id]), host) {
            (Some(literal), Some(host)) => {
                keywords.get_or_default(*host).push((literal.clone(), id));
                true
            }
            _ => false,
        });
        for state in dfa.states.iter_mut() {
            if let Some(&host) = state.accepts.and_then(|id| hosts.get(&id)) {
                state.accepts = host;
            }
        }
        let dfa = minimize::minimize(&dfa);
        Self { inside: dfa.open_loops(), dfa, rules, keywords }
    }

    /// The keywords to look up after `host` has matched; where case is ignored, each spelling
    /// that has no ASCII capital.
    pub fn keywords_of(
        &self,
        host: TokenRuleId,
        case: Case,
    ) -> impl Iterator<Item = (String, TerminalId)> {
        let keywords = self.keywords.get(&host).into_iter().flatten();
        keywords.filter(move |(literal, _)| literal.case == case).flat_map(|(literal, id)| {
            let spellings = spellings(literal).into_iter().flatten();
            spellings.map(|word| (word, self.rules[*id].terminal))
        })
    }

    pub fn start(&self, mode: ModeId) -> StateId {
        self.dfa.starts[mode.index()]
    }

    /// Whether longest match can read any distance past a token's end before it backs up.
    pub fn can_overrun(&self) -> bool {
        let accepting = self.dfa.states.ids().filter(|&id| self.dfa.states[id].accepts.is_some());
        let after_a_match = ll1gen_grammar::analysis::graph::reach(&self.dfa.graph(), accepting);
        self.inside.enumerate().any(|(state, inside)| inside.is_some() && after_a_match[state])
    }
}

fn place(grammar: &Grammar, rule: &TokenRule) -> Span {
    match rule.pattern {
        Pattern::Regex { span, .. } if rule.span.is_some() => span,
        _ => rule.span.unwrap_or(grammar.terminals[rule.terminal].span),
    }
}

fn name(grammar: &Grammar, rule: &TokenRule) -> String {
    match &rule.pattern {
        Pattern::Regex { source, .. } if rule.terminal == TerminalId::SKIPPED => {
            format!("%skip /{source}/")
        }
        _ => grammar.terminal_text(rule.terminal),
    }
}

fn literal_of(rule: &TokenRule) -> Option<&Literal> {
    match &rule.pattern {
        Pattern::Literal(literal) => Some(literal),
        Pattern::Regex { .. } => None,
    }
}

fn keyword_of(rule: &TokenRule) -> Option<&Literal> {
    let is_word =
        |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    literal_of(rule).filter(|literal| {
        is_word(&literal.text) && rule.scan.is_none() && spellings(literal).is_some()
    })
}

/// What a keyword's texts become when a lookup that ignores case puts ASCII in lower case: `"ask"i`
/// gives `ask`, and three more with the long `ſ` and the Kelvin sign. `None` if they are too many.
fn spellings(literal: &Literal) -> Option<Vec<String>> {
    let is_kept = |letter: &char| literal.case == Case::Exact || !letter.is_ascii_uppercase();
    let mut words = vec![String::new()];
    for cases in literal.letters() {
        let cases = cases.iter().flat_map(|range| range.start()..=range.end());
        let longer = |letter| words.iter().map(move |word| format!("{word}{letter}"));
        words = cases.filter(is_kept).flat_map(longer).collect();
        if words.len() > MAX_SPELLINGS {
            return None;
        }
    }
    Some(words)
}

/// Notes each `"if"` beside an `"if"i`, which is mostly a forgotten `i`.
fn shadowed_spellings(
    grammar: &Grammar,
    rules: &IdVec<TokenRuleId, TokenRule>,
    subsets: &Subsets,
) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    for matched in subsets.matches.iter() {
        if let [exact, any_case, ..] = matched[..]
            && let [exact, any_case] = [&rules[exact], &rules[any_case]]
            && let (Some(first), Some(second)) = (literal_of(exact), literal_of(any_case))
            && (first.case, second.case) == (Case::Exact, Case::Ignored)
        {
            notes.push(messages::takes_one_spelling(
                place(grammar, exact),
                place(grammar, any_case),
                &first.text,
            ));
        }
    }
    notes
}

/// Warns of each rule that wins on no text.
fn losers(
    grammar: &Grammar,
    rules: &IdVec<TokenRuleId, TokenRule>,
    subsets: &Subsets,
) -> Vec<Diagnostic> {
    let mut wins = IdVec::filled(false, rules.len());
    let mut first_match = IdVec::filled(None, rules.len());
    for (state, matched) in subsets.matches.enumerate() {
        for (position, &id) in matched.iter().enumerate() {
            wins[id] |= position == 0;
            first_match[id].get_or_insert(state);
        }
    }
    let name = |rule| name(grammar, rule);
    let is_written = |rule: &TokenRule| rule.span.is_some() || literal_of(rule).is_some();
    let losing = rules.enumerate().filter(|&(id, rule)| !wins[id] && is_written(rule));
    losing
        .map(|(id, rule)| match first_match[id] {
            None => messages::matches_nothing(place(grammar, rule), &name(rule)),
            Some(state) => {
                let winner = &rules[subsets.matches[state][0]];
                let beaten_by = (place(grammar, winner), name(winner));
                messages::never_wins(
                    place(grammar, rule),
                    &name(rule),
                    beaten_by,
                    &subsets.example(state),
                )
            }
        })
        .collect()
}

impl Dfa {
    /// The minimal DFA of one pattern. The spans of an error are offsets in `source`.
    pub fn from_regex(source: &str) -> Result<Self, Box<Diagnostic>> {
        let span = Span::new(0, source.len());
        let too_large = |limit: TooLarge| Box::new(messages::too_large(span, limit.0));
        let mut nfa = Nfa::default();
        nfa.add_mode();
        let pattern = pattern::parse_regex(source, span)?;
        nfa.add(ModeId::MAIN, TokenRuleId::new(0), &pattern).map_err(too_large)?;
        let subsets = Subsets::new(&nfa).map_err(|(_, limit)| too_large(limit))?;
        Ok(minimize::minimize(&subsets.dfa))
    }
}
