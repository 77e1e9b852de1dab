//! Takes keywords out of the DFA.
//!
//! Beside `/[a-z]+/`, the keyword `"if"` costs a state for each of its letters. So the regex, its
//! *host*, is made to accept there, the states merge, and the lexer looks the word up afterwards.

use crate::{Dfa, StateId, TokenRuleId, literal_of};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{Case, IdVec, Literal, TokenRule};

/// A keyword with more stays in the DFA.
const MAX_SPELLINGS: usize = 16;

/// Returns the keywords of each host.
pub(super) fn extract(
    dfa: &mut Dfa,
    matches: &IdVec<StateId, Vec<TokenRuleId>>,
    rules: &IdVec<TokenRuleId, TokenRule>,
) -> Map<TokenRuleId, Vec<(Literal, TokenRuleId)>> {
    // A keyword can leave the DFA if one regex would win on every spelling of it.
    let mut hosts: Map<TokenRuleId, Option<TokenRuleId>> = Map::new();
    for matched in matches.iter().filter(|matched| !matched.is_empty()) {
        let mut regexes = matched.iter().filter(|&&id| literal_of(&rules[id]).is_none());
        let acts_alike = |&id: &TokenRuleId| {
            rules[id].scan.is_none()
                && rules[id].unless_before.is_none()
                && rules[id].change == rules[matched[0]].change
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
    keywords
}

fn keyword_of(rule: &TokenRule) -> Option<&Literal> {
    let is_word =
        |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    literal_of(rule).filter(|literal| {
        is_word(&literal.text)
            && rule.scan.is_none()
            && rule.unless_before.is_none()
            && spellings(literal).is_some()
    })
}

/// What a keyword's texts become when a lookup that ignores case puts ASCII in lower case: `"ask"i`
/// gives `ask`, and three more with the long `ſ` and the Kelvin sign. `None` if they are too many.
pub(super) fn spellings(literal: &Literal) -> Option<Vec<String>> {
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

#[cfg(test)]
mod tests {
    use super::Case;
    use crate::example::lexer;

    #[test]
    fn a_keyword_that_a_regex_matches_costs_no_state() {
        let (lexer, _) = lexer("%token ID /[a-z]+/\ns = \"if\" ID ;");
        assert_eq!(lexer.dfa.states.len(), 2);
        let host = lexer.dfa.states.iter().find_map(|state| state.accepts).unwrap();
        assert_eq!(Vec::from_iter(lexer.keywords_of(host, Case::Exact).map(|it| it.0)), ["if"]);
    }
}
