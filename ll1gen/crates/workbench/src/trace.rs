//! The moves of a parser as rows. A row shows only what is near the action, so its size is bounded.

use super::format::{Block, Cell, Fit, counted, width};
use super::ll1::cell_name;
use super::tree::{Label, ParseTree};
use super::{Lexeme, Spelling};
use ll1gen_grammar::{ProductionId, RuleId, Symbol, TerminalId};

/// Rows show all of an input with at most so many tokens, and its stack.
const SHORT_INPUT: usize = 40;
const ROOM_FOR_SHORT_INPUT: usize = 400;
const ROOM_FOR_LONG_INPUT: usize = 30;
const CALLS_INDENTED: usize = 16;

/// A move of a predictive parser. It is small, as a trace has several for each token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Expand(ProductionId),
    Match,
    Accept,
    Error,
    /// The cell in use holds several productions.
    Conflict,
    /// Repair makes up the terminal on top of the stack.
    Insert,
    /// Repair passes over the next token.
    Drop,
    /// Repair starts earlier than the first error showed, after so many moves.
    Rewind {
        kept: u32,
    },
    /// The repair of a later error starts here. The error shows at this position.
    ErrorAt(u32),
}

/// The words that fit in `room` columns, then `…` if there are more.
fn nearest<'a, T: AsRef<str> + From<&'a str>>(
    words: impl Iterator<Item = T>,
    room: usize,
) -> Vec<T> {
    let (mut shown, mut used) = (Vec::new(), 0);
    for word in words {
        used += width(word.as_ref()) + 1;
        if used > room && !shown.is_empty() {
            shown.push("…".into());
            break;
        }
        shown.push(word);
    }
    shown
}

/// Spells the stack and the input of one parse.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub spelling: &'a Spelling<'a>,
    pub tokens: &'a [Lexeme<'a>],
}

impl<'a> View<'a> {
    fn room(self) -> usize {
        if self.tokens.len() <= SHORT_INPUT { ROOM_FOR_SHORT_INPUT } else { ROOM_FOR_LONG_INPUT }
    }

    pub fn token(self, position: usize) -> &'a str {
        match self.tokens.get(position) {
            Some(token) if token.terminal == TerminalId::INVALID => {
                let end = token.text.char_indices().nth(ROOM_FOR_LONG_INPUT);
                end.map_or(token.text, |(end, _)| &token.text[..end])
            }
            _ => self.spelling.terminal(Lexeme::terminal_at(self.tokens, position)),
        }
    }

    pub fn input(self, position: usize) -> Cell {
        let rest = (position..=self.tokens.len()).map(|position| self.token(position));
        nearest(rest, self.room()).join(" ").into()
    }

    /// With the top on the right.
    pub fn stack(self, from_top: impl Iterator<Item = String>) -> Cell {
        let mut words = nearest(from_top, self.room());
        words.reverse();
        words.join(" ").into()
    }

    pub fn symbol_stack(self, from_top: impl Iterator<Item = Symbol>) -> Cell {
        let symbols = from_top.chain([Symbol::Terminal(TerminalId::END)]);
        self.stack(symbols.map(|symbol| self.spelling.symbol(symbol).to_owned()))
    }

    pub fn table(header: [&str; 3], rows: impl Iterator<Item = Vec<Cell>> + 'a) -> Block<'a> {
        Block::table("", header, rows, Fit::WrapRightAligning(1))
    }
}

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

impl<'a> Replay<'a> {
    fn new(view: View<'a>, entry: RuleId, moves: &'a [Move]) -> Self {
        Self {
            view,
            entry,
            moves,
            has_erred: false,
            is_inventing: false,
            stack: vec![(Symbol::Rule(entry), 0)],
            position: 0,
        }
    }

    fn top(&self) -> (Symbol, usize) {
        let top = self.stack.last().copied();
        top.unwrap_or((Symbol::Terminal(TerminalId::END), 0))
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
        let cell = |rule| cell_name(spelling, rule, Lexeme::terminal_at(view.tokens, position));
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
            (Move::ErrorAt(place), _) => {
                Cell::marked(match (place as usize).saturating_sub(position) {
                    0 => format!("error: unexpected {found}"),
                    tokens => format!(
                        "error {} ahead: unexpected {}",
                        counted(tokens, "token"),
                        view.token(place as usize)
                    ),
                })
            }
            (Move::Conflict, Symbol::Rule(rule)) => {
                Cell::marked(format!("conflict in {}", cell(rule)))
            }
            (Move::Error, Symbol::Rule(rule))
                if Lexeme::terminal_at(view.tokens, position) != TerminalId::INVALID =>
            {
                Cell::marked(format!("error: {} is empty", cell(rule)))
            }
            (Move::Error | Move::Conflict, _) => {
                Cell::marked(format!("error: expected {wanted}, found {found}"))
            }
        }
    }
}

/// Stack, input and output.
pub fn predictive<'a>(view: View<'a>, entry: RuleId, moves: &'a [Move]) -> Block<'a> {
    let mut replay = Replay::new(view, entry, moves);
    let rows = (0..moves.len()).map(move |index| {
        let stack = view.symbol_stack(replay.stack.iter().rev().map(|&(symbol, _)| symbol));
        vec![stack, view.input(replay.position), replay.make(index)]
    });
    View::table(["stack", "input", "output"], rows)
}

/// The same moves as the calls of a recursive-descent parser.
pub fn descent<'a>(view: View<'a>, entry: RuleId, moves: &'a [Move]) -> Block<'a> {
    let mut replay = Replay::new(view, entry, moves);
    let rows = (0..moves.len()).map(move |index| {
        let (top, depth) = replay.top();
        let (name, indented) = (view.spelling.symbol(top), depth % CALLS_INDENTED);
        let mut call = match depth - indented {
            0 => String::new(),
            hidden => format!("[+{hidden}] "),
        };
        call += &"  ".repeat(indented);
        call += &match top {
            Symbol::Rule(_) => format!("{name}()"),
            _ => format!("match({name})"),
        };
        vec![call.into(), view.input(replay.position), replay.make(index)]
    });
    View::table(["call", "input", "output"], rows)
}

/// Which nonterminal each step of a derivation replaces.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Side {
    Left,
    Right,
}

/// The nodes of a tree without errors, each before its children and with the size of its subtree.
fn subtrees(tree: &ParseTree<'_>) -> Vec<(Symbol, u32)> {
    let (mut nodes, mut path) = (Vec::new(), Vec::new());
    for visit in tree.walk().map(Some).chain([None]) {
        let end = nodes.len();
        for ended in path.drain(visit.as_ref().map_or(0, |visit| visit.depth)..) {
            let (_, size): &mut (Symbol, u32) = &mut nodes[ended];
            *size = (end - ended) as u32;
        }
        path.push(end);
        nodes.extend(visit.map(|visit| match visit.label {
            Label::Rule { rule, .. } => (Symbol::Rule(rule), 0),
            Label::Token(terminal, _) | Label::Missing(terminal) => (Symbol::Terminal(terminal), 0),
            Label::Error => (Symbol::Terminal(TerminalId::INVALID), 0),
        }));
    }
    nodes
}

/// The sentential forms that lead to a tree without errors, and the step that gives each.
pub fn derivation<'a>(view: View<'a>, tree: &ParseTree<'_>, side: Side) -> Block<'a> {
    let nodes = subtrees(tree);
    let start = vec![view.spelling.symbol(nodes[0].0).into(), Cell::default()];
    // The form is `done`, then `ahead` from its end, read from the side that is being derived.
    let (mut done, mut ahead) = (Vec::new(), vec![0]);
    let steps = std::iter::from_fn(move || {
        let name = |node: usize| view.spelling.symbol(nodes[node].0);
        let after = |node: usize| node + nodes[node].1 as usize;
        let node = loop {
            match ahead.pop()? {
                node if matches!(nodes[node].0, Symbol::Rule(_)) => break node,
                leaf => done.push(leaf),
            }
        };
        let within = |child: usize| (child < after(node)).then_some(child);
        let children = std::iter::successors(within(node + 1), |&child| within(after(child)));
        let mut children: Vec<_> = children.collect();
        let rhs = nearest(children.iter().map(|&child| name(child)), ROOM_FOR_SHORT_INPUT);
        let step = format!("{} -> {}", name(node), super::spelling::spaced(rhs));
        if side == Side::Left {
            children.reverse();
        }
        ahead.extend(children);
        let mut form = nearest(done.iter().rev().map(|&node| name(node)), view.room());
        form.reverse();
        form.extend(nearest(ahead.iter().rev().map(|&node| name(node)), view.room()));
        if side == Side::Right {
            form.reverse();
        }
        Some(vec![super::spelling::spaced(form).into(), step.into()])
    });
    let rows = std::iter::once(start).chain(steps);
    Block::table("", ["form", "by"], rows, Fit::Wrap)
}
