//! EBNF in textbook notation, which reads its brackets and operators as terminals.
//!
//! Many grammars do mean them as terminals, so each test looks for a sign of one or the other.
//!
//! In `E -> T { + T }` the braces open on an operator, so they look like a repetition. In
//! `B -> begin { B }` they enclose a nested phrase, so they look real.

use std::collections::{HashMap, HashSet};

use super::names::{is_name_part, is_word_character};
use super::words::Vocabulary;
use super::{Piece, PieceKind, RightSide};
use crate::messages::textbook::{self as messages, Ebnf};
use ll1gen_grammar::diagnostic::Diagnostic;

const OPERATORS: [char; 3] = ['*', '+', '?'];
/// What stands between the real brackets of `array [ num ]`.
const INDEXES: [&str; 8] = ["num", "number", "int", "integer", "digit", "id", "n", "i"];
/// How many symbols the search for a recursive rule looks at, which keeps reading linear.
const MAX_SEARCH: usize = 300;

struct Signs<'a> {
    rules: HashMap<&'a str, Vec<&'a RightSide<'a>>>,
    quoted: HashSet<&'a str>,
}

pub(super) fn check(sides: &[RightSide], vocabulary: &Vocabulary, found: &mut Vec<Diagnostic>) {
    let mut signs = Signs { rules: HashMap::new(), quoted: HashSet::new() };
    for side in sides {
        signs.rules.entry(side.rule).or_default().push(side);
        for piece in &side.pieces {
            if let PieceKind::Quoted(literal) = piece.kind {
                signs.quoted.insert(&literal.text);
            }
        }
    }
    for side in sides {
        let places = 0..side.pieces.len();
        let is_open = |&at: &usize| {
            let piece = &side.pieces[at];
            piece.kind == PieceKind::Bare && !vocabulary.is_declared(piece.text)
        };
        // One is enough to make the point, and a long line then costs little.
        let warning = |at| postfix(side, at).or_else(|| signs.brackets(side, at));
        found.extend(places.filter(is_open).find_map(warning));
    }
}

/// The name and the operator of a word such as `cell+`.
pub(super) fn split_operator(word: &str) -> Option<(&str, &str)> {
    let name = word.strip_suffix(OPERATORS)?;
    let is_name = name.ends_with(|last| is_name_part(last) || last == '>')
        && name.contains(is_word_character)
        && !name.contains(OPERATORS);
    is_name.then(|| word.split_at(name.len()))
}

fn touch(first: &Piece, second: &Piece) -> bool {
    first.span.end() == second.span.start()
}

fn is_operator(piece: &Piece) -> bool {
    piece.kind == PieceKind::Bare && piece.text.strip_prefix(OPERATORS) == Some("")
}

fn is_mark(piece: &Piece) -> bool {
    piece.kind == PieceKind::Bare && !piece.text.contains(is_word_character)
}

/// An operator that touches what comes before it, and no operand after it.
fn postfix(side: &RightSide, at: usize) -> Option<Diagnostic> {
    let (before, [piece, after @ ..]) = side.pieces.split_at(at) else {
        return None;
    };
    let is_operand = |next: &Piece| touch(piece, next) && !next.is_any(&[")", "]", "}", ","]);
    if after.first().is_some_and(is_operand) {
        return None;
    } else if let Some((name, operator)) = split_operator(piece.text) {
        return Some(messages::postfix(piece.span, name, operator, "one terminal"));
    }
    let operand = before.last().filter(|it| is_operator(piece) && touch(it, piece))?;
    if is_mark(operand) {
        let is_group = operand.is_any(&[")", "}"]) && before.len() > 3 || operand.is_bare("]");
        return is_group.then(|| messages::repetition(piece.span, piece.text));
    }
    // `S → SS+` and `R → R*` describe postfix operators.
    let is_own = |piece: &Piece| piece.kind == PieceKind::Rule(side.rule);
    let span = operand.span.to(piece.span);
    (!before.iter().all(is_own))
        .then(|| messages::postfix(span, operand.text, piece.text, "two symbols"))
}

impl Signs<'_> {
    /// The `{ }` or `[ ]` that opens at `at`.
    fn brackets(&self, side: &RightSide, at: usize) -> Option<Diagnostic> {
        let (before, [opener, rest @ ..]) = side.pieces.split_at(at) else {
            return None;
        };
        let (closer, meaning) = match opener.text {
            "{" => ("}", Ebnf::Repetition),
            "[" => ("]", Ebnf::Option),
            _ => return None,
        };
        let mut depth = 1;
        let len = rest.iter().take(MAX_SEARCH).position(|piece| {
            depth += i32::from(piece.is_bare(opener.text)) - i32::from(piece.is_bare(closer));
            depth == 0
        })?;
        let (inside, [closer, after @ ..]) = rest.split_at(len) else {
            return None;
        };
        // `[0-9]+` has a message of its own.
        if after.first().is_some_and(|next| is_operator(next) && touch(closer, next)) {
            return None;
        }
        let (first, last) = (inside.first()?, inside.last()?);
        let is_whole = before.is_empty() && after.is_empty();
        let is_ebnf = if self.quoted.contains(opener.text) {
            true
        } else if is_mark(first) && !first.is_any(&["(", "[", "{"])
            || matches!(first.kind, PieceKind::Quoted(_))
        {
            // `{ + T }`, `[ - ] digits`
            !is_whole || len > 1
        } else {
            !is_whole
                && (last.is_bare(",") || !self.encloses(side.rule, before.last(), meaning, inside))
        };
        is_ebnf.then(|| {
            let words: Vec<_> = inside.iter().map(|piece| piece.text).collect();
            messages::ebnf_brackets(opener.span.to(closer.span), meaning, &words.join(" "))
        })
    }

    /// Whether these look like the real brackets of a block, an index or a nested phrase.
    fn encloses(
        &self,
        rule: &str,
        before: Option<&Piece>,
        meaning: Ebnf,
        inside: &[Piece],
    ) -> bool {
        let is_index = |piece: &Piece| {
            let is_name = INDEXES.iter().any(|it| it.eq_ignore_ascii_case(piece.text));
            !piece.is_rule() && (is_name || piece.text.parse::<usize>().is_ok())
        };
        let is_list = inside.iter().all(|it| it.is_rule() || is_mark(it));
        let last = inside.last().map(|last| last.text);
        match (meaning, before) {
            // `term { addop term }`
            (Ebnf::Repetition, Some(item)) if Some(item.text) == last && item.text != rule => false,
            (Ebnf::Repetition, Some(head)) if head.is_bare(")") => true,
            (_, Some(name)) if is_index(name) && is_list => true,
            (Ebnf::Option, _) if inside.iter().all(|it| is_index(it) || is_mark(it)) => true,
            _ => is_list && inside.iter().any(|piece| self.nests(piece, rule)),
        }
    }

    /// Whether `piece` is a rule that repeats, may be empty or leads back to `outer`. EBNF would
    /// seldom put brackets around one.
    fn nests(&self, piece: &Piece, outer: &str) -> bool {
        let PieceKind::Rule(inner) = piece.kind else {
            return false;
        };
        let alternatives = |rule: &str| self.rules.get(rule).into_iter().flatten().take(MAX_SEARCH);
        let is_empty = |it: &&RightSide| it.pieces.iter().all(|it| it.kind == PieceKind::Empty);
        if inner == outer || alternatives(inner).any(is_empty) {
            return true;
        }
        let (mut reached, mut budget) = (vec![inner], MAX_SEARCH);
        let mut done = 0;
        while let Some(&rule) = reached.get(done) {
            for piece in alternatives(rule).flat_map(|it| &it.pieces).take(budget) {
                budget -= 1;
                match piece.kind {
                    PieceKind::Rule(used) if used == outer || used == inner => return true,
                    PieceKind::Rule(used) if !reached.contains(&used) => reached.push(used),
                    _ => {}
                }
            }
            done += 1;
        }
        false
    }
}
