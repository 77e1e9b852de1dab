//! The textbook's predictive parser, for a table that may have conflicts.
//!
//! The stack holds what is still to be matched. A terminal on top must be the next token; a rule on
//! top gives way to the production in its cell. Under `S -> a S | b`, the stack for `a b` goes `S`,
//! `a S`, `S`, `b`, empty.

use crate::budget::PARSING_STEPS;
use crate::interpret::Move;
use crate::parse::{Derivation, Ending, Lexeme};
use crate::spelling::{cell_name, numbered};
use crate::{Budget, Progress, Spelling};
use ll1gen_grammar::analysis::Table;
use ll1gen_grammar::{RuleId, Symbol, TerminalId};

/// Runs until the input is accepted or the cell in use is empty or has a conflict.
pub fn predict(
    spelling: &Spelling<'_>,
    table: &Table,
    entry: RuleId,
    tokens: &[Lexeme<'_>],
    progress: &dyn Progress,
) -> (Vec<Move>, Ending) {
    let grammar = spelling.grammar;
    let mut budget = Budget::new("parsing", PARSING_STEPS, progress);
    let (mut moves, mut productions, mut position) = (Vec::new(), Vec::new(), 0);
    let (mut stack, mut outcome) = (vec![Symbol::Rule(entry)], None);
    let (last, ending) = loop {
        if let Err(limit) = budget.spend(1) {
            return (moves, Ending::Stopped(limit));
        }
        let next = Lexeme::terminal_at(tokens, position);
        match stack.pop() {
            None if next == TerminalId::END => {
                break (Move::Accept, Ending::Accepted(Derivation(productions)));
            }
            Some(Symbol::Terminal(terminal)) if terminal == next => {
                moves.push(Move::Match);
                position += 1;
            }
            Some(Symbol::Rule(rule)) => {
                let Some(production) = table.choose(grammar, rule, next, &mut outcome) else {
                    break (Move::Error, Ending::Stuck(position));
                };
                if table.cell(grammar, rule, next).nth(1).is_some() {
                    let entries = table.cell(grammar, rule, next).map(|id| numbered(spelling, id));
                    let (cell, entries) = (cell_name(spelling, rule, next), entries.collect());
                    break (Move::Conflict, Ending::Conflict { position, cell, entries });
                }
                moves.push(Move::Expand(production));
                productions.push(production);
                stack.extend(grammar.productions[production].symbols().rev());
            }
            _ => break (Move::Error, Ending::Stuck(position)),
        }
    };
    moves.push(last);
    (moves, ending)
}
