//! The stack, the input and the sentential forms of a parse, as cells of a table.
//!
//! A row shows only what is near the action, so its size is bounded.

use super::Lexeme;
use super::tree::{Label, ParseTree};
use crate::Spelling;
use crate::format::{Block, Cell, Fit, width};
use crate::spelling::spaced;
use ll1gen_grammar::{Symbol, TerminalId};

/// Rows show all of an input with at most so many tokens, and its stack.
const SHORT_INPUT: usize = 40;
const ROOM_FOR_SHORT_INPUT: usize = 400;
const ROOM_FOR_LONG_INPUT: usize = 30;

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
pub fn sentential_forms<'a>(view: View<'a>, tree: &ParseTree<'_>, side: Side) -> Block<'a> {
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
        let step = format!("{} -> {}", name(node), spaced(rhs));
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
        Some(vec![spaced(form).into(), step.into()])
    });
    let rows = std::iter::once(start).chain(steps);
    Block::table("", ["form", "by"], rows, Fit::Wrap)
}
