//! Warnings about rules that match the same text.
//!
//! Each state of the subset construction lists the rules that match there, the winner first. After
//! `/[a-z]+/`, a rule `/x+/` is first in no list, and any state that lists it gives an example: `x`.

use crate::subset::Subsets;
use crate::{TokenRuleId, literal_of, messages, place};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::{Case, Grammar, IdVec, Pattern, TerminalId, TokenRule};

pub(super) struct Ties<'a> {
    pub grammar: &'a Grammar,
    pub rules: &'a IdVec<TokenRuleId, TokenRule>,
    pub subsets: &'a Subsets,
}

impl Ties<'_> {
    pub fn place(&self, rule: TokenRuleId) -> Span {
        place(self.grammar, &self.rules[rule])
    }

    pub fn name(&self, rule: TokenRuleId) -> String {
        match (&self.rules[rule].pattern, self.rules[rule].terminal) {
            (Pattern::Regex { source, .. }, TerminalId::SKIPPED) => format!("%skip /{source}/"),
            (_, terminal) => self.grammar.terminal_text(terminal),
        }
    }

    /// Notes each `"if"` beside an `"if"i`, which is mostly a forgotten `i`.
    pub fn shadowed_spellings(&self) -> Vec<Diagnostic> {
        let note = |matched: &Vec<TokenRuleId>| {
            let &[exact, any_case] = matched.first_chunk()?;
            let (first, second) =
                (literal_of(&self.rules[exact])?, literal_of(&self.rules[any_case])?);
            let (exact, any_case) = (self.place(exact), self.place(any_case));
            ((first.case, second.case) == (Case::Exact, Case::Ignored))
                .then(|| messages::takes_one_spelling(exact, any_case, &first.text))
        };
        self.subsets.matches.iter().filter_map(note).collect()
    }

    /// Warns of each rule that wins on no text.
    pub fn losers(&self) -> Vec<Diagnostic> {
        let Self { rules, subsets, .. } = self;
        let mut wins = IdVec::filled(false, rules.len());
        let mut first_match = IdVec::filled(None, rules.len());
        for (state, matched) in subsets.matches.enumerate() {
            for (position, &id) in matched.iter().enumerate() {
                wins[id] |= position == 0;
                first_match[id].get_or_insert(state);
            }
        }
        let is_written = |rule: &TokenRule| rule.span.is_some() || literal_of(rule).is_some();
        let warning = |id| {
            let Some(state) = first_match[id] else {
                return messages::matches_nothing(self.place(id), &self.name(id));
            };
            let winner = subsets.matches[state][0];
            let winner = (self.place(winner), self.name(winner));
            messages::never_wins(self.place(id), &self.name(id), winner, &subsets.example(state))
        };
        rules.ids().filter(|&id| !wins[id] && is_written(&rules[id])).map(warning).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::example::lexer;

    #[test]
    fn a_rule_inside_an_earlier_one_never_wins() {
        let (_, warnings) = lexer("%token ID /[a-z]+/\n%token XS /x+/\ns = ID XS ;");
        assert_eq!(warnings[0].message, "`XS` can never win: `ID` beats it on \"x\"");
    }
}
