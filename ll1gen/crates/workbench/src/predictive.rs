//! The textbook's predictive parser, for a table that may have conflicts.

use super::ll1::{cell_name, numbered};
use super::trace::Move;
use super::{Budget, Derivation, Ending, Lexeme, Progress, Spelling};
use ll1gen_grammar::analysis::Table;
use ll1gen_grammar::{RuleId, Symbol, TerminalId};

pub const STEPS: usize = 50_000_000;

/// Runs until the input is accepted or the cell in use is empty or has a conflict.
pub fn run(
    spelling: &Spelling<'_>,
    table: &Table,
    entry: RuleId,
    tokens: &[Lexeme<'_>],
    progress: &dyn Progress,
) -> (Vec<Move>, Ending) {
    let grammar = spelling.grammar;
    let mut budget = Budget::new("parsing", STEPS, progress);
    let (mut moves, mut productions, mut position) = (Vec::new(), Vec::new(), 0);
    let mut stack = vec![Symbol::Rule(entry)];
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
                let mut cell = table.cell(grammar, rule, next);
                let Some(production) = cell.next() else {
                    break (Move::Error, Ending::Stuck(position));
                };
                if cell.next().is_some() {
                    let entries = table.cell(grammar, rule, next);
                    let conflict = Ending::Conflict {
                        position,
                        cell: cell_name(spelling, rule, next),
                        entries: entries.map(|id| numbered(spelling, id)).collect(),
                    };
                    break (Move::Conflict, conflict);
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
