//! Runs a grammar without compiling it, on the same driver as generated parsers.
//!
//! A generated file holds its tables as enums and matches; here they are vectors with the same
//! methods. So lexing, trees, messages and repair are the very code that a user's parser runs.

mod tables;

use ll1gen_grammar::{Grammar, Id, ProductionId, RuleId, TerminalId};
use ll1gen_lexer::Lexer;
use ll1gen_plan::Parser;
use ll1gen_runtime::builder::{Builder, parse_tree, repair, tree_by};
pub use ll1gen_runtime::bytes::shown;
use ll1gen_runtime::driver::{Driver, Listener};
use ll1gen_runtime::host::{Rule, Tables, TokenKind};
use ll1gen_runtime::input::Tokens;
use ll1gen_runtime::lexer::Lexer as RuntimeLexer;
use ll1gen_runtime::machine::Source;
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

/// The tokens that a parser sees, invalid ones included, without the end of input.
pub fn tokens(grammar: &Grammar, lexer: &Lexer, text: &str) -> Result<Vec<Token>, NeedsScan> {
    let mut tokens = lex(&tables::for_lexer(grammar, lexer), text)?.significant;
    tokens.pop();
    Ok(tokens)
}

fn lex(tables: &Tables, text: &str) -> Result<Tokens, NeedsScan> {
    unless_scan_wanted(Tokens::lex(tables, text, text.len()), tables, text)
}

fn unless_scan_wanted<T>(result: T, tables: &Tables, text: &str) -> Result<T, NeedsScan> {
    match tables.scan_wanted.take() {
        Some((kind, rest)) => {
            Err(NeedsScan { terminal: terminal(kind), offset: text.len() - rest })
        }
        None => Ok(result),
    }
}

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
    fn expand(&mut self, rule: Rule, lookahead: Option<TokenKind>, outcome: Option<Rule>) {
        let arm = self.tables.arm(rule, outcome);
        let predicted = arm.or_else(|| self.tables.production(rule, lookahead?));
        let production = predicted.unwrap_or(self.tables.rules[rule.index()].shortest);
        self.moves.push(Move::Expand(ProductionId::new(production)));
    }

    fn answered_yes(&mut self, rule: Rule) {
        if let Some((last, (_, yes))) =
            self.moves.last_mut().zip(self.tables.rules[rule.index()].question)
        {
            *last = Move::Expand(ProductionId::new(yes));
        }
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
        let (tables, entry) = (&self.tables, tables::rule(entry));
        if tables.has_context() {
            return unless_scan_wanted(
                tree_by(tables, text, |it| repair(it, entry, text, Tokens::unread(tables))),
                tables,
                text,
            );
        }
        // Takes the place of the compiled loop, so that valid input needs no list of its tokens.
        let run = |lexer: &mut RuntimeLexer<'_>, builder: &mut Builder<'_>| {
            let mut driver = Driver::new(tables, entry, text, Tokens::new(tables, "", []));
            let mut at = 0;
            loop {
                let (kind, start, end) = lexer.next(text, at, builder);
                let fits = driver.take(kind, Some(start..end), builder);
                if !fits || kind == TokenKind::EndOfInput {
                    return fits;
                }
                at = end;
            }
        };
        unless_scan_wanted(
            parse_tree(tables, entry, text, RuntimeLexer::new(tables), run),
            tables,
            text,
        )
    }

    /// The tokens as this parser reads them, with repair, without the end of input.
    pub fn tokens(&self, entry: RuleId, text: &str) -> Result<Vec<Token>, NeedsScan> {
        let mut tokens = match self.tables.has_context() {
            true => self.run_in_context(entry, text, &mut ())?,
            false => lex(&self.tables, text)?.significant,
        };
        tokens.pop();
        Ok(tokens)
    }

    fn run_in_context(
        &self,
        entry: RuleId,
        text: &str,
        listener: &mut impl Listener,
    ) -> Result<Vec<Token>, NeedsScan> {
        let mut driver =
            Driver::new(&self.tables, tables::rule(entry), text, Tokens::unread(&self.tables));
        driver.parse_and_repair(listener);
        unless_scan_wanted(driver.tokens.significant, &self.tables, text)
    }

    /// Only the driver can tell which tokens there are, and how far a test got.
    fn trace_in_context(&self, entry: RuleId, text: &str) -> Result<Trace, NeedsScan> {
        let [mut plain, mut repaired] =
            [(); 2].map(|()| Recorder { tables: &self.tables, moves: Vec::new() });
        let mut driver =
            Driver::new(&self.tables, tables::rule(entry), text, Tokens::unread(&self.tables));
        let error = driver.advance(&mut plain).map(|trials| driver.stuck(&trials));
        if let Some(stuck) = error {
            driver.take_up_to(stuck, &mut plain);
            plain.moves.push(Move::Error);
        }
        self.run_in_context(entry, text, &mut repaired)?;
        Ok(Trace { plain: plain.moves, repaired: error.map(|_| repaired.moves) })
    }

    pub fn trace(&self, entry: RuleId, text: &str) -> Result<Trace, NeedsScan> {
        if self.tables.has_context() {
            return self.trace_in_context(entry, text);
        }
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
