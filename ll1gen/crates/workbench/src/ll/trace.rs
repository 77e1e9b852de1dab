//! The moves of a predictive parser as rows. Only the moves are kept: replaying them gives each
//! stack.

use crate::format::{Block, Cell, counted};
use crate::interpret::Move;
use crate::parse::{Lexeme, View};
use crate::spelling::cell_name;
use ll1gen_grammar::{RuleId, Symbol, TerminalId};

const CALLS_INDENTED: usize = 16;

/// A predictive parser that is told its moves.
struct Replay<'a> {
    view: View<'a>,
    entry: RuleId,
    moves: &'a [Move],
    has_erred: bool,
    /// Whether the expansions under way lead to a token that repair makes up.
    is_inventing: bool,
    /// Each symbol with the number of calls that are open when its turn comes.
    stack: Vec<(Symbol, usize)>,
    position: usize,
}

impl Replay<'_> {
    fn top(&self) -> (Symbol, usize) {
        let top = self.stack.last().copied();
        top.unwrap_or((Symbol::Terminal(TerminalId::END), 0))
    }

    fn call(&self) -> Cell {
        let (top, depth) = self.top();
        let (name, indented) = (self.view.spelling.symbol(top), depth % CALLS_INDENTED);
        let mark =
            if depth > indented { format!("[+{}] ", depth - indented) } else { String::new() };
        let start = mark + &"  ".repeat(indented);
        match top {
            Symbol::Rule(_) => format!("{start}{name}()").into(),
            _ => format!("{start}match({name})").into(),
        }
    }

    fn advance(&mut self, step: Move) {
        let (_, depth) = self.top();
        if matches!(step, Move::Expand(_) | Move::Match | Move::Insert) {
            self.stack.pop();
        }
        match step {
            Move::Expand(id) => {
                let symbols = self.view.spelling.grammar.productions[id].symbols().rev();
                self.stack.extend(symbols.map(|symbol| (symbol, depth + 1)));
            }
            Move::Match | Move::Drop => self.position += 1,
            Move::Rewind { kept } => {
                (self.stack, self.position) = (vec![(Symbol::Rule(self.entry), 0)], 0);
                self.moves[..kept as usize].iter().for_each(|&step| self.advance(step));
            }
            Move::Error => self.has_erred = true,
            Move::Accept | Move::Conflict | Move::Insert | Move::ErrorAt(_) => {}
        }
    }

    /// Makes the move with that index, and says what it was.
    fn make(&mut self, index: usize) -> Cell {
        let step = self.moves[index];
        if !matches!(step, Move::Expand(_)) {
            let mut later = self.moves[index + 1..].iter();
            self.is_inventing =
                later.find(|step| !matches!(step, Move::Expand(_))) == Some(&Move::Insert);
        }
        let (view, position, (top, _)) = (self.view, self.position, self.top());
        let spelling = view.spelling;
        let (wanted, found) = (spelling.symbol(top), view.token(position));
        let next = Lexeme::terminal_at(view.tokens, position);
        let cell = |rule| cell_name(spelling, rule, next);
        self.advance(step);
        match (step, top) {
            (Move::Expand(id), _) if self.is_inventing => {
                format!("recover: {}", spelling.production(id)).into()
            }
            (Move::Expand(id), _) => spelling.production(id).into(),
            (Move::Match, _) => format!("match {wanted}").into(),
            (Move::Accept, _) if self.has_erred => "end, with errors".into(),
            (Move::Accept, _) => "accept".into(),
            (Move::Insert, _) => format!("recover: insert {wanted}").into(),
            (Move::Drop, _) => format!("recover: drop {found}").into(),
            (Move::Rewind { .. }, _) => match position - self.position {
                0 => "recover: undo the last expansions".into(),
                tokens => format!("recover: go back {}", counted(tokens, "token")).into(),
            },
            (Move::ErrorAt(place), _) if place as usize > position => {
                let ahead = counted(place as usize - position, "token");
                Cell::marked(format!(
                    "error {ahead} ahead: unexpected {}",
                    view.token(place as usize)
                ))
            }
            (Move::ErrorAt(_), _) => Cell::marked(format!("error: unexpected {found}")),
            (Move::Conflict, Symbol::Rule(it)) => Cell::marked(format!("conflict in {}", cell(it))),
            (Move::Error, Symbol::Rule(rule)) if next != TerminalId::INVALID => {
                Cell::marked(format!("error: {} is empty", cell(rule)))
            }
            (Move::Error | Move::Conflict, _) => {
                Cell::marked(format!("error: expected {wanted}, found {found}"))
            }
        }
    }
}

/// A row for each move: the parser before it, the input, and the move.
pub fn trace<'a>(view: View<'a>, entry: RuleId, moves: &'a [Move], showing: Showing) -> Block<'a> {
    let (heading, describe): (_, fn(&Replay<'a>) -> Cell) = match showing {
        Showing::Stack => {
            ("stack", |it| it.view.symbol_stack(it.stack.iter().rev().map(|it| it.0)))
        }
        Showing::Calls => ("call", Replay::call),
    };
    let (stack, has_erred, is_inventing) = (vec![(Symbol::Rule(entry), 0)], false, false);
    let mut replay = Replay { view, entry, moves, has_erred, is_inventing, stack, position: 0 };
    let row = move |at| vec![describe(&replay), view.input(replay.position), replay.make(at)];
    View::table([heading, "input", "output"], (0..moves.len()).map(row))
}

/// What a trace shows of the parser before each move.
#[derive(Clone, Copy)]
pub enum Showing {
    Stack,
    /// The call that a recursive-descent parser would make.
    Calls,
}
