//! Finds tokens that a skip can take along with the text beside them, as `/\s+/` takes a `"\n"` that
//! follows a space.
//!
//! A comment is meant to swallow what stands in it, so only these count: a token after whitespace, a
//! token that the skip also matches before whitespace, and the line break that ends a comment. Each
//! is tried on the shortest text of each state in which the token wins.

use regex_syntax::ast::{Ast, parse::Parser};

use super::subset::Subsets;
use super::ties::Ties;
use super::{ClassId, StateId, TokenRuleId};
use crate::messages::{self, SkipFix};
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{Pattern, TerminalKind, TokenRule};

const BLANKS: [char; 4] = [' ', '\t', '\n', '\r'];
/// Longer texts are not tried, which keeps the search linear.
const MAX_TEXT: usize = 64;

/// A text in which a skip swallows a token.
struct Witness {
    text: String,
    /// What the token's texts start with, where leaving that out of the skip is the fix.
    starts: Vec<char>,
}

impl Ties<'_> {
    pub fn swallowed_tokens(&self) -> Vec<Diagnostic> {
        let subsets = self.subsets;
        let mut found: Map<(TokenRuleId, TokenRuleId), Witness> = Map::new();
        for state in subsets.dfa.states.ids() {
            let Some((start, text)) = subsets.path(state, MAX_TEXT) else {
                continue;
            };
            if let Some(pair) = self.comment_end(start, state) {
                let text = || subsets.example(state) + "\n";
                found.get_or(pair, || Witness { text: text(), starts: Vec::new() });
            }
            let Some(token) = self.winner(state).filter(|&it| !self.is_skip(it)) else {
                continue;
            };
            let swallowed = self.after_blank(start, state, token, &text);
            if let Some((skip, lost_in)) = swallowed.or_else(|| self.before_blank(start, state)) {
                let starts = Vec::new();
                let witness = found.get_or((skip, token), || Witness { text: lost_in, starts });
                let blanks = BLANKS.into_iter();
                let alike = blanks.filter(|&blank| self.next(start, blank) == Some(state));
                let first = subsets.dfa.alphabet.example(text[0]);
                witness.starts.extend(alike.chain([first]));
            }
        }
        let mut warnings = Vec::new();
        for ((skip, token), witness) in found {
            let skip_place = self.rules[skip].span.map(|_| self.place(skip));
            let token = (self.place(token), &*self.name(token));
            let fix = fix(&self.rules[skip], witness.starts);
            let warning = messages::swallows(token, skip_place, &witness.text, fix);
            // Tokens listed in several modes would say the same each time.
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }

    fn is_skip(&self, rule: TokenRuleId) -> bool {
        self.grammar.terminals[self.rules[rule].terminal].kind == TerminalKind::Skip
    }

    fn winner(&self, state: StateId) -> Option<TokenRuleId> {
        self.subsets.dfa.states[state].accepts
    }

    fn next(&self, state: StateId, letter: char) -> Option<StateId> {
        let dfa = &self.subsets.dfa;
        dfa.states[state].next(dfa.alphabet.class_of(letter))
    }

    /// The length and the rule of the longest match.
    fn first_token(&self, start: StateId, text: &[ClassId]) -> Option<(usize, TokenRuleId)> {
        let states = text.iter().scan(start, |state, &class| {
            *state = self.subsets.dfa.states[*state].next(class)?;
            Some(*state)
        });
        let matches = (1..).zip(states).filter_map(|(len, state)| Some((len, self.winner(state)?)));
        matches.last()
    }

    /// A skip that runs from a blank into `text`, and leaves no such token. Taking the `\r` of
    /// `/\r?\n/` does no harm.
    fn after_blank(
        &self,
        start: StateId,
        state: StateId,
        token: TokenRuleId,
        text: &[ClassId],
    ) -> Option<(TokenRuleId, String)> {
        BLANKS.into_iter().find_map(|blank| {
            let alone = self.winner(self.next(start, blank)?)?;
            let text = [&[self.subsets.dfa.alphabet.class_of(blank)], text].concat();
            let (len, skip) = self.first_token(start, &text)?;
            let left = self.first_token(start, &text[len..]).map(|it| it.1);
            (skip == alone && self.is_skip(skip) && len > 1 && left != Some(token))
                .then(|| (skip, format!("{blank}{}", self.subsets.example(state))))
        })
    }

    /// A skip that loses the tie in `state`, but wins with one more character: a blank, or one that
    /// it would also skip alone.
    fn before_blank(&self, start: StateId, state: StateId) -> Option<(TokenRuleId, String)> {
        let Subsets { dfa, matches, .. } = self.subsets;
        dfa.states[state].edges.iter().find_map(|&(class, next)| {
            let skip = self.winner(next);
            let skip = skip.filter(|&it| self.is_skip(it) && matches[state].contains(&it))?;
            let is_in_class = |&blank: &char| dfa.alphabet.class_of(blank) == class;
            let letter = BLANKS.into_iter().find(is_in_class).or_else(|| {
                let alone = dfa.states[start].next(class)?;
                let is_skipped = matches[alone].contains(&skip);
                is_skipped.then(|| dfa.alphabet.example(class))
            })?;
            Some((skip, format!("{}{letter}", self.subsets.example(state))))
        })
    }

    /// The skip and the token, if `state` is the body of a comment that ends with the token `\n`.
    fn comment_end(&self, start: StateId, state: StateId) -> Option<(TokenRuleId, TokenRuleId)> {
        let is_body = self.next(state, 'a') == Some(state);
        let skip = self.winner(self.next(state, '\n')?)?;
        let token = self.winner(self.next(start, '\n')?)?;
        (is_body && self.is_skip(skip) && !self.is_skip(token)).then_some((skip, token))
    }
}

fn fix(skip: &TokenRule, mut starts: Vec<char>) -> SkipFix {
    starts.order();
    starts.dedup();
    let escape = |&letter: &char| match letter {
        '/' => r"\/".to_owned(),
        ' '..='~' => regex_syntax::escape(&letter.to_string()),
        _ => letter.escape_default().to_string(),
    };
    let left_out: String = starts.iter().map(escape).collect();
    let repeated = match &skip.pattern {
        Pattern::Regex { source, .. } => source.strip_suffix('+'),
        Pattern::Literal(_) => None,
    };
    let is_class = |text: &str| matches!(Parser::new().parse(text), Ok(Ast::ClassBracketed(_)));
    match repeated {
        _ if starts.is_empty() => SkipFix::EndBeforeLineBreak,
        Some(r"\s") => SkipFix::Pattern(format!(r"[^\S{left_out}]+")),
        Some(class) if is_class(class) => SkipFix::Pattern(format!("[{class}--[{left_out}]]+")),
        _ => SkipFix::LeaveOut,
    }
}
