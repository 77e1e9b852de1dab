//! Compiles token patterns to one minimal DFA over character classes, with a start state for each
//! mode. This is a part of ll1gen, and not an interface: any release may change it.
//!
//! The passes are `pattern`, `nfa` (Thompson), `alphabet`, `subset` with `threads`, `keywords` and
//! `minimize` (Hopcroft). `rivals` adds starts for the tokens that do not always compete. `ties`, `swallow` and `modes` warn of tokens that get lost.
//!
//! # Invariants
//!
//! - The longest match wins. On a tie a literal beats a regex, and an earlier regex a later one.
//! - No token of a [`Lexer`] is empty, and each edge leads to a state from which some token can end.
//! - States are numbered breadth first, so the same patterns always give the same automaton.
//! - Each pass has a limit on its work, past which the result is a located error.
//!
//! # Example
//!
//! The Dragon Book's `(a|b)*abb` needs four states:
//!
//! ```
//! let dfa = ll1gen_lexer::Dfa::from_regex("(a|b)*abb").unwrap();
//! assert_eq!(dfa.states.len(), 4);
//!
//! let next = |state, letter| dfa.states[state].next(dfa.alphabet.class_of(letter));
//! let accepts = |text: &str| {
//!     let end = text.chars().try_fold(dfa.starts[0], next);
//!     end.is_some_and(|state| dfa.states[state].accepts.is_some())
//! };
//! assert!(accepts("babb") && !accepts("abba"));
//! ```

mod alphabet;
mod bytes;
mod dfa;
mod keywords;
mod messages;
mod minimize;
mod modes;
mod nfa;
mod pattern;
mod rivals;
mod subset;
mod swallow;

mod threads;
mod ties;

pub use alphabet::{Alphabet, ClassId};
pub use dfa::{Dfa, StateId};
pub use rivals::{Contest, Rival};

use keywords::spellings;
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{
    Case, Grammar, Id, IdVec, Input, Literal, ModeId, Pattern, TerminalId, TokenRule, id_type,
};
use nfa::Nfa;
use subset::Subsets;
use ties::Ties;

id_type!(
    /// A token rule of any mode. Of two that match the same text, the lower id wins.
    TokenRuleId
);

/// A stated limit that the patterns went past.
#[derive(Clone, Copy, Debug)]
struct TooLarge(&'static str);

#[derive(Clone, Debug)]
pub struct Lexer {
    pub dfa: Dfa,
    pub rules: IdVec<TokenRuleId, TokenRule>,
    /// Words that the DFA leaves to the rule that also matches them, to be looked up after it has.
    pub keywords: Map<TokenRuleId, Vec<(Literal, TokenRuleId)>>,
    /// For each state that loops without accepting, as in a string's body: the rule under way.
    pub inside: IdVec<StateId, Option<TokenRuleId>>,
    pub contests: IdVec<ModeId, Contest>,
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> (Option<Self>, Vec<Diagnostic>) {
        let mut diagnostics = Vec::new();
        let mut nfa = Nfa::new(grammar.modes.len());
        let (mut rules, mut contests) = (IdVec::new(), IdVec::new());
        for (mode, definition) in grammar.modes.enumerate() {
            let mut by_priority: Vec<_> = definition.rules.iter().collect();
            by_priority.order_by_key(|rule| match &rule.pattern {
                Pattern::Literal(literal) => (false, literal.case),
                Pattern::Regex { .. } => (true, Case::Exact),
            });
            let (mut own, mut problems) = (Vec::new(), Vec::new());
            for rule in by_priority {
                let id = rules.push(rule.clone());
                let span = place(grammar, rule);
                let added =
                    pattern::compile(&rule.pattern, grammar.code.input, span).and_then(|pattern| {
                        nfa.add(id, &pattern).map_err(|limit| limit.at(span).into())
                    });
                problems.extend(added.map(|node| own.push((id, node))).err());
            }
            let contest = Contest::new(grammar, mode, &own, &mut nfa, &mut rules);
            problems.extend(contest.map(|it| contests.push(it)).err());
            for problem in problems {
                // A token listed in several modes would say the same each time.
                if !diagnostics.contains(&*problem) {
                    diagnostics.push(*problem);
                }
            }
        }
        if !diagnostics.is_empty() {
            return (None, diagnostics);
        }
        let subsets = match Subsets::new(&nfa) {
            Ok(subsets) => subsets,
            Err((culprit, limit)) => {
                return (None, vec![limit.at(place(grammar, &rules[culprit]))]);
            }
        };
        let ties = Ties { grammar, rules: &rules, subsets: &subsets };
        let mut warnings =
            [ties.losers(), ties.shadowed_spellings(), ties.swallowed_tokens()].concat();
        warnings.extend(modes::stranded_tokens(grammar));
        let Subsets { mut dfa, matches, .. } = subsets;
        let keywords = keywords::extract(&mut dfa, &matches, &rules);
        let dfa = minimize::minimize(&dfa);
        (Some(Self { inside: dfa.open_loops(), dfa, rules, keywords, contests }), warnings)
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

    pub fn rivals(&self) -> impl Iterator<Item = &Rival> {
        self.contests.iter().flat_map(|it| &it.rivals)
    }

    /// Whether longest match can read any distance past a token's end before it backs up.
    pub fn can_overrun(&self) -> bool {
        let accepting = self.dfa.states.ids().filter(|&id| self.dfa.states[id].accepts.is_some());
        // A rival may fail where another token has matched.
        let matched = accepting.chain(self.rivals().map(|it| it.start(&self.dfa)));
        let after_a_match = ll1gen_grammar::analysis::graph::reach(&self.dfa.graph(), matched);
        self.inside.enumerate().any(|(state, inside)| inside.is_some() && after_a_match[state])
    }
}

fn place(grammar: &Grammar, rule: &TokenRule) -> Span {
    match rule.pattern {
        Pattern::Regex { span, .. } if rule.span.is_some() => span,
        _ => rule.span.unwrap_or(grammar.terminals[rule.terminal].span),
    }
}

fn literal_of(rule: &TokenRule) -> Option<&Literal> {
    match &rule.pattern {
        Pattern::Literal(literal) => Some(literal),
        Pattern::Regex { .. } => None,
    }
}

impl Dfa {
    /// The minimal DFA of one pattern. The spans of an error are offsets in `source`.
    pub fn from_regex(source: &str) -> Result<Self, Box<Diagnostic>> {
        let span = Span::new(0, source.len());

        let mut nfa = Nfa::new(1);

        let pattern = pattern::parse_regex(source, Input::Text, span)?;
        let start = nfa.add(TokenRuleId::new(0), &pattern).map_err(|limit| limit.at(span))?;
        nfa.starts[ModeId::MAIN].push(start);
        let subsets = Subsets::new(&nfa).map_err(|(_, limit)| limit.at(span))?;
        Ok(minimize::minimize(&subsets.dfa))
    }
}

#[cfg(test)]
mod example {
    pub fn lexer(text: &str) -> (super::Lexer, Vec<super::Diagnostic>) {
        let source = ll1gen_grammar::diagnostic::Source::new("", text);
        let (lexer, warnings) = super::Lexer::new(&ll1gen_syntax::read(&source).0.unwrap());
        (lexer.unwrap(), warnings)
    }
}
