//! Warns of an operator of several tokens whose level cannot apply on its left.
//!
//! In `a < b > > c` the parser must end `b`, or not, when it sees the first `>`. So that token's
//! level decides, whatever level the shift as a whole was given.

use crate::messages;
use ll1gen_grammar::analysis::Firsts;
use ll1gen_grammar::diagnostic::Diagnostic;
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{Grammar, Level, Occurrence, Production, Resolution, TerminalId, resolve};

pub fn overruled_levels(grammar: &Grammar) -> Vec<Diagnostic> {
    if !grammar.has_levels() {
        return Vec::new();
    }
    let firsts = Firsts::new(grammar);
    let mut places = Set::new();
    let warning = |production: &Production| {
        let operator = operator_tokens(production)?;
        let rival = rival(grammar, &firsts, production, &operator)?;
        let text = |&token: &TerminalId| grammar.terminal_text(token);
        let tokens: Vec<_> = operator.iter().map(text).collect();
        let is_new = places.insert(production.span);
        is_new.then(|| messages::overruled_level(production.span, &tokens, rival.span))
    };
    grammar.productions.iter().filter_map(warning).collect()
}

/// The tokens after the left operand, if there are several.
fn operator_tokens(production: &Production) -> Option<Vec<TerminalId>> {
    let (left, rest) = production.rhs.split_first()?;
    let tokens: Vec<_> = rest.iter().map_while(Occurrence::terminal).collect();
    let has_right_operand =
        rest.get(tokens.len())?.rule().is_some() && rest.len() == tokens.len() + 2;
    let is_operator = left.rule().is_some() && (has_right_operand || production.level.is_some());
    (is_operator && tokens.len() > 1).then_some(tokens)
}

/// An alternative that can stand to the left, and would group differently if the level applied.
fn rival<'a>(
    grammar: &'a Grammar,
    firsts: &Firsts,
    production: &Production,
    operator: &[TerminalId],
) -> Option<&'a Production> {
    let actual = grammar.terminals[operator[0]].level?;
    let joined: String = operator.iter().map(|&it| &*grammar.terminals[it].name).collect();
    let named = grammar.terminals.iter().find(|it| it.name == joined);
    let declared = production.level.or(named.and_then(|it| it.level));
    let meant = grammar.level_of(declared, &production.rhs);
    // `>>` has no level of its own, and is hardly meant to have that of `>`.
    let is_doubled = declared.is_none() && operator[0] == operator[1];
    let shifts = |left: Level, next| resolve(Some(left), next) == Some(Resolution::Shift);
    grammar.productions_of(production.lhs).find(|other| {
        let is_open =
            other.symbols().count() > 1 && other.rhs[other.rhs.len() - 2].rule().is_some();
        is_open
            && levels_of(grammar, firsts, other).into_iter().any(|level| match is_doubled {
                true => level == actual && operator_tokens(other).is_none(),
                false => shifts(level, Some(actual)) != shifts(level, meant),
            })
    })
}

/// The alternative's level, or else those of the group or rule that is its operator.
fn levels_of(grammar: &Grammar, firsts: &Firsts, production: &Production) -> Vec<Level> {
    if let Some(own) = grammar.level_of(production.level, &production.rhs) {
        return vec![own];
    }
    let operator = usize::from(production.symbols().count() > 2);
    let tokens = firsts.of_sequence(&production.rhs[operator..]).terminals;
    tokens.iter().filter_map(|it| grammar.terminals[it].level).collect()
}
