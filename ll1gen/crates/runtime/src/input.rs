//! A whole input as tokens, for the table driver and for custom streams.

use super::alloc::vec::Vec;
use super::host::{Tables, TokenKind};
use super::lexer::Lexer;
use super::text::*;
use super::tokens::{Fault, Problem, Span, Token};

/// More tokens than the wording of an error looks ahead.
const LEXED_BEYOND: usize = 64;

/// An input as the parser sees it.
pub struct Tokens {
    /// The last is the end of input.
    pub significant: Vec<Token>,
    pub skipped: Vec<Token>,
    /// Each with its token's index, in order.
    faults: Vec<(usize, Fault)>,
    /// Whether lexing stopped before the end of input.
    pub is_cut_short: bool,
    #[cfg(not(without = "context"))]
    /// If tokens are read as the parser goes: for each, the cursor's state after it, and whether
    /// another context could change it.
    pub readings: Option<Vec<(usize, bool)>>,
    #[cfg(not(without = "context"))]
    /// What the tests in Rust said in an earlier reading: where, which and what. The last first.
    pub answers: Vec<(usize, u32, bool)>,
}

impl Tokens {
    pub fn new(tables: &Tables, input: &Text, stream: impl IntoIterator<Item = Token>) -> Self {
        let mut tokens = Self {
            significant: Vec::new(),
            skipped: Vec::new(),
            faults: Vec::new(),
            is_cut_short: false,
            #[cfg(not(without = "context"))]
            readings: None,
            #[cfg(not(without = "context"))]
            answers: Vec::new(),
        };
        let mut end = 0;
        for token in stream.into_iter().take_while(|token| token.kind != TokenKind::EndOfInput) {
            if token.span.start < end || input.get(token.span.clone()).is_none() {
                let fault = Fault {
                    token: end..end,
                    place: end..end,
                    problem: Problem::BadSpan(token.span),
                };
                tokens.faults.push((tokens.significant.len(), fault));
                tokens.significant.push(Token { kind: TokenKind::Invalid, span: end..end });
                continue;
            }
            end = token.span.end;
            match tables.is_skipped(token.kind) {
                true => tokens.skipped.push(token),
                false => tokens.significant.push(token),
            }
        }
        tokens
            .significant
            .push(Token { kind: TokenKind::EndOfInput, span: input.len()..input.len() });
        tokens.skip_byte_order_mark(input);
        tokens
    }

    #[cfg(not(without = "context"))]
    /// For a driver that reads them as it goes.
    pub fn unread(tables: &Tables) -> Self {
        let (significant, readings) = (Vec::new(), Some(Vec::new()));
        Self {
            significant,
            readings,
            is_cut_short: true,
            ..Self::new(tables, Default::default(), [])
        }
    }

    #[cfg(not(without = "context"))]
    /// Keeps the tokens before `index`, which end at `end`.
    pub fn truncate(&mut self, index: usize, end: usize) {
        self.significant.truncate(index);
        self.readings.iter_mut().for_each(|it| it.truncate(index));
        while self.faults.last().is_some_and(|it| it.0 >= index) {
            self.faults.pop();
        }
        while self.skipped.last().is_some_and(|it| it.span.start >= end) {
            self.skipped.pop();
        }
    }

    #[cfg(not(without = "context"))]
    pub fn push(&mut self, token: Token, fault: Option<Fault>, reading: (usize, bool)) {
        self.faults.extend(fault.map(|it| (self.significant.len(), it)));
        self.significant.push(token);
        self.readings.iter_mut().for_each(|it| it.push(reading));
    }

    /// A custom lexer that knows nothing of the mark calls it invalid.
    fn skip_byte_order_mark(&mut self, input: &Text) {
        let Token { kind, span } = &self.significant[0];
        if *kind == TokenKind::Invalid
            && span.start == 0
            && Some(&input[..span.end]) == BYTE_ORDER_MARK
        {
            self.significant.remove(0);
            self.faults.iter_mut().for_each(|fault| fault.0 -= 1);
        }
    }

    /// The built-in lexer's tokens, up to a few past `until`.
    pub fn lex(tables: &Tables, input: &Text, until: usize) -> Self {
        let (mut lexer, mut at, mut beyond) = (Lexer::new(tables), 0, 0);
        let stream = core::iter::from_fn(|| lexer.next_token(input, &mut at)).take_while(|token| {
            // A run of bad characters is one error, however long.
            let counts = token.kind != TokenKind::Invalid && !tables.is_skipped(token.kind);
            beyond += usize::from(counts && token.span.start > until);
            beyond < LEXED_BEYOND
        });
        let mut tokens = Self::new(tables, input, stream);
        tokens.is_cut_short = beyond == LEXED_BEYOND;
        tokens.adopt(lexer.faults);
        tokens
    }

    /// A stream does not say what is wrong with its tokens, but the built-in lexer may know.
    pub fn ask_lexer(&mut self, tables: &Tables, input: &Text) {
        let (mut lexer, mut at) = (Lexer::new(tables), 0);
        while lexer.next_token(input, &mut at).is_some() {}
        self.adopt(lexer.faults);
    }

    fn adopt(&mut self, faults: Vec<Fault>) {
        for fault in faults {
            let key = |span: &Span| (span.start, span.end);
            let index =
                self.significant.partition_point(|token| key(&token.span) < key(&fault.token));
            let alike =
                self.significant[index..].iter().take_while(|token| token.span == fault.token);
            let mut kinds = alike.map(|token| token.kind);
            if let Some(offset) =
                kinds.position(|kind| !fault.token.is_empty() || kind == TokenKind::Invalid)
            {
                self.faults.push((index + offset, fault));
            }
        }
        self.faults.sort_by_key(|fault| fault.0);
    }

    pub fn fault(&self, index: usize) -> Option<&Fault> {
        let first = self.faults.partition_point(|fault| fault.0 < index);
        self.faults.get(first).filter(|fault| fault.0 == index).map(|fault| &fault.1)
    }

    /// The index after the token at `index`, and after any bad characters that run on from it.
    pub fn after_bad_run(&self, index: usize) -> usize {
        let is_bad = |index: usize| {
            self.significant[index].kind == TokenKind::Invalid && self.fault(index).is_none()
        };
        let mut next = index + 1;
        while is_bad(next - 1)
            && is_bad(next)
            && self.significant[next - 1].span.end == self.significant[next].span.start
        {
            next += 1;
        }
        next
    }

    #[cfg(not(without = "overrun"))]
    /// An unclosed `/*` lexes as `/` and `*`. If the error at `stuck` comes right after such an
    /// opener, all from there on becomes one invalid token. Returns where the error now is.
    pub fn blame_opener(&mut self, earliest: usize, stuck: usize, end: usize) -> usize {
        let is_opener = |&index: &usize| {
            self.significant[index].kind != TokenKind::Invalid && self.fault(index).is_some()
        };
        let Some(opener) = (earliest.max(stuck.saturating_sub(3))..=stuck).find(is_opener) else {
            return stuck;
        };
        let invalid =
            Token { kind: TokenKind::Invalid, span: self.significant[opener].span.start..end };
        self.significant
            .splice(opener.., [invalid, Token { kind: TokenKind::EndOfInput, span: end..end }]);
        #[cfg(not(without = "context"))]
        self.readings.iter_mut().for_each(|it| drop(it.splice(opener.., [(0, false); 2])));
        self.faults.retain(|fault| fault.0 <= opener);
        opener
    }
}
