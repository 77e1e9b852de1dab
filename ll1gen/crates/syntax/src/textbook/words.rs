//! Cutting the unquoted text of textbook rules into symbols.
//!
//! A file is *compact* if each rule's name is one capital and some name is glued to a letter, as in
//! `S -> aSb`; then each letter is a symbol, but for usual words like `id`. Otherwise it is *spaced*,
//! and a word is cut only at punctuation: `expr+term` is three symbols, and `end-if` one.

use std::collections::HashSet;

use super::line::{ChunkKind, WrittenRule};
use super::names::{
    angle_name_len, is_digit, is_epsilon, is_name_part, is_prime, is_short_name, is_usual,
    is_word_character, key,
};
use crate::reader::{Spelling, is_blank, prefix_len};
use crate::tree::File;
use ll1gen_grammar::ordered::Map;

const ALWAYS_ALONE: [char; 8] = ['(', ')', '[', ']', '{', '}', ',', '$'];

/// The words that a file gives a meaning.
pub(super) struct Vocabulary<'a> {
    /// From the [`key`] of each rule's name to its printed form.
    rules: Map<String, &'a str>,
    has_angle_names: bool,
    /// Whether every nonterminal is one capital, with primes or digits.
    pub has_short_names: bool,
    tokens: HashSet<&'a str>,
    /// Terminals that directives name.
    declared: HashSet<&'a str>,
    /// Words that are somewhere spaced from a neighbour.
    pub spaced: HashSet<&'a str>,
    pub spelling: Spelling,
}

impl<'a> Vocabulary<'a> {
    pub fn new(
        text: &'a str,
        written: &'a [WrittenRule],
        file: &'a File,
        spelling: Option<Spelling>,
    ) -> Self {
        let names = || written.iter().map(|rule| rule.name.text.as_str());
        let tokens = file.tokens.iter().filter_map(|token| token.name.as_ref());
        let operators = file.levels.iter().flat_map(|level| &level.members);
        let keywords = file.soft.iter().flat_map(|soft| &soft.keywords);
        let mut vocabulary = Self {
            rules: names().map(|name| (key(name), name)).collect(),

            has_angle_names: names().any(|name| name.starts_with('<')),
            has_short_names: names().all(is_short_name),
            tokens: tokens.map(|name| name.text.as_str()).collect(),
            declared: operators.chain(keywords).map(|word| word.text()).collect(),
            spaced: HashSet::new(),
            spelling: Spelling::Spaced,
        };
        let mut has_glued_word = false;
        for alternative in written.iter().flat_map(|rule| &rule.alternatives) {
            for chunk in alternative.chunks.iter().filter(|it| matches!(it.kind, ChunkKind::Bare)) {
                let words = vocabulary.words(&text[chunk.span.range()]);
                has_glued_word |= words.iter().any(|word| vocabulary.is_glued(word));
                if alternative.chunks.len() > 1 {
                    vocabulary.spaced.extend(words);
                }
            }
        }
        let is_compact = has_glued_word && vocabulary.has_short_names;
        let guess = if is_compact { Spelling::Compact } else { Spelling::Spaced };
        vocabulary.spelling = spelling.unwrap_or(guess);
        vocabulary
    }

    /// The printed name of the rule that `word` names.
    pub fn rule(&self, word: &str) -> Option<&'a str> {
        self.rules.get(&key(word)).copied()
    }

    /// The declared token that `word` names, as `NUM` or `<NUM>`.
    pub fn token(&self, word: &str) -> Option<&'a str> {
        let inner = word.strip_prefix('<').and_then(|inner| inner.strip_suffix('>'));
        self.tokens.get(inner.unwrap_or(word)).copied()
    }

    pub fn is_declared(&self, word: &str) -> bool {
        self.token(word).is_some() || self.declared.contains(word)
    }

    /// The symbols of a chunk, which together spell it but for spaces.
    pub fn split<'t>(&self, chunk: &'t str) -> Vec<&'t str> {
        let mut symbols = Vec::new();
        for word in self.words(chunk) {
            let runs = self.runs(word);
            let has_rule = runs.iter().any(|run| self.rule(run).is_some());
            let is_plain =
                || !word.char_indices().any(|(at, _)| self.leading_rule(&word[at..]).is_some());
            let is_alone = self.rule(word).is_some()
                || self.is_declared(word)
                || angle_name_len(word) == Some(word.len()) && (self.has_angle_names || !has_rule);
            if is_alone || is_epsilon(word) {
                symbols.push(word);
            } else if self.spelling == Spelling::Spaced {
                // A full stop or a semicolon after a word is never part of it.
                let ends_sentence = matches!(runs[..], [_, "." | ";"]);
                let mut names = runs.iter().filter(|run| run.starts_with(is_word_character));
                let has_only_tokens = names.all(|name| self.token(name).is_some());
                let is_split = has_rule || has_only_tokens || ends_sentence;
                symbols.extend(if is_split { runs } else { vec![word] });
            } else if self.spaced.contains(word) && is_plain() {
                symbols.push(word);
            } else {
                runs.iter().for_each(|run| self.split_compact(run, &mut symbols));
            }
        }
        symbols
    }

    /// Cuts around brackets, commas, `$` and `<names>`.
    fn words<'t>(&self, chunk: &'t str) -> Vec<&'t str> {
        let mut words = Vec::new();
        let (mut start, mut at) = (0, 0);
        while let Some(next) = chunk[at..].chars().next() {
            let rest = &chunk[at..];
            let name = angle_name_len(rest)
                .filter(|&len| self.has_angle_names || self.token(&rest[..len]).is_some());
            let is_alone = ALWAYS_ALONE.contains(&next) || is_blank(next);
            let len = name.unwrap_or(next.len_utf8());
            if name.is_some() || is_alone {
                words.extend([&chunk[start..at], &rest[..len]]);
                start = at + len;
            }
            at += len;
        }
        words.push(&chunk[start..]);
        words.retain(|word| !word.chars().all(is_blank));
        words
    }

    /// Cuts a word into names and the punctuation between them.
    pub fn runs<'t>(&self, word: &'t str) -> Vec<&'t str> {
        let mut runs = Vec::new();
        let mut rest = word;
        while !rest.is_empty() {
            let len = if rest.starts_with(is_word_character) {
                let len = prefix_len(rest, is_name_part);
                // `if-stmt` is one name only if it has a rule.
                let longer = self.name_ends(rest).filter(|&end| {
                    end > len
                        && !rest[end..].starts_with(is_name_part)
                        && self.rule(&rest[..end]).is_some()
                });
                longer.last().unwrap_or(len)
            } else {
                prefix_len(rest, |next| !is_word_character(next))
            };
            runs.push(&rest[..len]);
            rest = &rest[len..];
        }
        runs
    }

    /// Each offset at which a rule's name that starts `text` could end.
    fn name_ends(&self, text: &str) -> impl Iterator<Item = usize> {
        let ends = text.char_indices().map(|(at, next)| at + next.len_utf8());
        ends.take_while(|&end| {
            let prefix = key(&text[..end]);
            let next = self.rules.first_from(&prefix);
            next.is_some_and(|(name, _)| name.starts_with(&prefix))
        })
    }

    /// The length of the longest rule name that starts `text`, with any further primes.
    pub fn leading_rule(&self, text: &str) -> Option<usize> {
        let len = self.name_ends(text).filter(|&end| self.rule(&text[..end]).is_some()).last()?;
        Some(len + prefix_len(&text[len..], is_prime))
    }

    /// Whether a run has a capital that starts no rule's name, as `EOF` does.
    fn has_foreign_capital(&self, run: &str) -> bool {
        let is_foreign =
            |part: &&str| part.starts_with(char::is_uppercase) && self.leading_rule(part).is_none();
        self.letters_and_rules(run).iter().any(is_foreign)
    }

    /// Cuts a word into the names of rules and single characters.
    pub fn letters_and_rules<'w>(&self, mut word: &'w str) -> Vec<&'w str> {
        let mut parts = Vec::new();
        while let Some(next) = word.chars().next() {
            let (part, rest) = word.split_at(self.leading_rule(word).unwrap_or(next.len_utf8()));
            parts.push(part);
            word = rest;
        }
        parts
    }

    /// Whether a word that need not stay whole has a nonterminal glued to a letter, a digit or
    /// another nonterminal.
    fn is_glued(&self, word: &str) -> bool {
        let is_glued = |run: &&str| {
            let is_one_name = self.leading_rule(run) == Some(run.len());
            let stays_whole =
                self.is_declared(run) || is_usual(run) || self.has_foreign_capital(run);
            run.contains(char::is_uppercase) && !is_one_name && !stays_whole
        };
        !self.is_declared(word) && self.runs(word).iter().any(is_glued)
    }

    fn split_compact<'t>(&self, run: &'t str, symbols: &mut Vec<&'t str>) {
        if self.is_declared(run) || self.has_foreign_capital(run) {
            return symbols.push(run);
        }
        let mut rest = run;
        while !rest.is_empty() {
            let next_rule =
                rest.char_indices().find_map(|(at, _)| Some((at, self.leading_rule(&rest[at..])?)));
            let (at, len) = next_rule.unwrap_or((rest.len(), 0));
            self.split_terminals(&rest[..at], symbols);
            symbols.extend((len > 0).then(|| &rest[at..at + len]));
            rest = &rest[at + len..];
        }
    }

    /// Text between nonterminals: one known word, or else a terminal for each character.
    fn split_terminals<'t>(&self, mut text: &'t str, symbols: &mut Vec<&'t str>) {
        if is_usual(text)
            || is_epsilon(text)
            || self.is_declared(text)
            || self.spaced.contains(text)
        {
            return symbols.push(text);
        }
        while let Some(next) = text.chars().next() {
            let is_mark = |mark| is_prime(mark) || is_digit(mark) && !mark.is_ascii();
            let len = next.len_utf8() + prefix_len(&text[next.len_utf8()..], is_mark);
            symbols.push(&text[..len]);
            text = &text[len..];
        }
    }
}
