//! Runs a grammar without compiling it, on the same driver as generated parsers.

mod tables;

use ll1gen_grammar::{Grammar, Id, ProductionId, ReductionId, RuleId, TerminalId};
use ll1gen_lexer::Lexer;
use ll1gen_plan::Parser;
use ll1gen_runtime::builder;
use ll1gen_runtime::driver::{Driver, Listener};
use ll1gen_runtime::host::{NodeKind, Rule, Tables, TokenKind};
use ll1gen_runtime::input::Tokens;
pub use ll1gen_runtime::snippet;
use ll1gen_runtime::tokens::Span;
pub use ll1gen_runtime::tokens::Token;
pub use ll1gen_runtime::tree::{Node, Tree};

/// The input reached a token that only the user's `scan` function can end.
#[derive(Debug)]
pub struct NeedsScan {
    pub terminal: TerminalId,
    pub offset: usize,
}

pub fn terminal(kind: TokenKind) -> TerminalId {
    TerminalId::new(kind.index())
}

/// The alternative that a node stands for; `None` for a token or an error node.
pub fn reduction(node: Node<'_>) -> Option<ReductionId> {
    match node.kind() {
        NodeKind::Phrase(index) => Some(ReductionId::new(index)),
        NodeKind::Token(_) | NodeKind::Error => None,
    }
}

/// The tokens that a parser sees, invalid ones included, without the end of input.
pub fn tokens(grammar: &Grammar, lexer: &Lexer, text: &str) -> Result<Vec<Token>, NeedsScan> {
    let mut tokens = lex(&tables::for_lexer(grammar, lexer), text)?.significant;
    tokens.pop();
    Ok(tokens)
}

fn lex(tables: &Tables, text: &str) -> Result<Tokens, NeedsScan> {
    let tokens = Tokens::lex(tables, text, text.len());
    match tables.scan_wanted.take() {
        Some((kind, rest)) => {
            Err(NeedsScan { terminal: terminal(kind), offset: text.len() - rest })
        }
        None => Ok(tokens),
    }
}

/// A move of the driver, on the grammar that it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Expand(ProductionId),
    Match,
    Accept,
    Error,
    /// Repair makes up the terminal on top of the stack.
    Insert,
    /// Repair passes over the next token.
    Drop,
}

pub struct Trace {
    /// As in a textbook: up to `Accept`, or up to the first `Error`.
    pub plain: Vec<Move>,
    /// If there is an error, the whole parse again with repair, and an `Error` where each repair
    /// starts. That may be a few tokens before the place where the error shows.
    pub repaired: Option<Vec<Move>>,
}

struct Recorder<'a> {
    tables: &'a Tables,
    moves: Vec<Move>,
}

impl Listener for Recorder<'_> {
    fn expand(&mut self, rule: Rule, lookahead: Option<TokenKind>) {
        let predicted = lookahead.and_then(|kind| self.tables.production(rule, kind));
        let production = predicted.unwrap_or(self.tables.rules[rule.0].shortest);
        self.moves.push(Move::Expand(ProductionId::new(production)));
    }

    fn take(&mut self, kind: TokenKind, span: Option<Span>) {
        self.moves.push(match span {
            None => Move::Insert,
            Some(_) if kind == TokenKind::EndOfInput => Move::Accept,
            Some(_) => Move::Match,
        });
    }

    fn discard(&mut self, _: &Token) {
        self.moves.push(Move::Drop);
    }

    fn recover(&mut self) {
        self.moves.push(Move::Error);
    }
}

pub struct Interpreter {
    tables: Tables,
}

impl Interpreter {
    pub fn new(parser: &Parser) -> Self {
        Self { tables: tables::for_parser(parser) }
    }

    /// `entry` is one of the grammar's entry rules.
    pub fn parse<'text>(&self, entry: RuleId, text: &'text str) -> Result<Tree<'text>, NeedsScan> {
        Ok(builder::repaired_tree(
            &self.tables,
            tables::rule(entry),
            text,
            lex(&self.tables, text)?,
        ))
    }

    pub fn trace(&self, entry: RuleId, text: &str) -> Result<Trace, NeedsScan> {
        let start = || {
            let driver =
                Driver::new(&self.tables, tables::rule(entry), text, lex(&self.tables, text)?);
            Ok((driver, Recorder { tables: &self.tables, moves: Vec::new() }))
        };
        let (mut driver, mut plain) = start()?;
        let tokens = driver.tokens.significant.clone();
        if tokens.into_iter().all(|token| driver.take(token.kind, Some(token.span), &mut plain)) {
            return Ok(Trace { plain: plain.moves, repaired: None });
        }
        plain.moves.push(Move::Error);
        let (mut driver, mut repaired) = start()?;
        driver.parse_and_repair(&mut repaired);
        Ok(Trace { plain: plain.moves, repaired: Some(repaired.moves) })
    }
}
