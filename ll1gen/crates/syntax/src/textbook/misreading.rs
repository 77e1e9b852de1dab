//! Places where a textbook grammar may not say what its author meant.
//!
//! Any text is a valid terminal, so a slip still reads as some grammar. Each check knows one habit of
//! course notes: in `S -> a S | ∈`, the `∈` is a terminal, but was probably meant as `ε`.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use super::ebnf::split_operator;
use super::names::{angle_name_len, is_prime, is_short_name, is_usual, is_word_character};
use super::words::Vocabulary;
use super::{Piece, PieceKind, RightSide, by_rule};
use crate::messages::textbook as messages;
use crate::reader::{Spelling, is_blank};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};

/// What people write for the empty alternative, and ll1gen takes for a terminal.
const EPSILON_LOOKALIKES: [&str; 20] = [
    "∈", "∊", "€", "Є", "є", "Ɛ", "ℇ", "Λ", "∅", "Ø", "φ", "ϕ", "Φ", "eps", "Epsilon", "EPSILON",
    "lambda", "empty", "<empty>", "\u{F065}",
];

/// The letters that exercises take their terminals from.
const ALPHABETS: [&str; 4] = ["abcde", "pqr", "uvwxyz", "01"];
const FORMAL_LOOKING_WORDS: [&str; 9] = ["add", "bad", "be", "bed", "dec", "go", "no", "on", "up"];

struct Misreadings<'a> {
    text: &'a str,
    sides: &'a [RightSide<'a>],
    vocabulary: &'a Vocabulary<'a>,
    /// How often each unquoted terminal occurs.
    terminals: HashMap<&'a str, usize>,
    /// How many alternatives each rule has.
    alternatives: HashMap<&'a str, usize>,
    found: &'a mut Vec<Diagnostic>,
}

pub(super) fn check<'a>(
    text: &'a str,
    sides: &'a [RightSide<'a>],
    vocabulary: &'a Vocabulary<'a>,
    declared_spelling: Option<Spelling>,
    found: &'a mut Vec<Diagnostic>,
) {
    let (mut terminals, mut alternatives) = (HashMap::new(), HashMap::new());
    for side in sides {
        *alternatives.entry(side.rule).or_default() += 1;
        for piece in side.pieces.iter().filter(|piece| piece.kind == PieceKind::Bare) {
            *terminals.entry(piece.text).or_default() += 1;
        }
    }
    let mut checker = Misreadings { text, sides, vocabulary, terminals, alternatives, found };
    let has_bars = sides.iter().any(|side| !side.written.ends_line);
    let mut seen = HashSet::new();
    for side in sides {
        checker.slash(side, has_bars);
        checker.comment(side);
        checker.empty_among_symbols(side);
        for piece in &side.pieces {
            let is_open = piece.kind == PieceKind::Bare && !vocabulary.is_declared(piece.text);
            if is_open && seen.insert(piece.text) {
                let warning = checker.terminal(piece, side);
                let is_settled = declared_spelling == Some(Spelling::Spaced);
                let warning = warning.or_else(|| checker.unsplit(piece).filter(|_| !is_settled));
                checker.found.extend(warning);
            }
        }
    }
    checker.marks_after_rules();
    checker.numbers_after_rules();
    checker.between_alternatives();
}

fn is_single(word: &str) -> bool {
    word.chars().count() == 1
}

/// The last of several pieces, if it is one of `marks`.
fn last_of<'a>(side: &RightSide<'a>, marks: &[&str]) -> Option<Piece<'a>> {
    let [_, .., last] = side.pieces[..] else {
        return None;
    };
    last.is_any(marks).then_some(last)
}

impl<'a> Misreadings<'a> {
    fn is_glued_to_previous(&self, span: Span) -> bool {
        !self.text[..span.start()].ends_with(is_blank)
    }

    /// `E -> E+T/T`: some courses write `/` for `|`.
    fn slash(&mut self, side: &RightSide, has_bars: bool) {
        let pieces = &side.pieces;
        let is_slash = |piece: &Piece| piece.kind == PieceKind::Bare && piece.text.contains('/');
        let Some(index) = pieces.iter().position(is_slash) else {
            return;
        };
        if pieces[index].text == "/" && pieces.len() == 1
            || self.vocabulary.is_declared(pieces[index].text)
        {
            return;
        }
        let is_only_alternative = self.alternatives[side.rule] == 1;
        let recurses = pieces.iter().any(|piece| piece.kind == PieceKind::Rule(side.rule));
        let has_empty =
            pieces.iter().any(|piece| piece.kind == PieceKind::Empty || piece.text.ends_with("/ε"));
        let divides = index > 0
            && pieces.get(index + 1).is_some_and(Piece::is_rule)
            && pieces[index - 1].is_rule();
        let starts_operation = index == 0 && pieces[0].text == "/";
        let span = pieces[index].span;
        if has_empty || is_only_alternative && recurses {
            self.found.push(messages::slash_for_bar(span));
        } else if !has_bars && (is_only_alternative || !divides && !starts_operation)
            || is_only_alternative && (self.is_glued_to_previous(span) || pieces[index].text != "/")
        {
            self.found.push(messages::slash_as_terminal(span));
        }
    }

    /// `E -> E // T`, where the comment may be an operator, and `E -> T # a term`, where the
    /// terminals may be a comment.
    fn comment(&mut self, side: &RightSide) {
        let pieces = &side.pieces;
        if let Some(comment) = side.written.comment {
            let words = self.text[comment.range()][2..].split(|next| is_blank(next) || next == '|');
            let symbols: Vec<_> = words.flat_map(|word| self.vocabulary.split(word)).collect();
            let is_known = |symbol: &&str| self.are_symbols(&[symbol]);
            let has_bar = self.text[comment.range()].contains('|');
            let is_glued = self.is_glued_to_previous(comment)
                && !self.text[comment.range()].contains(is_blank);
            if is_glued
                || symbols.iter().all(is_known)
                || has_bar && symbols.first().is_some_and(is_known)
            {
                let opener = Span::new(comment.start(), comment.start() + 2);
                self.found.push(messages::comment_hides_symbols(opener));
            }
        }
        let is_prose =
            |piece: &Piece| piece.text.len() > 2 && self.terminals.get(piece.text) == Some(&1);
        let opener = pieces.iter().skip(1).position(|piece| piece.is_any(&["#", "--"]));
        if let Some(index) = opener.filter(|index| pieces[index + 2..].iter().any(is_prose)) {
            let opener = &pieces[index + 1];
            self.found.push(messages::foreign_comment(opener.span, opener.text));
        }
    }

    fn empty_among_symbols(&mut self, side: &RightSide) {
        let is_symbol = |piece: &Piece| {
            !matches!(piece.kind, PieceKind::Empty | PieceKind::End) && !piece.text.contains('/')
        };
        let has_slash = side.pieces.iter().any(|piece| piece.is_bare("/"));
        let empty = side.pieces.iter().find(|piece| piece.kind == PieceKind::Empty);
        if let Some(empty) = empty.filter(|_| !has_slash && side.pieces.iter().any(is_symbol)) {
            self.found.push(messages::empty_among_symbols(empty.span, empty.text));
        }
    }

    /// A terminal that looks like something else.
    fn terminal(&self, piece: &Piece, side: &RightSide) -> Option<Diagnostic> {
        let (span, word) = (piece.span, piece.text);
        let is_alone = side.pieces.len() == 1;
        let command = word.split_once('\\').map(|(_, command)| command);
        let is_latex = command.is_some_and(|command| {
            command == "\\" || command.bytes().take_while(u8::is_ascii_alphabetic).count() > 1
        });
        let uses_rules =
            |other: &RightSide| other.rule == side.rule && other.pieces.iter().any(Piece::is_rule);
        let is_placeholder = matches!(word, "#" | "^" | "?" | "@")
            && self.terminals[word] == self.lone_uses(word)
            && self.sides.iter().any(uses_rules);
        let is_primed = word.starts_with(is_word_character) && word.ends_with(is_prime);
        if is_latex {
            Some(messages::latex(span, word))
        } else if is_alone && (EPSILON_LOOKALIKES.contains(&word) || is_placeholder) {
            Some(messages::not_epsilon(span, word))
        } else if is_short_name(word) || is_primed || angle_name_len(word).is_some() {
            Some(messages::name_without_rule(span, word))
        } else if is_alone && matches!(word, "..." | ".." | "…") {
            Some(messages::ellipsis(span, word))
        } else {
            let plain = match word {
                "−" | "–" | "—" => "-",
                "∗" => "*",
                _ => return None,
            };
            Some(messages::lookalike(span, word, plain))
        }
    }

    fn lone_uses(&self, word: &str) -> usize {
        let is_lone = |side: &&RightSide| matches!(&side.pieces[..], [only] if only.is_bare(word));
        self.sides.iter().filter(is_lone).count()
    }

    /// A word that stays whole, though it looks like several symbols.
    fn unsplit(&self, piece: &Piece) -> Option<Diagnostic> {
        let word = piece.text;
        if is_usual(word)
            || is_single(word)
            || !word.contains(is_word_character)
            || word.contains('/')
            || split_operator(word).is_some()
        {
            return None;
        }
        let runs = self.vocabulary.runs(word);
        let (looks_split, parts) = match runs[..] {
            [_] => {
                let parts = self.vocabulary.letters_and_rules(word);
                let is_several = self.are_symbols(&parts) || self.lacks_a_rule(word, &parts);
                (is_several || self.is_letters(word), parts)
            }
            // `end-if`
            [first, "-", second] if first != second && !is_single(first) && !is_single(second) => {
                return None;
            }
            // `id+id`
            _ => {
                let mut names = runs.iter().filter(|run| run.starts_with(is_word_character));
                let is_symbol = |name: &&str| {
                    is_usual(name)
                        || is_single(name)
                        || self.are_symbols(&[name])
                        || self.are_symbols(&self.vocabulary.letters_and_rules(name))
                };
                (names.all(is_symbol), runs)
            }
        };
        looks_split.then(|| messages::unsplit(piece.span, word, &parts.join(" ")))
    }

    /// Whether each is a symbol somewhere else: `ab` beside `a` and `b`.
    fn are_symbols(&self, parts: &[&str]) -> bool {
        parts.iter().all(|part| {
            self.terminals.contains_key(part)
                || self.vocabulary.is_declared(part)
                || self.vocabulary.rule(part).is_some()
        })
    }

    /// Whether a word looks like the `ab` of formal languages, and not like `cat`.
    fn is_letters(&self, word: &str) -> bool {
        let vocabulary = self.vocabulary;
        let is_over = |alphabet: &&str| word.chars().all(|letter| alphabet.contains(letter));
        let is_formal = ALPHABETS.iter().any(is_over) && !FORMAL_LOOKING_WORDS.contains(&word);
        let is_pair = word.chars().count() == 2 && !word.contains(char::is_uppercase);
        match (vocabulary.has_short_names, vocabulary.spaced.is_empty()) {
            (true, true) => is_formal || is_pair && !FORMAL_LOOKING_WORDS.contains(&word),
            (false, false) => false,
            _ => is_formal && !vocabulary.spaced.contains(word),
        }
    }

    /// Whether a word looks compact, like `aB`, and not like `EOF` or `Expr`.
    fn lacks_a_rule(&self, word: &str, parts: &[&str]) -> bool {
        let capitals = word.chars().filter(|letter| letter.is_uppercase()).count();
        let has_rule =
            parts.iter().any(|part| is_short_name(part) && self.vocabulary.rule(part).is_some());
        let is_mixed = word.chars().skip(1).any(char::is_uppercase)
            && capitals < word.chars().count()
            && !word.contains('_');
        let is_compact = self.vocabulary.spelling == Spelling::Compact;
        is_mixed && parts.len() <= capitals * 3 && (has_rule || self.vocabulary.has_short_names)
            || is_compact && parts.len() == 2 && (has_rule || capitals == 1)
    }

    /// Punctuation that ends a sentence, or every rule.
    fn marks_after_rules(&mut self) {
        let end = |rule: &[RightSide<'a>]| last_of(rule.last()?, &[".", ",", ";"]);
        let ends: Vec<_> = by_rule(self.sides).map(end).collect();
        let is_everywhere = match &ends[..] {
            [] => false,
            [only] => only.is_some() && self.sides.len() > 1,
            // In a list of rules, no comma follows the last.
            [others @ .., last] => {
                others.iter().all(|end| end.is_some_and(|end| last.is_some() || end.text == ","))
            }
        };
        let lines = self.sides.iter().filter(|side| side.written.ends_line);
        let glued_stop = lines
            .filter_map(|line| last_of(line, &["."]))
            .find(|stop| self.is_glued_to_previous(stop.span));
        let final_stop = self.sides.last().and_then(|last| last_of(last, &["."]));
        let first_end = ends.first().copied().flatten().filter(|_| is_everywhere);
        if let Some(mark) = first_end.or(glued_stop).or(final_stop) {
            self.found.push(messages::mark_after_rule(mark.span, mark.text));
        }
    }

    /// `E -> E + T   (1)`
    fn numbers_after_rules(&mut self) {
        let lines = self.sides.iter().filter(|side| side.written.ends_line);
        let lines: Vec<_> = lines.map(|side| &side.pieces[..]).collect();
        let number = |piece: &Piece| {
            piece.text.parse::<usize>().ok().filter(|_| piece.kind == PieceKind::Bare)
        };
        let in_brackets = lines.iter().find_map(|line| match line {
            [_, .., open, digits, close]
                if open.is_bare("(")
                    && close.is_bare(")")
                    && open.span.end() == digits.span.start() =>
            {
                number(digits).map(|_| open.span.to(close.span))
            }
            _ => None,
        });
        let last_number = |line: &&[Piece]| match line {
            [_, .., last] if !self.is_glued_to_previous(last.span) => {
                Some((number(last)?, last.span))
            }
            _ => None,
        };
        let last_numbers: Option<Vec<_>> = lines.iter().map(last_number).collect();
        let counted = last_numbers.filter(|numbers| {
            numbers.len() > 1
                && numbers.windows(2).all(|pair| pair[1].0.checked_sub(pair[0].0) == Some(1))
        });
        if let Some(span) = in_brackets.or(counted.map(|numbers| numbers[0].1)) {
            self.found.push(messages::number_after_rule(span, &self.text[span.range()]));
        }
    }

    /// A `|` inside brackets, and a line that ends with its arrow or a `|`.
    fn between_alternatives(&mut self) {
        let balance = |side: &RightSide, open, close| {
            let count = |bracket| side.pieces.iter().filter(|piece| piece.is_bare(bracket)).count();
            // A bracket alone is an operator.
            if side.pieces.len() > 1 { count(open).cmp(&count(close)) } else { Ordering::Equal }
        };
        for rule in by_rule(self.sides) {
            for (open, close) in [("(", ")"), ("[", "]"), ("{", "}")] {
                let opening = rule.iter().position(|it| balance(it, open, close).is_gt());
                let later = opening.map_or(&[][..], |index| &rule[index + 1..]);
                if later.iter().any(|it| balance(it, open, close).is_lt()) {
                    self.found.push(messages::bar_in_brackets(later[0].written.opener));
                }
            }
            for pair in rule.windows(2) {
                let continues = self.text[pair[1].written.opener.range()] == *"|";
                if pair[0].pieces.is_empty() && pair[0].written.ends_line && continues {
                    self.found.push(messages::empty_before_bar(pair[0].written.opener));
                }
            }
        }
    }
}
