//! Longest match. Common tokens take the compiled lexer; the rest take the table it was made from.

use super::alloc::vec::Vec;
use super::host::{LexState, Mode, Tables, TokenKind};
use super::text::*;
pub use super::tokens::Lexeme;
#[cfg(not(without = "modes"))]
pub use super::tokens::ModeChange;
use super::tokens::{Fault, Problem, Span, Token};

/// What a string starts with, as far as messages can tell.
pub const QUOTES: [char; 2] = ['"', '\''];

pub struct Lexer<'a> {
    pub tables: &'a Tables,
    pub mode: Mode,
    #[cfg(not(without = "modes"))]
    /// Each mode to return to, with the token that left it.
    pub outer_modes: Vec<(Mode, Token)>,
    #[cfg(not(without = "contextual"))]
    /// The one contextual token that competes.
    pub allowed: Option<TokenKind>,
    #[cfg(not(without = "overrun"))]
    dead_ends: DeadEnds,
    pub faults: Vec<Fault>,
}

/// How far the table got from a token's start.
struct Walk {
    stop: usize,
    accepted: Option<(LexState, usize)>,
    inside: Option<Inside>,
}

/// The body of a string or a comment, with nothing accepted since it began.
#[derive(Clone, Copy)]
struct Inside {
    kind: TokenKind,
    opener_end: usize,
    /// The last state of the body, and where it was met.
    state: LexState,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Self {
            tables,
            mode: Mode::Main,
            #[cfg(not(without = "modes"))]
            outer_modes: Vec::new(),
            #[cfg(not(without = "contextual"))]
            allowed: None,
            #[cfg(not(without = "overrun"))]
            dead_ends: DeadEnds::default(),
            faults: Vec::new(),
        }
    }

    /// The kind and the end of the token at `start`, be it a skipped one.
    pub fn token(&mut self, input: &Text, start: usize) -> (TokenKind, usize) {
        let quick = self.blank(input, start).or_else(|| self.quick_token(input, start));
        quick.unwrap_or_else(|| self.token_by_table(input, start))
    }

    /// The run of whitespace at `start`, if there is one and the compiled lexer can read it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn blank(&self, input: &Text, start: usize) -> Option<(TokenKind, usize)> {
        self.tables.blank(self.mode, input.as_bytes(), start)
    }

    /// Any other token that the compiled lexer can read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_token(&self, input: &Text, start: usize) -> Option<(TokenKind, usize)> {
        #[cfg(not(without = "overrun"))]
        if self.dead_ends.are_noted {
            return None;
        }
        self.tables.quick_token(self.mode, input.as_bytes(), start)
    }

    /// Every token up to the end of input, skipped ones included.
    pub fn next_token(&mut self, input: &Text, at: &mut usize) -> Option<Token> {
        let (kind, end) = self.token(input, *at);
        let start = core::mem::replace(at, end);
        (kind != TokenKind::EndOfInput).then_some(Token { kind, span: start..end })
    }

    #[cold]
    #[inline(never)]
    pub fn token_by_table(&mut self, input: &Text, start: usize) -> (TokenKind, usize) {
        let Some(first) = input[start..].chars().next() else {
            #[cfg(not(without = "modes"))]
            if let Some((_, opener)) = core::mem::take(&mut self.outer_modes).pop() {
                return self.invalid(start..start, opener.span, Problem::OpenMode);
            }
            return (TokenKind::EndOfInput, start);
        };
        let state = self.tables.first_state(self.mode);
        #[cfg(not(without = "rivals"))]
        let state = self.winning_start(input, start, first).unwrap_or(state);
        let walk = self.walk(input, state, start);
        // Only something that starts with a delimiter can be said to be unclosed.
        let inside = walk
            .inside
            .filter(|inside| !input[start..inside.opener_end].chars().all(char::is_alphanumeric));
        let Some((state, end)) = walk.accepted else {
            if let Some(mark) = BYTE_ORDER_MARK.filter(|&it| start == 0 && input.starts_with(it)) {
                return (TokenKind::Skipped, mark.len());
            }
            // A string whose mode has no token for a line break ends with its line.
            #[cfg(not(without = "modes"))]
            if let Some((outer, opener)) = self.outer_modes.last().cloned() {
                if matches!(first, '\n' | '\r')
                    && shown(&input[opener.span.clone()]).ends_with(QUOTES)
                {
                    self.outer_modes.pop();
                    self.mode = outer;
                    return self.invalid(start..start, opener.span, Problem::OpenMode);
                }
            }
            return match inside {
                Some(inside) => self.broken_body(input, start, walk.stop, inside),
                None => (TokenKind::Invalid, walk.stop.max(start + width(first))),
            };
        };
        #[cfg(not(without = "overrun"))]
        {
            self.dead_ends.waste(walk.stop - end, input.len());
            if let Some(inside) = inside.filter(|_| walk.stop == input.len()) {
                let (place, problem) = (start..inside.opener_end, Problem::Unclosed(inside.kind));
                self.faults.push(Fault { token: start..end, place, problem });
            }
        }
        let lexeme: Lexeme = self.tables.lexeme(state, &input[start..end]);
        #[cfg(not(without = "scan"))]
        let end = match lexeme.scan.map(|scanner| self.tables.scan(scanner, &input[start..])) {
            None => end,
            Some(None) => {
                return self.invalid(
                    start..input.len(),
                    start..end,
                    Problem::Unclosed(lexeme.kind),
                );
            }
            Some(Some(len)) if len >= end - start && input[start..].is_char_boundary(len) => {
                start + len
            }
            Some(Some(len)) => {
                return self.invalid(start..end, start..end, Problem::ScanLength(len));
            }
        };
        #[cfg(not(without = "modes"))]
        match lexeme.change {
            None => {}
            Some(ModeChange::Switch(mode)) => self.mode = mode,
            Some(ModeChange::Push(mode)) => {
                self.outer_modes.push((self.mode, Token { kind: lexeme.kind, span: start..end }));
                self.mode = mode;
            }
            Some(ModeChange::Pop) => match self.outer_modes.pop() {
                Some((mode, _)) => self.mode = mode,
                None => return self.invalid(start..end, start..end, Problem::NothingToClose),
            },
        }
        (lexeme.kind, end)
    }

    #[cfg(not(without = "rivals"))]
    /// The state from which the longest match at `start` is read, in a mode that has rivals.
    fn winning_start(&mut self, input: &Text, start: usize, first: char) -> Option<LexState> {
        let (tables, (others, rivals, ranks)) = (self.tables, self.tables.contest(self.mode)?);
        let mut claims = Vec::new();
        for rival in rivals.iter().filter(|it| tables.next_state(it.start, first).is_some()) {
            #[cfg(not(without = "contextual"))]
            if rival.is_contextual && self.allowed != Some(rival.kind) {
                continue;
            }
            let claim = self.longest_match(input, rival.start, start);
            let is_out =
                |end| rival.unless_before.is_some_and(|it| self.matches(it, &input[end..]));
            claims.extend(claim.filter(|it| !is_out(it.0)));
        }
        if !claims.is_empty() {
            claims.extend(self.longest_match(input, others, start));
        }
        let rank = |kind| core::cmp::Reverse(ranks.iter().position(|&it| it == kind));
        Some(claims.into_iter().max_by_key(|it| (it.0, rank(it.1))).map_or(others, |it| it.2))
    }

    #[cfg(not(without = "rivals"))]
    /// Its end and its kind, with `from`.
    fn longest_match(
        &mut self,
        input: &Text,
        from: LexState,
        start: usize,
    ) -> Option<(usize, TokenKind, LexState)> {
        let Walk { stop: _stop, accepted, .. } = self.walk(input, from, start);
        #[cfg(not(without = "overrun"))]
        self.dead_ends.waste(_stop - accepted.map_or(start, |it| it.1), input.len());
        accepted.map(|(state, end)| (end, self.tables.lexeme(state, &input[start..end]).kind, from))
    }

    #[cfg(not(without = "rivals"))]
    /// Whether the text starts with the pattern.
    fn matches(&self, pattern: LexState, text: &Text) -> bool {
        let mut states = text.chars().scan(pattern, |state, letter| {
            *state = self.tables.next_state(*state, letter)?;
            Some(*state)
        });
        states.any(|state| self.tables.accepts(state))
    }

    fn walk(&mut self, input: &Text, mut state: LexState, start: usize) -> Walk {
        let mut walk = Walk { stop: start, accepted: None, inside: None };
        #[cfg(not(without = "rereading"))]
        let from = state;
        for letter in input[start..].chars() {
            let Some(next) = self.tables.next_state(state, letter) else {
                break;
            };
            state = next;
            walk.stop += width(letter);
            if self.tables.accepts(state) {
                walk.accepted = Some((state, walk.stop));
                walk.inside = None;
            } else if let Some(kind) = self.tables.inside(state) {
                let opener_end = walk.inside.map_or(walk.stop, |inside| inside.opener_end);
                walk.inside = Some(Inside { kind, opener_end, state, at: walk.stop });
                #[cfg(not(without = "overrun"))]
                if self.dead_ends.revisit(state, walk.stop) {
                    break;
                }
            }
        }
        #[cfg(not(without = "rereading"))]
        // This text may be read again, and the way to a match is no dead end.
        if let (Some((_, end)), true) = (walk.accepted, self.dead_ends.are_noted) {
            state = from;
            for (offset, letter) in input[start..end].char_indices() {
                state = self.tables.next_state(state, letter).unwrap_or(state);
                self.dead_ends.forget(state, start + offset + width(letter));
            }
        }
        walk
    }

    /// One invalid token for a whole string with a bad escape, so that its closing quote opens no
    /// other.
    fn broken_body(
        &mut self,
        input: &Text,
        start: usize,
        mut stop: usize,
        inside: Inside,
    ) -> (TokenKind, usize) {
        let on_this_line =
            |at: usize| input[at..].chars().next().filter(|c| !matches!(c, '\n' | '\r'));
        let Some(bad) = on_this_line(stop) else {
            return self.invalid(
                start..stop,
                start..inside.opener_end,
                Problem::Unclosed(inside.kind),
            );
        };
        let place = inside.at..stop + width(bad);
        let mut from = inside.at;
        while let Some(bad) = on_this_line(stop) {
            // What cut an escape short may be the closing quote, so it gets another look.
            let resume = if from < stop { stop } else { stop + width(bad) };
            let walk = self.walk(input, inside.state, resume);
            (from, stop) = (walk.inside.map_or(resume, |inside| inside.at), walk.stop);
            if walk.accepted.is_some() {
                break;
            }
        }
        self.invalid(start..stop, place, Problem::BadPart(inside.kind))
    }

    fn invalid(&mut self, token: Span, place: Span, problem: Problem) -> (TokenKind, usize) {
        let end = token.end;
        self.faults.push(Fault { token, place, problem });
        (TokenKind::Invalid, end)
    }
}

#[cfg(not(without = "overrun"))]
/// Keeps lexing linear when longest match backs up again and again. A state that an earlier token
/// met at the same place led to no match then, or this token would not have started.
#[derive(Default)]
struct DeadEnds {
    wasted: usize,
    are_noted: bool,
    /// A bit for each state and offset.
    met: Vec<Vec<u64>>,
}

#[cfg(not(without = "overrun"))]
impl DeadEnds {
    fn waste(&mut self, bytes: usize, input_len: usize) {
        self.wasted = self.wasted.saturating_add(bytes);
        self.are_noted = self.wasted > input_len;
    }

    #[cfg(not(without = "rereading"))]
    fn forget(&mut self, state: LexState, at: usize) {
        if let Some(word) = self.met.get_mut(usize::from(state)).and_then(|it| it.get_mut(at / 64))
        {
            *word &= !(1 << (at % 64));
        }
    }

    fn revisit(&mut self, state: LexState, at: usize) -> bool {
        if !self.are_noted {
            return false;
        }
        let (state, word, bit) = (usize::from(state), at / 64, 1 << (at % 64));
        self.met.resize(self.met.len().max(state + 1), Vec::new());
        let words = &mut self.met[state];
        words.resize(words.len().max(word + 1), 0);
        let was_met = words[word] & bit != 0;
        words[word] |= bit;
        was_met
    }
}
